"""What 200 draws of `recovery risk` cost, in `recovery plan` commands on the same file."""

import json
import sys
from collections.abc import Iterator

from benchmark.bench import ROOT, Bench
from benchmark.commands import Command, medians
from benchmark.report import Figure, times
from recovery_cli import load
from recovery_cli.solvers.registry import load_solver
from recovery_cli.studies.generating.order_books import order_book_text
from recovery_cli.studies.generating.problems import generate_text

_DRAWS = 200
# Neither command may look quick for having been cut short.
_AMPLE_TIME = ("--time-limit", 3600)


def draws(bench: Bench) -> Iterator[Figure]:
    """The whole command: the playbook, the start and the swings are timed with the draws."""
    for number, (title, text) in enumerate(_plants().items()):
        problem = load(file := bench.file(f"risk-{number}.yaml", text))
        load_solver("auto", problem)
        stop = problem.stops[0]
        repair = f"{{low: -50%, likely: {stop.downtime}, high: +50%}}"
        arguments = file, "--set", f"disruptions.{stop.product or stop.line}.downtime={repair}", *_AMPLE_TIME
        commands = {
            f"`{name}`, {title}": Command(("-m", "recovery_cli", name, *arguments, "--format", "json", *more))
            for name, more in {"plan": (), "risk": ("--draws", _DRAWS)}.items()
        }
        is_slow = problem.allow or (problem.budget and len(problem.products) >= 100)
        planned, weighed = medians(commands, 1 if is_slow else 3)
        if weighed.output is None or json.loads(weighed.output)["draws"] != _DRAWS:
            sys.exit(f"risk did not make all its draws for {title}")
        yield Figure(f"{_DRAWS} draws, {title}", f"{times(weighed.seconds / planned.seconds)} one `plan`")


def _plants() -> dict[str, str]:
    return {
        "a rotation, 1,000 × 12": generate_text(0, 1, 1000, 12, limits="none", long_stops=True),
        "a rotation, 10 × 5, on one line": generate_text(0, 1, 10, 5, 10, limits="none", long_stops=True),
        "tight limits, 16 × 12": generate_text(0, 1, 16, 12, limits="binding"),
        "tight limits, 100 × 12": generate_text(0, 1, 100, 12, limits="binding"),
        "tight limits, 100 × 12, 5 to a line": generate_text(0, 1, 100, 12, 5, limits="binding"),
        "tight limits, 1,000 × 12": generate_text(0, 1, 1000, 12, limits="binding"),
        "a rotation with levers, 5 × 2": (ROOT / "configs" / "two-presses.yaml").read_text(encoding="utf-8"),
        "an order book, 20 orders on 2 lines": order_book_text(0, 1, orders=20),
    }
