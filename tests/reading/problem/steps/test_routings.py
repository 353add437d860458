from datetime import datetime

import pytest

from recovery_cli.core.clock import Moment
from recovery_cli.core.routing import Done, OtherLine, Step
from recovery_cli.reading.problem.loader import load_text
from tests.reading import samples
from tests.reading.problem.steps.plants import PLANT, fault, plant, warning

MIX, TEST, FILL = (f"products.soap.steps.{name}" for name in ("mix", "test", "fill"))


def test_steps_take_the_setup_of_their_product_unless_they_are_outside():
    soap, cap = plant().products
    assert soap.steps == (
        Step(name="mix", group="mixers", time=3, batch=8000, wait=2, setup_time=1),
        Step(name="test", time=4),
        Step(
            name="fill",
            line="filler",
            production_rate=2400,
            setup_time=0.5,
            crew=(("operators", 2),),
            uses=(("bottle", 1),),
        ),
    )
    assert cap.steps == () == plant().warnings


@pytest.mark.parametrize(
    ("override", "fields"),
    [
        ("tool=mould", {"tool": "mould"}),
        ("time=2 h", {"time": 2, "production_rate": None}),
        ("crew=0", {"crew": ()}),
        ("line=mixers", {"line": None, "group": "mixers"}),
        ("also_on=mixers", {"also_on": (OtherLine(line="mixer 1"), OtherLine(line="mixer 2"))}),
    ],
)
def test_a_product_with_a_key_of_a_step_is_its_own_step(override, fields):
    step = Step(**{"line": "filler", "production_rate": 100} | fields)
    assert plant(f"products.cap.{override}").products[1].steps == (step,)


def test_the_material_of_a_product_goes_to_its_first_step_on_a_line():
    steps = "[{name: a, time: 1}, {name: b, line: filler, time: 1}, {name: c, line: filler, time: 1}]"
    order = plant("products.soap.uses={bottle: 0.1}", f"orders.A.steps={steps}").orders[0]
    assert [step.uses for step in order.steps] == [(), (("bottle", 0.1),), ()]


@pytest.mark.parametrize(
    ("unit", "wait", "expected"), [("hour", "1 day", 24), ("day", "1", 1.5), ("day", "1 week", 10.5)]
)
def test_a_wait_passes_on_the_wall_clock(unit, wait, expected):
    assert plant(f"time_unit={unit}", f"{MIX}.wait={wait}").products[0].steps[0].wait == pytest.approx(
        expected
    )


@pytest.mark.parametrize(
    ("overrides", "quantities"),
    [
        (["done={test: 3000}"], [3000, 3000, 0]),
        (["done=mix: 4000; fill: 10"], [4000, 10, 10]),
        (["produced=500"], [500, 500, 500]),
        (["produced=500", "done.mix=900"], [900, 500, 500]),
    ],
)
def test_a_step_that_is_not_named_has_done_as_many_as_the_next(overrides, quantities):
    order = plant(*(f"orders.A.{override}" for override in overrides)).orders[0]
    assert [done.quantity for done in order.done] == quantities
    assert order.produced == quantities[-1]


def test_a_step_under_way_is_at_home_where_it_runs():
    order = plant(
        "orders.A.done={mix: {quantity: 1000, at: 2027-02-27 12:00, time_left: 1 h, line: mixer 2}}"
    ).orders[0]
    saturday = Moment(0, datetime(2027, 2, 27, 12))
    assert order.done[0] == Done(quantity=1000, at=saturday, time_left=1, line="mixer 2")
    assert (order.steps[0].line, order.steps[0].group) == ("mixer 2", "mixers")


def test_names_that_look_like_keys_stay_names():
    text = PLANT.replace("name: mix,", "name: Setup Time,").replace("bottle", "Stock")
    problem = load_text(text, "plant.yaml", ["orders.A.done={Setup Time: 7}"])
    assert problem.orders[0].done[0].quantity == 7
    assert problem.products[0].steps[2].uses == (("Stock", 1),)


def test_a_part_needs_no_price_and_is_not_waited_for_once_it_cannot_matter():
    assembly = ("orders.A.after=B", "products.cap.price=none")
    problem = plant(*assembly)
    assert (problem.orders[0].after, problem.products[1].price, problem.warnings) == (("B",), 0, ())
    assert plant(*assembly, "orders.B.produced=100").orders[0].after == ()
    assert plant(*assembly, "orders.A.done.mix=1").orders[0].after == ()
    assert "give a price" in fault(assembly[1])
    assert plant(assembly[1], "orders.B.produced=100").products[1].price == 0


def test_a_product_whose_orders_have_their_own_steps_needs_no_rate():
    bare = ("products.cap.production_rate=none", "products.cap.line=")
    assert plant(*bare, "orders.B.steps=[{name: a, line: filler, time: 1}]").warnings == ()
    assert "products[cap].production_rate" in fault(*bare)


def test_a_changeover_for_a_line_comes_before_that_for_its_group():
    rest = """changeovers:
    - {from: '*', to: '*', line: mixers, time: 2}
    - {from: '*', to: '*', line: mixer 2, time: 5}"""
    assert {entry.line: entry.time for entry in plant(rest=rest).changeovers} == {"mixer 1": 2, "mixer 2": 5}


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ([f"{FILL}.name=mix"], 'steps[mix].name: "mix" is listed twice; the first is at plant.yaml:19'),
        ([f"{FILL}.line=filer"], 'steps[fill].line: unknown line "filer"; did you mean "filler"?'),
        ([f"{MIX}.line=mixer"], 'unknown line "mixer"; did you mean "mixers"?'),
        (["lines.filler.crew=none", f"{MIX}.line=oven"], 'steps[mix].line: unknown line "oven"'),
        ([f"{FILL}.line="], "is missing, but the step has production_rate"),
        (
            [f"{TEST}.time=none"],
            "plant.yaml:20: products[soap].steps[test]: has no line, so it is done outside",
        ),
        ([f"{FILL}.production_rate=none"], "needs a production_rate or a time"),
        ([f"{FILL}.batch=5"], "steps[fill].batch: needs time"),
        ([f"{MIX}.max_wait=1 h"], "1 h is less than its wait of 2 h"),
        ([f"{MIX}.wait=2 working days"], "passes on the wall clock"),
        ([f"{MIX}.planned_start=1"], "applies only to an order's own steps"),
        ([f"{FILL}.group=mixers"], '"filler" is not in the group "mixers"'),
        (["products.soap.tool=x"], "belongs on one of the steps"),
        (["products.soap.steps=[]"], "lists no step"),
        (["orders.A.steps=[{name: a, time: 1}]"], "has no step on a line"),
        (
            [f"orders.A.steps={[{'name': n, 'line': 'filler', 'time': 1} for n in range(51)]}"],
            "limit of 50 steps",
        ),
        (
            ["orders.A.done={mix: 10, fill: 20}"],
            'done.fill: 20 is more than the 10 that the earlier step "mix" has',
        ),
        (["orders.A.done={mixx: 10}"], 'unknown step "mixx"; did you mean "mix"?'),
        (["orders.A.done=10"], "must say which step"),
        (["orders.A.done={fill: 10}", "orders.A.produced=5"], "done gives 10 for the last step"),
        (["orders.A.done={mix: {quantity: 1, at: 2 h}}"], "done.mix.at: is after the stop"),
        (["orders.A.done={mix: {line: filler}}"], '"filler" cannot do this step'),
        (["orders.A.done={test: {time_left: 1}}"], '"mix" has finished no units for it'),
        (["orders.A.done={fill: {time_left: 1}}"], "applies only to a step with a time"),
        (["orders.A.line=filler"], "applies only to an order of one step"),
        (["orders.A.after=[BB]"], 'unknown order "BB"'),
        (["orders.A.after=A"], '"A" is after itself'),
        (["orders.A.after=B", "orders.B.after=A"], '"A" is after "B", which is after "A"'),
        (["lines.mixer 1.group=filler"], '"filler" also means a line'),
        (["lines.filler.overtime=[{at: 3, length: 8, cost: 1}]"], "no break has room for it"),
        (["products.soap.steps.mx.time=1"], 'unknown step "mx"; did you mean "mix"?'),
        (
            ["products.soap.family=mild", "changeovers.mold to *.time=1"],
            'or family "mold"; did you mean "mild"?',
        ),
    ],
)
def test_a_fault_is_told_once_with_its_place(overrides, message):
    assert message in fault(*overrides)


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ([f"{MIX}.max_wait=9", "orders.A.done.mix=5"], "so their max_wait is not checked"),
        ([f"{FILL}.max_wait=9"], "no step follows"),
        (["orders.A.done.mix=4100"], "4,100 is more than the order's 4,000"),
        (["orders.A.done.fill=4000", "orders.B.truck=north"], "is complete"),
        ([f"{MIX}.tool=Paddle", f"{FILL}.tool=paddle"], "are planned as two tools"),
        ([f"{FILL}.also_on=oven"], '"oven" is not under lines'),
        (["lines.oven.closed=[{at: 1, length: 1}]"], 'no step runs on "oven"'),
    ],
)
def test_what_is_likely_not_meant_gets_a_warning(overrides, message):
    assert message in warning(*overrides)


SHOP = """time_unit: hour
allow: all
products: [{name: p, unit_cost: 1, price: 2, line: a, %s}]
orders: [{name: A, product: p, quantity: 1}]
"""
SHIFT = "lines: [{name: a, overtime: [{at: 8, length: 4, cost: 1}]}]"


def test_waits_and_extra_shifts_need_real_time():
    assert "needs stopped_at" in samples.error_of(
        load_text, SHOP % "time: 1, wait: 1" + "calendar: {days: Mon-Fri}"
    )
    assert "needs real hours" in samples.error_of(load_text, SHOP % "time: 1" + SHIFT)
    assert load_text(SHOP % "production_rate: 1, one_tool: true, also_on: b" + SHIFT).lines[0].overtime


def test_all_orders_together_have_a_limit_of_steps():
    steps = [{"name": n, "line": "a", "time": 1} for n in range(50)]
    orders = "".join(f"- {{name: {n}, product: p, quantity: 1}}\n" for n in range(1001))
    text = (
        f"time_unit: hour\nproducts: [{{name: p, unit_cost: 1, price: 2, steps: {steps}}}]\norders:\n{orders}"
    )
    assert "limit of 50,000 steps in all orders" in samples.error_of(load_text, text)


@pytest.mark.parametrize(
    ("rest", "changes", "key"),
    [
        ("", {"steps": "[{name: a, line: b, time: 1}]"}, "products[gear].steps"),
        ("", {"tool": "mould"}, "products[gear].tool"),
        ("crews: [{name: a, people: 1}]", {}, "crews"),
        ("lines: [{name: gear, group: mills}]", {}, "lines[gear].group"),
        ("disruptions: [{truck: north, downtime: 1}]", {}, "disruptions[north].truck"),
    ],
)
def test_a_rotation_refuses_these_keys_by_name(rest, changes, key):
    assert f"{key}: applies only with orders" in samples.error(rest, **changes)
