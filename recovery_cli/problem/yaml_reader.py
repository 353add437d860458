"""YAML as `Entry`, `Items` and text.

The document is built from the parser's events. That keeps every scalar as typed (PyYAML would turn
`NO` into false and `22:00` into 1320), keeps line numbers, and lets a size limit stop the reading.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import yaml

from recovery_cli.problem import size_limits
from recovery_cli.problem.document import Entry, Items
from recovery_cli.problem.errors import Diagnostic, InputError
from recovery_cli.problem.findings import Findings
from recovery_cli.problem.wording import printable, quoted

_events: Any = yaml.events  # Its type stubs make every event's position optional; a parser always sets it.
_Parser: Any = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_BLANKS = frozenset({"", "~", "null", "Null", "NULL"})
_NAMING_KEYS = ("name", "product")
_HARMLESS_TAG = re.compile(r"!|tag:yaml\.org,2002:(str|int|float|bool|null|map|seq|timestamp|merge)")
_BARE_COMMA = re.compile(r"^( *decimal *: +),(?= *(?:#|$))", re.IGNORECASE | re.MULTILINE)
_WIDE_INDENT = re.compile("^[ \xa0]+(?:-\xa0)?|:\xa0", re.MULTILINE)
_UNPRINTABLE = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\x7f-\x84\x86-\x9f\ud800-\udfff\ufffe\uffff]")


def read_yaml(text: str, file: str, canonical: Callable[[str], str], findings: Findings) -> Any:
    """The document, or None if there is none. `canonical` gives the usual spelling of a key."""
    text = _forgive(text)
    try:
        return _Reader(text, file, canonical, findings).document()
    except (yaml.YAMLError, UnicodeError) as error:
        findings.add(_syntax_error(error, text, file))
    except InputError as error:
        findings.add(*error.diagnostics)
    raise findings.failure()


def _forgive(text: str) -> str:
    """Mends what YAML forbids but has one meaning, without moving any line."""
    if "\t" in text:
        text = re.sub(r"(?<![ \t])[ \t]++$", "", text, flags=re.MULTILINE)
    if "\xa0" in text:
        text = _WIDE_INDENT.sub(lambda match: match[0].replace("\xa0", " "), text)
    return _BARE_COMMA.sub(r'\1","', text)


def _syntax_error(error: Exception, text: str, file: str) -> Diagnostic:
    if not isinstance(error, yaml.MarkedYAMLError) or error.problem_mark is None:
        found = _UNPRINTABLE.search(text)
        line = text.count("\n", 0, found.start() if found else 0) + 1
        character = quoted(found[0]) if found else "a character"
        return Diagnostic(f"holds {character}, which YAML does not allow", file, str(line))
    mark = error.problem_mark
    start = text.rfind("\n", 0, mark.index) + 1
    if re.match(r"[ -]*\t", text[start : start + 200]):
        return Diagnostic("is indented with a tab; YAML needs spaces", file, str(mark.line + 1))
    cause = f"broken YAML: {error.problem}"
    if error.context and error.context_mark:
        cause += f" ({error.context} from line {error.context_mark.line + 1})"
    cause += "; check the indentation, and put quotes around text that holds any of : , [ ] { } #"
    return Diagnostic(cause, file, str(mark.line + 1))


@dataclass(frozen=True, slots=True)
class _Anchored:
    """A value that aliases may repeat, and what each repeat adds to the size of the document."""

    value: Any
    values: int
    characters: int
    depth: int


class _Reader:
    def __init__(self, text: str, file: str, canonical: Callable[[str], str], findings: Findings) -> None:
        self._next: Callable[[], Any] = _Parser(text).get_event
        self._file = file
        self._canonical = canonical
        self._findings = findings
        self._anchors: dict[str, _Anchored] = {}
        self._values = 0
        self._repeated = 0
        self._room = size_limits.MAX_FILE_BYTES - len(text)
        self._deepest = 0
        self._end = 0  # Of the last value read, as a position in the text.

    def document(self) -> Any:
        self._next()
        document = None
        while type(self._next()) is _events.DocumentStartEvent:
            event = self._next()
            value = self._value(event, "", 0)
            if value is not None and document is not None:
                raise self._fault(event, "a second YAML document starts here; a file holds one problem")
            document = document if value is None else value
            self._next()
        return document

    def _fault(self, event: Any, cause: str, key: str = "") -> InputError:
        return InputError(Diagnostic(cause, self._file, str(event.start_mark.line + 1), printable(key)))

    def _value(self, event: Any, key: str, depth: int) -> Any:
        if isinstance(event, _events.AliasEvent):
            return self._alias(event, depth)
        if event.tag and not _HARMLESS_TAG.fullmatch(event.tag):
            raise self._fault(
                event, f"the YAML tag {quoted(event.tag)} is not supported; put text in quotes", key
            )
        if event.anchor is None:
            return self._fresh_value(event, key, depth)
        values, repeated, deepest = self._values, self._repeated, self._deepest
        self._deepest = depth
        value = self._fresh_value(event, key, depth)
        characters = self._repeated - repeated + self._end - event.start_mark.index
        self._anchors[event.anchor] = _Anchored(
            value, self._values - values, characters, self._deepest - depth
        )
        self._deepest = max(deepest, self._deepest)
        return value

    def _fresh_value(self, event: Any, key: str, depth: int) -> Any:
        self._values += 1
        if isinstance(event, _events.ScalarEvent):
            self._end = event.end_mark.index
            text: str = event.value.strip()
            blank = not text or (text in _BLANKS and not event.style and key not in _NAMING_KEYS)
            return None if blank else text
        self._check_size(event, depth + 1)
        if isinstance(event, _events.MappingStartEvent):
            return self._mapping(event, depth + 1)
        return self._sequence(key, depth + 1)

    def _alias(self, event: Any, depth: int) -> Any:
        anchored = self._anchors.get(event.anchor)
        if anchored is None:
            raise self._fault(
                event, f"the alias {quoted('*' + event.anchor)} has no complete anchor before it"
            )
        self._values += anchored.values
        self._repeated += anchored.characters
        self._check_size(event, depth + anchored.depth)
        return anchored.value

    def _check_size(self, event: Any, depth: int) -> None:
        self._deepest = max(self._deepest, depth)
        if depth > size_limits.MAX_DEPTH:
            raise self._fault(event, f"nesting is deeper than the limit of {size_limits.MAX_DEPTH}")
        if self._repeated > max(self._room, 0):
            raise self._fault(event, f"with its aliases expanded, it is {size_limits.TOO_LARGE}")
        if self._values > size_limits.MAX_VALUES:
            raise self._fault(
                event, f"more than the limit of {size_limits.MAX_VALUES:,} values, aliases expanded"
            )

    def _sequence(self, key: str, depth: int) -> Items:
        most, too_many = size_limits.list_limit(key)
        items = Items()
        while not isinstance(event := self._next(), _events.SequenceEndEvent):
            if len(items) == most:
                raise self._fault(event, too_many, key)
            items.add(self._value(event, "", depth), event.start_mark.line + 1)
        self._end = event.end_mark.index
        return items

    def _mapping(self, start: Any, depth: int) -> Entry:
        entry = Entry(self._file, start.start_mark.line + 1)
        bases: list[Entry] = []
        last_key, last = "", start
        for _ in range(size_limits.MAX_KEYS + 1):
            event = self._next()
            if isinstance(event, _events.MappingEndEvent):
                self._end = event.end_mark.index
                return _merge(entry, bases)
            if not isinstance(event, _events.ScalarEvent):
                raise self._fault(event, "a key must be plain text")
            key, line = self._canonical(event.value), event.start_mark.line + 1
            following = self._next()
            value = self._value(following, key, depth)
            if value is None and start.flow_style and key[:1].isdigit() and _ends_in_digit(last):
                self._rejoin(entry, last_key, last, event)
                last = event
                continue
            if key == "<<":
                bases += self._bases(event, value)
            elif key in entry:
                cause = f"key {quoted(key)} is given twice, on lines {entry.lines[key]} and {line}"
                self._findings.error((self._file, str(line)), "", cause)
            else:
                entry[key], entry.lines[key] = value, line
            last_key, last = key, following
        raise self._fault(start, f"more than the limit of {size_limits.MAX_KEYS:,} keys in one mapping")

    def _rejoin(self, entry: Entry, key: str, head: Any, tail: Any) -> None:
        """Inside { }, YAML reads `budget: 6,500,000` as a budget of 6 and the keys 500 and 000."""
        if tail.start_mark.index == head.end_mark.index + 1 and isinstance(entry.get(key), str):
            entry[key] += f",{tail.value}"
        else:
            cause = f"inside {{ }} a comma splits the value before {quoted(tail.value)}; put it in quotes"
            self._findings.error(entry.where(key), printable(key), cause)

    def _bases(self, event: Any, value: Any) -> list[Entry]:
        bases = value if isinstance(value, Items) else [value]
        if not all(isinstance(base, Entry) for base in bases):
            raise self._fault(event, "<< merges a mapping, or a list of them, such as *standard")
        return bases


def _ends_in_digit(event: Any) -> bool:
    return isinstance(event, _events.ScalarEvent) and not event.style and event.value[-1:].isdigit()


def _merge(entry: Entry, bases: list[Entry]) -> Entry:
    for base in bases:
        for key, value in base.items():
            if key not in entry:
                entry[key], entry.lines[key] = value, base.lines[key]
    return entry
