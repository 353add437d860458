"""Reads the tables that a problem file names by their paths."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from recovery_cli.core.errors import InputError
from recovery_cli.reading.files.document import Entry, Items, Place
from recovery_cli.reading.files.text import STANDARD_INPUT
from recovery_cli.reading.schema.keys import CHANGEOVER, NEEDED_WITH_ORDERS, ORDER, PRODUCT

if TYPE_CHECKING:
    from recovery_cli.reading.files.findings import Findings
    from recovery_cli.reading.schema.sections import Values
    from recovery_cli.reading.tables.record import TableRecord
    from recovery_cli.reading.tables.table import Tables
    from recovery_cli.reading.values.numbers import DecimalMark
    from recovery_cli.reading.values.quantities import Reading

TABLE_SECTIONS = {"products": PRODUCT, "orders": ORDER, "changeovers": CHANGEOVER}


class NamedTables:
    def __init__(self, file: str, findings: Findings) -> None:
        self._folder, self._findings = Path(file).parent, findings
        self._decimal: DecimalMark | None = None
        self._currency = ""

    @cached_property
    def _tables(self) -> Tables:
        """Loaded on use, which spares the files that name no table."""
        from recovery_cli.reading.tables.table import Tables

        return Tables(self._findings, decimal=self._decimal, currency=self._currency)

    @property
    def _in_use(self) -> bool:
        return "_tables" in vars(self)

    @property
    def files(self) -> tuple[str, ...]:
        return self._tables.files if self._in_use else ()

    @property
    def records(self) -> tuple[TableRecord, ...]:
        return tuple(self._tables.records) if self._in_use else ()

    def read_into(self, document: Entry, decimal: DecimalMark | None, currency: str) -> None:
        """Puts each table's rows in place of its path. One that cannot be read stays a path."""
        self._decimal, self._currency = decimal, currency
        for key, section in TABLE_SECTIONS.items():
            if not isinstance(document.get(key), str):
                continue
            needs: dict[str, Any] = {"products": _names(document.get("products"))}
            if key == "products":
                required = None if document.get("orders") is None else NEEDED_WITH_ORDERS
                needs = {"required": required, "defaults": _given(document.get("defaults"))}
            with self._reporting(document[key], document.where(key), key) as path:
                document[key] = self._tables.read(key, path, section, **needs)

    def repair_times(self, written: Values, reading: Reading) -> list[float] | None:
        """Of the log under `samples`, in the time unit. None if it cannot be read."""
        with self._reporting(written["samples"], *written.at("samples")) as path:
            return self._tables.repairs(path, reading)
        return None

    def finish(self) -> None:
        if self._in_use:
            self._tables.finish()

    @contextmanager
    def _reporting(self, written: str, place: Place, key: str) -> Iterator[str]:
        """Gives the path. A fault of the whole file is reported where the file is named."""
        # A path typed on Windows works elsewhere too, and one named "-" is not standard input.
        path = str(self._folder / written.replace("\\", "/"))
        path = f"./{path}" if path == STANDARD_INPUT else path
        try:
            yield path
        except InputError as error:
            for diagnostic in error.diagnostics:
                if diagnostic.place or diagnostic.file not in (path, path.rpartition("#")[0]):
                    self._findings.add(diagnostic)
                else:
                    self._findings.error(place, key, str(diagnostic))


def _given(defaults: Any) -> list[str]:
    return [key for key in defaults if defaults[key] is not None] if isinstance(defaults, Entry) else []


def _names(products: Any) -> list[str]:
    entries = (item for item in products if isinstance(item, Entry)) if isinstance(products, Items) else ()
    return [entry["name"] for entry in entries if isinstance(entry.get("name"), str)]
