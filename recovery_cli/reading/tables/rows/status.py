"""Which rows count: by the problem file's `where`, by their status, and by what is left to make."""

import fnmatch
import re
from collections import Counter
from contextlib import suppress
from functools import lru_cache

from recovery_cli.core.size_limits import MAX_VALUE_LENGTH
from recovery_cli.core.wording import counted, listed, nearest, quoted
from recovery_cli.reading.files.sheet import Row, cell_number
from recovery_cli.reading.schema.table_kinds import Condition
from recovery_cli.reading.tables.columns.header import MOST_VALUES, Column, Header
from recovery_cli.reading.tables.columns.vocabulary import ORDERS, State, TableKind
from recovery_cli.reading.tables.rows.sums import MARKS

YES = frozenset(
    {"x", "yes", "y", "true", "t", "1", "-1", "✓", "✔", "ja", "j", "wahr", "oui", "vrai", "sí", "si"}
)
NO = frozenset({"", "-", "no", "n", "false", "f", "0", "nein", "falsch", "non", "faux", "nee", "nej", "null"})

# No list of words is complete, so a status that is in none of these is named in a warning.
_WORDS: dict[State, str] = {
    "cancelled": "cancell?ed|cancel|deleted|void|voided|rejected",
    "finished": "closed|complete|completed|done|finished|ended|delivered|shipped|invoiced|billed|built",
    "live": "|-|open|open order|new|active|created|entered|released|approved|confirmed|firm|firmed|planned|"
    "firm planned|scheduled|ready|started|not started|running|(?:in )?(?:progress|process|production)|wip|"
    "to do|late|overdue|partial|(?:partly|partially) (?:delivered|shipped|completed?|confirmed|fulfilled)",
}
# SAP gives an order several codes at once. These are for deletion, completion, and work under way.
_CODES: dict[State, set[str]] = {
    "cancelled": {"DLFL", "DLT"},
    "finished": {"DLV", "TECO", "CLSD"},
    "live": set("CRTD REL PREL PRC PRT PCNF PDLV MANC MACM MSPT NMAT SETC GMPS CSER BASC BCRQ".split()),  # noqa: SIM905
}
_ZERO = re.compile("0+(?:[.,]0*)?")


@lru_cache(maxsize=1024)
def state_of(status: str, kind: TableKind = ORDERS) -> State:
    """What a status says of its row. An empty one says that it is live."""
    text = status[:MAX_VALUE_LENGTH]
    words, codes = " ".join(re.sub(r"_|(?<=\w)-", " ", text).lower().split()), set(re.findall(r"\w+", text))
    for state, pattern in kind.states.items():
        if re.fullmatch(pattern, words) and not codes & _CODES["cancelled"]:
            return state
    for state, pattern in _WORDS.items():
        by_code = codes and codes <= _CODES[state] if state == "live" else codes & _CODES[state]
        if re.fullmatch(pattern, words) or (by_code and text.isupper() and "NOT" not in codes):
            return state
    return "unknown"


def tally(rows: list[Row], index: int) -> Counter[str]:
    """How many rows have each value in a column."""
    return Counter(_cell(cells, index) for _, cells in rows)


def tallied(counts: Counter[str]) -> str:
    """Such as `"X" in 1 row and nothing in 4 rows`, the rarest first."""
    rarest = sorted(counts, key=counts.__getitem__)
    each = [f"{quoted(value) if value else 'nothing'} in {counted(counts[value], 'row')}" for value in rarest]
    return listed(each, most=MOST_VALUES)


class Sieve:
    def __init__(self, header: Header) -> None:
        self._header, self._conditions = header, header.chosen_by()
        for name in header.source.where:
            if header.index_of(name) is None:
                header.refuse_unknown(name, "where")
        self._patterns = {index: _pattern(condition) for index, condition in self._conditions.items()}
        self._seen: dict[int, set[str]] = {index: set() for index in self._conditions}
        # Where the planner lists the statuses to keep, those count, whatever they seem to say.
        keeping = {index for index, condition in self._conditions.items() if condition.keeps}
        self._marks = [column for column in header.marks if column.index not in keeping]

    def lets_through(self, cells: list[str]) -> bool:
        """Whether the row meets every condition of `where`."""
        meets = True
        for index, condition in self._conditions.items():
            self._seen[index].add(value := _plain(_cell(cells, index)))
            meets &= bool(self._patterns[index].match(value)) == condition.keeps
        return meets

    def why_over(self, cells: list[str], *, is_crowded: bool) -> str:
        """Empty for a row that counts. An order that is made stays while there is room, for `--set`."""
        header = self._header
        for column in self._marks:
            if _state(header, column, cell := _cell(cells, column.index)) in header.kind.left_out:
                subject = "its status" if column.key == "status" else quoted(column.title)
                return f"{subject} is {quoted(cell)}"
        if header.kind is not ORDERS:
            return ""
        quantity, gone = header.cell(cells, "quantity"), header.cell(cells, "delivered")
        is_made = is_crowded and _covers(header.cell(cells, "produced"), quantity)
        is_zero = _ZERO.fullmatch(quantity) or _ZERO.fullmatch(header.cell(cells, "open"))
        return "nothing of it is open" if is_zero or is_made or _covers(gone, quantity) else ""

    def warn_of_doubts(self, rows: list[Row]) -> None:
        """`rows` are those that count."""
        header = self._header
        for index, condition in self._conditions.items():
            self._warn_of_slips(index, condition)
        for column in (column for column in self._marks if column.index not in self._conditions):
            counts = tally(rows, column.index)
            doubtful = Counter(
                {v: n for v, n in counts.items() if _state(header, column, v) not in header.kind.expected}
            )
            if doubtful:
                cause = (
                    f"column {quoted(column.title)} has a status that is not known to be live, and every "
                    f"such row counts: {tallied(doubtful)}; {header.choosing(column.index, counts)}"
                )
                header.findings.warn(header.place(column.index), "", cause)

    def _warn_of_slips(self, index: int, condition: Condition) -> None:
        """A value need not occur every day, but one that nearly occurs is likely mistyped."""
        header, others = self._header, {v for v in self._seen[index] if not self._patterns[index].match(v)}
        for value in condition.values:
            if (
                "*" not in value
                and _plain(value) not in self._seen[index]
                and (near := nearest(value, others, 0.85))
            ):
                cause = f"no row has {quoted(value)}; did you mean {quoted(near)}?"
                header.findings.warn(header.source.place, f"{header.source.key}.where", cause)


def _state(header: Header, column: Column, cell: str) -> State:
    if column.key == "status":
        return state_of(cell, header.kind)
    if cell.lower() in NO or _ZERO.fullmatch(cell):
        return "live"
    return "cancelled" if cell.lower() in YES or cell == "L" else "unknown"  # L is SAP's mark.


def _cell(cells: list[str], index: int) -> str:
    return cells[index] if index < len(cells) else ""


def _plain(value: str) -> str:
    return " ".join(value.casefold().split())


def _pattern(condition: Condition) -> re.Pattern[str]:
    """Only `*` is special, and stands for any text."""
    forms = (fnmatch.translate(re.sub(r"[\[?]", r"[\g<0>]", _plain(value))) for value in condition.values)
    return re.compile("|".join(forms) or "(?!)")


def _covers(part: str, quantity: str) -> bool:
    """The decimal mark is not known yet, so this must hold for each one that gives two numbers."""
    verdicts = set()
    for mark in MARKS if part else ():
        with suppress(ValueError):
            verdicts.add(cell_number(part, mark) >= cell_number(quantity, mark) > 0)
    return bool(part) and (part == quantity or verdicts == {True})
