"""Our solvers and the peers, on the same generated problems.

Lots are fractional and, unless the title says otherwise, the budget and the space bind. Each solver has one
thread and a process of its own, whose peak memory includes the libraries.
"""

import json
import math
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from benchmark.bench import Bench
from benchmark.processes import run_python
from benchmark.report import Figure, duration, mean, print_header, print_row, share, times
from recovery_cli import load, plan
from recovery_cli.solvers.base import OPTIMAL_GAP
from recovery_cli.studies.generating.problems import Limits, generate_text

PEERS = ("SCIP", "SLSQP", "pymoo GA", "pymoo PS")


@dataclass(frozen=True)
class Score:
    seconds: float
    """The mean over the problems."""
    gap: float
    """The mean loss above the best plan known, as a share of that plan's; infinite with no plan."""
    worst_gap: float


def small_plant(bench: Bench) -> Iterator[Figure]:
    scores = _race(bench, "10 × 5", ("exact", "ga", "ps", *PEERS), _files(bench, 10, 5))
    yield _against_fastest_peer("`exact`, 10 × 5", scores)
    for name in ("ga", "ps"):
        ours, theirs = scores[name], scores[f"pymoo {name.upper()}"]
        speed = times(theirs.seconds / ours.seconds)
        yield Figure(
            f"`{name}`, 10 × 5", f"{speed} pymoo's speed; gap {share(ours.gap)} against {share(theirs.gap)}"
        )


def large_plant(bench: Bench) -> Iterator[Figure]:
    """The other peers take minutes at this size, and end far from the best plan."""
    scores = _race(bench, "100 × 12", ("exact", "SCIP"), _files(bench, 100, 12))
    yield _against_fastest_peer("the solve, 100 × 12", scores)


def shared_lines(bench: Bench) -> Iterator[Figure]:
    limits: Limits
    for limits in ("binding", "none"):
        title = f"5 lines × 4 × 6, {'no' if limits == 'none' else limits} limits"
        scores = _race(bench, title, ("exact", "SCIP"), _files(bench, 20, 6, 4, limits))
        yield _against_fastest_peer(f"`exact`, {title}", scores)


def _files(
    bench: Bench, products: int, cycles: int, per_line: int = 1, limits: Limits = "binding"
) -> dict[Path, float | None]:
    """Each problem's file, and the loss of its best plan."""
    files = {}
    for index in range(1, bench.problems + 1):
        # Without limits, a stop that idle time absorbs would leave nothing to solve.
        text = generate_text(
            0, index, products, cycles, per_line, limits=limits, whole_units=False, long_stops=per_line > 1
        )
        file = bench.file(f"{products}-{limits}-{index}.yaml", text)
        files[file] = plan(load(file), explain=False).loss
    return files


def _race(
    bench: Bench, title: str, solvers: tuple[str, ...], files: dict[Path, float | None]
) -> dict[str, Score]:
    print_header("problem", "solver", "mean time", "peak memory", "mean gap", "worst gap")
    return {solver: _score(title, solver, files, bench.time_limit) for solver in solvers}


def _score(title: str, solver: str, files: dict[Path, float | None], cap: float) -> Score:
    seconds: list[float] = []
    gaps, memory = [], 0.0
    for seed, (file, best) in enumerate(files.items()):
        # A peer cannot always be stopped within a step, so its process is.
        run = run_python("-m", "benchmark.solve", file, solver, seed, cap, most_seconds=2 * cap + 10)
        took, loss = json.loads(run.output) if run.output else (run.seconds, None)
        seconds.append(took)
        gaps.append(math.inf if loss is None or not best else (loss - best) / abs(best))
        memory = max(memory, run.mebibytes)
    score = Score(mean(seconds), mean(gaps), max(gaps))
    shown = ("no plan" if math.isinf(gap) else share(gap) for gap in (score.gap, score.worst_gap))
    print_row(title, solver, duration(score.seconds), f"{memory:.0f} MiB", *shown)
    return score


def _against_fastest_peer(what: str, scores: dict[str, Score]) -> Figure:
    """If no peer reaches the optimum within the cap, the fastest's time is still a lower limit."""
    peers = [name for name in scores if name in PEERS]
    reaching = [name for name in peers if scores[name].worst_gap <= OPTIMAL_GAP]
    rival = min(reaching or peers, key=lambda name: scores[name].seconds)
    speed = f"{times(scores[rival].seconds / scores['exact'].seconds)} {rival}'s speed"
    return Figure(what, speed if reaching else f"over {speed}; no peer reached the optimum")
