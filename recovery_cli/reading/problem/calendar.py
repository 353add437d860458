"""Makes the `Clock` from a file's time unit, calendar and date."""

from itertools import pairwise

from recovery_cli.core.clock import Clock
from recovery_cli.core.work_calendar import DAY, Calendar
from recovery_cli.reading.files.findings import Findings
from recovery_cli.reading.schema.sections import Values
from recovery_cli.reading.values.dates import in_zone


def build_clock(top: Values, written: Values, findings: Findings) -> Clock | None:
    """None if anything that it rests on is in error."""
    calendar = _calendar(written, findings)
    stopped_at = top.get("stopped_at")
    if stopped_at:
        try:
            stopped_at = in_zone(stopped_at, written.get("timezone"))
        except ValueError as error:
            findings.error(*top.at("stopped_at"), str(error))
            return None
    elif written.get("holidays") and not top.given("stopped_at"):
        findings.warn(*written.at("holidays"), "have no effect without stopped_at")
    if calendar is None or written.failed or top.failed & {"time_unit", "calendar", "stopped_at"}:
        return None
    return Clock(top["time_unit"], calendar, stopped_at)


def _calendar(written: Values, findings: Findings) -> Calendar | None:
    always = Calendar()
    faults = {
        key: "is empty, so the plant would never work" for key in ("days", "shifts") if written.get(key) == []
    }
    shifts = tuple(sorted(written.get("shifts") or always.shifts))
    first_tomorrow = (shifts[0][0] + DAY, shifts[0][1] + DAY)
    for earlier, later in pairwise([*shifts, first_tomorrow]):
        if later[0] < earlier[1]:
            faults["shifts"] = f"{_shown(earlier)} and {_shown(later)} overlap"
    for key, cause in faults.items():
        findings.error(*written.at(key), cause)
    if faults:
        return None
    return Calendar(
        days=frozenset(written.get("days", always.days)),
        shifts=shifts,
        holidays=frozenset(written.get("holidays", ())),
        days_per_year=written.get("days_per_year"),
    )


def _shown(shift: tuple[int, int]) -> str:
    return "-".join(f"{edge % DAY // 3600:02}:{edge % 3600 // 60:02}" for edge in shift)
