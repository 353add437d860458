"""How often each kind of move is drawn."""

import numpy as np

from recovery_cli.core.arrays import Floats
from recovery_cli.solvers.search.kernel import records as kinds
from recovery_cli.solvers.search.kernel.state import State

_SIZING = [kinds.RESIZE, kinds.TRADE, kinds.REBALANCE, kinds.LEVEL]


def move_odds(state: State) -> Floats:
    """A weight for each of MOVES, by the share of jobs that it can do something for."""
    jobs = state.jobs[state.focus[: state.search["focus_count"][0]]]
    moving, splitting = jobs["may_move"].mean(), jobs["may_split"].mean()
    reordering = state.lines["may_reorder"][jobs["home"]]
    placing = np.maximum(reordering, 0.3 * (jobs["may_move"] | jobs["may_split"])).mean()
    sizing = (jobs["least"] < jobs["quantity"]).mean()
    has_setups = (
        len(state.changeovers) > 0 or state.modes["setup_time"].any() or state.modes["setup_cost"].any()
    )
    # The moves that aim by an estimate miss with runs that wait for a release or refill a store.
    aiming = np.where((jobs["release"] > 0) | (jobs["draw_rate"] > 0), 0.1, 1.0) * reordering
    odds = np.zeros(len(kinds.MOVES))
    odds[kinds.EXCHANGE] = 2 * placing
    odds[kinds.FOLLOW] = placing * (1.5 * has_setups + 2 * (state.search["change_cost"][0] > 0))
    odds[kinds.RECHAIN] = 3 * aiming.mean() * (1 if has_setups else 0.1)
    odds[kinds.GIVE_WAY] = aiming.mean() * (0.2 if has_setups else 1.5)
    odds[kinds.TRANSFER] = 4 * moving
    odds[kinds.RESIZE] = sizing
    odds[kinds.TRADE] = 0.5 * max(sizing, splitting)
    odds[kinds.REBALANCE] = splitting
    odds[kinds.SPLIT] = 3 * splitting
    odds[kinds.LEVEL] = 0.3 * sizing * np.isfinite(state.search["space_limit"][0])
    odds[kinds.OVERTIME] = min(0.03, 0.1 * len(state.offers) / len(jobs))
    return odds


def without_overtime(odds: Floats) -> Floats:
    others = np.where(np.arange(len(odds)) == kinds.OVERTIME, 0.0, odds)
    return others if others.any() else odds


def with_more_sizing(odds: Floats) -> Floats:
    tuned = odds.copy()
    tuned[_SIZING] *= 5
    return tuned
