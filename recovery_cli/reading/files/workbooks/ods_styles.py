"""An OpenDocument spreadsheet's styles, as the format codes that other workbooks have."""

from xml.etree.ElementTree import Element

from recovery_cli.reading.files.workbooks.cell_formats import NumberFormat, number_format
from recovery_cli.reading.files.workbooks.xml_stream import attributes, local

ELEMENTS = {"style", *(f"{kind}-style" for kind in ("number", "percentage", "currency", "date", "time"))}
_CODES = {"year": "yyyy", "month": "mm", "day": "dd", "hours": "hh", "minutes": "mm", "seconds": "ss"}
_MOST_DIGITS = 30
_MOST_PARENTS = 20


class Styles:
    def __init__(self) -> None:
        self.hidden: set[str] = set()
        """Those of the sheets that are not shown."""
        self._cells: dict[str, dict[str, str]] = {}
        self._codes: dict[str, str] = {}
        self._for_positive: dict[str, str] = {}
        self._formats: dict[str, NumberFormat | None] = {}

    def add(self, style: Element) -> None:
        given, parts = attributes(style), [(local(part.tag), attributes(part), part.text) for part in style]
        name = given.get("name", "")
        if local(style.tag) != "style":
            code = "".join(_code(*part, is_share=local(style.tag) == "percentage-style") for part in parts)
            runs_on = given.get("truncate-on-overflow") == "false"
            self._codes[name] = f"[{code[:2]}]{code[2:]}" if runs_on else code
            for tag, about, _ in reversed(parts):
                if tag == "map" and about.get("condition") in ("value()>=0", "value()>0"):
                    self._for_positive[name] = about.get("apply-style-name", "")
        elif given.get("family") == "table-cell":
            self._cells[name] = given
        elif any(tag == "table-properties" and about.get("display") == "false" for tag, about, _ in parts):
            self.hidden.add(name)

    def format_of(self, name: str) -> NumberFormat | None:
        """Of a cell's style. None if it names no format."""
        if name not in self._formats:
            style = self._cells.get(name, {})
            for _ in range(_MOST_PARENTS):
                if "data-style-name" not in style:
                    style = self._cells.get(style.get("parent-style-name", ""), {})
            data = style.get("data-style-name", "")
            code = self._codes.get(self._for_positive.get(data, data))
            self._formats[name] = None if code is None else number_format(code)
        return self._formats[name]


def _code(tag: str, given: dict[str, str], text: str | None, *, is_share: bool) -> str:
    if tag == "text":
        literal = '"' + (text or "").replace('"', "") + '"'
        return literal.replace("%", '"%"') if is_share else literal
    if tag == "currency-symbol":
        return f"[${text or ''}{'-0' * ('language' in given)}]"
    if tag != "number" or "decimal-places" not in given:
        return _CODES.get(tag, "")
    whole, decimals = (
        "0" * min(int(given.get(part, 1)), _MOST_DIGITS) for part in ("min-integer-digits", "decimal-places")
    )
    decimals = decimals[: int(given.get("min-decimal-places", _MOST_DIGITS))].ljust(len(decimals), "#")
    grouped, scaled = given.get("grouping") == "true", float(given.get("display-factor", 1)) > 1
    return f"{'#,##' * grouped}{whole or '#'}{'.' * bool(decimals)}{decimals}{',' * scaled}"
