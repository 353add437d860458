"""Which rows add up others. Only the figures show that `Total mill` does, and `Total kit` not."""

import math
import re
from bisect import bisect_right
from collections.abc import Collection
from contextlib import suppress
from itertools import pairwise

from recovery_cli.core.tolerances import SAME
from recovery_cli.core.wording import quoted
from recovery_cli.reading.files.sheet import Row, cell_number
from recovery_cli.reading.tables.columns.header import Header
from recovery_cli.reading.values.dates import looks_like_date
from recovery_cli.reading.values.numbers import DecimalMark

_TOTAL_WORD = (
    r"(?:(?:grand|sub|overall)[ -]?)?"
    r"(?:total[se]?|totaal|sum[ae]?|summ[ae]|gesamt(?:summe|ergebnis)?|razem|average|итого|σ|合计|合計|总计)"
)
_TOTAL = re.compile(rf"{_TOTAL_WORD}(?: ?[:(].*| all)?|\*+|overall result", re.IGNORECASE)
_MENTIONS_TOTAL = re.compile(rf"\b{_TOTAL_WORD}\b|^all(?: products| items| lines| orders)?$", re.IGNORECASE)
_STATISTIC = re.compile(r"(?i)(?:mean|median|avg|min(?:imum)?|max(?:imum)?|count|mttr|std\.? ?dev)\.?:?")
_COUNTED = re.compile(r"(.*?) ?\(([0-9]{1,6})(?: \w+)?\)")
MARKS: tuple[DecimalMark, ...] = (".", ",")
_COLUMNS_THAT_PROVE = 4
_LARGEST_PROVEN_GROUP = 500


def label_of(header: Header, cells: list[str]) -> str:
    """The row's name, or else its first cell."""
    return _name(header, cells) or next(filter(None, cells), "")


def entry_name(header: Header, cells: list[str]) -> str:
    """For a message: `"cap"`, or `"cap" to "lid"` for a changeover."""
    names = [header.cell(cells, key) for key in header.kind.naming]
    return (" to " if "to" in header.kind.naming else ", ").join(
        map(quoted, names if names and all(names) else [label_of(header, cells)])
    )


def is_named_as_a_sum(label: str) -> bool:
    """Such as `press total` or `press (2)`."""
    return bool(_MENTIONS_TOTAL.search(label) or _COUNTED.fullmatch(label))


def _name(header: Header, cells: list[str]) -> str:
    return header.cell(cells, header.kind.naming[0]) if header.kind.naming else ""


def sum_rows(header: Header, rows: list[Row], needed: Collection[str]) -> set[int]:
    """The numbers of the totals rows, below their group or above it. An entry fills the `needed` keys."""
    rows = _without_further_lines(header, rows)
    totals = _Totals(header)
    found = {number for number, cells in rows if totals.is_total(cells)}
    has_gaps = len({count_filled(cells) for _, cells in rows}) > 1
    if header.kind.summed not in header.columns or not (
        has_gaps or any(_may_be_a_full_sum(header, cells) for _, cells in rows)
    ):
        return found
    has_marks = any(re.search("[.,]", header.cell(cells, header.kind.summed)) for _, cells in rows)
    for mark in MARKS[: 1 + has_marks]:
        groups = _Groups(header, needed, mark)
        for direction in (-1, 1):
            found |= groups.sums([row for row in rows[::direction] if row[0] not in found])
    return found


def _without_further_lines(header: Header, rows: list[Row]) -> list[Row]:
    """A product's sum follows that product. So where a nameless row brings another, all such are lines."""

    def is_nameless(cells: list[str]) -> bool:
        label = label_of(header, cells)
        return bool(header.cell(cells, "product")) and not (_name(header, cells) or is_named_as_a_sum(label))

    if "name" not in header.columns or not rows or is_nameless(rows[0][1]):
        return rows
    has_lines = any(
        is_nameless(cells) and header.cell(cells, "product") != header.cell(above, "product")
        for (_, above), (_, cells) in pairwise(rows)
    )
    return [row for row in rows if not is_nameless(row[1])] if has_lines else rows


class _Totals:
    """Finds the rows that are called a total, or have no name, and add up those above."""

    def __init__(self, header: Header) -> None:
        self._header = header
        self._unread: list[str] = []
        self._last_amount, self._last_filled = "", 0
        # The table's decimal mark is not known yet, so there is a sum for each.
        self._overall = dict.fromkeys(MARKS, 0.0)
        self._group = dict.fromkeys(MARKS, 0.0)

    def is_total(self, cells: list[str]) -> bool:
        header = self._header
        name, label, amount = (
            _name(header, cells),
            label_of(header, cells),
            header.cell(cells, header.kind.summed),
        )
        mentioned, filled = _MENTIONS_TOTAL.search(label), count_filled(cells)
        is_total = bool(_TOTAL.fullmatch(label) or (mentioned and not name and header.kind.naming))
        is_total &= not (name == "*" and header.cell(cells, "to"))
        is_total |= not header.kind.naming and bool(_STATISTIC.fullmatch(label))
        # In a log no row has a name, and one repair may well take as long as the two before it.
        if not is_total and (mentioned or (not name and (header.kind.naming or filled < self._last_filled))):
            # A full row that repeats the amount above it is likelier a like entry than a total of one.
            repeats = amount == self._last_amount and filled + (not name) >= self._last_filled
            may_be_sum = mentioned or (
                not _is_nameless_order(header, cells) if header.kind.naming else filled == 1
            )
            is_total = bool(may_be_sum) and not repeats and self._is_sum(amount)
        if is_total:
            self._catch_up()
            self._group = dict.fromkeys(MARKS, 0.0)
        else:
            self._unread.append(amount)
            self._last_amount, self._last_filled = amount, filled
        return is_total

    def _catch_up(self) -> None:
        for mark in MARKS:
            added = sum(_number(amount, mark) for amount in self._unread)
            self._overall[mark] += added
            self._group[mark] += added
        self._unread.clear()

    def _is_sum(self, amount: str) -> bool:
        self._catch_up()
        return any(
            sums[mark] > 0 and math.isclose(_number(amount, mark), sums[mark])
            for sums in (self._overall, self._group)
            for mark in MARKS
        )


class _Groups:
    """Finds the rows that add up their neighbours, and show it in a further way."""

    def __init__(self, header: Header, needed: Collection[str], mark: DecimalMark) -> None:
        self._header, self._needed, self._mark = header, needed, mark

    def sums(self, rows: list[Row]) -> set[int]:
        """The rows that add up the entries just before them in this list."""
        found = self._sums(rows, set())
        # A group of one proves nothing by itself, but its row is laid out like those of larger groups.
        layouts = {_layout(cells) for number, cells in rows if number in found}
        return self._sums(rows, layouts) if layouts and self._header.kind.naming else found

    def _sums(self, rows: list[Row], layouts: set[frozenset[int]]) -> set[int]:
        found: set[int] = set()
        entries: list[list[str]] = []
        running = [0.0]
        for number, cells in rows:
            amount = max(self._amount(cells, self._header.kind.summed), 0.0)
            first = max(bisect_right(running, running[-1] - amount * (1 - SAME)) - 1, 0)
            adds_up = amount > 0 and math.isclose(running[-1] - running[first], amount)
            if adds_up and (
                (_layout(cells) in layouts and self._sums_one(cells, entries[-1]))
                or self._heads_group(cells, entries, first)
            ):
                found.add(number)
            else:
                entries.append(cells)
                running.append(running[-1] + amount)
        return found

    def _sums_one(self, cells: list[str], entry: list[str]) -> bool:
        """Whether a row repeats an entry's figures, and yet is not laid out like it."""
        header = self._header
        figures = [key for key in header.columns if header.titles.measure(key) and header.cell(cells, key)]
        differs = _layout(cells) != _layout(entry) or (
            _may_be_a_full_sum(header, cells) and not _may_be_a_full_sum(header, entry)
        )
        return differs and all(self._amount(cells, key) == self._amount(entry, key) for key in figures)

    def _amount(self, cells: list[str], key: str) -> float:
        return _number(self._header.cell(cells, key), self._mark)

    def _heads_group(self, cells: list[str], entries: list[list[str]], first: int) -> bool:
        header, size, last = self._header, len(entries) - first, entries[-1]
        label = label_of(header, cells)
        if count_filled(cells) >= count_filled(last):
            return _may_be_a_full_sum(header, cells) and self._adds_up_throughout(cells, entries, first)
        counted = _COUNTED.fullmatch(label)
        if (counted and int(counted[2]) == size) or _MENTIONS_TOTAL.search(label):
            return True
        if not header.kind.naming:
            return size > 1 and self._is_no_event(cells, last) and self._is_no_event(cells, entries[first])
        # A product may be called like its line, but then its own row says so too.
        group = counted[1] if counted else label
        names_group = cells.count(group) <= 1 and group in last and group in entries[first]
        if any(not header.cell(cells, key) for key in self._needed) and not _is_nameless_order(header, cells):
            # It could not be an entry anyway, but with a single gap it is likelier an unfinished one.
            has_gaps = count_filled(last) - count_filled(cells) > 1
            if names_group:
                return has_gaps or size > 1 or bool(_name(header, cells))
            return has_gaps and size > 1
        if names_group and size > 1:
            return group != _name(header, last) or not _name(header, cells)
        return self._adds_up_throughout(cells, entries, first)

    def _is_no_event(self, cells: list[str], event: list[str]) -> bool:
        """In a log, a sum lacks the date or the line that its rows have."""
        header = self._header
        return bool(header.cell(event, "line") and not header.cell(cells, "line")) or any(
            _is_day(header.cell(event, key)) and not _is_day(header.cell(cells, key))
            for key in header.kind.dated - {"end"}
        )

    def _adds_up_throughout(self, cells: list[str], entries: list[list[str]], first: int) -> bool:
        if not 2 <= len(entries) - first <= _LARGEST_PROVEN_GROUP:
            return False
        header = self._header
        adding_up = sum(
            math.isclose(amount, sum(self._amount(entry, key) for entry in entries[first:]))
            for key in header.columns
            if header.titles.measure(key) and (amount := self._amount(cells, key)) > 0
        )
        return adding_up >= _COLUMNS_THAT_PROVE


def _layout(cells: list[str]) -> frozenset[int]:
    return frozenset(index for index, cell in enumerate(cells) if cell)


def count_filled(cells: list[str]) -> int:
    """How many of the cells are not empty."""
    return len(cells) - cells.count("")


def _is_day(cell: str) -> bool:
    """`May 2026` is none."""
    return looks_like_date(cell) and bool(re.search("[0-9][^0-9]+[0-9]", cell[:50]))


def _may_be_a_full_sum(header: Header, cells: list[str]) -> bool:
    """A pivot table fills every cell of a group's row, and names it after the group."""
    line = header.cell(cells, "line")
    return bool(line) and line in _name(header, cells)


def _is_nameless_order(header: Header, cells: list[str]) -> bool:
    """A sum may be of one product or of one date, but hardly of both."""
    return bool(header.cell(cells, "product") and header.cell(cells, "due"))


def _number(cell: str, mark: DecimalMark) -> float:
    with suppress(ValueError):
        return cell_number(cell, mark) if cell else 0.0
    return 0.0
