"""The options of the experiments."""

import math
from pathlib import Path
from typing import Annotated, Any

import typer

from recovery_cli.solvers.registry import SOLVERS

MOST_RUNS = 10_000
_LARGEST_CHANGE = 1e9

RunsOption = Annotated[
    int,
    typer.Option(
        "--runs",
        min=1,
        max=MOST_RUNS,
        metavar="N",
        help="Runs of each search, with seeds from --seed upwards.",
    ),
]


def _output_option(help: str) -> Any:
    return typer.Option("--output", metavar="PATH", readable=False, help=f"{help} Repeatable.")


DataOutputOption = Annotated[list[Path] | None, _output_option("Write .json or .csv as well.")]
ChartOutputOption = Annotated[
    list[Path] | None, _output_option("Write a chart (.svg, .png) or the figures (.json, .csv) as well.")
]


def parse_solvers(text: str) -> list[str]:
    known = {str(name): name for name in SOLVERS}
    names = [name.strip() for name in text.lower().split(",")]
    for name in names:
        if name not in known:
            raise typer.BadParameter(f"{name!r} is not one of {', '.join(known)}", param_hint="'--solvers'")
    return [known[name] for name in dict.fromkeys(names)]


def parse_changes(text: str) -> list[float]:
    changes = []
    for part in text.split(","):
        try:
            change = float(part.strip().removesuffix("%").replace("−", "-"))
        except ValueError:
            change = math.nan
        if not abs(change) <= _LARGEST_CHANGE:
            cause = f"{part!r} is not a change in percent of at most a billion; write such as -10,2.5,10"
            raise typer.BadParameter(cause, param_hint="'--changes'")
        changes.append(change + 0.0)  # The sum turns -0 into 0.
    return list(dict.fromkeys(changes))
