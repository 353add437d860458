"""The kernel keeps its own clock and accounts. These hold it to the evaluator, move after move."""

import numpy as np
import pytest

from recovery_cli.model.building.first_stop import first_instance
from recovery_cli.model.evaluator import score
from recovery_cli.model.least_run import least_runs
from recovery_cli.model.lineup import listed_lineup
from recovery_cli.planning.levers import levers_overstepped
from recovery_cli.solvers.search.shop.kernel import annealing
from recovery_cli.solvers.search.shop.kernel.records import MOVES, RESTORE
from recovery_cli.solvers.search.shop.lineups import lineup_of, plan_like
from recovery_cli.solvers.search.shop.odds import move_weights
from recovery_cli.solvers.search.shop.state import packed
from recovery_cli.solvers.search.shop.walker import ShopWalker
from tests.step_plants import KEYS, random_shop

# A store's lateness is only estimated across closures.
EXACT = KEYS - {"stock"}
PLAIN = {"steps", "group", "also_on", "wait", "time", "batch", "after", "release", "line_stop", "allow"}


def walker_on(instance, seed):
    annealing.load()
    shop = packed(instance)
    walker = ShopWalker(shop.state)
    walker.search["random"], walker.search["fine"], walker.search["last_resort"] = seed, 200.0, 0.0
    assert walker.load(plan_like(instance, shop, listed_lineup(instance), keeps_splits=False))
    weights = move_weights(walker.state)
    weights[RESTORE] = 1
    walker.use_odds(np.minimum(weights, 1.0))
    return shop, walker


def shops(count, keys, **sizes):
    instances = (first_instance(random_shop(seed, keys=keys, **sizes)) for seed in range(count))
    return [each for each in instances if each.shop and len(packed(each).shop_numbers)]


@pytest.mark.parametrize(("keys", "count"), [(EXACT, 120), (PLAIN, 30)], ids=["every key", "plain"])
def test_costs_breaches_and_levers_are_the_evaluators_along_a_walk(keys, count):
    taken, seen = np.zeros(MOVES), {True: 0, False: 0}
    for seed, instance in enumerate(shops(count, keys, orders=5)):
        shop, walker = walker_on(instance, seed)
        offsets, is_short = [], walker.state.jobs["required"].any()
        for temperature in (300, 100, 30, 10, 3):
            assert walker.anneal(temperature, 150_000)
            lineup = lineup_of(instance, shop, walker.current())
            scored = score(instance, lineup)
            # Holds that chase each other in vain can push a plan beyond the kernel's timetable.
            if all(each.kind != "max_wait" for each in scored.broken):
                offsets.append(scored.loss - walker.search["cost"])
            # Without its price of last resort, the kernel gives up units that a shortage does not excuse.
            broken = [
                each for each in scored.broken if not (is_short and each.kind in ("fill_rate", "partial"))
            ]
            assert walker.breaks_constraints == bool(broken), (instance.problem.file, broken)
            assert not levers_overstepped(instance, lineup), instance.problem.file
            finishing = scored.timing.finishing.lineup
            assert is_short or (finishing.quantity >= least_runs(instance)[finishing.job] - 1e-9).all()
            seen[walker.breaks_constraints] += 1
        assert np.ptp(offsets or [0]) < 1e-4, instance.problem.file
        taken += walker.search["taken"]
    assert seen[False] > count
    assert keys is PLAIN or (seen[True] and taken.all())
