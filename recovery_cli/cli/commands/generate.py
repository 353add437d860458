"""`recovery generate`."""

from pathlib import Path
from typing import Annotated, Any, Literal, get_args

import typer

from recovery_cli.cli import options
from recovery_cli.cli.progress import progress
from recovery_cli.cli.streams import print_text
from recovery_cli.core.problem import FormulationName
from recovery_cli.core.wording import counted
from recovery_cli.output.figures import printable
from recovery_cli.output.files import write_file

_MOST_FILES = 100_000

Kind = Literal["paper", "stop", "levers", "orders", "steps"]
_SUPPLIES = ("tools", "crews", "materials", "trucks")


def _count(flag: str, help: str) -> Any:
    return typer.Option(flag, min=1, metavar="N", help=help)


def generate(
    folder: Annotated[
        Path, typer.Argument(metavar="DIR", readable=False, help="It is made if it is missing.")
    ],
    *,
    count: Annotated[
        int, typer.Option("--count", min=1, max=_MOST_FILES, metavar="N", help="How many files.")
    ] = 50,
    kind: Annotated[
        Kind | None,
        options.choice("--kind", get_args(Kind), "See above.  [default: paper; or as other options imply]"),
    ] = None,
    products: Annotated[
        int | None, _count("--products", "In each file.  [default: 3; in a shop, 8; with steps, 2 a line]")
    ] = None,
    cycles: Annotated[int | None, _count("--cycles", "Recovery cycles.  [default: 5]")] = None,
    per_line: Annotated[
        int | None, _count("--per-line", "Products that share each line.  [default: 1; in a shop, 4]")
    ] = None,
    lines: Annotated[int | None, _count("--lines", "Lines, in place of --products or --per-line.")] = None,
    orders: Annotated[
        int | None, _count("--orders", "In each order book.  [default: 20 a line; with steps, 5]")
    ] = None,
    steps: Annotated[int | None, _count("--steps", "That each order goes through.  [default: 4]")] = None,
    per_group: Annotated[
        int | None, _count("--per-group", "Lines that can do the same steps.  [default: 2]")
    ] = None,
    supplies: Annotated[
        list[str] | None, options.choice("--with", _SUPPLIES, "What steps wait for besides. Repeatable.")
    ] = None,
    base: Annotated[
        str | None,
        typer.Option(
            "--base", metavar="FILE", help="Take what is not drawn from this problem, not the paper's plant."
        ),
    ] = None,
    formulation: Annotated[
        FormulationName | None,
        options.choice(
            "--formulation", get_args(FormulationName), "Without it: that of --base, or operational."
        ),
    ] = None,
    seed: options.Seed = 0,
    force: Annotated[bool, typer.Option("--force", help="Replace files of the same names.")] = False,
) -> None:
    """Write random problem files.

    Every file has a plan. There are five kinds:

    \b
    paper   costs and stops from the paper's Table 2; in most, the budget or the space binds
    stop    the same plants with no such limits and longer stops, so that the loss is the stop's
    levers  a shop on a weekly rotation, with changeovers, pallets, stock, second lines and overtime
    orders  such a shop with a book of orders
    steps   a book of orders that go through several steps, on groups of lines

    \b
    recovery generate problems --count 24 --kind stop
    recovery generate shops --kind levers --lines 3
    recovery generate books --orders 2000 --lines 40 --count 1
    recovery generate jobs --orders 500 --steps 6 --lines 40 --with tools --with crews
    """
    from recovery_cli.output.studies.problem_folder import claim_files
    from recovery_cli.reading.problem.loader import load
    from recovery_cli.studies.generating.request import Request

    plant = None if base is None else load(base)
    text = Request(
        kind=kind or ("steps" if steps or per_group or supplies else "orders" if orders else "paper"),
        seed=seed,
        products=products,
        per_line=per_line,
        lines=lines,
        cycles=cycles,
        orders=orders,
        steps=steps,
        per_group=per_group,
        supplies=tuple(supplies or ()),
        formulation=formulation,
        base=plant,
    ).writer()
    # The first file shows whether the request can be met, before anything is made on disk.
    first = text(1)
    paths = claim_files(folder, count, force=force, inputs=plant.inputs if plant else ())
    with progress("Generating", count) as advance:
        for index, path in enumerate(paths, 1):
            write_file(path, (text(index) if index > 1 else first).encode())
            advance()
    print_text(printable(f"Wrote {counted(count, 'problem')} to {folder}, from {paths[0].name} on.") + "\n")
