import random
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from deap import creator, tools

from recovery_cli import InputError, SearchSettings, plan
from tests.cli.planner import product, run, write_shop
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
    unbred, evolved = (
        plan(random_plant(0), solver="ga", settings=SearchSettings(generations=count), explain=False)
        for count in (0, 40)
    )

    assert unbred.solver.profit_before_finish < evolved.solver.profit_before_finish < evolved.profit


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


def bred(seed=1, **settings):
    quick = SearchSettings(**{"population": 30, "generations": 15, "max_evaluations": 1} | settings)
    result = plan(random_plant(0), solver="ga", seed=seed, settings=quick, explain=False)
    return result.solver.convergence, result.plan.lots.tolist()


@pytest.mark.parametrize(
    ("owner", "name", "idle"),
    [
        (tools, "selStochasticUniversalSampling", lambda population, k, **_: population[:1] * k),
        (tools, "cxBlend", lambda mother, father, **_: (mother, father)),
        (tools, "mutGaussian", lambda parent, **_: (parent,)),
        (tools.HallOfFame, "update", lambda hall, population: len(hall) or hall.insert(population[0])),
    ],
    ids=["selection", "crossover", "mutation", "hall of fame"],
)
def test_the_genetic_algorithm_breeds_with_deap(owner, name, idle, monkeypatch):
    usual = bred()

    monkeypatch.setattr(owner, name, idle)

    assert bred() != usual


def test_runs_in_several_threads_give_what_each_does_alone():
    alone, before, interval = list(map(bred, range(4))), random.getstate(), sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(4) as threads:
            together = list(threads.map(bred, range(4)))
    finally:
        sys.setswitchinterval(interval)

    assert together == alone
    assert random.getstate() == before


def test_a_seed_gives_one_plan_with_any_number_of_processes(tmp_path):
    files = [write_shop(product(), product("cog"), file=tmp_path / f"{name}.yaml") for name in "ab"]
    options = "--solver", "ga", "--generations", 5, "--format", "json", "--jobs"

    one, two = (run("plan", *files, *options, jobs).stdout for jobs in (1, 2))

    assert "profit_before_finish" in one
    assert re.sub(r'"seconds": [^,]*', "", one) == re.sub(r'"seconds": [^,]*', "", two)


def test_a_programs_own_deap_classes_are_neither_used_nor_changed(monkeypatch):
    usual = bred()
    for name in ("FitnessMin", "FitnessMax", "Individual"):
        monkeypatch.setattr(creator, name, object(), raising=False)
    theirs = dict(vars(creator))

    assert bred() == usual
    assert vars(creator) == theirs


@pytest.mark.parametrize("crossover_fraction", [0, 0.5, 1])
@pytest.mark.parametrize("elite_fraction", [0, 0.9])
def test_the_smallest_population_breeds_at_any_settings(crossover_fraction, elite_fraction):
    convergence, _ = bred(population=4, crossover_fraction=crossover_fraction, elite_fraction=elite_fraction)

    assert convergence[-1][0] >= 4 + 15
