"""The evaluator against the clock simulation, on random plans of random plants."""

from dataclasses import asdict

import numpy as np
import pytest

from recovery_cli.sizing.accounts import evaluate_lots
from recovery_cli.sizing.formulate import formulate
from tests.plants import gear, press, random_plant, random_published_plant, tiny
from tests.simulation import lots_by_name, simulate

UNUSED_COSTS = dict.fromkeys(["overtime", "moving", "changes", "write_offs", "rework"], 0)
KINDS = {
    "single": lambda seed: random_plant(seed),
    "shared": lambda seed: random_plant(seed, (3, 1, 2)),
    "whole": lambda seed: random_plant(seed, (2, 1), lot=15, whole=True),
    "published": random_published_plant,
}


def random_plans(model, seed, largest=1.0):
    rng = np.random.default_rng(seed)
    shares = rng.uniform(0, largest, (6, len(model.jobs))) ** rng.uniform(0, 1, (6, 1))
    lots = model.lower + shares * (model.upper - model.lower)
    return np.rint(lots) if model.whole_units else lots


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("largest", [1.0, 1.6], ids=["within bounds", "oversized"])
def test_money_times_and_slack_are_the_clocks(kind, seed, largest):
    problem = KINDS[kind](seed)
    model = formulate(problem)
    for lots in random_plans(model, seed, largest):
        evaluation = evaluate_lots(model, lots)
        run, schedule = simulate(problem, lots_by_name(evaluation.plan)), evaluation.schedule

        assert evaluation.profit == pytest.approx(run.profit)
        assert evaluation.profit == pytest.approx(evaluation.revenue - sum(asdict(evaluation.costs).values()))
        assert asdict(evaluation.costs) == pytest.approx(UNUSED_COSTS | run.costs, abs=1e-6)
        for (name, cycle), times in run.jobs.items():
            job = evaluation.plan.products.index(name), cycle
            assert (schedule.start[job], schedule.end[job], schedule.delay[job]) == pytest.approx(
                times, abs=1e-6
            )
        assert bool(evaluation.broken) != run.feasible
        for constraint in evaluation.constraints:
            # The clock shows no slack on a line that waits for its ideal start, so only a breach compares.
            if not constraint.name.startswith("schedule") or (constraint.broken and largest == 1):
                assert constraint.slack == pytest.approx(run.slack[constraint.name], abs=1e-6)


@pytest.mark.parametrize("kind", KINDS)
def test_a_population_scores_as_its_members_do(kind):
    model = formulate(KINDS[kind](0))
    plans = random_plans(model, 0)

    assert model.loss(plans) == pytest.approx([float(model.loss(lots)) for lots in plans])
    assert model.slack(plans) == pytest.approx(np.array([model.slack(lots) for lots in plans]))


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize("kind", KINDS)
def test_repair_makes_any_plan_feasible(kind, seed):
    model = formulate(KINDS[kind](seed))

    repaired = model.repair(random_plans(model, seed, 1.6))

    assert model.meets_constraints(repaired).tolist() == [not model.clashes()] * len(repaired)


def test_ninety_good_units_at_ninety_percent_start_as_a_hundred():
    model = formulate(tiny(gear(lot_size=90, reliability=0.9)))

    assert evaluate_lots(model, model.upper).schedule.units_to_start.tolist() == [[100, 100, 100]]


def test_a_line_is_back_on_schedule_with_the_first_job_that_starts_on_time():
    """Three hours late, the press wins back two a cycle, so the third cycle starts on time at hour 20."""
    model = formulate(press(downtime=3))

    (line,) = evaluate_lots(model, model.upper).lines

    assert (line.products, line.back_on_schedule) == ((0, 1), pytest.approx(20))


def test_part_of_a_unit_breaks_whole_units():
    evaluation = evaluate_lots(formulate(tiny()), np.array([80, 79.75, 80]))

    assert [(constraint.name, constraint.slack) for constraint in evaluation.broken] == [
        ("whole_units:A", -0.25)
    ]
