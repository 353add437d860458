"""The placing of runs against the tick-by-tick simulation, and against what no plan may ever do."""

from collections import Counter
from dataclasses import asdict, replace
from itertools import chain, combinations

import numpy as np
import pytest

from recovery_cli.core.resources import Crew
from recovery_cli.model.building.first_stop import first_instance
from recovery_cli.model.evaluator import score
from recovery_cli.model.naming import lineup_of, plan_of
from recovery_cli.planning import planner
from recovery_cli.reading.problem.loader import load_text
from tests.run_plants import random_lineup, random_run_plant
from tests.step_plants import KEYS, TICK, random_plan, random_shop_text
from tests.step_simulation import Simulation, UndecidedError, ticks

JUDGED = {"flow", "material", "max_wait", "changeover", "truck"}
# These take their due times from the listed plan or from a store, which the simulation does not play.
PLAYED = KEYS - {"stock", "no_due"}
RARE = "changeovers", "forbidden", "trucks", "time_left", "done", "time", "outside"


def placed(seeds, **keys):
    """Each shop's score with a simulation of the same plan, and the placed runs by line and position."""
    for seed in seeds:
        text = random_shop_text(seed, on_grid=True, keys=PLAYED, **keys)
        problem = load_text(text)
        instance, plan = first_instance(problem), random_plan(problem, seed)
        try:
            simulation = Simulation(text, plan)
        except UndecidedError:
            continue
        if instance.shop is not None:
            scored = score(instance, lineup_of(instance, plan))
            names = [instance.lines.names[line] for line in scored.timing.lineup.line]
            runs = sorted(zip(names, scored.timing.placement.runs, strict=True), key=lambda each: each[0])
            played = sorted(simulation.played, key=lambda run: run.line)
            yield seed, scored, simulation, list(zip((run for _, run in runs), played, strict=True))


def ticks_in(periods):
    return [tick for start, end in periods for tick in range(round(start / TICK), round(end / TICK))]


def test_times_money_and_breaches_are_the_simulations():
    seen = Counter()
    for seed, scored, simulation, runs in chain(placed(range(40)), placed(range(40, 55), always=RARE)):
        for run, played in runs:
            assert (ticks_in(run.setting_up), ticks_in(run.making)) == (played.setting_up, played.making), (
                seed
            )
        costs = scored.ledger.totals
        assert costs.setup == pytest.approx(sum(played.setup_cost for _, played in runs)), seed
        assert costs.backorder == pytest.approx(simulation.backorder_cost()), seed
        assert {each.name for each in scored.broken if each.kind in JUDGED} == simulation.broken, seed
        seen.update(
            [run.held_by.kind for run, _ in runs if run.held_by] + [each.kind for each in scored.broken]
        )
    assert set(seen) >= {"release", "step", "order", "tool", "crew", "material", "hold"} | JUDGED - {
        "flow",
        "truck",
    }


def test_no_plan_has_a_tool_in_two_places_too_few_people_or_material_before_it_comes():
    """The times are the evaluator's. The simulation only tells what the file says."""
    checked = Counter()
    always = "tool", "crew", "second_crew", "setup_crew", "absence", "materials", "late_delivery"
    for seed, _, shop, runs in placed(range(100, 125), always=always, orders=6):
        for (one, this), (other, that) in combinations(runs, 2):
            if (tool := shop.tool(this.order, this.step)) and tool == shop.tool(that.order, that.step):
                checked["tool"] += 1
                assert one.end <= other.begin or other.end <= one.begin, seed

        busy, used = Counter(), Counter()
        for run, played in sorted(runs, key=lambda each: each[0].start):
            step = shop.lines[played.line] | shop.steps(played.order)[played.step]
            crew = step.get("crew", {})
            for periods, needs in (run.setting_up, step.get("setup_crew", crew)), (run.making, crew):
                busy.update({(name, tick): n for name, n in needs.items() for tick in ticks_in(periods)})
            used.update(played.material)
            for name in played.material:
                come = sum(quantity for at, quantity in shop.deliveries(name) if at <= ticks(run.start))
                checked["material"] += 1
                assert used[name] <= come or f"material:{name}" in shop.broken, seed
        assert all(people <= shop.at_work(*when) for when, people in busy.items()), seed
        checked["people"] += sum(people == shop.at_work(*when) for when, people in busy.items())
    assert min(checked[kind] for kind in ("tool", "material", "people")) >= 50


@pytest.mark.parametrize("whole", [True, False])
def test_placing_a_book_of_single_steps_is_timing_each_line_alone(whole):
    """A crew that nobody needs makes the runs be placed one by one."""
    for seed in range(30):
        problem = random_run_plant(seed, (2, 2), orders=8, whole=whole)
        instance = first_instance(problem)
        lineup = random_lineup(instance, seed)
        lineup = lineup.take(lineup.quantity > 0).joined()
        plan = plan_of(instance, lineup, lineup.quantity, np.zeros((0, 0)))
        alone = planner.score(problem, plan)
        tied = planner.score(replace(problem, crews=(Crew(name="idle", people=1),)), plan)

        assert alone.shop is None and tied.shop is not None
        assert _times(tied) == pytest.approx(_times(alone), abs=1e-6), seed
        assert asdict(tied.costs) == pytest.approx(asdict(alone.costs), abs=1e-6), seed
        assert tied.loss == pytest.approx(alone.loss, abs=1e-6), seed
        assert {each.name for each in tied.broken} == {each.name for each in alone.broken}, seed


def _times(evaluation):
    runs = evaluation.runs
    lines = [evaluation.lines[line].name for line in runs.line]
    return np.column_stack([runs.start, runs.end])[np.argsort(lines, kind="stable")]
