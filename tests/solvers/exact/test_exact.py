"""The exact solver's claims of proof, also when its libraries fail or time runs out."""

import itertools
from types import SimpleNamespace

import clarabel
import numpy as np
import pyscipopt
import pytest

from recovery_cli import plan
from recovery_cli.planning.planner import plan_with
from recovery_cli.solvers.exact import scip
from recovery_cli.solvers.options import SolveOptions
from tests.plants import press, random_plant, random_published_plant
from tests.simulation import lines_of, lots_by_name, rotation, simulate


def best_by_enumeration(problem):
    """Runs every whole plan on the clock. A lot too large for what is already made is just not feasible."""
    ideal = {name: lot for line in lines_of(problem) for name, lot in rotation(problem, line)[0].items()}
    choices = [itertools.product(range(lot + 1), repeat=problem.recovery_cycles) for lot in ideal.values()]
    runs = (simulate(problem, dict(zip(ideal, lots, strict=True))) for lots in itertools.product(*choices))
    return max((run.profit for run in runs if run.feasible), default=None)


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize(
    ("line_sizes", "cycles", "lot"), [((2,), 2, 2.5), ((3,), 1, 6), ((2, 1), 1, 6), ((1, 1), 2, 3)]
)
def test_enumerating_every_whole_plan_finds_the_same_optimum(seed, line_sizes, cycles, lot):
    problem = random_plant(seed, line_sizes, cycles, lot=lot, whole=True, limits=seed % 3 > 0)
    result, best = plan(problem, explain=False), best_by_enumeration(problem)

    if best is None:
        assert result.status == "infeasible"
    else:
        assert result.profit == pytest.approx(best, abs=1e-4 * abs(result.loss) + 1e-9)
        assert result.bound >= best - 1e-6


PLANTS = {
    "single": random_plant(1),
    "whole": random_plant(2, lot=12, whole=True),
    "shared": random_plant(3, (3, 2)),
    "shared and whole": random_plant(4, (2, 2), lot=12, whole=True),
    "published": random_published_plant(5, whole=True),
}
every_kind = pytest.mark.parametrize("problem", PLANTS.values(), ids=PLANTS)


def assert_claims_hold(result, best):
    assert result.status in ("optimal", "feasible")
    assert simulate(result.problem, lots_by_name(result.plan)).feasible
    assert result.bound is None or result.bound >= best.profit - 1e-6 * abs(best.loss)
    if result.status == "optimal":
        assert result.profit >= best.profit - 1e-4 * abs(best.loss) - 0.01


@every_kind
def test_with_no_time_there_is_still_a_plan_and_no_false_claim(problem, solver):
    result = plan(problem, solver=solver, time_limit=0)

    assert_claims_hold(result, plan(problem, explain=False))
    assert result.status == "feasible"
    assert result.solver.timed_out


def clarabel_that_returns(status, fill):
    def solver(_hessian, linear, _rows, limit, _cones, _settings):
        answer = SimpleNamespace(status=status, x=fill(len(linear)), z=fill(len(limit)))
        return SimpleNamespace(solve=lambda: answer)

    return solver


@every_kind
@pytest.mark.parametrize(
    ("status", "fill"),
    [
        (clarabel.SolverStatus.Solved, np.random.default_rng(0).random),
        (clarabel.SolverStatus.PrimalInfeasible, np.zeros),
        (clarabel.SolverStatus.NumericalError, lambda size: np.full(size, np.nan)),
    ],
    ids=["wrong", "infeasible", "not a number"],
)
def test_a_failing_clarabel_yields_no_false_claim(problem, status, fill, monkeypatch):
    best = plan(problem, explain=False)
    monkeypatch.setattr(clarabel, "DefaultSolver", clarabel_that_returns(status, fill))

    assert_claims_hold(plan(problem, explain=False), best)


class CrashingScip(pyscipopt.Model):
    def optimizeNogil(self):
        raise Exception("SCIP: error in LP solver!")


@every_kind
def test_a_failing_scip_yields_no_false_claim(problem, monkeypatch):
    best = plan(problem, explain=False)
    monkeypatch.setattr(scip, "Model", CrashingScip)

    assert_claims_hold(plan(problem), best)


def test_many_shared_lines_have_a_good_plan_without_scip(monkeypatch):
    """So the time limit, whenever it cuts SCIP short, leaves a good plan."""
    problem = random_plant(0, (10,) * 4, 8, extras=False)
    bound = plan(problem, explain=False, time_limit=300).bound
    monkeypatch.setattr(scip, "Model", CrashingScip)

    result = plan(problem, explain=False, time_limit=300)

    assert bound - result.profit < 0.01 * result.loss


def test_a_large_plant_in_whole_units_is_proven_within_a_tenth_of_a_percent():
    result = plan(random_plant(0, (1,) * 150, 6, lot=30, whole=True), explain=False, time_limit=300)

    assert (result.plan.lots == np.rint(result.plan.lots)).all()
    assert result.gap <= 1e-3 * result.loss


@pytest.mark.parametrize("whole", [False, True])
def test_a_cost_too_large_for_scip_still_gives_a_plan(whole):
    problem = press(b={"backorder_cost": 1e18}, downtime=1, whole_units=whole)

    assert simulate(problem, lots_by_name(plan(problem).plan)).feasible


def test_a_long_shared_line_under_both_limits_is_proven():
    """Its tree does not close without SCIP's bound tightening."""
    assert plan(random_plant(1, (10,), 5), explain=False, time_limit=300).status == "optimal"


@every_kind
def test_a_tighter_proof_can_be_asked_for(problem):
    result = plan_with(problem, SolveOptions("exact", time_limit=300, gap=1e-10), explain=False)

    assert result.gap <= 1e-6 * abs(result.loss)
    assert_claims_hold(result, plan(problem, explain=False))
