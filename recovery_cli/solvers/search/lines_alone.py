"""Plans lines that are timed alone: a start, a proof where the plant is small, and else annealing."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from recovery_cli.core.run_keys import BEYOND_LOT_SIZING, run_keys
from recovery_cli.core.wording import listed
from recovery_cli.model.evaluator import score
from recovery_cli.model.forbidden import forbidden_changeovers
from recovery_cli.model.instance import Instance
from recovery_cli.model.least_run import has_short_run, least_runs
from recovery_cli.model.lineup import Lineup, listed_lineup
from recovery_cli.solvers.base import Deadline, Solution
from recovery_cli.solvers.options import SolveOptions
from recovery_cli.solvers.search.clashes import clashes
from recovery_cli.solvers.search.cooling import Cooling
from recovery_cli.solvers.search.evolution import Evolution
from recovery_cli.solvers.search.job_rules import least_job_costs
from recovery_cli.solvers.search.kernel.tolerances import SAME_COST
from recovery_cli.solvers.search.pool import BestSoFar
from recovery_cli.solvers.search.proof import may_be_provable, rule_out_others
from recovery_cli.solvers.search.second_tries import try_again
from recovery_cli.solvers.search.starts import conforming, dispatched_plans
from recovery_cli.solvers.search.tidying import SAME_MONEY, tidied
from recovery_cli.solvers.search.walker import Snapshot, Walker

_WORK_TO_PROVE = 150_000_000
_WORK_BEFORE_A_PROOF = 1_000_000
_SHARE_FOR_SIZING = 0.2
_SHARE_FOR_TIDYING, _TIDYING_PER_JOB = 0.06, 30_000


class _Task(NamedTuple):
    work: int
    work_to_prove: int
    good_enough: float
    """As the kernel counts cost."""
    nearby: bool


def usual_work(jobs: int) -> int:
    return int(min(100_000 * jobs**2, 300_000_000))


def solve_lines_alone(
    instance: Instance,
    options: SolveOptions,
    deadline: Deadline,
    start: Lineup | None,
    good_enough: Callable[[], float],
    portion: float,
) -> Solution:
    """`good_enough` gives a loss at which to stop. `portion` is the instance's share of the whole book."""
    walker = Walker(instance, options.seed)
    if reasons := clashes(instance, walker.state):
        return Solution.impossible(reasons)
    nearby = start is not None and options.effort < 1
    given, sized = [] if start is None else [start], None
    if _can_size(instance) and not (nearby and _has_levers(walker)):
        sized = _size_lots(
            instance, options, deadline.share(_SHARE_FOR_SIZING) if _has_levers(walker) else deadline
        )
        given += [] if sized.lineup is None else [sized.lineup]
        if sized.lineup is not None and has_short_run(instance, sized.lineup):
            sized = None
        elif not _has_levers(walker):
            return sized
    elif not nearby and (rough := _within_limits(instance, deadline.share(_SHARE_FOR_SIZING))):
        given.append(rough)
    first = _best_start(walker, [*given, *dispatched_plans(instance, walker.state.jobs)])
    if first is None:
        return Solution(None, 1)

    best, floor = BestSoFar[Snapshot](), _least_cost(walker)
    # A brief search is one of many, and most of its proofs would run out of work anyway.
    to_prove = int(portion * options.work * options.effort**0.5 * _WORK_TO_PROVE)
    task = _Task(
        int(options.work * usual_work(walker.jobs_in_play)),
        to_prove,
        max(floor, _as_cost(walker, good_enough())),
        nearby,
    )
    proven = _improve(walker, first, best, task, deadline) or best.cost <= floor
    if not (proven or options.effort < 1 or best.cost <= task.good_enough):
        try_again(walker, first, best, task.work, portion * options.work, deadline)
    found = []
    if best.plan is not None:
        work = _SHARE_FOR_TIDYING * options.work * usual_work(walker.jobs_in_play)
        tidy = tidied(walker, best.plan, int(min(work, _TIDYING_PER_JOB * walker.jobs_in_play)), deadline)
        found = [walker.lineup_of(tidy), walker.lineup_of(best.plan)]
    found += [] if sized is None or sized.lineup is None else [sized.lineup]
    evaluations = walker.moves_tried + 1
    scores = [(each.loss, lineup) for lineup in found if (each := score(instance, lineup)).feasible]
    if not scores:
        if proven and not found:
            return Solution.impossible([_all_were_tried(instance)])
        return Solution(None, evaluations, message=_last_obstacle(walker))
    least = min(loss for loss, _ in scores)
    lineup = next(lineup for loss, lineup in scores if loss <= least + SAME_MONEY * walker.job_worth)
    convergence = tuple((moves, least + cost - best.cost) for moves, cost in best.trace)
    return Solution(lineup, evaluations, least if proven else None, convergence=convergence)


def _improve(
    walker: Walker, start: Snapshot, best: BestSoFar[Snapshot], task: _Task, deadline: Deadline
) -> bool:
    """Whether every plan better than `best` or, if that has none, every plan was ruled out."""

    def evolve(work: int) -> None:
        Evolution(Cooling(walker, work, deadline, task.good_enough), best.plan or start, best).run(
            nearby=task.nearby
        )

    first_work = min(task.work, _WORK_BEFORE_A_PROOF) if may_be_provable(walker) else task.work
    evolve(first_work)
    if best.cost <= task.good_enough or not may_be_provable(walker):
        return False
    proven = rule_out_others(walker, task.work_to_prove, deadline.share(0.5))
    best.note(walker.best(), walker.moves_tried)
    if not proven and task.work > first_work:
        evolve(task.work - first_work)
    return proven


def _as_cost(walker: Walker, loss: float) -> float:
    """The two differ by a constant, which any plan that breaks nothing tells."""
    if (plan := walker.best()) is None:
        return -math.inf
    return loss + plan.cost - score(walker.instance, walker.lineup_of(plan)).loss


def _all_were_tried(instance: Instance) -> str:
    short = ", short of runs under a tenth of their job," * bool(least_runs(instance).any())
    fault = (
        "has a forbidden changeover or breaks another"
        if instance.modes.changeovers.forbids_any
        else "breaks a"
    )
    return f"every plan that the levers allow{short} was tried, and each {fault} constraint"


def _last_obstacle(walker: Walker) -> str | None:
    counts = walker.state.lines["forbidden"]
    names = [name for name, count in zip(walker.instance.lines.names, counts, strict=True) if count]
    return f"its last try still had a forbidden changeover on {listed(names, most=5)}" if names else None


def _can_size(instance: Instance) -> bool:
    """Sizing knows nothing of forbidden changeovers, and need not where the listed order has none."""
    return (
        instance.as_listed
        and (BEYOND_LOT_SIZING - {"forbidden"}).isdisjoint(run_keys(instance.problem))
        and not forbidden_changeovers(instance, listed_lineup(instance)).any()
    )


def _has_levers(walker: Walker) -> bool:
    jobs, lines = walker.state.jobs, walker.state.lines
    by_job = ~jobs["needs_run"] | jobs["may_split"] | jobs["may_move"]
    return bool(
        by_job.any() or (lines["may_reorder"] & (lines["jobs"] > 1)).any() or len(walker.state.offers)
    )


def _size_lots(instance: Instance, options: SolveOptions, deadline: Deadline) -> Solution:
    from recovery_cli.solvers.exact.solve import solve as solve_exactly

    return solve_exactly(instance, options, deadline)


def _within_limits(instance: Instance, deadline: Deadline) -> Lineup | None:
    """A start that shares out the budget and the space well, which small moves are slow to do.

    The lots are sized as if there were no store, lot rule or closure.
    """
    if not instance.as_listed or (instance.problem.budget is None and instance.problem.space is None):
        return None
    from recovery_cli.solvers.exact.solve import solve_roughly

    return solve_roughly(instance, deadline)


def _best_start(walker: Walker, lineups: list[Lineup]) -> Snapshot | None:
    """None only where frozen runs leave no plan that the search could hold."""
    starts = []
    for lineup in lineups:
        for keep_splits in (True, False):
            plan = walker.snapshot_of(
                conforming(walker.instance, walker.state.jobs, lineup, keep_splits=keep_splits)
            )
            if plan is not None and walker.load(plan):
                starts.append(replace(plan, cost=walker.cost))
                break
    return min(starts, key=lambda plan: plan.cost, default=None)


def _least_cost(walker: Walker) -> float:
    """No plan costs less: it would have no setup and no delay, and make just what pays."""
    floor = float(least_job_costs(walker.state.jobs).sum())
    return floor + SAME_COST * abs(floor)
