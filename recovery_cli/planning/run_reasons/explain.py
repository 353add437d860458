"""All the reasons for a plan of runs."""

from recovery_cli.planning.answer import Answer
from recovery_cli.planning.result import Explanation
from recovery_cli.planning.run_reasons.lever_savings import lever_savings
from recovery_cli.planning.run_reasons.shortfalls import shortfalls
from recovery_cli.planning.run_reasons.unaided import alternatives
from recovery_cli.solvers.base import Deadline
from recovery_cli.solvers.options import SolveOptions


def explain_runs(
    answer: Answer, unstopped: Answer, options: SolveOptions, deadline: Deadline
) -> tuple[Answer, Answer, Explanation]:
    """The two answers come back too, as a solve behind the reasons may find a better plan than theirs."""
    answer, savings = lever_savings(answer.or_better(unstopped.lineup), options, deadline.share(0.9))
    assert answer.lineup is not None and answer.evaluation is not None
    instance = answer.instance
    explanation = Explanation(
        shortfalls=shortfalls(instance, answer.lineup, deadline),
        alternatives=alternatives(instance, answer.evaluation.profit),
        what_if=None,
        levers=savings,
    )
    return (
        answer,
        unstopped.or_better(answer.lineup) if instance.lines.downtime.any() else answer,
        explanation,
    )
