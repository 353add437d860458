"""The keys of the lists that are written flat, as a table is, and then joined to what their rows name."""

from recovery_cli.reading.schema.kinds import YES_OR_NO, Amount, Name
from recovery_cli.reading.schema.resource_keys import CREW, DELIVERY, MATERIAL, STAFFING
from recovery_cli.reading.schema.routing_keys import DONE, STEP
from recovery_cli.reading.schema.sections import Key, Section
from recovery_cli.reading.values.quantities import PLAIN

_OF_A_ROW = {
    "sequence": Key(Amount(PLAIN), "Its place among the steps, such as 10. Default: the order of the rows."),
    "fixed": Key(YES_OR_NO, "Whether time is the same for a run of any size."),
}

ROUTING_ROW = Section(
    product=Key(Name(), "The product whose step it is.", required=True),
    **{name: key for name, key in STEP.keys.items() if name not in ("planned_start", "run_time")},
    **_OF_A_ROW,
)

OF_AN_ORDER = (
    *("product", "quantity", "release", "due", "price", "backorder_cost", "lost_sale_cost"),
    *("min_fill_rate", "partial", "after", "truck", "customer", "firm"),
)
"""A row of operations may give these for its order."""


def operation_row(order: Section) -> Section:
    return Section(
        order=Key(Name(), "The order whose step it is.", required=True),
        **STEP.keys,
        **_OF_A_ROW,
        status=Key(Name(), "Such as Pending, Work in Progress or Completed."),
        done=DONE.keys["quantity"],
        done_at=DONE.keys["at"],
        time_left=DONE.keys["time_left"],
        complete=DONE.keys["complete"],
        **{name: Key(order.keys[name].kind, order.keys[name].description) for name in OF_AN_ORDER},
    )


DELIVERY_ROW = Section(material=Key(Name(), "The material that comes.", required=True), **DELIVERY.keys)

CREW_ROW = Section(name=CREW.keys["name"], people=CREW.keys["people"], when=STAFFING.keys["when"])
CREW_ROW.required = ("name", "people")

MATERIAL_ROW = Section(
    name=MATERIAL.keys["name"],
    stock=MATERIAL.keys["stock"],
    delivery=DELIVERY.keys["name"],
    at=DELIVERY.keys["at"],
    quantity=DELIVERY.keys["quantity"],
)
MATERIAL_ROW.required = ("name",)
