"""Reads the tables that a problem file names by their paths."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from recovery_cli.core.errors import InputError
from recovery_cli.reading.files.document import Entry, Items
from recovery_cli.reading.files.text import STANDARD_INPUT
from recovery_cli.reading.schema.keys import CHANGEOVER, NEEDED_WITH_ORDERS, OPERATION, ORDER, PRODUCT
from recovery_cli.reading.schema.resource_keys import TRUCK
from recovery_cli.reading.schema.routing_keys import STEP_ONLY
from recovery_cli.reading.schema.row_keys import CREW_ROW, DELIVERY_ROW, MATERIAL_ROW, ROUTING_ROW
from recovery_cli.reading.schema.sections import TABLE, Section, names_a_table
from recovery_cli.reading.tables.source import Source
from recovery_cli.reading.values.quantities import Reading

if TYPE_CHECKING:
    from recovery_cli.reading.files.findings import Findings
    from recovery_cli.reading.schema.sections import Values
    from recovery_cli.reading.tables.record import TableRecord
    from recovery_cli.reading.tables.table import Tables
    from recovery_cli.reading.values.numbers import DecimalMark

_TABLE_SECTIONS = {
    "products": PRODUCT,
    "orders": ORDER,
    "changeovers": CHANGEOVER,
    "steps": ROUTING_ROW,
    "operations": OPERATION,
    "crews": CREW_ROW,
    "materials": MATERIAL_ROW,
    "deliveries": DELIVERY_ROW,
    "trucks": TRUCK,
}
_ONLY_WITH = {"crew": "crews", "setup_crew": "crews", "uses": "materials", "truck": "trucks"}


class NamedTables:
    def __init__(self, file: str, findings: Findings) -> None:
        self._folder, self._findings = Path(file).parent, findings
        self._decimal: DecimalMark | None = None
        self._currency = ""
        self._stopped: date | None = None

    @cached_property
    def _tables(self) -> Tables:
        """Loaded on use, which spares the files that name no table."""
        from recovery_cli.reading.tables.table import Tables

        return Tables(self._findings, decimal=self._decimal, currency=self._currency, stopped=self._stopped)

    @property
    def _in_use(self) -> bool:
        return "_tables" in vars(self)

    @property
    def files(self) -> tuple[str, ...]:
        return self._tables.files if self._in_use else ()

    @property
    def records(self) -> tuple[TableRecord, ...]:
        return tuple(self._tables.records) if self._in_use else ()

    def read_into(
        self, document: Entry, decimal: DecimalMark | None, currency: str, stopped: date | None
    ) -> None:
        """Puts each table's rows in place of its path. One that cannot be read stays a path."""
        self._decimal, self._currency, self._stopped = decimal, currency, stopped
        for key, section in _TABLE_SECTIONS.items():
            if not names_a_table(document.get(key)):
                continue
            needs: dict[str, Any] = {"products": _names(document.get("products"))}
            if key == "products":
                needs = {
                    "required": _needed_of_products(document),
                    "defaults": _given(document.get("defaults")),
                }
            if source := self._source(document, key, key):
                with self._reporting(source, key):
                    document[key] = self._tables.read(source, _as_columns(section, document, source), **needs)

    def repair_times(self, written: Values, reading: Reading) -> list[float] | None:
        """Of the log under `samples`, in the time unit. None if it cannot be read."""
        name = written.at("samples")[1]
        if source := self._source(written.entry, "samples", name):
            with self._reporting(source, name):
                return self._tables.repairs(source, reading)
        return None

    def finish(self) -> None:
        if self._in_use:
            self._tables.finish()

    @contextmanager
    def advising(self) -> Iterator[None]:
        """Adds to a refusal the lines that say how to read each table in error."""
        try:
            yield
        except InputError as error:
            error.advice = tuple(self._tables.advice(error.diagnostics)) if self._in_use else ()
            raise

    def _source(self, holder: Entry, key: str, name: str) -> Source | None:
        """None if what is said of the table is in error, which has then been reported."""
        said: dict[str, Any] = {"path": holder[key]}
        if isinstance(holder[key], Entry):
            said = values = TABLE.validate(holder[key], name, Reading(), self._findings)
            TABLE.report_missing(values, self._findings)
            if values.failed:
                return None
        written = said.pop("path")
        return Source(key, written, self.path_of(written), holder.where(key), **said)

    def path_of(self, written: str) -> str:
        """A path typed on Windows works elsewhere too, and one named "-" is not standard input."""
        path = str(self._folder / written.replace("\\", "/"))
        return f"./{path}" if path == STANDARD_INPUT else path

    @contextmanager
    def _reporting(self, source: Source, name: str) -> Iterator[None]:
        """A fault of the whole file is reported where the file is named."""
        path = source.path
        try:
            yield
        except InputError as error:
            for diagnostic in error.diagnostics:
                if diagnostic.place or diagnostic.file not in (path, path.rpartition("#")[0]):
                    self._findings.add(diagnostic)
                else:
                    self._findings.error(source.place, name, str(diagnostic))


def _is_book(document: Entry) -> bool:
    return document.get("orders") is not None or document.get("operations") is not None


def _has_steps(document: Entry) -> bool:
    lists = (items for key in ("products", "orders") if isinstance(items := document.get(key), Items))
    holders = [document, document.get("defaults"), *(item for items in lists for item in items)]
    return document.get("operations") is not None or any(
        isinstance(holder, Entry) and holder.get("steps") is not None for holder in holders
    )


def _needed_of_products(document: Entry) -> tuple[str, ...] | None:
    if not _is_book(document):
        return None
    is_routed = _has_steps(document) or "time" in _given(document.get("defaults"))
    return tuple(key for key in NEEDED_WITH_ORDERS if not (is_routed and key == "production_rate"))


def _as_columns(section: Section, document: Entry, source: Source) -> Section:
    """Without the keys that can mean nothing in this file: a column `Crew` is then just an extra one."""
    idle = {key for key, needed in _ONLY_WITH.items() if document.get(needed) is None}
    idle |= set() if _has_steps(document) else {"done"}
    idle |= set(STEP_ONLY) if section is PRODUCT and not _is_book(document) else set()
    idle -= {said.partition(" ")[0] for said in source.columns.values()}
    columns = Section(**{name: key for name, key in section.keys.items() if name not in {*idle, "steps"}})
    columns.required = section.required
    return columns


def _given(defaults: Any) -> list[str]:
    return [key for key in defaults if defaults[key] is not None] if isinstance(defaults, Entry) else []


def _names(products: Any) -> list[str]:
    entries = (item for item in products if isinstance(item, Entry)) if isinstance(products, Items) else ()
    return [entry["name"] for entry in entries if isinstance(entry.get("name"), str)]
