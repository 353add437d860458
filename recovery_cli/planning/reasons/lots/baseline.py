"""The plan that is being explained, and how another solve compares with it."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from recovery_cli.core.arrays import Flags, Floats
from recovery_cli.model.constraints import Constraint
from recovery_cli.model.evaluation import Evaluation
from recovery_cli.model.evaluator import score
from recovery_cli.model.lineup import Lineup, listed_lineup
from recovery_cli.planning.answer import Answer
from recovery_cli.planning.result import Unaided
from recovery_cli.sizing.accounts import lineup_for, lots_in
from recovery_cli.sizing.by_hand import plans_by_hand
from recovery_cli.sizing.formulate import formulation_of
from recovery_cli.sizing.formulation import Formulation
from recovery_cli.solvers.base import Deadline, is_optimal
from recovery_cli.solvers.exact.solve import solve_briefly

_MOST_LOTS_TO_SOLVE_AGAIN = 120
_FINE_LOT = 500
"""From this many units up, a whole lot behaves much like a fractional one."""


class Retrial(NamedTuple):
    lots: Floats | None
    """None if no plan was found."""
    saving: float
    """If not `proven`, the least that the change saves."""
    proven: bool


@dataclass(frozen=True, eq=False)
class Baseline:
    model: Formulation
    lots: Floats
    evaluation: Evaluation
    least_loss: float | None
    """The solver's bound, if it gives one."""

    @classmethod
    def of(cls, answer: Answer) -> "Baseline":
        assert answer.lineup is not None and answer.evaluation is not None
        model = formulation_of(answer.instance)
        return cls(model, lots_in(model, answer.lineup), answer.evaluation, answer.solution.least_loss)

    @property
    def by_hand(self) -> dict[Unaided, Lineup]:
        return {name: lineup_for(self.model, lots) for name, lots in plans_by_hand(self.model).items()}

    @cached_property
    def limits(self) -> list[Constraint]:
        """For each of the formulation's constraints, the evaluator's."""
        found = {(each.kind, each.subject): each for each in self.evaluation.constraints}
        return [found[key] for key in self.model.constraints.keys]

    @cached_property
    def binding(self) -> Flags:
        return np.array([limit.binding for limit in self.limits], bool)

    @property
    def cut(self) -> Flags:
        return self.evaluation.jobs.cut

    @property
    def is_small(self) -> bool:
        """Whether it is quick to solve again for each question."""
        return len(self.lots) <= _MOST_LOTS_TO_SOLVE_AGAIN

    @property
    def is_coarse(self) -> bool:
        """Whether single units matter, so that what holds at the margin may not hold for a whole unit."""
        return self.model.whole_units and bool((self.model.upper[self.cut] < _FINE_LOT).any())

    def solve_again(
        self, changed: Formulation, deadline: Deadline, start: Floats | None, gap: float
    ) -> Retrial:
        """`start` is a plan that the changed model allows, and `gap` the share of the loss to aim at."""
        assert self.least_loss is not None
        found = solve_briefly(changed, deadline, start, gap)
        if found.lots is None:
            return Retrial(None, 0.0, proven=found.least_loss == np.inf)
        loss = score(changed.instance, listed_lineup(changed.instance, found.lots)).loss
        if is_optimal(self.evaluation.loss, self.least_loss):
            return Retrial(found.lots, self.evaluation.loss - loss, is_optimal(loss, found.least_loss))
        # What a longer solve would have saved without the change must not be put down to it.
        return Retrial(found.lots, self.least_loss - loss, proven=False)
