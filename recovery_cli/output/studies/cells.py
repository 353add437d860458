"""Cells for figures that may be missing."""

from recovery_cli.output.figures import decimals_for, fixed
from recovery_cli.studies.sensitivity import Change, Value

MISSING = "-"


def number(value: float | None, decimals: int = 2, *, signed: bool = False) -> str:
    return MISSING if value is None else fixed(value, decimals, signed=signed)


def significant(value: float | None, *, signed: bool = False) -> str:
    """Three digits, because a change of 0.0001% and one of 50% share a column."""
    if value is None:
        return MISSING
    return fixed(value, decimals_for(value), signed=signed) if value else "0"


def change(to: Change) -> str:
    if isinstance(to, Value):
        return f"to {to.text}"
    return f"{to:+.10g}%" if to else "0%"
