"""What all workbook readers share: one error for a damaged file, and the limits on its size."""

import io
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager

from recovery_cli.core.errors import Diagnostic, InputError
from recovery_cli.core.size_limits import MAX_TABLE_CELLS, MAX_UNPACKED_BYTES, MEGABYTE
from recovery_cli.core.wording import printable
from recovery_cli.reading.files.sheet import Row

LAST_ROW = 1_048_576
LAST_COLUMN = 16_384
MAX_SHEETS = 1_000
TOO_MANY_CELLS = f"more than the limit of {LAST_ROW:,} rows or {MAX_TABLE_CELLS:,} cells"
TOO_MANY_SHEETS = f"more than the limit of {MAX_SHEETS:,} sheets"
NO_SAVED_VALUE = "holds a formula with no saved value; open the workbook in a spreadsheet program and save it"


class TooLargeError(Exception):
    """Its text says which limit was passed."""


@contextmanager
def reading(file: str, expected: str) -> Iterator[None]:
    """`expected` is what the file should be, such as `an XLSX workbook`."""
    try:
        yield
    except InputError:
        raise
    except TooLargeError as error:
        raise InputError(Diagnostic(str(error), file)) from None
    except Exception as error:  # A damaged file fails in more ways than can be listed.
        cause = f"is damaged, or not {expected} ({printable(str(error)) or type(error).__name__})"
        raise InputError(Diagnostic(cause, file)) from None


def guarded(rows: Iterator[Row], file: str, expected: str) -> Iterator[Row]:
    """The same rows, within the limits on their number and size."""
    cells = 0
    with reading(file, expected):
        for row in rows:
            cells += len(row[1])
            if row[0] > LAST_ROW or cells > MAX_TABLE_CELLS:
                raise TooLargeError(TOO_MANY_CELLS)
            yield row


def open_archive(data: bytes) -> zipfile.ZipFile:
    archive = zipfile.ZipFile(io.BytesIO(data))
    parts = archive.infolist()
    if sum(part.file_size for part in parts) > MAX_UNPACKED_BYTES:
        raise TooLargeError(
            f"unpacks to more than the limit of {MAX_UNPACKED_BYTES // MEGABYTE} MB a workbook"
        )
    # A part that understates its size fails its checksum here. Other methods than these two cannot
    # be unpacked a piece at a time.
    usual = all(part.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for part in parts)
    if not usual or archive.testzip():
        raise zipfile.BadZipFile("a part of it cannot be unpacked")
    return archive
