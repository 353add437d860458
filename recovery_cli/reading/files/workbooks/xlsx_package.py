"""What the sheets of an XLSX workbook share: their list, the texts and the number formats."""

import posixpath
import zipfile
from collections.abc import Iterator
from functools import cached_property
from xml.etree.ElementTree import Element

from recovery_cli.core.size_limits import MAX_VALUES
from recovery_cli.reading.files.workbooks import damage
from recovery_cli.reading.files.workbooks.cell_formats import (
    BUILT_IN,
    PLAIN,
    NumberFormat,
    number_format,
)
from recovery_cli.reading.files.workbooks.xml_stream import Found, attributes, elements, local
from recovery_cli.reading.files.xlsx_escape import unescape

YES = ("1", "true")


class Package:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self.archive = archive
        # Some programs write backslashes, or another letter case than their own references.
        self._parts = {name.replace("\\", "/").lstrip("/").lower(): name for name in archive.namelist()}
        main = next(
            (part for _, kind, part in self._related("") if kind == "officeDocument"), "xl/workbook.xml"
        )
        if main.endswith(".bin"):
            raise ValueError("save an .xlsb workbook as .xlsx")
        related = self._related(main)
        self._by_kind = {kind: part for _, kind, part in related}
        worksheets = {key: part for key, kind, part in related if kind == "worksheet"}
        self.sheets: list[tuple[str, str, bool]] = []
        self.from_1904 = self.awaits_calculation = self.has_calculation_settings = False
        for element, _ in self.elements(main, {"sheet", "workbookPr", "calcPr"}):
            given = attributes(element)
            if local(element.tag) == "calcPr":
                self.has_calculation_settings = True
                self.awaits_calculation = given.get("fullCalcOnLoad") in YES
            elif local(element.tag) == "workbookPr":
                self.from_1904 |= given.get("date1904") in YES
            elif given.get("id") in worksheets:
                hidden = given.get("state", "visible") != "visible"
                self.sheets.append((unescape(given["name"]), worksheets[given["id"]], hidden))
                if len(self.sheets) > damage.MAX_SHEETS:
                    raise damage.TooLargeError(damage.TOO_MANY_SHEETS)
        if len({part for _, part, _ in self.sheets}) < max(len(self.sheets), 1):
            raise ValueError("it has no sheets of its own")

    def name_of(self, part: str) -> str:
        if part.lower() not in self._parts:
            raise ValueError(f"it lacks {part}")
        return self._parts[part.lower()]

    def elements(self, part: str, names: set[str]) -> Iterator[Found]:
        with self.archive.open(self.name_of(part)) as stream:
            for count, found in enumerate(elements(stream, names)):
                if count > MAX_VALUES:
                    raise damage.TooLargeError(f"more than the limit of {MAX_VALUES:,} texts, styles or rows")
                yield found

    def _related(self, part: str) -> list[tuple[str, str, str]]:
        """The key, the kind and the name of each part that one refers to."""
        folder, name = posixpath.split(part)
        listing = posixpath.join(folder, "_rels", f"{name}.rels")
        related = []
        for element, _ in self.elements(listing, {"Relationship"}) if listing.lower() in self._parts else ():
            target = posixpath.normpath(posixpath.join(folder, element.get("Target", "").replace("\\", "/")))
            related.append(
                (element.get("Id", ""), element.get("Type", "").rpartition("/")[2], target.lstrip("/"))
            )
            if len(related) > 10 * damage.MAX_SHEETS:
                raise damage.TooLargeError(damage.TOO_MANY_SHEETS)
        return related

    def _optional(self, kind: str, names: set[str]) -> Iterator[Found]:
        part = self._by_kind.get(kind, f"xl/{kind}.xml")
        return self.elements(part, names) if part.lower() in self._parts else iter(())

    @cached_property
    def texts(self) -> list[str]:
        return [text_of(element) for element, _ in self._optional("sharedStrings", {"si"})]

    @cached_property
    def formats(self) -> list[NumberFormat]:
        """By the number of a cell's style."""
        codes, used = dict(BUILT_IN), []
        for element, parents in self._optional("styles", {"numFmt", "xf"}):
            if local(parents[-1].tag) == "numFmts":
                codes[int(element.get("numFmtId", 0))] = element.get("formatCode", "")
            elif local(parents[-1].tag) == "cellXfs":
                used.append(int(element.get("numFmtId", 0)))
        return [number_format(codes.get(number, "")) for number in used]

    @cached_property
    def plain_styles(self) -> set[str | None]:
        """As cells name them: those whose format says nothing about a number."""
        plain: set[str | None] = {str(style) for style, form in enumerate(self.formats) if form is PLAIN}
        return plain | {None} if "0" in plain or not self.formats else plain


def text_of(element: Element) -> str:
    """Plain, or in runs of different fonts. A phonetic guide is not part of it."""
    if len(element) == 1 and not len(only := element[0]):
        return unescape(only.text or "").strip()
    runs = (part for child in element if local(child.tag) != "rPh" for part in child.iter())
    return unescape("".join(part.text or "" for part in runs if local(part.tag) == "t")).strip()
