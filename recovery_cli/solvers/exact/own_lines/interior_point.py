"""Mehrotra's predictor-corrector method, on the program of a plant with one product a line."""

import math
from dataclasses import dataclass

import numpy as np

from recovery_cli.core.arrays import Flags, Floats
from recovery_cli.solvers.base import Deadline
from recovery_cli.solvers.exact.own_lines.newton import NewtonSystem
from recovery_cli.solvers.exact.own_lines.program import OwnLinesProgram

_MOST_STEPS = 150
_TO_BOUNDARY = 0.995
_FIRST_SLACK = 0.3
_FIRST_GAP = 0.1
_REFINE_ABOVE = 1e8
_NEAR = 1e-4
_NOISE = 1e-13


@dataclass(frozen=True, eq=False)
class Iterate:
    x: Floats
    slack: Floats
    duals: Floats

    @property
    def tight(self) -> Flags:
        """The method stops short of every row. Of a row's slack and its dual, the smaller is really zero."""
        return self.slack < np.minimum(self.duals, _NEAR)


def minimise(program: OwnLinesProgram, tolerance: float, deadline: Deadline) -> Iterate | None:
    """Stops once the gap is `tolerance` times the loss, or where time runs out. None if digits ran out."""
    share = _shares_of_gap(program)
    now, last_gap = _start(program, share), math.inf
    with np.errstate(all="ignore"):
        for _ in range(_MOST_STEPS):
            gradient, excess = program.gradient(now.x), program.usage(now.x) + now.slack - program.limit
            loss = program.constant.sum() + (gradient + program.linear) @ now.x / 2
            gap = float((now.slack + np.abs(excess)) @ now.duals)
            if not math.isfinite(gap):
                return None
            # Near the end float error can stall the method, and then a little less must do.
            stalled, last_gap = gap > 0.9 * last_gap, gap
            if gap <= tolerance * abs(loss) * (30 if stalled else 1) + _NOISE * len(now.x) or deadline.passed:
                return now
            try:
                now = _step(program, now, gradient, excess, share)
            except np.linalg.LinAlgError:
                return None
    return None


def _shares_of_gap(program: OwnLinesProgram) -> Floats:
    """A row that stands for many lots keeps further from its edge, or it would cut every step short."""
    share = np.ones(len(program.limit))
    floor, span, _, lines, plant = program.rows(share)
    floor[:] = span[:] = program.count
    lines[:] = math.sqrt(program.model.jobs.cycles)
    plant[program.on_plant.any(axis=1)] = lines[0].sum()
    return share


def _start(program: OwnLinesProgram, share: Floats) -> Iterate:
    x = program.upper.copy()
    cut, delay, least = program.variables(x)
    cut /= 2
    least /= 4
    delay[:] = np.maximum(delay - program.lines.accumulate(np.add, cut), 0.0) + 0.5
    slack = np.maximum(program.limit - program.usage(x), _FIRST_SLACK)
    slack[-2:] = np.maximum(slack[-2:], _FIRST_SLACK * len(least))
    return Iterate(x, slack, _FIRST_GAP * share / slack)


def _step(program: OwnLinesProgram, now: Iterate, gradient: Floats, excess: Floats, share: Floats) -> Iterate:
    slack, duals = now.slack, now.duals
    weights, gap = duals / slack, float(slack @ duals)
    system, pushed = NewtonSystem(program, weights), weights * excess

    # The predictor aims at a gap of zero. How far it gets says what gap the real step should aim at.
    growth = (excess + program.usage(system.solve(-gradient - program.paid(pushed)))) / -slack
    reach = 1 / max(1.0, -growth.min(), 1 + growth.max())
    cross = duals * growth * (1 + growth)
    aim = gap * (1 - reach - reach**2 * float(cross @ slack) / gap) ** 3
    target = aim / share.sum() * share / slack + reach * cross

    move = system.solve(-gradient - program.paid(pushed + target))
    slack_move = -excess - program.usage(move)
    dual_move = target - duals - weights * slack_move
    if weights.max() > _REFINE_ABOVE:
        # Large weights magnify the float error of the move in the duals, and so in the bound.
        mend = system.solve(-program.gradient(now.x + move) - program.paid(duals + dual_move))
        used = program.usage(mend)
        move, slack_move, dual_move = move + mend, slack_move - used, dual_move + weights * used
    primal, dual = _length(slack, slack_move), _length(duals, dual_move)
    return Iterate(now.x + primal * move, slack + primal * slack_move, duals + dual * dual_move)


def _length(values: Floats, move: Floats) -> float:
    """The share of the move that keeps every value above zero."""
    return _TO_BOUNDARY / max(_TO_BOUNDARY, -float((move / values).min()))
