"""The evaluator and the handover against the wall-clock simulation, on random plans of random plants."""

import random
from collections import Counter
from dataclasses import asdict, replace

import numpy as np
import pytest

from recovery_cli.model.building.first_stop import first_instance
from recovery_cli.model.evaluator import evaluate_lineup, score
from recovery_cli.model.later_stops.handover import hand_over
from recovery_cli.model.naming import plan_of
from tests.run_plants import KEYS, random_lineup, random_run_plant
from tests.run_simulation import Shop

KINDS = {
    "rotation": lambda seed, **more: random_run_plant(seed, whole=seed % 3 > 0, **more),
    "own lines": lambda seed, **more: random_run_plant(seed, (1, 1, 2), 3, **more),
    "orders": lambda seed, **more: random_run_plant(seed, (2, 2), orders=8, whole=seed % 3 > 0, **more),
}
SEEDS = range(40)


def follow(shop, instance, lineup, until=np.inf):
    plan = plan_of(instance, lineup, lineup.quantity, np.zeros((0, 0)))
    return shop.follow(plan.runs, plan.overtime, until)


@pytest.mark.parametrize("kind", KINDS)
def test_money_times_stores_and_breaches_are_the_clocks(kind):
    for seed in SEEDS:
        instance = first_instance(KINDS[kind](seed))
        for wildness in (0.0, 0.2, 0.6):
            lineup = random_lineup(instance, seed, wildness=wildness)
            found, shop = evaluate_lineup(instance, lineup), follow(Shop(instance.problem), instance, lineup)

            case = f"seed {seed}, wildness {wildness}"
            times = [[shop.plant_time(t) for t in (w.setup_start, w.start, w.end)] for w in shop.works]
            costs = asdict(found.costs)
            runs = np.column_stack([found.runs.setup_start, found.runs.start, found.runs.end])
            assert runs == pytest.approx(np.reshape(times, (-1, 3)), abs=1e-6), case
            assert costs == pytest.approx({name: shop.costs[name] for name in costs}, abs=1e-6), case
            assert (found.profit, found.ideal_profit) == pytest.approx((shop.profit, shop.ideal_profit)), case
            assert {constraint.name for constraint in found.broken} == shop.broken, case
            for store in found.stores:
                assert store.short_units == pytest.approx(shop.short_units[store.product], abs=1e-4), case
                assert store.runs_out == pytest.approx(shop.runs_out.get(store.product), abs=1e-6), case


@pytest.mark.parametrize("kind", KINDS)
def test_times_inside_extra_shifts_are_the_clocks(kind):
    inside = 0
    for seed in SEEDS:
        instance = first_instance(KINDS[kind](seed))
        lineup = random_lineup(instance, seed)
        found, shop = evaluate_lineup(instance, lineup), follow(Shop(instance.problem), instance, lineup)
        for work, offsets in zip(shop.works, found.runs.in_shifts, strict=True):
            for wall, offset in zip((work.setup_start, work.start, work.end), offsets, strict=True):
                time = shop.plant_time(wall)
                if not np.isnan(offset):
                    inside += 1
                    assert shop.wall(time) + offset == pytest.approx(wall), seed
                else:
                    into = wall - shop.wall(time)
                    assert min(abs(into - edge) for edge in (0, shop.room.get(round(time, 9), 0))) < 1e-6, (
                        seed
                    )
    assert inside >= 5


def _plan_that_recovers(instance, seed):
    for attempt in range(12):
        lineup = random_lineup(instance, 100 * seed + attempt, wildness=0.25 + 0.05 * attempt)
        if not any(
            each.broken and each.name.startswith("schedule") for each in score(instance, lineup).constraints
        ):
            return lineup
    return None


@pytest.mark.parametrize("kind", KINDS)
def test_the_total_after_later_stops_is_that_of_what_was_really_run(kind):
    stages = Counter()
    for seed in SEEDS:
        problem, dice = KINDS[kind](seed), random.Random(seed)
        instance, shop, incurred = first_instance(problem), Shop(problem), 0.0
        while (lineup := _plan_that_recovers(instance, seed)) is not None and stages[seed] < 3:
            at = instance.at + dice.choice([dice.randint(1, 20), dice.uniform(0, 20), dice.randint(20, 110)])
            line, length = dice.randrange(len(instance.lines)), dice.choice([0, 2, dice.uniform(0, 5)])
            downtime = np.maximum(instance.lines.downtime - (at - instance.at), 0.0)
            downtime[line] = max(downtime[line], length)
            follow(shop, instance, lineup, at).stop(instance.lines.names[line], length)
            handover = hand_over(instance, lineup, at, downtime)
            instance, incurred = handover.instance, incurred + handover.loss_incurred
            stages[seed] += 1
        lineup = random_lineup(instance, seed)
        found = evaluate_lineup(instance, lineup)

        assert len(instance.jobs) == len(shop.open_jobs()), seed
        assert incurred + found.loss == pytest.approx(follow(shop, instance, lineup).loss, abs=1e-5), seed
        assert {constraint.name for constraint in found.broken} == shop.broken, seed
    assert stages.total() > len(SEEDS)


@pytest.mark.parametrize("kind", KINDS)
def test_carrying_on_after_a_stop_of_no_length_changes_nothing(kind):
    """Left out is what a stop does change: how long made units are held, with which run they ship, and
    that a job with a line to itself has had its setup on every line."""
    tried = 0
    for seed in SEEDS:
        problem = KINDS[kind](seed, keys=KEYS - {"ship_made_units"})
        products = tuple(replace(product, holding_cost=0.0) for product in problem.products)
        instance, at = first_instance(replace(problem, products=products)), random.Random(seed).uniform(0, 60)
        if (lineup := _plan_that_recovers(instance, seed)) is None:
            continue
        before, runs = score(instance, lineup), evaluate_lineup(instance, lineup).runs
        under_way = runs.job[(runs.setup_start < at) & (at < runs.end)]
        begun, to_come = set(runs.job[runs.setup_start < at]), set(runs.job[runs.setup_start >= at])
        each_set_up = instance.set_up_each_job[instance.jobs.product]
        if len(set(under_way)) < len(under_way) or any(each_set_up[job] for job in begun & to_come):
            continue
        downtime = np.maximum(instance.lines.downtime - at, 0.0)
        handover = hand_over(instance, lineup, at, downtime, same_window=True)
        after, tried = score(handover.instance, handover.carried_on), tried + 1

        assert handover.loss_incurred + after.loss == pytest.approx(before.loss, abs=1e-6), seed
        assert after.feasible or not before.feasible, seed
    assert tried >= 5
