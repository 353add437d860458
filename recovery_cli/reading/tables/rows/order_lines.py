"""Orders that take several rows: lines under one head, and a row for each component or operation."""

import re
from collections import defaultdict

from recovery_cli.core.wording import listed, quoted
from recovery_cli.reading.files.sheet import Row
from recovery_cli.reading.schema.table_kinds import IGNORE
from recovery_cli.reading.tables.cells.values import DITTO
from recovery_cli.reading.tables.columns.header import Header
from recovery_cli.reading.tables.columns.vocabulary import OF_EVERY_KIND
from recovery_cli.reading.tables.rows.selection import Selection, numbered
from recovery_cli.reading.tables.rows.sums import count_filled, is_named_as_a_sum

_OF_ONE_LINE = ("product", "position", "line", "uom")
_OF_A_CHILD = re.compile(r"(?i)operat|\bop\b|\bstep|activity|routing|[ck]omponent|\bbom\b|gang\b|task")


def fill_from_heads(header: Header, selection: Selection) -> None:
    """Gives an order's further lines what only its first row says. Rows that name no product go."""
    if not {"name", "product"} <= header.columns.keys():
        return
    further = _further_rows(header, selection)
    heads = dict(head for head, _ in further.values())
    lines = {number: pair for number, pair in further.items() if _is_a_line(header, pair[1])}
    if len(lines) == 1 and _is_a_slip(header, *next(iter(lines.values()))):
        lines = {}
    details = [number for number, (_, cells) in further.items() if _is_a_detail(header, cells)]
    bare_heads = {head[0] for head, _ in lines.values() if not _is_a_line(header, head[1])}
    selection.pass_over(bare_heads.union(details))
    if details:
        cause = f"rows with no product and no quantity only say more of the order above: {numbered(details)}"
        header.findings.warn(header.place(0, details[0]), "", cause)
    own = {
        column.index
        for key, column in header.columns.items()
        if key in _OF_ONE_LINE or (header.titles.measure(key) and key not in header.kind.dated)
    }
    own |= {index for _, cells in lines.values() for index, cell in enumerate(cells) if cell}
    name, filled = header.columns["name"].index, []
    # Beside a repeated number, a flag on the first line may be that line's alone.
    in_every_head = {
        index
        for index in range(len(header.heading.titles))
        if all(any(head[index : index + 1]) for head in heads.values())
    }
    for number, ((_, head), cells) in lines.items():
        is_nameless = header.cell(cells, "name") != header.cell(head, "name")
        selection.nameless |= {number} if is_nameless else set()
        cells += [""] * (len(head) - len(cells))
        shared = [i for i, cell in enumerate(head) if cell and i not in own]
        if not is_nameless:
            shared = [i for i in shared if i in in_every_head and (len(heads) > 1 or _is_dated(header, i))]
        for index in [name, *shared]:
            cells[index] = head[index]
        filled += [number] * (is_nameless or any(_is_dated(header, index) for index in shared))
    if filled:
        cause = f"further lines of an order take its number and head data from above: {numbered(filled)}"
        header.findings.warn(header.place(name, filled[0]), "", cause)


def _further_rows(header: Header, selection: Selection) -> dict[int, tuple[Row, list[str]]]:
    """For each entry with no number, or that of the row above, the order's first row and its own cells."""
    further: dict[int, tuple[Row, list[str]]] = {}
    head, entries = None, {number for number, _ in selection.entries}
    for number, cells in sorted(dict([*selection.entries, *selection.headings]).items()):
        name = header.cell(cells, "name")
        if head and (name in ("", header.cell(head[1], "name")) or name in DITTO):
            if number in entries and number not in selection.misaligned:
                further[number] = head, cells
        elif name:
            head = (number, cells) if number in entries or not is_named_as_a_sum(name) else None
    return further


def _is_a_line(header: Header, cells: list[str]) -> bool:
    return bool(header.cell(cells, "product"))


def _is_a_slip(header: Header, head: Row, cells: list[str]) -> bool:
    """Whether a row could be an order of its own, and lacks nothing but a number."""
    is_whole = bool(header.cell(cells, "due")) or header.cell(cells, "product") == header.cell(
        head[1], "product"
    )
    return is_whole and not header.cell(cells, "name") and count_filled(cells) + 1 >= count_filled(head[1])


def _is_a_detail(header: Header, cells: list[str]) -> bool:
    is_bare = not (header.cell(cells, "product") or header.cell(cells, "quantity"))
    return is_bare and any(any(cells[index : index + 1]) for index in header.extra)


def _is_dated(header: Header, index: int) -> bool:
    return any(header.columns[key].index == index for key in header.kind.dated & header.columns.keys())


def name_lines(header: Header, selection: Selection) -> dict[int, str]:
    """By row, the names of the lines of orders that have several: `4711/10`. Rows that only repeat one go."""
    _merge_repeats(header, selection)
    names = {}
    for name, rows in _grouped(header, selection.entries, "name").items():
        for number, cells in rows if len(rows) > 1 else ():
            names[number] = "/".join(filter(None, [*name, header.cell(cells, "position")]))
    alike = defaultdict(list)
    for row in selection.entries:
        if row[0] in names:
            alike[names[row[0]]].append(row)
    counted = []
    for shared, rows in alike.items():
        differ = len(_grouped(header, rows, "name", "product", "due", "due_time")) == len(rows)
        if len(rows) > 1 and (differ or all(number in selection.nameless for number, _ in rows[1:])):
            names |= {number: f"{shared}/{count}" for count, (number, _) in enumerate(rows, start=1)}
            counted.append(quoted(shared))
        elif (telling := _differing(rows) & header.extra.keys()) and "position" not in header.columns:
            # With one product and one date they may as well be a slip, and are refused as listed twice.
            header.meant = {min(telling): "position"}
    if counted:
        cause = f"rows that share a number are each planned as a line of it: {listed(counted, most=8)}"
        header.findings.warn(header.place(header.columns["name"].index), "", cause)
    return names


def _grouped(header: Header, rows: list[Row], *keys: str) -> dict[tuple[str, ...], list[Row]]:
    """The rows that have a name, by their cells under some keys."""
    groups = defaultdict(list)
    for row in rows:
        if header.cell(row[1], "name"):
            groups[tuple(header.cell(row[1], key) for key in keys)].append(row)
    return groups


def _differing(rows: list[Row]) -> set[int]:
    width = max(len(cells) for _, cells in rows)
    return {i for i in range(width) if len({"".join(cells[i : i + 1]) for _, cells in rows}) > 1}


def _merge_repeats(header: Header, selection: Selection) -> None:
    """Rows that repeat an order's product and quantity, and differ in an unread column, are its children."""
    groups = _grouped(header, selection.entries, "name", "product", "quantity")
    repeats = [rows for rows in groups.values() if len(rows) > 1]
    position = header.columns.get("position")
    read = {c.index for key, c in header.columns.items() if key not in ("position", *OF_EVERY_KIND)}
    # Two numbered items may well be alike, but hardly those of most orders.
    is_usual = len(repeats) > 1 and 2 * len(repeats) >= len(groups)
    merged, kept, telling, gone = [], [], set(), set()
    for rows in repeats:
        differing, name = _differing(rows), quoted(header.cell(rows[0][1], "name"))
        unread = sorted(differing & header.extra.keys())
        children = [index for index in unread if _OF_A_CHILD.search(header.extra[index])]
        is_numbered = position is not None and position.index in differing
        if is_numbered and (header.is_said("position") or not (children or (unread and is_usual))):
            kept += [name] * (not differing & read and not header.is_said("position"))
        elif children and differing & read:
            _refuse_children(header, rows, children[0], min(differing & read))
            gone |= {number for number, _ in rows[1:]}
        elif unread and not differing & read:
            merged.append(name)
            telling |= {*(children or unread)}
            header.explained |= {*unread}
            gone |= {number for number, _ in rows[1:]}
    selection.pass_over(gone)
    if position and merged and not kept and len(groups) == len(_grouped(header, selection.entries, "name")):
        header.ignore("position")
    if unsaid := sorted(telling - header.said.keys()):
        cause = (
            f"the rows of {listed(merged, most=8)} repeat the order for each "
            f"{quoted(header.extra[unsaid[0]])}, so it counts once; if each row is to be made, "
            f"{header.reading_as(unsaid[0], 'position')}"
        )
        header.findings.warn(header.place(unsaid[0]), "", cause)
    if kept and position:
        cause = (
            f"the rows of {listed(kept, most=8)} repeat one product, quantity and date, and each is planned "
            f"in full; if that is right, {header.reading_as(position.index, 'position')}"
        )
        header.findings.warn(header.place(position.index), "", cause)


def _refuse_children(header: Header, rows: list[Row], child: int, differing: int) -> None:
    cause = (
        f"order {quoted(header.cell(rows[0][1], 'name'))} has a row for each {quoted(header.extra[child])}, "
        f"and they differ under {quoted(header.heading.titles[differing])}; keep one row with where, "
        f"set that column to {IGNORE}, or name a table of operations under operations"
    )
    header.findings.error(header.place(child, rows[1][0]), header.kind.section, cause)
