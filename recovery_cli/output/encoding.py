"""JSON and CSV as every command writes them."""

import csv
import io
import json
import math
from collections.abc import Iterable, Sequence
from typing import Any

from recovery_cli.reading.files.csv_escape import escape

_ENCODER = json.JSONEncoder(allow_nan=False, check_circular=False)
_LONG_LIST = 5000


def json_line(document: Any) -> str:
    """One line of strict JSON: a number that is not finite becomes null."""
    if isinstance(document, dict) and any(map(_is_long, document.values())):
        entries = (
            f"{_strict(key)}: {(_compact if _is_long(value) else _strict)(value)}"
            for key, value in document.items()
        )
        return "{" + ", ".join(entries) + "}\n"
    return _strict(document) + "\n"


def json_page(document: dict[str, Any]) -> str:
    """The same for a person to edit: a line for each key, and for each object of a list."""

    def laid_out(value: Any) -> str:
        if isinstance(value, list) and value and isinstance(value[0], dict):
            return "[\n    " + ",\n    ".join(map(_strict, value)) + "\n  ]"
        return _strict(value)

    return "{\n" + ",\n".join(f'  "{key}": {laid_out(value)}' for key, value in document.items()) + "\n}\n"


def _is_long(value: Any) -> bool:
    return isinstance(value, list) and len(value) > _LONG_LIST


def _compact(value: Any) -> str:
    """The same values without spaces. Pydantic's encoder writes floats several times as fast."""
    from pydantic_core import PydanticSerializationError, to_json

    try:
        return to_json(value, inf_nan_mode="null", ensure_ascii=True).decode()
    except PydanticSerializationError:
        # A name from a file that was not UTF-8.
        return _strict(value)


def _strict(value: Any) -> str:
    try:
        return _ENCODER.encode(value)
    except ValueError:
        return _ENCODER.encode(_finite(value))


def _finite(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _finite(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_finite(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def csv_text(rows: Iterable[Sequence[object]]) -> str:
    """None is an empty cell, and no text can run as a formula."""
    return _csv([escape(cell) if isinstance(cell, str) else cell for cell in row] for row in rows)


def csv_columns(columns: Iterable[Sequence[Any]]) -> str:
    """The same, and quicker, for a long table."""

    def escaped(column: Sequence[Any]) -> Iterable[Any]:
        if not any(issubclass(kind, str) for kind in set(map(type, column))):
            return column
        return map(
            {cell: escape(cell) if isinstance(cell, str) else cell for cell in set(column)}.get, column
        )

    return _csv(zip(*map(escaped, columns), strict=True))


def _csv(rows: Iterable[Sequence[object]]) -> str:
    page = io.StringIO()
    csv.writer(page, lineterminator="\n").writerows(rows)
    return page.getvalue()


def csv_bytes(text: str) -> bytes:
    """Excel needs a byte-order mark to see UTF-8. Plain ASCII goes without, which suits scripts."""
    return text.encode("ascii" if text.isascii() else "utf-8-sig", "backslashreplace")
