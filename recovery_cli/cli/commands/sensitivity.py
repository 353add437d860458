"""`recovery sensitivity`."""

from typing import Annotated

import typer

from recovery_cli.cli import options
from recovery_cli.cli.study_options import ChartOutputOption, parse_changes, parse_values
from recovery_cli.solvers.options import DEFAULT_TIME_LIMIT, SearchSettings, SolveOptions


@options.with_search_options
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
        str | None,
        typer.Option(
            "--changes",
            metavar="LIST",
            help="In percent, with commas between them.  [default: -50,-25,25,50; less where invalid]",
        ),
    ] = None,
    values: Annotated[
        str | None,
        typer.Option(
            "--values", metavar="LIST", help="In place of --changes: values for --parameter, such as 0,4h,8h."
        ),
    ] = None,
    output: ChartOutputOption = None,
    format: options.Format = "table",
    overrides: options.Overrides = None,
    solver: options.Solver = "auto",
    time_limit: options.TimeLimit = DEFAULT_TIME_LIMIT,
    seed: options.Seed = 0,
    jobs: options.Jobs = 1,
    scheduler: options.Scheduler = None,
    settings: SearchSettings,
) -> None:
    """Show how profit and loss move when one figure changes.

    Every point is solved afresh. A chart shows a finer sweep of each parameter, and ranks them.

    \b
    recovery sensitivity plant.yaml --output sensitivity.svg
    recovery sensitivity plant.yaml --parameter limits.budget --changes=-10,10
    recovery sensitivity plant.yaml --parameter downtime --values 4h,8h,16h
    """
    from recovery_cli.cli.commands.sensitivity_file import Question, sensitivity_of_file
    from recovery_cli.studies.batch import Batch

    batch = Batch(
        options=SolveOptions(solver, seed, time_limit, settings),
        jobs=jobs,
        scheduler=scheduler,
    )
    if values is not None and (changes is not None or not parameters):
        cause = "needs --parameter" if changes is None else "give this or --changes, not both"
        raise typer.BadParameter(cause, param_hint="'--values'")
    question = Question(
        parameters or (),
        () if changes is None else parse_changes(changes),
        () if values is None else parse_values(values),
    )
    raise typer.Exit(sensitivity_of_file(file, overrides or (), question, batch, format, output or ()))
