"""Solves the paper's problems again, and sets what it prints beside what comes out."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from recovery_cli.studies.batch import Batch
from recovery_cli.studies.compare import compare, count_solves
from recovery_cli.studies.paper.checks import Check, Solved, checks
from recovery_cli.studies.paper.entries import TABLE_8, Entry, entries
from recovery_cli.studies.paper.printed import SEARCHES
from recovery_cli.studies.paper_plant import EXAMPLES, INSTANCES, paper_problem
from recovery_cli.studies.sensitivity import Sensitivity, sensitivity, solves_in


@dataclass(frozen=True, slots=True)
class Reproduction:
    runs: int
    entries: tuple[Entry, ...]
    checks: tuple[Check, ...]
    setbacks: tuple[str, ...]
    """Why solves gave no plan, or perhaps not their best."""

    @property
    def complaints(self) -> list[str]:
        """One for each figure that has drifted."""
        figures = [(f"Table {e.table}, {e.item}", e.computed) for e in self.entries if e.drifted]
        figures += [(check.item, check.computed) for check in self.checks if check.drifted]
        return [
            f"{item}: " + ("not computed" if computed is None else f"{computed:,.10g} is not as expected")
            for item, computed in figures
        ]


def count_all_solves(runs: int) -> int:
    return (
        len(EXAMPLES) * len(INSTANCES) * count_solves(paper_problem(), SEARCHES, runs)
        + len(solves_in(TABLE_8))
        + 1
    )


def solve_paper(runs: int, batch: Batch) -> tuple[Solved, Sensitivity]:
    """The problems behind Tables 4 to 7, and Table 8."""
    cases = [(example, instance) for example in EXAMPLES for instance in INSTANCES]
    solved = compare([paper_problem(*case) for case in cases], SEARCHES, runs, batch)
    # In changes this small, the rounding of lots would drown the parameter's own effect.
    exact = replace(batch, options=replace(batch.options, solver="exact"))
    table_8 = sensitivity(replace(paper_problem(3, 1), whole_units=False), [TABLE_8], exact)
    return dict(zip(cases, solved, strict=True)), table_8


def judge(solved: Solved, table_8: Sensitivity, runs: int) -> Reproduction:
    setbacks = tuple(dict.fromkeys(_setbacks(solved, table_8)))
    return Reproduction(runs, tuple(entries(solved, table_8)), tuple(checks(solved)), setbacks)


def _setbacks(solved: Solved, table_8: Sensitivity) -> Iterator[str]:
    timed_out = any(point.timed_out for point in table_8.points.values())
    for instance in solved.values():
        for name, runs in (*instance.solvers.items(), ("exact", instance.yardstick)):
            timed_out |= runs.timed_out
            yield from (f"{instance.problem.name}, {name}: {run.message}" for run in runs.setbacks)
    yield from (f"Table 8: {point.message}" for point in table_8.points.values() if point.profit is None)
    if timed_out:
        yield "the time limit cut some solves short; raise --time-limit"
