"""The kinds of value beside a table's path: what its columns are, and which of its rows count."""

from dataclasses import dataclass
from typing import Any

from pydantic_core import CoreSchema
from pydantic_core import core_schema as core

from recovery_cli.core.wording import quoted
from recovery_cli.reading.files.document import Entry
from recovery_cli.reading.schema.kinds import Kind, Name, shape
from recovery_cli.reading.values.quantities import Reading

IGNORE = "ignore"


class Columns(Kind):
    """For each title, its key and perhaps a unit."""

    def read(self, value: Any, reading: Reading) -> dict[str, str]:
        if not isinstance(value, Entry):
            raise ValueError(f"must map titles to keys, as in {{Artikel: product}}, not {shape(value)}")
        for title, key in value.items():
            if not isinstance(key, str | None):
                raise ValueError(f"{quoted(title)} needs one key, or {IGNORE}, not {shape(key)}")
        return {title: key or IGNORE for title, key in value.items()}

    def written_as(self) -> CoreSchema:
        return core.dict_schema(core.str_schema(), core.nullable_schema(core.str_schema()))


@dataclass(frozen=True, slots=True)
class Condition:
    values: tuple[str, ...]
    """An empty text stands for an empty cell."""
    keeps: bool = True
    """False if the rows with these values are the ones to drop."""


class Where(Kind):
    """For each title, the values whose rows are kept or, under `not`, dropped."""

    def read(self, value: Any, reading: Reading) -> dict[str, Condition]:
        if not isinstance(value, Entry):
            raise ValueError(f"must map titles to values, as in {{Status: [open, new]}}, not {shape(value)}")
        return {title: _condition(title, written) for title, written in value.items()}

    def written_as(self) -> CoreSchema:
        one = core.nullable_schema(Name().written_as())
        values = core.union_schema([one, core.list_schema(one)])
        drop = core.typed_dict_schema({"not": core.typed_dict_field(values)}, extra_behavior="forbid")
        return core.dict_schema(core.str_schema(), core.union_schema([values, drop]))


def _condition(title: str, written: Any) -> Condition:
    drops = isinstance(written, Entry) and list(written) == ["not"]
    listed = written["not"] if drops else written
    values = listed if isinstance(listed, list) else [listed]
    if not all(isinstance(value, str | None) for value in values):
        raise ValueError(f"{quoted(title)} needs the values to keep, or those to drop as in {{not: [A, B]}}")
    return Condition(tuple(value or "" for value in values), keeps=not drops)
