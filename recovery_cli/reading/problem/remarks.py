"""What the checks find, before it is tied to a place in a file."""

from dataclasses import dataclass

from recovery_cli.core.problem import (
    Changeover,
    Closure,
    LaterStop,
    Line,
    Order,
    OtherLine,
    Product,
    Shift,
    Stop,
)

Subject = Product | OtherLine | Order | Changeover | Line | Shift | Closure | Stop | LaterStop | None


@dataclass(frozen=True, slots=True)
class Remark:
    """About one key of one part of the problem, or of the problem itself where `subject` is None."""

    subject: Subject
    key: str
    cause: str
    warning: str = ""
    """Empty for an error. For a warning, what a run of like ones is called."""
