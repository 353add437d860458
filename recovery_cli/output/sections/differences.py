"""Where a plan that was given to `evaluate` differs from the solver's."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from recovery_cli.core.tolerances import NEGLIGIBLE
from recovery_cli.model.evaluation import Evaluation
from recovery_cli.output.blocks import Block, Bullets, Column, Table
from recovery_cli.output.sections.schedule import shift_hours
from recovery_cli.output.sections.view import View


class _Task(NamedTuple):
    """One step of a job."""

    job: int
    number: int
    step: str | None


def differences_from_best(view: View) -> Iterator[Block]:
    best = view.result.best
    if best is None:
        return
    ours, theirs = _runs_by_task(view.evaluation), _runs_by_task(best)
    tasks = [task for task in sorted({*ours, *theirs}) if _differ(view, best, task, ours[task], theirs[task])]
    shown, note = view.shortened(tasks, f"{'steps' if view.has_steps else 'jobs'} that differ")
    if shown:
        rows = [
            [
                *(
                    view.job_key(task.job)[:1]
                    + [task.step or "-"] * view.has_steps
                    + view.job_key(task.job)[1:]
                ),
                _runs(view, view.evaluation, ours[task]),
                _runs(view, best, theirs[task]),
            ]
            for task in shown
        ]
        columns = [*view.run_columns, Column("this plan", "prose"), Column("solver's plan", "prose")]
        title = "Good units that differ from the solver's plan"
        yield Table(title, columns, rows, note, key_columns=2 + view.has_steps)
    items, note = view.shortened(
        [*_sequences(view, best), *_holds(view, best), *_shifts(view, best)], "differences"
    )
    if items:
        yield Bullets(
            f"{'Other differences' if shown else 'Differences'} from the solver's plan", items, note
        )


def _name(view: View, task: _Task) -> str:
    return f"{task.step} of " * bool(task.step) + view.job_name(task.job)


def _tasks(evaluation: Evaluation) -> list[_Task]:
    """By run."""
    jobs = evaluation.runs.job.tolist()
    if evaluation.shop is None:
        return [_Task(job, 0, None) for job in jobs]
    return [_Task(job, run.number, run.step) for job, run in zip(jobs, evaluation.shop.runs, strict=True)]


def _runs_by_task(evaluation: Evaluation) -> dict[_Task, list[int]]:
    runs = defaultdict(list)
    for run, task in enumerate(_tasks(evaluation)):
        runs[task].append(run)
    return runs


def _differ(view: View, best: Evaluation, task: _Task, ours: list[int], theirs: list[int]) -> bool:
    """In their quantities, their lines or their number of runs."""
    one, other = view.evaluation.runs, best.runs
    # Fractional lots from a solver carry noise in their last digits.
    noise = 0.0 if view.problem.whole_units else NEGLIGIBLE * view.evaluation.jobs.quantity.item(task.job)
    return len(ours) != len(theirs) or any(
        one.line.item(run) != other.line.item(twin)
        or abs(one.quantity.item(run) - other.quantity.item(twin)) > noise
        for run, twin in zip(ours, theirs, strict=True)
    )


def _runs(view: View, evaluation: Evaluation, own: list[int]) -> str:
    runs, shop = evaluation.runs, evaluation.shop
    parts = []
    for run in sorted(own, key=runs.start.item):
        line, home = runs.line[run], shop.runs[run].home if shop else evaluation.jobs.line[runs.job[run]]
        where = f" {_place(view, evaluation, run)}" * bool(view.is_book or view.result.levers)
        where += f" on {evaluation.lines[line].name}" * int(line != home)
        parts.append(view.units(runs.quantity.item(run)) + where)
    return " + ".join(parts) or "skipped"


def _place(view: View, evaluation: Evaluation, run: int) -> str:
    """Where it stands on its line."""
    if evaluation.runs.position[run] == 1:
        return "first"
    step = evaluation.shop and evaluation.shop.runs[run - 1].step
    return f"after {_name(view, _Task(evaluation.runs.job.item(run - 1), 0, step or None))}"


def _sequences(view: View, best: Evaluation) -> Iterator[str]:
    """For each line, the first two tasks that both plans run there, but in another order."""
    plans = [(_tasks(plan), plan.runs.line) for plan in (view.evaluation, best)]
    if plans[0][0] == plans[1][0]:
        return
    for line, described in enumerate(best.lines):
        one, other = (
            dict.fromkeys(tasks[slice(*np.searchsorted(lines, [line, line + 1]))]) for tasks, lines in plans
        )
        pairs = zip(
            [task for task in one if task in other], [task for task in other if task in one], strict=True
        )
        if swapped := next((pair for pair in pairs if pair[0] != pair[1]), None):
            first, second = (_name(view, task) for task in swapped)
            twin = next(
                run for run, each in enumerate(zip(*plans[1], strict=True)) if each == (swapped[0], line)
            )
            yield (
                f"The order on {described.name} first differs where this plan runs {first} before {second}. "
                f"The solver's plan runs it {_place(view, best, twin)}."
            )


def _holds(view: View, best: Evaluation) -> Iterator[str]:
    ours, theirs = (
        {task for task, run in zip(_tasks(plan), plan.shop.runs, strict=True) if run.not_before is not None}
        if plan.shop
        else set()
        for plan in (view.evaluation, best)
    )
    for subject, held in (("this plan", ours - theirs), ("the solver's plan", theirs - ours)):
        for task in sorted(held):
            yield f"Only {subject} holds back {_name(view, task)}."


def _shifts(view: View, best: Evaluation) -> Iterator[str]:
    ours, theirs = view.evaluation.overtime, best.overtime
    for subject, worked, others in (("this plan", ours, {*theirs}), ("the solver's plan", theirs, {*ours})):
        for shift in worked:
            if shift not in others:
                yield f"Only {subject} works the extra shift {shift_hours(view, shift)} on {shift.line}."
