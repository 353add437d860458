"""Which rows add up others. Only the figures show that `Total mill` does, and `Total kit` not."""

import math
import re
from bisect import bisect_right
from contextlib import suppress

from recovery_cli.reading.files.sheet import Row, cell_number
from recovery_cli.reading.tables.columns.header import Header
from recovery_cli.reading.values.numbers import DecimalMark

_TOTAL_WORD = (
    r"(?:(?:grand|sub|overall)[ -]?)?"
    r"(?:total[se]?|totaal|sum[ae]?|summ[ae]|gesamt(?:summe|ergebnis)?|razem|average|итого|σ|合计|合計|总计)"
)
_TOTAL = re.compile(rf"{_TOTAL_WORD}(?: ?[:(].*| all)?|\*+|overall result", re.IGNORECASE)
_MENTIONS_TOTAL = re.compile(rf"\b{_TOTAL_WORD}\b|^all(?: products| items| lines| orders)?$", re.IGNORECASE)
_COUNTED = re.compile(r"(.*?) ?\(([0-9]{1,6})(?: \w+)?\)")
_MARKS: tuple[DecimalMark, ...] = (".", ",")
_COLUMNS_THAT_PROVE = 4
_LARGEST_PROVEN_GROUP = 500


def label_of(header: Header, cells: list[str]) -> str:
    """The row's name, or else its first cell."""
    return _name(header, cells) or next(filter(None, cells), "")


def _name(header: Header, cells: list[str]) -> str:
    return header.cell(cells, header.kind.naming[0]) if header.kind.naming else ""


def sum_rows(header: Header, rows: list[Row]) -> set[int]:
    """The numbers of the totals rows, whether they stand below their group or above it."""
    totals = _Totals(header)
    found = {number for number, cells in rows if totals.is_total(cells)}
    has_gaps = len({len(cells) - cells.count("") for _, cells in rows}) > 1
    if header.kind.summed not in header.columns or not has_gaps:
        return found
    has_marks = any(re.search("[.,]", header.cell(cells, header.kind.summed)) for _, cells in rows)
    for mark in _MARKS[: 1 + has_marks]:
        for direction in (-1, 1):
            found |= _group_sums(header, [row for row in rows[::direction] if row[0] not in found], mark)
    return found


class _Totals:
    """Finds the rows that are called a total, or have no name, and add up those above."""

    def __init__(self, header: Header) -> None:
        self._header = header
        self._unread: list[str] = []
        self._last_amount, self._last_filled = "", 0
        # The table's decimal mark is not known yet, so there is a sum for each.
        self._overall = dict.fromkeys(_MARKS, 0.0)
        self._group = dict.fromkeys(_MARKS, 0.0)

    def is_total(self, cells: list[str]) -> bool:
        header = self._header
        name, label, amount = (
            _name(header, cells),
            label_of(header, cells),
            header.cell(cells, header.kind.summed),
        )
        mentioned, filled = _MENTIONS_TOTAL.search(label), len(cells) - cells.count("")
        is_total = bool(_TOTAL.fullmatch(label) or (mentioned and not name and header.kind.naming))
        # In a log no row has a name, and one repair may well take as long as the two before it.
        if not is_total and (mentioned or (not name and (header.kind.naming or filled < self._last_filled))):
            # A full row that repeats the amount above it is likelier a like entry than a total of one.
            repeats = amount == self._last_amount and filled + (not name) >= self._last_filled
            is_total = (
                self._is_sum(amount) and not repeats and bool(header.kind.naming or mentioned or filled == 1)
            )
        if is_total:
            self._catch_up()
            self._group = dict.fromkeys(_MARKS, 0.0)
        else:
            self._unread.append(amount)
            self._last_amount, self._last_filled = amount, filled
        return is_total

    def _catch_up(self) -> None:
        for mark in _MARKS:
            added = sum(_number(amount, mark) for amount in self._unread)
            self._overall[mark] += added
            self._group[mark] += added
        self._unread.clear()

    def _is_sum(self, amount: str) -> bool:
        self._catch_up()
        return any(
            sums[mark] > 0 and math.isclose(_number(amount, mark), sums[mark])
            for sums in (self._overall, self._group)
            for mark in _MARKS
        )


def _group_sums(header: Header, rows: list[Row], mark: DecimalMark) -> set[int]:
    """The rows that add up the entries just before them in this list, and show it in a further way."""
    found: set[int] = set()
    entries: list[list[str]] = []
    running = [0.0]
    for number, cells in rows if header.kind.naming else ():
        amount = max(_number(header.cell(cells, header.kind.summed), mark), 0.0)
        first = max(bisect_right(running, running[-1] - amount * (1 - 1e-9)) - 1, 0)
        adds_up = amount > 0 and first < len(entries) and math.isclose(running[-1] - running[first], amount)
        if adds_up and _heads_group(header, cells, entries, first, mark):
            found.add(number)
        else:
            entries.append(cells)
            running.append(running[-1] + amount)
    return found


def _heads_group(
    header: Header, cells: list[str], entries: list[list[str]], first: int, mark: DecimalMark
) -> bool:
    size, last = len(entries) - first, entries[-1]
    label, has_gaps = label_of(header, cells), len(cells) - cells.count("") < len(last) - last.count("")
    if not has_gaps:
        return False
    counted = _COUNTED.fullmatch(label)
    if (counted and int(counted[2]) == size) or _MENTIONS_TOTAL.search(label):
        return True
    # A product may be called like its line, but then its own row says so too.
    group = counted[1] if counted else label
    if cells.count(group) <= 1 and group in last and group in entries[first] and size > 1:
        return group != _name(header, last) or not _name(header, cells)
    if not 2 <= size <= _LARGEST_PROVEN_GROUP:
        return False
    amounts = {
        key: _number(header.cell(cells, key), mark) for key in header.columns if header.titles.measure(key)
    }
    adding_up = sum(
        math.isclose(amount, sum(_number(header.cell(entry, key), mark) for entry in entries[first:]))
        for key, amount in amounts.items()
        if amount > 0
    )
    return adding_up >= _COLUMNS_THAT_PROVE


def _number(cell: str, mark: DecimalMark) -> float:
    with suppress(ValueError):
        return cell_number(cell, mark) if cell else 0.0
    return 0.0
