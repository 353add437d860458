"""`recovery promise`."""

from dataclasses import replace
from functools import partial
from typing import Annotated

import typer

from recovery_cli.cli import options
from recovery_cli.cli.exits import EXIT_FOR_STATUS
from recovery_cli.cli.progress import progress
from recovery_cli.cli.streams import print_error, print_warnings
from recovery_cli.core.errors import InputError
from recovery_cli.solvers.options import DEFAULT_TIME_LIMIT, SearchSettings

_ASKED = ("product", "quantity", "due", "price")


@options.with_search_options
def promise(
    file: Annotated[str, typer.Argument(metavar="FILE", help="The problem file of an order book.")],
    *,
    product: Annotated[str, typer.Option("--product", metavar="NAME", help="What the customer wants.")],
    quantity: Annotated[str, typer.Option("--quantity", metavar="N", help="How many good units.")],
    due: Annotated[
        str | None,
        typer.Option("--due", metavar="WHEN", help="When it is wanted: a date, or time since the stop."),
    ] = None,
    price: Annotated[
        str | None, typer.Option("--price", metavar="X", help="For one unit. Default: the product's.")
    ] = None,
    format: options.Format = "table",
    everything: options.All = False,
    overrides: options.Overrides = None,
    since: options.Since = None,
    time_limit: options.TimeLimit = DEFAULT_TIME_LIMIT,
    seed: options.Seed = 0,
    settings: SearchSettings,
) -> None:
    """Say when a new order could ship.

    Shows the soonest date at which no other order is made later or shorter. With --due, it also shows
    whether that date can be met, what that costs, and which orders slip. It changes no file.

    \b
    recovery promise plant.yaml --product white --quantity 600
    recovery promise plant.yaml --product white --quantity 600 --due 2027-03-11 --since monday.xlsx
    """
    from recovery_cli.cli.study_output import StudyOutput
    from recovery_cli.output.promise import promise_blocks, promise_document, promise_rows
    from recovery_cli.output.sections.view import BRIEF, EVERYTHING
    from recovery_cli.planning.promising import promise as find
    from recovery_cli.reading.problem.loader import load

    problem = load(file, overrides or (), since=since)
    try:
        with progress("Planning"):
            found = find(
                problem,
                product,
                quantity,
                due,
                price=price,
                seed=seed,
                time_limit=time_limit,
                settings=settings,
            )
    except InputError as error:
        flagged = (replace(d, key=f"--{d.key}") if d.key in _ASKED else d for d in error.diagnostics)
        raise InputError(flagged) from None
    print_warnings(found.base.warnings)
    blocks = partial(promise_blocks, found, EVERYTHING if everything else BRIEF)
    StudyOutput(blocks, promise_document(found), promise_rows(found)).deliver(format, ())
    if found.earliest or found.wanted:
        return
    if format != "table":
        print_error(f"{file}: {found.base.message or 'no plan was found that makes the order in full'}")
    raise typer.Exit(EXIT_FOR_STATUS["unsolved" if found.base.evaluation else found.base.status])
