"""From a planner's files to a `Problem`."""

import gc
import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from recovery_cli.core.errors import Diagnostic, InputError
from recovery_cli.core.problem import Problem
from recovery_cli.core.size_limits import MAX_FILE_BYTES, TOO_LARGE
from recovery_cli.reading.files.document import Entry
from recovery_cli.reading.files.findings import Findings
from recovery_cli.reading.files.text import STANDARD_INPUT, read_text
from recovery_cli.reading.files.yaml_reader import read_yaml
from recovery_cli.reading.problem.assembly import build
from recovery_cli.reading.problem.draft import Draft
from recovery_cli.reading.problem.named_tables import NamedTables
from recovery_cli.reading.schema import keys as schema
from recovery_cli.reading.schema.kinds import Amount, shape
from recovery_cli.reading.schema.overrides import Override, apply, parse_overrides
from recovery_cli.reading.schema.range_keys import RangeEnd, Samples
from recovery_cli.reading.schema.sections import Section
from recovery_cli.reading.values.numbers import DecimalMark, infer_decimal
from recovery_cli.reading.values.quantities import Reading

_TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx", ".xlsm", ".xls", ".ods")
_FLAT = {"steps", "operations", "crews", "materials", "deliveries", "trucks"}
_CHANGED_AFTER_TABLES = ("products", "orders", "materials", "crews", "trucks", "changeovers", "disruptions")
"""In this order: operations draw on routings, and only a table may tell a disrupted crew from a line."""
_NAME_A_TABLE = 'give the YAML problem file, which names its table with "products: FILE"'


def load(
    path: str | os.PathLike[str],
    overrides: Sequence[str] = (),
    *,
    since: str | os.PathLike[str] | None = None,
) -> Problem:
    """Reads a problem file, or standard input for `-`. Each override is `KEY=VALUE`, and `since` is the
    path of the issued plan.

    Raises InputError with every fault that was found.
    """
    return Loader(os.fspath(path), overrides, None if since is None else os.fspath(since)).from_file()


def load_text(text: str, file: str = "<text>", overrides: Sequence[str] = ()) -> Problem:
    """`file` names the text in messages, and is where the search for its tables starts."""
    return Loader(file, overrides).from_text(text)


class Loader:
    """Reads one problem, and keeps what `recovery check` shows of how it went."""

    def __init__(self, file: str, overrides: Sequence[str], since: str | None = None) -> None:
        self._file, self._overrides, self._since = file, tuple(overrides), since
        self.findings = Findings(file)
        self.tables = NamedTables(file, self.findings)
        self.draft: Draft | None = None

    def from_file(self) -> Problem:
        file = self._file
        if file.lower().endswith(_TABLE_SUFFIXES) and Path(file).is_file():
            raise InputError(Diagnostic(f"is a table; {_NAME_A_TABLE}", file))
        problem = self.from_text(read_text(file))
        if file == STANDARD_INPUT:
            return replace(problem, name="standard input") if problem.name == file else problem
        return replace(problem, inputs=(file, *problem.inputs))

    def from_text(self, text: str) -> Problem:
        file, findings = self._file, self.findings
        if len(text) > MAX_FILE_BYTES:
            raise InputError(Diagnostic(TOO_LARGE, file))
        with _without_garbage_collection(), self.tables.advising():
            document = _document(text, file, findings)
            # An override may not change how the file's own numbers read.
            as_written = document.clone()
            changes = parse_overrides(self._overrides, findings)
            for change in changes:
                if not _needs_tables(change):
                    apply(document, change, findings)
            _refuse_newer_version(document)
            declared = _declared_decimal(document)
            stopped = _early(document, "stopped_at")
            currency = _early(document, "currency") or ""
            self.tables.read_into(document, declared, currency, stopped and stopped.date())
            for section in _CHANGED_AFTER_TABLES:
                if document.keys() & _FLAT:
                    _join(document, section, findings)
                for change in filter(_needs_tables, changes):
                    if (change.section or change.key) == section:
                        apply(document, change, findings)
            reading = Reading(declared or infer_decimal(_amounts(as_written, schema.PROBLEM)))
            self.draft = Draft(document, reading, findings, self.tables)
            problem = build(self.draft, file, self._since)
            return replace(problem, inputs=(*self.tables.files, *problem.inputs), overrides=self._overrides)


def _needs_tables(change: Override) -> bool:
    return change.section in _CHANGED_AFTER_TABLES or (not change.section and change.key == "disruptions")


def _join(document: Entry, section: str, findings: Findings) -> None:
    """Loaded on use, like the tables."""
    from recovery_cli.reading.problem.joining import join

    join(document, section, findings)


@contextmanager
def _without_garbage_collection() -> Iterator[None]:
    """Reading makes many lasting objects and no cycles; collecting would only walk them again and again."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def _document(text: str, file: str, findings: Findings) -> Entry:
    document = read_yaml(text, file, schema.canonical, findings)
    if document is None:
        raise InputError(Diagnostic("the file is empty; `recovery init` writes one to start from", file))
    if not isinstance(document, Entry):
        cause = f"expected keys such as time_unit and products, but the file holds {shape(document)}"
        raise InputError(Diagnostic(cause, file, "1"))
    return document


def _early(document: Entry, key: str) -> Any:
    """A setting that the reading of other values depends on. A fault in it is reported later."""
    with suppress(ValueError):
        return schema.PROBLEM.keys[key].kind.read(document.get(key), Reading())
    return None


def _refuse_newer_version(document: Entry) -> None:
    """Alone, because a newer file's other keys would be called wrong for no good reason."""
    version = _early(document, "version") or 0
    if version > schema.FORMAT_VERSION:
        cause = f"version {version:g} is newer than this program, which reads version {schema.FORMAT_VERSION}"
        raise InputError(Diagnostic(cause, *document.where("version"), "version"))


def _declared_decimal(document: Entry) -> DecimalMark | None:
    marks: dict[str, DecimalMark] = {".": "declared .", ",": ","}
    return marks.get(_early(document, "decimal"))


def _amounts(entry: Any, section: Section) -> Iterator[str]:
    """The text of every number that has a mark. Names and dates say nothing about the decimal mark."""
    for key, value in entry.items() if isinstance(entry, Entry) else ():
        if type(value) is str and "." not in value and "," not in value:
            continue
        kind = section.keys[key].kind if key in section.keys else None
        kind = kind.absolute if isinstance(kind, RangeEnd) else kind
        if isinstance(value, str):
            if isinstance(kind, Amount) and not kind.is_date(value):
                yield value
        elif isinstance(kind, Samples) and isinstance(value, list):
            yield from (item for item in value if isinstance(item, str))
        elif kind and (inner := schema.section_within(kind)):
            for item in value if isinstance(value, list) else [value]:
                yield from _amounts(item, inner)
