import csv
from collections import Counter
from dataclasses import replace
from pathlib import Path

import pytest

from recovery_cli.core.plan import Plan
from recovery_cli.planning.planner import score
from recovery_cli.reading.problem.loader import load
from recovery_cli.solvers.options import SolveOptions
from recovery_cli.studies.batch import Batch
from recovery_cli.studies.comparison import SolverRuns
from recovery_cli.studies.paper import checks as paper_checks
from recovery_cli.studies.paper import printed as paper
from recovery_cli.studies.paper import reproduce as study
from recovery_cli.studies.paper_plant import paper_problem

ROOT = Path(__file__).parents[3]


@pytest.fixture(scope="module")
def solves():
    return (*study.solve_paper(1, Batch(options=SolveOptions(time_limit=600))), 1)


def data_of(problem):
    return replace(problem, name="", file="", inputs=(), warnings=())


@pytest.mark.parametrize("instance", [1, 2, 3])
def test_the_packaged_data_are_those_of_the_cases_and_the_examples(instance):
    with (ROOT / "tests/cases/expected.csv").open() as table:
        profits = {row["case"]: row["profit"] for row in csv.DictReader(table)}
    for example in (1, 2, 3):
        case = f"paper-example{example}-instance{instance}"
        assert data_of(paper_problem(example, instance)) == data_of(load(ROOT / f"tests/cases/{case}.yaml"))
        assert paper.BEST_PROFITS[example][instance - 1] == float(profits[case])
    shipped = load(ROOT / f"configs/paper/instance{instance}.yaml")
    assert data_of(paper_problem(3, instance)) == data_of(shipped)


def test_every_entry_is_there_and_every_difference_has_a_reason(solves):
    found = study.judge(*solves)

    assert found.complaints == []
    # 2 searches x 3 instances x (15 lots and a profit); 3 instances x 5 columns; 4 parameters x 4 changes.
    assert Counter(entry.table for entry in found.entries) == {4: 96, 5: 96, 6: 96, 7: 15, 8: 16}
    assert all(entry.agrees != bool(entry.reason) for entry in found.entries)
    assert not any(entry.agrees for entry in found.entries if entry.kind == "profit")
    # The misprint in each of 6 plans, 5 odd lots of the paper's GA, and 2 lots in each infeasible plan.
    assert sum(not entry.agrees for entry in found.entries if entry.kind == "lot") == 6 + 5 + 4


@pytest.mark.parametrize(
    ("product", "cycle", "item"), [(0, 2, "P1, X3"), (1, 0, "P2, X1")], ids=["new", "already known to differ"]
)
def test_one_unit_less_in_one_lot_is_a_drift(solves, product, cycle, item):
    solved, table_8, runs = solves
    instance = solved[1, 1]
    best = instance.solvers["ps"].best
    lots = best.plan.lots.copy()
    lots[product, cycle] -= 1
    worse = replace(best, evaluation=score(best.problem, Plan(best.plan.products, lots)))
    changed = replace(instance, solvers=instance.solvers | {"ps": SolverRuns((worse,))})

    found = study.judge(solved | {(1, 1): changed}, table_8, runs)

    drifted = [(entry.table, entry.item, entry.reason) for entry in found.entries if entry.drifted]
    assert drifted == [(4, f"PS, instance 1, {item}", None), (4, "PS, instance 1, profit", None)]


def test_a_changed_formula_is_a_drift(solves, monkeypatch):
    def score_without_depreciation(problem, plan):
        return score(replace(problem, depreciation=None), plan)

    monkeypatch.setattr(paper_checks, "score", score_without_depreciation)

    assert "Profit (13) of the printed lots, instance 1" in study.judge(*solves).complaints[0]


def test_a_changed_figure_of_table_8_is_a_drift(solves):
    solved, table_8, runs = solves
    moved = {("downtime", 50): replace(table_8.points["downtime", 50], profit_change_percent=-0.025)}

    found = study.judge(solved, replace(table_8, points=table_8.points | moved), runs)

    assert found.complaints == ["Table 8, downtime +50%: -0.025 is not as expected"]
