"""An instance as the records that the kernel works on."""

import numpy as np

from recovery_cli.core.arrays import Floats, Indices
from recovery_cli.core.tolerances import TINY, TOLERANCE
from recovery_cli.model.constraints import space_for_whole_jobs
from recovery_cli.model.costs import depreciation_per_setup
from recovery_cli.model.groups import Groups
from recovery_cli.model.in_force.leeway import may_work
from recovery_cli.model.instance import Instance, start_of
from recovery_cli.model.modes import NOTHING
from recovery_cli.solvers.search.compiling.records import Table, new_table
from recovery_cli.solvers.search.job_rules import job_records, round_up
from recovery_cli.solvers.search.kernel.records import (
    NEIGHBOURS,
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
from recovery_cli.solvers.search.kernel.state import MOST_EDITS, MOST_JOBS_IN_A_MOVE, State

_MOST_PARTS = 8
"""Runs of one job. A proof is given up where more could pay."""
_LARGEST_FULL_TABLE = 4_000_000


def pack(instance: Instance) -> State:
    """With every line empty, and no fines or odds set."""
    jobs, (events, shift_of_event) = job_records(instance), _events(instance)
    most_parts = _MOST_PARTS if jobs["may_split"].any() else 1
    if instance.in_force is not None:
        most_parts = max(most_parts, int(np.bincount(instance.in_force.job).max(initial=1)))
    lines = _lines(instance, jobs, events, most_parts)
    slots = int(lines["head"][-1] + lines["capacity"][-1] + 2)
    runs = new_table(Run, 2 * slots + MOST_EDITS)
    runs["job"][lines["head"]] = start_of(np.arange(len(lines)))
    runs["product"][lines["head"]] = instance.lines.set_up_for
    runs["line"][lines["head"]] = np.arange(len(lines))
    changeovers, keys = _changeovers(instance)
    products = _products(instance, jobs)
    return State(
        search=_search(instance, jobs, products, most_parts, slots),
        runs=runs,
        jobs=jobs,
        products=products,
        modes=_modes(instance),
        lines=lines,
        events=events,
        corners=new_table(Corner, len(lines) + 2 * len(events)),
        changeovers=changeovers,
        changeover_keys=keys,
        reaches=_reaches(instance),
        follows=np.array(instance.jobs.follows, np.int64, order="C"),
        usual_lines=_usual_lines(instance),
        frozen=_frozen(instance, lines, slots),
        slot_of=np.zeros(len(jobs) * most_parts, np.int64),
        jobs_by_product=np.argsort(jobs["product"], kind="stable").astype(np.int64),
        focus=_focus(jobs, lines),
        offers=np.flatnonzero(shift_of_event != NOTHING).astype(np.int64),
        shift_gaps=_shift_gaps(events),
        tool_uses=new_table(ToolUse, int(products["jobs"].max()) * most_parts),
        best_runs=new_table(SavedRun, slots),
        unsaved_lines=np.zeros(len(lines), np.int64),
        pieces=new_table(Piece, 3 * MOST_EDITS),
        changes=new_table(Change, MOST_EDITS),
        edits=new_table(Edit, MOST_EDITS),
        draft=new_table(Draft, most_parts + 1),
        job_changes=new_table(JobChange, MOST_JOBS_IN_A_MOVE),
    )


def usable_shifts(instance: Instance) -> Indices:
    """Those that a solver may work, in the order of `State.offers`."""
    shifts = instance.shifts
    usable = np.flatnonzero(may_work(instance))
    return usable[np.lexsort((shifts.at[usable], shifts.line[usable]))]


def _usual_lines(instance: Instance) -> Indices:
    jobs, plan = instance.jobs, instance.in_force
    if plan is None or instance.problem.issued is None:
        return np.zeros((len(jobs), 0), np.int64)
    own, line = Groups(np.bincount(plan.job, minlength=len(jobs))), jobs.line.copy()
    line[plan.job] = plan.line
    usual = np.repeat(line[:, None], own.count.max(initial=1), axis=1)
    usual[own.group, own.position] = plan.line[np.argsort(plan.job, kind="stable")]
    return usual.astype(np.int64, order="C")


def _frozen(instance: Instance, lines: Table[Line], slots: int) -> Table[FrozenRun]:
    table = new_table(FrozenRun, slots)
    if (frozen := instance.frozen) is not None:
        slot = lines["head"][frozen.line] + 1 + Groups(lines["frozen"]).position
        table["job"][slot], table["quantity"][slot] = frozen.job, frozen.quantity
    return table


def _focus(jobs: Table[Job], lines: Table[Line]) -> Indices:
    """Most moves go to the open lines, however many others there are. Those only size their lots."""
    is_open = lines["is_open"][jobs["home"]]
    repeats = 3 * (~is_open).sum() // max(is_open.sum(), 1)
    return np.repeat(np.arange(len(jobs), dtype=np.int64), 1 + repeats * is_open)


def _firsts(counts: Indices) -> Indices:
    return np.cumsum(counts) - counts


def _events(instance: Instance) -> tuple[Table[Event], Indices]:
    shifts, usable = instance.shifts, usable_shifts(instance)
    rows = [(shifts.line[k], shifts.at[k], 0, shifts.length[k], shifts.cost[k], k) for k in usable.tolist()]
    for line, closures in instance.lines.closures.items():
        for at, length in closures:
            rows += [(line, at, 1, 0, 0, NOTHING), (line, at + length, -1, 0, 0, NOTHING)]
    line, at, closing, length, cost, shift = (
        np.array(sorted(rows, key=lambda row: row[:3]), float).reshape(-1, 6).T
    )
    events = new_table(
        Event,
        len(rows),
        line=line,
        at=at,
        closing=closing,
        length=length,
        cost=cost,
        is_shift=closing == 0,
    )
    return events, shift.astype(int)


def _shift_gaps(events: Table[Event]) -> Table[Corner]:
    shifts = events[events["is_shift"]]
    moments, which = np.unique(shifts["at"], return_inverse=True)
    lengths = np.zeros((len(moments), shifts["line"].max(initial=0) + 1))
    np.add.at(lengths, (which, shifts["line"]), shifts["length"])
    gaps = np.append(0.0, lengths.max(axis=1).cumsum())
    return new_table(Corner, len(gaps), moment=np.append(-np.inf, moments), time=gaps)


def _lines(instance: Instance, jobs: Table[Job], events: Table[Event], most_parts: int) -> Table[Line]:
    lines, modes, own = instance.lines, instance.modes, instance.jobs_by_line
    count, rotates = len(lines), lines.next_product != NOTHING
    movable = np.bincount(jobs["product"], jobs["may_move"], len(instance.problem.products))
    guests = np.bincount(modes.line, movable[modes.product], count).astype(int)
    # Room for all that could come, but for no more than several times a line's fair share.
    capacity = np.minimum(most_parts * (own.count + guests), 3 * own.count + 4 * len(jobs) // count + 128)
    if instance.in_force is not None:
        capacity = capacity + np.bincount(instance.in_force.line, minlength=count)
    event_count = np.bincount(events["line"], minlength=count)
    work = own.reduce(np.add, instance.jobs.quantity / instance.jobs.rate)
    return new_table(
        Line,
        count,
        downtime=lines.downtime,
        setup_left=lines.setup_left,
        reserved=lines.reserved,
        next_start=lines.next_start,
        tolerance=TOLERANCE * work,
        head=_firsts(capacity + 2),
        capacity=capacity,
        next_product=lines.next_product,
        next_mode=np.where(rotates, modes.mode(lines.next_product, np.arange(count)), NOTHING),
        first_event=_firsts(event_count),
        events=event_count,
        first_corner=_firsts(1 + 2 * event_count),
        first_job=own.first,
        jobs=own.count,
        frozen=0 if instance.frozen is None else np.bincount(instance.frozen.line, minlength=count),
        is_open=lines.is_open,
        may_reorder=lines.may("reorder"),
        always_closes=rotates & instance.set_up_each_job[lines.next_product],
    )


def _modes(instance: Instance) -> Table[Mode]:
    modes = instance.modes
    return new_table(
        Mode,
        len(modes.line),
        product=modes.product,
        line=modes.line,
        rate=modes.rate,
        setup_time=modes.setup_time,
        setup_cost=modes.setup_cost + depreciation_per_setup(instance)[modes.product],
        extra_cost=modes.extra_cost,
    )


def _changeovers(instance: Instance) -> tuple[Table[Changeover], Indices]:
    """As `State` has them, with their keys."""
    modes, entries = instance.modes, instance.modes.changeovers
    count = (len(instance.problem.products) + 1) * len(modes.line) * modes.has_changeovers
    if count > _LARGEST_FULL_TABLE:
        columns = {name: column[:-1] for name, column in entries.listed._asdict().items()}
        return new_table(Changeover, len(entries), **columns), entries.keys.astype(np.int64)
    row, mode = np.divmod(np.arange(count), len(modes.line))
    time, cost = modes.setup(row - 1, mode)
    cost = cost + depreciation_per_setup(instance)[modes.product[mode]]
    forbidden = (
        entries.forbids_any and entries.between(row - 1, modes.product[mode], modes.line[mode]).forbidden
    )
    return new_table(Changeover, count, time=time, cost=cost, forbidden=forbidden), np.zeros(0, np.int64)


def _reaches(instance: Instance) -> Table[Reach]:
    before, after, names_line = np.reshape(instance.modes.changeovers.reaches, (-1, 3)).T
    return new_table(Reach, len(before), before=before, after=after, names_line=names_line)


def _products(instance: Instance, jobs: Table[Job]) -> Table[Product]:
    count = len(instance.problem.products)
    modes, job_count = np.bincount(instance.modes.product), np.bincount(jobs["product"], minlength=count)
    wanted = np.bincount(jobs["product"], jobs["quantity"], count).astype(float)
    needed = wanted * instance.column("min_fill_rate") * (not instance.problem.orders)
    needed = round_up(needed, np.full(count, float(instance.problem.whole_units))) - TOLERANCE * wanted
    worth = np.zeros(count)
    np.maximum.at(worth, jobs["product"], np.abs(jobs["margin"]) + jobs["unit_spend"])
    return new_table(
        Product,
        count,
        codes=instance.modes.changeovers.codes.T if instance.modes.has_changeovers else 0,
        depreciation=depreciation_per_setup(instance),
        needed=needed,
        worth=np.where(worth > 0, worth, 1.0),
        first_mode=_firsts(modes),
        modes=modes,
        first_job=_firsts(job_count),
        jobs=job_count,
        one_tool=(instance.column("one_tool") > 0) & (modes > 1),
        neighbours=_neighbours(instance, job_count),
    )


def _neighbours(instance: Instance, job_count: Indices) -> Indices:
    """For each product, those with a job from which it is set up most cheaply, the best first."""
    count, modes = len(job_count), instance.modes
    itself, ordered = np.repeat(np.arange(count), NEIGHBOURS).reshape(count, -1), np.flatnonzero(job_count)
    if not modes.has_changeovers or count**2 > _LARGEST_FULL_TABLE or len(ordered) < 2:
        return itself
    home = np.zeros(count, int)
    home[instance.jobs.product] = instance.jobs.line
    after, before = np.repeat(ordered, len(ordered)), np.tile(ordered, len(ordered))
    time, cost = modes.setup(before, modes.mode(after, home[after]))
    burden: Floats = time / max(time.mean(), TINY) + cost / max(cost.mean(), TINY)
    burden[modes.mode(before, home[after]) == NOTHING] = np.inf
    burden[modes.changeovers.between(before, after, home[after]).forbidden] = np.inf
    burden[before == after] = np.where(job_count[ordered] > 1, -1.0, np.inf)
    ranked = np.argsort(burden.reshape(len(ordered), -1), axis=1, kind="stable")
    itself[ordered] = ordered[ranked[:, np.arange(NEIGHBOURS) % (len(ordered) - 1)]]
    return itself


def _search(
    instance: Instance, jobs: Table[Job], products: Table[Product], most_parts: int, slots: int
) -> Table[Search]:
    problem, budget, space = instance.problem, np.inf, np.inf
    if problem.budget is not None:
        budget = problem.budget + jobs["unit_spend"] @ (instance.jobs.shipped + TOLERANCE * jobs["quantity"])
    if problem.space is not None:
        space = problem.space + TOLERANCE * space_for_whole_jobs(instance)
    return new_table(
        Search,
        1,
        best_cost=np.inf,
        change_cost=problem.change_cost,
        budget=budget,
        space_limit=space,
        most_parts=most_parts,
        mode_count=len(instance.modes.line),
        code_count=instance.modes.changeovers.code_count,
        forbids_any=instance.modes.changeovers.forbids_any,
        first_fresh=slots,
        first_backup=slots + MOST_EDITS,
        has_tools=products["one_tool"].any(),
        checks_ranks=most_parts > 1,
    )
