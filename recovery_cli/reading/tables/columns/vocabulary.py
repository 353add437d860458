"""The kinds of table, and the titles under which planners and ERP systems write their columns."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

State = Literal["live", "finished", "cancelled", "unknown"]


def squashed(title: str) -> str:
    return re.sub(r"[\W_]", "", title).casefold()


@dataclass(frozen=True, slots=True, eq=False)
class TableKind:
    section: str
    noun: str
    sheet_names: str
    """A pattern for the whole name of a sheet that says it holds this kind."""
    telltales: tuple[set[str], ...]
    """A header with all the keys of one of these sets is of this kind."""
    titles: Mapping[str, str]
    """For each key, other titles with commas between, the most telling first. One that ends in `+`
    counts only with a unit after it. `open quantity` stands for `qty open` too, and `due date` for
    `date due`. The keys that no section has are side columns, which say something about other columns."""
    usual: tuple[str, ...]
    """The keys that such a table mostly has, in the order in which they mostly stand."""
    summed: str = ""
    """The key that a totals row adds up."""
    naming: tuple[str, ...] = ("name",)
    """The keys that say which entry a row is."""
    dated: frozenset[str] = field(default_factory=frozenset)
    ranged: frozenset[str] = field(default_factory=frozenset)
    left_out: frozenset[State] = frozenset({"cancelled"})
    """A row in one of these states is no entry."""
    expected: frozenset[State] = frozenset({"live"})
    """A row in any other state is read with a warning."""
    states: Mapping[State, str] = field(default_factory=dict)
    """Patterns for the statuses that only this kind has."""
    child: str = "(?!)"
    """A pattern for what marks a title as one of a list within each entry, such as ` (Operations)`."""


OF_EVERY_KIND = {
    "status": "status, order status, system status, user status, line status, state",
    "cancelled": "cancelled, canceled, cancellation, deleted, deletion, marked for deletion, void, "
    "loekz, loevm",
}
"""The titles of the columns that say whether a row counts. A table may have several of each."""

SIDE_KEYS = frozenset(
    {"scrap", "time_per_unit", "cavities", "uom", "currency", "time_unit", *OF_EVERY_KIND}
    | {"position", "open", "delivered", "due_time", "release_time", "start_time", "end_time", "day"}
    | {"planned_start_time", "at_time", "leaves_time"}
)

_LINE = (
    "production line, machine, work center, work centre, work ctr, workstation, resource, "
    "machine center, machine centre, arbeitsplatz, maschine"
)
_UOM = (
    "uom, unit of measure, units of measure, unit of measure code, base unit, base unit of measure, "
    "base uom, order unit, sales unit, stock unit, product unit of measure, bun, um, unit, units, "
    "meins, gmein, uom code, sales uom, stock uom, order uom, unit code"
)
_CURRENCY = "currency, currency code, document currency, curr, cur, crcy, ccy, waers, price currency"
_PRICE_UNIT = "per, pricing unit, price quantity, price qty, price basis, price base, peinh, kpein"
_TIME_UNIT = "time unit, unit of time"

PRODUCTS = TableKind(
    "products",
    "product",
    "products",
    telltales=({"production_rate"}, {"time_per_unit"}, {"demand"}),
    usual=("name", "demand", "production_rate"),
    summed="demand",
    left_out=frozenset(),  # Stops, orders and changeovers may name the product.
    ranged=frozenset({"demand", "reliability", "price", "backorder_cost", "lost_sale_cost"}),
    titles={
        "name": "product, products, product name, item, item name, part, part name, article, sku, "
        "product code, material, item code, part code, stock code, material code, internal reference",
        "line": _LINE,
        "demand": "average demand, avg demand",
        "production_rate": "run rate, line speed+, speed+, output+, throughput+, rate+",
        "time_per_unit": "time+, cycle time+, run time+, unit time+, machine time+, processing time+, "
        "cycle+, ct+, standard time+, std time+",
        "cavities": "cavities, cavitation, parts per cycle, pieces per cycle, parts per shot",
        "reliability": "yield, first pass yield, fpy, quality rate, good+",
        "scrap": "scrap, reject, rejects, rejection, defect, defects, defective, waste, scrap factor, "
        "spoilage, scrap ratio, expected scrap, planned scrap, average scrap, assembly scrap, wastage, "
        "scrap allowance, rejected, scrapped+, yield loss, fallout",
        "setup_time": "changeover time, setup+, changeover+, co time, tool change+",
        "setup_cost": "changeover cost",
        "unit_cost": "cost per unit, standard cost, std cost, cost price, standard price, cost+",
        "price": "unit price, selling price, sales price, sale price",
        "price.unit": _PRICE_UNIT,
        "demand.unit": "period, demand period",
        "holding_cost": "carrying cost",
        "backorder_cost": "backorder penalty",
        "lot_size": "batch size",
        "min_lot": "minimum lot, min lot size, minimum lot size, min batch, minimum batch, "
        "minimum batch size",
        "lot_multiple": "rounding value, order multiple, batch multiple",
        "also_on": "alternative line, alternative lines, alternate line, other lines, alternative machine",
        "time": "batch time, time per batch, time per run, fixed time+",
        "family": "product family, changeover family, setup group",
        "crew": "operators",
        "uom": _UOM,
        "currency": _CURRENCY,
        "time_unit": _TIME_UNIT,
    },
)

ORDERS = TableKind(
    "orders",
    "order",
    r".*\borders?\b.*|order ?book|jobs|backlog",
    telltales=({"product", "quantity"}, {"product", "open"}),
    usual=("name", "product", "quantity", "due"),
    summed="quantity",
    left_out=frozenset({"cancelled", "finished"}),
    dated=frozenset({"due", "release"}),
    titles={
        "name": "order, order name, production order, prod order, manufacturing order, work order, "
        "works order, shop order, process order, planned order, job, job order, mo, wo, sales order, so, "
        "sales document, sales doc, order reference, order ref, document, doc, reference, customer order, "
        "production, po, purchase order, customer po, aufnr, vbeln, auftrag, name, no, number, id",
        "position": "order line, order item, sales document item, sales order item, line no, line number, "
        "line id, position, pos, posnr",
        "product": "product, product code, material, material code, item code, item no, item number, "
        "item id, part, part code, stock code, sku, article, assembly, assembly item, source no, "
        "finished item, production item, matnr, artikel, item, item name, material description, "
        "product description, item description",
        "quantity": "quantity, order quantity, ordered quantity, ordered, total order quantity, "
        "target quantity, total quantity, planned quantity, required quantity, product quantity, "
        "product uom quantity, gamng, kwmeng, menge",
        "open": "open quantity, remaining quantity, outstanding quantity, balance quantity, "
        "quantity to deliver, deliver remainder, report remainder as finished, still to be delivered, "
        "remaining, outstanding",
        "produced": "produced, produced quantity, finished quantity, completed quantity, complete quantity, "
        "manufactured quantity, done quantity, built quantity, built, made, made quantity, "
        "confirmed yield, reported as finished",
        "delivered": "delivered, delivered quantity, shipped, shipped quantity, fulfilled quantity, "
        "despatched, despatched quantity",
        "due": "due, due date, due by, deadline, deadline date, promised date, promise date, "
        "promised delivery date, confirmed delivery date, confirmed ship date, commitment date, "
        "delivery date, deliv date, requested delivery date, req deliv date, requested ship date, "
        "requested date, required date, required by, need date, need by, need by date, "
        "needed by, required by date, req delivery date, required delivery date, required ship date, "
        "deliver by, ship by, ship by date, ship date, "
        "shipment date, expected ship date, basic finish date, basic finish, basic fin date, finish date, "
        "end date, ending date, production end date, scheduled finish, delivery, gltrp, liefertermin, "
        "termin",
        "due_time": "due time, delivery time, basic finish time, finish time, end time, ending time",
        "release": "release, release date, earliest start, earliest start date, not before, available from, "
        "material available, material availability date, ready date",
        "release_time": "release time",
        "line": f"line, {_LINE}, arbpl",
        "price": "unit price, net price, sales price, selling price",
        "price.unit": _PRICE_UNIT,
        "backorder_cost": "backorder penalty, late penalty, lateness cost, late cost, delay cost",
        "after": "after orders, predecessors, depends on",
        "partial": "partial delivery, partial allowed, allow partial, partial delivery allowed",
        "customer": "customer name, customer, client name, client, sold to name, name of sold to party, "
        "sold to party, sold to, customer code, customer account, kunde, kunnr",
        "firm": "firm date, firm order, date is firm",
        "uom": _UOM,
        "currency": _CURRENCY,
    },
)

CHANGEOVERS = TableKind(
    "changeovers",
    "changeover",
    r".*(?:change.?overs?|set.?ups?)\b.*",
    telltales=({"from", "to"},),
    usual=("from", "to", "time"),
    summed="time",
    naming=("from", "to"),
    titles={
        "from": "from product, from item, from material, from part, from sku, from family, "
        "product from, previous, previous product, predecessor, preceding product",
        "to": "to product, to item, to material, to part, to sku, to family, product to, next, next product, "
        "successor, following product",
        "time": "changeover time, setup time, duration, changeover+, setup+, cleaning time, cleaning+",
        "cost": "changeover cost, setup cost",
        "forbidden": "not allowed, prohibited",
        "line": _LINE,
        "currency": _CURRENCY,
        "time_unit": f"{_TIME_UNIT}, {_UOM}",
    },
)

REPAIRS = TableKind(
    "repairs",
    "repair",
    r".*(?:repair|breakdown|downtime|stoppage|failure).*",
    telltales=({"downtime"}, {"start", "end"}, {"start_time", "end_time"}),
    usual=("start", "end", "downtime"),
    summed="downtime",
    expected=frozenset({"live", "finished"}),
    naming=(),
    dated=frozenset({"start", "end", "day"}),
    titles={
        "downtime": "downtime duration, breakdown duration, duration, repair time, repair duration, "
        "time to repair, ttr, time down, lost time, time lost, outage+, repair+, down+, length+, time+",
        "start": "start date, start date time, started, started at, start at, malfunction start, "
        "malfunct start, downtime start, breakdown start, failure start, stop start, repair start, "
        "actual start, stopped, stopped at, failed, failed at, failure date, down at, down from, "
        "down since, begin, from, opened, reported, reported at",
        "end": "end date, end date time, ended, ended at, end at, malfunction end, malfunct end, "
        "downtime end, breakdown end, failure end, stop end, repair end, actual finish, actual end, "
        "restarted, restarted at, restart, repaired, repaired at, fixed, fixed at, restored, resolved, "
        "running again, back up, up at, finish, finished, completed, until, to, closed",
        "start_time": "start time, from time, malfunction start time, time started, time stopped, "
        "failure time",
        "end_time": "end time, to time, malfunction end time, finish time, time ended, restart time",
        "day": "date, day",
        "line": f"{_LINE}, equipment, asset",
        "time_unit": f"{_TIME_UNIT}, {_UOM}",
    },
)
