"""The options of the experiments."""

import math
import re
from pathlib import Path
from typing import Annotated, Any

import typer

from recovery_cli.solvers.registry import SOLVER_NAMES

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
    names = [name.strip() for name in text.lower().split(",")]
    for name in names:
        if name not in SOLVER_NAMES:
            raise typer.BadParameter(
                f"{name!r} is not one of {', '.join(SOLVER_NAMES)}", param_hint="'--solvers'"
            )
    return list(dict.fromkeys(names))


def parse_values(text: str) -> list[str]:
    values = [part.strip() for part in text.split(",")]
    # Zeros in front betray a number whose thousands were set off by a comma.
    if odd := [value for value in values if not value or re.match(r"0\d\d", value)]:
        cause = f"{odd[0]!r} is not a value; commas stand only between values, as in 0,2500,5000"
        raise typer.BadParameter(cause, param_hint="'--values'")
    return values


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
