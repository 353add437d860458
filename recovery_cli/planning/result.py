"""What planning returns."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Literal

import numpy as np

from recovery_cli.core.arrays import Flags
from recovery_cli.core.plan import Plan
from recovery_cli.core.problem import Lever, Problem
from recovery_cli.core.tolerances import NEGLIGIBLE
from recovery_cli.model.constraints import Constraint
from recovery_cli.model.evaluation import Evaluation, JobOutcomes

Status = Literal["optimal", "feasible", "infeasible", "unsolved"]
Unaided = Literal["cut_first_lots", "run_late", "listed_order", "earliest_due", "issued_plan"]
FirmCause = Literal["too_soon", "closed_line", "no_reorder", "frozen", "other_firm", "not_found"]
Cause = Literal["stop", "choice", "closed_line", "anyway", "unknown"]
Share = Literal["yes", "partly", "no"]
Saved = Literal[
    "setups", "orders", "firm", "overtime", "moving", "changes", "holding", "write_offs", "making", "nothing"
]
HoldupKind = Literal[
    "down",
    "closed",
    "queue",
    "tool",
    "crew",
    "material",
    "part",
    "hold",
    "release",
    "wait",
    "outside",
    "truck",
    "room",
    "work",
    "overdue",
]


@dataclass(frozen=True, slots=True)
class SolverRun:
    name: str
    seed: int
    evaluations: int
    seconds: float
    timed_out: bool = False
    profit_before_finish: float | None = None
    """The genetic algorithm's best profit before pattern search took over."""
    convergence: tuple[tuple[int, float], ...] = ()
    """A search's best profit so far, after so many evaluations."""


@dataclass(frozen=True, slots=True)
class Shortfall:
    """Why a product loses sales."""

    product: str
    causes: tuple[str, ...]
    """Names of binding constraints; `lateness`, where making more would cost more in late lots than
    it earns; `unprofitable`, where a unit costs more than it brings; `setup`, where a run would
    not earn its setup; `assembly`, for a part of orders that are not made; or `unexplained`, where a plan
    that is not the best one simply leaves sales out."""
    joint: tuple[str, ...] = ()
    """Limits that keep out the next unit too, though easing one alone was not found to bring it back.
    Where there is no other cause, `causes` is `joint_limits`."""
    limits: tuple[Constraint, ...] = field(default=(), compare=False, repr=False)
    """The constraints that `causes` and `joint` name."""


def shortfall(
    product: str, causes: Sequence[Constraint | str], joint: Sequence[Constraint] = ()
) -> Shortfall:
    """A cause is a constraint, or one of the words of `Shortfall.causes`."""
    names = dict.fromkeys(each if isinstance(each, str) else each.name for each in causes)
    limits = {each.name: each for each in (*causes, *joint) if not isinstance(each, str)}
    return Shortfall(product, tuple(names), tuple(each.name for each in joint), tuple(limits.values()))


@dataclass(frozen=True, slots=True)
class Alternative:
    """What a planner might do unaided."""

    name: Unaided
    profit: float
    saving: float
    """This plan's profit less the alternative's. It can be negative if the alternative is not allowed."""
    broken: tuple[Constraint, ...]
    late_jobs: int = 0


@dataclass(frozen=True, slots=True)
class Action:
    """One thing to do differently from the listed plan, or from the plan in force."""

    kind: Literal["cut", "hold", "priority", "write_off", "add"] | Lever
    line: str
    text: str
    """In plain words, such as "Skip bracket's first lot"."""
    job: int | None = None
    """Its place in `Evaluation.jobs`; that of the first, where several are told together."""
    even_without_stop: bool = False
    """The best plan with no stop does this too."""
    also_moves: bool = False
    """A split that sends a part to another line."""


@dataclass(frozen=True, slots=True)
class Holdup:
    """Working time that a late order spends on one thing, on the way of its latest units."""

    kind: HoldupKind
    """Its line is `down`, `closed`, or has a `queue`; it lacks a `tool`, a `crew`, a `material` or a `part`;
    it has a `hold`, a `release`, a step's `wait` or an `outside` step; its `truck` has not left yet, or had
    no `room`. `work` is its own setting up and making, and `overdue` how late it was before the plan."""
    name: str | None
    """Of the line, tool, crew, material, part, step or truck."""
    time: float
    since: float
    """When it first does so, in working time since the first stop."""
    is_disruption: bool = False
    """The line has stopped, people are absent, the delivery is late, or the truck did not come."""
    part: str | None = None
    """The order that waits, where that is a part of the late one."""
    behind: tuple[str, ...] = ()
    """The orders ahead of it in a queue."""


@dataclass(frozen=True, slots=True)
class Choice:
    """A plan beside the best one tried that has some order in full and on time, stop and all."""

    saves: Saved
    """What the other plan pays most for."""
    cost: float
    """How much less the other plan earns."""
    favoured: tuple[int, ...] = ()
    """For `orders` and `firm`, the jobs that fare worse in it."""


@dataclass(frozen=True, slots=True)
class Blame:
    """Why an order is late or short."""

    cause: Cause
    """`stop`: without it the same runs have the order in full and on time, or else the best plan does and
    no plan tried with the stop. `choice`: one of those does. `closed_line`: no lever acts on its lines.
    `anyway`: it is late or short in both plans with no stop. `unknown`: time ran out on the best of them."""
    by_stop: Share | None
    """Whether the stop is why. None if that is not known."""
    stop_delay: float
    """How much less late the same runs are without the stop."""
    choice: Choice | None = None


@dataclass(frozen=True, slots=True)
class LeverSaving:
    lever: Lever
    saving: float | None
    """This plan's profit less that of the best found without the lever. None if none was found."""
    proven: bool
    """False where a longer search without the lever might have found a better plan."""


@dataclass(frozen=True, slots=True)
class Remedy:
    """A change to the plant that might help."""

    kind: str
    """What there is less or more of: `downtime`, `budget`, `space`, `cycles`, `crew`, `tool`,
    `delivery`, `material` or `truck`."""
    subject: str
    """Such as the line. Empty for the whole plant."""
    amount: float
    label: str
    """It opens a sentence, such as "1 h less downtime on press"."""


@dataclass(frozen=True, slots=True)
class RemedySaving:
    remedy: Remedy
    saving: float | None
    """None if no plan was found with the remedy."""
    certainty: Literal["proven", "at_least", "about"]
    """`at_least` where only the plan without the remedy is proven or bounded; `about` where that is not."""


@dataclass(frozen=True, slots=True)
class DowntimeSaving:
    line: str
    time: float
    """An hour, or the whole downtime if that is shorter."""
    saving: float
    proven: bool = True
    """False where a plan is not proven: then at least this much could be saved on the plan shown."""


@dataclass(frozen=True, slots=True)
class WhatIf:
    """The two commonest of `Explanation.remedies`, by name."""

    less_downtime: tuple[DowntimeSaving, ...]
    one_more_cycle: float | None
    """The saving, negative where the same budget must cover more lots. None if no plan was found."""
    estimated: bool
    """True where the figures come from marginal prices and fractional lots, not from solving again."""
    one_more_cycle_proven: bool = True
    """False where the saving is at least this or, if it is None, not known."""


@dataclass(frozen=True, slots=True)
class Easing:
    """What a little more of a limit saves where lots are whole, found by solving again."""

    limit: str
    """The constraint's name."""
    amount: float
    """In the unit of its slack. It and the saving are 0 if no amount saves anything."""
    saving: float
    proven: bool
    """False where a solve was cut short, so that the saving is at least this."""


@dataclass(frozen=True, slots=True)
class LateFirmOrder:
    job: int
    """Its place in `Evaluation.jobs`."""
    cause: FirmCause
    """`too_soon`: no plan meets its date. Else what may stand in the way: a `closed_line`, a line with
    `no_reorder`, `frozen` runs, `other_firm` orders, or nothing that is known."""
    least_delay: float
    """With the plant to itself and every lever, it would be at least this late."""


@dataclass(frozen=True, slots=True)
class FirmOrders:
    cost: float | None
    """The profit of the best plan found with no order firm, less this plan's. None if time ran out."""
    late: tuple[LateFirmOrder, ...]


@dataclass(frozen=True, slots=True)
class Explanation:
    shortfalls: tuple[Shortfall, ...]
    alternatives: tuple[Alternative, ...]
    what_if: WhatIf | None
    """None from the genetic algorithm and pattern search, which cannot start from a plan."""
    levers: tuple[LeverSaving, ...] = ()
    """For each lever that the plan pulls."""
    easings: tuple[Easing, ...] = ()
    """For the limits whose price at the margin would mislead, as lots are whole."""
    remedies: tuple[RemedySaving, ...] = ()
    """What would help."""
    firm: FirmOrders | None = None
    """Where any order is firm."""


@dataclass(frozen=True, slots=True)
class Replan:
    """One stop of a series, and the plan made for it."""

    at: float
    stopped_lines: tuple[str, ...]
    evaluation: Evaluation
    added_loss: float
    """How much this stop raised the expected total. These add up to `Result.total_loss`."""
    other_stops: tuple[str, ...] = ()
    """What else failed then, such as `delivery PO-7` or `crew operators`."""
    opened_lines: tuple[str, ...] = ()
    """Those on which levers act now, and did not at the stop before."""


@dataclass(frozen=True, slots=True)
class Change:
    """A lot of the plan in force that differs from the same lot under the plan it replaced."""

    product: str
    cycle: int
    lot_before: float
    """The lot that ships, units already made included; so is `lot`."""
    lot: float
    end_before: float | None
    """None for a job with no run; so is `end`. Where lines are tied together, both are when it ships."""
    end: float | None
    order: str | None = None
    """For an order, whose `cycle` is 0."""


@dataclass(frozen=True, slots=True)
class IssuedOrder:
    """What the issued plan said of an order."""

    end: float | None
    """When its last units were to ship, in working time since today's first stop; below 0 if that is past.
    None if it was left out, or the saved plan tells no time that can be placed on today's clock."""
    ends_at: datetime | None
    """The same as a date, where the saved plan has dates."""
    made: float
    """The units that it was to ship in all, with those made before."""
    quantity: float
    """What was ordered then, or today where the saved plan does not tell."""


@dataclass(frozen=True, slots=True)
class SinceIssued:
    """The plan beside the one that was issued."""

    path: str
    orders: tuple[IssuedOrder | None, ...]
    """For each of `evaluation.jobs`. None for a new order."""
    new_runs: tuple[bool, ...]
    """For each of `evaluation.runs`: its order is new, or it has another line, place or quantity."""
    carried_on: Evaluation
    """The plan in force, as it would run today."""
    notes: tuple[str, ...] = ()
    """How the issued plan was matched to today's orders, in sentences."""


@dataclass(frozen=True, kw_only=True)
class Result:
    """With later stops, everything but `history`, `changes` and `total_loss` is of the last plan."""

    problem: Problem
    status: Status
    solver: SolverRun
    message: str | None = None
    """Why there is no plan, or what a plan given to `evaluate` breaks."""
    evaluation: Evaluation | None = None
    """None where `plan` found no plan. A plan given to `evaluate` has one even if it is infeasible."""
    bound: float | None = None
    """A proven upper limit on the profit."""
    loss_without_stop: float | None = None
    limits_cost_without_stop: bool = False
    """True if the ideal plan itself breaks the budget or the space."""
    explanation: Explanation | None = None
    history: tuple[Replan, ...] = ()
    changes: tuple[Change, ...] = ()
    total_loss: float | None = None
    best: Evaluation | None = None
    """From `evaluate` only: the best plan that the solver found, to compare with."""
    warnings: tuple[str, ...] = ()
    """The problem's own, and those that arose in planning."""
    actions: tuple[Action, ...] = ()
    """Stopped lines first, and each line's in order of time."""
    levers: tuple[Lever, ...] = ()
    """Those that the solver was allowed to pull, on any line."""
    scale: float | None = None
    """With levers, what a gap is a share of: the loss or the gain on the listed plan, whichever is larger."""
    without_stop: Evaluation | None = None
    """The plan behind `loss_without_stop`, for a file with levers or orders. It has the same jobs."""
    levers_used: tuple[Lever, ...] = ()
    """Those that the plan pulls, allowed or not."""
    stop_cost_proven: bool = False
    """Both this plan and the one with no stop are proven to be the best."""
    holdups: Mapping[int, tuple[Holdup, ...]] = field(default_factory=dict)
    """Where lines are tied together: for each late order, by its place in `evaluation.jobs`, where its time
    goes until it ships, in order of time."""
    blame: Mapping[int, Blame] = field(default_factory=dict)
    """After a stop: for each late or short order, by its place in `evaluation.jobs`."""
    actions_judged: bool = False
    """It is known which actions the plan with no stop has too."""
    stop_cost_rough: bool = False
    """Time ran out on the plan with no stop."""
    open_lines: tuple[str, ...] | None = None
    """Those on which levers act, with the stop and without it. None if that is every line with a lever."""
    since: SinceIssued | None = None
    """Given an issued plan."""
    frozen_runs: int = 0
    late_on_closed_lines: tuple[str, ...] = ()
    """The lines that run a late order, and on which levers would act if they were open."""

    @property
    def plan(self) -> Plan | None:
        return self.evaluation.plan if self.evaluation else None

    @property
    def profit(self) -> float | None:
        return self.evaluation.profit if self.evaluation else None

    @property
    def loss(self) -> float | None:
        return self.evaluation.loss if self.evaluation else None

    @property
    def stop_cost(self) -> float | None:
        """The loss less `loss_without_stop`."""
        if self.evaluation is None or self.loss_without_stop is None:
            return None
        return self.evaluation.loss - self.loss_without_stop

    @property
    def caused_by_stop(self) -> Flags | None:
        """For each of `evaluation.jobs`: the stop makes it late or short, or worse."""
        if self.evaluation is None or self.without_stop is None:
            return None
        if self.blame:
            caused = [job for job, each in self.blame.items() if each.by_stop in ("yes", "partly")]
            return np.isin(np.arange(len(self.evaluation.jobs)), caused)
        return fares_worse(self.evaluation.jobs, self.without_stop.jobs)

    @property
    def gap(self) -> float | None:
        """The most that any other plan could earn beyond this one, in money."""
        if self.evaluation is None or self.bound is None:
            return None
        return max(0.0, self.bound - self.evaluation.profit)


def fares_worse(now: JobOutcomes, then: JobOutcomes) -> Flags:
    """For each job, whether it is later or shorter than in the other plan."""
    shorter = now.cut & (now.lost_units - then.lost_units > NEGLIGIBLE * now.quantity)
    # An order that the other plan drops has no date to spoil.
    dropped = then.lost_units >= then.quantity - then.produced
    later = now.late & (now.delay > then.delay * (1 + NEGLIGIBLE)) & ~(dropped & ~then.late)
    return shorter | later
