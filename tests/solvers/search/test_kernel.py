"""The kernel's fast costs and rules, held to the evaluator on random plants."""

import numpy as np
import pytest

from recovery_cli.model.evaluator import score
from recovery_cli.planning.levers import levers_overstepped
from recovery_cli.solvers.search.kernel import records as kinds
from tests.solvers.search.walks import each_kind, plant, walker_on


def walks(kind, seeds):
    for seed in range(seeds):
        if (walker := walker_on(plant(kind, seed), seed)) is not None:
            yield seed, walker


def without_fines(walker):
    """The cost of the present plan, and whether the kernel holds it to be feasible."""
    plan = walker.present()
    walker.search["fines"], walker.state.lines["fine"] = 0.0, 0.0
    walker.forget_best()
    assert walker.load(plan)
    cost, feasible = walker.cost, walker.best() is not None
    walker.adjust_fines()
    return cost, feasible


@each_kind
def test_its_cost_is_the_evaluators_loss_less_a_constant_and_it_knows_what_is_feasible(kind):
    verdicts = set()
    for seed, walker in walks(kind, 40):
        offsets = []
        for warmth in np.geomspace(1, 1e-3, 8):
            walker.anneal(warmth * walker.job_worth, 3_000)
            lineup = walker.lineup_of(walker.present())
            scored, (cost, feasible) = score(walker.instance, lineup), without_fines(walker)
            offsets.append(scored.loss - cost)
            verdicts.add(feasible)
            # The kernel allows half the evaluator's float error, so that its plans pass.
            on_an_edge = any(each.slack == 0 for each in scored.constraints)
            assert feasible == scored.feasible or (scored.feasible and on_an_edge), seed
            assert not levers_overstepped(walker.instance, lineup), seed
        assert offsets == pytest.approx([offsets[0]] * len(offsets), abs=1e-6), seed
    assert verdicts == {True, False}


@each_kind
def test_sums_that_are_kept_up_move_by_move_equal_those_worked_out_afresh(kind):
    for seed, walker in walks(kind, 40):
        walker.anneal(0.1 * walker.job_worth, 50_000)
        kept_up = walker.cost
        walker.load(walker.present())
        assert kept_up == pytest.approx(walker.cost, rel=1e-9, abs=1e-6), seed


@each_kind
def test_a_move_costs_what_it_priced_and_no_less_than_its_first_bound(kind):
    seen = np.zeros(len(kinds.MOVES), int)
    for seed, walker in walks(kind, 30):
        search = walker.search
        # Those two are only measured once a move is made.
        search["fines"][[kinds.TOOL, kinds.SPACE]] = 0.0
        for _ in range(600):
            before, tried = walker.cost, search["tried"].copy()
            walker.anneal(0.3 * walker.job_worth, 1)
            (move,) = np.flatnonzero(search["tried"] - tried)
            if abs(change := walker.cost - before) <= 1e-6:
                continue
            seen[move] += 1
            # A shift is tried by working it, and has no price beforehand.
            if move != kinds.OVERTIME:
                assert search["price"] == pytest.approx(change, abs=1e-6), (seed, move)
                assert search["bound"] <= change + 1e-6, (seed, move)
    assert seen.all(), seen
