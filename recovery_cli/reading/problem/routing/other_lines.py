"""Reads what is written under `also_on`."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from recovery_cli.core.routing import OtherLine
from recovery_cli.core.size_limits import list_limit
from recovery_cli.core.wording import quoted
from recovery_cli.reading.files.document import Entry, Items, PlacedEntry
from recovery_cli.reading.problem.draft import Draft
from recovery_cli.reading.schema.routing_keys import OTHER_LINE
from recovery_cli.reading.schema.sections import Values


def read_other_lines(draft: Draft, values: Values) -> None:
    """Puts `OtherLine`s in place of what is written. They may still name groups."""
    if "also_on" not in values:
        return
    values["also_on"] = _as_entries(values["also_on"], values.entry)
    most, too_many = list_limit("also_on")
    if len(values["also_on"]) > most:
        draft.findings.error(*values.at("also_on"), too_many)
        values["also_on"] = Items()
    others: dict[str, OtherLine] = {}
    for entry in draft.entries("also_on", OTHER_LINE, "line", within=values):
        OTHER_LINE.report_missing(entry, draft.findings)
        draft.refuse_in_rotation(entry, "time", "batch")
        draft.refuse_both(entry, "production_rate", "time")
        if "line" not in entry:
            values.failed |= {"also_on"}
        elif entry["line"] in others:
            draft.findings.error(*entry.at("line"), f"{quoted(entry['line'])} is listed twice")
        else:
            others[entry["line"]] = draft.traced(OtherLine(**entry.with_nan()), entry)
    values["also_on"] = tuple(others.values())


def single_lines(
    draft: Draft, others: tuple[OtherLine, ...], home: str, groups: Mapping[str, tuple[str, ...]]
) -> tuple[OtherLine, ...]:
    """With each group's lines in its place. A list of all that can do the work may well name its home."""
    named = {home, *groups.get(home, ()), *(other.line for other in others)}
    lines = []
    for other in others:
        if other.line in groups:
            members = (replace(other, line=line) for line in groups[other.line] if line not in named)
            lines += [draft.traced(member, draft.source(other)) for member in members]
        elif other.line not in (home, *groups.get(home, ())) or other != OtherLine(line=other.line):
            lines.append(other)
    return tuple(lines)


def _as_entries(written: Any, holder: Entry) -> Items:
    if isinstance(written, str):
        written = [name.strip() for name in re.split("[,;|\n]", written) if name.strip()]
    items = Items()
    for item in written if isinstance(written, list) else [written]:
        entry = PlacedEntry(holder.where("also_on"), line=item) if isinstance(item, str) else item
        items.add(entry, holder.lines.get("also_on", holder.line))
    return items
