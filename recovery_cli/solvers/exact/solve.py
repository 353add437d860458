"""The exact solver: Clarabel where that is enough, and SCIP for what it leaves open."""

from recovery_cli.model.instance import Instance
from recovery_cli.model.lineup import Lineup
from recovery_cli.sizing.formulate import formulation_of
from recovery_cli.sizing.formulation import Formulation
from recovery_cli.sizing.rounding import tidy
from recovery_cli.solvers.base import Deadline, Solution
from recovery_cli.solvers.exact.convex import ConvexSolver
from recovery_cli.solvers.exact.incumbent import TARGET_GAP, WHOLE_UNIT_GAP, Incumbent
from recovery_cli.solvers.exact.relaxation import relax
from recovery_cli.solvers.options import SolveOptions
from recovery_cli.solvers.whole_units import exchange_units

# Past the promised 0.1%, whole lots get an effort that is counted in nodes, so that runs repeat.
_MOST_LOTS_TO_PERFECT = 120
_NODES_TO_PERFECT = 500
_NODES_TO_COMPARE = 300
_NO_NODE_LIMIT = 2**62


def solve(
    instance: Instance, options: SolveOptions, deadline: Deadline, start: Lineup | None = None
) -> Solution:
    """Nothing here is random, so the seed changes nothing."""
    model = formulation_of(instance)
    if clashes := model.clashes():
        return Solution.impossible(clashes)
    perfect = len(model.jobs) <= _MOST_LOTS_TO_PERFECT
    return _solve(model, deadline, _NO_NODE_LIMIT, perfect=perfect).solution()


def solve_roughly(model: Formulation, deadline: Deadline) -> float | None:
    """For comparisons: the loss of the best plan that a short search finds, with no wait for a proof."""
    if not model.meets_constraints(model.repair(model.upper)):
        return None
    incumbent = _solve(model, deadline, _NODES_TO_COMPARE, perfect=False)
    return None if incumbent.lots is None else incumbent.loss


def estimate_loss(model: Formulation, deadline: Deadline) -> float | None:
    """The loss of a good plan with fractional lots, from as few convex solves as will do."""
    if not model.meets_constraints(start := model.repair(model.upper)):
        return None
    program = model.program(float(model.loss(start)), whole=model.whole_units)
    solver = ConvexSolver(program, 1e-5)
    found = solver.relax(deadline)
    if found is not None and program.concave.any():
        found = solver.descend(found.x, deadline, least_gain=1e-4)
    if found is None or deadline.passed:
        return None
    return float(model.loss(model.repair(program.lots(found.x))))


def _solve(model: Formulation, deadline: Deadline, most_nodes: int, *, perfect: bool) -> Incumbent:
    incumbent = Incumbent(model)
    incumbent.offer(tidy(model, model.upper))
    if incumbent.loss <= incumbent.floor or deadline.passed:
        return incumbent
    relaxation = relax(incumbent, deadline)
    if not incumbent.within(TARGET_GAP) and relaxation.program.concave.any():
        from recovery_cli.solvers.exact.branching import close_shared_lines

        close_shared_lines(relaxation, deadline.share(0.6) if model.whole_units else deadline, most_nodes)
    if model.whole_units:
        _improve_whole_lots(incumbent, deadline, most_nodes, perfect)
    return incumbent


def _improve_whole_lots(incumbent: Incumbent, deadline: Deadline, most_nodes: int, perfect: bool) -> None:
    goal = TARGET_GAP if perfect else WHOLE_UNIT_GAP
    if incumbent.lots is not None and not incumbent.within(goal):
        lots, evaluations = exchange_units(incumbent.model, incumbent.lots, deadline.share(0.3))
        incumbent.evaluations += evaluations
        incumbent.offer(lots)
    if incumbent.within(goal) or deadline.passed:
        return
    from recovery_cli.solvers.exact.branching import close_whole_units

    if perfect:
        close_whole_units(incumbent, TARGET_GAP, deadline.share(0.3), _NODES_TO_PERFECT)
    if not incumbent.within(WHOLE_UNIT_GAP):
        close_whole_units(incumbent, WHOLE_UNIT_GAP, deadline, most_nodes)
