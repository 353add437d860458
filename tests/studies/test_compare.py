from dataclasses import replace
from pathlib import Path

import pytest

from recovery_cli.planning.planner import plan
from recovery_cli.reading.problem.loader import load, load_text
from recovery_cli.solvers.options import SearchSettings, SolveOptions
from recovery_cli.studies.batch import Batch
from recovery_cli.studies.compare import compare, count_solves
from recovery_cli.studies.comparison import Comparison, SolverRuns, average_deviation_percent
from recovery_cli.studies.generating.problems import generate_text
from recovery_cli.workers.batch import Failure

CASES = Path(__file__).parents[1] / "cases"
HASTY = SearchSettings(population=8, generations=2, iterations_per_variable=0)


@pytest.fixture(scope="module")
def solved():
    return plan(load(CASES / "single-1x5.yaml"), explain=False)


def losing(solved, *losses, **changes):
    """Runs on a plant whose ideal profit is 1,000."""
    evaluations = [replace(solved.evaluation, ideal_profit=1000, profit=1000 - x, loss=x) for x in losses]
    return SolverRuns(tuple(replace(solved, evaluation=each, **changes) for each in evaluations))


def test_the_figures_of_table_7_and_the_gaps(solved):
    ga, ps = losing(solved, 260, 220, 300), losing(solved, 250, 200)
    instance = Comparison(solved.problem, {"ga": ga, "ps": ps}, losing(solved, 200, bound=800), 150)

    assert (ga.best.profit, ga.mean(lambda run: run.profit), ga.worst.profit) == (780, 740, 700)
    assert instance.deviation_percent == pytest.approx(100 * 20 / 800)
    assert instance.gap_percent(ga.best) == pytest.approx(100 * 20 / 200)
    assert instance.stop_gap_percent(ga.best) == pytest.approx(100 * 20 / 50)
    assert (instance.basis, instance.gap_percent(ps.best)) == ("optimum", 0)
    without_ps = replace(instance, solvers={"ga": ga})
    agreeing = replace(instance, solvers={"ga": ps, "ps": ps})
    assert average_deviation_percent([instance, without_ps, agreeing]) == pytest.approx(1.25)


def test_without_a_proof_gaps_are_measured_from_the_bound(solved):
    ga = losing(solved, 200)
    instance = Comparison(solved.problem, {"ga": ga}, losing(solved, 250, status="feasible", bound=840))

    assert instance.basis == "bound"
    assert instance.gap_percent(ga.best) == pytest.approx(100 * 40 / 160)


@pytest.mark.parametrize(
    ("doubt", "loss_without_stop", "basis"),
    [(0.01, 0, "bound"), (0.00009, 0, "optimum"), (0.00009, 199, "bound")],
)
def test_a_proof_counts_only_if_it_is_finer_than_both_printed_gaps(solved, doubt, loss_without_stop, basis):
    """Half the last digit is 0.00005% of a loss of 200, or 0.0001; and 0.005% of a stop that costs 1."""
    exact = losing(solved, 200, bound=800 + doubt)
    small = replace(exact.best.evaluation, ideal_revenue=0)
    exact = SolverRuns((replace(exact.best, evaluation=small),))

    assert Comparison(solved.problem, {}, exact, loss_without_stop).basis == basis


def test_where_a_search_is_the_yardstick_its_loose_bound_gives_way_to_the_best_plan_found(solved):
    search = losing(
        solved, 220, 200, status="feasible", bound=1000, solver=replace(solved.solver, name="search")
    )
    instance = Comparison(solved.problem, {"search": search}, search)

    assert (instance.basis, instance.gap_percent(search.worst)) == ("best_found", pytest.approx(10))


def test_a_gap_is_no_share_of_a_loss_of_nothing(solved):
    ga = losing(solved, 0, 5)
    instance = Comparison(solved.problem, {"ga": ga}, losing(solved, 0, bound=1000))

    assert (instance.gap_percent(ga.best), instance.gap_percent(ga.worst)) == (0, None)


def test_later_stops_are_compared_by_total_loss(solved):
    series = load(CASES / "series-single.yaml")

    def run(last_loss, total_loss):
        return losing(solved, last_loss, problem=series, total_loss=total_loss).outcomes

    ga, ps = SolverRuns(run(10, 600) + run(90, 450)), SolverRuns(run(50, 500))
    instance = Comparison(series, {"ga": ga, "ps": ps}, ps)

    assert ga.best.total_loss == 450
    assert instance.deviation_percent == pytest.approx(10)
    assert instance.gap_percent(ga.best) == pytest.approx(-10)


def test_the_yardstick_is_proven_more_finely_than_an_ordinary_solve():
    """Nearly all of this plant's loss is its budget's doing, so an ordinary proof says little of the stop."""
    problem = load_text(generate_text(0, 2))

    (instance,) = compare([problem], ["exact"], 1, Batch())

    assert instance.stop_cost < 0.03 * instance.least_loss
    assert instance.basis == "optimum"
    assert instance.least_loss - instance.least_possible <= 5e-5 * instance.stop_cost


def test_a_lost_run_is_named_and_the_rest_count(solved):
    runs = SolverRuns((Failure("the worker died"), *losing(solved, 200).outcomes))

    assert runs.best.profit == 800
    assert runs.message == "1 of 2 runs gave no plan: the worker died"


def test_runs_take_seeds_in_turn_and_are_measured_against_an_unasked_exact_solve():
    """The optimum and the ideal profit are those of expected.csv."""
    steps = []
    batch = Batch(options=SolveOptions(seed=5, settings=HASTY), advance=lambda: steps.append(1))

    (instance,) = compare([load(CASES / "single-3x5.yaml")], ["ga"], 3, batch)

    runs = instance.solvers["ga"]
    assert list(instance.solvers) == ["ga"]
    assert [run.solver.seed for run in runs.outcomes] == [5, 6, 7]
    assert len(steps) == count_solves(instance.problem, ["ga"], 3) == 4
    gap = 100 * (2806317.71 - runs.worst.profit) / (3333324.07 - 2806317.71)
    assert gap > 0.1
    assert instance.gap_percent(runs.worst) == pytest.approx(gap, rel=1e-3)
