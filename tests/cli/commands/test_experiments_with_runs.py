"""The experiments and batches on files that need the search."""

import json

import pytest

from tests.cli.experiment_runner import HASTY, run, untimed
from tests.cli.planner import flat, shop
from tests.run_case_files import RUN_CASES, best_known

ORDERS, MOVE = RUN_CASES / "tiny-orders.yaml", RUN_CASES / "tiny-move.yaml"
OPTIMA = {case: figures["profit"] for case, figures in best_known("tiny").items()}


def test_compare_runs_the_solvers_that_take_each_file(tmp_path):
    levers = tmp_path / "levers.yaml"
    levers.write_text(shop(allow=["skip"]))

    result = run("compare", ORDERS, levers, "--runs", 1, *HASTY, "--jobs", 2, "--format", "json")

    book, rotation = json.loads(result.stdout)["instances"]
    assert result.exit_code == 0
    assert (list(book["solvers"]), list(rotation["solvers"])) == (["search"], ["ga", "ps", "search"])
    assert book["solvers"]["search"]["profit"] == pytest.approx(OPTIMA["tiny-orders"], abs=0.01)
    assert (book["yardstick"]["basis"], book["solvers"]["search"]["gap_percent"]) == ("optimum", 0)


def test_a_solver_that_is_asked_for_and_refuses_the_file_costs_only_its_own_row():
    result = run("compare", ORDERS, "--solvers", "ga,auto", "--runs", 1)

    assert result.exit_code == 2
    assert "does not model orders" in result.stderr
    assert f"profit ${OPTIMA['tiny-orders']:,.2f} What to do" in flat(result.stdout)


def test_sensitivity_varies_an_order_book_alike_in_workers():
    command = ("sensitivity", ORDERS, "--parameter", "downtime", "--changes=-100,100")

    code, (document,) = outcome = untimed(*command)

    none, twice = document["rows"]
    assert (code, document["profit"]) == (0, pytest.approx(OPTIMA["tiny-orders"], abs=0.01))
    assert none["profit"] > document["profit"] > twice["profit"]
    assert untimed(*command, "--jobs", 2) == outcome


def test_a_batch_of_files_with_levers_finds_each_optimum():
    code, documents = untimed("plan", ORDERS, MOVE, "--jobs", 2)

    assert code == 0
    assert [each["profit"] for each in documents] == pytest.approx(
        [OPTIMA["tiny-orders"], OPTIMA["tiny-move"]], abs=0.01
    )
