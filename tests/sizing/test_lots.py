"""Lots in a window that has begun, held to the evaluator and to trying every plan."""

import itertools
import random

import numpy as np
import pytest

from recovery_cli.model.building.first_stop import first_instance
from recovery_cli.model.evaluator import score
from recovery_cli.model.later_stops.handover import hand_over
from recovery_cli.model.lineup import listed_lineup
from recovery_cli.planning.answer import solve_stop
from recovery_cli.sizing.accounts import lineup_for
from recovery_cli.sizing.formulate import formulation_of
from recovery_cli.solvers.base import Deadline
from recovery_cli.solvers.options import SolveOptions
from tests.plants import gear, random_plant, tiny


def solved(instance):
    return solve_stop(instance, SolveOptions("exact"), Deadline(300))


def rest_at(instance, lineup, now):
    downtime = np.maximum(instance.lines.downtime - now, 0.0)
    return hand_over(instance, lineup, now, downtime, same_window=True).instance


def part_way(problem, share):
    """Along the best plan, so that lots have been cut."""
    instance = first_instance(problem)
    return rest_at(instance, solved(instance).lineup, share * instance.lines.next_start.max())


@pytest.mark.parametrize("seed", range(20))
def test_it_scores_and_allows_lots_as_the_evaluator_does(seed):
    problem = random_plant(seed, (1, 2, 1), 4, whole=seed % 2 == 0)
    rest = part_way(problem, random.Random(seed).uniform(0.25, 0.6))
    model, draw = formulation_of(rest), np.random.default_rng(seed)
    assert not rest.as_listed

    for most_cut in (0.0, 0.05, 0.2, 0.5, 1.0):
        lots = model.upper - (model.upper - model.lower) * most_cut * draw.random(len(model.upper))
        lots = np.ceil(lots) if problem.whole_units else lots
        scored = score(rest, lineup_for(model, lots))
        assert model.loss(lots) == pytest.approx(scored.loss, rel=1e-9, abs=1e-6)
        assert model.allows(lots) == scored.feasible


@pytest.mark.parametrize("seed", range(12))
def test_no_plan_in_whole_lots_beats_the_proven_one(seed):
    rest = part_way(random_plant(seed, (1 + seed % 2, 1), 2, lot=3, whole=True, extras=False), 0.45)
    jobs = rest.jobs
    choices = [range(int(np.ceil(q)), int(lot) + 1) for q, lot in zip(jobs.made, jobs.quantity, strict=True)]
    scores = (score(rest, listed_lineup(rest, np.array(lots, float))) for lots in itertools.product(*choices))
    least = min(each.loss for each in scores if each.feasible)

    best = solved(rest)

    assert (best.status, best.loss) == ("optimal", pytest.approx(least, rel=1e-4, abs=0.01))
    assert best.solution.least_loss <= least + 1e-6


def test_a_line_keeps_the_space_of_a_lot_that_has_ended():
    """B's first lot took 80 of the 120, so A gets 40 though B's units now earn the less."""
    products = gear("A", unit_space=1), gear("B", unit_space=1, price=5)
    instance = first_instance(tiny(*products, downtime=9, space=120, recovery_cycles=5))
    lots = np.repeat([40.0, 80.0], 5)

    best = solved(rest_at(instance, listed_lineup(instance, lots), 8.5))

    assert best.lineup.quantity.tolist() == [40] * 5 + [80] * 4


def test_a_line_that_ran_late_for_too_long_cannot_catch_up():
    """After 20 h down and two whole lots it is hour 36, and the window closed at 30."""
    instance = first_instance(tiny(downtime=20))

    best = solved(rest_at(instance, listed_lineup(instance), 37))

    assert best.status == "infeasible"
    assert best.message.endswith("line A has already made too much to catch up")
