"""What one title says: its key, and the unit of its column."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, replace

from recovery_cli.core.size_limits import MAX_VALUE_LENGTH
from recovery_cli.reading.files.xlsx_escape import unescape
from recovery_cli.reading.schema.hints import squashed as folded
from recovery_cli.reading.schema.table_kinds import IGNORE
from recovery_cli.reading.tables.columns.vocabulary import OF_EVERY_KIND, SIDE_KEYS, TableKind, squashed
from recovery_cli.reading.values.packed_dates import LAYOUTS
from recovery_cli.reading.values.quantities import COUNT, DURATION, RATE, SHARE, Measure
from recovery_cli.reading.values.unit_words import PERIOD_WORDS
from recovery_cli.reading.values.units import Unit, parse_unit

RANGE_PARTS = ("low", "likely", "high", "fuzzy")
_SIDE_MEASURES = {"scrap": SHARE, "time_per_unit": RATE, "open": COUNT, "delivered": COUNT}
COLUMN_BY_LETTER = re.compile("column[a-z]{1,2}")
"""`column D`, folded: how `columns` and `where` name a column whose title does not tell it apart."""
LOOSE = 200
"""The rank from which a title is known only by its last words."""
_FILLER = re.compile(
    r"(?i)^(?:rate|quantity|qty(?! ?(?:/|per))|to (?:produce|manufacture|make|build))\b\.?|[(\[]0 ?- ?1[)\]]"
)
_NAMES_IT = re.compile(r"(?i)^(?:name|number|num|no|nr|id|flag|indicator|ind)\b\.?")
_OWN_FIELD = re.compile(r"(?i)(?:display |default |internal |external )?(?:name|code|reference|id)")
_STATUS_OF = re.compile(r"(?i)(?:(.+) )?status(?: \(?(?:code|text|description)\)?)?")
_FORESEEN = re.compile(r"(?i)expected|planned|estimated|scheduled|requested|required|target|committed")
_ZONE = re.compile(
    r"(?i)[(\[]? ?(?:in )?\b((?:utc|gmt)(?: ?[-+][0-9:]{1,5})?|"
    r"(?:africa|america|asia|australia|europe|pacific)/[a-z /]+|[cew]et|local(?: time)?)\b ?[)\]]?$"
)
_LAYOUT = re.compile(rf"(?i)[(\[]? ?\b({'|'.join(LAYOUTS).replace('.', '[./-]')})\b ?[)\]]?$")
_BRACKETS = re.compile(r"(.+?) ?([(\[][^(\[]*[)\]])")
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
    zone: str = ""
    """The time zone of its dates."""
    layout: str = ""
    """How its dates are packed into numbers."""
    is_said: bool = False
    """The problem file says so, under `columns`."""


class Titles:
    """Reads the titles of one kind of table."""

    def __init__(
        self,
        kind: TableKind,
        measures: Mapping[str, Measure | None],
        currency: str,
        said: Mapping[str, str] | None = None,
    ) -> None:
        """`measures` has every key of the section, with None for one that holds no amount.

        `said` is the problem file's `columns`.
        """
        self.kind, self.keys, self.currency = kind, tuple(measures), currency
        self.said = {folded(title): key for title, key in (said or {}).items()}
        self._measures = {**_SIDE_MEASURES, **measures}
        self._known = {_stem(key): (key, 0, False) for key in measures}
        self.sayable = dict.fromkeys(measures)
        """The keys that `columns` may give."""
        for key, titles in {**OF_EVERY_KIND, **kind.titles}.items():
            if key.partition(".")[0] in measures or key in SIDE_KEYS:
                self.sayable[key] = None
                for rank, title in enumerate(titles.split(", ")):
                    own = rank == 0 and title == key and key in measures
                    self._known[_stem(title)] = known = key, 0 if own else rank + 1, title.endswith("+")
                    first, _, last = title.partition(" ")
                    if last in ("quantity", "date"):
                        self._known.setdefault(_stem(last + first), known)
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
            self._read[title] = self._said_or_meant(title) if len(title) <= MAX_VALUE_LENGTH else Title()
        return self._read[title]

    def as_said(self, title: str, said: str) -> Title:
        """What `columns` says, such as `time (min)`. What it leaves open, the title may still give."""
        if said.lower() == IGNORE:
            return Title(is_said=True)
        own, given = self.as_meant(title), self.key_said(said)
        if own.key != given.key:
            bracketed = _BRACKETS.fullmatch(title[:MAX_VALUE_LENGTH])
            own = self.key_said(f"{given.key} {own.unit or (bracketed[2] if bracketed else '')}")
        return Title(
            given.key,
            given.unit or ("" if self.unit_fault(own) else own.unit),
            day_first=own.day_first if given.day_first is None else given.day_first,
            zone=given.zone or own.zone,
            layout=given.layout or own.layout,
            is_said=True,
        )

    def key_said(self, said: str) -> Title:
        """A key by its own name, or by any title that it is known by."""
        key, _, rest = said[:MAX_VALUE_LENGTH].partition(" ")
        base, _, part = key.partition(".")
        if key in self.sayable or (base in self.sayable and part in ("unit", *RANGE_PARTS)):
            unit, form = _without_date_form(rest)
            return replace(form, key=key.removesuffix(".likely"), unit=_hours_for_clock(unit))
        return self.as_meant(said)

    def _said_or_meant(self, title: str) -> Title:
        said = self.said.get(folded(title))
        # The unit may have come from the row above or below.
        if self.said and not said and (bracketed := _BRACKETS.fullmatch(title)):
            stem = self.said.get(folded(bracketed[1]))
            said = stem if stem and self.as_said(title, stem).unit else None
        return self.as_said(title, said) if said else self.as_meant(title)

    def read_over(self, title: str, cell: str) -> Title:
        """What a title that needs a unit says, if the cell below has one: `Setup` over `45 min`."""
        stem = re.sub(r"(?i) ?(?:/|per) ?(?:piece|pc|part|unit)$", "", title)
        key, rank, needs_unit = self._known.get(_stem(stem), ("", 0, False))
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

    def as_meant(self, title: str) -> Title:
        """What a title says by itself, whatever `columns` does."""
        text = unicodedata.normalize("NFKC", unescape(title[:MAX_VALUE_LENGTH]))
        text = re.sub(self.kind.child, "", text.replace("_ids/", " ids/"))
        if " " not in text:
            text = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[a-z]{3})\.(?=[a-z])", " ", text)
        text = " ".join(_REMARK.sub("", text).replace("_", " ").strip("#*:?` ").split())
        text, form = _without_date_form(text)
        text = re.sub(r"(?i)(?<=date) ?(?:/|&|and)? ?time$|^is ", "", text)
        meaning = self._perhaps_of_a_range(text)
        if meaning.key in ("time", "run_time") and "sequence" in self.keys and self.unit_fault(meaning):
            meaning = replace(meaning, key="time_per_unit")  # As in `Run time (min/pc)`.
        if not meaning.key or self.unit_fault(meaning):
            meaning = self._end_of_path(text) or self._last_words(text) or meaning
        if "#" in title and self.measure(meaning.key) is DURATION:
            return Title()
        return replace(form, key=meaning.key, unit=meaning.unit, rank=meaning.rank)

    def _end_of_path(self, text: str) -> Title | None:
        """Odoo reaches a field through others: `Order Lines/Product/Name` is the product."""
        steps = [step.strip() for step in text.split("/")]
        *way, last = steps[:-1] if _OWN_FIELD.fullmatch(steps[-1]) and steps[1:] else steps
        is_own = all(
            re.search(r"(?i)\blines?\b", step) or self._is_a_name(self._key_and_unit(step)) for step in way
        )
        meaning = self._key_and_unit(last) if steps[1:] and is_own else Title()
        is_known = meaning.key and not self.unit_fault(meaning)
        return replace(meaning, rank=meaning.rank + 100) if is_known else None

    def _is_a_name(self, title: Title) -> bool:
        return title.key in ("name", "product", "order") and not title.unit

    def _last_words(self, text: str) -> Title | None:
        """`Total downtime` in a log is the downtime. But `Invoice due date` is not when an order is due."""
        if (of := _STATUS_OF.fullmatch(text)) and (not of[1] or self._is_a_name(self._key_and_unit(of[1]))):
            return Title("status", rank=100)
        first, _, rest = text.partition(" ")
        meaning = self._key_and_unit(rest)
        if not meaning.key and first.lower() == "total":
            meaning = self._key_and_unit(rest := rest.partition(" ")[2])
        if meaning.key in self.kind.dated:
            fits = bool(_FORESEEN.fullmatch(first)) and "due" in self.keys and meaning.key != "release"
        else:
            is_time = meaning.key == self.kind.summed and self.measure(meaning.key) is DURATION
            fits = (
                is_time
                and first.isalpha()
                and meaning.unit != rest
                and (rest[:5].lower() != "time " or first.lower() == "total")
            )
        return replace(meaning, rank=meaning.rank + LOOSE) if fits and not self.unit_fault(meaning) else None

    def _perhaps_of_a_range(self, text: str) -> Title:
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
            if known := self._known.get(_stem(text[:end])):
                key, rank, needs_unit = known
                measure = self.measure(key)
                rest = text[end:].removesuffix(".").lstrip(" .,:-/" if measure is DURATION else " .,:-")
                if measure and _UNIT_COLUMN.fullmatch(rest):
                    return Title(f"{key}.unit", rank=rank)
                unit, fillers = (
                    _FILLER.subn("", _hours_for_clock(rest)) if key not in OF_EVERY_KIND else (rest, 0)
                )
                # `Order number` is the order, but `Downtime number` is no time.
                unit, names = (unit, 0) if measure and measure is not COUNT else _NAMES_IT.subn("", unit)
                is_short = "qty" in text[:end].lower()
                meaning = Title(key, (unit + period).strip(), rank or fillers + names + is_short)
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


def _stem(title: str) -> str:
    return squashed(title).replace("qty", "quantity")


def _hours_for_clock(unit: str) -> str:
    return re.sub(r"(?i)\[?h?h\]?:mm(?::ss)?", "h", unit)


def _without_date_form(text: str) -> tuple[str, Title]:
    """The rest of the text, and what it says of how dates are written."""
    day_first, zone, layout = None, "", ""
    if named := _ZONE.search(text):
        text, zone = text[: named.start()], "" if named[1].lower().startswith("local") else named[1]
    if form := _DATE_FORM.search(text):
        text, day_first = text.replace(form[0], " "), {"d": True, "m": False}.get(form[1][0].lower())
    if packed := _LAYOUT.search(text.strip()):
        text, layout = text.strip()[: packed.start()], re.sub("[/-]", ".", packed[1].lower())
    return text.strip(), Title(day_first=day_first, zone=zone, layout=layout)
