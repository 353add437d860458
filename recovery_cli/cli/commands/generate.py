"""`recovery generate`."""

from pathlib import Path
from typing import Annotated, get_args

import typer

from recovery_cli.cli import options
from recovery_cli.cli.progress import progress
from recovery_cli.cli.streams import print_text
from recovery_cli.core.problem import FormulationName
from recovery_cli.core.wording import counted
from recovery_cli.output.figures import printable
from recovery_cli.output.files import write_file

_MOST_FILES = 100_000


def generate(
    folder: Annotated[
        Path, typer.Argument(metavar="DIR", readable=False, help="It is made if it is missing.")
    ],
    *,
    count: Annotated[
        int, typer.Option("--count", min=1, max=_MOST_FILES, metavar="N", help="How many files.")
    ] = 50,
    products: Annotated[int, typer.Option("--products", min=1, metavar="N", help="In each file.")] = 3,
    cycles: Annotated[int, typer.Option("--cycles", min=1, metavar="N", help="Recovery cycles.")] = 5,
    per_line: Annotated[
        int, typer.Option("--per-line", min=1, metavar="N", help="Products that share each line.")
    ] = 1,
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

    Costs and stops are drawn from the ranges of the paper's Table 2. Every file has a plan, and in some
    the budget or the space binds.

    \b
    recovery generate problems --count 24 --formulation published
    recovery generate shared --products 12 --per-line 4
    """
    from recovery_cli.output.research.problem_folder import claim_files
    from recovery_cli.reading.problem.loader import load
    from recovery_cli.studies.generating.problems import generate_text

    plant = None if base is None else load(base)
    formulation = formulation or (plant.formulation if plant else "operational")

    def content(index: int) -> bytes:
        return generate_text(seed, index, products, cycles, per_line, formulation, plant).encode()

    # The first file shows whether the request can be met, before anything is made on disk.
    first = content(1)
    paths = claim_files(folder, count, force=force, inputs=plant.inputs if plant else ())
    with progress("Generating", count) as advance:
        for index, path in enumerate(paths, 1):
            write_file(path, content(index) if index > 1 else first)
            advance()
    print_text(printable(f"Wrote {counted(count, 'problem')} to {folder}, from {paths[0].name} on.") + "\n")
