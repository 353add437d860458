"""`--since` and `promise` on the command line."""

import json
from pathlib import Path

import pytest

from recovery_cli import load, plan
from tests.cli.planner import flat, run
from tests.planning.week.books import QUICK

RELEASED = Path(__file__).parents[1] / "release/data/f8310bf"
BOOK = """\
time_unit: hour
allow: [reorder]
products: [{name: b, line: press, production_rate: 10, unit_cost: 4, price: 10, backorder_cost: 1, stock: 90}]
orders:
  - {name: A, product: b, quantity: 40, due: 4, customer: Oy, firm: true}
  - {name: B, product: b, quantity: 40, due: 11}
"""


@pytest.fixture(autouse=True)
def book(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("book.yaml").write_text(BOOK)


def test_the_issued_plan_is_read_and_never_written_over():
    run("plan", "book.yaml", "--output", "monday.json")
    issued = Path("monday.json").read_bytes()

    for naming in (("--since", "monday.json"), ("--set", "since=monday.json")):
        assert run("plan", "book.yaml", *naming, "--output", "./monday.json").exit_code == 2
        first = json.loads(run("plan", "book.yaml", *naming, "--format", "json").stdout)["orders"][0]
        assert (first["customer"], first["firm"]) == ("Oy", True)
        assert first["issued"] == {"ends_at": None, "made": 40, "end": 4}
    assert Path("monday.json").read_bytes() == issued
    assert "$0.40, a thousandth" in flat(run("plan", "book.yaml", "--since", "monday.json").stdout)


@pytest.mark.parametrize("suffix", ["json", "csv", "xlsx"])
@pytest.mark.parametrize("name", ["orders", "book-stopped-twice"])
def test_a_released_plan_can_be_the_issued_one(name, suffix):
    released = json.loads((RELEASED / f"plans/{name}.json").read_text("utf-8"))
    problem = load(RELEASED / f"problems/{name}.yaml", since=RELEASED / f"plans/{name}.{suffix}")
    since = plan(problem, settings=QUICK, explain=False).since

    assert all(since.orders)
    assert since.carried_on.profit >= released["profit"] - 1e-6


def test_stock_may_leave_nothing_to_make():
    outputs = [word for suffix in ("json", "xlsx", "html", "csv") for word in ("--output", f"plan.{suffix}")]
    result = run("plan", "book.yaml", "--set", "use_stock=true", *outputs)

    assert result.exit_code == 0, result.stderr
    assert "orders[B]: is served from stock (40)" in flat(result.stderr)
    assert "stock serves every order" in result.stdout
    assert json.loads(Path("plan.json").read_text())["schedule"] == []


def test_promise_prints_an_entry_that_the_book_takes():
    asked = ("promise", "book.yaml", "--product", "b", "--quantity", "30")
    entry = run(*asked).stdout.splitlines()[-1]
    Path("taken.yaml").write_text(f"{BOOK}  {entry}\n")
    document = json.loads(run(*asked, "--due", "7h", "--format", "json").stdout)

    assert (load("taken.yaml").orders[-1].due, Path("book.yaml").read_text()) == (7, BOOK)
    assert document["earliest"].keys() == {"end", "ends_at", "actions"}
    assert (document["wanted"]["met"], document["wanted"]["slipped"]) == (True, [])
    assert "--quantity" in run(*asked[:-1], "many").stderr
