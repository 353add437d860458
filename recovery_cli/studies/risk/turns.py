"""Shares the time limit out among the parts of a risk study."""

from typing import Literal

from recovery_cli.core.problem import Problem
from recovery_cli.solvers.base import Deadline
from recovery_cli.studies.risk.parts.playbook import MOST_ROWS, uncertain_stops
from recovery_cli.studies.risk.solving.ties import lines_interact

Part = Literal["likely", "playbook", "start", "swings", "fuzzy", "draws"]
_LITTLE = 0.2


class Turns:
    """Each part may take its share of the time that is left, and passes on what it does not use."""

    def __init__(self, problem: Problem, deadline: Deadline) -> None:
        stops = uncertain_stops(problem)
        random = [spread for spread in problem.ranges if not spread.fuzzy]
        weighs_starts = bool(stops) and not stops[0].fuzzy and lines_interact(problem)
        all_in_playbook = len(random) == 1 and 0 < len(set(random[0].samples)) <= MOST_ROWS
        self._deadline = deadline
        self._weights: dict[Part, float] = {
            "likely": 2,
            "playbook": 5 if stops else _LITTLE,
            "start": 4 if weighs_starts else 3 * _LITTLE,
            "swings": 1.5 if len(problem.ranges) > len(stops) else _LITTLE,
            "fuzzy": 1 if len(problem.ranges) > len(random) else _LITTLE,
            "draws": 2.5 if random and not all_in_playbook else _LITTLE,
        }

    def take(self, part: Part) -> Deadline:
        weight = self._weights.pop(part)
        return self._deadline.share(weight / (weight + sum(self._weights.values())))
