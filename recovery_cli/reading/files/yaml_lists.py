"""A short way through the long lists of a large problem file.

The YAML parser makes several objects for each value. A top-level list whose entries hold only
plain words and numbers can be cut up directly. Any other list is left to the parser.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass

from recovery_cli.core import size_limits
from recovery_cli.reading.files.document import Entry, Items

_WORD = r"(?![Nn](?i:one|ull)\b)[A-Za-z0-9_$][A-Za-z0-9_$.%/+-]*+"
_PAIR = rf"[a-z_]{{1,40}}+: {_WORD}(?: {_WORD})*+"
_IN_BRACES = rf"\{{{_PAIR}(?:,(?: |\n(?P=indent) ++){_PAIR})*+\}}"
_LINE_BY_LINE = rf"{_PAIR}(?:\n(?P=indent)  {_PAIR})*+"
_ITEM = rf"(?P=indent)- (?:{_IN_BRACES}|{_LINE_BY_LINE})\n++"
_LIST = rf"(?m)^(?P<key>[a-z_]{{1,40}}):\n(?=(?P<indent> *)-)(?:{_ITEM})++(?=[a-z]|\Z)"
_KEY_AND_VALUE = r"([a-z_]+): ([^,}]+)"


@dataclass(frozen=True, slots=True)
class PlainList:
    key: str
    line: int
    items: Items
    values: int
    """As the limit on a file's values counts them."""


def take_plain_lists(text: str, file: str, canonical: Callable[[str], str]) -> tuple[str, list[PlainList]]:
    """The text with `[]` in place of each such list and no line moved, and the lists."""
    lists: list[PlainList] = []
    line, position, room = 1, 0, size_limits.MAX_VALUES

    def take(match: re.Match[str]) -> str:
        nonlocal line, position, room
        line, position = line + text.count("\n", position, match.start()), match.start()
        written, key = match[0], canonical(match["key"])
        entries = written.count(f"\n{match['indent']}- ")
        pairs = written.count(": ")
        # The parser reports a list that is too long or has a key twice, with the line.
        if entries > size_limits.list_limit(key)[0] or entries + pairs > room:
            return written
        items = _items(written, file, line, canonical)
        if sum(map(len, items)) != pairs or max(map(len, items)) > size_limits.MAX_KEYS:
            return written
        room -= entries + pairs
        lists.append(PlainList(key, line, items, entries + pairs))
        return f"{match['key']}: []" + "\n" * written.count("\n")

    return re.sub(_LIST, take, text), lists


def _items(written: str, file: str, first_line: int, canonical: Callable[[str], str]) -> Items:
    items, entry = Items(), Entry(file, first_line)
    find_pairs = re.compile(_KEY_AND_VALUE).findall
    spellings: dict[tuple[str, ...], tuple[str, ...]] = {}
    for number, line in enumerate(written.split("\n"), start=first_line):
        if pairs := find_pairs(line):
            if line.lstrip()[0] == "-":
                items.add(entry := Entry(file, number), number)
            as_written, values = zip(*pairs, strict=True)
            keys = spellings.get(as_written) or spellings.setdefault(
                as_written, tuple(map(canonical, as_written))
            )
            entry.update(zip(keys, values, strict=True))
            entry.lines.update(dict.fromkeys(keys, number))
    return items
