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
    "run-cases": "benchmark.search_quality:run_cases",
    "public": "benchmark.search_quality:public_books",
    "pyjobshop": "benchmark.search_speed:beside_pyjobshop",
    "orders": "benchmark.search_speed:more_orders",
    "groups": "benchmark.independent_groups:whole_and_apart",
    "compiling": "benchmark.search_speed:compiling",
    "week": "benchmark.week:simulated_week",
    "step-cases": "benchmark.shops.quality:step_cases",
    "public-shops": "benchmark.shops.quality:public_shops",
    "shops-pyjobshop": "benchmark.shops.speed:beside_pyjobshop",
    "large-shop": "benchmark.shops.speed:beside_annealing",
}
"""Each function takes a `Bench`, prints a table of what it measures, and yields the ratios."""


def main(
    groups: Annotated[
        list[str] | None, typer.Argument(help=f"Any of: {', '.join(GROUPS)}. Default: all.")
    ] = None,
    problems: Annotated[
        int, typer.Option(min=1, help="Problems of each size, or of each set for a peer.")
    ] = 3,
    time_limit: Annotated[
        int, typer.Option(min=1, help="Seconds for each peer; annealing gets twice that.")
    ] = 30,
    seeds: Annotated[int, typer.Option(min=1, help="Seeds for each case of the tests.")] = 3,
    jobs: Annotated[int, typer.Option(min=1, help="Processes for the cases and the public sets.")] = 1,
    data: Annotated[
        Path | None, typer.Option(exists=True, file_okay=False, help="The folder of the public order books.")
    ] = None,
    shops: Annotated[
        Path | None, typer.Option(exists=True, file_okay=False, help="The folder of the public shops.")
    ] = None,
    only: Annotated[str, typer.Option(help="A regular expression for the names of cases and shops.")] = "",
) -> None:
    """Times recovery beside its peers and its last release. Run it on an idle machine."""
    if unknown := [name for name in groups or () if name not in GROUPS]:
        raise typer.BadParameter(f"there is no group {unknown[0]!r}; the groups are {', '.join(GROUPS)}")
    libraries = ", ".join(f"{name} {version(name)}" for name in ("clarabel", "pyscipopt", "scipy", "pymoo"))
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}, {libraries}")
    figures: list[Figure] = []
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(Path(folder), problems, time_limit, seeds, jobs, data, shops, only)
        for name in groups or GROUPS:
            print(f"\n### {name}", flush=True)
            measure: Callable[[Bench], Iterable[Figure]] = resolve_name(GROUPS[name])
            figures += measure(bench)
    print("\n### Summary")
    print_figures(figures)


if __name__ == "__main__":
    typer.run(main)
