"""The tables of steps, crews, materials and trucks, with the titles of ERPNext, Odoo, SAP and frePPLe."""

from recovery_cli.reading.tables.columns.vocabulary import OF_EVERY_KIND, ORDERS, TableKind

WORK_CENTRE = r"work ?(?:cent(?:er|re)|ctr)s?"
_CHILD = r"(?i) ?\((?:operations?|work orders?)\)$|^(?:operations|work orders|workorder ids|operation ids)/"
_OF_A_STEP = {
    "name": "step, step name, operation, operation name, op, activity, process, "
    "manufacturing order operation, production order operation, vornr, arbeitsgang, vorgang",
    "sequence": "sequence, sequence id, sequence no, sequence number, seq, seq no, operation sequence, "
    "operation seq, op seq, operation no, operation number, op no, oper no, step no, step number",
    "line": "machine, production line, workstation, resource, machine center, machine centre, maschine, "
    "work center, work centre, work ctr, arbeitsplatz, arbpl",
    "group": "workstation type, machine group, resource group, line group, work center group, "
    "work centre group",
    "also_on": "alternative line, alternative lines, alternate line, other lines, alternative machine, "
    "alternative workcenters",
    "production_rate": "run rate, speed+, output+, rate+",
    "setup_time": "setup, changeover time, changeover+, op planned setup durn, setup duration",
    "fixed": "fixed, fixed time",
    "wait": "wait time, waiting time, minimum wait duration, post op time",
    "max_wait": "maximum wait, max wait time, maximum wait time",
    "tool": "mould, mold, fixture, die",
    "crew": "people, operators, no of operators, number of operators, number of employees",
    "time_unit": "time unit, unit of time",
}
_PER_UNIT = "duration per unit, duration per, cycle time+, unit time+, time per unit+, time per piece+"

STEPS = TableKind(
    "steps",
    "step",
    r".*(?:routings?|steps)\b.*",
    telltales=({"product", "name", "line"},),
    usual=("product", "name", "line", "time"),
    naming=("product", "name"),
    ranged=frozenset({"time", "wait"}),
    child=_CHILD,
    titles=_OF_A_STEP
    | {
        "product": ORDERS.titles["product"],
        "sequence": f"{_OF_A_STEP['sequence']}, priority",
        "time": "operation time, time in mins, duration, manual duration, batch time, time per batch",
        "time_per_unit": f"{_PER_UNIT}, run time+, machine time+, processing time+",
        "batch": "batch size",
    },
)

OPERATIONS = TableKind(
    "operations",
    "operation",
    r".*(?:operations?|work ?orders?|job ?cards?)\b.*",
    telltales=({"order", "name", "line"}, {"order", "sequence", "line"}),
    usual=("order", "name", "line", "run_time"),
    naming=("order", "name"),
    dated=frozenset({"due", "release", "planned_start", "done_at"}),
    expected=frozenset({"live", "finished"}),
    child=_CHILD,
    states={
        "finished": r"(?!not )(?:.* )?cnf(?: .*)?|finally confirmed",
        "live": "pending|queued|work in progress|material transferred|waiting(?: for .*)?|paused?",
    },
    titles={key: ORDERS.titles[key] for key in ("release", "release_time", "price", "backorder_cost", "uom")}
    | _OF_A_STEP
    | {
        "order": "manufacturing order, production order, prod order, works order, shop order, "
        "process order, job, mo, work order, work orders, wo, aufnr, auftrag, reference, parent, id",
        "product": f"{ORDERS.titles['product']}, item to manufacture, production item",
        "quantity": f"{ORDERS.titles['quantity']}, original production quantity, op planned total quantity",
        # The end of an operation is when it was planned to end, not when its order is due.
        "due": "due, due date, deadline, promised date, delivery date, expected delivery date, "
        "required date, ship date, basic finish date",
        "due_time": "due time",
        "run_time": "total run time, run time, expected duration, op planned processing durn, "
        "operation time, time in mins, processing time, planned duration, total time",
        "time": "duration",
        "time_per_unit": _PER_UNIT,
        "done": "done, done quantity, completed quantity, total completed quantity, produced quantity, "
        "good quantity, confirmed yield, op total confirmed yield quantity, yield quantity, "
        "finished quantity, completed, finished",
        "done_at": "done at, actual end time, actual end, actual finish, completed at, finished at",
        "time_left": "remaining time, time remaining",
        "complete": "complete, operation is confirmed, final confirmation",
        "planned_start": "planned start, planned start date, scheduled start date, scheduled start, "
        "start date, op erlst schedld exec strt dte, start",
        "planned_start_time": "planned start time, start time, op erlst schedld exec strt tme",
        "status": f"{OF_EVERY_KIND['status']}, operation status, step status",
        "cancelled": f"{OF_EVERY_KIND['cancelled']}, operation is deleted",
    },
)

CREWS = TableKind(
    "crews",
    "crew",
    "crews|staff",
    telltales=({"name", "people"},),
    usual=("name", "people"),
    titles={
        "name": "crew, team, skill, role",
        "people": "headcount, staff, operators, persons, number of people",
        "when": "except, hours",
    },
)

_MATERIAL = "material, item, item code, component, part, part code, material code, sku, article, product"
_OF_A_DELIVERY = {
    "at": "delivery date, expected date, expected arrival, arrival, arrives, eta, due date, due, "
    "required by, scheduled date, date",
    "at_time": "delivery time, arrival time, time",
    "quantity": "open quantity, quantity, delivery quantity, ordered quantity, order quantity",
    "uom": ORDERS.titles["uom"],
}
_PURCHASE = "delivery, purchase order, po, purchasing document, reference"

MATERIALS = TableKind(
    "materials",
    "material",
    "materials|components",
    telltales=({"name", "delivery", "at"},),
    usual=("name", "stock"),
    dated=frozenset({"at"}),
    titles=_OF_A_DELIVERY
    | {
        "name": _MATERIAL,
        "stock": "in stock, stock quantity, on hand, on hand quantity, actual quantity, unrestricted, "
        "inventory",
        "delivery": _PURCHASE,
    },
)

DELIVERIES = TableKind(
    "deliveries",
    "delivery",
    "deliveries|purchases|purchase orders",
    telltales=({"material", "name", "at", "quantity"},),
    usual=("material", "name", "at", "quantity"),
    naming=("material",),
    dated=frozenset({"at"}),
    left_out=frozenset({"cancelled", "finished"}),
    titles=_OF_A_DELIVERY | {"material": _MATERIAL, "name": _PURCHASE},
)

TRUCKS = TableKind(
    "trucks",
    "truck",
    "trucks|departures",
    telltales=({"name", "leaves"},),
    usual=("name", "leaves"),
    dated=frozenset({"leaves"}),
    titles={
        "name": "truck, route, tour, vehicle, carrier",
        "leaves": "departure, departures, departs, departure date, day, weekday, date",
        "leaves_time": "departure time, time",
    },
)
