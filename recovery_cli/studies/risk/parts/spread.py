"""How the loss is spread over draws of the random ranges, each planned with its figures known."""

import math
from bisect import bisect_left
from dataclasses import dataclass

import numpy as np

from recovery_cli.core.arrays import Floats
from recovery_cli.core.problem import Problem
from recovery_cli.core.ranges import Range
from recovery_cli.solvers.base import Deadline
from recovery_cli.studies.risk.parts.playbook import downtimes, uncertain_stops
from recovery_cli.studies.risk.result import LossSpread, OrderRisk, ProductRisk
from recovery_cli.studies.risk.solving.runner import Runner
from recovery_cli.studies.risk.solving.scenario import (
    FURTHER_EFFORT,
    NEARBY_EFFORT,
    Outcome,
    Values,
)

MOST_SAMPLES = 30
"""Up to so many distinct samples make a short list, of which each gets a solve of its own."""
_SOBOL_DIMENSIONS = 20_000
_LABEL = "Draws"


@dataclass(frozen=True, slots=True)
class Draws:
    outcomes: list[Outcome]
    wanted: int
    each_sample_once: bool


def is_short_list(spread: Range) -> bool:
    return 0 < len(set(spread.samples)) <= MOST_SAMPLES


def latin_hypercube(count: int, dimensions: int, seed: int) -> Floats:
    """A row of shares for each draw. Each column has one share in every `count`-th of 0 to 1.

    The rows take their order from a Sobol sequence, so that the first few are evenly spread as well.
    """
    from scipy.stats import qmc

    rng = np.random.default_rng(seed)
    points = np.hstack(
        [
            qmc.Sobol(min(_SOBOL_DIMENSIONS, dimensions - done), seed=rng).random_base2(
                (count - 1).bit_length()
            )
            for done in range(0, dimensions, _SOBOL_DIMENSIONS)
        ]
    )[:count]
    shares: Floats = (points.argsort(axis=0).argsort(axis=0) + rng.random(points.shape)) / count
    return shares


def drawn_values(problem: Problem, count: int, seed: int) -> list[Values]:
    """So many draws of the random ranges; but a lone list of no more samples than that gives each once."""
    if not (random := [spread for spread in problem.ranges if not spread.fuzzy]):
        return []
    count = min(count, _lone_samples(problem) or count)
    return [
        {spread.key: spread.quantile(share) for spread, share in zip(random, shares, strict=True)}
        for shares in latin_hypercube(count, len(random), seed).tolist()
    ]


def _lone_samples(problem: Problem) -> int:
    """How many samples there are, if they are all that is random."""
    random = [spread for spread in problem.ranges if not spread.fuzzy]
    return len(random[0].samples) if len(random) == 1 else 0


def make_draws(runner: Runner, drawn: list[Values], deadline: Deadline) -> Draws:
    """As many as there is time for."""
    rows = {stop.key: downtimes(stop) for stop in uncertain_stops(runner.problem)[:1] if not stop.fuzzy}
    few = _lone_samples(runner.problem) and any(map(is_short_list, runner.problem.ranges))
    effort = FURTHER_EFFORT if few else NEARBY_EFFORT
    scenarios = [runner.near(each, *rows_around(rows, each), effort=effort) for each in drawn]
    runner.solve(_LABEL, scenarios, deadline, at_least=1)
    outcomes = []
    # Stopping at the first that is missing keeps the draws evenly spread.
    for values in drawn:
        if (outcome := runner.outcome_at(values)) is None:
            break
        outcomes.append(outcome)
    return Draws(outcomes, len(drawn), 0 < len(outcomes) == _lone_samples(runner.problem))


def rows_around(rows: dict[str, list[float]], values: Values) -> list[Values]:
    """The playbook's next longer downtime, whose plan still fits, and the next shorter."""
    return [
        {key: times[row]}
        for key, times in rows.items()
        for longer in [bisect_left(times, values[key])]
        for row in (longer, longer - 1)
        if 0 <= row < len(times)
    ]


def loss_spread(draws: Draws) -> LossSpread | None:
    if not (losses := sorted(outcome.loss for outcome in draws.outcomes if outcome.loss is not None)):
        return None
    error = float(np.std(losses, ddof=1)) / math.sqrt(len(losses)) if len(losses) > 1 else None
    p10, p50, p90 = (losses[math.ceil(percent * len(losses) / 100) - 1] for percent in (10, 50, 90))
    return LossSpread(
        mean=math.fsum(losses) / len(losses),
        error=0.0 if draws.each_sample_once else error,
        p10=p10,
        p50=p50,
        p90=p90,
        losses=tuple(losses),
    )


def product_risks(problem: Problem, draws: Draws) -> tuple[ProductRisk, ...] | None:
    if not (planned := [outcome for outcome in draws.outcomes if outcome.loss is not None]):
        return None
    loses = np.mean([outcome.lost_units > 0 for outcome in planned], axis=0).tolist()
    runs_out = np.mean([outcome.runs_out for outcome in planned], axis=0).tolist()
    return tuple(
        ProductRisk(product.name, lost, None if product.stock is None else empty)
        for product, lost, empty in zip(problem.products, loses, runs_out, strict=True)
    )


def order_risks(problem: Problem, draws: Draws) -> tuple[OrderRisk, ...] | None:
    if not (planned := [outcome.orders for outcome in draws.outcomes if outcome.orders]):
        return None
    risks = []
    for order, own in zip(problem.orders, zip(*planned, strict=True), strict=True):
        by_time = sorted(own, key=lambda each: (each.ships, each.date.timestamp() if each.date else 0))
        ships, date, _ = by_time[math.ceil(9 * len(own) / 10) - 1]
        late, short = np.mean([(each.is_late, each.ships == math.inf) for each in own], axis=0).tolist()
        risks.append(
            OrderRisk(order.name, order.customer, late, short, ships if ships < math.inf else None, date)
        )
    return tuple(risks)
