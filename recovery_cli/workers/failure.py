"""What a batch gives for an item that has no result."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from recovery_cli.core.errors import Diagnostic, InputError, RecoveryError
from recovery_cli.core.system_errors import system_trouble


@dataclass(frozen=True, slots=True)
class Failure:
    """Stands in for the result of an item that raised, or whose worker died."""

    message: str
    diagnostics: tuple[Diagnostic, ...] = ()
    """Those of the `InputError`, if that is what was raised."""
    fault: bool = False
    """True if the program itself is at fault, and not the input or the machine."""

    @property
    def bad_input(self) -> bool:
        return bool(self.diagnostics)

    @property
    def status(self) -> Literal["invalid", "unsolved"]:
        return "invalid" if self.bad_input else "unsolved"

    @classmethod
    def of(cls, error: BaseException) -> Failure:
        if isinstance(error, InputError):
            return cls(str(error), error.diagnostics)
        if isinstance(error, RecoveryError):
            return cls(str(error))
        if trouble := system_trouble(error):
            return cls(trouble)
        return cls(f"{type(error).__name__}: {error}".removesuffix(": "), fault=True)


WORKER_DIED = Failure("the worker process died, perhaps for lack of memory")
