"""`recovery plan`."""

import sys
from typing import Annotated

import typer

from recovery_cli.cli import options
from recovery_cli.output.terminal.screen import Screen
from recovery_cli.solvers.options import DEFAULT_TIME_LIMIT, SearchSettings, SolveOptions


@options.with_search_options
def plan(
    files: Annotated[
        list[str], typer.Argument(metavar="FILE", help="Problem files; - reads standard input.")
    ],
    *,
    output: options.PlanOutput = None,
    format: options.Format = "table",
    everything: options.All = False,
    overrides: options.Overrides = None,
    since: options.Since = None,
    solver: options.Solver = "auto",
    time_limit: options.TimeLimit = DEFAULT_TIME_LIMIT,
    seed: options.Seed = 0,
    jobs: options.Jobs = 1,
    scheduler: options.Scheduler = None,
    settings: SearchSettings,
) -> None:
    """Find the best recovery plan.

    Shows what to do, each line's runs, what will be late or short, and what the stop costs and why. The
    file's 'allow' says whether the plan may skip, reorder, split or move jobs, and work overtime. With
    several files, each is tried and the results come in the order given.

    \b
    recovery plan plant.yaml --output report.html --output plan.xlsx
    recovery plan plant.yaml --set allow=all
    recovery plan plant.yaml --set recovery_cycles=8
    recovery plan tuesday.yaml --since monday.xlsx
    """
    from recovery_cli.cli.commands.plan_files import PlanFiles
    from recovery_cli.cli.presenting import Presentation

    presentation = Presentation(format, Screen.of(sys.stdout), everything, output or (), batch=len(files) > 1)
    request = PlanFiles(
        presentation, overrides or (), SolveOptions(solver, seed, time_limit, settings), since
    )
    raise typer.Exit(request.run(files, jobs, scheduler))
