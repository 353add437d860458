"""What one title says: its key, and the unit of its column."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, replace

from recovery_cli.core.size_limits import MAX_VALUE_LENGTH
from recovery_cli.reading.files.xlsx_escape import unescape
from recovery_cli.reading.tables.columns.vocabulary import SIDE_KEYS, TableKind, squashed
from recovery_cli.reading.values.quantities import COUNT, DURATION, RATE, SHARE, Measure
from recovery_cli.reading.values.unit_words import PERIOD_WORDS
from recovery_cli.reading.values.units import Unit, parse_unit

RANGE_PARTS = ("low", "likely", "high", "fuzzy")
_SIDE_MEASURES = {"scrap": SHARE, "time_per_unit": RATE, "open": COUNT, "delivered": COUNT}
_FILLER = re.compile(
    r"(?i)^(?:rate|quantity|qty(?! ?(?:/|per))|name|number|num|no|nr|id)\b\.?|[(\[]0 ?- ?1[)\]]"
)
_REMARK = re.compile(r"(?i) ?[(\[](?:required|optional|mandatory|y(?:es)?/no?|[a-z]mein[s]?|meins)[)\]]")
_RANGE_PART = re.compile(
    r"(?i)[(\[](low|likely|high|fuzzy)[)\]]|(?:, )?\b(?:most )?(low|likely|high|fuzzy)\b"
)
_DATE_FORM = re.compile(
    r"(?i)[(\[]? ?\b(dd?|mm?|yyyy)[-/.](?:dd?|mm?)[-/.](?:yy|yyyy|dd)\b(?: hh?:mm\S*)? ?[)\]]?"
)
_UNIT_COLUMN = re.compile(r"(?i)unit|uom|unit of measure|per")


@dataclass(frozen=True, slots=True)
class Title:
    key: str = ""
    """Also `demand.low` for the end of a range, and `price.unit` for a column of units."""
    unit: str = ""
    rank: int = 0
    """0 for the key's own name. Of two other titles, the lower counts."""
    day_first: bool | None = None
    unit_in_cells: bool = False
    """The title, such as `Cycle time`, counts only because its cells name their unit."""


class Titles:
    """Reads the titles of one kind of table."""

    def __init__(self, kind: TableKind, measures: Mapping[str, Measure | None], currency: str) -> None:
        """`measures` has every key of the section, with None for one that holds no amount."""
        self.kind, self.keys, self.currency = kind, tuple(measures), currency
        self._measures = {**_SIDE_MEASURES, **measures}
        self._known = {squashed(key): (key, 0, False) for key in measures}
        for key, titles in kind.titles.items():
            if key.partition(".")[0] in measures or key in SIDE_KEYS:
                for rank, title in enumerate(titles.split(", ")):
                    own = rank == 0 and title == key and key in measures
                    self._known[squashed(title)] = key, 0 if own else rank + 1, title.endswith("+")
        self._read: dict[str, Title] = {}

    def measure(self, key: str) -> Measure | None:
        base, _, part = key.partition(".")
        return None if part in ("unit", "fuzzy") else self._measures.get(base)

    def keys_named(self, cells: list[str]) -> set[str]:
        meanings = (self.read(cell) for cell in cells if cell)
        return {title.key for title in meanings if title.key and not (title.rank and self.unit_fault(title))}

    def read(self, title: str) -> Title:
        """The key that a title starts with, and the rest: `Setup time (min)` is setup_time and `(min)`."""
        if title not in self._read:
            self._read[title] = self._meaning(title) if len(title) <= MAX_VALUE_LENGTH else Title()
        return self._read[title]

    def read_over(self, title: str, cell: str) -> Title:
        """What a title that needs a unit says, if the cell below has one: `Setup` over `45 min`."""
        stem = re.sub(r"(?i) ?(?:/|per) ?(?:piece|pc|part|unit)$", "", title)
        key, rank, needs_unit = self._known.get(squashed(stem), ("", 0, False))
        unit = getattr(cell, "exact", cell)[:MAX_VALUE_LENGTH].lstrip("0123456789., ")
        if not needs_unit or not unit or self.unit_fault(Title(key, unit)):
            return Title()
        return Title(key, rank=rank, unit_in_cells=True)

    def unit_fault(self, title: Title) -> str | None:
        measure = self.measure(title.key)
        if not title.unit:
            return None
        if measure is None:
            return "a name has no unit"
        try:
            unit = parse_unit(title.unit, "unknown", self.currency)
        except ValueError as error:
            return f"{error}; expected {measure.expected}"
        if title.key == "time_per_unit":
            fits = bool(unit.time) and measure.takes(replace(unit, per_item=1))
        else:
            fits = measure.takes(unit) or ("." in title.key and unit == Unit(percent=True))
        return None if fits else f"wrong kind of unit; expected {measure.expected}"

    def _meaning(self, title: str) -> Title:
        text = unicodedata.normalize("NFKC", unescape(title))
        if " " not in text:
            text = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[a-z]{3})\.(?=[a-z])", " ", text)
        text = " ".join(_REMARK.sub("", text).replace("_", " ").strip("#*:?` ").split())
        text = re.sub(r"(?i)(?<=date) ?(?:/|&|and)? ?time$", "", text)
        if form := _DATE_FORM.search(text):
            day_first = {"d": True, "m": False}.get(form[1][0].lower())
            return replace(self._key_and_unit(text.replace(form[0], " ").strip()), day_first=day_first)
        if part := _RANGE_PART.search(text):
            ranged = self._key_and_unit(" ".join(text.replace(part[0], " ").split()))
            if ranged.key in self.kind.ranged:
                name = (part[1] or part[2]).lower()
                return ranged if name == "likely" else replace(ranged, key=f"{ranged.key}.{name}")
        return self._key_and_unit(text)

    def _key_and_unit(self, text: str) -> Title:
        first, _, rest = text.partition(" ")
        period = ""
        if first.lower() in PERIOD_WORDS and rest:
            text, period = rest, f" (per {PERIOD_WORDS[first.lower()]})"
        elif first == "%":
            text, period = rest, " %"
        for end in reversed([word.end() for word in re.finditer(r"[^\W\d]+", text)]):
            if known := self._known.get(squashed(text[:end])):
                key, rank, needs_unit = known
                measure = self.measure(key)
                rest = text[end:].removesuffix(".").lstrip(" .,:-/" if measure is DURATION else " .,:-")
                if measure and _UNIT_COLUMN.fullmatch(rest):
                    return Title(f"{key}.unit", rank=rank)
                unit, fillers = _FILLER.subn("", re.sub(r"(?i)\[?h?h\]?:mm(?::ss)?", "h", rest))
                meaning = Title(key, (unit + period).strip(), rank or fillers)
                if key == "scrap" and fillers and "rate" not in rest.lower() and "0" not in rest:
                    break  # `Scrap quantity` is no share.
                if needs_unit and (not unit or self.unit_fault(meaning)):
                    break
                if rank and self.unit_fault(meaning):
                    return self._bare_unit(text) if self._bare_unit(text).key else meaning
                return meaning
        return self._bare_unit(text)

    def _bare_unit(self, text: str) -> Title:
        """A title that is only a unit, such as `Seconds per piece` or `Minutes`."""
        try:
            text = re.sub(r"(?i)^(?:standard|std\.?|machine|run) (?=\w+ ?(?:/|per ))", "", text)
            unit = parse_unit(text, "unknown", self.currency)
        except ValueError:
            return Title()
        if "production_rate" in self.keys and RATE.takes(unit):
            if unit.time:
                return Title("time_per_unit", text, 99)
            is_count = unit.count or text.lower() in ("uph", "pph")
            if is_count and unit.period and unit.period[1] in ("second", "minute", "hour"):
                return Title("production_rate", text, 99)
        key = next((key for key in ("downtime", "time") if key in self.keys), "")
        return Title(key, text, 99) if key and unit.time and DURATION.takes(unit) else Title()
