import random
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from deap import tools

from recovery_cli import InputError, SearchSettings, plan
from recovery_cli.solvers.paper.genetic import blend, gaussian_shifts
from tests.plants import random_plant, random_published_plant, tiny

either_search = pytest.mark.parametrize("search", ["ga", "ps"])


@either_search
@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    ("make", "share"),
    [
        (lambda seed: random_plant(seed, (1,) * 10, 5), 1e-3),
        (lambda seed: random_published_plant(seed, 5, 5, whole=True), 1e-3),
        (lambda seed: random_plant(seed, (3, 2), 4), 1e-2),
    ],
    ids=["single", "published", "shared"],
)
def test_a_search_comes_near_the_proven_bound(search, seed, make, share):
    exact = plan(make(seed), explain=False)

    result = plan(make(seed), solver=search, seed=seed, explain=False)

    assert exact.profit - share * abs(exact.loss) <= result.profit <= exact.bound + 1e-6 * abs(exact.loss)


@either_search
def test_a_plan_of_more_lots_than_one_poll_holds(search):
    problem = random_plant(0, (1,) * 24, 5, limits=False)

    result = plan(problem, solver=search, explain=False, time_limit=300)

    assert result.loss == pytest.approx(plan(problem, explain=False).loss, rel=1e-3)


@either_search
def test_the_seed_decides_the_run_and_the_callers_generator_is_left_alone(search):
    before = random.getstate()

    first, again, other = (
        plan(random_plant(0), solver=search, seed=seed, explain=False) for seed in (1, 1, 2)
    )

    assert first.solver.convergence == again.solver.convergence != other.solver.convergence
    assert first.plan.lots.tolist() == again.plan.lots.tolist()
    assert random.getstate() == before


def test_the_genetic_algorithm_reports_its_own_profit():
    unbred, bred = (
        plan(random_plant(0), solver="ga", settings=SearchSettings(generations=count), explain=False)
        for count in (0, 40)
    )

    assert unbred.solver.profit_before_finish < bred.solver.profit_before_finish < bred.profit


def test_the_searches_never_load_the_exact_solver():
    script = (
        "import sys; from recovery_cli import plan; from tests.plants import random_plant\n"
        "plan(random_plant(0, (2,), 2, lot=20, whole=True), solver='ga')\n"
        "plan(random_plant(0, (2,), 2, lot=20, whole=True), solver='ps')\n"
        "assert 'pyscipopt' not in sys.modules"
    )
    # With Clarabel's solver gone, any call to it would fail.
    blind = "import clarabel; del clarabel.DefaultSolver\n"
    subprocess.run([sys.executable, "-c", blind + script], check=True, cwd=Path(__file__).parents[3])


@either_search
def test_too_many_lots_for_a_search_are_refused(search):
    with pytest.raises(InputError, match="10,001 lots is past the limit of 10,000"):
        plan(tiny(recovery_cycles=10_001), solver=search)


def test_every_bad_setting_is_named():
    with pytest.raises(InputError) as refusal:
        SearchSettings(population=1, crossover_fraction=float("nan"), generations=2.5)

    assert all(key in str(refusal.value) for key in ("population", "crossover_fraction", "generations"))


@pytest.mark.parametrize("seed", [0, 4])
def test_small_whole_lots_in_a_full_store(seed):
    """The best plans here trade whole units of space between three lines at once."""
    problem = random_plant(seed, (1,) * 10, 5, lot=10, whole=True)

    result = plan(problem, solver="ps", explain=False, time_limit=300)

    assert result.loss == pytest.approx(plan(problem, explain=False).loss, rel=1e-3)


def test_the_operators_are_those_of_deap():
    mothers, fathers = np.random.default_rng(0).random((2, 4, 6))
    random.seed(7)
    expected = tools.cxBlend(list(mothers.T), list(fathers.T), alpha=0.5)
    (expected_shifts,) = tools.mutGaussian([0.0] * 5, mu=0.0, sigma=0.3, indpb=1.0)

    generator = random.Random(7)

    assert np.array_equal(blend(mothers, fathers, generator), np.transpose(expected, (0, 2, 1)))
    assert gaussian_shifts(5, 0.3, generator) == expected_shifts
