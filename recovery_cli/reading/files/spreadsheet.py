"""Opens a CSV file or a workbook."""

import os
import re

from recovery_cli.core.errors import Diagnostic, InputError
from recovery_cli.reading.files.csv_reader import read_csv
from recovery_cli.reading.files.sheet import Sheet
from recovery_cli.reading.files.text import OLD_OFFICE_SIGNATURE, ZIP_SIGNATURE, decode, read_bytes

_WORKBOOK_SUFFIXES = (".xlsx", ".xlsm")
_MARKUP = re.compile(
    rb"(?i)\s*(?:<(?:[?!]|(?:html|head|meta|title|link|script|style|body|form|div|span|center|font|table|"
    rb"h[1-6]|p|br?|img|workbook)\b)|mime-version:)"
)


def read_sheets(path: str | os.PathLike[str]) -> list[Sheet]:
    """Every sheet of a workbook, or the one sheet of a text file. The content tells the format."""
    return parse_sheets(read_bytes(path), os.fspath(path))


def parse_sheets(data: bytes, file: str) -> list[Sheet]:
    if not data:
        raise InputError(Diagnostic("the file is empty", file))
    if data.startswith((ZIP_SIGNATURE, OLD_OFFICE_SIGNATURE)) or is_markup(data):
        from recovery_cli.reading.files.workbooks.formats import read_workbook

        return read_workbook(data, file)
    text = decode(data, file)
    if file.lower().endswith(_WORKBOOK_SUFFIXES):
        cause = (
            "is text, such as a renamed CSV file, and not a workbook; rename it to .csv or save it as .xlsx"
        )
        raise InputError(Diagnostic(cause, file))
    return [read_csv(text, file)]


def is_markup(data: bytes) -> bool:
    """Whether the file is a web page or an XML spreadsheet."""
    return bool(_MARKUP.match(data[:400].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe")))
