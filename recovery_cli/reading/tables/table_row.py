"""An entry that came from a table, and knows the cell of each value."""

from recovery_cli.reading.files.document import FROM_COMMAND_LINE, Entry, Place
from recovery_cli.reading.files.sheet import Sheet, cell_name


class TableRow(Entry):
    __slots__ = ("columns", "elsewhere", "reported", "sheet")

    def __init__(self, sheet: Sheet, row: int, columns: dict[str, int], reported: set[str] | None) -> None:
        """`reported` are the keys whose absence has been reported already; None stands for all."""
        super().__init__(sheet.file, row)
        self.sheet, self.columns, self.reported = sheet, columns, reported
        self.elsewhere: dict[str, Place] | None = None
        """The places of values that came from another table."""

    def where(self, key: str = "") -> Place:
        line = self.lines.get(key, self.line)
        if line == FROM_COMMAND_LINE:
            return super().where(key)
        if self.elsewhere and key in self.elsewhere:
            return self.elsewhere[key]
        return self.file, self.sheet.place(line, self.columns.get(key, self.columns.get("name", 0)))

    def blank(self, key: str) -> str | None:
        if self.reported is None or key in self.reported:
            return None
        if key not in self.columns or key in self.lines:
            return super().blank(key)
        return f"cell {cell_name(self.line, self.columns[key])} is empty, and there is no default"

    def clone(self) -> "TableRow":
        twin = TableRow(self.sheet, self.line, self.columns, self.reported)
        twin.update(self)
        twin.lines, twin.elsewhere = dict(self.lines), self.elsewhere
        return twin
