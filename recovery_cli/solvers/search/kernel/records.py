"""The records that the kernel works on. Times are on the line's own clock, unless they are called moments."""

from typing import Annotated

import numpy as np

from recovery_cli.core.arrays import Floats, Indices
from recovery_cli.solvers.search.compiling.records import Record

NEIGHBOURS = 8

MOVES = range(11)
EXCHANGE, FOLLOW, RECHAIN, GIVE_WAY, TRANSFER, RESIZE, TRADE, REBALANCE, SPLIT, LEVEL, OVERTIME = MOVES
MOVED, FORBIDDEN, TOOL, BUDGET, SPACE, FILL_RATE = LIMITS = range(6)
"""The constraints besides each line's schedule that a plan may break for a while, against a fine. The
fines before TOOL are part of the lines' costs."""


class Run(Record):
    length: float
    release: float
    due: float
    weight: float
    """The cost of a unit of delay."""
    draw_rate: float
    """0 unless it refills a store."""
    deadline: float
    """A moment, for a run that was moved."""
    moving: float
    quantity: float
    # These follow from its place. The sums run from the head up to and including this run.
    setup: float
    link: float
    end: float
    delay: float
    fixed_sum: float
    late_sum: float
    slope_sum: float
    wait_sum: float
    overdue_sum: int

    part: int
    """job * most_parts + its rank among the job's runs."""
    job: int
    product: int
    mode: int
    line: int
    always_set_up: bool


class Job(Record):
    siblings: Annotated[Indices, 2]
    """The jobs of its product that are due just before and after it, or else itself."""
    quantity: float
    base: float
    """What it has made and shipped."""
    total: float
    """That and its runs."""
    least: float
    """What its fill rate needs."""
    step: float
    """Between two allowed totals."""
    min_lot: float
    least_run: float
    to_finish_a_unit: float
    made: float
    carried: float
    """The made units that its first run ships."""
    release: float
    due: float
    draw_rate: float
    backorder_cost: float
    margin: float
    holding: float
    no_run_cost: float
    unit_spend: float
    unit_space: float
    product: int
    home: int
    parts: int
    partial: bool
    needs_run: bool
    may_split: bool
    may_move: bool
    in_parts: bool
    """The plan in force splits it, in a way that may stay whatever runs between."""
    always_set_up: bool
    ranked: bool
    """It matters which of its runs starts first."""


class Product(Record):
    neighbours: Annotated[Indices, NEIGHBOURS]
    codes: Annotated[Indices, 3]
    """Of the names that a changeover may have for it."""
    needed: float
    total: float
    worth: float
    depreciation: float
    overlap: float
    first_mode: int
    modes: int
    first_job: int
    jobs: int
    visit: int
    one_tool: bool


class Mode(Record):
    rate: float
    setup_time: float
    setup_cost: float
    extra_cost: float
    product: int
    line: int


class Changeover(Record):
    time: float
    cost: float
    forbidden: bool


class Reach(Record):
    """A way in which entries of `changeovers` name their ends and their line."""

    before: int
    after: int
    names_line: bool


class Line(Record):
    downtime: float
    setup_left: float
    reserved: float
    next_start: float
    deadline: float
    tolerance: float
    stretch: float
    """The time that its worked shifts add."""
    closed: float
    """The time that closures take."""
    fine: float
    cost: float
    overrun: float
    space: float
    head: int
    count: int
    capacity: int
    next_product: int
    next_mode: int
    first_event: int
    events: int
    first_corner: int
    corners: int
    first_job: int
    jobs: int
    best_count: int
    frozen: int
    """How many of its first runs are."""
    forbidden: int
    """How many of its changeovers are."""
    is_open: bool
    may_reorder: bool
    always_closes: bool
    breached: bool
    unsaved: bool


class Event(Record):
    """An extra shift, or the start or end of a closure."""

    at: float
    length: float
    cost: float
    line: int
    closing: int
    is_shift: bool
    worked: bool
    best_worked: bool


class Corner(Record):
    moment: float
    time: float


class ToolUse(Record):
    start: float
    end: float
    line: int


class SavedRun(Record):
    quantity: float
    part: int


class FrozenRun(Record):
    quantity: float
    job: int


class Piece(Record):
    """Slots that follow each other in a proposed line: old ones of that line, or fresh ones."""

    bound: float
    begin: int
    end: int


class Change(Record):
    """A proposed line: its runs up to the slot `anchor`, and then its pieces."""

    closing: float
    line: int
    anchor: int
    first_piece: int
    end_piece: int
    old_count: int
    backup: int
    replaced: int


class Edit(Record):
    """Puts a fresh run before a slot or, where `fresh` is -1, takes out the slot's run."""

    slot: int
    line: int
    fresh: int


class Draft(Record):
    quantity: float
    line: int
    slot: int


class JobChange(Record):
    total: float
    job: int
    parts: int


class Search(Record):
    random: np.uint64
    work: int
    fines: Annotated[Floats, len(LIMITS)]
    odds: Annotated[Floats, len(MOVES)]
    tried: Annotated[Indices, len(MOVES)]
    uphill: Annotated[Indices, len(MOVES)]
    cost: float
    best_cost: float
    change_cost: float
    away_cost: float
    """Charged for each run on another line."""
    spend: float
    budget: float
    space: float
    space_limit: float
    overlap: float
    shortfall: float
    price_so_far: float
    bound: float
    """The latest move's, as is `price`."""
    price: float
    most_parts: int
    mode_count: int
    code_count: int
    focus_count: int
    first_fresh: int
    first_backup: int
    breached_lines: int
    unsaved_count: int
    visit: int
    change_count: int
    piece_count: int
    edit_count: int
    fresh_count: int
    job_change_count: int
    has_tools: bool
    forbids_any: bool
    checks_ranks: bool
