"""Where a shop's new annealing runs begin: between two good plans."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from recovery_cli.core.arrays import Floats, Indices
from recovery_cli.solvers.search.shop.kernel.records import State
from recovery_cli.solvers.search.shop.walker import ShopPlan


@dataclass(frozen=True, eq=False)
class Parent:
    plan: ShopPlan
    start: Floats
    """By the run's number, like the next two. NaN for one that makes nothing."""
    mode: Indices
    before: Indices
    """The run before it on its line, or below 0 its line."""

    @classmethod
    def of(cls, state: State, plan: ShopPlan) -> Self:
        runs, size = plan.choices[plan.choices["quantity"] > 0], len(state.order)
        start, mode, before = np.full(size, np.nan), np.zeros(size, int), np.full(size, size)
        start[runs["run"]], mode[runs["run"]] = runs["start"], runs["mode"]
        by_line = np.argsort(line := state.modes["line"][runs["mode"]], kind="stable")
        line, run = line[by_line], runs["run"][by_line]
        before[run] = np.where(np.diff(line, prepend=-1) != 0, -1 - line, np.roll(run, 1))
        return cls(plan, start, mode, before)

    def distance(self, other: Self) -> float:
        """The share of runs that follow another run."""
        return float(np.count_nonzero(self.before != other.before)) / len(self.plan.choices)


def cross(host: Parent, donor: Parent, state: State, chance: np.random.Generator) -> ShopPlan:
    """The host's runs, at times between its own and the donor's; or the donor's up to a time, or from it.

    An order that the two make in different runs stays as the host has it. The levers may not allow the
    result.
    """
    choices = host.plan.choices[np.arange(len(host.plan.choices))]
    run, job = choices["run"], state.runs["job"][: len(host.start)]
    differs = np.bincount(job, np.isnan(host.start) != np.isnan(donor.start), len(state.jobs)) > 0
    own, shared = host.start[run], ~differs[job[run]] & (choices["quantity"] > 0)
    other = np.where(shared, donor.start[run], own)
    if chance.random() < 0.5:
        share = chance.uniform(0.3, 0.7)
        key, is_donors = own + share * (other - own), chance.random(len(state.jobs))[job[run]] < share
    else:
        cut, span = (
            np.nanquantile(np.append(own, 0.0), chance.uniform(0.2, 0.8)),
            np.nanmax(np.append(own, 0.0)),
        )
        early, late = (other, own) if (starts_as_donor := chance.random() < 0.5) else (own, other)
        key, is_donors = np.where(early < cut, early, late + span), (early < cut) == starts_as_donor
    choices["mode"] = np.where(shared & is_donors, donor.mode[run], choices["mode"])
    # A run of no units stays behind the run before it.
    known = np.maximum.accumulate(np.where(np.isnan(key), -1, np.arange(len(key))))
    order = np.argsort(np.append(key, -np.inf)[known], kind="stable")
    worked = np.where(chance.random(len(host.plan.worked)) < 0.5, host.plan.worked, donor.plan.worked)
    return ShopPlan(choices[order], worked)


def with_other_shifts(plan: ShopPlan, state: State, chance: np.random.Generator) -> ShopPlan:
    """One extra shift is taken or given up, at times on all lines that have one then."""
    worked, periods = plan.worked.copy(), state.periods[state.periods["shift"] >= 0]
    ends = np.nanmax(plan.choices["start"], initial=0.0)
    near = periods[(periods["opens"] <= ends) | worked[periods["shift"]]]
    if len(near):
        chosen = chance.integers(len(near))
        together = (near["opens"] == near["opens"][chosen]) & (
            chance.random(len(near)) < chance.choice([0, 0.5, 1])
        )
        worked[[near["shift"][chosen], *near["shift"][together]]] = not worked[near["shift"][chosen]]
    return ShopPlan(plan.choices, worked)
