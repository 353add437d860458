"""Mehrotra's predictor-corrector method, on the program of a plant with one product a line."""

import math
from dataclasses import dataclass
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from recovery_cli.core.arrays import Flags, Floats
from recovery_cli.solvers.base import Deadline
from recovery_cli.solvers.exact.own_lines.newton import NewtonSystem
from recovery_cli.solvers.exact.own_lines.program import OwnLinesProgram

_MOST_STEPS = 150
_MOST_EXTRA_STEPS = 5
_MOST_DOUBT = 300
_NEARLY = 2000
"""Of the gap to reach. A bound within this will do."""
_TO_BOUNDARY = 0.995
_FIRST_CUT = 0.25
_FIRST_SLACK = 0.3
_FIRST_GAP = 0.1
_INWARD = 0.1
"""Of the way from a nearby plan to the usual first point. A plan lies on the edge, where steps are short."""
_REFINE_WITHIN = 10
"""Of the gap to reach. Each step mends the float error of the one before, so only the last needs care."""
_NEAR = 1e-4
_NOISE = 1e-13


@dataclass(frozen=True, eq=False)
class Iterate:
    x: Floats
    slack: Floats
    duals: Floats
    excess: Floats | None
    """Of each row's usage and slack over its limit. None once a full step has ended it."""

    @property
    def tight(self) -> Flags:
        """The method stops short of every row. Of a row's slack and its dual, the smaller is really zero."""
        return self.slack < np.minimum(self.duals, _NEAR)


class Ending(NamedTuple):
    best: Iterate
    surest: Iterate
    """Whose duals prove most. In a large plant float error can spoil them in the last steps."""


def minimise(
    program: OwnLinesProgram, tolerance: float, deadline: Deadline, near: Floats | None = None
) -> Ending | None:
    """Stops once the gap is `tolerance` times the loss, or where time runs out. None if digits ran out."""
    share = _shares_of_gap(program)
    now = _start(program, share) if near is None else _start_near(program, share, near)
    last_gap, constant = math.inf, float(program.constant.sum())
    share /= share.sum()
    ends: list[tuple[float, Iterate]] = []
    nearly: list[tuple[float, Iterate]] = []
    with np.errstate(all="ignore"):
        for _ in range(_MOST_STEPS):
            gradient = program.gradient(now.x)
            loss = constant + float((gradient + program.linear) @ now.x) / 2
            gap = float((now.slack if now.excess is None else now.slack + np.abs(now.excess)) @ now.duals)
            if not math.isfinite(gap):
                break
            # Near the end float error can stall the method, and then a little less must do.
            stalled, last_gap = gap > 0.9 * last_gap, gap
            goal = tolerance * abs(loss) * (30 if stalled else 1) + _NOISE * len(now.x)
            if deadline.passed:
                return Ending(now, now)
            if gap <= _NEARLY * goal or ends:
                # Over hundreds of cycles the duals can lag behind the gap, and the bound with them.
                imbalance = gradient + program.paid(now.duals)
                doubt = gap + float(imbalance @ (now.x - program.upper * (imbalance < 0)))
                reached = ends if gap <= goal or ends else nearly
                reached.append((doubt if math.isfinite(doubt) else math.inf, now))
                spoilt = any(earlier <= _NEARLY * goal < doubt for earlier, _ in nearly)
                if ends and (doubt <= _MOST_DOUBT * goal or spoilt or len(ends) > _MOST_EXTRA_STEPS):
                    break
            try:
                now = _step(program, now, gradient, share, goal)
            except np.linalg.LinAlgError:
                break
    if not ends:
        return None
    return Ending(*(min(each, key=itemgetter(0))[1] for each in (ends, ends + nearly)))


def _shares_of_gap(program: OwnLinesProgram) -> Floats:
    """A row for many lots, or dear ones, keeps further from its edge, or it would cut every step short.

    The powers and the first point took the fewest steps on generated and random plants of 10 to 300 lines.
    """
    worth = program.per_line(np.abs(program.linear[: program.size]))
    worth = np.sqrt(worth / (worth.mean() or 1.0) + 0.05)
    share = np.ones(len(program.limit))
    floor, span, delays, lines, plant = program.rows(share)
    delays[:] = program.per_job(worth)
    floor[:] = span[:] = program.count * delays[0]
    lines[:] = math.sqrt(program.model.jobs.cycles) * worth
    plant[program.on_plant.any(axis=1)] = lines[0].sum()
    return share


def _start(program: OwnLinesProgram, share: Floats) -> Iterate:
    x = program.upper.copy()
    cut, delay, least = program.variables(x)
    cut *= _FIRST_CUT
    least *= _FIRST_CUT / 2
    so_far = cut.cumsum()
    so_far -= program.per_job((so_far - cut)[program.lines.first])
    delay[:] = np.maximum(delay - so_far, 0.0) + 0.5
    room = program.limit - program.usage(x)
    slack = np.maximum(room, _FIRST_SLACK)
    slack[-2:] = np.maximum(slack[-2:], _FIRST_SLACK * len(least))
    return Iterate(x, slack, _FIRST_GAP * share / slack, slack - room)


def _start_near(program: OwnLinesProgram, share: Floats, near: Floats) -> Iterate:
    usual = _start(program, share)
    x = near + _INWARD * (usual.x - near)
    slack = (1 - _INWARD) * np.maximum(program.limit - program.usage(near), 0.0) + _INWARD * usual.slack
    return Iterate(x, slack, _INWARD * _FIRST_GAP * share / slack, slack - program.limit + program.usage(x))


def _step(program: OwnLinesProgram, now: Iterate, gradient: Floats, share: Floats, goal: float) -> Iterate:
    slack, duals, excess = now.slack, now.duals, now.excess
    inverse, products = 1 / slack, slack * duals
    weights, gap = duals * inverse, float(slack @ duals)
    system = NewtonSystem(program, weights)
    downhill = -gradient if excess is None else -gradient - program.paid(weights * excess)

    def slack_used(move: Floats) -> Floats:
        return program.usage(move) if excess is None else program.usage(move) + excess

    # The predictor aims at a gap of zero. How far it gets says what gap the real step should aim at.
    shrinkage = slack_used(system.solve(downhill.copy())) * inverse
    primal, dual = 1 / max(1.0, float(shrinkage.max())), 1 / max(1.0, 1 - float(shrinkage.min()))
    cross = duals * shrinkage * (shrinkage - 1)
    left = (
        1
        - dual
        + ((dual - primal) * float(products @ shrinkage) - primal * dual * float(cross @ slack)) / gap
    )
    target = gap * left**3 * share * inverse + (primal * dual) ** 0.25 * cross

    move = system.solve(downhill - program.paid(target))
    used = slack_used(move)
    new_duals = target + weights * used
    if gap * left < _REFINE_WITHIN * goal:
        # Large weights magnify the float error of the move in the duals, and so in the bound.
        mend = system.solve(-program.gradient(now.x + move) - program.paid(new_duals))
        more = program.usage(mend)
        move, used, new_duals = move + mend, used + more, new_duals + weights * more
    primal, dual = _length(float((used * inverse).max())), _length(1 - float((new_duals / duals).min()))
    excess = None if excess is None or primal == 1 else (1 - primal) * excess
    return Iterate(now.x + primal * move, slack - primal * used, duals + dual * (new_duals - duals), excess)


def _length(most_shrinkage: float) -> float:
    """The share of a move that keeps every value above zero."""
    return _TO_BOUNDARY / max(_TO_BOUNDARY, most_shrinkage)
