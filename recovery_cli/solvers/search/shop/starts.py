"""The plan from which a shop's search starts."""

from collections.abc import Iterator

import numpy as np

from recovery_cli.model.constraints import largest_lots
from recovery_cli.model.instance import Instance
from recovery_cli.model.lineup import Lineup, listed_lineup
from recovery_cli.solvers.base import Deadline
from recovery_cli.solvers.search.shop.dispatching import dispatched_plans
from recovery_cli.solvers.search.shop.lineups import plan_like
from recovery_cli.solvers.search.shop.state import Packed
from recovery_cli.solvers.search.shop.walker import ShopPlan, ShopWalker


def best_start(
    instance: Instance, shop: Packed, start: Lineup | None, deadline: Deadline, *, nearby: bool
) -> ShopPlan | None:
    """One that breaks nothing comes first. Any frozen runs are marked in the shop's state."""
    if instance.frozen is not None and len(instance.frozen) and instance.in_force is not None:
        plans = iter([_freeze(instance, shop, instance.in_force, instance.frozen)])
    else:
        plans = _candidates(instance, shop, start, nearby=nearby)
    walker, best = ShopWalker(shop.state), None
    for plan in plans:
        if walker.load(plan):
            rank = walker.breaks_constraints, walker.search["cost"]
            best = (rank, plan) if best is None or rank < best[0] else best
        if best is not None and deadline.passed:
            break
    return best and best[1]


def _candidates(
    instance: Instance, shop: Packed, start: Lineup | None, *, nearby: bool
) -> Iterator[ShopPlan]:
    for given in dict.fromkeys(each for each in (start, instance.in_force) if each is not None):
        yield plan_like(instance, shop, given, keeps_splits=True)
        if np.bincount(given.operation).max(initial=0) > 1:
            yield plan_like(instance, shop, given, keeps_splits=False)
    yield (
        whole := plan_like(
            instance, shop, listed_lineup(instance, largest_lots(instance)), keeps_splits=False
        )
    )
    if not nearby and not shop.state.lines["keeps_order"].any():
        yield from dispatched_plans(shop.state, whole)


def _freeze(instance: Instance, shop: Packed, in_force: Lineup, frozen: Lineup) -> ShopPlan:
    state, plan = shop.state, plan_like(instance, shop, in_force, keeps_splits=True)
    runs = plan.choices[plan.choices["quantity"] > 0]
    for line, count in enumerate(np.bincount(frozen.line).tolist()):
        own = runs["run"][state.modes["line"][runs["mode"]] == line][:count]
        state.runs["frozen_after"][own] = np.append(len(state.order) + line, own)[: len(own)]
    state.search["is_plain"] = False
    return plan
