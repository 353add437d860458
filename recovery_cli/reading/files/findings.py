"""Gathers errors and warnings, so that one run shows them all."""

import re
from collections import Counter

from recovery_cli.core.errors import Diagnostic, InputError
from recovery_cli.core.wording import printable
from recovery_cli.reading.files.document import Place

MOST_ERRORS = 500
_MOST_WARNINGS_OF_A_KIND = 5


def label(section: str, name: str | int | None = None, key: str = "") -> str:
    """Such as `products[worm].demand`. An entry without a name goes by its number from 1."""
    subject = section if name is None else f"{section}[{printable(str(name))}]"
    return ".".join(filter(None, [subject, key]))


class Findings:
    def __init__(self, file: str) -> None:
        self._file = file
        self._errors: dict[Diagnostic, None] = {}
        self._warnings: list[str] = []
        self._kinds: Counter[str] = Counter()

    def error(self, place: Place, key: str, cause: str) -> None:
        self.add(Diagnostic(cause, *place, key))

    def add(self, *diagnostics: Diagnostic) -> None:
        self._errors.update(dict.fromkeys(diagnostics))
        if len(self._errors) > MOST_ERRORS:
            enough = Diagnostic(f"stopped after {MOST_ERRORS} errors; there are more", self._file)
            raise InputError([*self._in_order()[:MOST_ERRORS], enough])

    def warn(self, place: Place, key: str, cause: str, kind: str = "") -> None:
        """`kind` ends the sentence "12 more ..." that stands in for a long run of like warnings."""
        self._kinds[kind] += 1
        if not kind or self._kinds[kind] <= _MOST_WARNINGS_OF_A_KIND:
            self._warnings.append(str(Diagnostic(cause, *place, key)))

    def raise_errors(self) -> None:
        if self._errors:
            raise self.failure()

    def failure(self) -> InputError:
        return InputError(self._in_order())

    @property
    def warnings(self) -> tuple[str, ...]:
        rest = (
            f"{self._file}: {count - _MOST_WARNINGS_OF_A_KIND:,} more {kind}"
            for kind, count in self._kinds.items()
            if kind and count > _MOST_WARNINGS_OF_A_KIND
        )
        return (*self._warnings, *rest)

    def _in_order(self) -> list[Diagnostic]:
        def position(diagnostic: Diagnostic) -> tuple[bool, str, int]:
            row = re.search("[0-9]+$", diagnostic.place)
            return diagnostic.file != self._file, diagnostic.file, int(row[0]) if row else 0

        return sorted(self._errors, key=position)
