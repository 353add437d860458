"""The products of a CSV file or a workbook, as entries like those of the problem file."""

from collections.abc import Collection
from dataclasses import dataclass

from recovery_cli.reading.files.document import Items
from recovery_cli.reading.files.findings import Findings
from recovery_cli.reading.schema.keys import PRODUCT
from recovery_cli.reading.tables.table import Tables
from recovery_cli.reading.values.numbers import DecimalMark


@dataclass(frozen=True, slots=True, kw_only=True)
class TableSettings:
    """What the problem file says that bears on its table."""

    decimal: DecimalMark | None
    currency: str
    defaults: Collection[str]


def read_products(path: str, settings: TableSettings, findings: Findings) -> Items:
    tables = Tables(findings, decimal=settings.decimal, currency=settings.currency)
    products = tables.read("products", path, PRODUCT, defaults=settings.defaults)
    tables.finish()
    return products
