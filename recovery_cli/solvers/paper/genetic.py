"""The genetic algorithm, finished by pattern search. A generation is one array.

The operators are DEAP's, draw for draw. Its own use the global generator, which other threads share.
"""

import random

import numpy as np

from recovery_cli.core.arrays import Floats, Indices
from recovery_cli.model.instance import Instance
from recovery_cli.model.lineup import Lineup, listed_lineup
from recovery_cli.sizing.formulate import formulation_of
from recovery_cli.sizing.rounding import tidy
from recovery_cli.solvers.base import Deadline, Solution
from recovery_cli.solvers.options import SearchSettings, SolveOptions
from recovery_cli.solvers.paper.mesh_search import search_from
from recovery_cli.solvers.paper.scorer import Scorer

_BLEND = 0.5
_GENES_IN_A_MUTATION = 3
_SMALLEST_STEP = 0.02
_LEAST_PROGRESS = 3e-3


def solve(
    instance: Instance, options: SolveOptions, deadline: Deadline, start: Lineup | None = None
) -> Solution:
    model = formulation_of(instance)
    if clashes := model.clashes():
        return Solution.impossible(clashes)
    seed, settings = options.seed, options.settings
    rng, scorer = np.random.default_rng(seed), Scorer(model)
    best = _evolve(scorer, rng, random.Random(seed), deadline.share(0.5), settings)
    own = tidy(model, best) if model.whole_units else best
    lots = search_from(best, scorer, rng, deadline, settings)
    own_loss = float(model.loss(own)) if model.allows(own) else None
    if own_loss is not None and (not model.allows(lots) or model.loss(lots) > own_loss):
        lots = own
    curve = scorer.curve(float(model.loss(lots)))
    return Solution(listed_lineup(instance, lots), scorer.evaluations, None, own_loss, curve)


def blend(mothers: Floats, fathers: Floats, generator: random.Random) -> tuple[Floats, Floats]:
    """Two children of each pair, which is a row of each array. A gene's mix is the same in every pair."""
    mix = (1 + 2 * _BLEND) * np.array([generator.random() for _ in mothers.T]) - _BLEND
    return (1 - mix) * mothers + mix * fathers, mix * mothers + (1 - mix) * fathers


def gaussian_shifts(count: int, sigma: float, generator: random.Random) -> list[float]:
    # Each gene first draws whether it mutates, which here it always does.
    return [generator.gauss(0.0, sigma) for _ in range(count) if generator.random() < 1]


def _evolve(
    scorer: Scorer,
    rng: np.random.Generator,
    generator: random.Random,
    deadline: Deadline,
    settings: SearchSettings,
) -> Floats:
    model, size = scorer.model, settings.population
    span = model.upper - model.lower
    elite = max(1, round(settings.elite_fraction * size))
    crossed = round(settings.crossover_fraction * (size - elite))
    pairs, mutated = (crossed + 1) // 2, size - elite - crossed

    wheel = np.cumsum(1 / np.sqrt(np.arange(1, size + 1)))
    population = model.repair(model.lower + rng.random((size, len(span))) * span)
    losses = scorer.losses(population)
    step, best_by_generation = 1.0, [losses.min()]
    for _ in range(settings.generations):
        if deadline.passed or _has_stalled(best_by_generation, settings):
            break
        ranked = np.argsort(losses, kind="stable")
        parents = population[ranked[_stochastic_uniform(wheel, rng, 2 * pairs + mutated)]]
        mothers, fathers = blend(parents[:pairs], parents[pairs : 2 * pairs], generator)
        mutants = parents[2 * pairs :]
        genes = rng.integers(len(span), size=(mutated, _GENES_IN_A_MUTATION))
        shifts = gaussian_shifts(genes.size, step, generator)
        mutants[np.arange(mutated)[:, None], genes] += np.reshape(shifts, genes.shape) * span[genes]
        children = model.repair(np.vstack([mothers, fathers[: crossed - pairs], mutants]))

        population = np.vstack([population[ranked[:elite]], children])
        losses = np.append(losses[ranked[:elite]], scorer.losses(children))
        improved = losses.min() < best_by_generation[-1]
        step = min(1.0, 2 * step) if improved else max(_SMALLEST_STEP, step / 2)
        best_by_generation.append(losses.min())
        scorer.record(float(losses.min()))
    best: Floats = population[losses.argmin()]
    return best


def _stochastic_uniform(wheel: Floats, rng: np.random.Generator, count: int) -> Indices:
    """Ranks, at even steps round a wheel."""
    return rng.permutation(np.searchsorted(wheel, (rng.random() + np.arange(count)) * wheel[-1] / count))


def _has_stalled(best_by_generation: list[float], settings: SearchSettings) -> bool:
    if len(best_by_generation) <= settings.stall_generations:
        return False
    earlier, now = best_by_generation[-1 - settings.stall_generations], best_by_generation[-1]
    return earlier == now or earlier - now <= _LEAST_PROGRESS * abs(now)
