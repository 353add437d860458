"""The exact solver: a convex program where that is enough, and SCIP for what it leaves open."""

from recovery_cli.core.arrays import Floats
from recovery_cli.model.instance import Instance
from recovery_cli.model.lineup import Lineup
from recovery_cli.sizing.accounts import lots_in
from recovery_cli.sizing.by_hand import plans_by_hand
from recovery_cli.sizing.formulate import formulation_of
from recovery_cli.sizing.formulation import Formulation
from recovery_cli.sizing.rounding import tidy
from recovery_cli.solvers.base import OPTIMAL_GAP, Deadline, Solution
from recovery_cli.solvers.exact.convex import ConvexSolver
from recovery_cli.solvers.exact.incumbent import WHOLE_UNIT_GAP, Incumbent
from recovery_cli.solvers.exact.long_lines import has_long_line, plan_long_lines
from recovery_cli.solvers.exact.nearby import descend_from
from recovery_cli.solvers.exact.relaxation import Relaxation, relax
from recovery_cli.solvers.options import SolveOptions
from recovery_cli.solvers.whole_units import exchange_units

# Past what is promised, the effort is counted in nodes, so that runs repeat.
_MOST_LOTS_TO_PERFECT = 120
_NODES_TO_PERFECT = 500
_NODES_TO_COMPARE = 300
_NODES_TO_TIGHTEN = 2000
_MOST_LOTS_TO_ESTIMATE_FINELY = 50_000
_NO_NODE_LIMIT = 2**62
_FINEST_GAP = 1e-7
"""Finer than this, SCIP's tolerances would pass for a proof."""


def solve(
    instance: Instance, options: SolveOptions, deadline: Deadline, start: Lineup | None = None
) -> Solution:
    """Nothing here is random, so the seed changes nothing.

    With a `start` and an effort below 1 it looks only near that plan, and its bound may be far off.
    """
    model = formulation_of(instance)
    if clashes := model.clashes():
        return Solution.impossible(clashes)
    incumbent = Incumbent(model, max(options.gap, OPTIMAL_GAP))
    if start is not None and options.effort < 1:
        _solve_nearby(incumbent, model.repair(lots_in(model, start)), deadline)
        if incumbent.lots is not None:
            return incumbent.solution()
    _solve(incumbent, deadline, _NO_NODE_LIMIT)
    if incumbent.lots is not None and options.gap < OPTIMAL_GAP and not incumbent.within(options.gap):
        _tighten(incumbent, options.gap, deadline)
    return incumbent.solution()


def solve_roughly(instance: Instance, deadline: Deadline) -> Lineup | None:
    """A start for the search, from convex steps alone. The instance need only be `as_listed`."""
    incumbent = Incumbent(model := formulation_of(instance))
    if not model.clashes():
        _solve_nearby(incumbent, None, deadline)
    return incumbent.solution().lineup


def solve_briefly(model: Formulation, deadline: Deadline, start: Floats | None, gap: float) -> Incumbent:
    """For comparisons: a plan no worse than the lots `start`, and a bound, with no long wait for a proof."""
    incumbent = Incumbent(model, gap)
    if start is None and not model.meets_constraints(model.repair(model.upper)):
        incumbent.prove(incumbent.loss)
        return incumbent
    if start is not None:
        incumbent.offer(start)
    _solve(incumbent, deadline, _NODES_TO_COMPARE)
    return incumbent


def estimate_loss(model: Formulation, deadline: Deadline, *, whole: bool) -> float | None:
    """The loss of a good plan with fractional lots, from a few convex solves. None if they were cut short.

    With `whole` the lots meet the rows that whole ones must.
    """
    program = model.program(float(model.loss(model.repair(model.upper))), whole=whole)
    fine = 1e-6 if len(model.jobs) > _MOST_LOTS_TO_ESTIMATE_FINELY else 1e-8
    solver = ConvexSolver(program, fine if model.is_convex else 1e-5)
    found = solver.relax(deadline)
    if found is not None and program.concave.any():
        found = solver.descend(found.x, deadline, least_gain=1e-4)
    if found is None or deadline.passed:
        return None
    return float(model.loss(model.repair(program.lots(found.x))))


def _solve(incumbent: Incumbent, deadline: Deadline, most_nodes: int) -> None:
    model = incumbent.model
    incumbent.offer(tidy(model, model.upper))
    if incumbent.loss > incumbent.floor and not deadline.passed:
        start = plan_long_lines if has_long_line(model) else relax
        _close_fractional_gap(start(incumbent, deadline), deadline, most_nodes)
    if model.whole_units:
        _improve_whole_lots(incumbent, deadline, most_nodes)
    # However little time there was, the plan is no worse than one that needs no solver.
    for lots in plans_by_hand(model).values():
        incumbent.offer(lots)


def _solve_nearby(incumbent: Incumbent, lots: Floats | None, deadline: Deadline) -> None:
    model = incumbent.model
    descend_from(incumbent, model.upper if lots is None else lots, deadline)
    goal = incumbent.target if len(model.jobs) <= _MOST_LOTS_TO_PERFECT else WHOLE_UNIT_GAP
    if model.whole_units and incumbent.lots is not None and not incumbent.within(goal):
        incumbent.offer(exchange_units(model, incumbent.lots, deadline)[0])


def _close_fractional_gap(relaxation: Relaxation, deadline: Deadline, most_nodes: int) -> None:
    incumbent = relaxation.incumbent
    if relaxation.program.concave.any() and not incumbent.within(incumbent.target) and not deadline.passed:
        from recovery_cli.solvers.exact.branching import close_shared_lines

        close_shared_lines(relaxation, deadline.share(0.6 if incumbent.model.whole_units else 1), most_nodes)


def _improve_whole_lots(incumbent: Incumbent, deadline: Deadline, most_nodes: int) -> None:
    perfect, promise = (
        len(incumbent.model.jobs) <= _MOST_LOTS_TO_PERFECT,
        max(incumbent.target, WHOLE_UNIT_GAP),
    )
    goal = incumbent.target if perfect else promise
    if incumbent.lots is not None and not incumbent.within(goal):
        lots, evaluations = exchange_units(incumbent.model, incumbent.lots, deadline.share(0.3))
        incumbent.evaluations += evaluations
        incumbent.offer(lots)
    if incumbent.within(goal) or deadline.passed:
        return
    from recovery_cli.solvers.exact.branching import close_whole_units

    if perfect:
        close_whole_units(incumbent, goal, deadline.share(0.3), _NODES_TO_PERFECT)
    if not incumbent.within(promise):
        close_whole_units(incumbent, promise, deadline, most_nodes)


def _tighten(incumbent: Incumbent, gap: float, deadline: Deadline) -> None:
    """A further effort for a gap below that of `optimal`. It ends where the solvers' digits do."""
    incumbent.aim_at(max(gap, _FINEST_GAP))
    relaxation = Relaxation(incumbent, deadline, careful=True)
    relaxation.solve()
    _close_fractional_gap(relaxation, deadline, _NODES_TO_TIGHTEN)
    if incumbent.model.whole_units and not incumbent.within(incumbent.target) and not deadline.passed:
        from recovery_cli.solvers.exact.branching import close_whole_units

        close_whole_units(incumbent, incumbent.target, deadline, _NODES_TO_TIGHTEN)
