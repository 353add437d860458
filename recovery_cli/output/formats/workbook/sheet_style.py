"""The widths, formats and colours that the sheets of one plan share."""

from dataclasses import dataclass
from typing import Self

from recovery_cli.output.formats.workbook.worksheet import DATE, SheetColumn
from recovery_cli.output.sections.view import View

FINE = "#,##0.0000"
CUT, LATE = "F8CBC4", "FFE9B3"
CUSTOMER = SheetColumn("customer", 26)
_WIDEST_NAME = 40


@dataclass(frozen=True, slots=True)
class SheetStyle:
    name_width: float
    units_format: str
    time_format: str
    """Shows the time unit, while the cell stays a number."""
    dated: bool

    @classmethod
    def of(cls, view: View) -> Self:
        problem = view.problem
        groups = (problem.products, problem.orders, view.evaluation.lines)
        digits = "#,##0.00" if problem.time_unit in ("minute", "hour") else FINE
        return cls(
            min(_WIDEST_NAME, max(12, max(len(each.name) for group in groups for each in group) + 3)),
            "#,##0" if problem.whole_units else "#,##0.000",
            f'{digits} "{problem.time_unit}s"',
            problem.clock.stopped_at is not None,
        )

    def name(self, heading: str, *, editable: bool = False) -> SheetColumn:
        return SheetColumn(heading, self.name_width, None, editable)

    def units(self, heading: str, *, editable: bool = False) -> SheetColumn:
        return SheetColumn(heading, max(13, len(heading) + 4), self.units_format, editable)

    def time(self, heading: str) -> SheetColumn:
        return SheetColumn(heading, 16, self.time_format)

    def date(self, heading: str) -> SheetColumn:
        return SheetColumn(heading, 22, DATE)

    def when(self, heading: str) -> SheetColumn:
        """For a date, or without a calendar for the working time since the first stop."""
        return self.date(heading) if self.dated else self.time(heading)
