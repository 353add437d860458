"""Our solvers and the peers, on the same generated problems."""

import json
import math
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from benchmark.processes import run_python
from benchmark.report import Verdict, duration, mean, print_header, print_row, share, times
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


@dataclass(frozen=True)
class Race:
    folder: Path
    problems: int
    cap: float

    def verdicts(self) -> Iterator[Verdict]:
        print_header("problem", "solver", "mean time", "peak memory", "mean gap", "worst gap")
        small = self._run("10 × 5", ("exact", "ga", "ps", *PEERS), 10, 5)
        yield _against_fastest_peer("`exact`, 10 × 5", small, 30)
        yield _against_fastest_peer(
            "`exact`, 100 × 12", self._run("100 × 12", ("exact", *PEERS), 100, 12), 500
        )
        limits: Limits
        for limits in ("binding", "none"):
            title = f"5 lines × 4 × 6, {'no' if limits == 'none' else limits} limits"
            shared = self._run(title, ("exact", "SCIP"), 20, 6, 4, limits)
            yield _against_fastest_peer(f"`exact`, {title}", shared, 2)
        for name in ("ga", "ps"):
            ours, theirs = small[name], small[f"pymoo {name.upper()}"]
            ratio = theirs.seconds / ours.seconds
            yield Verdict(
                f"`{name}`, 10 × 5",
                "5× pymoo's speed, a tenth of its gap",
                f"{times(ratio)}; gap {share(ours.gap)} against {share(theirs.gap)}",
                ratio >= 5 and ours.gap <= theirs.gap / 10,
            )

    def _run(
        self,
        title: str,
        solvers: tuple[str, ...],
        products: int,
        cycles: int,
        per_line: int = 1,
        limits: Limits = "binding",
    ) -> dict[str, Score]:
        files = {}
        for index in range(1, self.problems + 1):
            file = self.folder / f"{products}-{limits}-{index}.yaml"
            # Without limits, a stop that idle time absorbs would leave nothing to solve.
            text = generate_text(
                0,
                index,
                products,
                cycles,
                per_line,
                limits=limits,
                whole_units=False,
                long_stops=per_line > 1,
            )
            file.write_text(text, encoding="utf-8")
            files[file] = plan(load(file), explain=False).loss
        return {solver: self._score(title, solver, files) for solver in solvers}

    def _score(self, title: str, solver: str, files: dict[Path, float | None]) -> Score:
        seconds: list[float] = []
        gaps, memory = [], 0.0
        for seed, (file, best) in enumerate(files.items()):
            # A peer cannot always be stopped within a step, so its process is.
            run = run_python(
                "-m", "benchmark.solve", file, solver, seed, self.cap, most_seconds=2 * self.cap + 10
            )
            took, loss = json.loads(run.output) if run.output else (run.seconds, None)
            seconds.append(took)
            gaps.append(math.inf if loss is None or not best else (loss - best) / abs(best))
            memory = max(memory, run.mebibytes)
        score = Score(mean(seconds), mean(gaps), max(gaps))
        shown = ("no plan" if math.isinf(gap) else share(gap) for gap in (score.gap, score.worst_gap))
        print_row(title, solver, duration(score.seconds), f"{memory:.0f} MiB", *shown)
        return score


def _against_fastest_peer(what: str, scores: dict[str, Score], target: float) -> Verdict:
    """If no peer reaches the optimum within the cap, the fastest's time is still a lower limit."""
    peers = [name for name in scores if name in PEERS]
    reaching = [name for name in peers if scores[name].worst_gap <= OPTIMAL_GAP]
    rival = min(reaching or peers, key=lambda name: scores[name].seconds)
    ratio = scores[rival].seconds / scores["exact"].seconds
    measured = (
        f"{times(ratio)} {rival}'s" if reaching else f"over {times(ratio)}; no peer reached the optimum"
    )
    met = ratio >= target and scores["exact"].worst_gap <= OPTIMAL_GAP
    return Verdict(what, f"{target}× the best peer's speed", measured, met)
