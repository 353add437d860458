"""How a table was understood, for `recovery check`."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True, kw_only=True)
class ColumnRecord:
    column: str
    """Its letter."""
    title: str
    key: str
    """A key of the section, or what the column says about one: `demand.low`, `price.unit`, `currency`."""
    unit: str = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class TableRecord:
    section: str
    file: str
    sheet: str
    """Empty for a file without sheets."""
    header_row: int
    rows: int
    """How many entries were read."""
    decimal: str
    """The decimal mark of the numbers that were typed as text. Empty if none shows one."""
    columns: tuple[ColumnRecord, ...]
    ignored_columns: tuple[str, ...] = ()
    ignored_sheets: tuple[str, ...] = ()
    skipped_rows: tuple[int, ...] = ()
    dropped_rows: int = 0
    """How many rows `where` left out."""
    paste: str = ""
    """YAML that has the table read just so, for the planner to change. Empty for one of several matrices."""
