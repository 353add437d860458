"""Changes to the plant that might help. To add one, write a function like these and list it in `_FINDERS`."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from recovery_cli.core.arrays import Floats
from recovery_cli.core.wording import listed
from recovery_cli.model.building.rotation_jobs import with_cycles
from recovery_cli.model.constraints import Constraint
from recovery_cli.model.evaluation import Evaluation
from recovery_cli.model.evaluator import Score
from recovery_cli.model.instance import Instance
from recovery_cli.planning.reasons.shop_remedies import shop_remedies
from recovery_cli.planning.result import Remedy

MOST_LINES = 10
_MOST_SHOP_REPAIRS = 2
_MORE_OF_A_LIMIT = 0.1


@dataclass(frozen=True, eq=False)
class Situation:
    instance: Instance
    evaluation: Evaluation
    limits: Sequence[Constraint] = ()
    """Those that hold the plan back, and have no price yet."""
    plan: Score | None = None
    """Needed for a shop."""


Change = tuple[Remedy, Instance]
"""A remedy, and what there is to plan with it."""


def remedies(situation: Situation) -> list[Change]:
    return [change for finder in _FINDERS for change in finder(situation)]


def time_won(instance: Instance) -> Floats:
    """Per line: an hour, or its whole downtime if that is shorter."""
    return np.minimum(instance.lines.downtime, instance.problem.clock.hour)


def sooner(instance: Instance, time: Floats) -> Instance:
    """With each line repaired so much sooner."""
    lines, shifts = instance.lines, instance.shifts
    downtime = lines.downtime - time
    now_after = (time > 0)[shifts.line] & (shifts.at > downtime[shifts.line])
    return replace(
        instance,
        lines=replace(lines, downtime=downtime),
        shifts=replace(shifts, before_restart=shifts.before_restart & ~now_after),
    )


def less_downtime(instance: Instance, line: int, time: float) -> Remedy:
    name = instance.lines.names[line]
    return Remedy("downtime", name, time, f"{instance.problem.clock.duration(time)} less downtime on {name}")


ONE_MORE_CYCLE = Remedy("cycles", "", 1, "One more recovery cycle")


def _faster_repairs(situation: Situation) -> Iterator[Change]:
    """For the stopped lines whose jobs lose most."""
    instance, jobs = situation.instance, situation.evaluation.jobs
    if instance.shop is not None:
        yield from _shop_repairs(instance)
        return
    stopped = np.flatnonzero((time := time_won(instance)) > 0)
    loss = np.bincount(jobs.line, jobs.loss, len(time))[stopped]
    for line in np.sort(stopped[np.argsort(-loss, kind="stable")[:MOST_LINES]]).tolist():
        alone = time * (np.arange(len(time)) == line)
        yield less_downtime(instance, line, time.item(line)), sooner(instance, alone)


def _shop_repairs(instance: Instance) -> Iterator[Change]:
    """Lines that come back together, as after a power cut, are repaired together. The longest stops count."""
    downtime, names = instance.lines.downtime, np.array(instance.lines.names, object)
    for length in np.unique(downtime[downtime > 0])[::-1][:_MOST_SHOP_REPAIRS]:
        time, lines = time_won(instance) * (downtime == length), names[downtime == length].tolist()
        where = "every line" if len(lines) == len(names) > 1 else listed(lines, most=3)
        label = f"{instance.problem.clock.duration(time.max())} less downtime on {where}"
        yield Remedy("downtime", ", ".join(lines), float(time.max()), label), sooner(instance, time)


def _more_resources(situation: Situation) -> Iterator[Change]:
    if situation.instance.shop is not None and situation.plan is not None:
        yield from shop_remedies(situation.plan)


def _looser_limits(situation: Situation) -> Iterator[Change]:
    instance, problem = situation.instance, situation.instance.problem
    for kind, words in (("budget", "budget"), ("space", "storage space")):
        if (limit := getattr(problem, kind)) and any(each.kind == kind for each in situation.limits):
            remedy = Remedy(kind, "", _MORE_OF_A_LIMIT * limit, f"{_MORE_OF_A_LIMIT:.0%} more {words}")
            yield remedy, replace(instance, problem=replace(problem, **{kind: limit + remedy.amount}))


def _longer_window(situation: Situation) -> Iterator[Change]:
    if (instance := situation.instance).as_listed:
        yield ONE_MORE_CYCLE, with_cycles(instance, instance.problem.recovery_cycles + 1)


_FINDERS = (_faster_repairs, _more_resources, _looser_limits, _longer_window)
