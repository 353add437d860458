"""Which guess matters: the loss at the two ends of each range, with the rest at their likely values."""

from operator import attrgetter

from recovery_cli.core.ranges import Range
from recovery_cli.solvers.base import Deadline
from recovery_cli.studies.risk.result import Swing
from recovery_cli.studies.risk.solving.runner import Runner
from recovery_cli.studies.risk.solving.scenario import FURTHER_EFFORT, NEARBY_EFFORT

_MONEY = {"price", "backorder_cost", "lost_sale_cost"}
_MOST_THOROUGH = 5
"""More ranges than this share the work of so many."""


def swings(runner: Runner, deadline: Deadline) -> tuple[Swing, ...]:
    """The widest first, of the ranges for which there was time."""
    ranges = runner.problem.ranges
    effort = max(FURTHER_EFFORT * min(_MOST_THOROUGH / len(ranges), 1.0), NEARBY_EFFORT)
    ends = [{spread.key: end} for spread in ranges for end in (spread.least, spread.high)]
    runner.solve("Swings", [runner.near(values, effort=effort, with_gain=True) for values in ends], deadline)
    found = filter(None, (_swing(runner, spread) for spread in ranges))
    return tuple(sorted(found, key=attrgetter("width"), reverse=True))


def _swing(runner: Runner, spread: Range) -> Swing | None:
    low, high = (runner.outcome_at({spread.key: end}) for end in (spread.least, spread.high))
    if low is None or high is None:
        return None
    likely = runner.outcome_at({})
    has_regret = spread.field in _MONEY and likely is not None and likely.loss is not None
    return Swing(
        spread.key, low.loss, high.loss, max(low.gain or 0.0, high.gain or 0.0) if has_regret else None
    )
