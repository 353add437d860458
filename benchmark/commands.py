"""The whole command: how fast it starts, how it grows, and how it spreads over cores."""

import json
import statistics
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from timeit import timeit

from benchmark.processes import Run, run_python
from benchmark.report import Verdict, duration, print_header, print_row, share, times
from recovery_cli import Problem, plan
from recovery_cli.core.problem import LaterStop
from recovery_cli.reading.problem.loader import load_text
from recovery_cli.studies.generating.problems import generate_text

_BARE_IMPORT = "import typer, rich.table, yaml, scipy.sparse, clarabel; from pydantic import BaseModel"
_SMALL_FILE = Path(__file__).parents[1] / "configs" / "disruption.yaml"
_ABOUT_TEN = 13


def verdicts(folder: Path) -> Iterator[Verdict]:
    print_header("run", "time", "peak memory")
    yield _start_up()
    yield _products(folder)
    yield _cycles()
    yield _later_stops()
    yield _batch(folder)


def _plan(*arguments: object) -> tuple[object, ...]:
    return "-m", "recovery_cli", "plan", *arguments


def _medians(commands: dict[str, tuple[object, ...]], repeats: int) -> list[Run]:
    """In turns, so that a busy moment on the machine falls on all alike."""
    rounds = [[run_python(*command) for command in commands.values()] for _ in range(repeats)]
    medians = []
    for title, runs in zip(commands, zip(*rounds, strict=True), strict=True):
        medians.append(run := sorted(runs, key=lambda each: each.seconds)[repeats // 2])
        print_row(title, duration(run.seconds), f"{run.mebibytes:.0f} MiB")
    return medians


def _start_up() -> Verdict:
    commands = {"bare import": ("-c", _BARE_IMPORT), "`plan configs/disruption.yaml`": _plan(_SMALL_FILE)}
    bare, ours = _medians(commands, 21)
    ratio = ours.seconds / bare.seconds
    return Verdict("the command on a small file", "at most 1.5× a bare import", times(ratio), ratio <= 1.5)


def _products(folder: Path) -> Verdict:
    commands = {}
    for count in (1000, 10_000):
        file = folder / f"{count}.yaml"
        file.write_text(generate_text(0, 1, count, 12, limits="binding", whole_units=True), encoding="utf-8")
        commands[f"`plan`, {count:,} × 12, as JSON"] = _plan(file, "--format", "json")
    small, large = _medians(commands, 3)
    result, ratio = json.loads(large.output or ""), large.seconds / small.seconds
    gap = (result["bound"] - result["profit"]) / result["loss"]
    return Verdict(
        "the command, 1,000 to 10,000 × 12, whole units",
        "at most 13×, under 2 GiB, within 0.1%",
        f"{times(ratio)}, {large.mebibytes:.0f} MiB, {share(gap)}",
        ratio <= _ABOUT_TEN and large.mebibytes < 2048 and gap <= 1e-3,
    )


def _generated(products: int, cycles: int) -> Problem:
    return load_text(generate_text(0, 1, products, cycles, limits="binding", whole_units=False), "generated")


def _tenfold(what: str, problems: dict[str, Problem]) -> Verdict:
    """Timed inside Python, as starting it would hide how the work grows."""
    seconds = []
    for title, problem in problems.items():
        runs = [timeit(lambda: plan(problem), number=1) for _ in range(5)]  # noqa: B023
        seconds.append(statistics.median(runs))
        print_row(f"`plan()`, {title}", duration(seconds[-1]), "")
    ratio = seconds[1] / seconds[0]
    return Verdict(what, f"about 10× the time (at most {_ABOUT_TEN}×)", times(ratio), ratio <= _ABOUT_TEN)


def _cycles() -> Verdict:
    return _tenfold("ten times the cycles", {f"100 × {count}": _generated(100, count) for count in (12, 120)})


def _later_stops() -> Verdict:
    problem = _generated(10, 5)
    lines, downtime = [product.line for product in problem.products], problem.stops[0].downtime
    week = problem.clock.convert(1, "week")
    stops = [LaterStop(at=week * (n + 1), line=lines[n % len(lines)], downtime=downtime) for n in range(1000)]
    return _tenfold(
        "ten times the later stops",
        {
            f"10 × 5, {count:,} later stops": replace(problem, later_stops=tuple(stops[:count]))
            for count in (100, 1000)
        },
    )


def _batch(folder: Path) -> Verdict:
    files = [folder / f"batch-{index}.yaml" for index in range(200)]
    for index, file in enumerate(files):
        file.write_text(generate_text(0, index, limits="binding"), encoding="utf-8")
    commands = {
        f"`plan`, 200 files, `--jobs {n}`": _plan(*files, "--format", "json", "--jobs", n) for n in (1, 2)
    }
    one, two = _medians(commands, 5)
    ratio = one.seconds / two.seconds
    return Verdict(
        "200 small files on two cores", "at least 1.7× one core's speed", times(ratio), ratio >= 1.7
    )
