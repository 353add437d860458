"""Solves a program, or one line of it, to global optimality on SCIP."""

import math
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from pyscipopt import SCIP_PARAMSETTING, Model, quicksum

from recovery_cli.core.arrays import Flags, Floats
from recovery_cli.core.tolerances import TINY
from recovery_cli.sizing.program import ABSENT, Program
from recovery_cli.solvers.base import Deadline
from recovery_cli.solvers.exact.quiet import silenced

# SCIP's tolerances are absolute, so the loss is scaled to about this size.
_OBJECTIVE_SIZE = 1e3
_LARGEST_COST = 1e9
_QUICK_NODES = 200
# A finer unit would drown in those tolerances. Treating it as fractional keeps the bound true.
_FINEST_STEP = 1e-5
_SOUND_ENDINGS = {"optimal", "infeasible", "gaplimit", "timelimit", "nodelimit", "totalnodelimit"}

Whole = Literal["nothing", "space", "lots"]
"""What must come in whole units. `space` is only the largest lot of each product, and `lots` is all."""


@dataclass(frozen=True, eq=False)
class GlobalSolution:
    x: Floats | None
    """The hint, with the variables that were solved for replaced. None if nothing beat the cutoff."""
    bound: float
    nodes: int


def is_within_range(program: Program) -> bool:
    """False if some cost is so far above the loss that SCIP's proof could not be trusted."""
    costs = program.constant, program.linear, program.squares.weight, program.bilinear.weight
    return all(np.abs(each).max(initial=0.0) < _LARGEST_COST for each in costs)


class GlobalSolver:
    """With `line`, only that line is solved, and it pays `prices` in place of the plant-wide rows."""

    def __init__(
        self,
        program: Program,
        hint: Floats,
        *,
        whole: Whole,
        line: int | None = None,
        prices: Floats | None = None,
    ) -> None:
        self._program, self._hint = program, hint
        self._model = _quiet_model()
        self._integer = (program.step >= _FINEST_STEP) & (whole != "nothing")
        self._integer[: len(program.full_lots)] &= whole == "lots"
        self._unit = np.where(self._integer, program.step, 1.0)
        chosen = np.full(len(hint), True) if line is None else program.variable_line == line
        self._variables = {
            i: self._add_variable(i, program.upper[i]) for i in np.flatnonzero(chosen).tolist()
        }
        self._cuts = {job: self._add_cut(job) for job in self._variables if job < len(program.full_lots)}
        self._add_rows(np.full(len(program.limit), True) if line is None else program.row_line == line)

        lines = range(len(program.constant)) if line is None else [line]
        self._terms: dict[int, list[Any]] = {i: [_OBJECTIVE_SIZE * float(program.constant[i])] for i in lines}
        costs = _OBJECTIVE_SIZE * self._unit * (program.linear if prices is None else program.linear + prices)
        for index, variable in self._variables.items():
            self._terms[program.variable_line[index]].append(float(costs[index]) * variable)
        self._add_squares(chosen)
        self._add_products(chosen)
        self._model.setObjective(quicksum(term for terms in self._terms.values() for term in terms))

    def _add_variable(self, index: int, upper: float) -> Any:
        if self._integer[index]:
            return self._model.addVar(ub=math.floor(upper / self._unit[index] + 1e-6), vtype="I")
        return self._model.addVar(ub=float(upper))

    def _add_cut(self, job: int) -> Any:
        """A job's own cut, as a variable that SCIP can bound and branch on."""
        program = self._program
        if program.previous_job[job] == ABSENT:
            return self._variables[job]
        cut = self._add_variable(job, program.most_cut[job] / program.scale[job])
        self._model.addCons(cut + self._variables[program.previous_job[job]] - self._variables[job] == 0)
        return cut

    def _add_rows(self, chosen: Flags) -> None:
        program = self._program
        # The bounds of the cuts already say what the first rows do.
        chosen[: program.bound_rows] = False
        rows = program.rows_by_row
        for row in np.flatnonzero(chosen).tolist():
            entries = slice(rows.indptr[row], rows.indptr[row + 1])
            columns = rows.indices[entries]
            values = rows.data[entries] * self._unit[columns]
            if program.limit[row] >= 0 and (values < 0).all():
                continue
            size = float(np.abs(values).max(initial=TINY))
            pairs = zip((values / size).tolist(), columns.tolist(), strict=True)
            usage = quicksum(value * self._variables[column] for value, column in pairs)
            self._model.addCons(usage <= float(program.limit[row]) / size)

    def _add_squares(self, chosen: Flags) -> None:
        model, squares = self._model, self._program.squares
        at_hint = squares.forms(self._hint)
        for index in np.flatnonzero(chosen[squares.first]).tolist():
            first, second, ratio = (
                int(squares.first[index]),
                int(squares.second[index]),
                float(squares.ratio[index]),
            )
            if not ratio:
                form = self._variables[first]
            elif first in self._cuts:
                form = self._cuts[first]
            else:
                form = model.addVar(lb=None)
                model.addCons(form == self._variables[first] - ratio * self._variables[second])
            unit = float(self._unit[first])
            weight, at = (
                _OBJECTIVE_SIZE * float(squares.weight[index]) * unit**2,
                float(at_hint[index]) / unit,
            )
            square = model.addVar()
            model.addCons(weight * form * form <= square)
            if at:
                # With this tangent SCIP's first relaxation is as tight as the convex one.
                model.addCons(2 * weight * at * form - square <= weight * at**2)
            self._terms[self._program.variable_line[first]].append(square)

    def _add_products(self, chosen: Flags) -> None:
        products = self._program.bilinear
        for index in np.flatnonzero(chosen[products.job] & (products.weight != 0)).tolist():
            job, variable = int(products.job[index]), int(products.variable[index])
            weight = float(_OBJECTIVE_SIZE * products.weight[index] * self._unit[job])
            product = self._model.addVar(lb=None)
            self._model.addCons(weight * self._cuts[job] * self._variables[variable] <= product)
            self._terms[self._program.variable_line[job]].append(product)

    def add_line_bounds(self, prices: Floats, bounds: Floats) -> None:
        """Passes on what solving each line at these prices has proven."""
        paid: dict[int, list[Any]] = {line: [] for line in self._terms}
        for index in np.flatnonzero(prices).tolist():
            price = float(_OBJECTIVE_SIZE * prices[index] * self._unit[index])
            paid[self._program.variable_line[index]].append(price * self._variables[index])
        for line, terms in self._terms.items():
            self._model.addCons(quicksum(terms + paid[line]) >= _OBJECTIVE_SIZE * float(bounds[line]))

    def solve(self, cutoff: float, gap: float, deadline: Deadline, most_nodes: int) -> GlobalSolution:
        """Looks for a point below `cutoff`, until the bound is within `gap` of the best one known."""
        model = self._model
        if math.isfinite(cutoff):
            model.setObjlimit(_OBJECTIVE_SIZE * (cutoff - gap))
        model.setParam("limits/absgap", _OBJECTIVE_SIZE * gap)
        try:
            quick = _QUICK_NODES if self._program.bilinear.weight.any() else most_nodes
            bound, nodes = self._branch(min(quick, most_nodes), deadline)
            if model.getStatus() == "totalnodelimit" and nodes < most_nodes:
                # This lets SCIP tighten every bound by LP: dear on an easy tree, but a hard one needs it.
                model.freeTransform()
                model.setParam("nlp/disable", False)
                tighter, more = self._branch(most_nodes - nodes, deadline)
                bound, nodes = max(bound, tighter), nodes + more
        except Exception:  # PySCIPOpt has no narrower type for a numerical failure.
            return GlobalSolution(None, -math.inf, 0)
        x = None
        if model.getNSols() and model.getSolObjVal(best := model.getBestSol()) < _OBJECTIVE_SIZE * cutoff:
            x = self._hint.copy()
            for index, variable in self._variables.items():
                x[index] = best[variable] * self._unit[index]
        return GlobalSolution(x, min(bound, cutoff - gap), nodes)

    def _branch(self, most_nodes: int, deadline: Deadline) -> tuple[float, int]:
        """Returns the bound, and the nodes that it took."""
        model = self._model
        model.setParams({"limits/time": min(deadline.remaining, 1e19), "limits/totalnodes": most_nodes})
        with silenced():
            model.optimizeNogil()
        status, bound = model.getStatus(), -math.inf
        if status == "timelimit":
            deadline.mark_reached()
        if status in _SOUND_ENDINGS:
            bound = math.inf if status == "infeasible" else model.getDualbound() / _OBJECTIVE_SIZE
        return bound, model.getNTotalNodes()


def _quiet_model() -> Any:
    # The caller brings a good plan and a scaled, tight program, so most of SCIP's own effort is wasted.
    model = Model()
    model.hideOutput()
    model.setHeuristics(SCIP_PARAMSETTING.OFF)
    model.setSeparating(SCIP_PARAMSETTING.FAST)
    model.setParams(
        {
            "misc/catchctrlc": False,
            "nlp/disable": True,
            # At the default its LP solver is asked for more digits than it has, and says so on stderr.
            "propagating/obbt/dualfeastol": 1e-7,
            "presolving/maxrounds": 0,
            "presolving/maxrestarts": 0,
            "misc/usesymmetry": 0,
        }
    )
    return model
