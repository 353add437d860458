"""`recovery sensitivity`."""

from typing import Annotated

import typer

from recovery_cli.cli.options import (
    FormatOption,
    JobsOption,
    SchedulerOption,
    SeedOption,
    SetOption,
    SolverOption,
    TimeLimitOption,
    with_search_options,
)
from recovery_cli.cli.study_options import ChartOutputOption, parse_changes
from recovery_cli.solvers.options import DEFAULT_TIME_LIMIT, SearchSettings


@with_search_options
def sensitivity(
    file: Annotated[str, typer.Argument(metavar="FILE", help="A problem file; - reads standard input.")],
    *,
    parameters: Annotated[
        list[str] | None,
        typer.Option(
            "--parameter",
            metavar="KEY",
            help="Any numeric key, such as demand, products.P1.demand, limits.budget or recovery_cycles. "
            "Repeatable. Without it: downtime, produced, backorder_cost, lost_sale_cost and reliability.",
        ),
    ] = None,
    changes: Annotated[
        str, typer.Option("--changes", metavar="LIST", help="In percent, with commas between them.")
    ] = "-50,-25,25,50",
    output: ChartOutputOption = None,
    format: FormatOption = "table",
    overrides: SetOption = None,
    solver: SolverOption = "exact",
    time_limit: TimeLimitOption = DEFAULT_TIME_LIMIT,
    seed: SeedOption = 0,
    jobs: JobsOption = 1,
    scheduler: SchedulerOption = None,
    settings: SearchSettings,
) -> None:
    """Show how profit and loss move when one figure changes.

    Every point is solved afresh. A chart shows a finer sweep of each parameter, and ranks them.

    \b
    recovery sensitivity plant.yaml --output sensitivity.svg
    recovery sensitivity plant.yaml --parameter limits.budget --changes=-10,10
    """
    from recovery_cli.cli.commands.sensitivity_file import sensitivity_of_file
    from recovery_cli.studies.effort import Effort

    effort = Effort(seed=seed, time_limit=time_limit, settings=settings, jobs=jobs, scheduler=scheduler)
    percents = parse_changes(changes)
    raise typer.Exit(
        sensitivity_of_file(
            file, overrides or (), parameters or (), percents, solver, effort, format, output or ()
        )
    )
