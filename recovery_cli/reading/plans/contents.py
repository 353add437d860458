"""Everything that a saved file says of a plan, before its copies are compared."""

import shlex
from dataclasses import dataclass, field

from recovery_cli.core.errors import Diagnostic, InputError
from recovery_cli.core.wording import quoted
from recovery_cli.reading.plans.entries import Entries

PLAN_VERSION = 1
"""Of the JSON result and the workbook."""

VERSION_LABEL, OVERRIDES_LABEL, NO_OVERRIDES = "format version", "set options", "none"
"""On a workbook's Summary sheet."""
ORIGINAL_SHEET = "As written"
"""A hidden copy of the lots, which shows what a planner has changed since."""
HISTORY_SHEET = "History"
"""Hidden: each stop of an order book, with the runs and shifts planned for all but the last."""


@dataclass(frozen=True)
class LotEntries:
    """A row for each product."""

    entries: Entries
    name_field: str
    cycle_fields: dict[int, list[tuple[int, str]]]
    """By row, each cycle and the field that holds its lot."""


@dataclass
class Contents:
    schedules: list[Entries] = field(default_factory=list)
    lots: list[LotEntries] = field(default_factory=list)
    original: LotEntries | None = None
    """The lots as they were saved. Faults in it are not the planner's concern."""
    shifts: list[Entries] = field(default_factory=list)
    overrides: tuple[str, ...] | None = None
    """None where the file does not say."""
    orders: Entries | None = None
    """What was to become of each."""
    stops: list[tuple[float, Entries, Entries | None]] = field(default_factory=list)
    """With later stops, each one's time, schedule and extra shifts. The last one's plan is that above."""


def check_version(version: object, file: str, place: str) -> None:
    if isinstance(version, bool) or not isinstance(version, int | float) or version % 1 or version < 1:
        raise InputError(Diagnostic(f"{quoted(str(version))} is not a format version", file, key=place))
    if version > PLAN_VERSION:
        cause = (
            f"this plan has format version {version:.0f}, and this program reads {PLAN_VERSION}; upgrade it"
        )
        raise InputError(Diagnostic(cause, file, key=place))


def overrides_in(cell: str) -> tuple[str, ...] | None:
    """One cell holds them all, quoted as for a shell."""
    try:
        return () if cell == NO_OVERRIDES else tuple(shlex.split(cell))
    except ValueError:
        return None
