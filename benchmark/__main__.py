"""Runs the benchmark and prints it as Markdown."""

import os
import platform
import tempfile
from importlib.metadata import version
from pathlib import Path
from typing import Annotated

import typer

from benchmark import commands as whole_command
from benchmark.report import print_verdicts
from benchmark.solvers import Race


def main(
    solvers: Annotated[bool, typer.Option(help="Race our solvers against the peers.")] = True,
    commands: Annotated[bool, typer.Option(help="Time the whole command.")] = True,
    problems: Annotated[int, typer.Option(min=1, help="Problems of each size.")] = 3,
    time_limit: Annotated[int, typer.Option(min=1, help="Seconds for each solve, for every solver.")] = 30,
) -> None:
    """Times recovery beside its peers. Run it on an idle machine."""
    libraries = ", ".join(f"{name} {version(name)}" for name in ("clarabel", "pyscipopt", "scipy", "pymoo"))
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}, {libraries}")
    with tempfile.TemporaryDirectory() as name:
        verdicts = list(Race(Path(name), problems, time_limit).verdicts()) if solvers else []
        verdicts += whole_command.verdicts(Path(name)) if commands else []
    print_verdicts(verdicts)


if __name__ == "__main__":
    typer.run(main)
