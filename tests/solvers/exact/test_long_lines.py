"""The dynamic program that finds good plans for long shared lines."""

from pathlib import Path

import pytest

from recovery_cli import load, plan
from recovery_cli.sizing.formulate import formulate
from recovery_cli.solvers.base import Deadline
from recovery_cli.solvers.exact import long_lines
from recovery_cli.solvers.exact.incumbent import Incumbent
from tests.plants import random_plant

LONG_LINE = Path(__file__).parents[2] / "faults" / "long-line.yaml"


def test_a_hundred_products_on_one_line_need_no_other_solver():
    """120,394,267 is the loss that a separate dynamic program found. Local search ends above 145 million."""
    incumbent = Incumbent(formulate(load(LONG_LINE)))

    long_lines.sweep_long_lines(incumbent, Deadline(300))

    assert incumbent.loss <= 120_394_267


@pytest.mark.parametrize("seed", range(6))
def test_it_comes_within_half_a_percent_of_a_proven_optimum(seed):
    problem = random_plant(seed, (6,), 4, limits=seed % 2, extras=seed > 3)
    best, incumbent = plan(problem, explain=False, time_limit=300), Incumbent(formulate(problem))

    long_lines.plan_long_lines(incumbent, Deadline(300))

    assert best.status == "optimal"
    assert incumbent.loss <= 1.005 * best.loss


@pytest.mark.parametrize("seed", range(4))
def test_with_no_time_the_plan_is_no_worse_than_one_made_by_hand(seed):
    result = plan(random_plant(seed, (8,), 6, limits=False, extras=False), time_limit=0)

    savings = [each.saving for each in result.explanation.alternatives if not each.broken]
    assert savings
    assert min(savings) >= -1e-9 * result.loss
