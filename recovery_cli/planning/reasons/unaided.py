"""The plans that a planner would make without help."""

from collections.abc import Mapping

import numpy as np

from recovery_cli.core.arrays import Flags
from recovery_cli.model.constraints import largest_lots
from recovery_cli.model.evaluation import Evaluation
from recovery_cli.model.evaluator import score
from recovery_cli.model.instance import Instance
from recovery_cli.model.lineup import Lineup, Steps, listed_lineup
from recovery_cli.model.placing.dispatch import dispatch
from recovery_cli.planning.result import Alternative, Unaided


def unaided_plans(instance: Instance, *, listed_only: bool = False) -> dict[Unaided, Lineup]:
    """Each makes every job whole, at home or in its group. `listed_only` spares a shop's dispatch."""
    listed = listed_lineup(instance, largest_lots(instance))
    if instance.rotation is not None:
        return {"run_late": listed}
    if instance.shop is not None:
        plans: dict[Unaided, Lineup] = {"listed_order": listed}
        if not listed_only:
            plans["earliest_due"] = _dispatched(instance, listed)
        return plans
    jobs = instance.jobs
    job = np.lexsort((np.where(_may_sort(instance)[jobs.line], jobs.due, 0.0), jobs.line))
    return {
        "listed_order": listed,
        "earliest_due": Lineup(job, listed.line, listed.quantity[job], listed.worked),
    }


def _may_sort(instance: Instance) -> Flags:
    """Per line. Like for like: one that the solver must leave in its order stays so, unless all must."""
    lines = instance.lines
    return lines.may("reorder") if lines.may("reorder").any() else lines.is_open


def _dispatched(instance: Instance, listed: Lineup) -> Lineup:
    """With the stop known, a line that comes free takes the step that can begin first, and is due first."""
    shop, lines = instance.shop, instance.lines
    assert shop is not None
    groups = {line.name: line.group for line in instance.problem.lines}
    group, sorts, moves = [groups.get(name) for name in lines.names], _may_sort(instance), lines.may("move")
    hosts, planned, running = dict[int, list[int]](), dict[int, float](), []
    for number, home in zip(listed.operation.tolist(), listed.line.tolist(), strict=True):
        operation, under_way, hosts[number] = shop.operations[number], shop.under_way[home], [home]
        is_begun = operation.done > 0 or (under_way is not None and under_way.operation == number)
        if is_begun and shop.set_up_for[home] == operation.kind and not lines.downtime[home]:
            running.append(number)
        elif not sorts[home]:
            planned[number] = operation.rank
        elif moves[home] and group[home]:
            hosts[number] = [
                line for line in operation.modes if group[line] == group[home] and lines.is_open[line]
            ]
    requests = np.array(
        [request[:2] for request in dispatch(instance, hosts, planned, running)], int
    ).reshape(-1, 2)
    turn = np.argsort(requests[:, 1], kind="stable")
    number, line = requests[turn].T
    quantity = np.bincount(listed.operation, listed.quantity, len(shop.operations))[number]
    steps = Steps(number, turn.astype(float) + 1, np.full(len(turn), np.nan))
    return Lineup(instance.operations.job[number], line, quantity, listed.worked, steps)


def alternatives(
    instance: Instance, plans: Mapping[Unaided, Lineup], own: Evaluation
) -> tuple[Alternative, ...]:
    found = []
    for name, lineup in plans.items():
        scored = score(instance, lineup)
        profit, late = own.ideal_profit - scored.loss, int(scored.jobs.late.sum())
        found.append(Alternative(name, profit, scored.loss - own.loss, scored.broken, late))
    return tuple(found)
