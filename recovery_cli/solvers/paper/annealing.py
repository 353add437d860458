"""Whole lots for the searches: rounding, then annealing where a unit is a large part of the loss."""

import numpy as np

from recovery_cli.core.arrays import Floats
from recovery_cli.core.tolerances import SAME, TINY
from recovery_cli.sizing.formulation import Formulation
from recovery_cli.sizing.rounding import tidy
from recovery_cli.solvers.base import Deadline
from recovery_cli.solvers.paper.scorer import Scorer
from recovery_cli.solvers.whole_units import exchange_units

_CLOSE_ENOUGH = 3e-4
_MOST_LOTS = 200
_CHAINS = 128
_STEPS = 500
_MIXED = 0.2
_OF_LARGEST = 0.4
_FRUITLESS_ROUNDS = 4


def make_whole(lots: Floats, scorer: Scorer, rng: np.random.Generator, deadline: Deadline) -> Floats:
    model = scorer.model
    fractional_loss = float(model.loss(lots))
    best, best_loss, fruitless = tidy(model, lots), np.inf, 0
    found = best
    while True:
        found, evaluations = exchange_units(model, found, deadline)
        scorer.evaluations += evaluations
        loss = float(scorer.losses(found[None])[0])
        fruitless = 0 if loss < best_loss - SAME * abs(loss) else fruitless + 1
        if loss < best_loss:
            best, best_loss = found, loss
        close = best_loss - fractional_loss <= _CLOSE_ENOUGH * abs(fractional_loss)
        if close or fruitless >= _FRUITLESS_ROUNDS or len(lots) > _MOST_LOTS or deadline.passed:
            return best
        found = _anneal(best, scorer, rng, deadline)


def _anneal(start: Floats, scorer: Scorer, rng: np.random.Generator, deadline: Deadline) -> Floats:
    """Many chains at once. They may break a constraint at a cost, as paths between good plans do."""
    model, constraints = scorer.model, scorer.model.constraints
    unit_worth = np.abs(model.loss(start - np.eye(len(start))) - model.loss(start))
    row_unit = np.zeros(constraints.shape[0])
    unit_use = model.with_reserves(np.ones(len(start)))[constraints.column] * np.abs(constraints.value)
    np.maximum.at(row_unit, constraints.row, unit_use)
    typical = max(float(np.median(unit_worth)), TINY)
    fine = typical * 10 ** rng.uniform(-0.5, 1.2, (_CHAINS, 1)) / np.maximum(row_unit, TINY)
    heat = typical * 10 ** rng.uniform(-1.2, 0.5, _CHAINS)

    chains, energy = np.tile(start, (_CHAINS, 1)), np.full(_CHAINS, np.inf)
    best, best_loss = start, np.inf
    for step in range(_STEPS):
        if deadline.passed:
            break
        trials = (_mixtures if rng.random() < _MIXED else _neighbours)(model, chains, rng)
        excess = np.maximum(-model.slack(trials) - constraints.tolerance, 0.0)
        losses = model.loss(trials)
        scorer.evaluations += _CHAINS
        feasible = np.where(excess.any(axis=1), np.inf, losses)
        if feasible.min() < best_loss:
            best, best_loss = trials[feasible.argmin()], feasible.min()
        trial_energy = losses + (fine * excess).sum(axis=1)
        accepted = trial_energy < energy + heat * 0.03 ** (step / _STEPS) * rng.exponential(size=_CHAINS)
        chains[accepted], energy[accepted] = trials[accepted], trial_energy[accepted]
    return best


def _neighbours(model: Formulation, chains: Floats, rng: np.random.Generator) -> Floats:
    """Up to three changes: a unit more or less in one lot, or in all the largest lots of its product."""
    trials, every, jobs = chains.copy(), np.arange(len(chains)), model.jobs
    sign = rng.choice([-1.0, 1.0], len(chains))
    for chance in (1.0, 0.75, 0.3):
        happens, of_largest, made_up, reverses = rng.random((4, len(chains)))
        # Most lots are full, so a rise goes to one that is not.
        movable = np.where(sign[:, None] > 0, trials < model.upper, trials > model.lower)
        job = (movable * rng.random(trials.shape)).argmax(axis=1)
        siblings = jobs.table[jobs.product[job]]
        sizes = trials[every[:, None], siblings]
        largest = sizes == sizes.max(axis=1, keepdims=True)
        change = np.where(of_largest[:, None] < _OF_LARGEST, largest, siblings == job[:, None]).astype(float)
        # The schedule or a fill rate may hold the product's total, so a smaller lot can make up for them.
        smaller = (~largest * rng.random(sizes.shape)).argmax(axis=1)
        amount = np.rint(np.clip(3 * made_up - 1, 0, 1) * largest.sum(axis=1))
        change[every, smaller] -= amount * (of_largest < _OF_LARGEST) * ~largest[every, smaller]
        trials[every[:, None], siblings] = sizes + change * (sign * (happens < chance))[:, None]
        sign = np.where(reverses < 0.8, -sign, sign)
    return np.clip(trials, model.lower, model.upper)


def _mixtures(model: Formulation, chains: Floats, rng: np.random.Generator) -> Floats:
    """Each chain with some lines of others. Only the limits tie lines, so these often fit."""
    lines = len(model.jobs.first)
    borrowed = rng.random((len(chains), lines)) < 2 / (lines + 1)
    lenders = np.where(
        borrowed, rng.integers(len(chains), size=borrowed.shape), np.arange(len(chains))[:, None]
    )
    return np.take_along_axis(chains, lenders[:, model.jobs.line], axis=0)
