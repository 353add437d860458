"""Amounts with their units, converted to the problem's time unit."""

import math
import re
from dataclasses import dataclass, field
from functools import lru_cache

from recovery_cli.core.clock import Clock
from recovery_cli.core.wording import quoted
from recovery_cli.reading.values.numbers import NUMBER, DecimalMark, TableText, parse_number, tidy
from recovery_cli.reading.values.unit_words import PACKS, TIME_WORDS
from recovery_cli.reading.values.units import AMBIGUOUS_M, Unit, parse_unit, size_in, unknown_unit

# The point of `Rs.500` ends the currency, and that of `$.50` starts the number.
_BEFORE = r"(?:(?i:rs|rp|s?fr|kr)\. ?|[^-+0-9.,]+(?:\. )?)?"
_AMOUNT = re.compile(rf"([-+]?) ?({_BEFORE})([-+]?)({NUMBER})(?:(?:[.,]|(?<=\.))--?)?(.*)")
_CLOCK_STYLE = re.compile(r"([0-9]+):([0-5][0-9])(?::([0-5][0-9](?:\.[0-9]+)?))? ?(h|hrs?|hours?)?")
_DURATION_PART = re.compile(rf"({NUMBER}) ?(?:working |business )?([^\W\d]*)\.?(?:, ?| and | ?)")
_PER_SETUP = re.compile(r" ?(?:/|per |each ) ?(?:setup|changeover|lot|batch|run)$")
# `1/2` is a fraction, but `210/100` a price.
_MORE_DIGITS = re.compile(r" ?(?:[-+.,:_'0-9]|/ ?(?!1,?00+$)[0-9.,]+$)")
_DIGITS = re.compile(r"[0-9]{1,20}(?:[.,][0-9]{1,25})?")
_NO_UNIT = Unit()
_LONGEST_FIRST = tuple(dict.fromkeys(TIME_WORDS.values()))


@dataclass(frozen=True, slots=True, eq=False)
class Measure:
    """What an amount measures, as the parts of a `Unit` that make sense on it."""

    expected: str
    accepts: frozenset[str] = frozenset()
    noun: str = ""
    """What is counted, which may follow the number."""

    def takes(self, unit: Unit) -> bool:
        return _takes(self, unit)


@lru_cache(maxsize=1024)
def _takes(measure: Measure, unit: Unit) -> bool:
    if measure is RATE and (unit.time or unit.per_item):
        return bool(unit.time and unit.per_item) and _takes(_TIME_PER_UNIT, unit)
    # These two only say more about the count or the time.
    parts = (part for part in Unit.__slots__ if part not in ("pieces", "with_seconds"))
    return not any(getattr(unit, part) for part in parts if part not in measure.accepts)


def _measure(expected: str, accepts: str = "") -> Measure:
    return Measure(expected, frozenset(accepts.split()))


PLAIN = _measure("a plain number")
CYCLES = Measure("a number of cycles", noun="cycle")
DAYS = Measure("a number of days", noun="day")
HEADS = Measure("a number of people, such as 2 or 0.5", noun="(?:people|person)")
COUNT = _measure("a number of units, such as 750", "count goods per_setup")
MULTIPLE = _measure("the price as a multiple of the unit cost, such as 1.8 for 80% on top", "times")
SHARE = _measure("a share, such as 0.95 or 95%", "percent")
MONEY = _measure("an amount of money, such as 400 or $400", "currency per_setup")
UNIT_MONEY = _measure("money for one unit, such as 40 or $40", "currency per_item goods")
SPACE = _measure("an amount of space, such as 1.5 or 1.5 m2", "space per_item goods")
RATE = _measure("a rate, such as 400/day", "count goods period")
MONEY_RATE = _measure("money per unit and time, such as $2/unit/day", "currency per_item goods period")
HOLDING = _measure(
    "money or a share per time, such as 0.8/year or 20%/year", "currency per_item goods period percent"
)
DURATION = _measure("a duration, such as 90 min or 1 day 4 h", "time per_setup")
_TIME_PER_UNIT = _measure("a time for one unit, such as 18 s/pc", "time per_item goods")


class ShareOfCost(float):
    """A holding cost that was written as a percentage of the unit cost."""


class _RateUnit(str):
    """The unit in which a product's rates are given, and to which its other amounts can be converted."""


@dataclass
class Reading:
    """What the rest of the file settles about how a value reads."""

    decimal: DecimalMark = "unknown"
    clock: Clock | None = None
    """None where the time unit or the calendar is itself in error. Conversions then give NaN."""
    currency: str = ""
    currencies_seen: dict[str, None] = field(default_factory=dict)
    space_unit: str = ""
    whole_units: bool = True
    goods_unit: str = ""
    """What the product being read is measured or counted in, such as `kg` or `cases`."""

    def amount(self, text: str, measure: Measure) -> float:
        """Raises ValueError with the cause."""
        decimal, header, row_goods = self.decimal, _NO_UNIT, ""
        if isinstance(text, TableText):
            # Most cells of a large table take this short way.
            if not (text.unit or text.goods or text.currency) and _DIGITS.fullmatch(text):
                return parse_number(text, text.decimal)
            decimal, header = text.decimal, parse_unit(text.unit, text.decimal, self.currency)
            if not _column_takes(measure, text.unit, text.decimal, self.currency):
                unit_shown = quoted(text.unit.strip(" ()"))
                raise ValueError(f"{unit_shown} is the wrong kind of unit; expected {measure.expected}")
            row_goods = text.goods
            self._note_labels(text.currency, "")
        if measure is DURATION:
            return self._duration(tidy(text), decimal, header)
        written = re.sub(f"(?i) ?{measure.noun}s?$", "", tidy(text)) if measure.noun else tidy(text)
        if measure is RATE and header.time and _CLOCK_STYLE.fullmatch(written):
            number, unit = _clock_seconds(written, header), Unit(time="second")
        else:
            number, unit = self._split(written, decimal, measure)
        per_item = unit.per_item or header.per_item
        size = self._size(unit if unit.goods or unit.pieces else header, row_goods, measure)
        if measure is RATE and not unit.period and (unit.time or header.time):
            if number <= 0:
                raise ValueError(f"the time for a unit must be above 0, not {quoted(text)}")
            return per_item / self._convert(number, unit.time or header.time)
        self._note_labels(unit.currency or header.currency, unit.space or header.space)
        percent = unit.percent or (header.percent and not unit.currency)
        period = unit.period or header.period
        if percent and not unit.percent and 0 < number <= 1 and (period or (1, "year")) == (1, "year"):
            raise ValueError(
                f"{quoted(text)} under a % heading is ambiguous: {number:g}% or {100 * number:g}%?"
            )
        if percent:
            value = number / 100
        else:
            value = number / ((per_item or 1) * size) if "per_item" in measure.accepts else number * size
        if period:
            value /= self._convert(*period)
        if not (percent and measure is HOLDING):
            return value
        if not period and self.clock and self.clock.time_unit != "year":
            raise ValueError(f"a percentage needs its period, such as {number:g}%/year")
        return ShareOfCost(value)

    def _split(self, text: str, decimal: DecimalMark, measure: Measure) -> tuple[float, Unit]:
        if _DIGITS.fullmatch(text):
            return parse_number(text, decimal), _NO_UNIT
        match = _AMOUNT.fullmatch(text)
        if not match or (match[1] and match[3]) or _MORE_DIGITS.match(match[5]):
            raise ValueError(f"{quoted(text)} is not a number; expected {measure.expected}")
        sign, before, later_sign, digits, after = match.groups()
        try:
            unit = _unit_around(before, after, measure, decimal, self.currency)
        except ValueError as error:
            raise ValueError(f"{quoted(text)}: {error}; expected {measure.expected}") from None
        if unit is None:
            raise ValueError(f"{quoted(text)} has the wrong kind of unit; expected {measure.expected}")
        return parse_number(sign + later_sign + digits, decimal), unit

    def _size(self, unit: Unit, row_goods: str, measure: Measure) -> float:
        """How many of the product's own unit make one of this amount's. The first to name a unit sets it."""
        if unit.goods and unit.goods not in PACKS and self.whole_units:
            raise ValueError(f"unknown unit {quoted(unit.goods)} for whole units; set whole_units: false")
        if row_goods and unit.pieces:
            self._size_of(row_goods, measure)
        goods = unit.goods or ("pieces" if unit.pieces else row_goods)
        return self._size_of(goods, measure) if goods and "goods" in measure.accepts else 1.0

    def _size_of(self, goods: str, measure: Measure) -> float:
        own = self.goods_unit
        # Titles say `pcs` loosely, also over goods that are weighed. Only packs hold pieces.
        if goods == "pieces" and own and own not in PACKS:
            return 1.0
        if not own or own == goods or (own == "pieces" and goods not in PACKS):
            if own != goods or measure is RATE:
                self.goods_unit = _RateUnit(goods) if measure is RATE else goods
            return 1.0
        # Were the rates in two units, nothing would say which one a bare number is in.
        size = size_in(goods, own) if isinstance(own, _RateUnit) and measure is not RATE else None
        if size is None:
            raise ValueError(f"is in {goods}, but the product is measured in {own}; use one unit")
        return size

    def _note_labels(self, currency: str, space: str) -> None:
        if currency:
            self.currencies_seen[currency] = None
        if space and space != (self.space_unit or space):
            raise ValueError(f"is in {space}, but other space is in {self.space_unit}; use one unit")
        self.space_unit = self.space_unit or space

    def _convert(self, amount: float, unit: str) -> float:
        return self.clock.convert(amount, unit) if self.clock else math.nan

    def _duration(self, text: str, decimal: DecimalMark, header: Unit) -> float:
        sign = -1 if text.startswith("-") else 1
        body = text.lower().removeprefix("-" if sign < 0 else "+").strip()
        body = _PER_SETUP.sub("", body)
        if _CLOCK_STYLE.fullmatch(body):
            return self._convert(sign * _clock_seconds(body, header), "second")
        parts = _duration_parts(body)
        if parts is None:
            self._split(text, decimal, DURATION)  # Says what the text is instead, if it can.
            raise ValueError(f"{quoted(text)} is not {DURATION.expected}")
        if len(parts) == 1 and not parts[0][1]:
            number = parse_number(parts[0][0], decimal)
            return sign * (self._convert(number, header.time) if header.time else number)
        try:
            units = _duration_units(parts, m_is_minutes=header.time in ("hour", "minute", "second"))
        except ValueError as error:
            raise ValueError(f"{quoted(text)}: {error}; expected {DURATION.expected}") from None
        numbers = (parse_number(digits, decimal) for digits, _ in parts)
        return sign * sum(map(self._convert, numbers, units))


@lru_cache(maxsize=1024)
def _column_takes(measure: Measure, unit: str, decimal: DecimalMark, currency: str) -> bool:
    return measure.takes(parse_unit(unit, decimal, currency))


@lru_cache(maxsize=1024)
def _unit_around(
    before: str, after: str, measure: Measure, decimal: DecimalMark, currency: str
) -> Unit | None:
    """The unit on both sides of a number, or None if it is of the wrong kind. A file repeats a few."""
    if before and not parse_unit(before, decimal, currency).currency:
        raise ValueError("is not a number")
    unit = parse_unit(f"{before} {after}", decimal, currency)
    return unit if measure.takes(unit) and not (unit.percent and unit.currency) else None


def _clock_seconds(text: str, header: Unit) -> float:
    """Of a text such as `1:30` or `0:45:00`."""
    first, second, third, hours_named = _CLOCK_STYLE.findall(text)[0]
    if not (third or hours_named):
        if header.with_seconds:
            return int(first) * 60 + int(second)
        if header.time in ("minute", "second"):
            raise ValueError(
                f"{quoted(text)} under {header.time}s is ambiguous: {first} min {second} s or {first} h "
                f"{second} min? Write a number, or put mm:ss or h:mm in the title"
            )
    return int(first) * 3600 + int(second) * 60 + float(third or 0)


def _duration_parts(text: str) -> list[tuple[str, str]] | None:
    parts, position = [], 0
    while match := _DURATION_PART.match(text, position):
        parts.append((match[1], match[2]))
        position = match.end()
    return parts if parts and position == len(text) else None


def _duration_units(parts: list[tuple[str, str]], *, m_is_minutes: bool) -> list[str]:
    units = [TIME_WORDS.get(word, "") for _, word in parts]
    for index, (digits, word) in enumerate(parts):
        after_hours = index > 0 and units[index - 1] == "hour"
        if word == "m" and not (m_is_minutes or after_hours or units[index + 1 : index + 2] == ["second"]):
            raise ValueError(AMBIGUOUS_M)
        if word == "m" or (not word and after_hours and re.fullmatch("[0-5][0-9]", digits)):
            units[index] = "minute"
        elif not units[index]:
            raise unknown_unit(word)
    if units != sorted(set(units), key=_LONGEST_FIRST.index):
        raise ValueError("its units must run from the longest to the shortest")
    return units
