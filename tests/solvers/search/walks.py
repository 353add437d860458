"""Random plants, and the search's walker on them."""

import pytest

from recovery_cli.model.building.first_stop import first_instance
from recovery_cli.model.lineup import listed_lineup
from recovery_cli.solvers.base import Deadline
from recovery_cli.solvers.options import SolveOptions
from recovery_cli.solvers.search import solve as search
from recovery_cli.solvers.search.move_odds import move_odds
from recovery_cli.solvers.search.starts import conforming
from recovery_cli.solvers.search.walker import Walker
from tests.run_plants import KEYS, random_run_plant

LINES_APART = KEYS - {"one_tool"}
"""In a book, a tool ties lines together, which is for the other kernel."""
KINDS = {
    "rotation": {"line_sizes": (3, 1), "cycles": 2},
    "rotation in fractions": {"line_sizes": (2, 2, 1), "cycles": 2, "whole": False},
    "orders": {"line_sizes": (2, 2), "orders": 9, "keys": LINES_APART},
    "orders in fractions": {"line_sizes": (3,), "orders": 7, "whole": False, "keys": LINES_APART},
}
each_kind = pytest.mark.parametrize("kind", KINDS)


def plant(kind, seed):
    return first_instance(random_run_plant(seed, **KINDS[kind]))


def walker_on(instance, seed=0):
    """At the listed plan. None if it has no move to make."""
    search.prepare()
    walker = Walker(instance, seed)
    listed = conforming(instance, walker.state.jobs, listed_lineup(instance), keep_splits=False)
    assert walker.load(walker.snapshot_of(listed))
    walker.use_odds(odds := move_odds(walker.state))
    return walker if odds.any() else None


def solved(instance, start=None, seconds=600, **options):
    return search.solve(instance, SolveOptions(**options), Deadline(seconds), start)
