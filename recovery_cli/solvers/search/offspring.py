"""Where new annealing runs begin.

Lateness is local in time, so a stretch of one plan can be reworked alone, or be fitted into another.
"""

from dataclasses import dataclass, replace

import numpy as np

from recovery_cli.core.arrays import Floats, Indices
from recovery_cli.solvers.search.walker import Snapshot, Walker

_NARROWEST, _WIDEST = 0.2, 0.7
"""The share of its runs that a donor gives."""
_WIDEST_STRETCH = 30
"""Jobs."""
_LINES_IN_A_STRETCH = 4


@dataclass(frozen=True, eq=False)
class Parent:
    plan: Snapshot
    jobs: Indices
    """Per run, as are the rest."""
    lines: Indices
    ends: Floats
    links: frozenset[int]
    """A number for each pair of jobs that follow each other."""

    @classmethod
    def of(cls, walker: Walker, plan: Snapshot) -> "Parent":
        walker.load(plan)
        runs, slots = walker.state.runs, walker.slots(plan.counts)
        jobs, lines = runs["job"][slots], runs["line"][slots]
        ends = runs["end"][slots] + walker.state.lines["downtime"][lines]
        # Equal lines may be swapped, so all lines' starts count as one.
        before = np.maximum(runs["job"][slots - 1], -1)
        return cls(plan, jobs, lines, ends, frozenset((before * len(walker.state.jobs) + jobs).tolist()))

    def distance(self, other: "Parent") -> float:
        """The share of links that the two do not have in common."""
        return 1 - len(self.links & other.links) / max(len(self.links), len(other.links), 1)


def cross(donor: Parent, host: Parent, walker: Walker, chance: np.random.Generator) -> Snapshot | None:
    """The jobs that the donor ends in some stretch of time are made as there, and the rest as in the host.
    None if a line has no room for that. The levers may not allow the result."""
    if not len(donor.ends):
        return None
    width = chance.uniform(_NARROWEST, _WIDEST)
    begin = chance.uniform(-width / 2, 1 - width / 2)
    first, last = np.sort(donor.ends)[
        (np.clip([begin, begin + width], 0, 1) * (len(donor.ends) - 1)).astype(int)
    ]
    within = (donor.ends >= first) & (donor.ends <= last)
    is_given = np.zeros(len(walker.state.jobs), bool)
    is_given[donor.jobs[within]] = True
    given, kept = is_given[donor.jobs], ~is_given[host.jobs]

    # The stretch stays in one piece, and as many runs stand before it as did in the donor.
    others = np.sort(np.concatenate([donor.ends[given & ~within], host.ends[kept], [np.inf]]))
    place = others[min((donor.ends < first).sum(), len(others) - 1)]
    own_ends = np.where(donor.ends < first, np.minimum(donor.ends, place), np.maximum(donor.ends, place))
    ends = np.concatenate([np.where(within, place, own_ends)[given], host.ends[kept]])
    lines = np.concatenate([donor.lines[given], host.lines[kept]])
    counts = np.bincount(lines, minlength=len(host.plan.counts))
    if (counts > walker.state.lines["capacity"]).any():
        return None
    order = np.lexsort((ends, lines))
    parts = np.concatenate([donor.plan.parts[given], host.plan.parts[kept]])
    quantities = np.concatenate([donor.plan.quantities[given], host.plan.quantities[kept]])
    at = walker.state.events["at"]
    worked = np.where((at >= first) & (at <= last), donor.plan.worked, host.plan.worked)
    return Snapshot(np.inf, counts, parts[order], quantities[order], worked)


def some_stretch(parent: Parent, walker: Walker, chance: np.random.Generator) -> Indices:
    """Jobs that end at about one time on lines that could swap work, and some that have no run."""
    state, number = walker.state, walker.some_job(chance)
    job = state.jobs[number]
    product = state.products[job["product"]]
    hosts = state.modes["line"][product["first_mode"] :][: product["modes"]]
    lines = np.append(job["home"], chance.permutation(hosts)[: _LINES_IN_A_STRETCH * job["may_move"]])
    if not len(runs := np.flatnonzero(np.isin(parent.lines, lines))):
        return np.array([number])
    count = int(min(chance.uniform(0.15, 0.45) * walker.jobs_in_play, _WIDEST_STRETCH)) + 2
    distance = np.abs(parent.ends[runs] - parent.ends[chance.choice(runs)])
    skipped = np.setdiff1d(np.flatnonzero(np.isin(state.jobs["home"], lines)), parent.jobs)
    nearest = parent.jobs[runs[np.argsort(distance, kind="stable")[:count]]]
    return np.concatenate([nearest, chance.permutation(skipped)[: count // 2]])


def with_other_shifts(plan: Snapshot, walker: Walker, chance: np.random.Generator) -> Snapshot:
    """One shift more or less or, half the time, two changed."""
    worked = plan.worked.copy()
    worked[chance.choice(walker.state.offers, chance.integers(1, 3))] ^= True
    return replace(plan, worked=worked)
