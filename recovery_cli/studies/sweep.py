"""Chooses the changes of a parameter: the usual ones, and the finer steps at which a chart shows it."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from recovery_cli.core.errors import InputError
from recovery_cli.core.problem import Problem
from recovery_cli.core.tolerances import SAME
from recovery_cli.reading.schema.keys import canonical
from recovery_cli.reading.varying.vary import scaled

_USUAL_CHANGES = (-50.0, -25.0, 25.0, 50.0)
_STEPS = 20
_FINEST_PERCENT = 0.01


def is_cycle_count(key: str) -> bool:
    """Whether the key is `recovery_cycles`, however it is spelled."""
    return canonical(key.strip()) == "recovery_cycles"


def usual_changes(problem: Problem, key: str) -> list[float]:
    """A quarter and a half either way, in percent. Smaller ones stand in for those that would be invalid."""
    changes = {change for change in _USUAL_CHANGES if _is_valid(problem, key, change)}
    if len(changes) < len(_USUAL_CHANGES):
        steps = sweep(problem, key, _USUAL_CHANGES)
        for end in filter(None, (steps[0], steps[-1])):
            kept = [abs(change) for change in changes if change * end > 0]
            if abs(end) > max(kept, default=0):
                changes |= {end} if kept else {end, end / 2}
    return sorted(changes or _USUAL_CHANGES)


def is_zero(problem: Problem, key: str) -> bool:
    """True if the parameter is 0 wherever it stands, so that no percentage moves it."""
    try:
        return replace(scaled(problem, key, 2), warnings=problem.warnings) == problem
    except InputError:
        return False


def sweep(problem: Problem, key: str, changes: Sequence[float]) -> list[float]:
    """Round steps, in percent, over these changes or as much of them as makes a valid problem."""
    asked = min(0, *changes), max(0, *changes)
    low, high = (_furthest_valid(problem, key, change) for change in asked)
    if low == high:
        return [0.0]
    if is_cycle_count(key):
        return _whole_cycles(problem, key, low, high)
    step = _round_step((high - low) / _STEPS)
    multiples = (number * step for number in range(math.ceil(low / step), math.floor(high / step) + 1))
    # Lots grow without limit as a line nears full load, so a point at the edge would dwarf all the others.
    inner = [round(change, 12) for change in multiples if low + 0.9 * step < change < high - 0.9 * step]
    return sorted({0.0, *inner, *({low, high} & set(asked))})


def _whole_cycles(problem: Problem, key: str, low: float, high: float) -> list[float]:
    fewest, most = (scaled(problem, key, 1 + change / 100).recovery_cycles for change in (low, high))
    counts = {fewest + round((most - fewest) * step / _STEPS) for step in range(_STEPS + 1)}
    return sorted({0.0, *(round(100 * (count / problem.recovery_cycles - 1), 9) for count in counts)})


def _round_step(least: float) -> float:
    power = 10.0 ** math.floor(math.log10(least))
    return next(power * factor for factor in (1, 2, 2.5, 5, 10) if power * factor >= least * (1 - SAME))


def _is_valid(problem: Problem, key: str, change: float) -> bool:
    try:
        scaled(problem, key, 1 + change / 100)
    except InputError:
        return False
    return True


def _furthest_valid(problem: Problem, key: str, change: float) -> float:
    valid = partial(_is_valid, problem, key)
    if abs(change) < _FINEST_PERCENT:
        return 0.0
    if valid(change):
        return change
    inside, outside = 0.0, change
    while abs(outside - inside) > _FINEST_PERCENT:
        middle = (inside + outside) / 2
        inside, outside = (middle, outside) if valid(middle) else (inside, middle)
    return inside
