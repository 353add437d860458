"""A file's bytes, within the size limit, and their text in whatever encoding it was saved."""

import codecs
import os
import re
import sys
from pathlib import Path

from recovery_cli.core.errors import Diagnostic, InputError
from recovery_cli.core.size_limits import MAX_FILE_BYTES, TOO_LARGE

STANDARD_INPUT = "-"
ZIP_SIGNATURE = b"PK\x03\x04"
OLD_OFFICE_SIGNATURE = b"\xd0\xcf\x11\xe0"

# UTF-32 comes first because its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)


def read_bytes(path: str | os.PathLike[str]) -> bytes:
    """The content of a file, or of standard input for `-`."""
    file = os.fspath(path)
    try:
        data = _read(file)
    except FileNotFoundError:
        raise InputError(Diagnostic("no such file", file)) from None
    except IsADirectoryError:
        raise InputError(Diagnostic("is a directory, not a file", file)) from None
    except (OSError, ValueError) as error:
        raise InputError(Diagnostic(f"cannot be read: {getattr(error, 'strerror', error)}", file)) from None
    if data is None or len(data) > MAX_FILE_BYTES:
        raise InputError(Diagnostic(TOO_LARGE, file))
    return data


def _read(file: str) -> bytes | None:
    # A pipe has no size to ask for, so the read itself is bounded too.
    if file == STANDARD_INPUT:
        return sys.stdin.buffer.read(MAX_FILE_BYTES + 1) if sys.stdin else b""
    with Path(file).open("rb") as stream:
        return None if os.fstat(stream.fileno()).st_size > MAX_FILE_BYTES else stream.read(MAX_FILE_BYTES + 1)


def decode(data: bytes, file: str) -> str:
    """The text, without a byte-order mark and with every line ending as a line feed."""
    if data.startswith((ZIP_SIGNATURE, OLD_OFFICE_SIGNATURE)):
        raise InputError(Diagnostic("is a workbook or an archive, not a text file", file))
    marked = _marked_encoding(data)
    try:
        text = data.decode(marked or "utf-8")
    except UnicodeDecodeError as error:
        legacy = None if marked else _windows_text(data)
        if legacy is None:
            line = data[: error.start].decode(marked or "utf-8", "replace").count("\n") + 1
            cause = "is not text in UTF-8, UTF-16 or Windows-1252; save it as UTF-8"
            raise InputError(Diagnostic(cause, file, str(line))) from None
        text = legacy
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError(Diagnostic("is not text: it holds a zero byte", file, str(line)))
    # Old Windows programs end a file with Ctrl-Z.
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def _windows_text(data: bytes) -> str | None:
    """Nearly any bytes decode as Windows-1252, so this looks for signs that they are something else.

    Western text never has four accented letters in a row, as Cyrillic or Chinese would seem to,
    nor the pairs such as `Ã¤` that damaged UTF-8 shows.
    """
    if re.search(rb"[^\0-\x7f\x85\x95-\x97\xa0]{4}|\xc3[\xa1-\xbf]|\xe2[\x80\x82][\x80-\xbf]", data):
        return None
    try:
        return data.decode("cp1252")
    except UnicodeDecodeError:
        return None


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero half of every Latin letter and digit.
    head = data[:4096]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 8 and min(even, odd) < len(head) / 32:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def read_text(path: str | os.PathLike[str]) -> str:
    return decode(read_bytes(path), os.fspath(path))
