"""Which column of a product table holds which key, and in what unit."""

import re
import unicodedata
from collections.abc import Collection
from dataclasses import dataclass
from functools import lru_cache

from recovery_cli.core.size_limits import MAX_VALUE_LENGTH
from recovery_cli.core.wording import listed, nearest, quoted
from recovery_cli.reading.files.findings import Findings
from recovery_cli.reading.files.sheet import Sheet, cell_name
from recovery_cli.reading.schema.keys import PRODUCT, squashed
from recovery_cli.reading.schema.kinds import Amount
from recovery_cli.reading.values.units import PERIOD_WORDS, parse_unit

_KEYS = {squashed(key): key for key in PRODUCT.keys}
_OTHER_TITLES = {
    title: key
    for key, titles in {
        "name": "product products productname item itemname part partname article sku productcode",
        "line": "productionline machine workcenter workcentre",
        "demand": "averagedemand avgdemand",
        "production_rate": "runrate",
        "reliability": "yield",
        "setup_time": "changeovertime setup changeover",
        "setup_cost": "changeovercost",
        "unit_cost": "costperunit",
        "price": "unitprice sellingprice salesprice saleprice",
        "holding_cost": "carryingcost",
        "backorder_cost": "backorderpenalty",
        "lot_size": "batchsize",
    }.items()
    for title in titles.split()
}
"""Each counts only where no column has the key's own name."""
_NEED_A_UNIT = ("setup", "changeover")
_FILLER = re.compile(r"(?i)^(?:rate|quantity|name|number|no|nr|id)\b\.?|[(\[]0 ?- ?1[)\]]")
_NEAR = 0.82


@dataclass(frozen=True, slots=True)
class Title:
    """What a header cell says."""

    key: str = ""
    unit: str = ""
    is_synonym: bool = False


@dataclass(frozen=True, slots=True)
class Column:
    index: int
    title: str
    key: str
    unit: str


@lru_cache(maxsize=1024)
def read_title(title: str) -> Title:
    """The key that a title starts with, and the rest: `Setup time (min)` is setup_time and `(min)`."""
    if len(title) > MAX_VALUE_LENGTH:
        return Title()
    text = unicodedata.normalize("NFKC", title)
    if " " not in text:
        text = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[a-z]{3})\.(?=[a-z])", " ", text)
    text = " ".join(text.replace("_", " ").strip("#*: ").split())
    first, _, rest = text.partition(" ")
    period = ""
    if first.lower() in PERIOD_WORDS:
        text, period = rest, f" (per {PERIOD_WORDS[first.lower()]})"
    for end in reversed([word.end() for word in re.finditer(r"[^\W\d]+", text)]):
        word = squashed(text[:end])
        if key := _KEYS.get(word) or _OTHER_TITLES.get(word):
            rest = text[end:].lstrip(" ,:-/" if key == "setup_time" else " ,:-")
            unit, fillers = _FILLER.subn("", re.sub("(?i)h?h:mm(?::ss)?", "h", rest))
            if word in _NEED_A_UNIT and not unit:
                break
            return Title(key, (unit + period).strip(), is_synonym=word not in _KEYS or fillers > 0)
    return Title()


def keys_named(cells: list[str]) -> int:
    return len({read_title(cell).key for cell in cells if cell} - {""})


def add_units(titles: list[str], below: list[str], currency: str) -> list[str] | None:
    """The titles with the units of the row below them, if that row holds units and no product."""
    merged = list(titles)
    for index, (title, cell) in enumerate(zip(titles, below, strict=False)):
        key = read_title(title).key
        # A title merged over both rows shows in both, and under the names may stand a label.
        if not key or cell == title or not cell.strip("-–") or not isinstance(PRODUCT.keys[key].kind, Amount):
            continue
        try:
            parse_unit(cell, "unknown", currency)
        except ValueError:
            return None
        merged[index] = f"{title} ({cell})"
    return merged if merged != titles else None


def _says_product(column: Column) -> bool:
    """So plainly the name that it needs no warning, and wins over `SKU` or `Item`."""
    return squashed(column.title) in ("product", "products", "productname")


class Header:
    """Reports what is wrong with a header row. `columns` holds the usable ones, by key."""

    def __init__(self, sheet: Sheet, row: int, titles: list[str], currency: str, findings: Findings) -> None:
        self._sheet, self._row, self._findings = sheet, row, findings
        self._currency = currency
        self.columns: dict[str, Column] = {}
        self.refused: set[str] = set()
        """Keys whose column is in error, so that no row need repeat it."""
        self._extra: dict[int, str] = {}
        doubtful, others = [], []
        for index, title in enumerate(titles):
            meaning = read_title(title)
            column = Column(index, title, meaning.key, meaning.unit)
            if meaning.is_synonym:
                others.append(column)
            elif not meaning.key:
                self._extra |= {index: title} if title else {}
            elif cause := self._unit_fault(column):
                doubtful.append((column, cause))
            else:
                self._add(column)
        for column, cause in doubtful:
            self._judge(column, cause)
        for column in sorted(others, key=lambda column: not _says_product(column)):
            self._stand_in(column)

    def cell(self, cells: list[str], key: str) -> str:
        column = self.columns.get(key)
        return cells[column.index] if column and column.index < len(cells) else ""

    def _stand_in(self, column: Column) -> None:
        if column.key in self.columns or column.key in self.refused or self._unit_fault(column):
            self._extra[column.index] = column.title
            return
        self._add(column)
        if not _says_product(column):
            place = self._sheet.file, self._sheet.place(self._row, column.index)
            self._findings.warn(place, "", f"column {quoted(column.title)} is read as {column.key}")

    def _error(self, index: int, cause: str) -> None:
        self._findings.error((self._sheet.file, self._sheet.place(self._row, index)), "products", cause)

    def _unit_fault(self, column: Column) -> str | None:
        kind = PRODUCT.keys[column.key].kind
        if not column.unit:
            return None
        if not isinstance(kind, Amount):
            return "a name has no unit"
        try:
            unit = parse_unit(column.unit, "unknown", self._currency)
        except ValueError as error:
            return f"{error}; expected {kind.measure.expected}"
        return None if kind.measure.takes(unit) else f"wrong kind of unit; expected {kind.measure.expected}"

    def _add(self, column: Column) -> None:
        first = self.columns.setdefault(column.key, column)
        if first is not column:
            cells = " and ".join(cell_name(self._row, twin.index) for twin in (first, column))
            self._error(column.index, f"two columns give {column.key}, in {cells}")

    def _judge(self, column: Column, cause: str) -> None:
        """`Price (last year)` beside `Price` is an extra column; alone, it is a price that cannot be read."""
        is_text = not isinstance(PRODUCT.keys[column.key].kind, Amount)
        if column.key in self.columns or (is_text and column.unit[0].isalpha()):
            self._extra[column.index] = column.title
        else:
            self._error(column.index, f"column {quoted(column.title)}: {cause}")
            self.refused.add(column.key)

    def report(self, supplied: Collection[str]) -> None:
        """Reports missing and extra columns. `supplied` are the keys that `defaults` gives."""
        missing = {squashed(key): key for key in PRODUCT.keys if key not in {*self.columns, *self.refused}}
        ignored = []
        for index, title in sorted(self._extra.items()):
            stem = squashed(re.split(r"(?i)[(\[/]| per ", title, maxsplit=1)[0])
            if match := nearest(stem, missing, _NEAR):
                self._error(index, f"unknown column {quoted(title)}; did you mean {quoted(missing[match])}?")
                self.refused.add(missing[match])
            else:
                ignored.append(quoted(title))
        present = {*self.columns, *self.refused, *supplied}
        absent = [key for key in PRODUCT.required if key not in present]
        for key in absent + ([] if present & {"price", "markup"} else ["price"]):
            wanted = '"price" or "markup"' if key == "price" else quoted(key)
            others = f" (columns not used: {listed(ignored)})" if ignored else ""
            self._error(0, f"no column {wanted}, and no default for it{others}")
            self.refused.add(key)
        if ignored:
            place = self._sheet.file, self._sheet.place(self._row, min(self._extra))
            self._findings.warn(place, "", f"extra columns are ignored: {listed(ignored, most=50)}")
