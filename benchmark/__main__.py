"""Runs groups of the benchmark and prints them as Markdown."""

import os
import platform
import tempfile
from collections.abc import Callable, Iterable
from importlib.metadata import version
from pathlib import Path
from pkgutil import resolve_name
from typing import Annotated

import typer

from benchmark.bench import Bench
from benchmark.report import Figure, print_figures

GROUPS = {
    "small": "benchmark.solvers:small_plant",
    "large": "benchmark.solvers:large_plant",
    "shared": "benchmark.solvers:shared_lines",
    "start-up": "benchmark.commands:start_up",
    "products": "benchmark.commands:many_products",
    "workbook": "benchmark.commands:workbook",
    "batch": "benchmark.commands:batch",
    "cycles": "benchmark.growth:cycles",
    "later-stops": "benchmark.growth:later_stops",
    "risk": "benchmark.risk:draws",
}
"""Each function takes a `Bench`, prints a table of what it measures, and yields the ratios."""


def main(
    groups: Annotated[
        list[str] | None, typer.Argument(help=f"Any of: {', '.join(GROUPS)}. Default: all.")
    ] = None,
    problems: Annotated[int, typer.Option(min=1, help="Problems of each size.")] = 3,
    time_limit: Annotated[int, typer.Option(min=1, help="Seconds for each solve, for every solver.")] = 30,
) -> None:
    """Times recovery beside its peers and its last release. Run it on an idle machine."""
    if unknown := [name for name in groups or () if name not in GROUPS]:
        raise typer.BadParameter(f"there is no group {unknown[0]!r}; the groups are {', '.join(GROUPS)}")
    libraries = ", ".join(f"{name} {version(name)}" for name in ("clarabel", "pyscipopt", "scipy", "pymoo"))
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}, {libraries}")
    figures: list[Figure] = []
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(Path(folder), problems, time_limit)
        for name in groups or GROUPS:
            print(f"\n### {name}", flush=True)
            measure: Callable[[Bench], Iterable[Figure]] = resolve_name(GROUPS[name])
            figures += measure(bench)
    print("\n### Ratios")
    print_figures(figures)


if __name__ == "__main__":
    typer.run(main)
