"""How to solve: the options that every command and solver shares."""

import math
from dataclasses import dataclass

from recovery_cli.core.errors import Diagnostic, InputError

DEFAULT_TIME_LIMIT = 30.0
AUTO = "auto"
OPTIMAL_GAP = 1e-4
LEAST_EFFORT = 0.001

_RANGES = {
    "population": (4, 10_000),
    "crossover_fraction": (0, 1),
    "elite_fraction": (0, 0.9),
    "generations": (0, math.inf),
    "stall_generations": (1, math.inf),
    "tolerance": (0, 1),
    "iterations_per_variable": (0, math.inf),
    "max_evaluations": (1, math.inf),
    "effort": (LEAST_EFFORT, 1_000),
}


@dataclass(frozen=True, slots=True, kw_only=True)
class SearchSettings:
    """Settings of the searches. Those of the genetic algorithm and the pattern search are the paper's."""

    population: int = 200
    crossover_fraction: float = 0.8
    elite_fraction: float = 0.05
    generations: int = 3000
    stall_generations: int = 50
    tolerance: float = 1e-8
    iterations_per_variable: int = 100
    """Of pattern search, also where it finishes the genetic algorithm; so is `max_evaluations`."""
    max_evaluations: int = 1_000_000
    effort: float = 1.0
    """A multiple of the work that the search over runs does."""

    def __post_init__(self) -> None:
        faults = []
        for key, (low, high) in _RANGES.items():
            value = getattr(self, key)
            if SearchSettings.__annotations__[key] is int and not isinstance(value, int):
                faults.append(Diagnostic(f"must be a whole number, not {value!r}", key=key))
            elif not low <= value <= high:
                allowed = f"at least {low}" if high == math.inf else f"from {low} to {high:,}"
                faults.append(Diagnostic(f"must be {allowed}, not {value}", key=key))
        if faults:
            raise InputError(faults)


@dataclass(frozen=True, slots=True)
class SolveOptions:
    solver: str = AUTO
    seed: int = 0
    time_limit: float = DEFAULT_TIME_LIMIT
    settings: SearchSettings = SearchSettings()
    effort: float = 1.0
    """The share of a full search to make. Below 1, a solver that is given a start looks only near it."""
    gap: float = OPTIMAL_GAP
    """The share of the loss within which a solver that proves may stop. `optimal` keeps its meaning."""

    def __post_init__(self) -> None:
        if not isinstance(self.seed, int) or self.seed < 0:
            raise InputError(f"the seed must be a whole number of at least 0, not {self.seed!r}")
        if not 0 <= self.time_limit < math.inf:
            raise InputError(f"the time limit must be a finite number of seconds, not {self.time_limit!r}")

    @property
    def work(self) -> float:
        """The multiple of its usual work that the search over runs does."""
        return self.effort * self.settings.effort
