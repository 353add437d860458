"""The kinds of value whose keys are the user's own names: of crews, materials, steps and orders."""

import re
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from pydantic_core import CoreSchema
from pydantic_core import core_schema as core

from recovery_cli.core.wording import printable, quoted
from recovery_cli.reading.files.document import Entry
from recovery_cli.reading.files.sheet import FaultyCell
from recovery_cli.reading.schema.kinds import Amount, Kind, Name, shape
from recovery_cli.reading.schema.sections import Section
from recovery_cli.reading.values.numbers import TableText
from recovery_cli.reading.values.quantities import COUNT, HEADS, Reading

# A comma between two digits is part of a number.
_BETWEEN_PAIRS = r"[;|\n]|(?<![0-9]),|,(?![0-9])"


class Measured(float):
    """An amount of material, with the unit in which it was written."""

    unit: str


class OfMaterial(Amount):
    """A material has a unit of its own, whatever its product is counted in."""

    def parse(self, text: str, reading: Reading) -> float:
        own = replace(reading, whole_units=False, goods_unit="")
        amount = Measured(super().parse(text, own))
        amount.unit = own.goods_unit
        return amount


@dataclass(frozen=True)
class ByName(Kind):
    """A mapping from names to amounts, or one text such as `bottle: 1; cap: 1`.

    It comes back as pairs. An amount that stands alone has the name None, and a name alone the amount 1.
    """

    amount: Amount
    example: str

    def read(self, value: Any, reading: Reading) -> list[tuple[str | None, Any]]:
        if isinstance(value, FaultyCell):
            raise ValueError(value.cause)
        if isinstance(value, str):
            with suppress(ValueError):
                return [(None, self.amount.read(value, reading))]
            if not re.search(r"[^\W\d]", value):
                self.amount.read(value, reading)
        pairs = self.pairs(value)
        return [(Name().read(name, reading), self._amount(name, text, reading)) for name, text in pairs]

    def pairs(self, value: Any) -> list[tuple[str, Any]]:
        """Each name with what is written for it."""
        if isinstance(value, Entry):
            return list(value.items())
        if isinstance(value, list) and all(isinstance(item, str | Entry) for item in value):
            return [pair for item in value for pair in self.pairs(item)]
        if not isinstance(value, str):
            raise ValueError(f"must be a mapping such as {self.example}, not {shape(value)}")
        pairs = []
        for part in filter(str.strip, re.split(_BETWEEN_PAIRS, value.strip("{}"))):
            match = re.fullmatch("(.+)[:=](.*)", part)
            name, amount = match.groups() if match else (part, "1")
            pairs.append((name.strip(), _written_like(amount.strip(), value) or None))
        return pairs

    def _amount(self, name: str, text: Any, reading: Reading) -> Any:
        if text is None:
            raise ValueError(f"{quoted(name)} has no amount; write it as in {self.example}")
        try:
            return self.amount.read(text, reading)
        except ValueError as error:
            raise ValueError(f"{printable(name)}: {error}") from None

    def written_as(self) -> CoreSchema:
        by_name = core.dict_schema(core.str_schema(), self.amount.written_as())
        return core.union_schema([by_name, core.float_schema(ge=0), core.str_schema()])


def _written_like(part: str, whole: str) -> str:
    """A part of a cell keeps its table's decimal mark."""
    if not isinstance(whole, TableText):
        return part
    text = TableText(part)
    text.decimal, text.unit = whole.decimal, whole.unit
    return text


@dataclass(frozen=True)
class Progress(Kind):
    """Checks only the shape: for each step a quantity, or a mapping with the keys of `section`."""

    section: Section
    amounts = ByName(Amount(COUNT), "{mix: 8000}")

    def read(self, value: Any, reading: Reading) -> Any:
        if isinstance(value, Entry):
            return value
        return self.amounts.read(value, reading)

    def written_as(self) -> CoreSchema:
        one = core.union_schema([Amount(COUNT).written_as(), self.section.written_as()])
        return core.union_schema([core.dict_schema(core.str_schema(), one), one])


class Names(Kind):
    """A list of names, or one text with commas between them."""

    def read(self, value: Any, reading: Reading) -> tuple[str, ...]:
        names = [name.strip() for name in re.split("[,;|\n]", value)] if isinstance(value, str) else value
        if isinstance(value, FaultyCell):
            raise ValueError(value.cause)
        if not isinstance(names, list):
            raise ValueError(f"must be a list of names, not {shape(value)}")
        return tuple(dict.fromkeys(Name().read(name, reading) for name in names if name))

    def written_as(self) -> CoreSchema:
        return core.union_schema([core.list_schema(Name().written_as()), Name().written_as()])


OF_MATERIAL = OfMaterial(COUNT)
MATERIALS_USED = ByName(OF_MATERIAL, "{bottle: 1}")
PEOPLE = ByName(Amount(HEADS), "{operators: 2}")
