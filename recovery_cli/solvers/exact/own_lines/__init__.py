"""Large plants with one product a line: a convex program whose every step takes time linear in its size."""

from recovery_cli.sizing.formulation import Formulation

# Below this Clarabel is as quick, and needs no further import.
_FEWEST_LOTS = 600


def suits(model: Formulation) -> bool:
    is_large = len(model.jobs) >= _FEWEST_LOTS and bool(model.jobs.is_open.all())
    return is_large and model.problem.formulation == "operational" and model.is_convex
