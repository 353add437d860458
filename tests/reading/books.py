"""The same rows in each format that a table can come in."""

import io
import zipfile
from datetime import date, datetime, timedelta
from html import escape
from typing import NamedTuple

import xlsxwriter
import xlwt


class Shown(NamedTuple):
    """A number, its format, and the text that a spreadsheet shows for it."""

    value: float
    code: str
    text: str


def _stored(cell):
    """The value and the format that Excel keeps."""
    if isinstance(cell, Shown):
        return cell.value, cell.code
    if isinstance(cell, timedelta):
        return cell / timedelta(1), "[h]:mm:ss"
    if isinstance(cell, date):
        moment = cell if isinstance(cell, datetime) else datetime(cell.year, cell.month, cell.day)
        return (moment - datetime(1899, 12, 30)) / timedelta(1), "dd/mm/yyyy hh:mm"
    return cell, "General"


def _cells(rows):
    return (
        (r, c, cell) for r, row in enumerate(rows) for c, cell in enumerate(row) if cell not in (None, "")
    )


def xlsx(sheets, hidden=(), merges=(), **options):
    """`hidden` rows and the corners of `merges` count from 0, on every sheet."""
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True, **options}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for top, left, bottom, right in merges:
                sheet.merge_range(top, left, bottom, right, "")
            for row, column, cell in _cells(rows):
                value, code = _stored(cell)
                sheet.write(row, column, value, book.add_format({"num_format": code}))
            for row in hidden:
                sheet.set_row(row, options={"hidden": True})
    return content.getvalue()


def xls(sheets, hidden=(), merges=()):
    book, content = xlwt.Workbook(), io.BytesIO()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name, cell_overwrite_ok=True)
        for top, left, bottom, right in merges:
            sheet.merge(top, bottom, left, right)
        for row, column, cell in _cells(rows):
            value, code = _stored(cell)
            value = xlwt.Formula(value[1:]) if str(value).startswith("=") else value
            sheet.write(row, column, value, xlwt.easyxf(num_format_str=code))
        for row in hidden:
            sheet.row(row).hidden = True
    book.save(content)
    return content.getvalue()


def zipped(parts):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, text in parts.items():
            archive.writestr(name, text.encode(errors="replace"))
    return content.getvalue()


def unzipped(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name).decode() for name in archive.namelist()}


def _spans(merges, row, column):
    """Further rows and columns that a cell spans. None for a cell that another covers."""
    for top, left, bottom, right in merges:
        if top <= row <= bottom and left <= column <= right:
            return (bottom - top, right - left) if (row, column) == (top, left) else None
    return 0, 0


def _joined(markup_of, rows):
    return "".join(markup_of(number, row) for number, row in enumerate(rows))


def ods_of(tables):
    spaces = " ".join(f'xmlns:{name}="urn:{name}"' for name in ("office", "table", "text"))
    body = f"<office:body><office:spreadsheet>{tables}</office:spreadsheet></office:body>"
    return zipped({"content.xml": f"<office:document-content {spaces}>{body}</office:document-content>"})


def ods(sheets, hidden=(), merges=()):
    def cell_xml(cell, spans):
        if spans is None:
            return "<table:covered-table-cell/>"
        tag = f'table:table-cell table:number-rows-spanned="{spans[0] + 1}"'
        tag += f' table:number-columns-spanned="{spans[1] + 1}"'
        kind, text = 'string"', cell or ""
        if isinstance(cell, Shown):
            kind, text = (
                f'{"percentage" if "%" in cell.code else "float"}" office:value="{cell.value}"',
                cell.text,
            )
        elif isinstance(cell, timedelta):
            kind = f'time" office:time-value="PT{cell.total_seconds():.0f}S"'
        elif isinstance(cell, date):
            kind = f'date" office:date-value="{cell.isoformat()}"'
        elif isinstance(cell, int | float):
            kind = f'float" office:value="{cell}"'
        elif text.startswith("="):
            return f'<{tag} table:formula="of:{text}" office:value-type="float" office:value="0"/>'
        return f'<{tag} office:value-type="{kind}><text:p>{escape(str(text))}</text:p></table:table-cell>'

    def row_xml(number, row):
        cells = "".join(cell_xml(cell, _spans(merges, number, column)) for column, cell in enumerate(row))
        rest = '<table:table-cell table:number-columns-repeated="16000"/>'
        visibility = "filter" if number in hidden else "visible"
        return f'<table:table-row table:visibility="{visibility}">{cells}{rest}</table:table-row>'

    rest = '<table:table-row table:number-rows-repeated="1048000"><table:table-cell/></table:table-row>'
    tables = (
        f'<table:table table:name="{name}">{_joined(row_xml, rows)}{rest}</table:table>'
        for name, rows in sheets.items()
    )
    return ods_of("".join(tables))


def excel_xml(sheets, hidden=(), merges=()):
    codes = {}

    def cell_xml(cell, column, spans):
        value, code = _stored(cell)
        kind = "Number" if isinstance(value, int | float) else "String"
        if isinstance(cell, date):
            kind, value = "DateTime", cell.isoformat()
        where = f'ss:Index="{column + 1}" ss:MergeDown="{spans[0]}" ss:MergeAcross="{spans[1]}"'
        if str(value).startswith("="):
            return f'<Cell {where} ss:Formula="{value}"/>'
        data = f'<Data ss:Type="{kind}">{escape(str(value))}</Data>'
        return f'<Cell {where} ss:StyleID="{codes.setdefault(code, len(codes))}">{data}</Cell>'

    def row_xml(number, row):
        cells = "".join(cell_xml(cell, c, _spans(merges, number, c)) for _, c, cell in _cells([row]))
        return f'<Row ss:Hidden="{int(number in hidden)}">{cells}</Row>'

    tables = "".join(
        f'<Worksheet ss:Name="{name}"><Table>{_joined(row_xml, rows)}</Table></Worksheet>'
        for name, rows in sheets.items()
    )
    styles = "".join(
        f'<Style ss:ID="{n}"><NumberFormat ss:Format="{escape(code)}"/></Style>' for code, n in codes.items()
    )
    start = '<?xml version="1.0"?>\n<Workbook xmlns="urn:spreadsheet" xmlns:ss="urn:spreadsheet">'
    return f"{start}<Styles>{styles}</Styles>{tables}</Workbook>".encode()


def web_page(sheets, hidden=(), merges=()):
    def row_html(number, row):
        cells = (
            f"<td rowspan={spans[0] + 1} colspan={spans[1] + 1}>"
            f"{escape(str(getattr(cell, 'text', cell or '')))}"
            for column, cell in enumerate(row)
            if (spans := _spans(merges, number, column))
        )
        return f"<tr{' style=display:none' * (number in hidden)}>{''.join(cells)}"

    (rows,) = sheets.values()
    return f"<html><body><table>{_joined(row_html, rows)}</table>".encode()


WORKBOOKS = (xlsx, xls, ods, excel_xml)
