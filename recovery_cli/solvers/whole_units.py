"""Local search over whole lots. It only scores plans, so the searches may use it too."""

import numpy as np

from recovery_cli.core.arrays import Floats
from recovery_cli.core.tolerances import FLOAT_ERROR
from recovery_cli.sizing.formulation import Formulation
from recovery_cli.solvers.base import Deadline

_MOST_LOTS_TO_EXCHANGE = 2000
_SECONDS_FOR_A_PAIR = 2e-7


def exchange_units(model: Formulation, lots: Floats, deadline: Deadline) -> tuple[Floats, int]:
    """Takes the best change of one or two units that keeps the plan feasible, while there is one."""
    if len(lots) > _MOST_LOTS_TO_EXCHANGE:
        return lots, 0
    loss, evaluations = float(model.loss(lots)), 0
    while deadline.allows(len(lots) ** 2 * _SECONDS_FOR_A_PAIR):
        moves = _unit_moves(model, lots)
        gains = loss - model.loss(lots + moves)
        evaluations += len(moves)
        # Slack and loss are nearly additive, so two moves are screened by the sum of their effects.
        first, second = np.triu_indices(len(moves), 1)
        first, second = np.append(first, np.arange(len(moves))), np.append(second, np.full(len(moves), -1))
        gains, moves = np.append(gains, 0.0), np.vstack([moves, np.zeros(len(lots))])
        promising = np.flatnonzero(gains[first] + gains[second] > FLOAT_ERROR * abs(loss))
        first, second = first[promising], second[promising]
        slack = model.slack(lots + moves) + model.constraints.tolerance
        for row in np.flatnonzero((slack < slack[-1] / 2).any(axis=0)):
            fits = slack[first, row] + slack[second, row] >= slack[-1, row]
            first, second = first[fits], second[fits]
        best = np.argsort(-gains[first] - gains[second], kind="stable")[:200]
        trials = np.clip(lots + moves[first[best]] + moves[second[best]], model.lower, model.upper)
        if not len(trials):
            break
        losses = np.where(model.meets_constraints(trials), model.loss(trials), np.inf)
        evaluations += len(trials)
        if losses.min() >= loss - FLOAT_ERROR * abs(loss):
            break
        lots, loss = trials[losses.argmin()], float(losses.min())
    return lots, evaluations


def _unit_moves(model: Formulation, lots: Floats) -> Floats:
    """One unit more or less in one lot, or in all the largest lots of a product."""
    table = model.jobs.table
    largest = np.zeros((len(table), len(lots)))
    np.put_along_axis(largest, table, lots[table] == lots[table].max(axis=1, keepdims=True), axis=1)
    steps = np.vstack([np.eye(len(lots)), largest[largest.sum(axis=1) > 1]])
    moves = np.vstack([steps, -steps])
    allowed: Floats = moves[((lots + moves >= model.lower) & (lots + moves <= model.upper)).all(axis=1)]
    return allowed
