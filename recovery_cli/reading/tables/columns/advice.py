"""The `columns` and `where` that a planner can paste, to say how a table is read."""

import re
from collections.abc import Collection
from dataclasses import replace

from recovery_cli.core.wording import listed
from recovery_cli.reading.schema.table_kinds import IGNORE
from recovery_cli.reading.tables.columns.header import SUPPLIED_BY, Column, Header
from recovery_cli.reading.tables.columns.vocabulary import REPAIRS
from recovery_cli.reading.tables.source import Source
from recovery_cli.reading.values.dates import looks_like_date
from recovery_cli.reading.values.packed_dates import readings

_NUMBERING = re.compile(r"(?i)(?:\b(?:id|no|nr|code)\.?|#)$")
_PRODUCTS = ("product", "from", "to")


def lines_as_read(header: Header) -> str:
    """Pasted as they are, they change nothing, and silence no doubt: such lines are only comments."""
    source = _as_read(header, {})
    if header.kind is REPAIRS:  # It stands within a stop, at any depth.
        return source.line()
    offers = _as_read(header, {index: IGNORE for index in header.extra if not _is_known(header, index)})
    doubted = {header.names.name_of(index): condition for index, condition in header.doubted.items()}
    return source.lines(offers.adding(where=doubted))


def advice(header: Header, needed: Collection[str], products: Collection[str]) -> str:
    """For a table in error. `needed` are the keys that it must give."""
    guesses = header.meant | guessed_columns(header, needed, products)
    check = f" (guessed, so check: {listed(list(guesses.values()))})" if guesses else ""
    return f"to say how the table is read, write and adjust{check}: {_as_read(header, guesses).line()}"


def _as_read(header: Header, more: dict[int, str]) -> Source:
    keys = {index: IGNORE for index in header.extra if _is_known(header, index)}
    # A column such as `Cycle time` counts by the units in its cells, which no key can say.
    keys |= {c.index: _key_of(c, header) for c in header.all_read() if not c.meaning.unit_in_cells}
    said = ((header.index_of(name), key) for name, key in header.source.columns.items())
    keys |= {index: key for index, key in said if index is not None} | more
    return replace(
        header.source,
        columns={header.names.name_of(index): key for index, key in sorted(keys.items())},
        where={header.names.name_of(index): condition for index, condition in header.chosen_by().items()},
    )


def _is_known(header: Header, index: int) -> bool:
    return header.is_passed_over(index) or index in header.said


def _key_of(column: Column, header: Header) -> str:
    """With its unit, unless the title gives that anyway."""
    is_kept = header.titles.as_said(column.title, column.key).unit == column.unit
    return column.key if is_kept else f"{column.key} {column.unit}".strip()


def guessed_columns(header: Header, needed: Collection[str], products: Collection[str]) -> dict[int, str]:
    """For each usual key that no column gives, the first unread column whose cells could be its values."""
    kind, missing = header.kind, {*header.missing(), *header.refused}
    meant = {said.partition(" ")[0] for said in header.meant.values()}
    missing = {key for key in missing if not meant & {key, SUPPLIED_BY.get(key)}}
    unread = {i: header.heading.first_cells(i) for i in header.unread() if i not in header.meant}
    wanted = [key for key in dict.fromkeys([*kind.usual, *needed]) if key in missing]
    if kind.section == "products":  # Its other keys may come from `defaults`.
        wanted = [key for key in wanted if key in needed] + ["price"] * ("price" in header.refused)
    if (
        "order" in needed
        and "product" in missing
        and any(products and _fits(header, "product", c, products) for c in unread.values())
    ):
        wanted += ["product", *missing & {"quantity"}]  # Operations may give their orders too.
    guesses: dict[int, str] = {}
    for key in sorted(wanted, key=lambda key: key not in _PRODUCTS and key not in kind.dated):
        if key == "downtime" and {"start", "end"} <= {*header.columns, *guesses.values()}:
            continue
        fitting = [
            index
            for index, cells in unread.items()
            if _fits(header, key, cells, products)
            or (key in kind.dated and "date" in header.extra[index].lower())
        ]
        if header.titles.measure(key):
            fitting = [index for index in fitting if not _NUMBERING.search(header.extra[index])]
            fitting.sort(
                key=lambda i: (not header.titles.as_said(header.extra[i], key).unit, _counts_up(unread[i]))
            )
        elif key not in (*kind.naming[:1], *kind.dated):
            fitting.sort(key=lambda index: all(cell[0].isdigit() for cell in unread[index]))
        if fitting:
            index = fitting[-1 if key == "due" else 0]
            guesses[index] = key
            del unread[index]
    return guesses


def _fits(header: Header, key: str, cells: list[str], products: Collection[str]) -> bool:
    if key in _PRODUCTS:
        fitting = [cell in products for cell in cells]
    elif key in header.kind.dated:
        fitting = [_is_date(cell) for cell in cells]
    elif header.titles.measure(key):
        fitting = [bool(re.match(r"\W?[0-9]", cell)) and not _is_date(cell) for cell in cells]
    else:
        fitting = [not _is_date(cell) for cell in cells]
    return 2 * sum(fitting) > len(cells)


def _is_date(cell: str) -> bool:
    is_packed = len(cell) >= 8 and readings(cell, None)
    return bool(is_packed or (looks_like_date(cell) and re.search("[0-9]{2}", cell)))


def _counts_up(cells: list[str]) -> bool:
    """As the numbers of rows or of an order's items do."""
    numbers = sorted({int(cell) for cell in cells if cell.isdecimal() and len(cell) < 20})
    return len(numbers) > 1 and any(
        numbers == list(range(first, first + step * len(numbers), step))
        for first, step in ((numbers[0], 1), (10, 10))
    )
