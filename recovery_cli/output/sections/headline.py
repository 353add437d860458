"""The first lines of a result: what the stop costs, and how sure that is."""

from collections.abc import Iterator

from recovery_cli.core.wording import counted
from recovery_cli.model.evaluation import Evaluation
from recovery_cli.output.blocks import Bullets, Paragraph
from recovery_cli.output.figures import percent
from recovery_cli.output.sections.view import View, sentences
from recovery_cli.planning.result import Result
from recovery_cli.solvers.registry import SOLVERS

_NO_PLAN = {"infeasible": "no plan meets the constraints", "unsolved": "no plan was found"}
_FINEST_PERCENT = 0.001


def no_plan(result: Result) -> str:
    """In one line, for standard error."""
    return f"{_NO_PLAN[result.status]}: {result.message}"


def no_plan_block(result: Result) -> Bullets:
    """Each clash of constraints is a point of its own."""
    message = result.message or ""
    points = message.split("; ") if result.status == "infeasible" else [message]
    return Bullets(f"{result.problem.name}: {_NO_PLAN[result.status]}.", points)


def headline(view: View, name: str = "") -> Iterator[Paragraph]:
    result, evaluation = view.result, view.evaluation
    is_series = len(result.history) > 1
    subject = "the plan now in force" if is_series and not view.given else "this plan"
    opening = f"{name}: {subject}" if name else subject.capitalize()
    if view.given:
        yield Paragraph(f"{opening} {_verdict(view)}", "bad" if evaluation.broken else "strong")
        yield Paragraph(_against_best(view))
    else:
        yield Paragraph(f"{opening} {_loses(view, evaluation)} {_proof(view, evaluation)}.", "strong")
    if is_series and result.total_loss is not None:
        yield Paragraph(
            f"With what was lost under the plans before it, the {len(result.history):,} stops "
            f"{'cost' if result.total_loss >= 0 else 'gain'} {view.money(abs(result.total_loss))} in total."
        )
    if result.limits_cost_without_stop:
        yield Paragraph(_limits_share(view), "caution")


def solver_note(view: View) -> Paragraph:
    """No run time here, so that the same seed prints the same text."""
    run = view.result.solver
    text = f"Solved by {SOLVERS[run.name].label}"
    if not SOLVERS[run.name].proves:
        text += f" with seed {run.seed}, after scoring {counted(run.evaluations, 'plan')}"
    before = run.profit_before_finish
    finish = (
        "" if before is None else f"Before pattern search finished it, the profit was {view.money(before)}."
    )
    late = "The time limit ended the solve; a longer --time-limit may find more." if run.timed_out else ""
    if view.problem.formulation == "published":
        text += ", in the published formulation"
    return Paragraph(sentences(f"{text}.", finish, late), "quiet")


def _loses(view: View, evaluation: Evaluation) -> str:
    if view.is_nothing(evaluation.loss):
        return f"loses nothing ({view.money(0)}) against the ideal plan"
    if evaluation.loss < 0:
        return f"earns {view.money(-evaluation.loss)} more than the ideal plan"
    return f"loses {view.money(evaluation.loss)} against the ideal plan"


def _proof(view: View, evaluation: Evaluation) -> str:
    if view.result.bound is None:
        if SOLVERS[view.result.solver.name].proves:
            return "and is not proven to be near the best"
        return "and, as it comes from a search, is not proven to be near the best"
    gap = view.result.bound - evaluation.profit
    if gap < 0 or view.is_nothing(gap):
        return "and is proven to be the best possible"
    if view.is_nothing(evaluation.loss):
        return f"and is proven to be within {view.money(gap)} of the best possible"
    exact_share = 100 * gap / abs(evaluation.loss)
    share = percent(exact_share) if exact_share >= _FINEST_PERCENT else f"under {percent(_FINEST_PERCENT)}"
    whole = "loss" if evaluation.loss > 0 else "gain"
    return f"and is proven to be within {view.money(gap)} ({share} of the {whole}) of the best possible"


def _verdict(view: View) -> str:
    given = view.evaluation
    figures = f"earns {view.money(given.profit)} and so {_loses(view, given)}"
    if given.broken:
        return f"breaks {counted(len(given.broken), 'constraint')}. On paper it {figures}."
    return f"meets every constraint. It {figures}."


def _against_best(view: View) -> str:
    best = view.result.best
    if best is None:
        return "The solver found no plan to compare it with."
    behind = best.profit - view.evaluation.profit
    distance, share = "the same as", ""
    if not view.is_nothing(behind):
        distance = f"{view.money(abs(behind))} {'less' if behind > 0 else 'more'} than"
        if behind > 0 and not view.is_nothing(best.loss):
            share = f"The difference is {percent(100 * behind / abs(best.loss))} of that plan's loss."
    unlike = "breaks nothing, " if view.evaluation.broken else ""
    other = f"the solver's plan, which {unlike}earns {view.money(best.profit)} {_proof(view, best)}"
    return sentences(f"It earns {distance} {other}.", share)


def _limits_share(view: View) -> str:
    without_stop = view.result.loss_without_stop
    if without_stop is None:
        return "The limits would cut lots even with no stop, so not all of this loss is the stop's doing."
    if round(without_stop, view.decimals) <= 0:
        return "The limits would cut lots even with no stop, but that would cost no profit."
    text = f"Even with no stop, the limits would cause a loss of {view.money(without_stop)}."
    added = view.evaluation.loss - without_stop
    if view.given or round(added, view.decimals) < 0:
        return text
    return f"{text} The {'stops add' if view.problem.later_stops else 'stop adds'} {view.money(added)}."
