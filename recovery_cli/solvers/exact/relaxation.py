"""The exact solver's work on Clarabel: a bound, and a plan that is the best or close to it."""

from recovery_cli.core.arrays import Floats
from recovery_cli.sizing.formulation import Formulation
from recovery_cli.sizing.program import Program
from recovery_cli.sizing.rounding import round_lots, settle, whole_reserves
from recovery_cli.solvers.base import Deadline
from recovery_cli.solvers.exact.convex import ConvexSolution, ConvexSolver
from recovery_cli.solvers.exact.incumbent import Incumbent

_CAREFUL_TOLERANCE = 1e-12
_LARGE_PLANT = 5000
_MANY_LOTS_TO_PRICE = 600
"""From here on, the limits' prices are read off this solve and not given one of their own."""


class Relaxation:
    """The problem with fractional lots."""

    def __init__(self, incumbent: Incumbent, deadline: Deadline, *, careful: bool) -> None:
        self.incumbent, self.deadline = incumbent, deadline
        self.model: Formulation = incumbent.model
        # On a small plant more digits cost next to nothing; a large one stops well inside `optimal`.
        tolerance, self._accuracy = (1e-8, 3e-5) if len(self.model.jobs) >= _LARGE_PLANT else (1e-9, 1e-6)
        self.known_loss = incumbent.loss
        self.program: Program = self.model.program(self.known_loss, whole=self.model.whole_units)
        self._solver = ConvexSolver(self.program, _CAREFUL_TOLERANCE if careful else tolerance)
        self.best: ConvexSolution | None = None
        """A local optimum, which is the global one if the program is convex."""

    def solve(self) -> None:
        found = self._solver.relax(self.deadline.share(0.85))
        if found is None:
            return
        if self.program.concave.any() and self.best is None:
            self.descend(found.x, self.deadline)
        if self.best is None:
            self._take(found)
        self.incumbent.prove(found.bound * self.program.money)
        self.incumbent.line_bounds = found.line_bounds * self.program.money
        if len(self.model.jobs) >= _MANY_LOTS_TO_PRICE and self.model.is_convex and self.is_accurate:
            # Of a row's dual and its slack, one is really zero: the smaller.
            binds = found.duals * len(found.x) > self.program.limit - self.program.rows @ found.x
            self.incumbent.shadow_prices = self.program.shadow_prices(found.duals * binds)

    def descend(self, x: Floats, deadline: Deadline, least_gain: float = 1e-7) -> None:
        found = self._solver.descend(x, deadline.share(0.5), least_gain)
        if found is not None and (self.best is None or found.value < self.best.value):
            self._take(found)

    def _take(self, found: ConvexSolution) -> None:
        self.best, model = found, self.model
        lots = settle(model, self.program.lots(found.x))
        if not model.whole_units:
            self.incumbent.offer(lots)
            return
        reserves = whole_reserves(model, lots)
        self.incumbent.offer(round_lots(model, lots, reserves))
        if reserves is not None and not self._is_near(found):
            # With each line's room fixed at a whole lot, what no longer fits can move to other cycles.
            released = model.with_reserves(model.upper)[len(lots) :] - reserves
            solver = ConvexSolver(self.program.freeing(released), 1e-7)
            if (refitted := solver.descend(found.x, self.deadline.share(0.7), least_gain=1e-5)) is not None:
                lots = settle(model, self.program.lots(refitted.x))
                self.incumbent.offer(round_lots(model, lots, reserves))

    def _is_near(self, found: ConvexSolution) -> bool:
        incumbent = self.incumbent
        return incumbent.loss - found.value * self.program.money <= incumbent.allowed_gap(5e-5)

    @property
    def is_accurate(self) -> bool:
        """False if the scale was taken from a plan so poor that it cost the solve its digits."""
        incumbent = self.incumbent
        if self.best is None or self.program.money > 300 * (incumbent.loss - incumbent.floor) > 0:
            return False
        if self.program.concave.any():
            return True
        value = self.best.value * self.program.money if self.model.whole_units else incumbent.loss
        return abs(value - self.best.bound * self.program.money) <= incumbent.allowed_gap(self._accuracy)


def relax(incumbent: Incumbent, deadline: Deadline) -> Relaxation:
    for careful in (False, True, True):
        relaxation = Relaxation(incumbent, deadline, careful=careful)
        relaxation.solve()
        if relaxation.is_accurate or deadline.passed:
            break
    return relaxation
