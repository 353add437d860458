"""Plans the parts of a book in threads. Each has its own count of work, so the cores change no plan."""

import math
import os
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from dataclasses import replace

import numpy as np

from recovery_cli.core.arrays import Floats
from recovery_cli.core.progress import listening, report
from recovery_cli.model.instance import Instance
from recovery_cli.model.lineup import Lineup
from recovery_cli.solvers.base import Deadline, Solution
from recovery_cli.solvers.options import LEAST_EFFORT, SolveOptions
from recovery_cli.solvers.search.apart.parts import Part, put_together
from recovery_cli.solvers.search.lines_alone import usual_work
from recovery_cli.solvers.search.walker import in_play

_TIME_TO_SPARE = 1.5
"""A part may take so much more than its share of the time, as others may end early."""
_SECONDS_BETWEEN_REPORTS = 0.1

SolvePart = Callable[[Instance, SolveOptions, Deadline, Lineup | None, float], Solution]


class _Progress:
    """Listens to one part, in its thread."""

    share_done = 0.0

    def report(self, label: str, share_done: float) -> None:
        self.share_done = max(self.share_done, share_done)

    def announce(self, text: str) -> None:
        """A part has no wait to explain, as its kernel is loaded."""


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def solve_parts(
    whole: Instance, parts: Sequence[Part], solve: SolvePart, options: SolveOptions, deadline: Deadline
) -> Solution:
    works, in_all, threads = _work_and_threads(whole, parts, is_brief=options.effort < 1)
    effort = max(options.settings.effort * min(in_all / works.sum(), 1.0), LEAST_EFFORT)
    options = replace(options, settings=replace(options.settings, effort=effort))
    portions, deadline = works / works.sum(), deadline.share(1.0)
    progress = [_Progress() for _ in parts]

    def solve_part(number: int) -> Solution:
        share = min(_TIME_TO_SPARE * threads * works[number] / works[number:].sum(), 1.0)
        with listening(progress[number]):
            part = parts[number]
            found = solve(part.instance, options, deadline.share(share), part.start, portions.item(number))
        progress[number].share_done = 1.0
        return found

    with ThreadPoolExecutor(threads) as pool:
        try:
            solving = [pool.submit(solve_part, number) for number in range(len(parts))]
            while wait(solving, _SECONDS_BETWEEN_REPORTS, FIRST_EXCEPTION).not_done:
                for each in filter(lambda each: each.done(), solving):
                    each.result()
                report("Searching", float(portions @ [each.share_done for each in progress]))
        finally:
            # Only this thread hears Ctrl-C.
            deadline.cancel()
            pool.shutdown(cancel_futures=True)
    return _summed(whole, parts, [each.result() for each in solving])


def _work_and_threads(whole: Instance, parts: Sequence[Part], *, is_brief: bool) -> tuple[Floats, float, int]:
    """What each part would get by itself, the most for all of them, and how many to plan at once.

    All together get what two cores do in the time of one large search. That of a shop takes two by itself.
    The brief searches behind a plan's reasons get no more than for a book that is all one.
    """
    if whole.shop is None:
        works = [usual_work(math.ceil(in_play(part.instance).sum())) for part in parts]
        return np.array(works, float), (1 if is_brief else 2) * usual_work(len(whole.jobs)), cores()
    from recovery_cli.solvers.search.shop.solve import usual_work as of_a_shop

    shop_works = np.array([of_a_shop(len(part.operations)) for part in parts])
    return shop_works, of_a_shop(len(whole.operations.job)), math.ceil(cores() / 2)


def _summed(whole: Instance, parts: Sequence[Part], solutions: Sequence[Solution]) -> Solution:
    evaluations = sum(each.evaluations for each in solutions)
    if reasons := [each.message or "" for each in solutions if each.least_loss == math.inf]:
        return Solution.impossible(list(dict.fromkeys(filter(None, reasons))))
    bounds = [each.least_loss for each in solutions if each.least_loss is not None]
    least_loss = sum(bounds) if len(bounds) == len(parts) else None
    plans = [each.lineup for each in solutions if each.lineup is not None]
    if len(plans) < len(parts):
        obstacle = next((each.message for each in solutions if each.lineup is None), None)
        return Solution(None, evaluations, least_loss, message=obstacle)
    return Solution(
        put_together(whole, parts, plans), evaluations, least_loss, convergence=_convergence(solutions)
    )


def _convergence(solutions: Sequence[Solution]) -> tuple[tuple[int, float], ...]:
    """As if all parts had advanced at one pace. It begins once each has a plan."""
    if not all(each.convergence for each in solutions):
        return ()
    traces = [np.array(each.convergence).T / [[max(each.evaluations, 1)], [1]] for each in solutions]
    shares = np.unique(
        np.maximum(np.concatenate([done for done, _ in traces]), max(done[0] for done, _ in traces))
    )
    losses = np.sum([loss[np.searchsorted(done, shares, "right") - 1] for done, loss in traces], axis=0)
    moves = np.rint(shares * sum(each.evaluations for each in solutions)).astype(int)
    return tuple(zip(moves.tolist(), losses.tolist(), strict=True))
