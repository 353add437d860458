"""Says where a job is split for no other reason than to ship some of it sooner."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from recovery_cli.core.tolerances import TOLERANCE
from recovery_cli.model.evaluator import Score, score
from recovery_cli.model.lineup import Lineup, part_units
from recovery_cli.planning.actions.layout import Layout, Told, units

_MOST_TRIED, _MOST_TRIED_IN_A_SHOP = 40, 5
"""Each takes the scoring of a whole plan."""


def with_early_shipping(told: Iterable[Told], plan: Layout) -> Iterator[Told]:
    """The same actions, with that reason added to the splits for which it holds. Only an order's last step
    on a line is tried, as a split of any other feeds the next step."""
    scored, shop = score(plan.instance, plan.lineup), plan.instance.shop
    left = _MOST_TRIED if shop is None else _MOST_TRIED_IN_A_SHOP
    for operation, action in told:
        job = plan.instance.operations.job.item(operation)
        if left and action.kind == "split" and (shop is None or shop.on_lines[job][-1] == operation):
            left -= 1
            yield operation, replace(action, text=action.text + _reason(plan, scored, operation))
        else:
            yield operation, action


def _reason(plan: Layout, split: Score, operation: int) -> str:
    """It holds if making all of it in its last run would cost nothing more, but for its own lateness."""
    instance, jobs, runs = plan.instance, plan.instance.jobs, plan.runs_of(operation)
    job = instance.operations.job.item(operation)
    if len(runs) < 2 or len(set(plan.line[runs].tolist())) > 1 or not split.feasible:
        return ""
    in_one = _merged(plan.lineup, runs)
    whole, noise = score(instance, in_one), TOLERANCE * float(split.ideal.revenue.sum())
    later = whole.ledger.costs["backorder"].item(job) - split.ledger.costs["backorder"].item(job)
    if not (whole.feasible and noise < whole.loss - split.loss <= later + noise):
        return ""
    waits = jobs.draw_rate[job] == 0 and not instance.problem.ship_made_units
    made = (jobs.made - part_units(instance)).item(job) if waits else 0.0
    reason = f", only so that {units(made + plan.quantity[runs[:-1]].sum())} ship sooner"
    if made:
        shipping = replace(instance, problem=replace(instance.problem, ship_made_units=True))
        if score(shipping, in_one).loss <= score(shipping, plan.lineup).loss + noise:
            reason += f"; with ship_made_units, the {units(made)} already made would ship with no split"
    return reason


def _merged(lineup: Lineup, runs: list[int]) -> Lineup:
    quantity, kept = lineup.quantity.copy(), np.delete(np.arange(len(lineup)), runs[:-1])
    quantity[runs[-1]] = quantity[runs].sum()
    return replace(lineup, quantity=quantity).take(kept)
