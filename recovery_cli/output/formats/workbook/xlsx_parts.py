"""The parts of an XLSX file around its sheets: styles, shared texts and the table of contents (ECMA-376).

openpyxl and XlsxWriter keep an object for each cell, which takes longer than planning a large plant does.
A plan needs only plain cells, so they are written as text.
"""

import io
import re
import zipfile
from collections.abc import Iterable, Sequence
from html import escape
from typing import NamedTuple

from recovery_cli.reading.files import xlsx_escape

MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"

_PACKAGE = "http://schemas.openxmlformats.org/package/2006"
_RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
_CONTENT = "application/vnd.openxmlformats-officedocument.spreadsheetml"
_DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
_BUILT_IN_FORMATS = {"General": 0, "0": 1, "#,##0": 3, "#,##0.00": 4, "@": 49}
_FIRST_OWN_FORMAT = 164
_LONGEST_TEXT = 32_767
_HALF_CHARACTER = re.compile("[\ud800-\udfff]")


class Style(NamedTuple):
    number_format: str = "General"
    align: str = "general"
    indent: int = 0
    wrap: bool = False
    bold: bool = False
    colour: str | None = None


class SheetPart(NamedTuple):
    title: str
    xml: str
    hidden: bool
    filtered: str | None
    """The range that has filter buttons, such as `$A$1:$I$9`."""


def package(sheets: Sequence[SheetPart], styles: Sequence[Style], texts: Iterable[str]) -> bytes:
    """The whole file. Cells refer to a style and a text by its place here."""
    kinds = {f"worksheets/sheet{number}.xml": "worksheet" for number in range(1, len(sheets) + 1)}
    kinds |= {"styles.xml": "styles", "sharedStrings.xml": "sharedStrings"}
    bodies = [*(sheet.xml for sheet in sheets), _styles(styles), _texts(texts)]
    parts = {
        "[Content_Types].xml": _content_types({"workbook.xml": "sheet.main", **kinds}),
        "_rels/.rels": _relations({"xl/workbook.xml": "officeDocument"}),
        "xl/workbook.xml": _workbook(sheets),
        "xl/_rels/workbook.xml.rels": _relations(kinds),
        **{f"xl/{name}": body for name, body in zip(kinds, bodies, strict=True)},
    }
    page = io.BytesIO()
    with zipfile.ZipFile(page, "w") as archive:
        for name, xml in parts.items():
            archive.writestr(zipfile.ZipInfo(name), _DECLARATION + xml, zipfile.ZIP_DEFLATED, compresslevel=3)
    return page.getvalue()


def _content_types(kinds: dict[str, str]) -> str:
    overrides = "".join(
        f'<Override PartName="/xl/{name}" ContentType="{_CONTENT}.{kind}+xml"/>'
        for name, kind in kinds.items()
    )
    return (
        f'<Types xmlns="{_PACKAGE}/content-types">'
        '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
        f'<Default Extension="xml" ContentType="application/xml"/>{overrides}</Types>'
    )


def _relations(kinds: dict[str, str]) -> str:
    relations = "".join(
        f'<Relationship Id="rId{number}" Type="{_RELATIONS}/{kind}" Target="{name}"/>'
        for number, (name, kind) in enumerate(kinds.items(), 1)
    )
    return f'<Relationships xmlns="{_PACKAGE}/relationships">{relations}</Relationships>'


def _workbook(sheets: Sequence[SheetPart]) -> str:
    entries, names = "", ""
    for index, sheet in enumerate(sheets):
        state = ' state="hidden"' * sheet.hidden
        entries += f'<sheet name="{escape(sheet.title)}" sheetId="{index + 1}"{state} r:id="rId{index + 1}"/>'
        title = escape("'{}'".format(sheet.title.replace("'", "''")), quote=False)
        named = f'<definedName localSheetId="{index}" name='
        if sheet.filtered:
            names += f'{named}"_xlnm._FilterDatabase" hidden="1">{title}!{sheet.filtered}</definedName>'
        names += f'{named}"_xlnm.Print_Titles">{title}!$1:$1</definedName>'
    return (
        f'<workbook xmlns="{MAIN}" xmlns:r="{_RELATIONS}"><bookViews><workbookView/></bookViews>'
        f"<sheets>{entries}</sheets><definedNames>{names}</definedNames></workbook>"
    )


def _texts(texts: Iterable[str]) -> str:
    def stored(text: str) -> str:
        return escape(xlsx_escape.escape(_HALF_CHARACTER.sub("\ufffd", text[:_LONGEST_TEXT])), quote=False)

    items = "".join(f'<si><t xml:space="preserve">{stored(text)}</t></si>' for text in texts)
    return f'<sst xmlns="{MAIN}">{items}</sst>'


def _styles(styles: Sequence[Style]) -> str:
    own = dict.fromkeys(each.number_format for each in styles if each.number_format not in _BUILT_IN_FORMATS)
    formats = _BUILT_IN_FORMATS | {code: number for number, code in enumerate(own, _FIRST_OWN_FORMAT)}
    # Excel keeps the first two fills for itself.
    colours = dict.fromkeys(each.colour for each in styles if each.colour)
    fills = {colour: number for number, colour in enumerate(colours, 2)}
    patterns = ['"none">', '"gray125">', *(f'"solid"><fgColor rgb="FF{colour}"/>' for colour in colours)]
    cell_styles = [
        f'<xf numFmtId="{formats[each.number_format]}" fontId="{each.bold:d}" '
        f'fillId="{fills.get(each.colour or "", 0)}" borderId="0" xfId="0" applyNumberFormat="1" '
        f'applyFont="1" applyFill="1" applyAlignment="1"><alignment horizontal="{each.align}" '
        f'vertical="top" wrapText="{each.wrap:d}" indent="{each.indent}"/></xf>'
        for each in styles
    ]
    lists = {
        "numFmts": [f'<numFmt numFmtId="{formats[code]}" formatCode="{escape(code)}"/>' for code in own],
        "fonts": [
            f'<font>{bold}<sz val="11"/><name val="Calibri"/><family val="2"/></font>'
            for bold in ("", "<b/>")
        ],
        "fills": [f"<fill><patternFill patternType={pattern}</patternFill></fill>" for pattern in patterns],
        "borders": ["<border><left/><right/><top/><bottom/><diagonal/></border>"],
        "cellStyleXfs": ['<xf numFmtId="0" fontId="0" fillId="0" borderId="0"/>'],
        "cellXfs": cell_styles,
        "cellStyles": ['<cellStyle name="Normal" xfId="0" builtinId="0"/>'],
    }
    body = "".join(
        f'<{tag} count="{len(items)}">{"".join(items)}</{tag}>' for tag, items in lists.items() if items
    )
    return f'<styleSheet xmlns="{MAIN}">{body}</styleSheet>'
