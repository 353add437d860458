"""The records that the kernel works on.

All lines keep their runs in one array of slots. A line's first slot is its head, which stands for the
time before its first run. Times are on the line's own clock, unless they are called moments.
"""

from typing import Any, NamedTuple

import numpy as np

Record = Any
Table = Any
"""An array of records."""

MOST_JOBS_IN_A_MOVE = 24
MOST_EDITS = 96
NEIGHBOURS = 8

MOVES = range(11)
EXCHANGE, FOLLOW, RECHAIN, GIVE_WAY, TRANSFER, RESIZE, TRADE, REBALANCE, SPLIT, LEVEL, OVERTIME = MOVES
MOVED, TOOL, BUDGET, SPACE, FILL_RATE = LIMITS = range(5)
"""The constraints besides each line's schedule that a plan may break for a while, against a fine."""


def record(floats: str, integers: str = "", flags: str = "", **others: Any) -> np.dtype[Any]:
    kinds = {"f8": floats, "i8": integers, "?": flags}
    fields = [(name, kind) for kind, names in kinds.items() for name in names.split()]
    return np.dtype([*others.items(), *fields], align=True)


RUN = record(
    # `part` is job * most_parts + its rank among the job's runs. `weight` is the cost of a unit of delay.
    # `draw_rate` is 0 unless it refills a store. `deadline` is a moment, for a run that was moved.
    "length release due weight draw_rate deadline moving quantity"
    # These follow from its place. The sums run from the head up to and including this run.
    " setup link end delay fixed_sum late_sum slope_sum wait_sum",
    "part job product mode line overdue_sum",
    "always_set_up",
)
JOB = record(
    # `base` is what it has made and shipped, `total` that and its runs, `least` what its fill rate
    # needs, and `step` that between two allowed totals. Its first run ships the `carried` made units.
    "quantity base total least step min_lot made carried release due draw_rate backorder_cost"
    " margin holding no_run_cost unit_spend unit_space",
    # `siblings` are the jobs of its product that are due just before and after it, or else itself.
    "product home parts",
    # `ranked`: it matters which of its runs starts first.
    "partial needs_run may_split may_move always_set_up ranked",
    siblings=("i8", (2,)),
)
PRODUCT = record(
    "needed total worth overlap",
    "first_mode modes first_job jobs visit",
    "one_tool",
    neighbours=("i8", (NEIGHBOURS,)),
)
MODE = record("rate setup_time setup_cost extra_cost", "line")
CHANGEOVER = record("time cost")
LINE = record(
    # `stretch` is the time that its worked shifts add, and `closed` the time that closures take.
    "downtime setup_left reserved next_start deadline tolerance stretch closed fine cost overrun space",
    "head count capacity next_product next_mode first_event events first_corner corners"
    " first_job jobs best_count",
    "is_open may_reorder always_closes breached unsaved",
)
EVENT = record("at length cost", "line closing", "is_shift worked best_worked")
"""An extra shift, or the start or end of a closure."""
CORNER = record("moment time")
TOOL_USE = record("start end", "line")
SAVED_RUN = record("quantity", "part")

PIECE = record("bound", "begin end")
"""Slots that follow each other in a proposed line: old ones of that line, or fresh ones."""
CHANGE = record("closing", "line anchor first_piece end_piece old_count backup replaced written")
"""A proposed line: its runs up to the slot `anchor`, and then its pieces."""
EDIT = record("", "slot line fresh")
"""Puts a fresh run before a slot or, where `fresh` is -1, takes out the slot's run."""
DRAFT = record("quantity", "line slot")
JOB_CHANGE = record("total", "job parts")

SEARCH = record(
    # `away_cost` is charged for each run on another line. `bound` and `price` are the latest move's.
    "cost best_cost change_cost away_cost spend budget space space_limit overlap shortfall"
    " price_so_far bound price",
    "most_parts mode_count focus_count first_fresh first_backup breached_lines unsaved_count visit"
    " change_count piece_count edit_count fresh_count job_change_count",
    "has_tools checks_ranks",
    random="u8",
    work="i8",
    fines=("f8", (len(LIMITS),)),
    odds=("f8", (len(MOVES),)),
    tried=("i8", (len(MOVES),)),
    uphill=("i8", (len(MOVES),)),
)


class State(NamedTuple):
    search: Table
    """One record."""
    runs: Table
    """The lines' slots, then those for fresh runs, then room to back up what a move replaces."""
    jobs: Table
    products: Table
    modes: Table
    lines: Table
    events: Table
    corners: Table
    changeovers: Table
    changeover_keys: Table
    """Of `changeovers`, in order. Empty where that is a full table by product before and mode."""
    follows: Table
    slot_of: Table
    """By part."""
    jobs_by_product: Table
    focus: Table
    """The jobs that moves are drawn for, in its first `focus_count` places."""
    offers: Table
    """The events that are shifts which may be worked."""
    shift_gaps: Table
    """Corners: each moment with an extra shift on some line, and the longest of them so far added up."""
    tool_uses: Table
    best_runs: Table
    unsaved_lines: Table
    pieces: Table
    changes: Table
    edits: Table
    draft: Table
    job_changes: Table


_KINDS: tuple[Any, ...] = (
    SEARCH,
    RUN,
    JOB,
    PRODUCT,
    MODE,
    LINE,
    EVENT,
    CORNER,
    CHANGEOVER,
    "i8",
    ("i8", (1,)),
    "i8",
    "i8",
    "i8",
    "i8",
)
_KINDS += (CORNER, TOOL_USE, SAVED_RUN, "i8", PIECE, CHANGE, EDIT, DRAFT, JOB_CHANGE)
NO_STATE = State(*(np.zeros(0, kind) for kind in _KINDS))
