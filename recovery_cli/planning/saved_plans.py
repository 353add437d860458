"""Reads a saved plan for the jobs and shifts of one stop."""

import os

import numpy as np

from recovery_cli.model.instance import Instance
from recovery_cli.model.lineup import listed_lineup
from recovery_cli.model.naming import plan_of
from recovery_cli.reading.plans.remit import Remit
from recovery_cli.reading.plans.saved_plan import SavedPlan, read_plan


def read_saved_plan(path: str | os.PathLike[str], instance: Instance) -> SavedPlan:
    """Its plan names only what the instance has. Anything else is an InputError that names the cell."""
    lineup = listed_lineup(instance)
    listed = plan_of(instance, lineup, lineup.quantity, np.zeros((0, 0)))
    return read_plan(path, Remit(instance.problem, listed.runs or (), instance.shifts.described))
