"""All that the kernel knows of a plant and its plan.

All lines keep their runs in one array of slots. A line's first slot is its head, which stands for the
time before its first run.
"""

from typing import NamedTuple

import numpy as np

from recovery_cli.core.arrays import Indices
from recovery_cli.solvers.search.compiling.records import Table, empty_arrays
from recovery_cli.solvers.search.kernel.records import (
    Change,
    Changeover,
    Corner,
    Draft,
    Edit,
    Event,
    FrozenRun,
    Job,
    JobChange,
    Line,
    Mode,
    Piece,
    Product,
    Reach,
    Run,
    SavedRun,
    Search,
    ToolUse,
)

MOST_JOBS_IN_A_MOVE = 24
MOST_EDITS = 96


class State(NamedTuple):
    search: Table[Search]
    """One record."""
    runs: Table[Run]
    """The lines' slots, then those for fresh runs, then room to back up what a move replaces."""
    jobs: Table[Job]
    products: Table[Product]
    modes: Table[Mode]
    lines: Table[Line]
    events: Table[Event]
    corners: Table[Corner]
    changeovers: Table[Changeover]
    """A full table by product before and mode or, where that would be too large, the file's entries."""
    changeover_keys: Indices
    """Of those entries, in order. Empty with a full table."""
    reaches: Table[Reach]
    """Of those entries, the most specific first."""
    follows: Indices
    usual_lines: Indices
    """A row for each job: the lines on which a run of it is no change. No columns where that is any line."""
    frozen: Table[FrozenRun]
    """By slot."""
    slot_of: Indices
    """By part."""
    jobs_by_product: Indices
    focus: Indices
    """The jobs that moves are drawn for, in its first `focus_count` places."""
    offers: Indices
    """The events that are shifts which may be worked."""
    shift_gaps: Table[Corner]
    """Corners: each moment with an extra shift on some line, and the longest of them so far added up."""
    tool_uses: Table[ToolUse]
    best_runs: Table[SavedRun]
    unsaved_lines: Indices
    pieces: Table[Piece]
    changes: Table[Change]
    edits: Table[Edit]
    draft: Table[Draft]
    job_changes: Table[JobChange]


NO_STATE = empty_arrays(State)._replace(
    follows=np.zeros((0, 1), np.int64), usual_lines=np.zeros((0, 1), np.int64)
)
