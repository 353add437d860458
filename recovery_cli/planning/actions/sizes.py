"""Jobs that are skipped, or make another quantity."""

from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import Literal

import numpy as np

from recovery_cli.core.arrays import Flags, Floats, Indices
from recovery_cli.model.lineup import part_units
from recovery_cli.planning.actions.layout import Layout, Told, job_name, ordinal, units
from recovery_cli.planning.result import Action

_MOST_TOLD_APART = 3
"""More lots of one product than this are told in one action. The schedule has each."""


def skips(old: Layout, new: Layout, unstopped: Layout | None) -> Iterator[Told]:
    instance, produced = new.instance, _produced(new)
    skipped = ~new.has_run & old.has_run
    anyway = np.zeros_like(skipped) if unstopped is None else ~unstopped.has_run

    def one(job: int) -> str:
        name = job_name(instance, job)
        if produced[job]:
            return f"Skip the rest of {name}: it ends at the {units(produced.item(job))} already made"
        return f"Skip {name}"

    return _told("skip", old, skipped, anyway, one, lambda jobs: f"Skip {_lots(new, jobs)}")


def cuts(old: Layout, new: Layout, unstopped: Layout | None) -> Iterator[Told]:
    instance, produced = new.instance, _produced(new)
    resized = (np.abs(new.total - old.total) > new.noise) & new.has_run & old.has_run
    anyway = np.zeros_like(resized)
    if unstopped is not None:
        anyway = (unstopped.total <= new.total + new.noise) & (new.total < old.total)

    def one(job: int) -> str:
        name, before, total = job_name(instance, job), old.total.item(job), new.total.item(job)
        made, left = produced.item(job), total - produced.item(job)
        if abs(left) <= new.noise.item(job):
            if made:
                return f"End {name} at the {units(made)} already made, {units(before - total)} short"
            return f"Cut {name} from {units(before)} to 0, but keep its turn on the line"
        text = f"{'Cut' if total < before else 'Raise'} {name} from {units(before)} to {units(total)}"
        return f"{text}: make {units(left)} more" if made and not _has_steps(new, job) else text

    def many(jobs: Indices) -> str:
        before, totals = old.total[jobs].tolist(), new.total[jobs].tolist()
        verb = "Cut" if all(now < then for now, then in zip(totals, before, strict=True)) else "Resize"
        return f"{verb} {_lots(new, jobs)} from {_span(before)} to {_span(totals)} each"

    return _told("cut", old, resized, anyway, one, many)


def _has_steps(layout: Layout, job: int) -> bool:
    """Then each of them has another amount left to make."""
    return layout.instance.shop is not None and len(layout.instance.shop.on_lines[job]) > 1


def _produced(layout: Layout) -> Floats:
    jobs = layout.instance.jobs
    return jobs.shipped + jobs.made - part_units(layout.instance)


def _span(amounts: list[float]) -> str:
    least, most = units(min(amounts)), units(max(amounts))
    if len(set(amounts)) == 2 and least != most:
        return f"{least} or {most}"
    return least if least == most else f"between {least} and {most}"


def _lots(layout: Layout, jobs: Indices) -> str:
    instance = layout.instance
    product, cycles = (
        instance.problem.products[instance.jobs.product[jobs[0]]].name,
        instance.jobs.cycle[jobs],
    )
    first, last = cycles.item(0) + 1, cycles.item(-1) + 1
    if len(jobs) == instance.problem.recovery_cycles:
        return f"all {len(jobs):,} lots of {product}"
    if len(jobs) == last - first + 1:
        return f"{product}'s {ordinal(first)} to {ordinal(last)} lots"
    return f"{len(jobs):,} of {product}'s {ordinal(first)} to {ordinal(last)} lots"


def _told(
    kind: Literal["cut", "skip"],
    old: Layout,
    chosen: Flags,
    anyway: Flags,
    one: Callable[[int], str],
    many: Callable[[Indices], str],
) -> Iterator[Told]:
    """Each goes to the line on which its job would have had its first run."""
    instance, jobs = old.instance, np.flatnonzero(chosen)
    # An order is always told by itself.
    group = jobs if instance.rotation is None else 2 * instance.jobs.product[jobs] + anyway[jobs]
    order = np.argsort(group, kind="stable")
    jobs, edges = jobs[order], np.flatnonzero(np.diff(group[order], prepend=-1, append=-1)).tolist()
    for start, end in pairwise(edges):
        together = jobs[start:end]
        first, too = old.first_operation(together.item(0)), bool(anyway[together[0]])
        line = instance.lines.names[instance.operations.home.item(first)]
        if len(together) > _MOST_TOLD_APART:
            yield first, Action(kind, line, many(together), together.item(0), too)
        else:
            for job in together.tolist():
                yield old.first_operation(job), Action(kind, line, one(job), job, too)
