"""JSON and CSV as every command writes them."""

import csv
import io
import json
import math
import re
from collections.abc import Iterable, Sequence
from typing import Any

# A leading apostrophe makes a spreadsheet show the rest as text. Text that already has one before
# a formula gets another, so that a reader can always take one off.
_FORMULA = re.compile(r"'*[=+\-@\t\r]")


def json_line(document: Any) -> str:
    """One line of strict JSON: a number that is not finite becomes null."""
    try:
        return json.dumps(document, allow_nan=False) + "\n"
    except ValueError:
        return json.dumps(_finite(document)) + "\n"


def _finite(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _finite(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_finite(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def csv_text(rows: Iterable[Sequence[object]]) -> str:
    """None is an empty cell, and no text can run as a formula."""
    page = io.StringIO()
    csv.writer(page, lineterminator="\n").writerows(
        [f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell for cell in row]
        for row in rows
    )
    return page.getvalue()


def csv_bytes(text: str) -> bytes:
    """Excel needs a byte-order mark to see UTF-8. Plain ASCII goes without, which suits scripts."""
    return text.encode("ascii" if text.isascii() else "utf-8-sig", "backslashreplace")
