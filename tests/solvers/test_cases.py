"""Problems whose answers come from SCIP on a direct transcription of the model."""

import csv
from pathlib import Path

import pytest

from recovery_cli import load, plan
from tests.simulation import lots_by_name, simulate

CASES = Path(__file__).parents[1] / "cases"
with (CASES / "expected.csv").open() as table:
    EXPECTED = {row["case"]: row for row in csv.DictReader(table)}
WITH_A_PROFIT = [case for case, row in EXPECTED.items() if row["profit"]]
ROUNDING = 0.01


def solved(case, **options):
    return plan(load(CASES / f"{case}.yaml"), explain=False, **options)


def test_every_case_has_an_answer():
    assert {path.stem for path in CASES.glob("*.yaml")} == set(EXPECTED)


@pytest.mark.parametrize("case", WITH_A_PROFIT)
def test_the_exact_solver_proves_the_known_optimum(case):
    result, expected = solved(case), EXPECTED[case]
    best, bound = float(expected["profit"]), float(expected["bound"])
    noise = 1e-5 * abs(result.loss) + ROUNDING

    assert result.status == "optimal"
    assert best - 1e-4 * abs(result.loss) - ROUNDING <= result.profit <= bound + noise
    assert result.bound >= best - noise
    if expected["ideal_profit"]:
        assert result.evaluation.ideal_profit == pytest.approx(float(expected["ideal_profit"]), abs=ROUNDING)
    run = simulate(result.problem, lots_by_name(result.plan))
    assert run.feasible
    assert run.profit == pytest.approx(result.profit, rel=1e-11)


@pytest.mark.parametrize("case", [case for case, row in EXPECTED.items() if row["total_loss"]])
def test_a_series_has_the_known_total_loss(case):
    assert solved(case).total_loss == pytest.approx(float(EXPECTED[case]["total_loss"]), rel=2e-3)


def test_a_stop_too_long_has_no_plan(solver):
    assert solved("single-too-long", solver=solver).status == EXPECTED["single-too-long"]["status"]


@pytest.mark.parametrize("example", [1, 2])
@pytest.mark.parametrize("instance", [1, 2, 3])
def test_all_solvers_give_the_same_lots_on_the_papers_examples(example, instance):
    case = f"paper-example{example}-instance{instance}"
    exact, genetic, pattern = (solved(case, solver=name).plan.lots.tolist() for name in ("exact", "ga", "ps"))

    assert exact == genetic == pattern
    assert [lots[1:] for lots in exact] == [[6164] * 4, [6892] * 4, [7549] * 4]


@pytest.mark.parametrize("seed", [0, 1])
@pytest.mark.parametrize("search", ["ga", "ps"])
@pytest.mark.parametrize(
    ("case", "share"),
    [
        ("paper-example3-instance3", 1e-3),
        ("single-10x5", 1e-3),
        ("single-fill-rate", 1e-3),
        ("single-whole-small-lots", 1e-3),
        ("shared-2x3x5", 1e-2),
        ("shared-whole-small-lots", 1e-2),
    ],
)
def test_the_searches_come_near_the_known_optimum(case, share, search, seed):
    result = solved(case, solver=search, seed=seed)

    assert result.profit >= float(EXPECTED[case]["profit"]) - share * abs(result.loss)
    assert (result.status, result.bound) == ("feasible", None)
