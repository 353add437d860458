"""The kernel's tables. Moments are real ones unless they are called working time.

A run's number is its operation's, or that plus the count of operations for the second part of a split. After
these comes a run for the start of each line, and last `Search.nobody`. An order with parts has a gate: an
operation that takes no time, on a line of its own, and ends when the parts are complete.
A pair of `first_x` and `end_x` marks rows of another table.
"""

from typing import Annotated, NamedTuple

import numpy as np

from recovery_cli.core.arrays import Floats, Indices
from recovery_cli.solvers.search.compiling.records import Record, Table

NONE = -1
NEVER = 1e18
"""For a due time, as the kernel multiplies by lateness."""
MOVES = 17
(
    REVERSE,
    REINSERT,
    SHIFT,
    NUDGE,
    GATHER,
    REASSIGN,
    EXCHANGE,
    FOLLOW,
    SHIFT_JOB,
    SWAP_JOBS,
    RESIZE,
    SCRAP,
    SPLIT,
    RESPLIT,
    OVERTIME,
    RESTORE,
    JUSTIFY,
) = range(MOVES)


class Job(Record):
    first_operation: int
    end_operation: int
    quantity: float
    """The most that it ships."""
    base: float
    """What it ships with no run."""
    least: float
    """What it ships at least, if it has a run."""
    may_skip: bool
    required: float
    """Only a shortage lets it ship less than this, unless it ships `base` and `skips_freely`."""
    skips_freely: bool
    step: float
    """What it ships is a multiple of this, or all of it. 0 for any amount."""
    least_run: float
    min_lot: float
    made: float
    margin: float
    holding: float
    """Times the square of what it ships."""
    unit_cost: float
    unit_spend: float
    unit_space: float
    backorder_cost: float
    due: float
    """In working time."""
    draw_rate: float
    carried: float
    """Made units that ship with its first run, or else at `ships_alone`."""
    ships_alone: float
    no_run_cost: float
    partial: bool
    joins: bool
    """Neighbouring runs are one."""
    is_ranked: bool
    """It matters which of its last runs starts first."""
    is_priceless: bool
    home: int
    truck: int
    first_lot: int
    end_lot: int
    """Those that wait for its truck."""
    first_part: int
    end_part: int
    end_assembly: int
    """In `links`, its assemblies follow its parts."""
    mark: int
    noted: int
    reached: float


class Operation(Record):
    job: int
    supplier: int
    rank: int
    follows: Annotated[Indices, 2]
    """Operations, or runs that start a line."""
    alike: int
    """The next of its kind, in a ring."""
    first_mode: int
    end_mode: int
    home_mode: int
    done: float
    given: float
    fewest_given: float
    """What the step before has done, and what it must at least be brought to."""
    spoiling: float
    """Of the units that wait for it, those that may be written off and made again."""
    release: float
    wait: float
    max_wait: float
    latest: float
    """About when it would have to start to be on time, in working time."""
    first_lot: int
    end_lot: int
    """Those that wait for it."""
    first_outside: int
    end_outside: int
    """The outside steps that follow it."""
    first_use: int
    end_use: int
    is_gate: bool
    is_last: bool
    may_split: bool


class Mode(Record):
    line: int
    rate: float
    time: float
    batch: float
    setup_time: float
    setup_cost: float
    wear: float
    extra_cost: float
    tool: int
    product: int
    column: int
    """Its product's, in the line's table of changeovers."""
    first_need: int
    end_need: int
    end_setup_need: int
    """The needs of its setup follow those of the making."""
    sets_up_apart: bool


class Amount(Record):
    """Of a crew or a material."""

    what: int
    amount: float


class Lot(Record):
    comes: float
    quantity: float
    spoils: float


class Outside(Record):
    time: float
    wait: float
    max_wait: float


class Changeover(Record):
    """NaN for the mode's own figure."""

    time: float
    cost: float
    is_forbidden: bool


class Line(Record):
    last: int
    """The last of the runs before the cursor."""
    unsettled: int
    """Marked while the next run on it may follow another run than it did."""
    mark: int
    noted: int
    reached: float
    first_span: int
    """These four serve one move at a time."""
    first_period: int
    end_period: int
    first_changeover: int
    columns: int
    keeps_order: bool
    has_crew: bool
    has_shifts: bool
    resumed: int
    """The operation that is under way on it, as in `Shop.under_way`."""
    work_done: float
    units_done: float
    since: float
    reserved: float
    space: float


class Period(Record):
    """Of open time. That of an extra shift is empty unless the shift is worked."""

    start: float
    end: float
    passed: float
    """The line's open time before it."""
    working: float
    """The plant's working time at its start."""
    shift: int
    opens: float
    closes: float


class Shift(Record):
    line: int
    cost: float
    is_worked: bool
    was_best: bool


class Tool(Record):
    last: int
    line: int
    """Where it is at first."""


class Level(Record):
    """People at work, or busy, from a moment on; or all the material that has come by then."""

    since: float
    level: float
    run: int
    """A run that lets people go at that moment."""


class Crew(Record):
    first_level: int
    end_level: int
    first_busy: int
    end_busy: int


class Booking(Record):
    start: float
    end: float
    latest: float
    """Of this and all earlier ones' ends."""
    people: float
    crew: int
    run: int


class Material(Record):
    first_level: int
    end_level: int
    supply: float
    used: float
    """By the runs before the cursor."""
    left: float
    """By the whole plan."""


class Truck(Record):
    first_departure: int
    end_departure: int
    end_used: int
    first_job: int
    end_job: int
    """In `links`, in the order of boarding."""
    capacity: float


class Departure(Record):
    at: float
    working: float
    room: float


class Run(Record):
    """What is decided of a run, and what follows from that alone. One of no units takes no line."""

    line: int
    supplier: int
    """The run of the step before, or nobody."""
    quantity: float
    length: float
    release: float
    wait: float
    due: float
    slope: float
    """What each time unit of lateness costs."""
    is_gate: bool
    is_scrapping: bool
    job: int
    earliest: float
    lag: float
    """In working time, and roughly: its release, and the time from its end to the next step."""
    kind: int
    setup_time: float
    setup_cost: float
    extra_cost: float
    operation: int
    mode: int
    tool: int
    mark: int
    frozen_after: int
    """The run that it must follow, with its mode and quantity as they are; or NONE."""


class Times(Record):
    end: float
    """In working time."""
    comes: float
    cost: float
    delay: float
    """How much later it ends by the move under trial."""
    slope: float
    """What its own lateness costs for each further time unit."""
    flow: float
    """The same for all the late runs whose critical paths pass through it."""
    before: int
    """On its line."""
    held_by: int


class Details(Record):
    """What a plain shop has no need of."""

    start: float
    end: float
    passed: float
    spoils: float
    hold: float
    breach: float
    drawn: float
    """The units for which it took material."""
    period: int
    tool_before: int
    top_rank: int
    end_booking: int
    pushes: int
    timed: int
    changed: int


class Piece(Record):
    """A run as `justifying.py` sees it."""

    run: int
    job: int
    position: int
    line: int
    slope: float
    setup: float
    length: float
    lag: float
    earliest: float
    end: float
    due: float


class Ranked(Record):
    key: float
    piece: int


class Span(Record):
    start: float
    end: float


class Choice(Record):
    """A place in a saved plan's list."""

    run: int
    mode: int
    quantity: float
    hold: float


class Search(Record):
    random: np.uint64
    operations: int
    jobs: int
    lines: int
    """Without the gates' line, which comes next, and the plant's own hours after it."""
    shifts: int
    crews: int
    materials: int
    trucks: int
    tools: int
    most_bookings: int
    nobody: int
    instant: float
    second: float
    whole_units: bool
    change_cost: float
    budget: float
    space: float
    last_resort: float
    """The price of what only a shortage excuses."""
    is_plain: bool
    """Runs wait only for their line, the step before and their parts, and lines never close."""
    has_setups: bool
    has_changeovers: bool
    has_max_wait: bool
    prunes: bool
    window: int
    """How many runs are justified at a time."""

    count: int
    """Of the runs in the list."""
    cost: float
    breach: float
    """How badly the plan breaks constraints. Each breach counts at least `LEAST_BREACH`."""
    spend: float
    plant_cost: float
    plant_breach: float
    """The parts of `cost` and `breach` that belong to no one run or job."""
    criticals: int
    cursor: int
    """The position up to which lines, tools and materials show the list as placed."""
    bookings: int

    move: int
    """Counts the moves tried. A mark holds only if it equals the current `mark`, or this."""
    mark: int
    first: int
    last: int
    """The positions that the move has touched."""
    end_timed: int
    end_booked: int
    kept_runs: int
    kept_count: int
    is_void: bool
    toggled: Annotated[Indices, 2]
    unsettled: int
    new_cost: float
    new_breach: float
    new_spend: float
    new_plant_cost: float
    new_plant_breach: float

    fine: float
    """For each unit of breach."""
    fuss: float
    """A trifle for each thing that differs from the listed plan."""
    sweep: float
    unsorted: int
    work: int
    cost_seen: float
    """With the fines, added up after each move."""
    best_cost: float
    best_count: int
    odds: Annotated[Floats, MOVES]
    """Added up."""
    tried: Annotated[Indices, MOVES]
    taken: Annotated[Indices, MOVES]
    raised: Annotated[Indices, MOVES]
    level: Annotated[Indices, MOVES]
    """The moves taken that changed the cost, that raised it, and that left it as it was."""
    spent: Annotated[Indices, MOVES]


LEAST_BREACH = 0.25


class State(NamedTuple):
    search: Table[Search]
    runs: Table[Run]
    times: Table[Times]
    details: Table[Details]
    order: Indices
    position: Indices
    lines: Table[Line]
    jobs: Table[Job]
    operations: Table[Operation]
    modes: Table[Mode]
    links: Indices
    amounts: Table[Amount]
    lots: Table[Lot]
    outside: Table[Outside]
    changeover_at: Indices
    changeovers: Table[Changeover]
    periods: Table[Period]
    shifts: Table[Shift]
    tools: Table[Tool]
    crews: Table[Crew]
    materials: Table[Material]
    levels: Table[Level]
    bookings: Table[Booking]
    trucks: Table[Truck]
    departures: Table[Departure]
    critical: Indices
    """The runs on the critical paths of late orders, from the end of the list."""
    inflow: Floats
    keys: Floats
    scratch: Indices
    queue: Indices
    pieces: Table[Piece]
    ranked: Table[Ranked]
    spans: Table[Span]
    kept_order: Indices
    kept_times: Table[Times]
    kept_details: Table[Details]
    """These three by position: what the move under trial has replaced."""
    kept_runs: Table[Run]
    kept_bookings: Table[Booking]
    best: Table[Choice]
