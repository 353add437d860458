"""A mapping of known keys, checked by Pydantic.

Sections compile straight to Pydantic's core schemas. Its model classes would check the same, but
importing them takes longer than planning a small plant.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from pydantic_core import CoreSchema, SchemaValidator, ValidationError
from pydantic_core import core_schema as core

from recovery_cli.core.wording import quoted
from recovery_cli.reading.files.document import Entry, Items, Place
from recovery_cli.reading.files.findings import Findings, label
from recovery_cli.reading.files.sheet import FaultyCell
from recovery_cli.reading.schema.hints import key_hint, meant_key
from recovery_cli.reading.schema.kinds import Kind, Name, shape
from recovery_cli.reading.schema.table_kinds import Columns, Where
from recovery_cli.reading.values.quantities import Reading


@dataclass(frozen=True, slots=True)
class Key:
    kind: Kind
    description: str
    required: bool = False

    @property
    def default(self) -> str:
        """In words, from the end of the description. Empty where there is none."""
        return self.description.partition(" Default: ")[2].removesuffix(".")


class Values(dict[str, Any]):
    """The keys of one entry that could be read."""

    __slots__ = ("entry", "failed", "label")

    def __init__(self, entry: Entry, label: str) -> None:
        self.entry = entry
        self.label = label
        self.failed: frozenset[str] = frozenset()

    def given(self, key: str) -> bool:
        return key in self or key in self.failed

    def with_nan(self) -> dict[str, Any]:
        """With NaN for each key in error."""
        return dict.fromkeys(self.failed, math.nan) | self

    def at(self, key: str = "") -> tuple[Place, str]:
        """The place and the label for a message about a key, or about the whole entry."""
        return self.entry.where(key), label(self.label, None, key)


class Section(Kind):
    def __init__(self, shared_as: str | None = None, /, **keys: Key) -> None:
        """`shared_as` names it in the JSON Schema, which then holds it once however many lists have it."""
        self.keys, self._shared_as = keys, shared_as
        self.required = tuple(name for name, key in keys.items() if key.required)
        self.homes: dict[str, str] = {}
        """Where the keys of other sections belong."""

    def read(self, value: Any, reading: Reading) -> Entry:
        """Checks only the shape. The content is for `validate`, once its context is known."""
        if not isinstance(value, Entry):
            raise ValueError(
                f"must be a mapping with keys such as {next(iter(self.keys))}, not {shape(value)}"
            )
        return value

    def written_as(self) -> CoreSchema:
        return self.schema(self.required)

    def schema(self, required: tuple[str, ...] = ()) -> CoreSchema:
        """The schema, with what an editor needs to know of it."""
        fields = {}
        for name, key in self.keys.items():
            written = key.kind.written_as()
            check = _check(key.kind)
            check["json_schema_input_schema"] = written if name in required else core.nullable_schema(written)
            notes = {"pydantic_js_updates": {"title": name, "description": key.description}}
            fields[name] = core.typed_dict_field(check, required=name in required, metadata=notes)
        return core.typed_dict_schema(fields, extra_behavior="forbid", ref=self._shared_as)

    @cached_property
    def _validator(self) -> SchemaValidator:
        # A required key may come from `defaults`, so `report_missing` looks for those.
        return SchemaValidator(self.schema())

    def validate(self, entry: Entry, name: str, reading: Reading, findings: Findings) -> Values:
        """Reports every fault and keeps the rest, so that later checks can still run."""
        values = Values(entry, name)
        written = {key: value for key, value in entry.items() if value is not None or key not in self.keys}
        try:
            values.update(self._validator.validate_python(written, context=reading))
        except ValidationError as invalid:
            for error in invalid.errors(include_url=False, include_input=False):
                key = str(error["loc"][0])
                del written[key]
                if key in self.keys:
                    findings.error(*values.at(key), str(error["ctx"]["error"]))
                    values.failed |= {key}
                else:
                    self._report_unknown(key, values, findings)
            values.update(self._validator.validate_python(written, context=reading))
        return values

    def report_missing(
        self,
        values: Values,
        findings: Findings,
        defaults: Values | None = None,
        required: tuple[str, ...] | None = None,
    ) -> None:
        for key in self.required if required is None else required:
            if not (values.given(key) or (defaults is not None and defaults.given(key))):
                if cause := values.entry.blank(key):
                    findings.error(*values.at(key), cause)
                values.failed |= {key}

    def hint(self, unknown: str) -> str:
        return key_hint(unknown, self.keys, self.homes.get(unknown, ""))

    def _report_unknown(self, key: str, values: Values, findings: Findings) -> None:
        hint = self.hint(key)
        meant = meant_key(key.partition(":")[0], self.keys)
        if ":" in key:
            hint = "; put a space after the colon"
        elif values.entry[key] is None and not meant:
            hint = "; if this ends a value with a comma in it, put the whole value in quotes"
        findings.error(values.entry.where(key), values.label, f"unknown key {quoted(key)}{hint}")
        # The key that was meant is not also reported as missing.
        if meant and meant not in values.entry:
            values.failed |= {meant}


def _check(kind: Kind) -> core.PlainValidatorFunctionSchema:
    return core.with_info_plain_validator_function(lambda value, info: kind.read(value, info.context))


TABLE = Section(
    "table",
    path=Key(Name(), "The table's file, and perhaps # and a sheet.", required=True),
    columns=Key(Columns(), "For each title, the key that its column gives, or ignore."),
    where=Key(Where(), "For each title, the values whose rows are kept, or under not those to drop."),
)
"""What may stand in place of a table's path."""


def names_a_table(value: Any) -> bool:
    return isinstance(value, str) or (isinstance(value, Entry) and bool(value.keys() & TABLE.keys.keys()))


@dataclass(frozen=True)
class ListOf(Kind):
    section: Section
    or_path: bool = False
    """Whether the list may be given as the path of a table."""
    needs: tuple[str, ...] = ()
    """What each entry must give itself, where the other required keys may come from elsewhere."""

    def read(self, value: Any, reading: Reading) -> Any:
        if isinstance(value, Items) or (self.or_path and names_a_table(value)):
            return value
        raise ValueError(f'must be a list, with "- " before each entry, not {shape(value)}')

    def written_as(self) -> CoreSchema:
        entries = core.list_schema(self.section.schema(self.needs or self.section.required))
        return (
            core.union_schema([entries, core.str_schema(), TABLE.written_as()]) if self.or_path else entries
        )


class NamesOrEntries(ListOf):
    """A list in which a name stands for an entry with only its first key. One text may hold several names."""

    def read(self, value: Any, reading: Reading) -> Any:
        if isinstance(value, FaultyCell):
            raise ValueError(value.cause)
        return value

    def written_as(self) -> CoreSchema:
        one = core.union_schema([Name().written_as(), self.section.written_as()])
        return core.union_schema([core.list_schema(one), one])


class Defaults(Section):
    """The keys of another section, none of them required."""

    def __init__(self, section: Section) -> None:
        super().__init__(**section.keys)
        self.required = ()
