"""All the reasons for a plan of runs."""

from recovery_cli.planning.result import Explanation
from recovery_cli.planning.run_reasons.lever_savings import lever_savings
from recovery_cli.planning.run_reasons.shortfalls import shortfalls
from recovery_cli.planning.run_reasons.unaided import alternatives
from recovery_cli.planning.step import Step
from recovery_cli.solvers.base import Deadline
from recovery_cli.solvers.options import SolveOptions


def explain_runs(
    step: Step, unstopped: Step, options: SolveOptions, deadline: Deadline
) -> tuple[Step, Step, Explanation]:
    """The two steps come back too, as a solve behind the reasons may find a better plan than theirs."""
    step, savings = lever_savings(step.or_better(unstopped.lineup), options, deadline.share(0.9))
    assert step.lineup is not None and step.evaluation is not None
    instance = step.instance
    explanation = Explanation(
        shortfalls=shortfalls(instance, step.lineup, deadline),
        alternatives=alternatives(instance, step.evaluation.profit),
        what_if=None,
        levers=savings,
    )
    return step, unstopped.or_better(step.lineup) if instance.lines.downtime.any() else step, explanation
