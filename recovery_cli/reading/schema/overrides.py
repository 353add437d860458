"""Applies `--set KEY=VALUE` to a document, before anything in it is checked."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

from recovery_cli.core.errors import InputError
from recovery_cli.core.wording import printable, quoted, suggestion
from recovery_cli.reading.files.document import FROM_COMMAND_LINE, Entry, Items
from recovery_cli.reading.files.findings import Findings
from recovery_cli.reading.files.yaml_reader import read_yaml
from recovery_cli.reading.schema.keys import PROBLEM, canonical
from recovery_cli.reading.schema.kinds import Levers, Name
from recovery_cli.reading.schema.sections import ListOf, Section, names_a_table

_PLACE = ("--set", "")
# A name may hold dots and equals signs, so the key ends at the first ".word=".
_NAMED = re.compile(r"([\w -]+)\.(.+?)\.([\w -]+)=(.*)", re.DOTALL)
_UNNAMED = re.compile(r"([\w -]+)(?:\.([\w -]+))?=(.*)", re.DOTALL)
_NAMING_KEYS = {"disruptions": ("product",), "changeovers": ("from", "to")}
_BETWEEN = " to "
_RIVALS = {"price": "markup", "markup": "price", "downtime": "until", "until": "downtime"}


@dataclass(frozen=True, slots=True)
class Override:
    written: str
    section: str
    """Empty for a key at the top of the file."""
    name: str | None
    """Of the entry, where the section is a list."""
    key: str
    value: Any


def parse_overrides(texts: Iterable[str], findings: Findings) -> list[Override]:
    overrides = []
    for text in texts:
        try:
            overrides.append(_parse(text))
        except ValueError as error:
            findings.error(_PLACE, printable(text.partition("=")[0]), str(error))
    return overrides


def _parse(text: str) -> Override:
    head = canonical(re.split("[.=]", text, maxsplit=1)[0].strip())
    if "=" not in text:
        raise ValueError("expected KEY=VALUE, such as recovery_cycles=8 or products.P1.demand=900")
    section = PROBLEM.keys[_known(head, PROBLEM)].kind
    if isinstance(section, ListOf) and (named := _NAMED.fullmatch(text)):
        key = _known(named[3], section.section)
        return Override(
            text[: named.end(3)], head, named[2].strip(), key, _value(named[4], key, section.section)
        )
    match = _UNNAMED.fullmatch(text)
    if match and not match[2]:
        return Override(match[1], "", None, head, _value(match[3], head, PROBLEM))
    if match and isinstance(section, Section):
        key = _known(match[2], section)
        return Override(text[: match.end(2)], head, None, key, _value(match[3], key, section))
    form = ".NAME.KEY" if isinstance(section, ListOf) else ".KEY" if isinstance(section, Section) else ""
    raise ValueError(f"expected {head}{form}=VALUE")


def _known(written: str, section: Section) -> str:
    key = canonical(written.strip())
    if key not in section.keys:
        raise ValueError(f"unknown key {quoted(key)}{section.hint(key)}")
    return key


def _value(text: str, key: str, section: Section) -> Any:
    text = text.strip()
    if isinstance(section.keys[key].kind, Name):
        return text or None
    if isinstance(section.keys[key].kind, Levers) and text.lower() == "none":
        return text
    if not text.startswith(("[", "{", '"', "'")):
        return None if text.lower() in ("", "none", "null", "~") else text
    own = Findings("--set")
    try:
        value = read_yaml(text, "--set", canonical, own)
        own.raise_errors()
    except InputError as error:
        raise ValueError(error.diagnostics[0].cause) from None
    return value


def apply(document: Entry, override: Override, findings: Findings) -> None:
    """Entries are copied before they change, because an alias may share them with others."""
    table = document.get(override.key)
    if (
        not override.section
        and isinstance(table, Entry)
        and names_a_table(table)
        and isinstance(override.value, str)
    ):
        # Another day's export is read with the same columns and where.
        document[override.key] = _assign(table.clone(), replace(override, key="path"))
        document.lines[override.key] = FROM_COMMAND_LINE
        return
    if not override.section:
        _assign(document, override)
        return
    part = document.get(override.section)
    if override.name is None:
        if part is None or isinstance(part, Entry):
            entry = Entry(document.file, FROM_COMMAND_LINE) if part is None else part.clone()
            document[override.section] = _assign(entry, override)
    elif part is None or isinstance(part, Items):
        items = document[override.section] = Items() if part is None else part.clone()
        by_line = override.section == "disruptions" and document.get("orders") is not None
        _apply_to_list(items, override, by_line, findings)


def changeover_name(from_product: str, to_product: str) -> str:
    return from_product + _BETWEEN + to_product


def _apply_to_list(items: Items, override: Override, by_line: bool, findings: Findings) -> None:
    naming_keys = ("line",) if by_line else _NAMING_KEYS.get(override.section, ("name",))
    positions: dict[str, list[int]] = {}
    for index, item in enumerate(items):
        if isinstance(item, Entry) and item.get("at") is None:
            names = [item.get(key) for key in naming_keys]
            if all(isinstance(name, str) for name in names):
                positions.setdefault(_BETWEEN.join(map(str, names)), []).append(index)
    name = override.name or ""
    parts = name.split(_BETWEEN) if len(naming_keys) > 1 else [name]
    if name in positions:
        for index in positions[name]:
            items[index] = _assign(items[index].clone(), override)
    elif override.section in ("products", "orders"):
        cause = f"unknown {override.section[:-1]} {quoted(name)}{suggestion(name, positions)}"
        findings.error(_PLACE, printable(override.written), cause)
    elif len(parts) != len(naming_keys):
        cause = "name a changeover by its two products, as in changeovers.white to black.time=2h"
        findings.error(_PLACE, printable(override.written), cause)
    else:
        entry = Entry("--set", FROM_COMMAND_LINE)
        entry.update(zip(naming_keys, parts, strict=True))
        items.add(_assign(entry, override), FROM_COMMAND_LINE)


def _assign(entry: Entry, override: Override) -> Entry:
    entry[override.key], entry.lines[override.key] = override.value, FROM_COMMAND_LINE
    if override.value is not None:
        entry.pop(_RIVALS.get(override.key, ""), None)
    return entry
