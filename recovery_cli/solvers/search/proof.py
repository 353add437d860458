"""Proves a small plant's best plan by ruling out every other."""

from itertools import product

import numpy as np

from recovery_cli.core.arrays import Floats
from recovery_cli.solvers.base import Deadline
from recovery_cli.solvers.search.compiling.records import new_table
from recovery_cli.solvers.search.kernel.enumerating import Choice, Tally, Tree, Walk
from recovery_cli.solvers.search.kernel.records import Job, Run
from recovery_cli.solvers.search.kernel.tolerances import SAME_TOTAL
from recovery_cli.solvers.search.walker import Snapshot, Walker

_MOST_JOBS = 14
_MOST_SIZES = 5_000
_MOST_SHIFTS = 8
_WORK_AT_A_TIME = 2_000_000


def may_be_provable(walker: Walker) -> bool:
    """Sizes must come in steps, or be fixed, for there to be an end to them."""
    jobs = walker.state.jobs
    if (plan := walker.instance.in_force) is not None:
        # The proof would pass over the runs that only a plan in force may have.
        own, is_open = jobs[plan.job], walker.instance.lines.is_open[plan.line]
        is_astray = (plan.line != own["home"]) & ~(own["may_move"] & is_open)
        if (
            is_astray | ((plan.quantity == 0) & ~own["needs_run"] & (walker.instance.frozen is not None))
        ).any():
            return False
    is_fixed = ~jobs["may_split"] & (~jobs["partial"] | (jobs["least"] == jobs["quantity"]))
    countable = is_fixed | (jobs["quantity"] - jobs["base"] <= _MOST_SIZES * jobs["step"])
    return len(jobs) <= _MOST_JOBS and len(walker.state.offers) <= _MOST_SHIFTS and bool(countable.all())


def rule_out_others(walker: Walker, work: int, deadline: Deadline) -> bool:
    """Whether, within so much work, the walker's best was shown to be the best there is, or that there is
    no plan. Any better plan that is met becomes its best."""
    state, until = walker.state, walker.work + work
    tree, lines = _tree(walker), len(state.lines)
    nothing = np.zeros(lines, int), np.zeros(0, int), np.zeros(0)
    for choice in product((False, True), repeat=len(state.offers)):
        worked = np.zeros(len(state.events), bool)
        worked[state.offers] = choice
        # This only lays out the clocks. A plan with no runs must not pass for a best one.
        best_cost, walker.search["best_cost"] = walker.best_cost, -np.inf
        walker.load(Snapshot(np.inf, *nothing, worked))
        walker.search["best_cost"] = best_cost
        spent = state.jobs["unit_spend"] @ state.jobs["base"]
        tree.choices[0] = new_table(
            Choice, 1, cost=state.events["cost"] @ worked, spend=spent, latest_job=-1
        )[0]
        tree.trail[0], tree.walk["depth"] = state.runs[0], 0
        tree.tallies["total"] = state.jobs["base"]
        while tree.walk["depth"][0] >= 0:
            if walker.work >= until or deadline.passed:
                return False
            walker.enumerate(tree, min(_WORK_AT_A_TIME, until - walker.work))
    return not tree.walk["too_many_parts"][0]


def _tree(walker: Walker) -> Tree:
    jobs = walker.state.jobs
    sizes = [_sizes(job) for job in jobs]
    tallies = new_table(Tally, len(jobs))
    tallies["end_size"] = np.cumsum([len(each) for each in sizes])
    tallies["first_size"][1:] = tallies["end_size"][:-1]
    tallies["spreads"] = jobs["may_split"] & jobs["may_move"]
    tallies["least_setup"] = _least_setup_costs(walker)
    most_runs = sum(len(each) if job["may_split"] else 1 for job, each in zip(jobs, sizes, strict=True))
    depth = most_runs + len(walker.state.lines) + 2
    return Tree(
        new_table(Walk, 1), new_table(Choice, depth), new_table(Run, depth), tallies, np.concatenate(sizes)
    )


def _sizes(job: Job) -> Floats:
    """In rising order, every size that a run of the job could have."""
    base, whole, step, noise = job["base"], job["quantity"], job["step"], SAME_TOTAL * job["quantity"]
    if not job["may_split"] and (not job["partial"] or job["least"] == whole):
        return np.unique([0.0, whole - base])
    totals = step * np.arange(1, whole // step + 2)
    totals = np.append(totals[(totals > base + noise) & (totals < whole - noise)], whole)
    sizes = [[0.0], totals - base]
    if job["may_split"]:
        sizes += [totals[:-1] - totals[0], whole - totals]
    else:
        sizes[1] = (totals - base)[totals >= job["least"] - noise]
    ordered: Floats = np.sort(np.concatenate(sizes))
    return np.delete(ordered, np.diff(ordered, prepend=-np.inf) <= noise)


def _least_setup_costs(walker: Walker) -> Floats:
    """Per job, for its first run. Another job of its product, or a line's state, may spare it the setup."""
    instance, jobs = walker.instance, walker.state.jobs
    least = np.zeros(len(jobs))
    others = np.unique(np.concatenate([jobs["product"], instance.lines.set_up_for]))
    for number, job in enumerate(jobs):
        alone = (
            walker.state.products["jobs"][job["product"]] == 1
            and job["product"] not in instance.lines.set_up_for
        )
        if alone or job["always_set_up"]:
            modes = np.flatnonzero(instance.modes.product == job["product"])
            least[number] = instance.modes.setup(np.repeat(others, len(modes)), np.tile(modes, len(others)))[
                1
            ].min()
    return least
