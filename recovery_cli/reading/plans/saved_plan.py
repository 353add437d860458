"""Reads a plan back from JSON, CSV or XLSX, as `plan` wrote it or as a planner has edited it."""

import math
import os
from collections.abc import Sequence
from dataclasses import dataclass

from recovery_cli.core.errors import Diagnostic, InputError
from recovery_cli.core.problem import Problem
from recovery_cli.core.wording import figure, quoted
from recovery_cli.reading.files.spreadsheet import parse_sheets
from recovery_cli.reading.files.text import OLD_OFFICE_SIGNATURE, ZIP_SIGNATURE, decode, read_bytes
from recovery_cli.reading.plans.saved_json import json_listings
from recovery_cli.reading.plans.saved_lots import Listing, Stated
from recovery_cli.reading.plans.saved_sheets import sheet_listings

_MOST_REMARKS = 20
_NOT_DATA = (".html", ".svg", ".png", ".yaml", ".yml")


@dataclass(frozen=True, slots=True)
class SavedPlan:
    lots: list[list[float]]
    """The good units still to make: a row for each product of the problem, a column for each cycle."""
    warnings: tuple[str, ...] = ()


def read_plan(path: str | os.PathLike[str], problem: Problem) -> SavedPlan:
    file = os.fspath(path)
    if file.lower().endswith(_NOT_DATA):
        raise InputError(Diagnostic("a plan to score must be a .json, .csv or .xlsx file", file))
    listings, original = _listings(read_bytes(path), file, problem)
    lots = [[0.0] * problem.recovery_cycles for _ in problem.products]
    remarks: list[str] = []
    conflicts: list[str] = []
    for row, product in enumerate(problem.products):
        for cycle in range(problem.recovery_cycles):
            lot = _Lot(problem, (row, cycle), listings, original)
            chosen = lot.settle()
            if chosen is not None:
                lots[row][cycle] = chosen.value
            if remark := lot.remark(chosen):
                text = f"{file}: cycle {cycle + 1} of {quoted(product.name)}: {remark}"
                (conflicts if chosen is None else remarks).append(text)
    if conflicts:
        raise InputError(map(Diagnostic, _at_most(conflicts, file)))
    skipped = [warning for listing in listings for warning in listing.warnings]
    return SavedPlan(lots, (*_at_most(skipped, file), *_at_most(remarks, file)))


def _listings(data: bytes, file: str, problem: Problem) -> tuple[list[Listing], Listing | None]:
    if not data.startswith((ZIP_SIGNATURE, OLD_OFFICE_SIGNATURE)):
        text = decode(data, file)
        if text.lstrip().startswith(("{", "[")) or (text.strip() and file.lower().endswith(".json")):
            return json_listings(text, file, problem), None
    return sheet_listings(parse_sheets(data, file), problem)


def _at_most(messages: list[str], file: str) -> list[str]:
    others = len(messages) - _MOST_REMARKS
    return messages[:_MOST_REMARKS] + [f"{file}: and {others:,} more like these"] * (others > 0)


class _Lot:
    """Everything that a file says of one lot. Exports repeat a lot, and a planner edits only one copy."""

    def __init__(
        self, problem: Problem, key: tuple[int, int], listings: Sequence[Listing], original: Listing | None
    ) -> None:
        self._copies = [listing.lots[key] for listing in listings]
        self._to_start = next(
            (each.units_to_start[key] for each in listings if key in each.units_to_start), None
        )
        self._original = original.lots[key].value if original else None
        self._reliability, self._whole = problem.products[key[0]].reliability, problem.whole_units

    def settle(self) -> Stated | None:
        """The copy to score: the edited one. None if that cannot be told."""
        if _agree(self._copies):
            return self._copies[0]
        edited = [copy for copy in self._copies if not self._is_as_written(copy.value)]
        return edited[0] if edited and _agree(edited) else None

    def remark(self, chosen: Stated | None) -> str | None:
        if not _agree(self._copies):
            facts = ", ".join(f"{copy.place} says {_amount(copy)}" for copy in self._copies)
            if chosen is None:
                return f"the plan disagrees with itself: {facts}; the edit is unclear, so make them equal"
            return f"the plan disagrees with itself: {facts}; scoring {chosen.place}, the one that was edited"
        units = self._to_start
        if chosen is None or units is None or self._fits_units_to_start(chosen.value):
            return None
        if self._original not in (None, chosen.value) and self._fits_units_to_start(self._original):
            return None  # Every copy was edited alike, and only the units to start are out of date.
        return (
            f"{_amount(chosen)} good units at {chosen.place} and {_amount(units)} units to start at "
            f"{units.place} disagree; scoring {chosen.place}, as the units to start follow from it"
        )

    def _is_as_written(self, lot: float) -> bool:
        """Without a copy of the original, the units to start show which lot they were worked out for."""
        return self._fits_units_to_start(lot) if self._original is None else _same(lot, self._original)

    def _fits_units_to_start(self, lot: float) -> bool:
        if self._to_start is None:
            return False
        needed, stated = lot / self._reliability, self._to_start.value
        if self._whole:
            return lot % 1 == 0 and -1e-12 * abs(needed) <= stated - needed < 1 - 1e-14 * abs(needed)
        # A spreadsheet saves a CSV file with about ten digits.
        return math.isclose(needed, stated, rel_tol=1e-8, abs_tol=1e-8)


def _same(first: float, second: float) -> bool:
    """A workbook keeps 15 digits."""
    return math.isclose(first, second, rel_tol=1e-14)


def _agree(copies: Sequence[Stated]) -> bool:
    return all(_same(copy.value, copies[0].value) for copy in copies[1:])


def _amount(stated: Stated) -> str:
    return figure(stated.value, 15)
