"""Groups of lines that share nothing are planned each on its own."""

import threading
from dataclasses import replace

import numpy as np
import pytest

from recovery_cli import SearchSettings, plan
from recovery_cli.core.progress import listening
from recovery_cli.model.building.first_stop import first_instance
from recovery_cli.model.evaluator import score
from recovery_cli.model.naming import lineup_of
from recovery_cli.solvers.search.apart import parts, side_by_side
from recovery_cli.solvers.search.apart.parts import parts_of, put_together
from tests.run_plants import random_lineup, random_run_plant
from tests.small_shops import shop
from tests.solvers.search.test_bound import at_a_later_stop
from tests.solvers.search.test_search import runs_of
from tests.solvers.search.walks import LINES_APART, solved
from tests.step_plants import random_plan, random_shop


def presses(count, orders=6, head="", each="", each_order="", **lists):
    """Each press has two products of its own, whose orders are listed in turn and all due soon."""
    products = [
        f"{{name: P{press}{kind}, line: L{press}, production_rate: 10, setup_time: 1, setup_cost: 9, {each}}}"
        for press in range(count)
        for kind in "ab"
    ]
    rows = [
        f"{{name: O{press}-{n}, product: P{press}{'ab'[n % 2]}, quantity: {10 + n}, "
        f"due: {n * 7 % 9}, {each_order}}}"
        for press in range(count)
        for n in range(orders)
    ]
    return shop("allow: all\n" + head, products=", ".join(products), orders=", ".join(rows), **lists)


@pytest.mark.parametrize(
    ("keys", "count"),
    [
        ({}, 3),
        ({"each": "one_tool: true"}, 3),
        ({"each": "also_on: [spare]"}, 0),
        ({"each": "tool: mould"}, 0),
        ({"each": "crew: 1", "crews": "{name: hands, people: 2}"}, 0),
        ({"each": "uses: {resin: 1}", "materials": "{name: resin, stock: 50}"}, 0),
        ({"each_order": "truck: van", "trucks": "{name: van, leaves: [50]}"}, 0),
        ({"head": "limits: {budget: 500}"}, 0),
        ({"head": "limits: {space: 500}", "each": "unit_space: 1"}, 0),
    ],
    ids=str,
)
def test_whatever_lines_share_keeps_them_together(keys, count):
    assert len(parts_of(first_instance(presses(3, **keys)), None)) == count


def a_book(seed):
    keys = LINES_APART - {"budget", "space"} - ({"also_on"} if seed % 2 else set())
    instance = first_instance(random_run_plant(seed, (2, 2, 1, 1), orders=12, keys=keys))
    return instance, random_lineup(instance, seed, wildness=0.2)


def a_shop(seed):
    problem = random_shop(seed, orders=4, lines=20, products=6)
    return (instance := first_instance(problem)), lineup_of(instance, random_plan(problem, seed))


@pytest.mark.parametrize("make", [a_book, a_shop])
def test_the_parts_of_any_plan_lose_and_break_what_the_whole_does(make, monkeypatch):
    monkeypatch.setattr(parts, "_FEWEST_JOBS", 1)
    judged = 0
    for seed in range(60):
        instance, lineup = make(seed)
        if seed % 3 == 0:
            later = at_a_later_stop(instance, lineup.joined(), seed)
            instance, lineup = later.instance, later.carried_on
        if len(instance.jobs) and (pieces := parts_of(instance, lineup)):
            judged += 1
            whole, scores = score(instance, lineup), [score(each.instance, each.start) for each in pieces]
            assert sum(each.loss for each in scores) == pytest.approx(whole.loss), seed
            assert {c.name for each in scores for c in each.broken} == {c.name for c in whole.broken}, seed
            again = put_together(instance, pieces, [each.start for each in pieces])
            assert score(instance, again).loss == pytest.approx(whole.loss), seed
    assert judged >= 5


def test_three_presses_that_are_alike_lose_three_times_what_one_does():
    one, three = (plan(replace(presses(n, 4), allow=("reorder",)), explain=False) for n in (1, 3))
    assert one.status == three.status == "optimal"
    assert three.loss == pytest.approx(3 * one.loss)


def test_the_cores_change_no_plan(monkeypatch):
    instance, found = first_instance(presses(4, 15)), []
    for cores in (1, 3):
        monkeypatch.setattr(side_by_side, "cores", lambda cores=cores: cores)
        found.append(solved(instance, effort=0.01))
    assert (runs_of(found[0].lineup), found[0].evaluations) == (
        runs_of(found[1].lineup),
        found[1].evaluations,
    )
    moves, losses = np.array(found[0].convergence).T
    assert (np.diff(moves) >= 0).all()
    assert losses[-1] == pytest.approx(score(instance, found[0].lineup).loss)


def test_an_interruption_ends_every_thread():
    class Impatient:
        def report(self, label, share_done):
            raise KeyboardInterrupt

    instance, threads = first_instance(presses(4, 40)), threading.active_count()
    with listening(Impatient()), pytest.raises(KeyboardInterrupt):
        solved(instance, seconds=1e6, settings=SearchSettings(effort=1000))
    assert threading.active_count() == threads


@pytest.mark.parametrize("count", [1, 2])
def test_effort_multiplies_the_work(count):
    instance = first_instance(presses(count, 30))
    little, more = (
        solved(instance, settings=SearchSettings(effort=each)).evaluations for each in (0.005, 0.02)
    )
    assert 2.5 * little < more < 6 * little
