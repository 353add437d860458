"""One solve of one stop, checked by the evaluator."""

import math
import time
from dataclasses import dataclass, replace

import numpy as np

from recovery_cli.core.arrays import Indices
from recovery_cli.core.tolerances import FLOAT_ERROR
from recovery_cli.model.evaluation import Evaluation
from recovery_cli.model.evaluator import Score, score
from recovery_cli.model.in_force.leeway import keeps_frozen
from recovery_cli.model.instance import Instance
from recovery_cli.model.least_run import has_short_run
from recovery_cli.model.lineup import Lineup, listed_lineup
from recovery_cli.model.merit import merit_of
from recovery_cli.planning.levers import levers_overstepped, levers_used
from recovery_cli.planning.reasons.unaided import unaided_plans
from recovery_cli.planning.result import Status
from recovery_cli.solvers.base import Deadline, Solution, is_optimal
from recovery_cli.solvers.framing.firm_first import firm_first
from recovery_cli.solvers.framing.from_in_force import from_in_force
from recovery_cli.solvers.options import SolveOptions
from recovery_cli.solvers.registry import SOLVERS, resolve

_MOST_TRIED_ALONE = 20


@dataclass(frozen=True, eq=False)
class Answer:
    """One stop, and what the solver made of it."""

    instance: Instance
    status: Status = "unsolved"
    solution: Solution = Solution(None, 0)  # noqa: RUF009
    seconds: float = 0.0
    timed_out: bool = False
    lineup: Lineup | None = None
    """From a solver, only ever a plan that meets every constraint."""
    score: Score | None = None
    priced: Evaluation | None = None
    """The score's evaluation with shadow prices."""
    scale: float | None = None
    """With levers, what a gap is a share of."""
    message: str | None = None
    stopped_lines: tuple[str, ...] = ()
    loss_before: float = 0.0
    """What was lost under the plans that this one replaces."""
    in_force: Lineup | None = None
    """After a later stop, what is left of the plan before, with the jobs that enter the window made whole."""
    earlier_job: Indices | None = None
    """Per job, its number under the plan before, or NOTHING."""
    is_rough: bool = False
    """A plan of the past that had less work than it would have had as the last."""

    @property
    def before(self) -> Lineup | None:
        """The plan in force, from which actions count."""
        return self.instance.in_force if self.in_force is None else self.in_force

    @property
    def loss(self) -> float | None:
        return self.score.loss if self.score else None

    @property
    def evaluation(self) -> Evaluation | None:
        return self.priced or (self.score.evaluation if self.score else None)

    def with_plan(self, lineup: Lineup) -> "Answer":
        """The same stop and bound under another plan, which is `infeasible` if it breaks a constraint."""
        lineup, least_loss = lineup.joined(), self.solution.least_loss
        scored = score(self.instance, lineup)
        scale = _scale(self.instance, loss := scored.loss)
        proven = least_loss is not None and is_optimal(loss, least_loss, scale)
        proven = proven and not merit_of(scored).firm_delay
        status: Status = "infeasible" if not scored.feasible else "optimal" if proven else "feasible"
        return replace(
            self,
            status=status,
            lineup=lineup,
            score=scored,
            priced=None,
            scale=scale,
            message=None,
        )

    def or_better(self, lineup: Lineup | None) -> "Answer":
        """Takes the other plan if a solver may, and it earns more, or as much with less to do."""
        if lineup is None:
            return self
        stays = lineup is self.before
        if not (stays and self.instance.in_force is not None):
            lineup = without_empty_runs(self.instance, lineup)
        if not keeps_frozen(self.instance, lineup):
            return self
        # What is left of a run in progress may be short, and is no reason to give up the plan in force.
        if levers_overstepped(self.instance, lineup) or (not stays and has_short_run(self.instance, lineup)):
            return self
        if not (scored := score(self.instance, lineup)).feasible:
            return self
        if self.lineup is None or self.score is None:
            return self.with_plan(lineup)
        noise = FLOAT_ERROR * float(scored.ideal.revenue.sum())
        if self.instance.at > 0 or self.before is not None:
            # With a plan in force, going back to the listed order is itself a change.
            simpler = stays
        else:
            simpler = set(levers_used(self.instance, lineup)) < set(levers_used(self.instance, self.lineup))
        is_better = merit_of(scored).beats(merit_of(self.score), -noise if simpler else noise)
        return self.with_plan(lineup) if is_better else self


def without_empty_runs(instance: Instance, lineup: Lineup) -> Lineup:
    """Where skipping is allowed and earns as much. Behind its own product, an empty run costs nothing."""
    may_go = (lineup.quantity == 0) & instance.lines.may("skip")[instance.jobs.line[lineup.job]]
    if instance.frozen is not None:
        may_go &= ~np.isin(lineup.job, instance.frozen.job)
    if not len(empty := np.flatnonzero(may_go).tolist()):
        return lineup
    scored, kept = score(instance, lineup), np.ones(len(lineup), bool)
    most = scored.loss + FLOAT_ERROR * float(scored.ideal.revenue.sum())
    for runs in [empty, *([run] for run in empty[:_MOST_TRIED_ALONE] if empty[1:])]:
        trial = kept.copy()
        trial[runs] = False
        if (scored := score(instance, lineup.take(trial).joined())).feasible and scored.loss <= most:
            kept = trial
        if not kept[empty].any():
            break
    return lineup.take(kept).joined()


def _scale(instance: Instance, loss: float) -> float | None:
    if not instance.lines.allow.any():
        return None
    return max(abs(loss), abs(score(instance, listed_lineup(instance)).loss - loss))


def solve_stop(
    instance: Instance, options: SolveOptions, deadline: Deadline, start: Lineup | None = None
) -> Answer:
    """One solve, scored by the evaluator. It holds a plan only if that meets every constraint."""
    name = resolve(options.solver, instance.problem)
    solve, started = SOLVERS[name].load(instance.problem), time.perf_counter()
    solution = from_in_force(firm_first(solve))(instance, options, deadline, start)
    answer = Answer(instance, "unsolved", solution, time.perf_counter() - started, deadline.was_reached)
    if (found := solution.lineup) is not None:
        planned = answer.with_plan(
            without_empty_runs(instance, found) if SOLVERS[name].pulls_levers else found
        )
        answer = answer if planned.status == "infeasible" else planned
    if SOLVERS[name].pulls_levers:
        for unaided in unaided_plans(instance, listed_only=start is not None and options.effort < 1).values():
            answer = answer.or_better(unaided)
        answer = answer.or_better(instance.in_force)
    if answer.lineup is not None:
        return replace(answer, timed_out=answer.timed_out and answer.status != "optimal")
    if solution.least_loss == math.inf:
        message = solution.message or _no_plan(name)
        return replace(answer, status="infeasible", timed_out=False, message=message)
    advice = "raise the time limit" if answer.timed_out else solution.message or "try another solver"
    advice += "; a shorter freeze may help" * (instance.frozen is not None)
    return replace(answer, message=f"{name} found no plan, and no proof that there is none; {advice}")


def _no_plan(solver: str) -> str:
    if SOLVERS[solver].pulls_levers:
        return "no plan meets the constraints with the levers allowed; allow more, or loosen a limit"
    return "no plan in whole units meets the constraints; set whole_units to false, or loosen a limit"
