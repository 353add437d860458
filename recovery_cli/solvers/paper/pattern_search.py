"""Pattern search, from the best point of a Latin hypercube."""

import numpy as np
from scipy.stats import qmc

from recovery_cli.model.instance import Instance
from recovery_cli.model.lineup import Lineup, listed_lineup
from recovery_cli.sizing.formulate import formulation_of
from recovery_cli.solvers.base import Deadline, Solution
from recovery_cli.solvers.options import SolveOptions
from recovery_cli.solvers.paper.mesh_search import search_from
from recovery_cli.solvers.paper.scorer import Scorer

_SAMPLES_PER_LOT = 15
_MOST_NUMBERS_IN_A_SAMPLE = 2_000_000


def solve(
    instance: Instance, options: SolveOptions, deadline: Deadline, start: Lineup | None = None
) -> Solution:
    model = formulation_of(instance)
    if clashes := model.clashes():
        return Solution.impossible(clashes)
    seed, settings = options.seed, options.settings
    rng, scorer, size = np.random.default_rng(seed), Scorer(model), len(model.jobs)
    count = max(1, min(_SAMPLES_PER_LOT * size, _MOST_NUMBERS_IN_A_SAMPLE // size, settings.max_evaluations))
    sample = model.repair(
        model.lower + qmc.LatinHypercube(size, rng=rng).random(count) * (model.upper - model.lower)
    )
    lots = search_from(sample[scorer.losses(sample).argmin()], scorer, rng, deadline, settings)
    curve = scorer.curve(float(model.loss(lots)))
    return Solution(listed_lineup(instance, lots), scorer.evaluations, convergence=curve)
