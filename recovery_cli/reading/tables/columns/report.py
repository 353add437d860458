"""Reports the columns that a table lacks, those that are ignored, and those read under another name."""

import re
from collections.abc import Collection

from recovery_cli.core.wording import listed, nearest, quoted
from recovery_cli.reading.tables.columns.header import SUPPLIED_BY, Header, says_product
from recovery_cli.reading.tables.columns.titles import LOOSE
from recovery_cli.reading.tables.columns.vocabulary import PRODUCTS, SIDE_KEYS, squashed

_NEAR = 0.82


def report_columns(header: Header, required: Collection[str], supplied: Collection[str]) -> None:
    """Reports other titles, and missing and extra columns. `supplied` are the keys of `defaults`."""
    _report_other_titles(header)
    ignored = _report_misspellings(header, required)
    present = {*header.columns, *header.refused, *supplied}
    for key in dict.fromkeys([*required, *["price"] * (header.kind is PRODUCTS)]):
        if not present & {key, SUPPLIED_BY.get(key), *["time"] * (key == "production_rate")}:
            wanted = '"price" or "markup"' if key == "price" else quoted(key)
            default = ", and no default for it" if header.kind is PRODUCTS else ""
            others = f" (columns not used: {listed(ignored)})" if ignored else ""
            header.error(0, f"no column {wanted}{default}{others}{_unit_hint(header, key)}")
            header.refused.add(key)
    if ignored:
        cause = f"extra columns are ignored: {listed(ignored, most=50)}"
        header.findings.warn(header.place(min(header.unread())), "", cause)


def _unit_hint(header: Header, key: str) -> str:
    for index, title in header.unread().items() if key == "production_rate" else ():
        for unit in ("s", "pcs/h"):
            if (meant := header.titles.read_over(title, f"1 {unit}").key) in (key, SUPPLIED_BY[key]):
                header.meant[index] = f"{meant} ({unit})"
                return f"; if {quoted(title)} gives it, add its unit, as in {quoted(f'{title} ({unit})')}"
    return ""


def _report_other_titles(header: Header) -> None:
    for key, column in sorted(header.columns.items(), key=lambda item: item[1].index):
        rivals = [rival for rival in header.rivals if rival.key == key]
        cause = f"column {quoted(column.title)} is read as {key}"
        if header.kind is PRODUCTS and not (rivals and key == "scrap"):
            if key == "time_per_unit":
                cause = (
                    f"column {quoted(column.title)} is read as the time for a unit, "
                    "which gives production_rate"
                )
            elif key in SIDE_KEYS or key.endswith(".unit") or says_product(column):
                continue
            if column.meaning.rank:
                header.findings.warn(header.place(column.index), "", cause)
        elif rivals and column.meaning.rank and key in (*header.titles.keys, "scrap") and key != "product":
            others = listed([quoted(rival.title) for rival in rivals], "or")
            cause += f", and not {others}; to choose another, {header.reading_as(rivals[0].index, key)}"
            header.findings.warn(header.place(column.index), "", cause)
        elif column.meaning.rank >= LOOSE and key not in header.kind.dated:
            header.findings.warn(header.place(column.index), "", cause)


def _report_misspellings(header: Header, required: Collection[str]) -> list[str]:
    """Returns the other extra titles."""
    missing = {
        squashed(key): key for key in header.titles.keys if key not in {*header.columns, *header.refused}
    }
    ignored = []
    for index, title in header.unread().items():
        stem = squashed(re.split(r"(?i)[(\[/]| per ", title, maxsplit=1)[0])
        key = missing.get(nearest(stem, missing, _NEAR) or "")
        if key and (key in required or header.is_strict(key)):
            header.error(index, f"unknown column {quoted(title)}; did you mean {quoted(key)}?")
            header.refused.add(key)
            header.meant[index] = key
            continue
        if key and not header.titles.keys_named([title]) and "#" not in title:
            cause = f"column {quoted(title)} is not read; if it gives {key}, {header.reading_as(index, key)}"
            header.findings.warn(header.place(index), "", cause)
        ignored.append(quoted(title))
    return ignored
