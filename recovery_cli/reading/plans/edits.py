"""An export holds each lot twice, as a total and as runs, and a planner edits one copy. That one counts."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from recovery_cli.core.tolerances import FLOAT_ERROR, ROUND_OFF
from recovery_cli.core.wording import figure, listed, quoted
from recovery_cli.reading.plans.entries import Remarks
from recovery_cli.reading.plans.remit import Lot, Remit
from recovery_cli.reading.plans.saved_lots import SavedLots
from recovery_cli.reading.plans.saved_runs import SavedRun, SavedRuns


class _Copy(NamedTuple):
    units: float
    place: str
    statement: str
    is_schedule: bool = False


class Edits:
    def __init__(self, remit: Remit, original: Mapping[Lot, float], remarks: Remarks) -> None:
        """`original` holds the lots as they were saved, as far as the file tells."""
        self._remit, self._original, self._remarks = remit, original, remarks

    def edited_schedule(self, schedules: Sequence[SavedRuns]) -> SavedRuns:
        """Of a sheet and the copies that a planner made of it."""
        edited = [
            schedule
            for schedule in schedules
            if len(schedules) > 1
            and not all(same(schedule.units(lot), units) for lot, units in self._original.items())
        ]
        chosen, *others = edited or schedules
        titles = listed([schedule.entries.title for schedule in schedules])
        if any(other.arrangement() != chosen.arrangement() for other in others):
            self._remarks.fault("", f"{titles} hold different schedules; keep only the one to score")
        elif 0 < len(edited) < len(schedules):
            self._remarks.note(
                "copy", f"{titles} differ; scoring {chosen.entries.title}, the one that was edited"
            )
        return chosen

    def lots(self, tables: Sequence[SavedLots]) -> dict[Lot, float]:
        """For a file without a schedule."""
        if len(tables) == 1:
            return tables[0].units
        chosen = {lot: self._settle(lot, _totals(lot, tables), None) for lot in tables[0].units}
        return {lot: copy.units for lot, copy in chosen.items() if copy}

    def apply(self, tables: Sequence[SavedLots], schedule: SavedRuns) -> None:
        """Changes the schedule's runs where a total was edited."""
        for lot in dict.fromkeys(self._remit.lots):
            units = schedule.units(lot)
            if all(same(table.units[lot], units) for table in tables):
                if same(self._original.get(lot, units), units):
                    self._note_units_to_start(lot, schedule)
                continue
            chosen = self._settle(lot, [*_totals(lot, tables), _runs_total(lot, schedule)], schedule)
            if chosen and not chosen.is_schedule:
                self._resize(lot, chosen, schedule)

    def _settle(self, lot: Lot, copies: list[_Copy], schedule: SavedRuns | None) -> _Copy | None:
        """The copy that was edited. None, and a fault, if that cannot be told."""
        if all(same(copy.units, copies[0].units) for copy in copies):
            return copies[0]
        edited = [copy for copy in copies if not self._is_as_written(lot, copy, schedule)]
        facts = f"{self._remit.lot_name(lot)}: {', '.join(copy.statement for copy in copies)}"
        if edited and all(same(copy.units, edited[0].units) for copy in edited):
            self._remarks.note("edit", f"{facts}; scoring {edited[-1].place}, the one that was edited")
            return edited[-1]
        why = "both were edited" if lot in self._original else "the file does not show which was edited"
        self._remarks.fault("", f"{facts}; {why}, so make them equal")
        return None

    def _is_as_written(self, lot: Lot, copy: _Copy, schedule: SavedRuns | None) -> bool:
        if lot in self._original:
            return same(copy.units, self._original[lot])
        if schedule is None:
            return False
        # Without a copy of the original, the units to start show which quantities they were worked out for.
        runs = schedule.by_lot.get(lot, [])
        stated = [self._units_to_start(run, schedule) for run in runs]
        if len(runs) == 1 and stated[0] is not None:
            return self._fits(lot, copy.units, stated[0])
        if not runs:
            # The likelier edit by far is a deleted row.
            return not copy.is_schedule
        untouched = all(
            units is not None and self._fits(lot, run.quantity, units)
            for run, units in zip(runs, stated, strict=True)
        )
        return not copy.is_schedule and not untouched and any(units is not None for units in stated)

    def _resize(self, lot: Lot, total: _Copy, schedule: SavedRuns) -> None:
        remit, runs = self._remit, schedule.by_lot.get(lot, [])
        if remit.problem.orders and remit.lots.count(lot) > 1:
            orders = {run.order for run in remit.listed if run.product == lot[0]}
            several, which = ("orders", "one") if len(orders) > 1 else ("steps", "each")
            advice = f"change the quantity of {which} in the schedule instead"
            self._remarks.fault(total.place, f"{quoted(lot[0])} has several {several}; {advice}")
        elif not runs:
            self._add_run(remit.lots.index(lot) if remit.problem.orders else remit.jobs[lot], total, schedule)
        elif len(runs) == 1:
            runs[0].quantity = total.units
        else:
            self._spread(lot, total, schedule)

    def _add_run(self, job: int, total: _Copy, schedule: SavedRuns) -> None:
        home = self._remit.listed[job].line
        runs = schedule.lines.setdefault(home, [])
        earlier = [
            (run.job, -index)
            for index, run in enumerate(runs)
            if run.job < job and self._remit.listed[run.job].line == home
        ]
        index = 1 - max(earlier)[1] if earlier else 0
        where = f"after {self._remit.job_name(runs[index - 1].job)}" if index else "first"
        runs.insert(index, SavedRun(job, home, total.units))
        text = f"{self._remit.job_name(job)} had no run, so it gets one on {quoted(home)}, {where}"
        self._remarks.note("run", f"{total.place}: {text}")

    def _spread(self, lot: Lot, total: _Copy, schedule: SavedRuns) -> None:
        """The last run takes the change. If nothing is left of it, it goes, and the one before is next."""
        entries = schedule.entries
        runs = sorted(
            schedule.by_lot[lot],
            key=lambda run: (entries.any_number(run.row or 0, "start") or 0.0, run.position or 0.0),
        )
        while len(runs) > 1 and sum(run.quantity for run in runs[:-1]) >= total.units:
            dropped = runs.pop()
            schedule.lines[dropped.line].remove(dropped)
        runs[-1].quantity = total.units - sum(run.quantity for run in runs[:-1])
        sizes = listed([figure(run.quantity, 15) for run in runs])
        text = f"{self._remit.lot_name(lot)} is split, so its last runs take the change, which leaves {sizes}"
        self._remarks.note("run", f"{total.place}: {text}")

    def _note_units_to_start(self, lot: Lot, schedule: SavedRuns) -> None:
        for run in schedule.by_lot.get(lot, ()):
            units = self._units_to_start(run, schedule)
            if run.row is not None and units is not None and not self._fits(lot, run.quantity, units):
                quantity, stated = (
                    schedule.entries.place(run.row, key) for key in ("quantity", "units_to_start")
                )
                self._remarks.note(
                    "units to start",
                    f"{self._remit.job_name(run.job)}: {figure(run.quantity, 15)} good units at {quantity} "
                    f"and {figure(units, 15)} units to start at {stated} disagree; scoring {quantity}, "
                    "as the units to start follow from it",
                )

    @staticmethod
    def _units_to_start(run: SavedRun, schedule: SavedRuns) -> float | None:
        return None if run.row is None else schedule.entries.any_number(run.row, "units_to_start")

    def _fits(self, lot: Lot, quantity: float, units_to_start: float) -> bool:
        needed = quantity / self._remit.product[lot[0]].good_share
        if self._remit.problem.whole_units:
            spare = units_to_start - needed
            return quantity % 1 == 0 and -FLOAT_ERROR * abs(needed) <= spare < 1 - ROUND_OFF * abs(needed)
        # A spreadsheet saves a CSV file with about ten digits.
        return math.isclose(needed, units_to_start, rel_tol=1e-8, abs_tol=1e-8)


def same(first: float, second: float) -> bool:
    """A workbook keeps 15 digits."""
    return first == second or math.isclose(first, second, rel_tol=10 * ROUND_OFF)


def _totals(lot: Lot, tables: Sequence[SavedLots]) -> list[_Copy]:
    return [
        _Copy(table.units[lot], table.place(lot), f"{table.place(lot)} says {figure(table.units[lot], 15)}")
        for table in tables
    ]


def _runs_total(lot: Lot, schedule: SavedRuns) -> _Copy:
    entries, units = schedule.entries, schedule.units(lot)
    places = [entries.place(run.row or 0, "quantity") for run in schedule.by_lot.get(lot, ())]
    if not places:
        return _Copy(units, entries.title, f"{entries.title} has no run of it", True)
    if len(places) == 1:
        return _Copy(units, places[0], f"{places[0]} says {figure(units, 15)}", True)
    return _Copy(units, entries.title, f"{listed(places, most=4)} add up to {figure(units, 15)}", True)
