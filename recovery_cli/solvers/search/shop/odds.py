"""How often each kind of move is tried: by what the levers allow, and by how often it has lately been
taken."""

import numpy as np

from recovery_cli.core.arrays import Floats
from recovery_cli.solvers.search.shop.kernel import records as kinds
from recovery_cli.solvers.search.shop.kernel.records import MOVES, State

_LEAST_RATE = 0.002
"""A move that is never taken still gets the work that this rate would earn it."""
_MEMORY = 0.6


def move_weights(state: State) -> Floats:
    """Each kind's claim on the work, if all were taken equally often. One that goes further claims more."""
    search, jobs, operations = state.search[0], state.jobs, state.operations
    lines = state.lines[: search["lines"]]
    has_choice = (operations["end_mode"] - operations["first_mode"] > 1).any()
    own_runs = np.bincount(state.modes["line"][operations["home_mode"]], minlength=len(lines))[: len(lines)]
    reorders = has_choice or ((own_runs > 1) & ~lines["keeps_order"]).any()
    competes = bool(search["crews"] or search["materials"] or search["tools"])
    has_steps, splits = len(operations) > len(jobs), operations["may_split"].any()
    weights = np.zeros(MOVES)
    weights[[kinds.REVERSE, kinds.REINSERT]] = 1.0 * (reorders or competes)
    weights[[kinds.SHIFT, kinds.EXCHANGE]] = (0.7 if search["has_setups"] or has_choice else 0.2) * reorders
    weights[kinds.NUDGE] = 1.0 * competes
    weights[kinds.GATHER] = 1.5 * (
        reorders and search["has_setups"] and (operations["alike"] != np.arange(len(operations))).any()
    )
    weights[kinds.REASSIGN] = 1.5 * has_choice
    weights[[kinds.FOLLOW, kinds.SWAP_JOBS]] = 3.0 * (has_steps and (reorders or competes))
    weights[kinds.SHIFT_JOB] = 0.3 * (has_steps and (reorders or competes))
    weights[kinds.JUSTIFY] = 5.0 * (has_steps and reorders and not lines["keeps_order"].all())
    weights[kinds.RESIZE] = 1.0 * (jobs["may_skip"] | (jobs["least"] < jobs["quantity"])).any()
    weights[kinds.SCRAP] = 0.5 * operations["spoiling"].any()
    weights[[kinds.SPLIT, kinds.RESPLIT]] = 1.0 * splits, 0.5 * splits
    weights[kinds.OVERTIME] = 0.15 * (search["shifts"] > 0)
    return weights


def whole_order_weights(weights: Floats) -> Floats:
    """Without the moves by which orders overtake each other on the way. Where all go one way, those only
    get in the way until the plan is nearly cold."""
    overtaking = [kinds.REVERSE, kinds.REINSERT, kinds.SHIFT, kinds.NUDGE, kinds.EXCHANGE, kinds.GATHER]
    return np.where(np.isin(np.arange(MOVES), [*overtaking, kinds.SHIFT_JOB, kinds.JUSTIFY]), 0.0, weights)


def tidying_weights(weights: Floats) -> Floats:
    """For taking back what gains nothing."""
    kept = [kinds.SHIFT, kinds.EXCHANGE, kinds.REASSIGN, kinds.RESPLIT, kinds.OVERTIME]
    tidying = np.where(np.isin(np.arange(MOVES), kept), weights, 0.0)
    tidying[kinds.RESTORE] = 4.0
    return tidying


class MoveOdds:
    def __init__(self) -> None:
        self._tried, self._taken, self._spent = np.ones(MOVES), np.full(MOVES, 0.1), np.full(MOVES, 2_000.0)

    def learn(self, tried: Floats, taken: Floats, spent: Floats) -> None:
        """From the counts of one spell of annealing."""
        fades = np.where(tried > 0, _MEMORY, 1.0)
        self._tried, self._taken, self._spent = (
            fades * old + new
            for old, new in ((self._tried, tried), (self._taken, taken), (self._spent, spent))
        )

    def odds(self, weights: Floats) -> Floats:
        share_of_work = weights * np.maximum(self._taken / self._tried, _LEAST_RATE) ** 0.7
        odds: Floats = share_of_work * self._tried / self._spent
        return odds
