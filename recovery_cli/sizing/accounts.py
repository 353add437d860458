"""Lots in the listed order, on their way to the evaluator and back."""

import numpy as np

from recovery_cli.core.arrays import Floats
from recovery_cli.core.tolerances import ROUND_OFF
from recovery_cli.model.evaluation import Evaluation
from recovery_cli.model.evaluator import evaluate_lineup
from recovery_cli.model.lineup import Lineup, listed_lineup
from recovery_cli.sizing.formulation import Formulation


def evaluate_lots(model: Formulation, lots: Floats) -> Evaluation:
    return evaluate_lineup(model.instance, lineup_for(model, lots))


def lineup_for(model: Formulation, lots: Floats) -> Lineup:
    """The plan that ships these lots."""
    return listed_lineup(model.instance, lots[model.instance.places])


def lots_in(model: Formulation, lineup: Lineup) -> Floats:
    """The lots that ship, one for each job, rid of the float error of adding the made units back."""
    job = model.instance.places[lineup.job]
    lots: Floats = np.bincount(job, lineup.quantity, len(model.jobs)) + model.jobs.produced
    meant = np.rint(lots) if model.whole_units else model.upper
    return np.where(np.abs(lots - meant) <= ROUND_OFF / 10 * model.upper, meant, lots)
