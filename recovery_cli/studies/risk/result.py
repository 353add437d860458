"""What `risk` finds. Times are in the problem's time unit, and count from the first stop."""

import math
from dataclasses import dataclass
from datetime import datetime

from recovery_cli.core.problem import Problem
from recovery_cli.planning.result import Action, Status


@dataclass(frozen=True, slots=True, kw_only=True)
class PlaybookRow:
    """The best plan for one downtime. Without a plan, `loss` and `lost_units` are None."""

    downtime: float
    restarts_at: datetime | None
    status: Status
    loss: float | None
    lost_units: float | None
    actions: tuple[Action, ...]
    message: str | None
    """Why there is no plan."""
    like_next: bool
    """The next row has the same actions but for their sizes."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Playbook:
    line: str
    """Or the name of the group, the delivery, the crew or the truck; or `all`."""
    key: str
    no_loss_until: float | None
    """The longest downtime in the range at which the best plan loses no sale."""
    rows: tuple[PlaybookRow, ...]
    kind: str = "line"
    """Or `delivery`, `crew` or `truck`. A row's `downtime` is then the time until that disruption ends."""
    lines: tuple[str, ...] = ()
    """Those that are down."""


@dataclass(frozen=True, slots=True, kw_only=True)
class LossSpread:
    """Over the draws that have a plan, each planned with its figures known."""

    mean: float
    error: float | None
    """The standard error of the mean. None after a single draw."""
    p10: float
    p50: float
    p90: float
    losses: tuple[float, ...]
    """In rising order."""


@dataclass(frozen=True, slots=True)
class ProductRisk:
    name: str
    chance_of_lost_sale: float
    chance_of_running_out: float | None
    """None for a product without a store."""


@dataclass(frozen=True, slots=True)
class OrderRisk:
    """Over the draws that have a plan, each planned with its figures known."""

    name: str
    customer: str | None
    chance_late: float
    chance_short: float
    p90: float | None
    """It has shipped in full by then in 9 draws of 10. None if it is short in more than 1 of 10."""
    p90_at: datetime | None


@dataclass(frozen=True, slots=True)
class Candidate:
    """Starting on the plan for this downtime, and planning again as the truth comes out."""

    downtime: float
    expected_loss: float
    """Over the repair times at which it ends with a plan."""
    no_plan: float
    """The chance that it does not."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Start:
    line: str
    downtime: float
    expected_loss: float
    no_plan: float
    actions: tuple[Action, ...]
    candidates: tuple[Candidate, ...]
    can_wait: bool
    """Nothing that is done before the repair ends depends on how long it takes."""
    untried: int = 0
    """Playbook plans that the time limit kept from being candidates."""


@dataclass(frozen=True, slots=True)
class Swing:
    key: str
    low: float | None
    """The loss with the figure at its low end, or None if there is then no plan; so for `high`."""
    high: float | None
    regret: float | None
    """For a price or a cost: the most that the likely plan earns less than the best one, at either end."""

    @property
    def width(self) -> float:
        """Infinite for a guess that decides whether there is a plan at all."""
        if self.low is None or self.high is None:
            return 0.0 if self.low == self.high else math.inf
        return abs(self.high - self.low)


@dataclass(frozen=True, slots=True)
class AlphaCut:
    alpha: float
    least: float | None
    most: float | None
    has_no_plan: bool
    """Somewhere in the cut there is no plan, which `most` does not show."""


@dataclass(frozen=True, slots=True)
class FuzzyLoss:
    cuts: tuple[AlphaCut, ...]
    signed_distance: float | None


@dataclass(frozen=True, slots=True, kw_only=True)
class Risk:
    """A part that does not apply, or for which there was no time, is None."""

    problem: Problem
    status: Status
    """That of the plan for the likely values, like the next three."""
    likely_loss: float | None
    likely_actions: tuple[Action, ...]
    message: str | None
    lines_interact: bool
    """What one line should do can depend on how long another is down."""
    draws: int
    """How many were made."""
    draws_wanted: int
    each_sample_once: bool
    """The draws were just the samples, all of them, so nothing is left to chance."""
    no_plan: float | None
    """The share of them that have no plan."""
    playbook: tuple[Playbook, ...] | None
    loss: LossSpread | None
    products: tuple[ProductRisk, ...] | None
    start: Start | None
    swings: tuple[Swing, ...] | None
    """The widest first."""
    fuzzy: FuzzyLoss | None
    warnings: tuple[str, ...]
    orders: tuple[OrderRisk, ...] | None = None
