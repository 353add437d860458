"""An instance as if the plan in force were the listed one, so that a solver with no lever keeps it."""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from recovery_cli.core.arrays import Indices
from recovery_cli.model.evaluator import score
from recovery_cli.model.in_force.adopting import first_runs_of
from recovery_cli.model.in_force.leeway import in_parts
from recovery_cli.model.instance import Instance
from recovery_cli.model.lineup import Lineup
from recovery_cli.model.modes import NOTHING
from recovery_cli.model.placing.placement import place_runs


@dataclass(frozen=True, eq=False)
class Relisted:
    instance: Instance
    """Its ideal plan is another, so its losses differ from the true ones."""
    true_job: Indices
    """Per job, its number in the true instance."""
    costs_agree: bool
    """The difference is the same for every plan. It is not where a job has a new home with an extra cost."""

    def from_true(self, lineup: Lineup) -> Lineup:
        return replace(lineup, job=np.argsort(self.true_job)[lineup.job])

    def to_true(self, lineup: Lineup) -> Lineup:
        return replace(lineup, job=self.true_job[lineup.job])


@lru_cache(maxsize=4)
def relisted(instance: Instance) -> Relisted:
    """The instance must have a plan in force. An operation gets a new home only if it could not move back."""
    plan = instance.in_force
    assert plan is not None
    home = _homes(instance, plan)
    instance = replace(instance, frozen=_frozen(instance, plan))
    if instance.shop is not None:
        return _of_a_shop(instance, plan, home)
    jobs, modes, place = instance.jobs, instance.modes, np.full(len(home), len(plan))
    at_home = np.flatnonzero(plan.line == home[plan.job])
    np.minimum.at(place, plan.job[at_home], at_home)
    order, moved = np.lexsort((place, home)), np.flatnonzero(home != jobs.line)
    follows = np.where(jobs.follows < 0, jobs.follows, np.argsort(order)[np.maximum(jobs.follows, 0)])
    has_extras = np.isin(modes.product, jobs.product[moved]) & (modes.extra_cost != 0)
    view = Relisted(instance, order, not has_extras.any())
    return replace(
        view,
        instance=replace(
            instance,
            jobs=replace(jobs, line=home, follows=follows).take(order),
            in_force=view.from_true(plan),
            frozen=instance.frozen and view.from_true(instance.frozen),
        ),
    )


def _homes(instance: Instance, plan: Lineup) -> Indices:
    lines, home = instance.lines, instance.operations.home.copy()
    own = home[plan.operation]
    could_be_there = (plan.line == own) | (lines.may("move")[own] & lines.is_open[plan.line])
    has_run_at_home = np.isin(plan.operation, plan.operation[plan.line == own])
    stranded = ~could_be_there & ~has_run_at_home
    home[plan.operation[stranded]] = plan.line[stranded]
    return home


def _frozen(instance: Instance, plan: Lineup) -> Lineup | None:
    """An operation's further runs could go anywhere, so a line that is not open and has one is frozen."""
    held = (
        np.isin(plan.line, plan.line[in_parts(instance)[plan.operation]]) & ~instance.lines.is_open[plan.line]
    )
    if not held.any():
        return instance.frozen
    if (frozen := instance.frozen) is not None:
        position = np.arange(len(plan)) - np.searchsorted(plan.line, plan.line)
        held |= position < np.bincount(frozen.line, minlength=len(instance.lines))[plan.line]
    return first_runs_of(score(instance, plan), held)


def _of_a_shop(instance: Instance, plan: Lineup, home: Indices) -> Relisted:
    shop, before = instance.shop, instance.operations
    assert shop is not None
    turns = np.array(place_runs(instance, plan).order, int)
    is_away = (plan.line != home[plan.operation]) & np.isin(
        plan.operation, plan.operation[plan.line == home[plan.operation]]
    )
    placed = plan.operation[turns[~is_away[turns]]].tolist()
    in_order = shop.after_their_suppliers([*placed, *np.argsort(before.rank, kind="stable").tolist()])
    ranks = {number: rank for rank, number in enumerate(each for each in in_order if before.rank[each] >= 0)}
    operations = tuple(
        replace(each, home=home.item(number), rank=ranks.get(number, NOTHING))
        for number, each in enumerate(shop.operations)
    )
    moved = (shop.operations[number] for number in np.flatnonzero(home != before.home).tolist())
    return Relisted(
        replace(instance, shop=replace(shop, operations=operations, lists_priorities=True)),
        np.arange(len(instance.jobs)),
        not any(mode.extra_cost for each in moved for mode in each.modes.values()),
    )
