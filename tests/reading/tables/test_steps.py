"""Routings, operations, crews, materials and trucks, in the layouts of the systems that export them."""

import pytest

from recovery_cli.core.routing import Done
from recovery_cli.reading.problem.loader import load
from tests.reading import books
from tests.reading.samples import error_of

# The stop is on a Monday.
SHOP = """stopped_at: 2027-03-01 00:00
allow: all
defaults: {unit_cost: 1, price: 2}
products: [{name: shaft}]
"""
ORDER = "orders: [{name: WO-1, product: shaft, quantity: 60}]\n"
ALONE = SHOP + "operations: table\n"
WITH_ORDERS = ALONE + ORDER
ROUTINGS = SHOP + ORDER + "steps: table\n"

EXPORTS = {
    "by hand": """Order,Product,Quantity,Step,Line,Production rate (per h),Done
WO-1,shaft,60,Turn,Lathe,30,60
WO-1,shaft,60,Mill,Mill,20,15""",
    "ERPNext": """Work Order,Item,Qty,Operation,Sequence ID,Workstation,Time (min),Completed Qty,Status
WO-1,shaft,60,Mill,2,Mill,180,15,Work in Progress
WO-1,shaft,60,Turn,1,Lathe,120,60,Completed""",
    "ERPNext, as an outline": """ID,Status,Item To Manufacture,Qty To Manufacture,ID (Operations),\
Operation (Operations),Workstation (Operations),Operation Time (Operations),Completed Qty (Operations),\
Status (Operations)
WO-0,Completed,shaft,10,a1,Turn,Lathe,20,10,Completed
,,,,a2,Mill,Mill,30,10,Completed
WO-1,In Process,shaft,60,b1,Turn,Lathe,120,60,Completed
,,,,b2,Mill,Mill,180,15,Pending
WO-2,Cancelled,shaft,10,c1,Turn,Lathe,20,0,Pending
,,,,c2,Mill,Mill,30,0,Pending""",
    "Odoo": """Work Order,Manufacturing Order,Work Center,Product,Original Production Quantity,\
Expected Duration,Quantity Produced,Status
Turn,WO-1,Lathe,[shaft] Drive shaft,60.00,120.00,,Finished
Mill,WO-1,Mill,[shaft] Drive shaft,60.00,180.00,15,Waiting for another WO""",
    "Odoo, as an outline": """Reference,Product,Quantity To Produce,Work Orders/Work Order,\
Work Orders/Work Center,Work Orders/Expected Duration,Work Orders/Quantity Produced
WO-1,shaft,60,Turn,Lathe,120:00,60
,,,Mill,Mill,180:00,15""",
    "SAP": """ManufacturingOrder;ManufacturingOrderOperation;Material;WorkCenter;OpPlannedTotalQuantity;\
OpPlannedProcessingDurn;OpPlannedProcessingDurnUnit;OpTotalConfirmedYieldQty;System Status
WO-1;0020;shaft;Mill;60;3,0;H;15;PCNF REL
WO-1;0010;shaft;Lathe;60;120,0;MIN;60;CNF REL""",
    "frePPLe": """Reference,Item,Quantity,Operation,Resource,Duration,Duration Per Unit,Quantity Completed
WO-1,shaft,60,Turn,Lathe,0,120,60
WO-1,shaft,60,Mill,Mill,0,180,15""",
}


@pytest.mark.parametrize("system", EXPORTS)
def test_an_export_of_operations_gives_the_same_order(loaded, system):
    (order,) = loaded(EXPORTS[system], ALONE).orders
    assert (order.name, order.product, order.quantity) == ("WO-1", "shaft", 60)
    assert [step.line for step in order.steps] == ["Lathe", "Mill"]
    assert [step.production_rate for step in order.steps] == pytest.approx([30, 20])
    assert [done.quantity for done in order.done] == [60, 15]


def test_a_unit_that_the_title_does_not_name_is_told(loaded):
    assert any("is read in minutes" in warning for warning in loaded(EXPORTS["Odoo"], ALONE).warnings)
    assert loaded(EXPORTS["ERPNext"], ALONE).warnings == loaded(EXPORTS["SAP"], ALONE).warnings == ()


def test_a_run_time_covers_the_defects_too_and_an_outside_step_keeps_its_time(loaded):
    table = "Order,Step,Line,Time (h),Planned Start Time\nWO-1,a,L,4,2027-03-02 01:00\nWO-1,b,outside,8,"
    first, second = (
        loaded(table, WITH_ORDERS.replace("price: 2", "price: 2, reliability: 75%")).orders[0].steps
    )
    assert (first.production_rate, first.time, first.planned_start) == (60 / 0.75 / 4, None, 25)
    assert (second.is_outside, second.time) == (True, 8)


def test_a_complete_step_that_fell_short_makes_the_order_smaller(loaded):
    table = "Order,Step,Line,Time (h),Done,Status\nWO-1,a,L,1,60,Done\nWO-1,b,L,1,57,Done\nWO-1,c,L,3,,Ready"
    problem = loaded(table, WITH_ORDERS)
    (order,) = problem.orders
    assert (order.quantity, [done.quantity for done in order.done]) == (57, [57, 57, 0])
    assert order.steps[2].production_rate == 20
    assert "table:3: orders[WO-1].done.b.quantity: the step is complete with 57 of 60" in problem.warnings[0]


def test_rows_take_what_they_lack_from_the_routing_of_their_product(loaded):
    shop = WITH_ORDERS.replace(
        "{name: shaft}",
        "{name: shaft, steps: [{name: a, line: lathes, time: 2}, {name: b, line: M, time: 1}]}",
    )
    shop += "lines: [{name: L1, group: lathes}, {name: L2, group: lathes}]"
    (order,) = loaded("Order,Step,Line,Status\nWO-1,a,L2,Running\nWO-1,b,,", shop).orders
    assert [(s.line, s.group, s.time) for s in order.steps] == [("L2", "lathes", 2), ("M", None, 1)]
    assert order.done == (Done(quantity=0, line="L2"), Done(quantity=0))
    assert 'no row for its product\'s "a"' in loaded("Order,Step,Line\nWO-1,b,M", shop).warnings[0]


def test_machines_under_a_work_centre_make_a_group(loaded):
    table = "Order,Seq,Operation,Work Center,Machine,Time (h)\nWO-1,10,Turn,T,L1,1\nWO-1,20,Turn,T,L2,1"
    problem = loaded(table, WITH_ORDERS)
    assert {line.name: line.group for line in problem.lines} == {"L1": "T", "L2": "T"}
    assert [(s.name, s.line) for s in problem.orders[0].steps] == [("Turn 10", "L1"), ("Turn 20", "L2")]


@pytest.mark.parametrize(
    ("table", "figures"),
    [
        ("Product,Step,Line,Time (h),Batch\nshaft,a,L,2,50", (None, 2, 50, 0)),
        ("Product,Step,Line,Setup (min),Run time (min/pc)\nshaft,a,L,30,3", (20, None, None, 0.5)),
        (
            "Item,Operation,Resource,Duration,Duration Per Unit\nshaft,a,L,01:30:00,00:03:00",
            (20, None, None, 1.5),
        ),
        ("Item,Operation,Resource,Duration,Duration Per Unit\nshaft,a,L,7200,0", (None, 2, None, 0)),
        ("Item,Operation,Workstation,Operation Time,Fixed Time\nshaft,a,L,3,0", (None, 0.05, 1, 0)),
        (
            "Item,Operation,Workstation,Operation Time,Fixed Time,Batch Size\nshaft,a,L,30,1,1",
            (None, 0.5, None, 0),
        ),
    ],
)
def test_a_table_of_routings(loaded, table, figures):
    (step,) = loaded(table, ROUTINGS).products[0].steps
    assert (step.production_rate, step.time, step.batch, step.setup_time) == pytest.approx(figures)


def test_a_time_alone_in_a_routing_is_for_the_run_and_says_so(loaded):
    assert "whatever its size" in loaded("Product,Step,Line,Time (h)\nshaft,a,L,2", ROUTINGS).warnings[0]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("WO-1,a,L,1,\nWO-1,a,M,1,", 'table:3: orders[WO-1].steps[a].name: "a" is listed twice'),
        (
            "WO-1,a,L,1,5\nWO-1,b,M,1,9",
            "table:3: orders[WO-1].done.b: 9 is more than the 5 that the earlier step",
        ),
        ("WO-1,a,L,soon,\nWO-1,b,M,1,", "table:2: orders[WO-1].steps[a].run_time:"),
        ("WO-1,a,L,,", "table:2: orders[WO-1].steps[a]: needs a production_rate or a time"),
        (",a,L,1,", "table:2: operations[1].order: cell A2 is empty"),
    ],
)
def test_a_fault_names_its_row(loaded, rows, message):
    assert message in error_of(loaded, f"Order,Step,Line,Time (h),Done\n{rows}", WITH_ORDERS)


def test_operations_alone_must_give_their_orders(loaded):
    assert "gives no product and no quantity" in error_of(loaded, "Order,Step,Line,Time\nWO-1,a,L,1", ALONE)


def test_set_reaches_the_steps_of_a_table(loaded, tmp_path):
    loaded(EXPORTS["ERPNext"], ALONE)
    changes = ["orders.WO-1.steps.Mill.time=5 h", "orders.WO-1.done.Mill=30"]
    (order,) = load(tmp_path / "shop.yaml", changes).orders
    assert (order.steps[1].time, order.steps[1].production_rate, order.produced) == (5, None, 30)


def test_one_workbook_holds_the_crews_materials_and_trucks(loaded):
    sheets = {
        "Steps": [
            ["Product", "Step", "Line", "Production rate", "Operators", "Uses"],
            ["shaft", "a", "L", 9, 2, "bar: 0.5; oil: 20 ml"],
        ],
        "Crews": [["Crew", "People", "When"], ["fitters", 3, None], ["fitters", 2, "Sat-Sun"]],
        "Materials": [["Item", "On hand", "UoM"], ["bar", 10, "pcs"], ["oil", 5, "l"]],
        "Deliveries": [
            ["PO", "Item", "Qty", "Delivery date"],
            ["P7", "bar", 30, "2027-03-02 08:00"],
            ["P7", "oil", 1, "2027-03-03 08:00"],
        ],
        "Trucks": [
            ["Truck", "Day", "Time", "Capacity"],
            ["north", "Mon", "14:00", 90],
            ["north", "Tue", "9:00", 90],
        ],
    }
    tables = "".join(f"{name.lower()}: table\n" for name in sheets)
    late = "disruptions: [{delivery: P7/1, quantity: 25}]"
    problem = loaded(books.xlsx(sheets), SHOP + ORDER.replace("60", "60, truck: north") + tables + late)
    (step,), (crew,), (truck,) = problem.products[0].steps, problem.crews, problem.trucks
    assert (step.crew, dict(step.uses)) == ((("fitters", 2),), {"bar": 0.5, "oil": pytest.approx(0.02)})
    assert (crew.people, crew.exceptions[0].people, len(crew.exceptions[0].weekly)) == (3, 2, 2)
    assert [(d.name, d.at.time) for m in problem.materials for d in m.deliveries] == [
        ("P7/1", 32),
        ("P7/2", 56),
    ]
    assert (truck.weekly, truck.capacity, problem.warnings) == ((14 * 3600, 33 * 3600), 90, ())


def test_the_new_columns_of_products(loaded):
    table = "Name,Line,Batch time (h),Batch size,Family,Tool,Wait (h)\nshaft,L,2,50,steel,jig,3"
    (product,) = loaded(table, SHOP.replace("[{name: shaft}]", "table") + ORDER).products
    (step,) = product.steps
    assert (product.family, step.time, step.batch, step.tool, step.wait) == ("steel", 2, 50, "jig", 3)


def test_columns_that_can_mean_nothing_in_a_file_stay_extra(plant, loaded):
    assert plant("Name,Demand,Tool,Crew,Batch,Wait\ngear,5,T1,A,77,1").products[0].steps == ()
    shop = SHOP.replace("price: 2", "price: 2, production_rate: 5") + "orders: table"
    (order,) = loaded("Order,Product,Quantity,Truck,Done,Steps\nA,shaft,5,north,no,3", shop).orders
    assert (order.truck, order.done, order.steps) == (None, (), ())
