"""Pattern search, from the best point of a Latin hypercube."""

import numpy as np
from scipy.stats import qmc

from recovery_cli.sizing.formulation import Formulation
from recovery_cli.solvers.base import Deadline, Solution
from recovery_cli.solvers.options import SearchSettings
from recovery_cli.solvers.paper.mesh_search import search_from
from recovery_cli.solvers.paper.scorer import Scorer

_SAMPLES_PER_LOT = 15
_MOST_NUMBERS_IN_A_SAMPLE = 2_000_000


def solve(model: Formulation, seed: int, deadline: Deadline, settings: SearchSettings) -> Solution:
    rng, scorer, size = np.random.default_rng(seed), Scorer(model), len(model.jobs)
    count = max(1, min(_SAMPLES_PER_LOT * size, _MOST_NUMBERS_IN_A_SAMPLE // size, settings.max_evaluations))
    sample = model.repair(
        model.lower + qmc.LatinHypercube(size, rng=rng).random(count) * (model.upper - model.lower)
    )
    return search_from(sample[scorer.losses(sample).argmin()], scorer, rng, deadline, settings)
