"""The loss as a fuzzy number: its least and its most within each α-cut of the fuzzy figures."""

from collections.abc import Iterator, Sequence
from itertools import pairwise, product

from recovery_cli.core.ranges import Range
from recovery_cli.solvers.base import Deadline
from recovery_cli.studies.risk.result import AlphaCut, FuzzyLoss
from recovery_cli.studies.risk.solving.runner import Runner
from recovery_cli.studies.risk.solving.scenario import NEARBY_EFFORT, Values

ALPHAS = (0.0, 0.25, 0.5, 0.75, 1.0)
_MOST_ON_A_GRID, _MOST_AT_ALL_CORNERS = 2, 4


def fuzzy_loss(runner: Runner, deadline: Deadline) -> FuzzyLoss | None:
    """None without fuzzy figures, or without the time to try them. The swings should be known."""
    if not (figures := [spread for spread in runner.problem.ranges if spread.fuzzy]):
        return None
    points = [values for alpha in ALPHAS for values in _points(runner, figures, alpha)]
    # A swing that has had no time yet takes its ends, and their regret, from these.
    scenarios = [runner.near(values, effort=NEARBY_EFFORT, with_gain=True) for values in points]
    runner.solve("Fuzzy loss", scenarios, deadline)
    if any(runner.outcome_at(values) is None for values in points):
        return None
    cuts = tuple(_found_within(runner, figures, alpha) for alpha in ALPHAS)
    middles = [(cut.least + cut.most) / 2 for cut in cuts if cut.least is not None and cut.most is not None]
    trapezoids = sum((one + other) / 2 for one, other in pairwise(middles)) / (len(ALPHAS) - 1)
    return FuzzyLoss(cuts, trapezoids if len(middles) == len(ALPHAS) else None)


def _levels(figure: Range, alpha: float) -> tuple[float, float, float]:
    """The low end of the α-cut, the likely value and the high end."""
    if alpha == 0:
        return figure.least, figure.likely_value, figure.high
    low, high = (figure.likely + (1 - alpha) * (end - figure.likely) for end in (figure.low, figure.high))
    return max(low, figure.elapsed), figure.likely_value, max(high, figure.elapsed)


def _points(runner: Runner, figures: Sequence[Range], alpha: float) -> Iterator[Values]:
    levels = [_levels(figure, alpha) for figure in figures]
    if len(figures) <= _MOST_AT_ALL_CORNERS:
        choices = list(product((0, 1, 2) if len(figures) <= _MOST_ON_A_GRID else (0, 2), repeat=len(figures)))
    else:
        # Too many corners: every figure goes where it did best by itself, and then where it did worst.
        ranked = [_levels_by_loss(runner, figure) for figure in figures]
        choices = [tuple(each[0] for each in ranked), tuple(each[-1] for each in ranked)]
    for choice in choices:
        yield {figure.key: own[level] for figure, own, level in zip(figures, levels, choice, strict=True)}


def _levels_by_loss(runner: Runner, figure: Range) -> list[int]:
    outcomes = [runner.outcome_at({figure.key: value}) for value in _levels(figure, 0.0)]
    losses = {level: each.loss for level, each in enumerate(outcomes) if each and each.loss is not None}
    return sorted(losses, key=losses.__getitem__) or [0, 2]


def _found_within(runner: Runner, figures: Sequence[Range], alpha: float) -> AlphaCut:
    """Every solve so far counts that lies in the cut, so the cuts are nested."""
    levels = {figure.key: _levels(figure, alpha) for figure in figures}
    found = [
        outcome.loss
        for point, outcome in runner.known.items()
        if not outcome.is_unknown
        and all(key in levels and levels[key][0] <= value <= levels[key][2] for key, value in point)
    ]
    losses = [loss for loss in found if loss is not None]
    return AlphaCut(alpha, min(losses, default=None), max(losses, default=None), None in found)
