"""Makes the disruptions that stop no line: of a delivery, a crew or a truck."""

import math
from dataclasses import replace

from recovery_cli.core.clock import Moment
from recovery_cli.core.resources import Absence, LateDelivery, MissedTruck, ResourceStop
from recovery_cli.core.wording import listed
from recovery_cli.reading.problem.downtime import read_downtime
from recovery_cli.reading.problem.draft import Draft
from recovery_cli.reading.problem.resources.lists import Resources, moment_of
from recovery_cli.reading.schema.keys import OWN_KEY
from recovery_cli.reading.schema.sections import Values


def resource_stop(draft: Draft, values: Values, resources: Resources, position: int) -> ResourceStop | None:
    """None if it is in error. `position` is its place among its like."""
    findings = draft.findings
    kind = next(kind for kind in OWN_KEY if values.given(kind))
    draft.refuse_in_rotation(values, kind)
    allowed = (kind, OWN_KEY[kind], "until", "downtime", "at")
    for key in [key for key in values if key not in allowed] if draft.has_orders else ():
        cause = f"does not go with {kind}, which takes {listed(allowed[1:])}; give each disruption an entry"
        findings.error(*values.at(key), cause)
    if kind not in values:
        return None
    name = values[kind]
    only_short = kind == "delivery" and values.given("quantity")
    downtime, ranges = read_downtime(draft, values, name, needed=not only_short)
    if kind == "crew" and not values.given("people"):
        cause = f"{values.entry.blank('people')}; say how many are at work, such as 0 in a strike"
        findings.error(*values.at("people"), cause)
    if not resources.knows(kind, name, values, kind):
        return None
    draft.ranges += [replace(spread, field=kind, position=position) for spread in ranges]
    at = float(values.get("at", math.nan if "at" in values.entry else 0.0))
    until = moment_of(values["until"]) if "until" in values else Moment(at + downtime)
    if kind == "crew":
        return Absence(crew=name, people=values.get("people", math.nan), until=until, at=at)
    if kind == "truck":
        return MissedTruck(truck=name, until=until, leaves=values.get("leaves", False), at=at)
    quantity = values.get("quantity")
    if quantity is not None:
        quantity = resources.amount_of(resources.material_of[name], quantity, values, "quantity")
    late = values.given("until") or values.given("downtime")
    return LateDelivery(delivery=name, until=until if late else None, quantity=quantity, at=at)
