"""The search for a shop: a start, annealing, and then undoing what gained nothing."""

import math
from collections.abc import Iterator

import numpy as np

from recovery_cli.model.constraints import largest_lots
from recovery_cli.model.evaluator import score
from recovery_cli.model.instance import Instance
from recovery_cli.model.lineup import Lineup, listed_lineup
from recovery_cli.solvers.base import Deadline, Solution
from recovery_cli.solvers.options import SolveOptions
from recovery_cli.solvers.search.pool import BestSoFar
from recovery_cli.solvers.search.shop.cooling import Cooling
from recovery_cli.solvers.search.shop.dispatching import dispatched_plans
from recovery_cli.solvers.search.shop.kernel import annealing
from recovery_cli.solvers.search.shop.lineups import lineup_of, plan_like
from recovery_cli.solvers.search.shop.population import Population, _t
from recovery_cli.solvers.search.shop.state import Packed, packed
from recovery_cli.solvers.search.shop.walker import ShopPlan, ShopWalker

_WALKERS = 2
_SHARE_FOR_TIDYING, _TIDYING_PER_PAIR = 0.03, 5_000


def usual_work(operations: int) -> float:
    """For all walkers together."""
    return min(2e6 * max(operations, 6) ** 2, _t("WORK", 1.1e10))


def solve_shop(
    instance: Instance,
    options: SolveOptions,
    deadline: Deadline,
    start: Lineup | None,
    good_enough: float = -math.inf,
) -> Solution:
    """It may stop at a plan whose loss is `good_enough`."""
    annealing.load()
    shop, listed = packed(instance), listed_lineup(instance, largest_lots(instance))
    if not (count := len(shop.state.operations)):
        return Solution(listed, 1)
    walkers = [ShopWalker(shop.state) for _ in range(_WALKERS)]
    for walker, seed in zip(
        walkers, np.random.SeedSequence(options.seed).generate_state(_WALKERS, np.uint64), strict=True
    ):
        walker.search["random"] = seed
    if (first := _best_start(walkers, list(_starts(instance, shop, listed, start)))) is None:
        return Solution(None, 1)
    offset = _loss_less_cost(instance, shop, walkers[0])
    coolings = [Cooling(walker, deadline, good_enough - offset) for walker in walkers]
    work, best = options.work * usual_work(count), BestSoFar[ShopPlan]()
    Population(coolings, work, best, deadline, options.seed).run(
        first, nearby=start is not None and options.effort < 1
    )
    moves = sum(int(walker.search["move"]) for walker in walkers)
    if best.plan is None:
        return Solution(None, moves)
    tidy = coolings[0].tidy(
        best.plan, min(_SHARE_FOR_TIDYING * work, _TIDYING_PER_PAIR * max(count, 30) ** 2)
    )
    for plan in (tidy, best.plan):
        if (scored := score(instance, lineup := lineup_of(instance, shop, plan))).feasible:
            convergence = tuple((tried, scored.loss + cost - best.cost) for tried, cost in best.trace)
            return Solution(lineup, moves, convergence=convergence)
    return Solution(None, moves)


def _starts(instance: Instance, shop: Packed, listed: Lineup, start: Lineup | None) -> Iterator[ShopPlan]:
    if start is not None:
        yield plan_like(instance, shop, start, keeps_splits=True)
        yield plan_like(instance, shop, start, keeps_splits=False)
    yield (whole := plan_like(instance, shop, listed, keeps_splits=False))
    if start is None and not shop.state.lines["keeps_order"].any():
        yield from dispatched_plans(shop.state, whole)


def _best_start(walkers: list[ShopWalker], plans: list[ShopPlan]) -> ShopPlan | None:
    """It is left in the walkers. A plan that breaks nothing comes first."""
    search = walkers[0].search
    ranked = [
        (walkers[0].breaks_constraints, search["cost"], n)
        for n, plan in enumerate(plans)
        if walkers[0].load(plan)
    ]
    if not ranked:
        return None
    for walker in walkers:
        walker.load(plans[min(ranked)[2]])
    return plans[min(ranked)[2]]


def _loss_less_cost(instance: Instance, shop: Packed, walker: ShopWalker) -> float:
    """The kernel leaves out what is the same for all plans. Infinite where its cost has more than money in
    it."""
    plan, state = walker.best(), walker.state
    if (
        plan is None
        or state.jobs["required"].any()
        or state.operations["spoiling"].any()
        or state.jobs["draw_rate"].any()
    ):
        return math.inf
    return score(instance, lineup_of(instance, shop, plan)).loss - plan.cost
