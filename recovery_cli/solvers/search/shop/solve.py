"""The search for a shop: a start, annealing, and then undoing what gained nothing."""

import math

import numpy as np

from recovery_cli.core.wording import listed
from recovery_cli.model.constraints import largest_lots
from recovery_cli.model.evaluator import score
from recovery_cli.model.instance import Instance
from recovery_cli.model.lineup import Lineup, listed_lineup
from recovery_cli.solvers.base import Deadline, Solution
from recovery_cli.solvers.options import SolveOptions
from recovery_cli.solvers.search.pool import BestSoFar
from recovery_cli.solvers.search.shop.cooling import Cooling
from recovery_cli.solvers.search.shop.kernel import annealing
from recovery_cli.solvers.search.shop.lineups import lineup_of
from recovery_cli.solvers.search.shop.population import Population
from recovery_cli.solvers.search.shop.starts import best_start
from recovery_cli.solvers.search.shop.state import Packed, packed
from recovery_cli.solvers.search.shop.walker import ShopPlan, ShopWalker

_WALKERS = 2
_WORK_PER_PAIR, _MOST_WORK = 2e6, 1.25e10
_SHARE_UNLESS_PLAIN, _SHARE_IF_BRIEF, _SHARE_BY_SIZE = 0.72, 0.5, ((1_000, 3_000), (1.0, 0.6))
"""Of the most work. A plan and the brief searches for its reasons must all end within the default time
limit."""
_SHARE_FOR_TIDYING, _TIDYING_PER_PAIR = 0.03, 5_000


def usual_work(operations: int) -> float:
    """For all walkers together."""
    return min(_WORK_PER_PAIR * max(operations, 6) ** 2, _MOST_WORK)


def solve_shop(
    instance: Instance,
    options: SolveOptions,
    deadline: Deadline,
    start: Lineup | None,
    good_enough: float = -math.inf,
) -> Solution:
    """It may stop at a plan whose loss is `good_enough`."""
    annealing.load()
    shop, nearby = packed(instance), start is not None and options.effort < 1
    if not (count := len(shop.state.operations)):
        return Solution(listed_lineup(instance, largest_lots(instance)), 1)
    if (first := best_start(instance, shop, start, deadline, nearby=nearby)) is None:
        return Solution(None, 1)
    walkers = [ShopWalker(shop.state) for _ in range(_WALKERS)]
    seeds = np.random.SeedSequence(options.seed).generate_state(_WALKERS, np.uint64)
    for walker, seed in zip(walkers, seeds, strict=True):
        walker.search["random"] = seed
        walker.load(first)
    cheap_enough = good_enough - _loss_less_cost(instance, shop, walkers[0])
    coolings = [Cooling(walker, deadline, cheap_enough) for walker in walkers]
    most = _MOST_WORK * (1.0 if walkers[0].search["is_plain"] else _SHARE_UNLESS_PLAIN)
    most *= float(np.interp(count, *_SHARE_BY_SIZE))
    work = options.work * min(usual_work(count), most * (_SHARE_IF_BRIEF if options.effort < 1 else 1.0))
    best = BestSoFar[ShopPlan]()
    Population(coolings, work, best, deadline, options.seed).run(first, nearby=nearby)
    moves = sum(int(walker.search["move"]) for walker in walkers)
    if best.plan is None:
        return Solution(None, moves, message=_what_is_in_the_way(instance, shop, walkers[0].current()))
    tidying = min(_SHARE_FOR_TIDYING * work, _TIDYING_PER_PAIR * max(count, 30) ** 2)
    for plan in (coolings[0].tidy(best.plan, tidying), best.plan):
        if (scored := score(instance, lineup := lineup_of(instance, shop, plan))).feasible:
            convergence = tuple((tried, scored.loss + cost - best.cost) for tried, cost in best.trace)
            return Solution(lineup, moves, convergence=convergence)
    return Solution(None, moves, message=_what_is_in_the_way(instance, shop, best.plan))


def _loss_less_cost(instance: Instance, shop: Packed, walker: ShopWalker) -> float:
    """What the kernel leaves out, as the same for all plans. Infinite where its cost is not just money."""
    plan, jobs = walker.best(), walker.state.jobs
    if (
        plan is None
        or jobs["required"].any()
        or jobs["draw_rate"].any()
        or shop.state.operations["spoiling"].any()
    ):
        return math.inf
    return score(instance, lineup_of(instance, shop, plan)).loss - plan.cost


def _what_is_in_the_way(instance: Instance, shop: Packed, plan: ShopPlan) -> str | None:
    broken = [each.name for each in score(instance, lineup_of(instance, shop, plan)).broken]
    return (
        f"its last try breaks {listed(broken, most=5)}: loosen that, or allow more levers" if broken else None
    )
