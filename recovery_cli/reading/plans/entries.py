"""The rows of a saved table, whether a sheet or a JSON list holds them, and the faults found in them."""

from abc import ABC, abstractmethod
from collections.abc import Iterator

from recovery_cli.core.errors import Diagnostic, InputError
from recovery_cli.reading.plans.remit import Names

_MOST_FAULTS = 50
_MOST_NOTES = 20
# Far beyond any plant, and small enough that the costs of such a lot stay finite.
_LARGEST_LOT = 1e30


class Remarks:
    """Gathers what is wrong with a file, and what the planner should know of how it was read."""

    def __init__(self, file: str) -> None:
        self.file = file
        self._faults: list[Diagnostic] = []
        self._notes: dict[str, list[str]] = {}

    def fault(self, place: str, cause: str) -> None:
        self._faults.append(Diagnostic(cause, self.file, key=place))
        if len(self._faults) >= _MOST_FAULTS:
            raise InputError([*self._faults, Diagnostic("there may be more faults than these", self.file)])

    def raise_faults(self) -> None:
        if self._faults:
            raise InputError(self._faults)

    def note(self, kind: str, text: str) -> None:
        """Many notes of one kind are cut short, without hiding those of another."""
        self._notes.setdefault(kind, []).append(f"{self.file}: {text}")

    @property
    def warnings(self) -> tuple[str, ...]:
        shown: list[str] = []
        for notes in self._notes.values():
            shown += notes[:_MOST_NOTES]
            if len(notes) > _MOST_NOTES:
                shown.append(f"{self.file}: and {len(notes) - _MOST_NOTES:,} more like these")
        return tuple(shown)


class Entries(ABC):
    """A row is known by a number, and a field by its JSON key. What cannot be read is a fault, and None."""

    from_csv = False
    for_people = False
    """True for a sheet, and False for JSON."""

    def __init__(self, title: str, remarks: Remarks) -> None:
        self.title, self.remarks = title, remarks
        self._unknown: set[tuple[str, str]] = set()

    @abstractmethod
    def __iter__(self) -> Iterator[int]: ...

    @abstractmethod
    def place(self, row: int, field: str) -> str:
        """Such as `Schedule!D3` or `schedule[1].quantity`."""

    @abstractmethod
    def has(self, row: int, field: str) -> bool:
        """Even if it is empty."""

    @abstractmethod
    def filled(self, row: int, field: str) -> bool: ...

    @abstractmethod
    def text(self, row: int, field: str) -> str:
        """Empty where there is none. Like `_number`, it raises ValueError with a cause fit to show."""

    @abstractmethod
    def _number(self, row: int, field: str) -> float: ...

    def fault(self, row: int, field: str, cause: str) -> None:
        self.remarks.fault(self.place(row, field), cause)

    def number(self, row: int, field: str) -> float | None:
        try:
            return self._number(row, field)
        except ValueError as error:
            self.fault(row, field, str(error))
            return None

    def any_number(self, row: int, field: str) -> float | None:
        """For a field that a plan can do without: no fault."""
        try:
            return self._number(row, field)
        except ValueError:
            return None

    def quantity(self, row: int, field: str) -> float | None:
        units = self.number(row, field)
        if units is None or abs(units) < _LARGEST_LOT:
            return units
        self.fault(row, field, f"a lot of {units:g} is too large to compute with")
        return None

    def name(self, row: int, field: str, names: Names) -> str | None:
        """As the problem spells it. An unknown name is reported where it first stands."""
        try:
            text = self.text(row, field)
        except ValueError as error:
            self.fault(row, field, str(error))
            return None
        if not text.strip():
            self.fault(row, field, f"the {'product' if field == 'name' else field}'s name is empty")
            return None
        if (field, text) in self._unknown:
            return None
        if (name := names.find(text, from_csv=self.from_csv)) is None:
            self._unknown.add((field, text))
            self.fault(row, field, names.unknown(text))
        return name
