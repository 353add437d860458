"""The whole command, from the start of Python to its last byte of output."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from benchmark.bench import ROOT, Bench
from benchmark.processes import Run, run_python
from benchmark.report import Figure, duration, print_header, print_row, share, times
from recovery_cli.studies.generating.problems import generate_text

_BARE_IMPORT = "import typer, rich.table, yaml, numpy, scipy.sparse, clarabel, pydantic_core"
_SMALL_FILE = Path("configs", "disruption.yaml")


class Command(NamedTuple):
    arguments: tuple[object, ...]
    """Of Python."""
    source: Path = ROOT
    """The folder that holds the package."""


def start_up(bench: Bench) -> Iterator[Figure]:
    # The released example, which both versions can read.
    arguments = _recovery("plan", bench.release / _SMALL_FILE)
    commands = {
        "bare import": Command(("-c", _BARE_IMPORT)),
        "`plan`, a small file": Command(arguments),
        "the same, last release": Command(arguments, bench.release),
    }
    bare, ours, released = medians(commands, 15)
    yield Figure(
        "start-up: the command on a small file",
        f"{times(ours.seconds / released.seconds)} the release's time, "
        f"{times(ours.seconds / bare.seconds)} a bare import's",
    )


def many_products(bench: Bench) -> Iterator[Figure]:
    fewer, more = (_recovery("plan", _plant(bench, count), "--format", "json") for count in (1000, 10_000))
    commands = {
        "`plan`, 1,000 × 12, as JSON": Command(fewer),
        "`plan`, 10,000 × 12, as JSON": Command(more),
        "the same, last release": Command(more, bench.release),
    }
    small, large, released = medians(commands, 3)
    result = json.loads(large.output or "")
    gap = (result["bound"] - result["profit"]) / result["loss"]
    yield Figure(
        "the command, 10,000 products × 12, whole units",
        f"{times(large.seconds / released.seconds)} the release's time, proven within {share(gap)}",
    )
    yield Figure("ten times the products", f"{times(large.seconds / small.seconds)} the time")


def workbook(bench: Bench) -> Iterator[Figure]:
    file, commands = _plant(bench, 2000), {}
    for index, (version, source) in enumerate({"": ROOT, ", last release": bench.release}.items()):
        book = bench.folder / f"plan-{index}.xlsx"
        commands[f"`plan` writes 24,000 lots{version}"] = Command(
            _recovery("plan", file, "--output", book), source
        )
        commands[f"`evaluate` reads them{version}"] = Command(_recovery("evaluate", file, book), source)
    write, read, old_write, old_read = (run.seconds for run in medians(commands, 3))
    yield Figure(
        "a workbook of 24,000 lots, written by `plan` and read by `evaluate`",
        f"{times((write + read) / (old_write + old_read))} the release's time: "
        f"{times(write / old_write)} to write, {times(read / old_read)} to read",
    )


def batch(bench: Bench) -> Iterator[Figure]:
    files = [
        bench.file(f"batch-{index}.yaml", generate_text(0, index, limits="binding")) for index in range(200)
    ]
    commands = {
        f"`plan`, 200 files, `--jobs {n}`": Command(
            _recovery("plan", *files, "--format", "json", "--jobs", n)
        )
        for n in (1, 2)
    }
    one, two = medians(commands, 3)
    yield Figure("200 small files on two cores", f"{times(one.seconds / two.seconds)} one core's speed")


def medians(commands: dict[str, Command], repeats: int) -> list[Run]:
    """Prints and returns each command's median run. They take turns, so a busy moment falls on all alike."""
    print_header("run", "time", "peak memory")
    rounds = [
        [run_python(*each.arguments, source=each.source) for each in commands.values()]
        for _ in range(repeats)
    ]
    found = []
    for title, runs in zip(commands, zip(*rounds, strict=True), strict=True):
        found.append(run := sorted(runs, key=lambda each: each.seconds)[repeats // 2])
        print_row(title, duration(run.seconds), f"{run.mebibytes:.0f} MiB")
    return found


def _recovery(*arguments: object) -> tuple[object, ...]:
    return "-m", "recovery_cli", *arguments


def _plant(bench: Bench, products: int) -> Path:
    return bench.file(
        f"{products}.yaml", generate_text(0, 1, products, 12, limits="binding", whole_units=True)
    )
