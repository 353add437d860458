"""The interior-point method for large plants, held to Clarabel and SCIP on plants small enough for both."""

from dataclasses import replace
from unittest.mock import Mock

import numpy as np
import pytest

from recovery_cli import plan
from recovery_cli.reading.problem.loader import load_text
from recovery_cli.sizing.formulate import formulate
from recovery_cli.solvers.base import Deadline
from recovery_cli.solvers.exact import own_lines
from recovery_cli.solvers.exact.incumbent import Incumbent
from recovery_cli.solvers.exact.own_lines import interior_point, newton
from recovery_cli.solvers.exact.own_lines.program import OwnLinesProgram
from recovery_cli.solvers.exact.own_lines.solve import relax
from recovery_cli.studies.generating.problems import generate_text
from tests.plants import gear, random_plant, tiny


def relaxed(problem):
    incumbent = Incumbent(formulate(problem))
    assert relax(incumbent, Deadline(300))
    return incumbent


@pytest.mark.parametrize("seed", range(12))
def test_it_finds_the_optimum_that_clarabel_does(seed):
    problem = random_plant(seed, (1,) * 9, (1, 2, 5, 20)[seed % 4], limits=seed % 3 > 0)
    best = plan(problem, explain=False)
    if best.status == "infeasible":
        problem = replace(problem, products=tuple(replace(p, min_fill_rate=0) for p in problem.products))
        best = plan(problem, explain=False)

    found = relaxed(problem)

    # Putting lots exactly on their bounds may cost this much.
    assert found.loss == pytest.approx(best.loss, rel=3e-6)
    assert best.loss * (1 - 1e-5) <= found.least_loss <= best.loss * (1 + 1e-9)


@pytest.mark.parametrize("seed", range(12))
def test_its_bound_holds_for_whole_lots(seed):
    problem = random_plant(
        seed, (1,) * 3, 4, lot=(5, 12, 40)[seed % 3], whole=True, limits=seed % 2, extras=False
    )
    incumbent = Incumbent(model := formulate(problem))

    relax(incumbent, Deadline(300))

    assert model.allows(incumbent.lots)
    assert incumbent.least_loss <= plan(problem, explain=False).loss * (1 + 1e-9)


@pytest.mark.parametrize("lines", [1, 10])
def test_its_bound_is_close_after_a_stop_of_many_cycles(lines):
    text = generate_text(0, 1, lines, 1000, limits="binding", whole_units=False, long_stops=True)

    found = relaxed(load_text(text))

    assert found.least_loss == pytest.approx(found.loss, rel=3e-5)


@pytest.mark.parametrize("share", [0.5, 0.95, 1.3])
def test_its_bound_survives_float_error_in_the_last_steps_of_a_large_plant(share):
    problem = load_text(generate_text(0, 1, 1000, 12, limits="binding"))
    first = replace(problem.stops[0], downtime=problem.stops[0].downtime * share)

    found = relaxed(replace(problem, stops=(first, *problem.stops[1:])))

    assert found.least_loss == pytest.approx(found.loss, rel=3e-5)


def with_dearer_lateness(problem):
    products = tuple(replace(p, backorder_cost=1.5 * p.backorder_cost) for p in problem.products)
    return replace(problem, products=products)


@pytest.mark.parametrize("seed", range(6))
def test_from_a_nearby_plan_it_finds_the_optimum_that_clarabel_does(seed):
    problem = random_plant(seed, (1,) * 9, (1, 5, 20)[seed % 3], extras=False)
    dearer = with_dearer_lateness(problem)
    incumbent = Incumbent(formulate(dearer))

    assert relax(incumbent, Deadline(300), relaxed(problem).lots)

    assert incumbent.loss == pytest.approx(plan(dearer, explain=False).loss, rel=3e-6)


def test_a_nearby_plan_saves_steps(monkeypatch):
    problem = load_text(generate_text(0, 1, 300, 12, limits="binding"))
    lots, model = relaxed(problem).lots, formulate(with_dearer_lateness(problem))
    monkeypatch.setattr(interior_point, "_step", step := Mock(wraps=interior_point._step))

    def steps_from(near):
        step.reset_mock()
        assert relax(Incumbent(model), Deadline(300), near)
        return step.call_count

    assert steps_from(lots) < steps_from(None)


def test_the_variables_of_a_plan_give_back_its_lots_and_its_loss():
    model = formulate(random_plant(2, (1,) * 9, 20, limits=False, extras=False))
    program, lots = OwnLinesProgram(model), np.maximum(0.99 * model.upper, model.lower)

    x = program.point(lots)

    assert program.lots(x, np.zeros(len(program.limit), bool)) == pytest.approx(lots)
    assert program.loss(x) == pytest.approx(model.loss(lots))


def test_lots_after_a_line_has_caught_up_are_one_job():
    """Two idle hours a cycle win back three in two cycles."""
    program = OwnLinesProgram(
        formulate(tiny(gear(backorder_cost=1), gear("B"), downtime=3, recovery_cycles=50))
    )

    assert program.count.tolist() == [1, 1, 48, 1, 49]


def test_its_prices_are_those_of_clarabel():
    problem = random_plant(1, (1,) * 9, 5)

    prices = [row.shadow_price for row in plan(problem).evaluation.constraints]

    assert np.count_nonzero(prices) >= 2
    assert relaxed(problem).shadow_prices == pytest.approx(prices, rel=1e-2, abs=1e-6)


def test_the_newton_system_is_solved_exactly():
    program = OwnLinesProgram(formulate(random_plant(1, (1,) * 4, 5, lot=40, whole=True)))
    rng = np.random.default_rng(0)
    weights, move = 10 ** rng.uniform(-2, 2, len(program.limit)), rng.normal(size=len(program.upper))
    right = program.gradient(move) - program.linear + program.paid(weights * program.usage(move))

    assert newton.NewtonSystem(program, weights).solve(right) == pytest.approx(move)


def test_clarabel_takes_over_if_it_fails(monkeypatch):
    problem = random_plant(0, (1,) * 100, 6, extras=False)
    assert own_lines.suits(formulate(problem))
    best = plan(problem, explain=False)
    monkeypatch.setattr(newton, "dpttrf", lambda diagonal, beside, **_: (diagonal, beside, 1))

    result = plan(problem, explain=False)

    assert (result.status, result.loss) == ("optimal", pytest.approx(best.loss, rel=1e-6))
