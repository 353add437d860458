"""Applies `--set KEY=VALUE` to a document, before anything in it is checked."""

import re
from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from typing import Any

from recovery_cli.core.errors import InputError
from recovery_cli.core.wording import printable, quoted, suggestion
from recovery_cli.reading.files.document import FROM_COMMAND_LINE, Entry, Items
from recovery_cli.reading.files.findings import Findings
from recovery_cli.reading.files.yaml_reader import read_yaml
from recovery_cli.reading.schema.keys import ALL_LINES, OWN_KEY, PROBLEM, canonical
from recovery_cli.reading.schema.kinds import Levers, Name
from recovery_cli.reading.schema.resource_keys import DELIVERY
from recovery_cli.reading.schema.routing_keys import DONE, PROGRESS, STEP
from recovery_cli.reading.schema.sections import ListOf, Section, names_a_table

_PLACE = ("--set", "")
# A name may hold dots and equals signs, so the key ends at the first ".word=".
_NAMED = re.compile(r"([\w -]+)\.(.+?)\.([\w -]+)=(.*)", re.DOTALL)
_UNNAMED = re.compile(r"([\w -]+)(?:\.([\w -]+))?=(.*)", re.DOTALL)
_IN_STEP = re.compile(r"(?i)(?:(products|orders)\.(.+?)|(defaults))\.steps\.(.+?)\.([\w -]+)=(.*)", re.DOTALL)
_IN_DELIVERY = re.compile(r"(?i)(?:materials\.(.+?)\.)?deliveries\.(.+?)\.([\w -]+)=(.*)", re.DOTALL)
_IN_DONE = re.compile(rf"(?i)orders\.([^=]+?)\.done\.(.+?)(?:\.({'|'.join(DONE.keys)}))?=(.*)", re.DOTALL)
_NOUNS = {
    **{f"{noun}s": noun for noun in ("product", "order", "crew", "material", "truck", "step")},
    "deliveries": "delivery",
}
"""Of the lists whose entries are looked up by name."""
_JOINED = {
    "steps": "products.NAME.steps.STEP",
    "operations": "orders.NAME.steps.STEP",
    "deliveries": "deliveries.NAME",
}
_BETWEEN = " to "
_RIVALS = (("price", "markup"), ("downtime", "until"), ("production_rate", "time", "run_time"))


@dataclass(frozen=True, slots=True)
class Override:
    written: str
    section: str
    """Empty for a key at the top of the file."""
    name: str | None
    """Of the entry, where the section is a list."""
    key: str
    value: Any
    inner: str = ""
    """`steps`, `done` or `deliveries`, where the key is that of one of them."""
    inner_name: str = ""


def parse_overrides(texts: Iterable[str], findings: Findings) -> list[Override]:
    overrides = []
    for text in texts:
        try:
            overrides.append(_parse(text))
        except ValueError as error:
            findings.error(_PLACE, printable(text.partition("=")[0]), str(error))
    # An order's product may be what adds it, so that goes before its other keys.
    return sorted(overrides, key=lambda each: not _adds_order(each))


def _adds_order(override: Override) -> bool:
    return override.section == "orders" and override.key == "product" and not override.inner


def _parse(text: str) -> Override:
    head = canonical(re.split("[.=]", text, maxsplit=1)[0].strip())
    if "=" not in text:
        raise ValueError("expected KEY=VALUE, such as recovery_cycles=8 or products.P1.demand=900")
    if inner := _parse_inner(text):
        return inner
    if head in _JOINED and "." in text.partition("=")[0]:
        raise ValueError(f"expected {_JOINED[head]}.KEY=VALUE")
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


def _parse_inner(text: str) -> Override | None:
    if match := _IN_STEP.fullmatch(text):
        head, name, inner, section = (match[1] or match[3]).lower(), match[2], "steps", STEP
    elif match := _IN_DELIVERY.fullmatch(text):
        head, name, inner, section = "materials", match[1], "deliveries", DELIVERY
    elif match := _IN_DONE.fullmatch(text):
        head, name, inner, section = "orders", match[1], "done", DONE
    else:
        return None
    inner_name, key, value = match.groups()[-3:]
    key = _known(key or "quantity", section)
    written = text.removesuffix(f"={value}")
    return Override(written, head, name, key, _value(value, key, section), inner, inner_name.strip())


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
    try:
        if isinstance(PROBLEM.keys[override.section].kind, Section):
            if part is None or isinstance(part, Entry):
                entry = Entry(document.file, FROM_COMMAND_LINE) if part is None else part.clone()
                document[override.section] = _change(entry, override, document)
        elif part is None or isinstance(part, Items):
            items = document[override.section] = Items() if part is None else part.clone()
            for index in _positions(items, override, document):
                items[index] = _change(items[index].clone(), override, document)
    except ValueError as error:
        findings.error(_PLACE, printable(override.written), str(error))


def changeover_name(from_product: str, to_product: str) -> str:
    return from_product + _BETWEEN + to_product


def _positions(items: Items, override: Override, document: Entry) -> list[int]:
    """Of the entries that the override names. A line, a changeover or a disruption is added if it is new,
    and so is an order that is given a product."""
    section, name = override.section, override.name
    if name is None:
        holders = {inner: at for at, item in _entries(items) for inner in _names(item.get(override.inner))}
        return [holders[_among(override.inner_name, holders, _NOUNS[override.inner])]]
    naming_keys: tuple[str, ...] = ("from", "to") if section == "changeovers" else ("name",)
    if section == "disruptions":
        naming_keys = (_what_is_disrupted(name, override.key, document),)
    positions: dict[str, list[int]] = {}
    for index, item in _entries(items):
        names = [item.get(key) for key in naming_keys]
        if item.get("at") is None and all(isinstance(name, str) for name in names):
            positions.setdefault(_BETWEEN.join(map(str, names)), []).append(index)
    if section == "orders" and positions and name not in positions and not _adds_order(override):
        hint = f"{suggestion(name, positions)}; to add it, set orders.{printable(name)}.product too"
        raise ValueError(f"unknown order {quoted(name)}{hint}")
    if name in positions or (section in _NOUNS and not (positions and _adds_order(override))):
        return positions[_among(name, positions, _NOUNS.get(section, ""))]
    parts = name.split(_BETWEEN) if len(naming_keys) > 1 else [name]
    if len(parts) != len(naming_keys):
        raise ValueError("name a changeover by its two products, as in changeovers.white to black.time=2h")
    items.add(_new_entry(**dict(zip(naming_keys, parts, strict=True))), FROM_COMMAND_LINE)
    return [len(items) - 1]


def _what_is_disrupted(name: str, key: str, document: Entry) -> str:
    """The key that names it. Where a line and a crew have one name, only `people` means the crew."""
    materials = (item for _, item in _entries(document.get("materials")))
    names = {
        "delivery": [name for item in materials for name in _names(item.get("deliveries"))],
        "crew": _names(document.get("crews")),
        "truck": _names(document.get("trucks")),
    }
    by_key = [kind for kind, own in OWN_KEY.items() if key == own]
    stops = (item for _, item in _entries(document.get("disruptions")))
    written = [kind for item in stops for kind in ("line", *names) if item.get(kind) == name]
    by_name = [kind for kind in names if name in names[kind] and name not in _names(document.get("lines"))]
    if document.get("orders") is None:
        return "line" if name == ALL_LINES and name not in _names(document.get("products")) else "product"
    return [*by_key, *written, *by_name, "line"][0]


def _change(entry: Entry, override: Override, document: Entry) -> Entry:
    if not override.inner:
        return _assign(entry, override)
    if override.inner == "done":
        entry["done"] = _with_progress(entry.get("done"), override)
        return entry
    items = entry.get(override.inner) or (
        _inherited_steps(entry, document) if override.inner == "steps" else None
    )
    items = entry[override.inner] = items.clone() if isinstance(items, Items) else Items()
    if override.inner == "deliveries" and override.inner_name not in _names(items):
        items.add(_new_entry(name=override.inner_name), FROM_COMMAND_LINE)
    positions = {item.get("name"): at for at, item in _entries(items) if isinstance(item.get("name"), str)}
    index = positions[_among(override.inner_name, _names(items), _NOUNS[override.inner])]
    items[index] = _assign(items[index].clone(), override)
    return entry


def _inherited_steps(entry: Entry, document: Entry) -> Any:
    """Those that an order takes from its product, or a product from `defaults`."""
    products = (item for _, item in _entries(document.get("products")))
    own = next((item.get("steps") for item in products if item.get("name") == entry.get("product")), None)
    defaults = document.get("defaults")
    return own or (defaults.get("steps") if isinstance(defaults, Entry) else None)


def _with_progress(written: Any, override: Override) -> Entry:
    done = written.clone() if isinstance(written, Entry) else _new_entry()
    if written and not isinstance(written, Entry):
        done.update(PROGRESS.amounts.pairs(written))
    step = next(
        (key for key in done if canonical(key) == canonical(override.inner_name)), override.inner_name
    )
    state = done.get(step)
    done[step] = _assign(state.clone() if isinstance(state, Entry) else _new_entry(quantity=state), override)
    done.lines.setdefault(step, FROM_COMMAND_LINE)
    return done


def _among(name: str, names: Collection[str], noun: str) -> str:
    if name not in names:
        raise ValueError(f"unknown {noun} {quoted(name)}{suggestion(name, names)}")
    return name


def _entries(items: Any) -> list[tuple[int, Entry]]:
    listed = items if isinstance(items, Items) else ()
    return [(index, item) for index, item in enumerate(listed) if isinstance(item, Entry)]


def _names(items: Any) -> list[str]:
    return [item["name"] for _, item in _entries(items) if isinstance(item.get("name"), str)]


def _new_entry(**values: Any) -> Entry:
    entry = Entry("--set", FROM_COMMAND_LINE)
    entry.update(values)
    return entry


def _assign(entry: Entry, override: Override) -> Entry:
    entry[override.key], entry.lines[override.key] = override.value, FROM_COMMAND_LINE
    for rival in (key for keys in _RIVALS if override.key in keys for key in keys if key != override.key):
        if override.value is not None:
            entry.pop(rival, None)
    return entry
