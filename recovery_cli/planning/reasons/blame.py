"""Why each order is late or short. Each cause rests on a plan that the evaluator has scored."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from recovery_cli.core.tolerances import NEGLIGIBLE
from recovery_cli.model.evaluation import JobOutcomes
from recovery_cli.model.evaluator import Score, score
from recovery_cli.model.in_force.leeway import keeps_frozen
from recovery_cli.model.instance import Instance
from recovery_cli.model.lineup import Lineup
from recovery_cli.model.merit import merit_of
from recovery_cli.planning.answer import Answer
from recovery_cli.planning.levers import late_on_closed_lines, levers_overstepped
from recovery_cli.planning.reasons.unaided import unaided_plans
from recovery_cli.planning.result import Blame, Choice, Share, fares_worse
from recovery_cli.solvers.base import ONE_CENT

_RUNS_TO_SCORE, _SHOP_RUNS_TO_SCORE, _MOST_TRIALS = 40_000, 2_000, 48
"""For the plans that bring one order forward. A count, so that no sentence depends on the machine's load."""


def blame_of(answer: Answer, unstopped: Answer) -> dict[int, Blame]:
    """For each late or short order, by job. Empty for a rotation, and with no stop."""
    instance, lineup, evaluation = answer.instance, answer.lineup, answer.evaluation
    assert lineup is not None and evaluation is not None
    now = evaluation.jobs
    hit = np.flatnonzero(now.late | now.cut)
    if not (instance.problem.orders and instance.is_disrupted and len(hit)):
        return {}
    same = score(instance.undisrupted(), lineup).jobs
    added = np.maximum(now.delay - same.delay * same.late, 0.0) * now.late
    # Less than is shown, and so no reason to say that the stop makes an order worse.
    added[(same.late | now.cut) & (added < instance.problem.clock.convert(1, "minute"))] = 0.0
    other = None if unstopped.timed_out or unstopped.evaluation is None else unstopped.evaluation.jobs
    left = [
        job for job in hit[np.argsort(-now.delivery_loss[hit], kind="stable")].tolist() if _is_hit(same, job)
    ]
    choices, closed = _choices(answer, unstopped, left), late_on_closed_lines(instance, evaluation)
    is_closed = np.isin(lineup.line, [instance.lines.names.index(name) for name in closed])
    worse = fares_worse(now, same if other is None else other)

    def judged(job: int) -> Blame:
        delay = added.item(job)
        if not _is_hit(same, job):
            return Blame("stop", "yes", delay)
        is_spared = other is not None and _is_spared(now, other, job)
        if choice := choices.get(job):
            # Where the stop leaves no time for all, it is part of why this one gives way.
            gives_way = choice.saves == "orders" and (is_spared or delay > 0)
            return Blame("choice", "partly" if gives_way else "no", delay, choice)
        if is_spared:
            return Blame("stop", "yes", delay)
        share: Share = "partly" if delay or (now.cut[job] and worse[job]) else "no"
        if now.late[job] and is_closed[lineup.job == job].all() and closed:
            return Blame("closed_line", share, delay)
        if other is None:
            return Blame("unknown", None if now.cut[job] else share, delay)
        return Blame("anyway", share, delay)

    return {job: judged(job) for job in hit.tolist()}


def _is_hit(jobs: JobOutcomes, job: int) -> bool:
    return bool(jobs.late[job] or jobs.cut[job])


def _is_spared(now: JobOutcomes, other: JobOutcomes, job: int) -> bool:
    """An order that the other plan only trims a little is not late there, nor the other way round."""
    shares_trouble = (now.late[job] and other.late[job]) or (now.cut[job] and other.cut[job])
    is_milder = not shares_trouble and other.delivery_loss[job] < now.delivery_loss[job]
    return bool(is_milder or not _is_hit(other, job))


def _choices(answer: Answer, unstopped: Answer, jobs: list[int]) -> dict[int, Choice]:
    """For those of the jobs that some allowed plan, stop and all, has in full and on time."""
    instance, lineup = answer.instance, answer.lineup
    assert lineup is not None
    if not jobs:
        return {}
    most = (_SHOP_RUNS_TO_SCORE if instance.shop else _RUNS_TO_SCORE) // max(len(lineup), 1)
    forward = [each for job in jobs[: min(most, _MOST_TRIALS) // 2] for each in _brought_forward(answer, job)]
    by_hand = unaided_plans(instance, listed_only=not most).values()
    best: dict[int, Score] = {}
    for trial in (*by_hand, answer.before, unstopped.lineup, *forward):
        if trial is None:
            continue
        scored = score(instance, trial)
        spared = [job for job in jobs if not _is_hit(scored.jobs, job)]
        spared = [job for job in spared if job not in best or merit_of(scored).beats(merit_of(best[job]))]
        if spared and scored.feasible and _is_allowed(instance, trial):
            best |= dict.fromkeys(spared, scored)
    own = score(instance, lineup)
    return {job: _choice(own, scored, job) for job, scored in best.items()}


def _is_allowed(instance: Instance, lineup: Lineup) -> bool:
    return keeps_frozen(instance, lineup) and not levers_overstepped(instance, lineup)


def _brought_forward(answer: Answer, job: int) -> Iterator[Lineup]:
    """The plan with this job's runs as much sooner as it is late, and then first on their lines."""
    instance, lineup, evaluation = answer.instance, answer.lineup, answer.evaluation
    assert lineup is not None and evaluation is not None
    runs, is_own, operations = evaluation.runs, lineup.job == job, instance.operations
    follows = operations.follows[operations.job == job]
    # Ahead of its own parts, an order would wait for them for ever.
    has_parts = instance.shop is not None and (operations.job[follows[follows >= 0]] != job).any()
    if evaluation.jobs.cut[job] or not is_own.any() or has_parts:
        return
    first = np.arange(len(lineup)) - is_own * len(lineup)
    if lineup.steps is None:
        sooner = runs.setup_start - is_own * evaluation.jobs.delay[job]
        ends = np.where(is_own, sooner, runs.end - NEGLIGIBLE * (runs.end - runs.setup_start))
        yield lineup.take(np.lexsort((ends, lineup.line))).joined()
    else:
        priority = lineup.steps.priority
        steps = lineup.steps._replace(
            priority=priority + ~is_own * np.nan_to_num(priority).max(),
            not_before=np.where(is_own, np.nan, lineup.steps.not_before),
        )
        lineup = replace(lineup, steps=steps)
    yield lineup.take(np.lexsort((first, lineup.line))).joined()


def _choice(own: Score, other: Score, job: int) -> Choice:
    """What the plan gets for it is the largest of the things that the other plan pays more for."""
    ours, theirs = own.ledger.totals, other.ledger.totals
    harm = other.jobs.delivery_loss - own.jobs.delivery_loss
    harm[job] = 0.0
    cost = other.loss - own.loss
    if merit_of(other).firm_delay > merit_of(own).firm_delay * (1 + NEGLIGIBLE):
        firm = own.instance.jobs.firm & (other.jobs.delay > own.jobs.delay)
        return Choice("firm", cost, tuple(np.flatnonzero(firm).tolist()))
    favoured = np.flatnonzero(harm >= ONE_CENT)
    options = {
        Choice("setups", cost): theirs.setup - ours.setup,
        Choice("orders", cost, tuple(favoured[np.argsort(-harm[favoured])].tolist())): harm[favoured].sum(),
        Choice("overtime", cost): theirs.overtime - ours.overtime,
        Choice("moving", cost): theirs.moving - ours.moving,
        Choice("changes", cost): theirs.changes - ours.changes,
        Choice("holding", cost): theirs.holding - ours.holding,
        Choice("write_offs", cost): theirs.write_offs - ours.write_offs,
        Choice("making", cost): other.jobs.delivery_loss[job] - own.jobs.delivery_loss[job],
    }
    largest = max(options, key=options.__getitem__)
    return largest if min(cost, options[largest]) >= ONE_CENT else Choice("nothing", cost)
