"""Takes the files of `recovery plan` through loading, solving and rendering, here or in workers."""

import os
from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

from recovery_cli.cli.exits import EXIT_FOR_STATUS, ExitCode
from recovery_cli.cli.presenting import SUFFIXES_OF_A_BATCH, Presentation, Rendered
from recovery_cli.cli.printer import Printer
from recovery_cli.cli.progress import progress
from recovery_cli.core.errors import Diagnostic, InputError
from recovery_cli.core.problem import Problem
from recovery_cli.output.files import check_outputs
from recovery_cli.output.formats.exports import SUFFIXES, check_fits
from recovery_cli.output.formats.plan_data import is_csv_heading
from recovery_cli.planning.planner import plan_with
from recovery_cli.reading.problem.loader import load
from recovery_cli.solvers.options import SolveOptions
from recovery_cli.solvers.registry import load_solver
from recovery_cli.workers.batch import Failure, run_batch

Item = str | Problem | Rendered
"""A file still to load, its problem, or the report of why it has none."""


@dataclass(frozen=True, slots=True)
class PlanFiles:
    presentation: Presentation
    overrides: Sequence[str]
    options: SolveOptions
    since: str | None = None

    def run(self, files: Sequence[str], jobs: int, scheduler: str | None) -> ExitCode:
        outputs, batch = self.presentation.outputs, self.presentation.batch
        self._check_kinds()
        check_outputs(outputs, SUFFIXES, [*files, *filter(None, [self.since])])
        # Workers load their own files, unless they cannot reach them, or an output might be a product table.
        load_all = scheduler is not None or any(path.exists() for path in outputs)
        items = [self._load(file) if load_all or not os.path.isfile(file) else file for file in files]  # noqa: PTH113
        self._protect_tables(items)

        printer = Printer(self.presentation, len(files))
        outcomes = run_batch(self._plan, items, jobs=jobs, scheduler=scheduler)
        with progress("Planning", len(files) if batch else None) as advance, closing(outcomes):
            for file, outcome in zip(files, outcomes, strict=True):
                advance()
                if isinstance(outcome, Failure):
                    outcome = self.presentation.of_failure(
                        file, outcome.message, EXIT_FOR_STATUS[outcome.status]
                    )
                printer.add(outcome)
        return printer.code

    def _check_kinds(self) -> None:
        single = set(SUFFIXES) - set(SUFFIXES_OF_A_BATCH) if self.presentation.batch else ()
        cause = "holds one plan; with several files, write .json or .csv, or plan them one at a time"
        if refused := [path for path in self.presentation.outputs if path.suffix.lower() in single]:
            raise InputError(Diagnostic(cause, str(path)) for path in refused)

    def _protect_tables(self, items: Sequence[Item]) -> None:
        outputs = self.presentation.outputs
        inputs = [name for item in items if isinstance(item, Problem) for name in item.inputs]
        check_outputs(outputs, SUFFIXES, inputs)
        if self.presentation.batch and any(isinstance(item, Rendered) for item in items):
            cause = "may be the product table of a file that could not be read; choose another name"
            if doubtful := list(filter(_is_foreign_csv, outputs)):
                raise InputError(Diagnostic(cause, str(path)) for path in doubtful)

    def _load(self, file: str) -> Problem | Rendered:
        try:
            return load(file, self.overrides, since=self.since)
        except Exception as error:
            return self.presentation.of_exception(file, error)

    def _plan(self, item: Item) -> Rendered:
        problem = self._load(item) if isinstance(item, str) else item
        if isinstance(problem, Rendered):
            return problem
        try:
            for path in self.presentation.outputs:
                check_fits(problem, str(path))
            load_solver(self.options.solver, problem)
            return self.presentation.of_result(plan_with(problem, self.options))
        except Exception as error:
            return self.presentation.of_exception(problem.file, error)


def _is_foreign_csv(path: Path) -> bool:
    """True for an existing CSV file that `plan` did not write."""
    if path.suffix.lower() != ".csv" or not path.exists():
        return False
    with path.open("rb") as stream:
        return not is_csv_heading(stream.readline(1000))
