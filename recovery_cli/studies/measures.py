"""The figures by which experiments judge a result."""

from recovery_cli.core.tolerances import TOLERANCE
from recovery_cli.planning.result import Result


def whole_loss(result: Result) -> float:
    """The loss of a result that has a plan; with later stops, of all its plans together."""
    assert result.evaluation is not None
    if result.problem.later_times and result.total_loss is not None:
        return result.total_loss
    return result.evaluation.loss


def negligible(result: Result) -> float:
    """An amount of money below which this plant's figures are only the noise of the arithmetic."""
    assert result.evaluation is not None
    return TOLERANCE * (abs(result.evaluation.ideal_revenue) + abs(result.evaluation.ideal_profit))


def percent_of(amount: float, whole: float, noise: float) -> float | None:
    """None where the whole is nothing and the amount is something. The sign is the amount's."""
    if abs(amount) <= noise:
        return 0.0
    return None if abs(whole) <= noise else 100 * amount / abs(whole)
