"""The tables of a web page as one sheet. Many systems export such a page under the name .xls."""

import re
from contextlib import suppress
from html.parser import HTMLParser

from recovery_cli.reading.files.sheet import ERROR_TEXT, Sheet
from recovery_cli.reading.files.workbooks import damage
from recovery_cli.reading.files.workbooks.cell_formats import (
    error_cell,
    format_shown,
    formatted,
    number_format,
)
from recovery_cli.reading.files.workbooks.loaded import MAX_LOADED_CELLS, TOO_MANY_LOADED_CELLS, LoadedSheets

EXPECTED = "a web page with a table"
_TAGS_A_CELL = 6
_HIDDEN = re.compile(r"display\s*:\s*none", re.IGNORECASE)
_UNSHOWN = ("script", "style", "title", "sup", "comment")


def read_web_page(text: str, file: str) -> list[Sheet]:
    lowered = text.lower()
    cells = lowered.count("<td") + lowered.count("<th")
    if cells > MAX_LOADED_CELLS or text.count("<") > _TAGS_A_CELL * MAX_LOADED_CELLS:
        raise damage.TooLargeError(TOO_MANY_LOADED_CELLS)
    if not cells:
        raise ValueError("its sheets are in other files" if "<frameset" in lowered else "it has no table")
    del lowered
    page = _Page(file)
    page.feed(text)
    page.end_row()
    return page.book.sheets


def page_in_archive(data: bytes) -> str:
    """The pages of an MHTML file, which is how SAP exports a list."""
    import email

    parts = (part for part in email.message_from_bytes(data).walk() if part.get_content_type() == "text/html")
    return "".join(
        content.decode(part.get_content_charset() or "utf-8", "replace")
        for part in parts
        if isinstance(content := part.get_payload(decode=True), bytes)
    )


class _Page(HTMLParser):
    """End tags may be missing, and a table may stand in a cell of another that only lays out the page."""

    def __init__(self, file: str) -> None:
        super().__init__()
        self.book = LoadedSheets(file)
        self.book.start("")
        self._number, self._hidden = 0, False
        self._cells: list[str] = []
        self._texts: list[str] | None = None
        self._width = 1
        self._given: dict[str, str | None] = {}
        self._unshown = ""

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag in ("td", "th"):
            self._end_cell()
            self._start_cell(dict(attrs) if attrs else {})
        elif tag in ("tr", "table"):
            self.end_row()
            self._number += tag == "tr" or self._number > 0  # A gap sets two tables apart.
            self._hidden = any(name == "hidden" or _HIDDEN.search(value or "") for name, value in attrs)
        elif tag in _UNSHOWN and (tag != "sup" or re.search(r"[0-9]\s*$", "".join((self._texts or [])[-1:]))):
            self._unshown = tag  # A footnote's mark is no digit of the number before it.
        elif tag in ("br", "p", "div"):
            self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        if tag == self._unshown:
            self._unshown = ""
        elif tag in ("td", "th"):
            self._end_cell()
        elif tag in ("tr", "table"):
            self.end_row()

    def handle_data(self, data: str) -> None:
        if self._texts is not None and not self._unshown:
            self._texts.append(data)

    def end_row(self) -> None:
        self._end_cell()
        self.book.add(max(self._number, 1), self._cells, hidden=self._hidden)
        self._cells = []

    def _start_cell(self, given: dict[str, str | None]) -> None:
        row = self._number = max(self._number, 1)
        while self.book.merges.covers(row, len(self._cells)):
            self._cells.append("")
        self._texts, self._width, self._unshown = [], _span(given.get("colspan")), ""
        self._given = given
        self.book.count(self._width)
        column = len(self._cells)
        self.book.merges.add(row, column, row + _span(given.get("rowspan")) - 1, column + self._width - 1)
        for covered in range(column + 1, column + self._width) if given.get("rowspan") else ():
            self.book.merges.add(row, covered, row + _span(given.get("rowspan")) - 1, covered)

    def _end_cell(self) -> None:
        if self._texts is not None:
            self._cells += [
                _value(" ".join("".join(self._texts).split()), self._given),
                *[""] * (self._width - 1),
            ]
            self._texts = None


def _value(shown: str, given: dict[str, str | None]) -> str:
    """LibreOffice and Excel keep a cell's full number beside the text, and LibreOffice its format."""
    stored = given.get("sdval") or given.get("x:num")
    if ERROR_TEXT.fullmatch(shown):
        return error_cell(shown)
    if not stored:
        return shown
    with suppress(ValueError):
        value = float(stored.replace(",", "."))
        code = "".join((given.get("sdnum") or "").split(";", 2)[2:])
        if re.search("0,[0#]|#\\.##0", code):  # The code is in the writer's language.
            code = code.translate(str.maketrans(",.", ".,"))
        form = number_format(code) if "sdnum" in given else format_shown(value, shown)
        # A truth value is stored as 0 or 1, but shown as a word.
        if form and re.search("[0-9]|^\\W+$", shown):
            return formatted(value, form)
    return shown


def _span(written: str | None) -> int:
    return max(int(written), 1) if written and re.fullmatch("[0-9]{1,6}", written) else 1
