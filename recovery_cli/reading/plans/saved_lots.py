"""One listing of a saved plan's lots, such as a sheet, checked against the problem."""

import unicodedata
from collections import Counter
from contextlib import suppress
from typing import NamedTuple

from recovery_cli.core.errors import Diagnostic, InputError
from recovery_cli.core.problem import Problem
from recovery_cli.core.wording import figure, listed, quoted, suggestion
from recovery_cli.reading.files.csv_escape import escape
from recovery_cli.reading.values.numbers import parse_number

PLAN_VERSION = 1
"""Of the JSON result and the workbook."""

_MOST_FAULTS = 50
# Far beyond any plant, and small enough that the costs of such a lot stay finite.
_LARGEST_LOT = 1e30


class Stated(NamedTuple):
    """A number, and the cell or key that holds it."""

    value: float
    place: str


class Listing:
    """Gathers lots by product and cycle, and every fault on the way."""

    def __init__(self, problem: Problem, file: str, title: str, *, from_csv: bool = False) -> None:
        self.lots: dict[tuple[int, int], Stated] = {}
        self.units_to_start: dict[tuple[int, int], Stated] = {}
        self.warnings: list[str] = []
        self._problem, self._file, self._title = problem, file, title
        self._faults: list[Diagnostic] = []
        self._seen: set[tuple[int, int]] = set()
        self._unknown: set[str] = set()
        self._names = [product.name for product in problem.products]
        self._rows = {name: row for row, name in enumerate(self._names)}
        if from_csv:
            self._rows |= {escape(name): row for row, name in enumerate(self._names)}
        loose = [_as_a_spreadsheet_keeps(name) for name in self._names]
        counts = Counter(loose)
        self._loose_rows = {key: row for row, key in enumerate(loose) if counts[key] == 1}

    def fault(self, place: str, cause: str) -> None:
        self._faults.append(Diagnostic(cause, self._file, key=place))
        if len(self._faults) >= _MOST_FAULTS:
            raise InputError([*self._faults, Diagnostic("there may be more faults than these", self._file)])

    def find(self, name: str) -> int | None:
        row = self._rows.get(name)
        return self._loose_rows.get(_as_a_spreadsheet_keeps(name)) if row is None else row

    def product(self, name: str, place: str) -> int | None:
        """The product's row in the problem. None, and a fault, if there is no such product."""
        row = self.find(name)
        if row is None and name not in self._unknown:
            self._unknown.add(name)
            self.fault(place, f"the problem has no product {quoted(name)}{suggestion(name, self._names)}")
        return row

    def cycle(self, number: float, place: str) -> int | None:
        """The cycle, counted from 0. None, and a fault, if there is no such cycle."""
        cycles = self._problem.recovery_cycles
        if number % 1 == 0 and 1 <= number <= cycles:
            return int(number) - 1
        self.fault(place, f"there is no cycle {figure(number)}: the problem has recovery_cycles {cycles:,}")
        return None

    def add(self, row: int, cycle: int, lot: float | None, place: str) -> None:
        """A lot of None has had its fault reported, and is not reported again as missing."""
        self._seen.add((row, cycle))
        if first := self.lots.get((row, cycle)):
            name = quoted(self._names[row])
            self.fault(place, f"cycle {cycle + 1} of {name} is given twice; it is also at {first.place}")
        elif lot is not None and abs(lot) >= _LARGEST_LOT:
            self.fault(place, f"a lot of {lot:g} is too large to compute with")
        elif lot is not None:
            self.lots[row, cycle] = Stated(lot, place)

    def excuse(self, row: int) -> None:
        """The product's entry has had its fault reported, so its lots are not also missing."""
        self._seen.update((row, cycle) for cycle in range(self._problem.recovery_cycles))

    def checked(self) -> "Listing":
        """Raises an InputError unless every lot is there once."""
        cycles = range(self._problem.recovery_cycles)
        if len(self._seen) < len(self._names) * len(cycles):
            missing: dict[tuple[int, ...], list[str]] = {}
            for row, name in enumerate(self._names):
                absent = tuple(cycle + 1 for cycle in cycles if (row, cycle) not in self._seen)
                if absent:
                    missing.setdefault(absent, []).append(quoted(name))
            for absent, names in missing.items():
                which = "" if len(absent) == len(cycles) else f" in cycle {listed(list(map(str, absent)))}"
                self.fault(self._title, f"no lot for {listed(names)}{which}; write 0 to make nothing")
        if self._faults:
            raise InputError(self._faults)
        return self


def check_version(version: object, file: str, place: str) -> None:
    if isinstance(version, bool) or not isinstance(version, int | float) or version % 1 or version < 1:
        raise InputError(Diagnostic(f"{quoted(str(version))} is not a format version", file, key=place))
    if version > PLAN_VERSION:
        cause = (
            f"this plan has format version {version:.0f}, and this program reads {PLAN_VERSION}; upgrade it"
        )
        raise InputError(Diagnostic(cause, file, key=place))


def _as_a_spreadsheet_keeps(name: str) -> str | float:
    """Opening and saving a CSV file turns the name `007` into `7`, and `true` into `TRUE`."""
    if name[:1].isdigit():
        with suppress(ValueError):
            return parse_number(name)
    return unicodedata.normalize("NFC", " ".join(name.split())).casefold()
