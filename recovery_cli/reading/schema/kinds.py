"""The kinds of value that a key can hold: how each is read, and how editors see it written."""

import re
import unicodedata
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from pydantic_core import CoreSchema
from pydantic_core import core_schema as core

from recovery_cli.core.problem import LEVERS, Lever
from recovery_cli.core.size_limits import MAX_CALENDAR_ITEMS, MAX_NAME_LENGTH, MAX_VALUE_LENGTH
from recovery_cli.core.wording import figure, quoted, suggestion
from recovery_cli.reading.files.document import Entry, Items
from recovery_cli.reading.files.sheet import FaultyCell
from recovery_cli.reading.values.numbers import tidy
from recovery_cli.reading.values.quantities import MONEY, SHARE, Measure, Reading

# Products and squares of values within these stay far inside the range of a float. SCIP takes
# 1e20 for infinity, so only sums such as a budget may be larger than that.
SMALLEST, LARGEST, LARGEST_SUM = 1e-30, 1e18, 1e30

_BARE_NUMBER = re.compile(r"[0-9]{1,20}(?:\.[0-9]{1,25})?(?:e[-+]?[0-9]{1,2})?")
_CONTROL = "[\0-\x08\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]"
_MAY_BE_RANGES = (
    "only a first stop's downtime or until, a step's time and wait, and a product's demand, reliability, "
    "price, backorder_cost and lost_sale_cost, may be a range"
)


class Kind:
    def read(self, value: Any, reading: Reading) -> Any:
        """Raises ValueError with the cause."""
        if isinstance(value, FaultyCell):
            raise ValueError(value.cause)
        if isinstance(value, Entry) and value.keys() & {"low", "likely", "high", "samples"}:
            raise ValueError(f"must be a single value; {_MAY_BE_RANGES}")
        if not isinstance(value, str):
            raise ValueError(
                f"must be a single value, not {shape(value)}; put text with [ ] or {{ }} in quotes"
            )
        return self.parse(value, reading)

    def parse(self, text: str, reading: Reading) -> Any:
        raise NotImplementedError

    def written_as(self) -> CoreSchema:
        return core.str_schema()


def shape(value: Any) -> str:
    if isinstance(value, str):
        return quoted(value)
    return "a list" if isinstance(value, Items) else "a mapping" if isinstance(value, Entry) else "nothing"


class Name(Kind):
    def parse(self, text: str, reading: Reading) -> str:
        if len(text) > MAX_NAME_LENGTH:
            raise ValueError(f"is longer than the limit of {MAX_NAME_LENGTH:,} characters a name")
        if not text.isprintable() and re.search(_CONTROL, text):
            raise ValueError(f"{quoted(text)} holds a control character")
        # A Mac may store an accent apart from its letter, and the name still looks the same.
        return unicodedata.normalize("NFC", one_line(text))

    def written_as(self) -> CoreSchema:
        return core.union_schema([core.str_schema(), core.float_schema(), core.bool_schema()])


def one_line(text: str) -> str:
    """A name that a cell or an editor wrapped is still one name."""
    return " ".join(text.replace("\t", " ").splitlines())


@dataclass(frozen=True)
class Amount(Kind):
    measure: Measure
    positive: bool = False
    signed: bool = False
    most: float | None = None
    whole: bool = False

    def read(self, value: Any, reading: Reading) -> Any:
        # Nearly every value of a large file takes this short way.
        if type(value) is str and _BARE_NUMBER.fullmatch(value) and reading.decimal not in (",", "mixed"):
            number = float(value)
            if not self.fault(number):
                return number
        return super().read(value, reading)

    def parse(self, text: str, reading: Reading) -> float:
        value = reading.amount(text, self.measure)
        if cause := self.fault(value, text):
            raise ValueError(cause)
        return value

    def is_date(self, text: str) -> bool:
        return False

    def fault(self, value: float, written: str = "") -> str | None:
        """Why the value is out of range. NaN passes: it stands for an error that was reported already."""
        if SMALLEST <= value <= (self.most or LARGEST) and not (self.whole and value % 1):
            return None
        shown = quoted(written) if written else figure(value)
        if self.positive and value <= 0:
            return f"must be above 0, not {shown}"
        if value < 0 and not self.signed:
            return f"must not be negative, but is {shown}"
        if self.measure is SHARE and value > 1:
            hint = f'; did you mean "{value:g}%"?' if written and "%" not in written and value <= 100 else ""
            return f"must be at most 1, or 100%, not {shown}{hint}"
        if self.most and value > self.most:
            return f"must be at most {figure(self.most)}, not {shown}"
        if abs(value) > (self.most or LARGEST) or 0 < abs(value) < SMALLEST:
            size = "large" if abs(value) > 1 else "small"
            return f"{shown} is too {size} to compute with; sizes run from {SMALLEST:g} to {LARGEST:g}"
        return f"must be a whole number, not {shown}" if self.whole and value % 1 > 0 else None

    def written_as(self) -> CoreSchema:
        bounds: dict[str, Any] = {"gt": 0} if self.positive else {} if self.signed else {"ge": 0}
        number = (core.int_schema if self.whole else core.float_schema)(**bounds, le=self.most)  # type: ignore[arg-type]
        return core.union_schema([number, core.str_schema(pattern="[0-9]")])


SUM_OF_MONEY = Amount(MONEY, most=LARGEST_SUM)


@dataclass(frozen=True)
class Choice(Kind):
    meanings: Mapping[str, Any]
    """By every accepted spelling, in lower case."""
    usual: tuple[str, ...]

    def parse(self, text: str, reading: Reading) -> Any:
        word = tidy(text).lower()
        if word not in self.meanings:
            raise ValueError(f"unknown value {quoted(text)}{suggestion(text, self.usual)}")
        return self.meanings[word]

    def written_as(self) -> CoreSchema:
        return core.literal_schema([self.meanings[usual] for usual in self.usual])


def one_of(*usual: str, also: Mapping[str, str] | None = None) -> Choice:
    others = {spelling: word for spelling, word in (also or {}).items() if word in usual}
    return Choice({word: word for word in usual} | others, usual)


YES_OR_NO = Choice(
    dict.fromkeys(["true", "yes", "y", "on", "1"], True)
    | dict.fromkeys(["false", "no", "n", "off", "0"], False),
    ("true", "false"),
)


class Levers(Kind):
    """A list of levers, or `all`, in the order of `LEVERS`."""

    _ONE = one_of(*LEVERS, "all", "none")

    def read(self, value: Any, reading: Reading) -> tuple[Lever, ...]:
        words = re.split("[,; ]+(?:and )?", value) if isinstance(value, str) else value
        if not isinstance(words, list):
            raise ValueError(f"must be a list such as [skip, reorder], or all, not {shape(value)}")
        named: set[str] = set()
        for word in filter(None, words):
            if isinstance(word, str) and tidy(word).lower() not in self._ONE.meanings:
                raise ValueError(f"unknown lever {quoted(word.strip())}{suggestion(word, (*LEVERS, 'all'))}")
            named.add(self._ONE.read(word, reading))
        return tuple(lever for lever in LEVERS if lever in named or "all" in named)

    def written_as(self) -> CoreSchema:
        return core.union_schema([core.list_schema(self._ONE.written_as()), core.str_schema()])


@dataclass(frozen=True)
class Parsed(Kind):
    """Text that one function reads, whatever the rest of the file says."""

    parser: Callable[[str], Any]

    def parse(self, text: str, reading: Reading) -> Any:
        return self.parser(text)


@dataclass(frozen=True)
class Several(Kind):
    """A list of texts, or one text with commas between its items. A range counts as its members."""

    parser: Callable[[str], Any]
    separator: str = "[,;]"
    continued_by: str = "(?!)"
    """Matches an item that is only the end of the one before, which a comma inside [ ] cut off."""

    def read(self, value: Any, reading: Reading) -> list[Any]:
        items = re.split(self.separator, value) if isinstance(value, str) else value
        if not isinstance(items, list):
            raise ValueError(f"must be a list, not {shape(value)}")
        parsed: list[Any] = []
        causes = []
        for item in self._rejoined(items):
            try:
                found = Parsed(self.parser).read(item, reading)
                parsed += found if isinstance(found, list) else [found]
            except ValueError as error:
                causes.append(str(error))
                if len(causes) == 10:
                    break
            if len(parsed) > MAX_CALENDAR_ITEMS:
                raise ValueError(f"more than the limit of {MAX_CALENDAR_ITEMS:,} items, ranges expanded")
        if causes:
            raise ValueError(". ".join(causes))
        return parsed

    def _rejoined(self, items: list[Any]) -> list[Any]:
        whole: list[Any] = []
        for item in items:
            texts = whole and isinstance(item, str) and isinstance(whole[-1], str)
            if texts and len(whole[-1]) <= MAX_VALUE_LENGTH and re.fullmatch(self.continued_by, item):
                whole[-1] += f", {item.strip()}"
            elif item is not None and item != "":
                whole.append(item)
        return whole

    def written_as(self) -> CoreSchema:
        return core.union_schema([core.list_schema(core.str_schema()), core.str_schema()])
