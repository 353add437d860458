"""Which rows below a table's header are entries, and which are totals or notes."""

import re
from collections.abc import Collection, Iterable, Iterator
from itertools import pairwise

from recovery_cli.core.errors import Diagnostic, InputError
from recovery_cli.core.size_limits import MAX_KEYS, MAX_NAME_LENGTH
from recovery_cli.core.wording import counted, listed, quoted
from recovery_cli.reading.files.findings import Findings
from recovery_cli.reading.files.sheet import Row, Sheet
from recovery_cli.reading.tables.columns.header import Header
from recovery_cli.reading.tables.rows.status import Sieve
from recovery_cli.reading.tables.rows.sums import count_filled, entry_name, label_of, sum_rows

_NOTE = re.compile(r"[#*] |\w[\w ]*: ")
_PAGE_MARK = re.compile(
    r"(?i)\W*(?:(?:page|seite) [0-9]+(?: ?(?:of|/|von) ?[0-9]+)?|continued.*|end of (?:report|list)|"
    r"[0-9]+ (?:rows?|records?|entries|lines)\b.*)\W*"
)
_ROOM_FOR_TOTALS = 2


def numbered(rows: Iterable[int]) -> str:
    """Such as `rows 4, 7 and 9`."""
    numbers = [str(row) for row in rows]
    return f"row{'s' * (len(numbers) > 1)} {listed(numbers, most=8)}"


def warn_of_hidden_rows(sheet: Sheet, names: dict[int, str], findings: Findings) -> None:
    if names:
        cause = (
            f"{counted(len(names), 'row')} hidden or filtered out, and read all the same: "
            f"{listed([*names.values()], most=8)} in {numbered(names)}; "
            "delete what is not to count, and show the rest"
        )
        findings.warn((sheet.file, sheet.place(min(names), 0)), "", cause)


class Selection:
    """`entries` has each entry's row; `misaligned` those whose cells do not line up with the header."""

    def __init__(self, header: Header, limit: tuple[int, str], needed: Collection[str]) -> None:
        """`needed` are the keys that every entry must fill."""
        self._header, self._findings, self._limit = header, header.findings, limit
        self._sieve = Sieve(header)
        self.dropped = 0
        """How many rows `where` left out."""
        self.entries: list[Row] = []
        self.misaligned: set[int] = set()
        self.skipped: list[int] = []
        self.notes: list[Row] = []
        self.nameless: set[int] = set()
        """Entries that took their name from the row above."""
        self.headings: list[Row] = []
        """Rows that are no entry, and yet may name the group below them."""
        for number, cells in header.heading.descriptions:
            self.skip(
                number, f"the row {quoted(label_of(header, cells))} has words for figures, and is skipped"
            )
        self._select(list(self._body()), needed)

    def sift(self) -> None:
        """Leaves out the entries that do not count. Only the rest are held to the limit."""
        most, too_many = self._limit
        is_crowded = len(self.entries) > most
        self.entries = [row for row in self.entries if self._counts(*row, is_crowded=is_crowded)]
        if len(self.entries) > most:
            raise InputError(Diagnostic(too_many, *self._header.place(0, self.entries[most][0])))
        self._sieve.warn_of_doubts(self.entries)
        self._warn_of_hidden_rows()
        self._warn_of_untitled_columns()

    def _counts(self, number: int, cells: list[str], *, is_crowded: bool) -> bool:
        header = self._header
        if not self._sieve.lets_through(cells):
            self.dropped += 1
            return False
        if reason := self._sieve.why_over(cells, is_crowded=is_crowded):
            cause = f"{header.kind.noun} {entry_name(header, cells)} is left out, since {reason}"
            self.skip(number, cause, f"{header.kind.noun}s are left out as finished")
        return not reason

    def skip(self, number: int, cause: str, kind: str = "") -> None:
        self.skipped.append(number)
        self._findings.warn(self._header.place(0, number), "", cause, kind)

    def pass_over(self, numbers: Collection[int]) -> None:
        """Takes entries out, with no warning for each."""
        self.skipped += [number for number, _ in self.entries if number in numbers]
        self.entries = [row for row in self.entries if row[0] not in numbers]

    def _body(self) -> Iterator[Row]:
        """Rows that do not count are kept for the totals that include them, but only while there is room."""
        header, (most, too_many) = self._header, self._limit
        heading, live, first_too_many, is_out = header.heading, 0, 0, False
        for count, (number, whole) in enumerate(header.sheet.rows()):
            if (
                number <= heading.last_row
                or whole == heading.as_written
                or not any(cells := whole[:MAX_KEYS])
            ):
                continue
            if count > _ROOM_FOR_TOTALS * most:
                if is_out and "name" in header.columns and not header.cell(cells, "name"):
                    continue  # A further line of an order that is out.
                if is_out := not self._counts(number, cells, is_crowded=True):
                    continue
            live += self._sieve.lets_through(cells) and not self._sieve.why_over(cells, is_crowded=True)
            first_too_many = first_too_many or (number if live > most else 0)
            if live > _ROOM_FOR_TOTALS * most:
                raise InputError(Diagnostic(too_many, *header.place(0, first_too_many)))
            yield number, cells

    def _select(self, rows: list[Row], needed: Collection[str]) -> None:
        header, name_suffices = self._header, {*needed} <= {"name"}
        used = [column.index for column in header.columns.values()]
        totals = sum_rows(header, rows, [key for key in needed if key in header.columns])
        previous = header.heading.last_row
        page_heads = {_without_numbers(cells) for _, cells in header.heading.above}
        for (number, cells), (_, following) in pairwise([*rows, (0, [])]):
            label = label_of(header, cells)
            set_apart = bool(self.entries) and number > previous + 1 and not name_suffices
            is_alone = count_filled(cells) == 1 and not name_suffices
            if number in totals or (count_filled(cells) == 1 and not _is_note(label, page_heads)):
                self.headings.append((number, cells))
            if number in totals:
                is_named = label != header.cell(cells, header.kind.summed)
                cause = f"the totals row {quoted(label) if is_named else 'without a name'} is skipped"
                self.skip(number, cause, "totals rows")
            elif not any(index < len(cells) and cells[index] for index in used) or (
                count_filled(cells) == 1 and (set_apart or _is_note(label, page_heads))
            ):
                self.notes.append((number, cells))
                cause = f"the note {quoted(label.removeprefix('# '))} is skipped"
                self.skip(number, cause, "notes are skipped")
            elif is_alone and self._heads(label, cells.index(label), following):
                self.skip(number, f"the heading {quoted(label)} is skipped", "headings are skipped")
            else:
                self._check_length(number, cells, max(used, default=0))
                self.entries.append((number, cells))
                previous = number

    def _heads(self, label: str, index: int, following: list[str]) -> bool:
        """Whether a row's only cell names something that the next row has, other than its name."""
        name = self._header.columns.get("name")
        start = index + (name is None or name.index >= index)
        return re.sub(r" \([0-9]+\)$", "", label) in following[start:]

    def _check_length(self, number: int, cells: list[str], last_used: int) -> None:
        header = self._header
        separator, titles = header.sheet.separator, header.heading.titles
        if not separator or (len(cells) == len(titles) and titles[-1]):
            return
        width = max(index for index, title in enumerate(titles) if title) + 1
        if any(cells[width:]) or (len(cells) > len(titles) and _splits_a_number(cells)):
            cause = f"has {len(cells)} cells under a header of {width}; put quotes around any value with a "
            self._findings.error(header.place(0, number), header.kind.section, cause + quoted(separator))
            self.misaligned.add(number)
        elif len(cells) <= last_used:
            cause = f"has only {len(cells)} of {width} cells; the rest count as empty"
            self._findings.warn(header.place(0, number), "", cause, "rows are short")

    def _warn_of_hidden_rows(self) -> None:
        header, hidden = self._header, self._header.sheet.hidden_rows
        names = {number: entry_name(header, cells) for number, cells in self.entries if number in hidden}
        warn_of_hidden_rows(header.sheet, names, self._findings)

    def _warn_of_untitled_columns(self) -> None:
        header = self._header
        titled = {index for index, title in enumerate(header.heading.titles) if title} | {*header.said}
        first_cells: dict[int, tuple[int, str]] = {}
        for number, cells in self.entries:
            if (len(cells) > len(titled) or len(titled) <= max(titled)) and number not in self.misaligned:
                for index, cell in enumerate(cells):
                    # What stands left of the table only counts or marks its rows.
                    if cell and index not in titled and index > min(titled):
                        first_cells.setdefault(index, (number, cell))
        for index, (number, cell) in sorted(first_cells.items()):
            cause = (
                f"the column with {quoted(cell)} has no title, and is ignored; give it one if it is to count"
            )
            self._findings.warn(header.place(index, number), "", cause, "columns have no title")


def _is_note(label: str, page_heads: Collection[str]) -> bool:
    """Each page of a printed list repeats what stands above the first header."""
    label = label[:MAX_NAME_LENGTH]
    return bool(_NOTE.match(label) or _PAGE_MARK.fullmatch(label)) or _without_numbers([label]) in page_heads


def _without_numbers(cells: list[str]) -> str:
    return " ".join(re.sub("[0-9]+", "0", " ".join(cells)).split())


def _splits_a_number(cells: list[str]) -> bool:
    """A row may end in a spare separator, but `1,500` before an empty last cell looks the same."""
    return any(
        re.fullmatch("[0-9]{1,3}", first) and re.fullmatch("[0-9]{3}", second)
        for first, second in pairwise(cells)
    )
