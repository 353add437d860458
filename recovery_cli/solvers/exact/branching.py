"""The exact solver's work on SCIP: closing the gap that shared lines and whole units leave."""

import numpy as np

from recovery_cli.core.arrays import Floats
from recovery_cli.sizing.program import Program
from recovery_cli.sizing.rounding import tidy
from recovery_cli.solvers.base import Deadline
from recovery_cli.solvers.exact.incumbent import Incumbent
from recovery_cli.solvers.exact.relaxation import Relaxation
from recovery_cli.solvers.exact.scip import GlobalSolver, Whole, is_within_range

_SMALL_PLANT = 200
_FEW_LINES = 2
_LINE_NODES = 5000
_PRICE_ROUNDS = 3
_MOST_LOTS_AT_ONCE = 20_000
_SECONDS_TO_BUILD_A_LOT = 5e-4


def close_shared_lines(relaxation: Relaxation, deadline: Deadline, most_nodes: int) -> None:
    """Finds the global optimum with fractional lots."""
    incumbent = relaxation.incumbent
    program = incumbent.model.program(relaxation.known_loss, whole=incumbent.model.whole_units, bilinear=True)
    if not is_within_range(program):
        return
    if not program.ties_lines:
        _solve_priced_lines(relaxation, program, deadline.share(0.95), most_nodes)
        return
    proven, small = None, len(program.full_lots) <= _SMALL_PLANT
    # A price can leave a line many plans that are nearly as good, and so harder than a small plant.
    line_nodes = min(most_nodes, _LINE_NODES) if small else most_nodes
    for _ in range(0 if small and len(program.constant) <= _FEW_LINES else _PRICE_ROUNDS):
        before = _fractional_loss(relaxation)
        proven = _solve_priced_lines(relaxation, program, deadline.share(0.6), line_nodes) or proven
        # Only a better plan brings other prices.
        if before - _fractional_loss(relaxation) <= incumbent.allowed_gap(1e-6):
            break
    _solve_fractional_plant(relaxation, program, deadline.share(0.95), proven, most_nodes)


def _solve_priced_lines(
    relaxation: Relaxation, program: Program, deadline: Deadline, most_nodes: int
) -> tuple[Floats, Floats] | None:
    """Each line by itself, at the best plan's prices. Returns those, and the bounds proven at them."""
    incumbent, best = relaxation.incumbent, relaxation.best
    if best is None or _is_closed(relaxation) or deadline.passed:
        return None
    # Prices leave a gap of their own, which needs room too.
    gap = incumbent.allowed_gap(incumbent.target) / program.money * (0.5 if program.ties_lines else 1)
    x, bounds = _solve_lines(
        incumbent, program, best.x, best.line_values, best.line_bounds, gap, deadline, most_nodes, best.prices
    )
    incumbent.line_bounds = bounds * program.money
    incumbent.prove((bounds.sum() - best.price_of_limits) * program.money)
    if not _is_closed(relaxation):
        relaxation.descend(x, relaxation.deadline)
    return best.prices, bounds


def close_whole_units(incumbent: Incumbent, share: float, deadline: Deadline, most_nodes: int) -> None:
    """Branches on whole lots until the gap is at most this share of the loss."""
    model = incumbent.model
    program = model.program(incumbent.loss, whole=True, bilinear=True)
    if not is_within_range(program):
        return
    lots = model.upper if incumbent.lots is None else incumbent.lots
    hint = program.point(lots, model.delays(lots))
    gap = incumbent.allowed_gap(share) / program.money
    if not program.ties_lines and incumbent.lots is not None and incumbent.line_bounds is not None:
        values = model.jobs.per_line(np.add, model.job_losses(lots)) / program.money
        bounds = np.minimum(incumbent.line_bounds / program.money, values)
        x, bounds = _solve_lines(incumbent, program, hint, values, bounds, gap, deadline, most_nodes)
        incumbent.offer(_whole(incumbent, program, x))
        incumbent.line_bounds = bounds * program.money
        incumbent.prove(bounds.sum() * program.money)
        return
    # On shared lines whole lots cost most through the space, and SCIP proves that far sooner by itself.
    space_first = not model.is_convex and program.step[len(lots) :].any()
    stages: tuple[Whole, ...] = ("space", "lots") if space_first else ("lots",)
    for whole in stages:
        if incumbent.within(share) or not _can_build(len(program.full_lots), deadline):
            return
        found = GlobalSolver(program, hint, whole=whole).solve(
            incumbent.loss / program.money, gap, deadline.share(1 if whole == "lots" else 0.4), most_nodes
        )
        incumbent.evaluations += found.nodes
        if found.x is not None:
            incumbent.offer(_whole(incumbent, program, found.x))
        incumbent.prove(found.bound * program.money)


def _whole(incumbent: Incumbent, program: Program, x: Floats) -> Floats:
    lots = program.lots(x)
    nearest = np.rint(lots)
    is_whole = np.abs(lots - nearest).max() < 0.01
    return nearest if is_whole and incumbent.model.allows(nearest) else tidy(incumbent.model, lots)


def _can_build(lots: int, deadline: Deadline) -> bool:
    return lots <= _MOST_LOTS_AT_ONCE and deadline.allows(lots * _SECONDS_TO_BUILD_A_LOT)


def _fractional_loss(relaxation: Relaxation) -> float:
    """Rounding is not this stage's business, so with whole units it aims at the fractional plan."""
    loss = relaxation.incumbent.loss
    if relaxation.best is None or not relaxation.model.whole_units:
        return loss
    return min(loss, relaxation.best.value * relaxation.program.money)


def _is_closed(relaxation: Relaxation) -> bool:
    incumbent = relaxation.incumbent
    return _fractional_loss(relaxation) - incumbent.least_loss <= 1.05 * incumbent.allowed_gap(
        incumbent.target
    )


def _solve_fractional_plant(
    relaxation: Relaxation,
    program: Program,
    deadline: Deadline,
    proven: tuple[Floats, Floats] | None,
    most_nodes: int,
) -> None:
    incumbent = relaxation.incumbent
    if _is_closed(relaxation) or not _can_build(len(program.full_lots), deadline):
        return
    solver = GlobalSolver(
        program, relaxation.best.x if relaxation.best else program.upper / 2, whole="nothing"
    )
    if proven is not None:
        solver.add_line_bounds(*proven)
    gap = incumbent.allowed_gap(incumbent.target) / program.money
    found = solver.solve(_fractional_loss(relaxation) / program.money, gap, deadline, most_nodes)
    incumbent.evaluations += found.nodes
    if found.x is not None:
        incumbent.offer(tidy(incumbent.model, program.lots(found.x)))
        relaxation.descend(found.x, relaxation.deadline)
    incumbent.prove(found.bound * program.money)


def _solve_lines(
    incumbent: Incumbent,
    program: Program,
    x: Floats,
    values: Floats,
    bounds: Floats,
    gap: float,
    deadline: Deadline,
    most_nodes: int,
    prices: Floats | None = None,
) -> tuple[Floats, Floats]:
    """Solves lines one by one, widest gap first, until their gaps add up to `gap`.

    At `prices` the lots are fractional; without, they are whole. Returns the new point and bounds.
    """
    bounds, open_gap = bounds.copy(), float((values - bounds).sum())
    order = np.argsort(bounds - values, kind="stable")
    # Lines too near their bounds to matter share half of the gap, and the rest share what they leave.
    left_open = np.cumsum((values - bounds)[order][::-1])[::-1]
    count = int((left_open > gap / 2).sum())
    line_gap = (gap - (left_open[count] if count < len(order) else 0.0)) / max(count, 1)
    for done, line in enumerate(order[:count].tolist()):
        if open_gap <= gap or not _can_build(incumbent.model.jobs.count[line], deadline):
            break
        solver = GlobalSolver(
            program, x, whole="lots" if prices is None else "nothing", line=line, prices=prices
        )
        found = solver.solve(values[line], line_gap, deadline.share(min(1, 4 / (count - done))), most_nodes)
        incumbent.evaluations += found.nodes
        x = x if found.x is None else found.x
        open_gap -= max(0.0, found.bound - bounds[line])
        bounds[line] = max(bounds[line], found.bound)
    return x, bounds
