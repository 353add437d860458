"""Amounts with their units, converted to the problem's time unit."""

import math
import re
from dataclasses import dataclass, field
from functools import lru_cache

from recovery_cli.core.clock import Clock
from recovery_cli.core.wording import quoted
from recovery_cli.reading.values.numbers import NUMBER, DecimalMark, TableText, parse_number, tidy
from recovery_cli.reading.values.units import AMBIGUOUS_M, TIME_WORDS, Unit, parse_unit, unknown_unit

_AMOUNT = re.compile(rf"([-+]?) ?((?:[^-+0-9.,]+(?:\. )?)?)([-+]?)({NUMBER})(?:(?:[.,]|(?<=\.))--?)?(.*)")
_CLOCK_STYLE = re.compile(r"([0-9]+):([0-5][0-9])(?::([0-5][0-9](?:\.[0-9]+)?))? ?(h|hrs?|hours?)?")
_DURATION_PART = re.compile(rf"({NUMBER}) ?(?:working |business )?([^\W\d]*)\.?(?:, ?| and | ?)")
_PER_SETUP = re.compile(r" ?(?:/|per |each ) ?(?:setup|changeover|lot|batch|run)$")
_MORE_DIGITS = re.compile(r" ?[-+.,:_'0-9]")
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
        return not any(getattr(unit, part) for part in Unit.__slots__ if part not in self.accepts)


def _measure(expected: str, accepts: str = "") -> Measure:
    return Measure(expected, frozenset(accepts.split()))


PLAIN = _measure("a plain number")
CYCLES = Measure("a number of cycles", noun="cycle")
DAYS = Measure("a number of days", noun="day")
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


class ShareOfCost(float):
    """A holding cost that was written as a percentage of the unit cost."""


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
    """What the product being read is measured in, such as `kg`."""

    def amount(self, text: str, measure: Measure) -> float:
        """Raises ValueError with the cause."""
        if isinstance(text, TableText):
            decimal, header = text.decimal, parse_unit(text.unit, text.decimal, self.currency)
        else:
            decimal, header = self.decimal, _NO_UNIT
        if measure is DURATION:
            return self._duration(tidy(text), decimal, header)
        written = re.sub(f"(?i) ?{measure.noun}s?$", "", tidy(text)) if measure.noun else tidy(text)
        number, unit = self._split(written, decimal, measure)
        self._note_goods(unit.goods or header.goods)
        self._note_labels(unit.currency or header.currency, unit.space or header.space)
        percent = unit.percent or (header.percent and not unit.currency)
        period = unit.period or header.period
        if percent and not unit.percent and 0 < number <= 1 and (period or (1, "year")) == (1, "year"):
            raise ValueError(
                f"{quoted(text)} under a % heading is ambiguous: {number:g}% or {100 * number:g}%?"
            )
        value = number / 100 if percent else number
        if period:
            value /= self._convert(*period)
        if not (percent and measure is HOLDING):
            return value
        if not period and self.clock and self.clock.time_unit != "year":
            raise ValueError(f"a percentage needs its period, such as {number:g}%/year")
        return ShareOfCost(value)

    def _split(self, text: str, decimal: DecimalMark, measure: Measure) -> tuple[float, Unit]:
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

    def _note_goods(self, goods: str) -> None:
        """Such a unit is only a label, so a product may have but one."""
        if not goods:
            return
        if self.whole_units:
            raise ValueError(f"unknown unit {quoted(goods)} for whole units; set whole_units: false")
        if goods != (self.goods_unit or goods):
            raise ValueError(f"is in {goods}, but the product is measured in {self.goods_unit}; use one unit")
        self.goods_unit = goods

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
        if match := _CLOCK_STYLE.fullmatch(body):
            if header.time in ("minute", "second") and not (match[3] or match[4]):
                raise ValueError(f"{quoted(text)} under {header.time}s is ambiguous; write a number")
            seconds = int(match[1]) * 3600 + int(match[2]) * 60 + float(match[3] or 0)
            return self._convert(sign * seconds, "second")
        parts = _duration_parts(body)
        if parts is None:
            self._split(text, decimal, DURATION)  # Says what the text is instead, if it can.
            raise ValueError(f"{quoted(text)} is not {DURATION.expected}")
        if len(parts) == 1 and not parts[0][1]:
            number = parse_number(parts[0][0], decimal)
            return sign * (self._convert(number, header.time) if header.time else number)
        try:
            units = _duration_units(parts)
        except ValueError as error:
            raise ValueError(f"{quoted(text)}: {error}; expected {DURATION.expected}") from None
        numbers = (parse_number(digits, decimal) for digits, _ in parts)
        return sign * sum(map(self._convert, numbers, units))


@lru_cache(maxsize=1024)
def _unit_around(
    before: str, after: str, measure: Measure, decimal: DecimalMark, currency: str
) -> Unit | None:
    """The unit on both sides of a number, or None if it is of the wrong kind. A file repeats a few."""
    if before and not parse_unit(before, decimal, currency).currency:
        raise ValueError("is not a number")
    unit = parse_unit(f"{before} {after}", decimal, currency)
    return unit if measure.takes(unit) and not (unit.percent and unit.currency) else None


def _duration_parts(text: str) -> list[tuple[str, str]] | None:
    parts, position = [], 0
    while match := _DURATION_PART.match(text, position):
        parts.append((match[1], match[2]))
        position = match.end()
    return parts if parts and position == len(text) else None


def _duration_units(parts: list[tuple[str, str]]) -> list[str]:
    units = [TIME_WORDS.get(word, "") for _, word in parts]
    for index, (digits, word) in enumerate(parts):
        after_hours = index > 0 and units[index - 1] == "hour"
        if word == "m" and not (after_hours or units[index + 1 : index + 2] == ["second"]):
            raise ValueError(AMBIGUOUS_M)
        if word == "m" or (not word and after_hours and re.fullmatch("[0-5][0-9]", digits)):
            units[index] = "minute"
        elif not units[index]:
            raise unknown_unit(word)
    if units != sorted(set(units), key=_LONGEST_FIRST.index):
        raise ValueError("its units must run from the longest to the shortest")
    return units
