"""What a file says, still as text, with the place of every value."""

from typing import Any

Place = tuple[str, str]
"""A file, and a line or cell in it."""

FROM_COMMAND_LINE = 0
"""The line number of whatever `--set` wrote."""


class Entry(dict[str, Any]):
    """A mapping whose values are text, `Entry`, `Items`, or None where the value was left blank."""

    __slots__ = ("file", "line", "lines")

    def __init__(self, file: str, line: int) -> None:
        self.file = file
        self.line = line
        self.lines: dict[str, int] = {}

    def where(self, key: str = "") -> Place:
        return place_of(self.file, self.lines.get(key, self.line))

    def blank(self, key: str) -> str | None:
        """What to say of a required key that is absent or blank. None if it has been said already."""
        return "has no value" if key in self else "is required but missing"

    def clone(self) -> "Entry":
        twin = Entry(self.file, self.line)
        twin.update(self)
        twin.lines = dict(self.lines)
        return twin


class PlacedEntry(Entry):
    """Stands for a value that was written short. All its keys have the place of that, which may be a cell."""

    __slots__ = ("_place",)

    def __init__(self, place: Place, **values: Any) -> None:
        super().__init__(place[0], FROM_COMMAND_LINE)
        self._place = place
        self.update(values)

    def where(self, key: str = "") -> Place:
        return self._place


class Items(list[Any]):
    __slots__ = ("lines",)

    def __init__(self) -> None:
        self.lines: list[int] = []

    def add(self, item: Any, line: int) -> None:
        self.append(item)
        self.lines.append(line)

    def clone(self) -> "Items":
        twin = Items()
        twin.extend(self)
        twin.lines = list(self.lines)
        return twin


def place_of(file: str, line: int) -> Place:
    return ("--set", "") if line == FROM_COMMAND_LINE else (file, str(line))
