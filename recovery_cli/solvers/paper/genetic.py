"""The genetic algorithm, bred with DEAP and finished by pattern search."""

import math
import random
from array import array
from collections.abc import Sequence
from operator import attrgetter
from typing import NamedTuple

import numpy as np
from deap import base, tools

from recovery_cli.core.arrays import Floats
from recovery_cli.model.instance import Instance
from recovery_cli.model.lineup import Lineup, listed_lineup
from recovery_cli.sizing.formulate import formulation_of
from recovery_cli.sizing.rounding import tidy
from recovery_cli.solvers.base import Deadline, Solution
from recovery_cli.solvers.options import SearchSettings, SolveOptions
from recovery_cli.solvers.paper.global_random import drawing_from
from recovery_cli.solvers.paper.mesh_search import search_from
from recovery_cli.solvers.paper.scorer import Scorer

_BLEND = 0.5
_GENES_IN_A_MUTATION = 3
_SMALLEST_STEP = 0.02
_LEAST_PROGRESS = 3e-3


# `deap.creator` would put these classes in a namespace that the caller's own program shares.
class _Loss(base.Fitness):  # type: ignore[misc]
    weights = (-1.0,)


class _Share(NamedTuple):
    """Of the wheel that picks parents. DEAP reads it as it does a fitness, by this field's name."""

    values: tuple[float]


class _Individual(array):  # type: ignore[type-arg]
    """A plan, with a gene for each lot."""

    fitness: _Loss
    share: _Share

    def __deepcopy__(self, _: object) -> "_Individual":
        return _individual(self.tobytes(), *self.fitness.values)


def _individual(lots: bytes, loss: float) -> _Individual:
    individual = _Individual("d", lots)
    individual.fitness = _Loss((loss,))
    return individual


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


def _evolve(
    scorer: Scorer,
    rng: np.random.Generator,
    generator: random.Random,
    deadline: Deadline,
    settings: SearchSettings,
) -> Floats:
    """The best lots of any generation. They are fractions."""
    model, size = scorer.model, settings.population
    span = model.upper - model.lower
    toolbox = base.Toolbox()
    toolbox.register(
        "select", drawing_from(generator, tools.selStochasticUniversalSampling), fit_attr="share"
    )
    toolbox.register("shuffle", generator.shuffle)
    toolbox.register("clone", array, "d")  # The genes alone.
    toolbox.register("mate", drawing_from(generator, tools.cxBlend), alpha=_BLEND)
    toolbox.register(
        "mutate", drawing_from(generator, tools.mutGaussian), mu=0.0, indpb=_GENES_IN_A_MUTATION / len(span)
    )
    toolbox.register("evaluate", _scored, scorer)
    elite = tools.HallOfFame(min(max(1, round(settings.elite_fraction * size)), size - 1))
    crossed = round(settings.crossover_fraction * (size - elite.maxsize))
    mutated = size - elite.maxsize - crossed

    population = toolbox.evaluate(model.lower + rng.random((size, len(span))) * span)
    elite.update(population)
    step, best_by_generation = 1.0, [*elite[0].fitness.values]
    for _ in range(settings.generations):
        if deadline.passed or _has_stalled(best_by_generation, settings):
            break
        children = _breed(toolbox, population, crossed, mutated, (step * span).tolist())
        children = toolbox.evaluate(np.array(children))
        population = [*elite, *children]
        elite.update(children)
        (best,) = elite[0].fitness.values
        step = min(1.0, 2 * step) if best < best_by_generation[-1] else max(_SMALLEST_STEP, step / 2)
        best_by_generation.append(best)
        scorer.record(best)
    return np.array(elite[0])


def _scored(scorer: Scorer, lots: Floats) -> list[_Individual]:
    """A whole generation, one plan a row, repaired and scored at once."""
    lots = scorer.model.repair(lots)
    losses = scorer.losses(lots).tolist()
    return [_individual(row.tobytes(), loss) for row, loss in zip(lots, losses, strict=True)]


def _breed(
    toolbox: base.Toolbox, population: list[_Individual], crossed: int, mutated: int, sigma: Sequence[float]
) -> list[Sequence[float]]:
    """The lots of so many children of crossover, then of so many mutants."""
    for rank, individual in enumerate(sorted(population, key=attrgetter("fitness.values")), 1):
        individual.share = _Share((1 / math.sqrt(rank),))
    pairs = (crossed + 1) // 2
    parents = list(map(toolbox.clone, toolbox.select(population, 2 * pairs + mutated)))
    toolbox.shuffle(parents)  # They come in order of rank.
    couples = zip(parents[:pairs], parents[pairs : 2 * pairs], strict=True)
    children = [child for couple in couples for child in toolbox.mate(*couple)]
    return children[:crossed] + [toolbox.mutate(parent, sigma=sigma)[0] for parent in parents[2 * pairs :]]


def _has_stalled(best_by_generation: list[float], settings: SearchSettings) -> bool:
    if len(best_by_generation) <= settings.stall_generations:
        return False
    earlier, now = best_by_generation[-1 - settings.stall_generations], best_by_generation[-1]
    return earlier == now or earlier - now <= _LEAST_PROGRESS * abs(now)
