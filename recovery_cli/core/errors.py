"""The errors that users are meant to see."""

from collections.abc import Iterable
from dataclasses import dataclass


class RecoveryError(Exception):
    """The base of every error that this package raises on purpose."""


@dataclass(frozen=True, slots=True)
class Diagnostic:
    """One thing to tell the user, and where it is: `shop.yaml:14: products[worm].demand: cause`."""

    cause: str
    file: str = ""
    place: str = ""
    """A line number, or a cell such as `Products!C4`."""
    key: str = ""

    def __str__(self) -> str:
        location = ":".join(filter(None, [self.file, self.place]))
        return ": ".join(filter(None, [location, self.key, self.cause]))


class InputError(RecoveryError):
    """The input cannot be used. `diagnostics` holds every reason that was found."""

    advice: tuple[str, ...] = ()
    """Lines that follow the reasons, and say how to mend several at once."""

    def __init__(self, diagnostics: str | Diagnostic | Iterable[Diagnostic]) -> None:
        if isinstance(diagnostics, str):
            diagnostics = Diagnostic(diagnostics)
        self.diagnostics = (diagnostics,) if isinstance(diagnostics, Diagnostic) else tuple(diagnostics)
        super().__init__(self.diagnostics)

    def __str__(self) -> str:
        return "\n".join([*map(str, self.diagnostics), *self.advice])
