"""A saved table of lots: a row for each product, and a figure for each cycle."""

from collections.abc import Collection
from dataclasses import dataclass

from recovery_cli.core.wording import figure, listed, quoted
from recovery_cli.reading.plans.contents import LotEntries
from recovery_cli.reading.plans.entries import Entries
from recovery_cli.reading.plans.remit import Lot, Remit

HAS_ENDED = "ended before the last stop, so it is not among the jobs to plan"


@dataclass(frozen=True)
class SavedLots:
    entries: Entries
    units: dict[Lot, float]
    cells: dict[Lot, tuple[int, str]]

    def place(self, lot: Lot) -> str:
        return self.entries.place(*self.cells[lot])


def read_lots(table: LotEntries, remit: Remit) -> SavedLots:
    entries, to_plan = table.entries, set(remit.lots)
    lots = SavedLots(entries, {}, {})
    excused: set[Lot] = set()
    cycles = remit.problem.recovery_cycles
    for row, fields in table.cycle_fields.items():
        if (name := entries.name(row, table.name_field, remit.products)) is None:
            continue
        if not fields:
            excused.update((name, cycle + 1) for cycle in range(cycles))
        _note_another_line(entries, row, name, remit)
        for cycle, field in fields:
            if (lot := (name, cycle)) in lots.cells:
                entries.fault(
                    row, field, f"{remit.lot_name(lot)} is given twice; it is also at {lots.place(lot)}"
                )
                continue
            lots.cells[lot] = row, field
            if lot in to_plan:
                lots.units[lot] = entries.quantity(row, field) or 0.0
            elif entries.any_number(row, field):
                cause = "has no open order" if remit.problem.orders else HAS_ENDED
                entries.fault(
                    row, field, f"{quoted(name) if remit.problem.orders else remit.lot_name(lot)} {cause}"
                )
    report_missing(entries, lots.cells.keys() | excused, remit)
    return lots


def _note_another_line(entries: Entries, row: int, name: str, remit: Remit) -> None:
    try:
        line = remit.lines.find(entries.text(row, "line"), from_csv=entries.from_csv)
    except ValueError:
        return
    if line not in (None, remit.product[name].line):
        text = f"this line is not read; to move a run of {quoted(name)}, change its line in the schedule"
        entries.remarks.note("line", f"{entries.place(row, 'line')}: {text}")


def report_missing(entries: Entries, present: Collection[Lot], remit: Remit) -> None:
    absent: dict[str, list[int]] = {}
    for name, cycle in dict.fromkeys(lot for lot in remit.lots if lot not in present):
        absent.setdefault(name, []).append(cycle)
    missing: dict[tuple[int, ...], list[str]] = {}
    for name, cycles in absent.items():
        missing.setdefault(tuple(sorted(cycles)), []).append(quoted(name))
    for which, names in missing.items():
        in_all = len(which) == remit.problem.recovery_cycles
        where = "" if in_all else f" in cycle {listed(list(map(str, which)))}"
        entries.remarks.fault(entries.title, f"no lot for {listed(names)}{where}; write 0 to make nothing")


def no_such_cycle(number: float, remit: Remit) -> str | None:
    """The cause to show, or None for one of the problem's cycles."""
    cycles = remit.problem.recovery_cycles
    if number % 1 == 0 and 1 <= number <= cycles:
        return None
    why = (
        "a plan for orders has none"
        if remit.problem.orders
        else f"the problem has recovery_cycles {cycles:,}"
    )
    return f"there is no cycle {figure(number)}: {why}"
