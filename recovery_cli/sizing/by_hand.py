"""The lots that a planner might choose unaided."""

from typing import Literal

import numpy as np

from recovery_cli.core.arrays import Floats
from recovery_cli.core.tolerances import SAME
from recovery_cli.sizing.formulation import Formulation


def plans_by_hand(model: Formulation) -> dict[Literal["cut_first_lots", "run_late"], Floats]:
    """One lot for each job. They may break a constraint."""
    return {"cut_first_lots": _cut_first_lots(model), "run_late": model.upper}


def _cut_first_lots(model: Formulation) -> Floats:
    """Each lot in turn gives up as much as it takes to end on time."""
    jobs = model.jobs
    time_to_cut = jobs.along_lines(np.add, (jobs.lot - model.lower) / jobs.rate)
    cut_before = time_to_cut - (jobs.lot - model.lower) / jobs.rate
    cut = np.maximum(model.uncut_delay - cut_before, 0.0) * jobs.rate
    lots = np.floor(jobs.lot - cut + SAME) if model.whole_units else jobs.lot - cut
    return np.clip(lots, model.lower, model.upper)
