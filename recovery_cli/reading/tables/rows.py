"""Which rows below a table's header are products, and which are totals or notes."""

import math
import re
from collections.abc import Collection, Iterator
from contextlib import suppress
from itertools import pairwise

from recovery_cli.core.wording import quoted
from recovery_cli.reading.files.findings import Findings
from recovery_cli.reading.files.sheet import Row, Sheet, cell_number
from recovery_cli.reading.schema.keys import PRODUCT
from recovery_cli.reading.tables.header import Header
from recovery_cli.reading.values.numbers import DecimalMark

_TOTAL_WORD = (
    r"(?:(?:grand|sub|overall)[ -]?)?"
    r"(?:total[se]?|totaal|sum[ae]?|summ[ae]|gesamt(?:summe)?|razem|average|итого|σ|合计|合計|总计)"
)
_TOTAL = re.compile(rf"{_TOTAL_WORD}(?: ?[:(].*| all)?", re.IGNORECASE)
_MENTIONS_TOTAL = re.compile(rf"\b{_TOTAL_WORD}\b|^all(?: products| items| lines)?$", re.IGNORECASE)
_NOTE = re.compile(r"[#*] |\w[\w ]*: ")
_MARKS: tuple[DecimalMark, ...] = (".", ",")


def product_rows(
    sheet: Sheet, header: Header, heading: Row, defaults: Collection[str], findings: Findings
) -> Iterator[tuple[int, list[str], bool]]:
    """Each product's row, and whether its cells line up with the header."""
    header_row, titles = heading
    used = [column.index for column in header.columns.values()]
    width = max(index for index, title in enumerate(titles) if title) + 1
    name_suffices = {*PRODUCT.required} <= {"name", *defaults}
    totals = _Totals()
    previous = header_row
    for number, cells in sheet.rows():
        if number <= header_row or cells == titles:
            continue
        filled = [cell for cell in cells if cell]
        name, demand = header.cell(cells, "name"), header.cell(cells, "demand")
        place = sheet.file, sheet.place(number, 0)
        set_apart = previous > header_row and number > previous + 1 and not name_suffices
        if totals.is_total(name, demand, filled):
            label = quoted(name or filled[0]) if name or filled[0] != demand else "without a name"
            findings.warn(place, "", f"the totals row {label} is skipped", "totals rows")
            continue
        if not any(index < len(cells) and cells[index] for index in used) or (
            len(filled) == 1 and (set_apart or _NOTE.match(filled[0]))
        ):
            findings.warn(place, "", f"the note {quoted(filled[0])} is skipped", "notes are skipped")
            continue
        too_long = bool(sheet.separator) and (
            any(cells[width:]) or (len(cells) > len(titles) and _splits_a_number(cells))
        )
        if too_long:
            cause = f"has {len(cells)} cells under a header of {width}; put quotes around any value with a "
            findings.error(place, "products", cause + quoted(sheet.separator))
        elif sheet.separator and len(cells) <= max(used, default=0):
            cause = f"has only {len(cells)} of {width} cells; the rest count as empty"
            findings.warn(place, "", cause, "rows are short")
        previous = number
        totals.add(demand, filled)
        yield number, cells, not too_long


class _Totals:
    """`Total care kit` is a product and `Total mill` is not, which only the figures above them show."""

    def __init__(self) -> None:
        self._unread: list[str] = []
        self._last_demand, self._last_filled = "", 0
        # The table's decimal mark is not known yet, so there is a sum for each.
        self._overall = dict.fromkeys(_MARKS, 0.0)
        self._group = dict.fromkeys(_MARKS, 0.0)

    def add(self, demand: str, filled: list[str]) -> None:
        self._unread.append(demand)
        self._last_demand, self._last_filled = demand, len(filled)

    def is_total(self, name: str, demand: str, filled: list[str]) -> bool:
        label = name or filled[0]
        mentioned = _MENTIONS_TOTAL.search(label)
        if name and not mentioned:
            return False
        self._catch_up()
        # A full row that repeats the demand above it is likelier a like product than a total of one.
        repeats = demand == self._last_demand and len(filled) + (not name) >= self._last_filled
        if _TOTAL.fullmatch(label) or (mentioned and not name) or (self._is_sum(demand) and not repeats):
            self._group = dict.fromkeys(_MARKS, 0.0)
            return True
        return False

    def _catch_up(self) -> None:
        for mark in _MARKS:
            added = sum(_number(demand, mark) for demand in self._unread)
            self._overall[mark] += added
            self._group[mark] += added
        self._unread.clear()

    def _is_sum(self, demand: str) -> bool:
        return any(
            sums[mark] > 0 and math.isclose(_number(demand, mark), sums[mark])
            for sums in (self._overall, self._group)
            for mark in _MARKS
        )


def _number(cell: str, mark: DecimalMark) -> float:
    with suppress(ValueError):
        return cell_number(cell, mark)
    return 0.0


def _splits_a_number(cells: list[str]) -> bool:
    """A row may end in a spare separator, but `1,500` before an empty last cell looks the same."""
    return any(
        re.fullmatch("[0-9]{1,3}", first) and re.fullmatch("[0-9]{3}", second)
        for first, second in pairwise(cells)
    )
