"""Entries that are put together from rows, and still know the cell of each value."""

import math
from collections.abc import Iterable
from contextlib import suppress
from functools import lru_cache
from typing import Any

from recovery_cli.reading.files.document import FROM_COMMAND_LINE, Entry, Items, Place, place_of
from recovery_cli.reading.files.findings import Findings, label
from recovery_cli.reading.files.sheet import FaultyCell
from recovery_cli.reading.schema.keys import PROBLEM
from recovery_cli.reading.schema.kinds import Name, shape
from recovery_cli.reading.schema.sections import names_a_table
from recovery_cli.reading.values.quantities import COUNT, Reading


class Joined(Entry):
    __slots__ = ("_base", "_origins")

    def __init__(self, base: Entry, keys: Iterable[str] | None = None, placed_at: str = "") -> None:
        """With these keys of `base`, by default all. The entry as a whole has the place of `placed_at`."""
        super().__init__(base.file, base.line)
        self._base = base
        self._origins: dict[str, tuple[Entry, str]] = {"": (base, placed_at)}
        self.update(base if keys is None else {key: base[key] for key in keys if key in base})

    def take(self, key: str, row: Entry, its_key: str, value: Any = None) -> None:
        """Sets a key to what a row has under another, or to a value that stands for that."""
        self[key], self._origins[key] = row[its_key] if value is None else value, (row, its_key)

    def where(self, key: str = "") -> Place:
        if self.lines.get(key) == FROM_COMMAND_LINE:
            return super().where(key)
        row, its_key = self._origins.get(key, (self._base, key))
        return row.where(its_key)

    def blank(self, key: str) -> str | None:
        row, its_key = self._origins.get(key, (self._base, key))
        return row.blank(its_key)

    def clone(self) -> "Joined":
        twin = Joined(self._base, ())
        twin.update(self)
        twin.lines, twin._origins = dict(self.lines), dict(self._origins)
        return twin


def as_items(entries: Iterable[Entry]) -> Items:
    items = Items()
    for entry in entries:
        items.add(entry, entry.line)
    return items


def by_name(items: Any) -> dict[str, int]:
    """The position of each entry of a list that has a name."""
    entries = enumerate(items if isinstance(items, Items) else ())
    names = ((name_in(item, "name"), at) for at, item in entries if isinstance(item, Entry))
    return {name: at for name, at in reversed(list(names)) if name}


def name_in(entry: Entry, key: str) -> str | None:
    """None unless the entry has a name there. A fault in it is reported where it is checked."""
    written = entry.get(key)
    return _name(written) if isinstance(written, str) and not isinstance(written, FaultyCell) else None


@lru_cache(maxsize=4096)
def _name(text: str) -> str | None:
    with suppress(ValueError):
        return Name().parse(text, Reading())
    return None


def number(text: Any) -> float:
    """NaN unless it is a plain amount. A fault in it is reported where it is checked."""
    with suppress(ValueError):
        return Reading(whole_units=False).amount(text, COUNT) if isinstance(text, str) else math.nan
    return math.nan


def is_zero(text: Any) -> bool:
    """Such as `0.000` or `00:00:00`, which a database writes for a field that is not used."""
    return isinstance(text, str) and not text.strip("0.,:")


def take_rows(document: Entry, key: str, owner: str, findings: Findings) -> dict[str, list[Entry]] | None:
    """Takes a list out of the document: its rows by what they name under `owner`. None if it is in error."""
    items = document.get(key)
    if not isinstance(items, Items):
        if items is not None and not names_a_table(items):
            try:
                PROBLEM.keys[key].kind.read(items, Reading())
            except ValueError as error:
                findings.error(document.where(key), key, str(error))
        return {} if items is None else None
    del document[key]
    rows: dict[str, list[Entry]] = {}
    # The missing column of a table has been reported once for all rows.
    is_whole = not any(getattr(row, "reported", None) for row in items[:1])
    for position, (row, line) in enumerate(zip(items, items.lines, strict=True), start=1):
        try:
            if isinstance(row, Entry) and row.get(owner) is not None:
                rows.setdefault(Name().read(row[owner], Reading()), []).append(row)
            elif isinstance(row, Entry):
                raise ValueError(row.blank(owner) or "")
            elif row is not None:
                raise ValueError(f"must be a mapping such as {{{owner}: ...}}, not {shape(row)}")
        except ValueError as error:
            is_whole = False
            place = row.where(owner) if isinstance(row, Entry) else place_of(document.file, line)
            if str(error):
                findings.error(place, label(key, position, owner), str(error))
    return rows if is_whole else None
