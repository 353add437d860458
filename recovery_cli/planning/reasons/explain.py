"""All the reasons for a plan."""

from dataclasses import replace

from recovery_cli.planning.answer import Answer
from recovery_cli.planning.reasons.lever_savings import lever_savings
from recovery_cli.planning.reasons.remedies import Situation, remedies
from recovery_cli.planning.reasons.shortfalls import shortfalls
from recovery_cli.planning.reasons.unaided import alternatives, unaided_plans
from recovery_cli.planning.reasons.what_if import remedy_savings
from recovery_cli.planning.result import DowntimeSaving, Explanation, RemedySaving, WhatIf
from recovery_cli.planning.without_stop import (
    from_plan_with_stop,
    from_plan_without_stop,
    lot_options,
    only_sizes_lots,
)
from recovery_cli.solvers.base import ONE_CENT, Deadline
from recovery_cli.solvers.options import SolveOptions


def explained(
    answer: Answer, unstopped: Answer, options: SolveOptions, deadline: Deadline
) -> tuple[Answer, Answer, Explanation]:
    """The two answers come back too, as a solve behind the reasons may find a better plan than theirs."""
    if only_sizes_lots(answer.instance, options):
        answer, explanation = _of_lots(answer, lot_options(options), deadline)
        return answer, unstopped, explanation
    answer = from_plan_without_stop(answer, unstopped, options, deadline.share(0.3))
    answer, explanation = _of_runs(answer, options, deadline)
    return answer, from_plan_with_stop(answer, unstopped), explanation


def _of_runs(answer: Answer, options: SolveOptions, deadline: Deadline) -> tuple[Answer, Explanation]:
    answer, levers = lever_savings(answer, options, deadline.share(0.7))
    instance, evaluation = answer.instance, answer.evaluation
    assert answer.lineup is not None and evaluation is not None
    lost = shortfalls(instance, answer.lineup, deadline)
    limits = [each for each in evaluation.constraints if each.binding]
    limits += [limit for each in lost for limit in each.limits]
    savings = remedy_savings(
        answer, remedies(Situation(instance, evaluation, limits, answer.score)), options, deadline
    )
    by_hand = unaided_plans(instance)
    if instance.problem.issued and instance.in_force is not None:
        by_hand = {"issued_plan": instance.in_force, **by_hand}
    unaided = alternatives(instance, by_hand, evaluation)
    explanation = _with_savings(Explanation(lost, unaided, None, levers), savings)
    if instance.shop is None:
        return answer, explanation
    # A planner would ask after each of these, as runs are seen to wait for them.
    in_vain = [
        replace(each, saving=0.0)
        for each in savings
        if each.saving is not None and each not in explanation.remedies
    ]
    best_first = sorted([*explanation.remedies, *in_vain], key=lambda each: -(each.saving or 0.0))
    return answer, replace(explanation, remedies=tuple(best_first))


def _of_lots(answer: Answer, options: SolveOptions, deadline: Deadline) -> tuple[Answer, Explanation]:
    """The formulation prices the limits. That and the remedies take a bound, which only `exact` gives."""
    from recovery_cli.planning.reasons.lots.baseline import Baseline
    from recovery_cli.planning.reasons.lots.estimates import estimated_savings, needs_estimates
    from recovery_cli.planning.reasons.lots.prices import limits_and_causes, marginal_prices

    base = Baseline.of(answer)
    instance, evaluation = answer.instance, base.evaluation
    explanation = Explanation((), alternatives(instance, base.by_hand, evaluation), None)
    prices = marginal_prices(base, answer.solution.shadow_prices, deadline.share(0.6))
    if base.least_loss is not None:
        turn = deadline.share(0.6 if base.model.whole_units and base.is_small else 1.0)
        if estimated := needs_estimates(base):
            savings = estimated_savings(base, prices, turn)
        else:
            savings = remedy_savings(answer, remedies(Situation(instance, evaluation)), options, turn)
        explanation = _with_savings(explanation, savings, estimated=estimated)
    priced, lost, easings = limits_and_causes(base, prices, deadline)
    return replace(answer, priced=priced), replace(explanation, shortfalls=lost, easings=easings)


def _with_savings(
    explanation: Explanation, savings: list[RemedySaving], *, estimated: bool = False
) -> Explanation:
    """Unless it is settled, a remedy is left out where it was not shown to save anything."""
    settled = ("proven", "about") if estimated else ("proven",)
    known = tuple(each for each in savings if each.certainty in settled or (each.saving or 0.0) >= ONE_CENT)
    repairs = tuple(
        DowntimeSaving(each.remedy.subject, each.remedy.amount, each.saving, each.certainty in settled)
        for each in known
        if each.remedy.kind == "downtime" and each.saving is not None
    )
    longer = next((each for each in savings if each.remedy.kind == "cycles"), None)
    saving, proven = (longer.saving, longer.certainty in settled) if longer else (None, False)
    what_if = WhatIf(repairs, saving, estimated, proven)
    return replace(explanation, what_if=what_if, remedies=known)
