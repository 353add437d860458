from dataclasses import replace

import numpy as np
import pytest

from recovery_cli import plan
from recovery_cli.core.problem import LEVERS
from recovery_cli.core.routing import OtherLine
from recovery_cli.model.building.first_stop import first_instance
from recovery_cli.model.evaluator import score
from recovery_cli.model.lineup import listed_lineup
from recovery_cli.planning.levers import levers_overstepped
from recovery_cli.reading.problem.loader import load_text
from recovery_cli.solvers.search.offspring import Parent, cross
from recovery_cli.studies.generating.problems import generate_text
from tests.planning.shops import book, order
from tests.run_case_files import best_known, case
from tests.run_plants import random_run_plant
from tests.solvers.search.walks import each_kind, plant, solved, walker_on


def runs_of(lineup):
    return [each.tolist() for each in (lineup.job, lineup.line, lineup.quantity, lineup.worked)]


def test_under_a_budget_and_a_store_it_does_as_well_as_sizing_the_lots():
    """Shipping the units that are made can only make them less late."""
    problem = load_text(generate_text(0, 1, 40, 12, limits="binding"))
    instance = first_instance(replace(problem, ship_made_units=True))

    found = score(instance, solved(instance, effort=0.03).lineup)

    assert found.loss <= plan(problem, explain=False).loss


@each_kind
def test_it_keeps_every_rule_and_ends_no_worse_than_the_listed_plan(kind):
    for seed in range(25):
        instance = plant(kind, seed)
        lineup, listed = solved(instance, effort=0.03).lineup, score(instance, listed_lineup(instance))
        if listed.feasible:
            assert score(instance, lineup).loss <= listed.loss + 1e-3, seed
        if lineup is not None:
            assert score(instance, lineup).feasible, seed
            assert not levers_overstepped(instance, lineup), seed


def test_a_seed_gives_one_plan_whatever_the_time_limit_that_it_does_not_reach():
    instance = first_instance(case("large-book-45"))
    first, again, other = (
        solved(instance, seconds=seconds, seed=seed, effort=0.002)
        for seed, seconds in ((1, 500), (1, 5e4), (2, 500))
    )
    assert (runs_of(first.lineup), first.evaluations) == (runs_of(again.lineup), again.evaluations)
    assert other.evaluations != first.evaluations


def test_with_no_time_at_all_it_gives_its_start_and_a_true_bound():
    instance = first_instance(case("large-book-20"))
    solution = solved(instance, seconds=0)
    assert score(instance, solution.lineup).feasible
    known = best_known("large")["large-book-20"]
    assert solution.least_loss <= known["ideal_profit"] - known["profit"]


def test_a_brief_search_keeps_a_good_start():
    instance = first_instance(case("large-wheel-stock"))
    start = solved(instance, effort=0.1).lineup
    assert (
        score(instance, solved(instance, start, effort=1e-4).lineup).loss
        <= score(instance, start).loss + 1e-3
    )


@pytest.mark.parametrize("name", ["large-wheel", "large-book-20"])
def test_a_large_case_is_within_a_hundredth_of_its_scale(name):
    instance, known = first_instance(case(name)), best_known("large")[name]
    solution = solved(instance)
    loss = score(instance, solution.lineup).loss
    assert loss <= known["ideal_profit"] - known["profit"] + 0.01 * known["scale"]
    moves, losses = np.array(solution.convergence).T
    assert (np.diff(moves) >= 0).all()
    assert (np.diff(losses) < 0).all()
    assert losses[-1] == pytest.approx(loss)


def test_with_levers_it_ends_no_worse_than_the_proven_lots_without_them():
    for seed in range(6):
        problem = random_run_plant(seed, (3, 2), cycles=3, keys={"budget", "space"})
        lots, instance = plan(problem, solver="exact"), first_instance(replace(problem, allow=LEVERS))
        if lots.status == "optimal":
            assert score(instance, solved(instance, effort=1e-4).lineup).loss <= lots.loss + 1e-3, seed


def test_of_plans_that_earn_the_same_it_takes_the_one_with_least_to_do():
    """Forty orders of an hour each have all the time in the world. The last alone is urgent."""
    free = {"setup_time": 0, "setup_cost": 0, "also_on": (OtherLine(line="spare", extra_cost=0.0),)}
    orders = [order(f"O{number}", "AB"[number % 2], 10, due=900 - number) for number in range(40)]
    problem = book(*orders, order("urgent", "A", 10, due=1), a=free, b=free, allow=LEVERS)
    result = plan(problem)
    assert result.loss == pytest.approx(0, abs=1e-6)
    assert len(result.actions) == 1


def test_a_plant_of_great_worth_without_a_space_limit_is_searched_like_any_other():
    """The second order is due first, so swapping them makes both on time."""
    dear = {"price": 1e9, "setup_time": 0, "setup_cost": 0}
    orders = order("O1", "A", 10, due=2), order("O2", "B", 10, due=1)
    walker = walker_on(first_instance(book(*orders, a=dear, b=dear, allow=("reorder",))))
    walker.anneal(1e-3, 1_000)
    assert walker.best_cost == pytest.approx(0, abs=1e-3)


@each_kind
def test_a_cross_takes_each_job_whole_from_one_parent(kind):
    def by_job(walker, plan):
        jobs = plan.parts // walker.search["most_parts"]
        return [sorted(plan.quantities[jobs == job]) for job in range(len(walker.state.jobs))]

    mixed = 0
    for seed in range(20):
        if (walker := walker_on(plant(kind, seed))) is None:
            continue
        parents = []
        for _ in range(2):
            walker.anneal(walker.job_worth, 5_000)
            parents.append(Parent.of(walker, walker.present()))
        if (child := cross(*parents, walker, np.random.default_rng(seed))) is not None:
            own, donor, host = (by_job(walker, each) for each in (child, *(each.plan for each in parents)))
            assert all(runs in choice for runs, *choice in zip(own, donor, host, strict=True)), seed
            mixed += own not in (donor, host)
    assert mixed >= 5
