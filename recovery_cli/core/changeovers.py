"""Which entry of `changeovers` counts, where several cover one change of product."""

from collections.abc import Iterable, Mapping
from itertools import product as combinations
from typing import NamedTuple

from recovery_cli.core.problem import ANY_PRODUCT, Changeover, Product

ChangeoverIndex = Mapping[tuple[str | None, str | None, str | None], Changeover]
"""By `from`, `to`, and the line or None."""

BY_ANY, BY_FAMILY, BY_PRODUCT = WAYS_TO_NAME = range(3)


class Reach(NamedTuple):
    """How an entry names its two ends, each one of `WAYS_TO_NAME`, and whether it names a line."""

    before: int
    after: int
    names_line: bool


MOST_SPECIFIC_FIRST = sorted(
    map(Reach._make, combinations(WAYS_TO_NAME, WAYS_TO_NAME, (False, True))),
    key=lambda reach: (reach.before + reach.after, reach.names_line, reach.after),
    reverse=True,
)


def names_of(product: Product) -> tuple[str, str | None, str]:
    """What an entry may call it, by `WAYS_TO_NAME`."""
    return ANY_PRODUCT, product.family, product.name


def index_changeovers(changeovers: Iterable[Changeover]) -> ChangeoverIndex:
    return {(entry.from_product, entry.to_product, entry.line): entry for entry in changeovers}


def find_changeover(index: ChangeoverIndex, before: Product, after: Product, line: str) -> Changeover | None:
    """The entry that counts. A product that follows itself has none."""
    if before.name == after.name:
        return None
    befores, afters = names_of(before), names_of(after)
    for reach in MOST_SPECIFIC_FIRST:
        if entry := index.get(
            (befores[reach.before], afters[reach.after], line if reach.names_line else None)
        ):
            return entry
    return None
