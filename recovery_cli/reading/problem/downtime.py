"""Reads how long a disruption lasts."""

import math

from recovery_cli.core.ranges import Range
from recovery_cli.core.tolerances import SAME
from recovery_cli.core.wording import quoted
from recovery_cli.reading.problem.draft import Draft
from recovery_cli.reading.problem.ranges import settle_ranges
from recovery_cli.reading.schema.keys import DISRUPTION
from recovery_cli.reading.schema.moments import is_date_alone
from recovery_cli.reading.schema.sections import Values

_NO_LATER_RANGE = "only a first stop may be a range; no plan knows of a later one"


def is_later(values: Values) -> bool:
    return values.given("at") or "at" in values.entry


def read_downtime(
    draft: Draft, values: Values, name: str, *, needed: bool = True
) -> tuple[float, list[Range]]:
    """The working time from its start to its end, and the range of that if it has one."""
    findings = draft.findings
    ranges = settle_ranges(draft, values, DISRUPTION, f"disruptions.{name}", name)
    if is_later(values):
        draft.warn_of_time_of_day(values, "at")
        if ranges:
            findings.error(*values.at("until" if "until" in values else "downtime"), _NO_LATER_RANGE)
    elif ranges and draft.uncertain_stops.setdefault(name, values) is not values:
        findings.error(*values.at(), f"another disruption of {quoted(name)} is a range too; only one may be")
    draft.refuse_both(values, "downtime", "until")
    if needed and not (values.given("downtime") or values.given("until")):
        findings.error(*values.at("downtime"), f"{values.entry.blank('downtime')}; give downtime or until")
    if "until" not in values:
        return float(values.get("downtime", math.nan)), ranges
    written = values.entry["until"]
    texts = [written] if isinstance(written, str) else written.values()
    if any(isinstance(text, str) and is_date_alone(text) for text in texts):
        cause = "a date alone means 00:00 on that day; add the time if that is not meant"
        findings.warn(*values.at("until"), cause, "stops end on a date without a time")
    downtime: float = values["until"] - (values.get("at", math.nan) if is_later(values) else 0)
    if downtime < -SAME * values["until"]:
        began = "the line stopped" if values.given("line") else "the disruption began"
        findings.error(*values.at("until"), f"is before at, when {began}")
    return max(downtime, 0.0), ranges
