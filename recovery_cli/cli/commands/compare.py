"""`recovery compare`."""

from typing import Annotated

import typer

from recovery_cli.cli import options
from recovery_cli.cli.study_options import ChartOutputOption, RunsOption, parse_solvers
from recovery_cli.solvers.options import DEFAULT_TIME_LIMIT, SearchSettings, SolveOptions


@options.with_search_options
def compare(
    files: Annotated[
        list[str], typer.Argument(metavar="FILE", help="Problem files; - reads standard input.")
    ],
    *,
    solvers: Annotated[
        str | None,
        typer.Option(
            "--solvers",
            metavar="LIST",
            help="Which solvers, with commas between them.  [default: ga,ps,exact; with levers or orders, "
            "search and those of the three that take the file]",
        ),
    ] = None,
    runs: RunsOption = 3,
    output: ChartOutputOption = None,
    format: options.Format = "table",
    everything: options.All = False,
    overrides: options.Overrides = None,
    time_limit: options.TimeLimit = DEFAULT_TIME_LIMIT,
    seed: options.Seed = 0,
    jobs: options.Jobs = 1,
    scheduler: options.Scheduler = None,
    settings: SearchSettings,
) -> None:
    """Run the solvers side by side.

    Shows each solver's best plan, and its gap to the optimum as a share of the loss and of what the stop
    costs. With several files a summary comes first, and --all adds the plans. A chart shows how the
    searches converge.

    \b
    recovery compare plant.yaml --runs 10 --jobs 4 --output convergence.svg
    """
    from recovery_cli.cli.commands.compare_files import compare_files
    from recovery_cli.studies.batch import Batch

    batch = Batch(
        options=SolveOptions(seed=seed, time_limit=time_limit, settings=settings),
        jobs=jobs,
        scheduler=scheduler,
    )
    names = [] if solvers is None else parse_solvers(solvers)
    raise typer.Exit(
        compare_files(files, overrides or (), names, runs, batch, format, output or (), everything=everything)
    )
