"""A public order book solved by PyJobShop on CP-SAT, with two workers and a start from a dispatch rule."""

from itertools import permutations

import numpy as np
from pyjobshop import Model, ScheduledTask, Solution

from benchmark.public_books import Book

_WORKERS = 2
_LOOK_AHEADS = (0.5, 1, 2, 3, 5)
_SETUP_WEIGHTS = (0.1, 0.3, 1)

Placed = tuple[int, int]
"""A job's line and start."""


def least_lateness(book: Book, seconds: float) -> tuple[float, float]:
    """The objective that it reaches, and its time. Building the model and the start are not counted."""
    count, model = len(book.hours), Model()
    hours, setups = book.hours.astype(int).tolist(), book.setups
    lines, tasks = [model.add_machine() for _ in range(book.lines)], []
    for number in range(count):
        job = model.add_job(int(book.weights[number]), due_date=int(book.dues[number]))
        # No job is shorter than a setup, so this holds back only the first.
        tasks.append(model.add_task(job, earliest_start=int(setups[-1, number])))
        for line in lines:
            model.add_mode(tasks[-1], line, hours[number])
    for one, other in permutations(range(count * (book.changeover_hours is not None)), 2):
        for line in lines:
            model.add_setup_time(line, tasks[one], tasks[other], int(setups[one, other]))
    model.set_objective(weight_total_tardiness=1)

    lateness, start = min(
        _dispatch(book, ahead, weight) for ahead in _LOOK_AHEADS for weight in _SETUP_WEIGHTS
    )
    placed = [
        ScheduledTask(job * book.lines + line, [line], at, at + hours[job])
        for job, (line, at) in enumerate(start)
    ]
    first = Solution(model.data(), placed)
    result = model.solve(time_limit=seconds, display=False, num_workers=_WORKERS, initial_solution=first)
    return min(result.objective, lateness), result.runtime


def _dispatch(book: Book, look_ahead: float, setup_weight: float) -> tuple[float, list[Placed]]:
    """By apparent tardiness cost with setups (Lee, Bhaskaran & Pinedo, 1997). Its objective, and each job."""
    setups, free, last = book.setups, np.zeros(book.lines), np.full(book.lines, -1)
    placed, waiting, lateness = {}, np.ones(len(book.hours), bool), 0.0
    while waiting.any():
        line = int(free.argmin())
        slack = np.maximum(book.dues - book.hours - free[line], 0) / (look_ahead * book.hours.mean())
        burden = setups[last[line]] / (setup_weight * max(setups.mean(), 1.0))
        urgency = np.log(np.maximum(book.weights, 1e-9) / book.hours) - slack - burden
        job = int(np.where(waiting, urgency, -np.inf).argmax())
        placed[job] = line, int(free[line] + setups[last[line], job])
        free[line], last[line], waiting[job] = placed[job][1] + book.hours[job], job, False
        lateness += book.weights[job] * max(free[line] - book.dues[job], 0.0)
    return lateness, [placed[job] for job in range(len(placed))]
