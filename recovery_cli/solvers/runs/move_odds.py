"""How often each kind of move is drawn."""

import numpy as np

from recovery_cli.core.arrays import Floats
from recovery_cli.solvers.runs.kernel import state as kinds
from recovery_cli.solvers.runs.kernel.state import State


def move_odds(state: State) -> Floats:
    """A weight for each of MOVES, by the share of jobs that it can do something for."""
    jobs = state.jobs[state.focus]
    moving, splitting = jobs["may_move"].mean(), jobs["may_split"].mean()
    placing = np.maximum(
        state.lines["may_reorder"][jobs["home"]], 0.3 * (jobs["may_move"] | jobs["may_split"])
    ).mean()
    sizing = (jobs["least"] < jobs["quantity"]).mean()
    has_setups = (
        len(state.changeovers) > 0 or state.routes["setup_time"].any() or state.routes["setup_cost"].any()
    )
    odds = np.zeros(len(kinds.MOVES))
    odds[kinds.EXCHANGE] = 4 * placing
    odds[kinds.FOLLOW] = 3 * placing * has_setups
    odds[kinds.TRANSFER] = 4 * moving
    odds[kinds.RESIZE] = sizing
    odds[kinds.TRADE] = max(sizing, splitting)
    odds[kinds.REBALANCE] = splitting
    odds[kinds.SPLIT] = splitting
    odds[kinds.LEVEL] = 0.3 * sizing * np.isfinite(state.search["space_limit"][0])
    odds[kinds.OVERTIME] = min(0.03, 0.1 * len(state.offers) / len(jobs))
    return odds
