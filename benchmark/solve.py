"""One timed solve, in a process of its own: `python -m benchmark.solve FILE SOLVER SEED SECONDS`.

The processor time runs from the loaded problem to the lots, and is the median of the repeats. It leaves out
imports, and the explanations that `plan` adds.
"""

import json
import statistics
import sys
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from recovery_cli.core.arrays import Floats
from recovery_cli.reading.problem.loader import load
from recovery_cli.sizing.accounts import lots_in
from recovery_cli.sizing.formulate import formulate
from recovery_cli.sizing.formulation import Formulation
from recovery_cli.solvers.base import Deadline
from recovery_cli.solvers.options import SolveOptions
from recovery_cli.solvers.registry import SOLVERS

_WARM_UP_SECONDS = 1.0
_SECONDS_OF_REPEATS = 2.0


def _own(name: str, model: Formulation, seed: int, cap: float) -> Floats | None:
    lineup = (
        SOLVERS[name]
        .load(model.instance.problem)(model.instance, SolveOptions(name, seed, cap), Deadline(cap))
        .lineup
    )
    return None if lineup is None else lots_in(model, lineup)


def find(name: str) -> Callable[[Formulation, int, float], Floats | None]:
    if name in SOLVERS:
        return partial(_own, name)
    from benchmark import peers

    return {"SCIP": peers.scip, "SLSQP": peers.slsqp, "pymoo GA": peers.pymoo_ga, "pymoo PS": peers.pymoo_ps}[
        name
    ]


def main(file: str, name: str, seed: int, cap: float) -> None:
    problem, solve = load(file), find(name)
    # Libraries are loaded on first use, which is not the solver's time.
    few = tuple(product for product in problem.products if product.line == problem.products[0].line)
    solve(formulate(replace(problem, products=few, stops=problem.stops[:1])), seed, _WARM_UP_SECONDS)
    times: list[float] = []
    while sum(times) < _SECONDS_OF_REPEATS:
        started = time.process_time()
        model = formulate(problem)
        lots = solve(model, seed, cap)
        times.append(time.process_time() - started)
    # A peer may miss a constraint by its tolerance or more; every plan is mended and scored alike.
    loss = None if lots is None else float(model.loss(model.repair(lots)))
    print(json.dumps([statistics.median(times), loss]))


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2], int(sys.argv[3]), float(sys.argv[4]))
