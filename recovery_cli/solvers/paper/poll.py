"""The points that pattern search polls: along each lot, and along whatever binds."""

import numpy as np
from scipy import linalg, optimize

from recovery_cli.core.arrays import Floats, Indices
from recovery_cli.core.tolerances import TINY
from recovery_cli.sizing.formulation import Formulation

_ON_FACE = 1e-9


class Neighbourhood:
    """Some of a plan's lots, and their lines' reserved space, as a polytope with the rest held still.

    Each variable is scaled to a full lot. A row of `faces` and its gap give one side of the polytope.
    """

    def __init__(self, model: Formulation, jobs: Indices) -> None:
        self.model, self.jobs = model, jobs
        constraints, count = model.constraints, len(model.jobs)
        self._rows = np.flatnonzero(constraints.can_bind)
        self._columns, links = jobs, np.zeros((0, len(jobs)))
        self._tall = np.zeros(0, int)
        if model.space_per_unit is not None and constraints.can_bind[constraints.of_kind("space")].any():
            lines = np.unique(model.jobs.line[jobs][model.space_per_unit[jobs] > 0])
            self._columns = np.append(jobs, count + lines)
            self._tall = np.flatnonzero(np.isin(model.jobs.line, lines))
            own_lot = (self._tall[:, None] == jobs) * model.space_per_unit[jobs]
            links = np.hstack([own_lot, -1.0 * (model.jobs.line[self._tall, None] == lines)])
        self._scale = np.maximum(model.with_reserves(model.upper)[self._columns], TINY)
        named = constraints.matrix[self._rows][:, self._columns].toarray()
        self._rows, named = self._rows[named.any(axis=1)], named[named.any(axis=1)]
        box = np.eye(len(jobs), len(self._columns))
        self.faces, self._face_size = _unit_rows(np.vstack([box, -box, named, links]) * self._scale)

        probes = self.moved(model.upper, np.eye(len(jobs), len(self._columns)), clip=False)
        slopes = (model.kinks(probes) - model.kinks(model.upper)).T
        self._kinks = np.flatnonzero(slopes.any(axis=1))
        slopes = np.pad(slopes[self._kinks], ((0, 0), (0, len(self._columns) - len(jobs))))
        self.kinks, self._crease_size = _unit_rows(slopes)

    def moved(self, lots: Floats, steps: Floats, *, clip: bool = True) -> Floats:
        trials = np.repeat(lots[None], len(steps), axis=0)
        trials[:, self.jobs] += (steps * self._scale)[:, : len(self.jobs)]
        return np.clip(trials, self.model.lower, self.model.upper) if clip else trials

    def gaps(self, lots: Floats) -> tuple[Floats, Floats]:
        """The distance to each face, and the signed distance from each kink."""
        model, point = self.model, self.model.with_reserves(lots)
        slack = (model.constraints.reachable_limit - model.constraints.usage(point))[self._rows]
        gaps = [(model.upper - lots)[self.jobs], (lots - model.lower)[self.jobs], slack]
        if model.space_per_unit is not None and len(tall := self._tall):
            gaps.append(point[len(lots) + model.jobs.line[tall]] - (model.space_per_unit * lots)[tall])
        kinks = model.kinks(lots)[self._kinks] / self._crease_size
        return np.maximum(np.concatenate(gaps) / self._face_size, 0.0), kinks


class Poll:
    """The directions from one point, and how far each can go."""

    def __init__(self, around: Neighbourhood, lots: Floats, rng: np.random.Generator) -> None:
        self._around = around
        self._face_gaps, self._crease_gaps = around.gaps(lots)
        self._binding = around.faces[self._face_gaps <= _ON_FACE]
        self._ridges = around.kinks[np.abs(self._crease_gaps) <= _ON_FACE]
        self._rng = rng

    def pattern(self) -> Floats:
        """Each direction leaves one binding constraint and keeps to the others, or keeps to them all.

        Where more bind than there are variables, a random choice of them is kept each time.
        """
        normals = np.vstack([self._binding, self._ridges])
        size = normals.shape[1]
        basis = np.eye(size)
        if len(normals):
            shuffled = normals.T * self._rng.uniform(0.1, 1.0, len(normals))
            q, r, order = linalg.qr(shuffled, pivoting=True, check_finite=False)
            rank = int((np.abs(np.diag(r)) > 1e-9).sum())
            # Pivoting prefers the lots themselves to a mixture of them, which keeps the steps simple.
            free = (
                linalg.qr(q[:, rank:].T, mode="r", pivoting=True, check_finite=False)[1][: size - rank]
                if rank < size
                else []
            )
            basis = np.linalg.inv(np.vstack([normals[order[:rank]], basis[free]])).T
        basis /= np.abs(basis).max(axis=1, keepdims=True)
        return np.vstack([basis, -basis])

    def downhill(self, slopes: Floats) -> Floats:
        """The steepest way down that the binding constraints allow: along the kinks, and across them."""
        wanted = np.zeros(self._binding.shape[1])
        wanted[: len(slopes)] = -slopes / max(np.abs(slopes).max(), TINY)
        walls = [self._binding] + [np.vstack([self._binding, self._ridges, -self._ridges])] * bool(
            len(self._ridges)
        )
        directions = []
        for normals in walls:
            try:
                pushed_back = normals.T @ optimize.nnls(normals.T, wanted)[0] if len(normals) else 0.0
            except (RuntimeError, np.linalg.LinAlgError):
                continue
            direction = wanted - pushed_back
            if (size := np.abs(direction).max()) > 1e-10:
                directions.append(direction / size)
        return np.array(directions).reshape(-1, len(wanted))

    def reach(self, directions: Floats) -> tuple[Floats, Floats]:
        """How far each direction goes before it meets a face, and before it meets a kink."""
        with np.errstate(divide="ignore", invalid="ignore"):
            approach = directions @ self._around.faces.T
            to_face = np.where(approach > 1e-11, self._face_gaps / approach, np.inf).min(axis=1)
            crossing = -self._crease_gaps / (directions @ self._around.kinks.T)
            to_kink = np.where(crossing > 10 * _ON_FACE, crossing, np.inf).min(axis=1, initial=np.inf)
        return np.minimum(to_face, 1.0), to_kink


def _unit_rows(rows: Floats) -> tuple[Floats, Floats]:
    size = np.maximum(np.linalg.norm(rows, axis=1), TINY)
    return rows / size[:, None], size
