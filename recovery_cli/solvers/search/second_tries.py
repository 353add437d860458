"""A small plant's search is short, and one search may settle on the wrong sequence. So it gets several."""

import math
from dataclasses import replace

from recovery_cli.solvers.base import Deadline
from recovery_cli.solvers.search.cooling import Cooling
from recovery_cli.solvers.search.evolution import Evolution
from recovery_cli.solvers.search.pool import BestSoFar
from recovery_cli.solvers.search.walker import Snapshot, Walker

_MOST_JOBS, _MOST_TRIES, _MOST_WORK = 14, 10, 60_000_000
_MOST_TO_SIZE, _ENOUGH_TO_AGREE = 2, 5
_ALIKE, _WORTH_SIZING, _A_GAIN = 1e-4, 2e-3, 1e-9
"""Shares of what a job is worth."""
_REACHES = 1.0, 0.03, 0.003


def try_again(
    walker: Walker, start: Snapshot, best: BestSoFar[Snapshot], work: int, care: float, deadline: Deadline
) -> None:
    """Searches afresh until enough tries agree, and then sizes the runs of the best few exactly.

    Each try gets so much `work`. `care` is a multiple of the usual number of tries.
    """
    tries = int(min(_MOST_TRIES * care, _MOST_WORK * care / max(work, 1))) * (
        len(walker.state.jobs) <= _MOST_JOBS
    )
    found = [] if best.plan is None else [best.plan]
    for _ in range(tries):
        agreeing = sum(plan.cost <= best.cost + _ALIKE * walker.job_worth for plan in found)
        if agreeing >= _ENOUGH_TO_AGREE or deadline.passed:
            break
        walker.forget_best()
        Evolution(Cooling(walker, work, deadline, -math.inf), start, own := BestSoFar[Snapshot]()).run(
            nearby=False
        )
        found += [] if own.plan is None else [own.plan]
        best.note(own.plan, walker.moves_tried)
    sequences: dict[bytes, Snapshot] = {}
    for plan in sorted(found, key=lambda plan: plan.cost):
        if plan.cost <= best.cost + _WORTH_SIZING * walker.job_worth:
            sequences.setdefault(plan.counts.tobytes() + plan.parts.tobytes() + plan.worked.tobytes(), plan)
    for plan in list(sequences.values())[: min(_MOST_TO_SIZE, tries)]:
        best.note(with_exact_sizes(walker, plan, deadline), walker.moves_tried)


def with_exact_sizes(walker: Walker, plan: Snapshot, deadline: Deadline) -> Snapshot:
    """Among all sizes or, where that is too hard to settle, among ever nearer ones."""
    from recovery_cli.solvers.search.exact_sizes import exact_sizes

    for reach in _REACHES:
        if (
            sizes := exact_sizes(walker.instance, walker.state, walker.lineup_of(plan), reach, deadline)
        ) is None:
            continue
        walker.forget_best()
        sized = walker.best() if walker.load(replace(plan, quantities=sizes.quantities)) else None
        if sized is not None and sized.cost < plan.cost - _A_GAIN * walker.job_worth:
            plan = sized
        if sized is not None and sizes.are_best:
            break
    return plan
