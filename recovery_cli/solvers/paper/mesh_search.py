"""Polls on a mesh that doubles and halves. It is the body of pattern search, and finishes the GA."""

import math

import numpy as np

from recovery_cli.core.arrays import Floats, Indices
from recovery_cli.core.tolerances import TINY
from recovery_cli.sizing.formulation import Formulation
from recovery_cli.solvers.base import Deadline
from recovery_cli.solvers.options import SearchSettings
from recovery_cli.solvers.paper.annealing import make_whole
from recovery_cli.solvers.paper.poll import Neighbourhood, Poll
from recovery_cli.solvers.paper.scorer import Scorer

_MOST_LOTS_IN_A_POLL = 100
_ITERATIONS_IN_A_BLOCK = 60
_FRUITLESS_RESTARTS = 12
_PROBE = 1e-7
_LADDER = 0.5 ** np.arange(0, 24, 1.5)


def search_from(
    start: Floats, scorer: Scorer, rng: np.random.Generator, deadline: Deadline, settings: SearchSettings
) -> Floats:
    model = scorer.model
    search = _Search(scorer, rng, deadline.share(0.8) if model.whole_units else deadline, settings)
    lots, loss = search.descend(start)
    fruitless = 0
    # A shared line has local optima, so start again with part of the plan drawn afresh.
    while not model.is_convex and fruitless < _FRUITLESS_RESTARTS and not search.is_spent:
        other, other_loss = search.descend(_shaken(model, lots, rng))
        fruitless = 0 if other_loss < loss - 1e-4 * abs(loss) else fruitless + 1
        if other_loss < loss:
            lots, loss = other, other_loss
    if model.whole_units:
        lots = make_whole(lots, scorer, rng, deadline)
    return lots


def _shaken(model: Formulation, lots: Floats, rng: np.random.Generator) -> Floats:
    on_line = model.jobs.line == rng.integers(len(model.jobs.first))
    chosen = on_line if rng.random() < 0.7 else rng.random(len(lots)) < 0.5
    drawn = np.where(rng.random(len(lots)) < 0.5, model.upper, rng.uniform(model.lower, model.upper))
    return model.repair(np.where(chosen, drawn, lots))


class _Search:
    def __init__(
        self, scorer: Scorer, rng: np.random.Generator, deadline: Deadline, settings: SearchSettings
    ) -> None:
        self.scorer, self.model, self.rng = scorer, scorer.model, rng
        self.deadline, self.settings = deadline, settings
        size = len(self.model.jobs)
        self._iterations_left = settings.iterations_per_variable * size
        self._last_evaluation = scorer.evaluations + settings.max_evaluations
        self._fingerprint = rng.random(size) / np.maximum(self.model.upper, TINY)
        self._polled: set[float] = set()

    @property
    def is_spent(self) -> bool:
        return (
            self._iterations_left <= 0
            or self.scorer.evaluations >= self._last_evaluation
            or self.deadline.passed
        )

    def descend(self, lots: Floats) -> tuple[Floats, float]:
        loss = float(self.scorer.losses(lots[None])[0])
        self.scorer.record(loss)
        self._polled.clear()
        if len(lots) <= _MOST_LOTS_IN_A_POLL:
            return self._descend_in(np.arange(len(lots)), lots, loss, math.inf)
        # The directions are a dense matrix, so a large plan is polled a few lines at a time.
        fruitless = 0
        while fruitless < 3 and not self.is_spent:
            before = loss
            for block in self._blocks():
                if not self.is_spent:
                    lots, loss = self._descend_in(block, lots, loss, _ITERATIONS_IN_A_BLOCK)
            fruitless = fruitless + 1 if before - loss <= 1e-5 * abs(loss) else 0
        return lots, loss

    def _blocks(self) -> list[Indices]:
        jobs = self.model.jobs
        order = np.argsort(self.rng.permutation(len(jobs.first))[jobs.line], kind="stable")
        order = np.roll(order, self.rng.integers(_MOST_LOTS_IN_A_POLL))
        return [
            np.sort(block) for block in np.array_split(order, math.ceil(len(jobs) / _MOST_LOTS_IN_A_POLL))
        ]

    def _descend_in(
        self, jobs: Indices, lots: Floats, loss: float, iterations: float
    ) -> tuple[Floats, float]:
        around, tolerance = Neighbourhood(self.model, jobs), self.settings.tolerance
        mesh, poll, last_success = 1.0, None, None
        while mesh > tolerance and iterations > 0 and not self.is_spent:
            iterations, self._iterations_left = iterations - 1, self._iterations_left - 1
            steps = []
            if poll is None:
                poll = Poll(around, lots, self.rng)
                steps.append(self._search_steps(around, poll, lots))
            directions = poll.pattern()
            if last_success is not None:
                directions = np.vstack([last_success, directions])
            to_face, to_kink = poll.reach(directions)
            lengths = np.minimum(to_face, mesh)
            steps += [
                (directions * length[:, None])[wanted]
                for length, wanted in (
                    (lengths, lengths > 1e-12),
                    (np.minimum(to_kink, 1), to_kink < lengths),
                )
            ]
            tried = np.vstack(steps)
            trials = around.moved(lots, tried)
            losses = self._new_losses(trials)
            # A tiny step may gain little: it can bring the plan onto a face that opens the way.
            least_gains = tolerance * abs(loss) * np.minimum(1e3 * np.abs(tried).max(axis=1), 1)
            if len(losses) and losses[best := losses.argmin()] < loss - least_gains[best]:
                lots, loss, poll = trials[best], float(losses[best]), None
                last_success = tried[best] / np.abs(tried[best]).max()
                mesh = min(2 * mesh, 1.0)
                self.scorer.record(loss)
            else:
                mesh, last_success = mesh / 2, None
        return lots, loss

    def _search_steps(self, around: Neighbourhood, poll: Poll, lots: Floats) -> Floats:
        """Steps of many lengths down the slope that a fine poll of each lot reveals."""
        probes = _PROBE * np.eye(len(around.jobs), around.faces.shape[1])
        losses = self.model.loss(around.moved(lots, np.vstack([probes, -probes]), clip=False))
        self.scorer.evaluations += len(losses)
        directions = poll.downhill(losses[: len(probes)] - losses[len(probes) :])
        to_face, to_kink = poll.reach(directions)
        lengths = np.column_stack([to_face[:, None] * _LADDER, np.minimum(to_face, to_kink)])
        steps: Floats = (lengths[..., None] * directions[:, None])[lengths > 1e-12]
        return steps

    def _new_losses(self, trials: Floats) -> Floats:
        """The cache: a point polled before did not beat the plan then, so it cannot now."""
        keys = (trials * self._fingerprint).sum(axis=1).tolist()
        fresh = np.array([key not in self._polled for key in keys], bool)
        self._polled.update(keys)
        losses = np.full(len(trials), np.inf)
        if fresh.any():
            losses[fresh] = self.scorer.losses(trials[fresh])
        return losses
