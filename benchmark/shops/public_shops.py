"""Finds the public shops. They are other people's, so they stay in a folder outside the project."""

import re
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

from benchmark.bench import Bench
from benchmark.public_books import published_values
from recovery_cli import Result, load

CREDITS = """\
- Job shops: Lawrence (1984), with the due dates of Singer & Pinedo (1998); values by Bierwirth & Kuhpfahl
  (2017), or better ones by M. Schwemin. With operators: P. Vilím and others, with their values.
- A choice of machines: Brandimarte (1993); values by OptalCP and Quintiq, as ScheduleOpt tables them.
- Flow shops: Taillard (1993); the best values that keep one order on all machines.
- The machine shop: D. Levy, NooL (2014), doi 10.4121/uuid:68726926-5ac5-4fab-b873-ee76ea412399; its due
  dates and its stop are invented, and its values are from plain annealing."""


class PublicShop(NamedTuple):
    name: str
    path: Path
    value: float
    """The best known backorder cost."""


def _lacks_operators(shop: PublicShop) -> bool:
    """With as many as machines, it is a plain job shop."""
    problem = load(shop.path)
    return problem.crews[0].people < sum(bool(line.crew) for line in problem.lines)


_FAMILIES: dict[str, tuple[str, Callable[[PublicShop], bool]]] = {
    "due dates, la01 to la20": (r"la(0\d|1\d|20)_f\d+", bool),
    "due dates, la21 to la40": (r"la(2[1-9]|3\d|40)_f\d+", bool),
    "a choice of machines": (r"mk\d+", bool),
    "flow shops": (r"ta\d+", bool),
    "a real machine shop": (r"shop-[\d-]+", bool),
    "fewer operators than machines": (r"la\d+_p\d+", _lacks_operators),
}


def families(bench: Bench) -> Iterator[tuple[str, list[PublicShop]]]:
    """Each family's title, and its shops that are wanted and have both a file and a value."""
    assert bench.shops is not None
    every = [
        PublicShop(name, path, value)
        for name, value in published_values(bench.shops).items()
        if bench.wants(name) and (path := bench.shops / f"{name}.yaml").exists()
    ]
    for title, (pattern, belongs) in _FAMILIES.items():
        if shops := [shop for shop in every if re.fullmatch(pattern, shop.name) and belongs(shop)]:
            yield title, shops


def backorders(result: Result) -> float:
    """The objective of every family."""
    assert result.evaluation is not None
    return result.evaluation.costs.backorder
