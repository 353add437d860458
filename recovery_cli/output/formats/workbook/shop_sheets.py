"""The sheets of people, material, trucks and outside work. `evaluate` reads none of them."""

from recovery_cli.output.formats.workbook.sheet_style import SheetStyle
from recovery_cli.output.formats.workbook.worksheet import Book, SheetColumn
from recovery_cli.output.sections.view import View
from recovery_cli.output.shop_columns import shop_tables

_TITLES = {
    "going_without": "Going without",
    "written_off": "Write-offs",
    "people": "People",
    "materials": "Material",
    "trucks": "Trucks",
    "outside": "Outside",
}
_DATES = {"start": "starts_at", "end": "ends_at", "time": "time_at", "leaves": "leaves_at", "back": "back_at"}
# With the headings order and quantity, a sheet would be taken for a schedule.
_HEADINGS = {"quantity": "good units", "start": "from", "end": "until", "time": "when"}
_NAMES = ("crew", "material", "materials", "delivery", "truck", "order", "step")


def shop_sheets(book: Book, view: View, style: SheetStyle) -> None:
    tables = shop_tables(view.evaluation) if view.evaluation.shop else {}
    for key, title in _TITLES.items() if tables else ():
        table = tables[key]
        if "materials" in table:
            table["materials"] = [", ".join(names) or "those of a part" for names in table["materials"]]
        fields = [field for field in table if field not in _DATES.values()]
        values = [table[_DATES[field] if style.dated and field in _DATES else field] for field in fields]
        if values[0]:
            columns = [_column(style, field) for field in fields]
            book.add_sheet(title, columns, zip(*values, strict=True), filters=True)


def _column(style: SheetStyle, field: str) -> SheetColumn:
    heading = _HEADINGS.get(field, field.replace("_", " "))
    if field in _DATES:
        return style.when(heading)
    if field in _NAMES:
        return SheetColumn(heading, max(style.name_width, 20))
    return (
        style.units(heading) if field in ("quantity", "lost_units") else SheetColumn(heading, 16, "#,##0.00")
    )
