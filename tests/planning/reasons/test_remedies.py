"""What would help a plan of runs, held to reasoning and to planning the changed file in full."""

from dataclasses import replace

import pytest

from recovery_cli import plan
from recovery_cli.model.lineup import listed_lineup
from recovery_cli.planning.reasons.remedies import MOST_LINES
from recovery_cli.solvers.base import Solution
from recovery_cli.solvers.search import solve as search
from tests.planning.shops import book, order
from tests.plants import gear, tiny
from tests.run_case_files import best_known, case


def helps(result):
    return {
        each.remedy.label: (round(each.saving, 6), each.certainty) for each in result.explanation.remedies
    }


def test_a_faster_repair_saves_an_hours_lateness():
    """40 units that cost 1 an hour each are 3 h late."""
    result = plan(book(order("O1", "A", 40, due=4), downtime=3, a={"holding_cost": 0}))

    assert helps(result) == {"1 h less downtime on press": (40, "proven")}
    assert [(each.line, each.proven) for each in result.explanation.what_if.less_downtime] == [
        ("press", True)
    ]


@pytest.mark.parametrize(
    ("limit", "label"), [({"budget": 120}, "10% more budget"), ({"space": 30}, "10% more storage space")]
)
def test_a_looser_limit_is_tried_only_where_it_binds(limit, label):
    """Either lets 30 of the 40 units be made. Three more earn 6 each."""
    wanted, part = order("O1", "A", 40, min_fill_rate=0), {"holding_cost": 0, "unit_space": 1}

    assert helps(plan(book(wanted, a=part, **{"budget": 999, "space": 999, **limit}))) == {
        label: (18, "proven")
    }


def test_a_budget_that_keeps_out_a_whole_order_is_tried_though_single_units_would_fit():
    """The order costs 160, and earns 6 a unit less its setup."""
    whole = order("O1", "A", 40, min_fill_rate=0, partial=False)
    problem = book(whole, a={"holding_cost": 0, "setup_cost": 10}, budget=150, allow=("skip",))

    assert helps(plan(problem)) == {"10% more budget": (230, "proven")}


def changed(problem, remedy):
    if remedy.kind == "downtime":
        line_of = {each.name: each.line for each in problem.products}
        here = [(stop.line or line_of[stop.product]) == remedy.subject for stop in problem.stops]
        pairs = zip(problem.stops, here, strict=True)
        return replace(
            problem, stops=tuple(replace(s, downtime=s.downtime - h * remedy.amount) for s, h in pairs)
        )
    key = "recovery_cycles" if remedy.kind == "cycles" else remedy.kind
    return replace(problem, **{key: getattr(problem, key) + remedy.amount})


@pytest.mark.parametrize("name", best_known("tiny"))
def test_a_saving_is_what_the_changed_file_gains(name):
    result = plan(problem := case(name))

    assert result.explanation.remedies
    for each in result.explanation.remedies:
        gain = result.loss - plan(changed(problem, each.remedy), explain=False).loss
        assert each.certainty != "about"
        assert (
            each.saving == pytest.approx(gain, abs=0.01)
            if each.certainty == "proven"
            else each.saving <= gain + 0.01
        )


def test_a_rotation_with_levers_is_offered_one_more_cycle():
    """Each cycle has 2 h to spare, so a fourth lets 20 more units be made. They earn 6 each."""
    result = plan(tiny(gear(holding_cost=0, backorder_cost=0), downtime=10, allow=("split",)))

    assert helps(result)["One more recovery cycle"][0] == pytest.approx(
        result.explanation.what_if.one_more_cycle
    )
    assert result.explanation.what_if.one_more_cycle == pytest.approx(120)


def test_what_a_better_search_would_have_saved_is_not_put_down_to_a_remedy(monkeypatch):
    """O2 should go first, though it is due last. Then only O1 is late, and an hour is worth its 40 units."""
    solve = search.solve

    def weak_unless_repaired_sooner(instance, options, deadline, start=None):
        if instance.lines.downtime[0] == 2:
            return solve(instance, options, deadline, start)
        return Solution(listed_lineup(instance), 1)

    monkeypatch.setattr(search, "solve", weak_unless_repaired_sooner)
    orders = order("O1", "A", 40, due=4), order("O2", "B", 20, due=6, backorder_cost=50)
    free = {"holding_cost": 0}
    result = plan(book(*orders, a=free, b=free, downtime=3, allow=("reorder",)))

    assert helps(result) == {"1 h less downtime on press": (40, "about")}


def test_of_many_stopped_lines_those_that_lose_most_are_tried():
    lines = [f"L{number}" for number in range(MOST_LINES + 2)]
    problem = book(*(order(f"O{n}", line, 10 + n, due=1) for n, line in enumerate(lines)), downtime=2)
    products = tuple(replace(problem.products[0], name=line, line=line) for line in lines)
    stops = tuple(replace(problem.stops[0], line=line) for line in lines)

    result = plan(replace(problem, products=products, stops=stops))

    assert [each.remedy.subject for each in result.explanation.remedies] == lines[2:]


def test_out_of_time_no_remedy_is_tried():
    assert plan(case("large-book-45"), time_limit=0).explanation.remedies == ()
