"""Which levers a plan pulls, and whether a solver may."""

import pytest

from recovery_cli.core.problem import LEVERS, Line
from recovery_cli.core.routing import OtherLine
from recovery_cli.model.building.first_stop import first_instance
from recovery_cli.model.naming import lineup_of
from recovery_cli.planning.levers import levers_overstepped, levers_used, without_lever
from tests.planning.shops import book, by_hand, order
from tests.run_case_files import best_known, case, scored_plans

CASES = [*best_known("tiny"), *best_known("large")]
ORDERS = order("O1", "A", 10), order("O2", "B", 10), order("O3", "A", 10)
SPARE = {"also_on": (OtherLine(line="spare"),)}


@pytest.mark.parametrize(
    ("lines", "used"),
    [
        ({"press": "O1 O2:0 O3:5"}, ()),
        ({"press": "O1 O3"}, ("skip",)),
        ({"press": "O2 O1 O3"}, ("reorder",)),
        ({"press": "O1:5 O2 O1:5 O3"}, ("split",)),
        ({"press": "O2", "spare": "O3 O1"}, ("move",)),
        ({"press": "O2 O1:5 O3", "spare": "O1:5"}, ("split", "move")),
    ],
)
def test_only_first_runs_at_home_count_as_reordered(lines, used):
    problem = book(*ORDERS, a=SPARE)
    instance = first_instance(problem)

    assert levers_used(instance, lineup_of(instance, by_hand(problem, **lines))) == used


def test_a_host_that_allows_nothing_may_take_a_run_but_not_reorder_its_own():
    orders = order("O1", "A", 10), order("O2", "B", 10), order("O3", "B", 10)
    lines = (Line(name="spare", allow=()),)
    problem = book(*orders, a=SPARE, b={"line": "spare"}, downtime=1, allow=LEVERS, lines=lines)
    instance = first_instance(problem)

    def overstepped(spare):
        return levers_overstepped(instance, lineup_of(instance, by_hand(problem, spare=spare)))

    assert (overstepped("O2 O1 O3"), overstepped("O3 O1 O2")) == ((), ("reorder",))


@pytest.mark.parametrize("name", CASES)
def test_the_best_known_plans_keep_to_their_levers_and_need_each_that_they_use(name):
    instance = first_instance(case(name))
    lineup = lineup_of(instance, next(scored_plans(name))[0])

    assert not levers_overstepped(instance, lineup)
    for lever in levers_used(instance, lineup):
        assert lever in levers_overstepped(without_lever(instance, lever), lineup)
