"""A shop's plan with more of one order in it, at every step."""

from collections.abc import Iterator

import numpy as np

from recovery_cli.core.arrays import Flags, Floats
from recovery_cli.model.costs import units_shipped
from recovery_cli.model.evaluator import Score, score
from recovery_cli.model.lineup import Lineup, Steps
from recovery_cli.model.placing.placement import CircleError
from recovery_cli.model.placing.shortages import step_totals
from recovery_cli.model.shop import SAME_UNITS, Shop
from recovery_cli.planning.levers import levers_overstepped


def with_more_in_a_shop(plan: Score, job: int, amounts: list[float]) -> Iterator[Score]:
    """Its parts are made in full too. A step's last run grows, and a step with none gets one at home."""
    instance, lineup, placement = plan.instance, plan.timing.lineup, plan.timing.placement
    shop, jobs = instance.shop, instance.jobs
    assert shop is not None and placement is not None
    turn, made = np.argsort(placement.order), units_shipped(instance, plan.timing).item(job)
    last_run = {lineup.operation.item(run): run for run in placement.order}
    totals, family = step_totals(instance, lineup), _with_parts(shop, job)
    for amount in amounts:
        quantity, new = lineup.quantity.copy(), {}
        for each in family:
            wanted = made + amount if each == job else jobs.quantity.item(each)
            for number in shop.on_lines[each]:
                if (more := wanted - totals.item(number)) <= SAME_UNITS * wanted:
                    continue
                if number in last_run:
                    quantity[last_run[number]] += more
                else:
                    new[number] = more
        for turns in _turns(plan, job, list(new)):
            trial = _with_runs(plan, quantity, new, [*turn.tolist(), *turns])
            try:
                if not levers_overstepped(instance, trial) and (scored := score(instance, trial)).timing:
                    yield scored
            except CircleError:
                continue


def _with_parts(shop: Shop, job: int) -> list[int]:
    """Each after its own parts."""
    found, unvisited = list[int](), [job]
    while unvisited:
        found += unvisited
        unvisited = list({part for each in unvisited for part in shop.parts[each]})
    return list(dict.fromkeys(reversed(found)))


def _turns(plan: Score, job: int, new: list[int]) -> set[tuple[float, ...]]:
    """Ways to fit new runs into the order of placing: as listed, ahead of what is due later, or last."""
    instance, lineup, placement = plan.instance, plan.timing.lineup, plan.timing.placement
    assert placement is not None
    operations, placed = instance.operations, lineup.take(np.array(placement.order, int))

    def ahead_of(follows: Flags) -> float:
        return int(np.append(follows, True).argmax()) - 0.5

    at_home = placed.line == operations.home[placed.operation]
    as_listed = [
        ahead_of(
            at_home
            & (placed.line == operations.home[each])
            & (operations.rank[placed.operation] > operations.rank[each])
        )
        for each in new
    ]
    by_due = ahead_of(instance.jobs.due[placed.job] > instance.jobs.due[job])
    return {tuple(as_listed), (by_due,) * len(new), (len(placed) - 0.5,) * len(new)}


def _with_runs(plan: Score, quantity: Floats, new: dict[int, float], turn: list[float]) -> Lineup:
    lineup, operations, added = plan.timing.lineup, plan.instance.operations, np.array(list(new), int)
    assert lineup.steps is not None
    operation, line = np.append(lineup.operation, added), np.append(lineup.line, operations.home[added])
    priority = np.argsort(np.argsort(turn, kind="stable")).astype(float) + 1
    steps = Steps(operation, priority, np.append(lineup.steps.not_before, [np.nan] * len(new)))
    fuller = Lineup(
        operations.job[operation], line, np.append(quantity, list(new.values())), lineup.worked, steps
    )
    return fuller.take(np.lexsort((priority, line)))
