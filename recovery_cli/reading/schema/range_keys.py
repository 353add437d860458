"""The kinds of value that may be a range, and the keys of a range."""

import re
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from pydantic_core import CoreSchema
from pydantic_core import core_schema as core

from recovery_cli.reading.files.document import Entry
from recovery_cli.reading.schema.kinds import YES_OR_NO, Amount, Kind, shape
from recovery_cli.reading.schema.moments import Moment, WallClock
from recovery_cli.reading.schema.sections import TABLE, Key, Section, names_a_table
from recovery_cli.reading.values.numbers import TableText, tidy
from recovery_cli.reading.values.quantities import DURATION, SHARE, Reading

REPAIR_TIME = Amount(DURATION)


class Relative(float):
    """An end of a range that was written as a signed percentage: 0.9 for -10%."""


@dataclass(frozen=True)
class RangeEnd(Kind):
    absolute: Amount | Moment

    def parse(self, text: str, reading: Reading) -> Any:
        if not re.fullmatch("[-+].*%", tidy(text)):
            return self.absolute.read(text, reading)
        percent = TableText(text)
        # The unit of a table's column is that of the figure, not of a percentage of it.
        percent.decimal, percent.unit = getattr(text, "decimal", reading.decimal), ""
        return Relative(1 + reading.amount(percent, SHARE))

    def written_as(self) -> CoreSchema:
        return self.absolute.written_as()


class Samples(Kind):
    """Checks only the shape: a list of durations, or the path of a table."""

    def read(self, value: Any, reading: Reading) -> Any:
        if not (isinstance(value, list) or names_a_table(value)):
            raise ValueError(f"must be a list of repair times or the path of a table, not {shape(value)}")
        return value

    def written_as(self) -> CoreSchema:
        return core.union_schema(
            [core.list_schema(REPAIR_TIME.written_as()), core.str_schema(), TABLE.written_as()]
        )


def _range_of(kind: Amount | Moment) -> Section:
    keys = {
        "low": Key(RangeEnd(kind), "The least that it can be, or a share such as -10%. Default: likely."),
        "likely": Key(kind, "The most likely value."),
        "high": Key(RangeEnd(kind), "The most that it can be, or a share such as +20%. Default: likely."),
        "fuzzy": Key(YES_OR_NO, "True for a fuzzy number, not a distribution. Default: false."),
    }
    if kind == REPAIR_TIME:
        keys["samples"] = Key(Samples(), "Past repair times: a list, or the path of a table.")
    if kind == REPAIR_TIME or isinstance(kind, Moment):
        keys["elapsed"] = Key(REPAIR_TIME, "How long the line has been down already.")
    return Section(**keys)


class Uncertain(Kind):
    """A single value or a range. A range comes back as written, to be checked against `range_keys`."""

    @property
    def single(self) -> Amount | Moment:
        raise NotImplementedError

    @cached_property
    def range_keys(self) -> Section:
        return _range_of(self.single)

    def read(self, value: Any, reading: Reading) -> Any:
        return value if isinstance(value, Entry) else self.single.read(value, reading)

    def written_as(self) -> CoreSchema:
        return core.union_schema([self.single.written_as(), self.range_keys.written_as()])


class UncertainAmount(Uncertain, Amount):
    @cached_property
    def single(self) -> Amount:
        return Amount(self.measure, self.positive, self.signed, self.most, self.whole)


class _Length(Amount):
    """A duration that is no repair time, and so has neither `samples` nor `elapsed`."""


class UncertainLength(Uncertain, Amount):
    @cached_property
    def single(self) -> Amount:
        return _Length(self.measure)


class UncertainWait(Uncertain, Amount):
    @cached_property
    def single(self) -> Amount:
        return WallClock(self.measure)


class UncertainMoment(Uncertain):
    @property
    def single(self) -> Moment:
        return Moment()
