"""Prints the results as Markdown tables."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple


class Figure(NamedTuple):
    """A row of the closing table: a gap, or a ratio of two things that were timed in the same run."""

    what: str
    measured: str


def print_row(*cells: str) -> None:
    print("| " + " | ".join(cells) + " |", flush=True)


def print_header(*titles: str) -> None:
    print()
    print_row(*titles)
    print("|" + "---|" * len(titles))


def print_figures(figures: Iterable[Figure]) -> None:
    print_header("what", "measured")
    for figure in figures:
        print_row(*figure)


def duration(seconds: float) -> str:
    return f"{seconds * 1000:.3g} ms" if seconds < 0.9995 else f"{seconds:.3g} s"


def times(ratio: float) -> str:
    return f"{ratio:,.0f}×" if ratio >= 100 else f"{ratio:.3g}×"


def share(gap: float) -> str:
    return "< 0.0001%" if gap < 1e-6 else f"{100 * gap:.2g}%" if gap < 0.1 else f"{gap:,.0%}"


def signed_share(gap: float) -> str:
    """Below 0 where the plan beats the value that it is compared with."""
    return "0" if abs(gap) < 1e-6 else f"{'−' * (gap < 0)}{share(abs(gap))}"


def mean(values: Sequence[float]) -> float:
    return sum(values) / len(values)
