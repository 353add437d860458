"""Where a plan that was given to `evaluate` differs from the solver's."""

from collections.abc import Iterator

import numpy as np

from recovery_cli.core.tolerances import NEGLIGIBLE
from recovery_cli.model.evaluation import Evaluation
from recovery_cli.output.blocks import Block, Bullets, Column, Table
from recovery_cli.output.sections.schedule import shift_hours
from recovery_cli.output.sections.view import View, runs_by_job


def differences_from_best(view: View) -> Iterator[Block]:
    best = view.result.best
    if best is None:
        return
    shown, note = view.shortened(_jobs_that_differ(view, best), "jobs that differ")
    if shown:
        plans = (view.evaluation, view.runs_of), (best, runs_by_job(best))
        rows = [[*view.job_key(job), *(_runs(view, plan, own[job]) for plan, own in plans)] for job in shown]
        columns = [*view.job_columns, Column("this plan", "prose"), Column("solver's plan", "prose")]
        yield Table("Good units that differ from the solver's plan", columns, rows, note, key_columns=2)
    items, note = view.shortened([*_sequences(view, best), *_shifts(view, best)], "differences")
    if items:
        yield Bullets(
            f"{'Other differences' if shown else 'Differences'} from the solver's plan", items, note
        )


def _jobs_that_differ(view: View, best: Evaluation) -> list[int]:
    """In their quantities, their lines or their number of runs."""
    quantity = view.evaluation.jobs.quantity
    differs = view.run_counts != np.bincount(best.runs.job, minlength=len(quantity))
    ours, theirs = (
        np.column_stack([runs.job, runs.line, runs.quantity])[np.argsort(runs.job, kind="stable")]
        for runs in (view.evaluation.runs, best.runs)
    )
    ours, theirs = (each[~differs[each[:, 0].astype(int)]] for each in (ours, theirs))
    job = ours[:, 0].astype(int)
    # Fractional lots from a solver carry noise in their last digits.
    noise = NEGLIGIBLE * quantity[job] * (not view.problem.whole_units)
    differs[job[(ours[:, 1] != theirs[:, 1]) | (np.abs(ours[:, 2] - theirs[:, 2]) > noise)]] = True
    jobs: list[int] = np.flatnonzero(differs).tolist()
    return jobs


def _runs(view: View, evaluation: Evaluation, own: list[int]) -> str:
    runs, home = evaluation.runs, evaluation.jobs.line
    parts = [
        view.units(runs.quantity.item(run))
        + f" on {evaluation.lines[runs.line[run]].name}" * int(runs.line[run] != home[runs.job[run]])
        for run in own
    ]
    return " + ".join(parts) or "skipped"


def _sequences(view: View, best: Evaluation) -> Iterator[str]:
    """For each line, the first two jobs that both plans run there, but in another order."""
    ours, theirs = view.evaluation.runs, best.runs
    if np.array_equal(ours.job, theirs.job):
        return
    for line, described in enumerate(best.lines):
        one, other = (dict.fromkeys(runs.job[runs.line == line].tolist()) for runs in (ours, theirs))
        pairs = zip([job for job in one if job in other], [job for job in other if job in one], strict=True)
        if swapped := next((pair for pair in pairs if pair[0] != pair[1]), None):
            first, second = map(view.job_name, swapped)
            yield f"The order on {described.name} first differs where this plan runs {first} before {second}."


def _shifts(view: View, best: Evaluation) -> Iterator[str]:
    ours, theirs = view.evaluation.overtime, best.overtime
    for subject, worked, others in (("this plan", ours, {*theirs}), ("the solver's plan", theirs, {*ours})):
        for shift in worked:
            if shift not in others:
                yield f"Only {subject} works the extra shift {shift_hours(view, shift)} on {shift.line}."
