"""`recovery evaluate`."""

import sys
from typing import Annotated

import typer

from recovery_cli.cli import options
from recovery_cli.cli.progress import progress
from recovery_cli.core.errors import InputError
from recovery_cli.output.files import check_outputs
from recovery_cli.output.terminal.screen import Screen
from recovery_cli.solvers.options import AUTO, DEFAULT_TIME_LIMIT, SearchSettings


@options.with_search_options
def evaluate(
    file: Annotated[str, typer.Argument(metavar="FILE", help="The problem file.")],
    plan: Annotated[
        str, typer.Argument(metavar="PLAN", help="A .json, .csv or .xlsx plan, as 'plan' wrote it or edited.")
    ],
    *,
    output: options.PlanOutput = None,
    format: options.Format = "table",
    everything: options.All = False,
    overrides: options.Overrides = None,
    since: options.Since = None,
    solver: options.Solver = AUTO,
    time_limit: options.TimeLimit = DEFAULT_TIME_LIMIT,
    seed: options.Seed = 0,
    settings: SearchSettings,
) -> None:
    """Score a saved or edited plan beside the best one.

    Shows its profit, every constraint that it breaks, and how far it is from the best plan. Either
    argument may be -, for standard input.

    \b
    recovery plan plant.yaml --output plan.xlsx
    (edit quantities, positions or lines on the Schedule sheet)
    recovery evaluate plant.yaml plan.xlsx
    """
    from recovery_cli.cli.presenting import Presentation
    from recovery_cli.cli.printer import Printer
    from recovery_cli.output.formats.exports import SUFFIXES, check_fits
    from recovery_cli.planning.scoring import evaluate as score
    from recovery_cli.reading.problem.loader import load

    if file == plan == "-":
        raise InputError("standard input can hold the problem or the plan, but not both")
    presentation = Presentation(format, Screen.of(sys.stdout), everything, output or ())
    try:
        problem = load(file, overrides or (), since=since)
        check_outputs(presentation.outputs, SUFFIXES, [file, plan, *problem.inputs])
        for path in presentation.outputs:
            check_fits(problem, str(path))
        with progress("Scoring"):
            result = score(problem, plan, solver=solver, seed=seed, time_limit=time_limit, settings=settings)
            rendered = presentation.of_result(result)
    except InputError as error:
        rendered = presentation.of_exception(file, error)
    printer = Printer(presentation)
    printer.add(rendered)
    raise typer.Exit(printer.code)
