"""YAML as `Entry`, `Items` and text.

The document is built from the parser's events. That keeps every scalar as typed (PyYAML would turn
`NO` into false and `22:00` into 1320), keeps line numbers, and lets a size limit stop the reading.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import yaml

from recovery_cli.core import size_limits
from recovery_cli.core.errors import Diagnostic, InputError
from recovery_cli.core.wording import printable, quoted
from recovery_cli.reading.files.document import Entry, Items
from recovery_cli.reading.files.fence import unfenced_yaml
from recovery_cli.reading.files.findings import Findings
from recovery_cli.reading.files.yaml_syntax import mend, syntax_error

_events: Any = yaml.events  # Its type stubs make every event's position optional; a parser always sets it.
_Parser: Any = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_Scalar: Any = yaml.ScalarEvent
_BLANKS = frozenset({"", "~", "null", "Null", "NULL", "none", "None", "NONE"})
_NAMING_KEYS = frozenset({"name", "product", "line", "from", "to", "set_up_for"})
_MAY_BE_UNSET = frozenset({"line", "set_up_for"})
_NULLS = frozenset({"", "~", "null", "Null", "NULL"})
_NUMBER_SIGN = re.compile(r" (#[0-9]\w*)")
_HARMLESS_TAG = re.compile(r"!|tag:yaml\.org,2002:(str|int|float|bool|null|map|seq|timestamp|merge)")


def read_yaml(text: str, file: str, canonical: Callable[[str], str], findings: Findings) -> Any:
    """The document, or None if there is none. `canonical` gives the usual spelling of a key."""
    text = mend(unfenced_yaml(text))
    try:
        return _Reader(text, file, canonical, findings).document()
    except (yaml.YAMLError, UnicodeError) as error:
        findings.add(syntax_error(error, text, file))
    except InputError as error:
        findings.add(*error.diagnostics)
    raise findings.failure()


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
        self._text, self._file = text, file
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
        if type(event) is _Scalar:
            self._end = event.end_mark.index
            text: str = event.value.strip()
            if event.style:
                return text or None
            if key in _NAMING_KEYS:
                self._check_number_sign(event, key)
                # Any word can be a name, but a program writes a line that is not set as null.
                return None if key in _MAY_BE_UNSET and text in _NULLS else text or None
            # `allow: none` says that there are no levers, where a blank leaves the file's.
            return None if text in (_NULLS if key == "allow" else _BLANKS) else text
        self._check_size(event, depth + 1)
        if isinstance(event, _events.MappingStartEvent):
            return self._mapping(event, depth + 1)
        return self._sequence(key, depth + 1)

    def _check_number_sign(self, event: Any, key: str) -> None:
        """`press #1` and `press #2` would be one line, with nothing to show it."""
        if comment := _NUMBER_SIGN.match(self._text, self._end):
            cause = f"{quoted(comment[1])} is read as a comment; if it is part of the name, put it in quotes"
            place = self._file, str(event.start_mark.line + 1)
            self._findings.warn(place, key, cause, "names are cut short by #")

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
            raise self._fault(event, size_limits.TOO_DEEP)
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
            if type(event) is not _Scalar:
                if not isinstance(event, _events.MappingEndEvent):
                    raise self._fault(event, "a key must be plain text")
                self._end = event.end_mark.index
                return _merge(entry, bases)
            key, line = self._canonical(event.value), event.start_mark.line + 1
            following = self._next()
            is_plain = type(following) is _Scalar and not (following.tag or following.anchor)
            if is_plain and key not in _NAMING_KEYS and (value := following.value.strip()) not in _BLANKS:
                self._values += 1  # Nearly every value of a large file takes this short way.
            else:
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
    return type(event) is _Scalar and not event.style and event.value[-1:].isdigit()


def _merge(entry: Entry, bases: list[Entry]) -> Entry:
    for base in bases:
        for key, value in base.items():
            if key not in entry:
                entry[key], entry.lines[key] = value, base.lines[key]
    return entry
