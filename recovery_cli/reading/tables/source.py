"""What a problem file says of one table, and the same as YAML for the planner to paste."""

import json
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import TypeVar

from recovery_cli.reading.files.document import Place
from recovery_cli.reading.schema.hints import squashed as folded
from recovery_cli.reading.schema.table_kinds import Condition

_Value = TypeVar("_Value")
_PLAIN = re.compile(r"(?!(?i:null|none|true|false|yes|no|on|off)$)[^\W\d][\w ()./%-]*(?<! )")


@dataclass(frozen=True, slots=True)
class Source:
    key: str
    """Under which the problem file names it, such as `orders` or `samples`."""
    written: str
    path: str
    """From the working folder. It may end in `#` and the name of a sheet."""
    place: Place
    columns: Mapping[str, str] = field(default_factory=dict)
    where: Mapping[str, Condition] = field(default_factory=dict)

    def adding(
        self, columns: Mapping[str, str] | None = None, where: Mapping[str, Condition] | None = None
    ) -> "Source":
        return replace(self, columns=_merged(self.columns, columns), where=_merged(self.where, where))

    def line(self) -> str:
        """On one line, which holds at any indentation and inside { }."""
        parts = [f"{name}: {{{', '.join(pairs)}}}" for name, pairs in self._parts().items()]
        return f"{self.key}: {{path: {', '.join([_scalar(self.written), *parts])}}}"

    def lines(self, offers: "Source") -> str:
        """For a key at the top of the file. What only `offers` has stands there as comments."""
        lines, own = [f"{self.key}:", f"  path: {_scalar(self.written)}"], self._parts()
        for name, pairs in offers._parts().items():
            lines += [
                f"  {name}:",
                *(f"    {'# ' * (pair not in own.get(name, ()))}{pair}" for pair in pairs),
            ]
        return "\n".join(lines)

    def _parts(self) -> dict[str, list[str]]:
        parts = {
            "columns": [f"{_scalar(title)}: {_scalar(key)}" for title, key in self.columns.items()],
            "where": [f"{_scalar(title)}: {_values(rule)}" for title, rule in self.where.items()],
        }
        return {name: pairs for name, pairs in parts.items() if pairs}


def _merged(old: Mapping[str, _Value], new: Mapping[str, _Value] | None) -> dict[str, _Value]:
    replaced = set(map(folded, new or {}))
    return {title: value for title, value in old.items() if folded(title) not in replaced} | dict(new or {})


def _values(condition: Condition) -> str:
    values = f"[{', '.join(map(_scalar, condition.values))}]"
    return values if condition.keeps else f"{{not: {values}}}"


def _scalar(text: str) -> str:
    return text if _PLAIN.fullmatch(text) else json.dumps(text, ensure_ascii=not text.isprintable())
