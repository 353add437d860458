"""Which solver takes which file."""

import pytest

from recovery_cli import InputError, plan
from recovery_cli.core.problem import Changeover, Closure, Line
from recovery_cli.solvers.registry import check_solver, resolve
from tests.planning.shops import book, order
from tests.plants import gear, press, tiny
from tests.step_case_files import case

UNMODELLED = {
    "stock": tiny(gear(stock=0)),
    "min_lot": tiny(gear(min_lot=5)),
    "lot_multiple": tiny(gear(lot_multiple=5)),
    "ship_made_units": tiny(ship_made_units=True),
    "closed": tiny(lines=(Line(name="A", closed=(Closure(at=1, length=1),)),)),
    "orders": book(order("O1", "A", 10)),
}


def test_a_file_with_no_key_of_runs_goes_to_exact_and_its_result_says_so():
    assert plan(tiny(downtime=3)).solver.name == "exact"


@pytest.mark.parametrize("key", UNMODELLED)
def test_the_solvers_of_lots_refuse_by_its_name_a_key_that_they_do_not_model(key, solver):
    assert resolve("auto", UNMODELLED[key]) == "search"
    with pytest.raises(InputError, match=f"does not model {key};"):
        check_solver(solver, UNMODELLED[key])


def test_exact_refuses_levers_as_its_proof_would_not_cover_them():
    with pytest.raises(InputError, match="does not model allow;"):
        plan(tiny(allow=("skip",)), solver="exact")


@pytest.mark.parametrize("name", ["ga", "ps"])
def test_the_papers_searches_pull_no_lever_and_say_so(name):
    result = plan(tiny(downtime=3, allow=("skip",)), solver=name)

    assert result.levers == result.levers_used == ()
    assert any("pulls no lever" in text for text in result.warnings)


def test_exact_sizes_lots_around_the_changeovers():
    """The changeover of 2 hours fills the cycle, so the hour of the stop costs 10 units."""
    changeovers = (Changeover(from_product="A", to_product="B", time=2),)
    result = plan(press(downtime=1, changeovers=changeovers), solver="exact")

    assert (result.status, result.loss) == ("optimal", pytest.approx(60))


@pytest.mark.parametrize("solver", ["exact", "ga", "ps"])
@pytest.mark.parametrize(
    ("name", "key"),
    [
        ("tiny-steps", "steps"),
        ("tiny-assembly", "after"),
        ("tiny-tool", "tool"),
        ("tiny-crew", "crews"),
        ("tiny-material", "materials"),
        ("tiny-truck", "trucks"),
    ],
)
def test_only_the_search_plans_a_shop(solver, name, key):
    with pytest.raises(InputError, match=rf"does not model .*\b{key}\b"):
        check_solver(solver, case(name))
