"""Large convex programs are merged and scaled. Here small ones are too, and held to their plain form."""

from dataclasses import replace

import numpy as np
import pytest

from recovery_cli import plan
from recovery_cli.reading.problem.loader import load_text
from recovery_cli.sizing.formulate import formulate
from recovery_cli.solvers.base import Deadline
from recovery_cli.solvers.exact import convex, relaxation
from recovery_cli.studies.generating.problems import generate_text
from tests.plants import gear, random_plant, tiny


def relaxed(problem):
    model = formulate(problem)
    program = model.program(float(model.loss(model.repair(model.upper))), whole=model.whole_units)
    found = convex.ConvexSolver(program).relax(Deadline(300))
    return found.value * program.money, found.bound * program.money


@pytest.mark.parametrize("whole", [False, True])
@pytest.mark.parametrize("seed", range(12))
def test_merging_changes_neither_the_optimum_nor_its_bound(seed, whole, monkeypatch):
    cycles = (1, 3, 5, 20)[seed % 4]
    problem = random_plant(seed, (1,) * 6, cycles, lot=40, whole=whole, limits=seed % 3 > 0)
    if formulate(problem).clashes():
        problem = replace(problem, products=tuple(replace(p, min_fill_rate=0) for p in problem.products))
    plain = relaxed(problem)

    monkeypatch.setattr(convex, "_MANY_VARIABLES", 0)

    assert relaxed(problem) == pytest.approx(plain, rel=1e-5)


def test_lots_after_a_line_has_caught_up_share_one_variable():
    """Two idle hours a cycle win back three in two cycles. A first lot always stands alone."""
    model = formulate(tiny(gear(backorder_cost=1), gear("B"), downtime=3, recovery_cycles=50))

    kept, _ = model.program(np.inf, whole=False).merged()

    assert kept[kept < 100].tolist() == [0, 1, 49, 50, 99]


@pytest.mark.parametrize(
    ("lines", "cycles", "long_stops"), [(1, 1000, True), (5, 300, True), (500, 12, False)]
)
def test_a_large_plant_is_proven_and_its_limits_bind(lines, cycles, long_stops):
    text = generate_text(0, 1, lines, cycles, limits="binding", whole_units=False, long_stops=long_stops)

    result = plan(load_text(text), time_limit=300)

    assert result.bound - result.profit <= 3e-5 * result.loss
    assert {row.name: row.shadow_price for row in result.evaluation.constraints}["budget"] > 0


def test_prices_read_off_the_solve_are_those_of_a_solve_of_their_own(monkeypatch):
    problem = random_plant(1, (1,) * 100, 8, extras=False)
    read_off = [row.shadow_price for row in plan(problem).evaluation.constraints]

    monkeypatch.setattr(relaxation, "_MANY_LOTS_TO_PRICE", np.inf)

    assert np.count_nonzero(read_off) > 5
    assert read_off == pytest.approx([row.shadow_price for row in plan(problem).evaluation.constraints], 1e-2)
