"""What the tables of `check` share: how many rows they show, and how they write a date."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from datetime import date, datetime
from typing import Any

from recovery_cli.output.blocks import Block, Column, Table

MOST_ROWS = 12


def capped_table(
    title: str, cells: Mapping[Column, Callable[[Any], str]], items: Sequence[Any], most: int | None
) -> Iterator[Block]:
    """A row for each of the first items, and a column for each of `cells` that any of those fills."""
    shown = items[:most]
    filled = {column: texts for column, cell in cells.items() if any(texts := [cell(item) for item in shown])}
    note = f"{len(items) - len(shown):,} more; --all shows them." if len(shown) < len(items) else ""
    if items:
        yield Table(title, list(filled), list(zip(*filled.values(), strict=True)), note)


def date_text(moment: date) -> str:
    return f"{moment:%a %Y-%m-%d %H:%M}" if isinstance(moment, datetime) else f"end of {moment:%a %Y-%m-%d}"
