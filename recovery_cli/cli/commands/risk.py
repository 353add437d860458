"""`recovery risk`."""

from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from recovery_cli.cli import options
from recovery_cli.solvers.options import SearchSettings
from recovery_cli.studies.risk.limits import DEFAULT_DRAWS, DEFAULT_SECONDS, MOST_DRAWS

_DRAWS = typer.Option("--draws", min=1, max=MOST_DRAWS, metavar="N", help="Draws for the spread of the loss.")
_OUTPUT = typer.Option(
    "--output",
    metavar="PATH",
    readable=False,
    help="Write a file as well: a report (.html), a workbook (.xlsx), a chart (.svg, .png), all the figures "
    "(.json) or the playbook (.csv). Repeatable.",
)
_TIME_LIMIT = options.time_limit(
    "For the whole command. When it runs out, you get fewer draws, and are told so."
)
_ALL = typer.Option("--all", help="Print every action, product and guess, not only those that matter most.")


@options.with_search_options
def risk(
    file: Annotated[str, typer.Argument(metavar="FILE", help="A problem file; - reads standard input.")],
    *,
    draws: Annotated[int, _DRAWS] = DEFAULT_DRAWS,
    output: Annotated[list[Path] | None, _OUTPUT] = None,
    format: options.Format = "table",
    everything: Annotated[bool, _ALL] = False,
    overrides: options.Overrides = None,
    solver: options.Solver = "auto",
    time_limit: Annotated[float, _TIME_LIMIT] = DEFAULT_SECONDS,
    seed: options.Seed = 0,
    jobs: options.Jobs = 1,
    scheduler: options.Scheduler = None,
    settings: SearchSettings,
) -> None:
    """Plan when the repair time, or another figure, is not known.

    Says which plan to start on, what to do for each repair time, what may be lost, and which guess
    matters. The file gives a range, such as downtime: {low: 16 h, likely: 30 h, high: 72 h}.

    \b
    recovery risk plant.yaml --output risk.html
    recovery risk plant.yaml --draws 1000 --jobs 4
    """
    from recovery_cli.cli.commands.risk_file import risk_of_file
    from recovery_cli.studies.risk.study import risk as study

    weigh = partial(study, draws=draws, solver=solver, seed=seed, time_limit=time_limit, settings=settings)
    weigh = partial(weigh, jobs=jobs, scheduler=scheduler)
    raise typer.Exit(risk_of_file(file, overrides or (), weigh, format, output or (), everything))
