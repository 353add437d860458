"""Opens a CSV file or a workbook."""

import os

from recovery_cli.core.errors import Diagnostic, InputError
from recovery_cli.reading.files.csv_reader import read_csv
from recovery_cli.reading.files.sheet import Sheet
from recovery_cli.reading.files.text import OLD_OFFICE_SIGNATURE, ZIP_SIGNATURE, decode, read_bytes

_WORKBOOK_SUFFIXES = (".xlsx", ".xlsm")


def read_sheets(path: str | os.PathLike[str]) -> list[Sheet]:
    """Every sheet of a workbook, or the one sheet of a CSV file."""
    return parse_sheets(read_bytes(path), os.fspath(path))


def parse_sheets(data: bytes, file: str) -> list[Sheet]:
    if not data:
        raise InputError(Diagnostic("the file is empty", file))
    if data.startswith(OLD_OFFICE_SIGNATURE):
        cause = "is an old .xls workbook, or one with a password; save it as a plain .xlsx"
        raise InputError(Diagnostic(cause, file))
    if data.startswith(ZIP_SIGNATURE):
        from recovery_cli.reading.files.xlsx_reader import read_xlsx

        return read_xlsx(data, file)
    text = decode(data, file)
    if file.lower().endswith(_WORKBOOK_SUFFIXES):
        cause = (
            "is text, such as a renamed CSV file, and not a workbook; rename it to .csv or save it as .xlsx"
        )
        raise InputError(Diagnostic(cause, file))
    return [read_csv(text, file)]
