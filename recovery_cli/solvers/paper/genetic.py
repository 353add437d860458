"""The genetic algorithm, on DEAP's operators, finished by pattern search.

A generation is one array. DEAP's operators loop over their first axis, so handing them genes as rows
makes one call serve every child.
"""

import random
from dataclasses import replace
from types import FunctionType

import numpy as np
from deap import base, tools

from recovery_cli.core.evaluation import Floats, Indices
from recovery_cli.sizing.formulation import Formulation
from recovery_cli.sizing.rounding import tidy
from recovery_cli.solvers.base import Deadline, Solution
from recovery_cli.solvers.options import SearchSettings
from recovery_cli.solvers.paper.mesh_search import search_from
from recovery_cli.solvers.paper.scorer import Scorer

_BLEND = 0.5
_GENES_IN_A_MUTATION = 3
_SMALLEST_STEP = 0.02
_LEAST_PROGRESS = 3e-3


def solve(model: Formulation, seed: int, deadline: Deadline, settings: SearchSettings) -> Solution:
    rng, scorer = np.random.default_rng(seed), Scorer(model)
    best = _evolve(scorer, rng, random.Random(seed), deadline.share(0.5), settings)
    own = tidy(model, best) if model.whole_units else best
    finished = search_from(best, scorer, rng, deadline, settings)
    if not model.allows(own):
        return finished
    own_loss = float(model.loss(own))
    if finished.lots is None or not model.allows(finished.lots) or model.loss(finished.lots) > own_loss:
        finished = replace(finished, lots=own, convergence=scorer.curve(own_loss))
    return replace(finished, loss_before_finish=own_loss)


def _drawing_from(generator: random.Random, operator: FunctionType) -> FunctionType:
    """A copy of a DEAP operator. The original draws from the global generator, which other threads share."""
    return FunctionType(operator.__code__, {**operator.__globals__, "random": generator})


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

    toolbox = base.Toolbox()
    toolbox.register("select", _stochastic_uniform, np.cumsum(1 / np.sqrt(np.arange(1, size + 1))), rng)
    toolbox.register("mate", _drawing_from(generator, tools.cxBlend), alpha=_BLEND)
    toolbox.register("mutate", _drawing_from(generator, tools.mutGaussian), mu=0.0, indpb=1.0)
    toolbox.register("evaluate", scorer.losses)

    population = model.repair(model.lower + rng.random((size, len(span))) * span)
    losses = toolbox.evaluate(population)
    step, best_by_generation = 1.0, [losses.min()]
    for _ in range(settings.generations):
        if deadline.passed or _has_stalled(best_by_generation, settings):
            break
        ranked = np.argsort(losses, kind="stable")
        parents = population[ranked[toolbox.select(2 * pairs + mutated)]]
        mothers, fathers = toolbox.mate(list(parents[:pairs].T), list(parents[pairs : 2 * pairs].T))
        mutants = parents[2 * pairs :]
        genes = rng.integers(len(span), size=(mutated, _GENES_IN_A_MUTATION))
        (shifts,) = toolbox.mutate([0.0] * genes.size, sigma=step)
        mutants[np.arange(mutated)[:, None], genes] += np.reshape(shifts, genes.shape) * span[genes]
        children = model.repair(
            np.vstack([np.transpose(mothers), np.transpose(fathers)[: crossed - pairs], mutants])
        )

        population = np.vstack([population[ranked[:elite]], children])
        losses = np.append(losses[ranked[:elite]], toolbox.evaluate(children))
        improved = losses.min() < best_by_generation[-1]
        step = min(1.0, 2 * step) if improved else max(_SMALLEST_STEP, step / 2)
        best_by_generation.append(losses.min())
        scorer.record(float(losses.min()))
    best: Floats = population[losses.argmin()]
    return best


def _stochastic_uniform(wheel: Floats, rng: np.random.Generator, count: int) -> Indices:
    """Ranks, at even steps round a wheel. DEAP's own walks the wheel anew for each, which is slow."""
    return rng.permutation(np.searchsorted(wheel, (rng.random() + np.arange(count)) * wheel[-1] / count))


def _has_stalled(best_by_generation: list[float], settings: SearchSettings) -> bool:
    if len(best_by_generation) <= settings.stall_generations:
        return False
    earlier, now = best_by_generation[-1 - settings.stall_generations], best_by_generation[-1]
    return earlier == now or earlier - now <= _LEAST_PROGRESS * abs(now)
