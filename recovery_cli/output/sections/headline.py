"""The first lines of a result: which orders are let down, what the stop costs, and how sure that is."""

import math
import re
from collections.abc import Iterator

import numpy as np

from recovery_cli.core.wording import counted, listed
from recovery_cli.model.evaluation import Evaluation
from recovery_cli.output.blocks import Bullets, Paragraph
from recovery_cli.output.figures import percent
from recovery_cli.output.sections.customers import order_and_customer
from recovery_cli.output.sections.disruptions import what_failed
from recovery_cli.output.sections.orders import how_many_are_hit
from recovery_cli.output.sections.view import View, sentences
from recovery_cli.planning.result import Result
from recovery_cli.solvers.base import is_optimal
from recovery_cli.solvers.registry import SOLVERS

_NO_PLAN = {"infeasible": "no plan meets the constraints", "unsolved": "no plan was found"}
_FINEST_PERCENT = 0.001
_CONSTRAINT_NAMES = {
    "schedule": "the schedule of ",
    "fill_rate": "the fill rate of ",
    "lot": "the lot of ",
    "idle": "the idle time of cycle ",
}
_CONSTRAINT_NAME = re.compile(rf"(?<!\S)({'|'.join(_CONSTRAINT_NAMES)}):(?=\S)")


def no_plan(result: Result) -> str:
    """In one line, for standard error."""
    return f"{_NO_PLAN[result.status]}: {result.message}"


def no_plan_block(result: Result) -> Bullets:
    """Each clash of constraints is a point of its own."""
    message = _CONSTRAINT_NAME.sub(lambda found: _CONSTRAINT_NAMES[found[1]], result.message or "")
    points = message.split("; ") if result.status == "infeasible" else [message]
    return Bullets(f"{result.problem.name}: {_NO_PLAN[result.status]}.", points)


def headline(view: View, name: str = "") -> Iterator[Paragraph]:
    result, evaluation = view.result, view.evaluation
    is_series = len(result.history) > 1
    subject = "the plan now in force" if is_series and not view.given else "this plan"
    if view.is_book and len(evaluation.jobs):
        text = _orders(view)
        yield Paragraph(f"{name}: {text}" if name else text[0].upper() + text[1:], "strong")
        name = ""
    opening = f"{name}: {subject}" if name else subject.capitalize()
    if not len(evaluation.jobs):
        text = "nothing is left to plan after the last stop." if is_series else "stock serves every order."
        yield Paragraph(f"{name}: {text}" if name else text.capitalize(), "strong")
    elif view.given:
        yield Paragraph(f"{opening} {_verdict(view)}", "bad" if evaluation.broken else "strong")
        yield Paragraph(_against_best(view))
    else:
        figures = _loses(view, evaluation) if view.has_stop and not _is_hollow(view) else _earns(view)
        claim = f"{opening} {figures}. It is {_proof(view, evaluation)}."
        yield Paragraph(sentences(claim, _unavoidable(view) or _left_out_of_proof(view)), "strong")
    if failures := what_failed(view):
        yield Paragraph(failures)
    if is_series and result.total_loss is not None:
        yield Paragraph(_total(view, result.total_loss))
    if result.limits_cost_without_stop and view.has_stop and result.without_stop is None:
        yield Paragraph(_limits_share(view), "caution")
    elif share := _stops_share(view):
        yield Paragraph(share)


def _orders(view: View) -> str:
    """How many are late or short, and the latest and the shortest of them."""
    jobs, worst = view.evaluation.jobs, []
    if jobs.late.any():
        job = int(np.argmax(jobs.delay * jobs.late))
        worst.append(f"{order_and_customer(view, job)}, {view.span(jobs.delay.item(job))} late")
    if jobs.cut.any():
        job = int(np.argmax(jobs.lost_units / jobs.quantity * jobs.cut))
        short = f"short by {view.units(jobs.lost_units.item(job))} of {view.units(jobs.quantity.item(job))}"
        worst.append(f"{order_and_customer(view, job)}, {short}")
    if not worst:
        return f"every {view.order_name} is made in full and on time."
    if (jobs.late | jobs.cut).sum() == 1:
        return f"{how_many_are_hit(view)}: {worst[0]}{f' and {short}' if worst[1:] else ''}."
    return f"{how_many_are_hit(view)}. The worst {'are' if worst[1:] else 'is'} {', and '.join(worst)}."


def _lets_orders_down(view: View) -> bool:
    return view.is_book and bool((view.evaluation.jobs.late | view.evaluation.jobs.cut).any())


def _is_hollow(view: View) -> bool:
    """A gain on the ideal plan is no news to lead with while customers wait."""
    return _lets_orders_down(view) and view.evaluation.loss < 0


def _total(view: View, loss: float) -> str:
    """With levers or orders, not all of the total is the stops' doing."""
    stops, amount = f"the {len(view.result.history):,} stops", view.money(abs(loss))
    if view.result.levers or view.is_book:
        outcome = f"the {'loss' if loss >= 0 else 'gain'} over {stops} is {amount}"
    else:
        outcome = f"{stops} {'cost' if loss >= 0 else 'gain'} {amount}"
    return f"With what was lost under the plans before it, {outcome} in total."


def solver_note(view: View) -> Paragraph:
    """No run time here, so that the same seed prints the same text."""
    run = view.result.solver
    text = f"Solved by {SOLVERS[run.name].label}"
    if not SOLVERS[run.name].proves:
        text += f" with seed {run.seed}"
        text += f", after scoring {counted(run.evaluations, 'plan')}" if run.evaluations else ""
    before = run.profit_before_finish
    finish = (
        "" if before is None else f"Before pattern search finished it, the profit was {view.money(before)}."
    )
    late = "The time limit ended the solve; a longer --time-limit may find more." if run.timed_out else ""
    if view.problem.formulation == "published":
        text += ", in the published formulation"
    return Paragraph(sentences(f"{text}.", finish, late, _reach(view) * bool(view.result.levers)), "quiet")


def _reach(view: View) -> str:
    """Which lines the levers leave alone, if any."""
    lines, shop = view.evaluation.lines, view.evaluation.shop
    if shop is None:
        stopped = [line.downtime > 0 for line in lines]
        reach = "Levers act only on stopped lines, and on those that can take their jobs."
        return reach * (any(stopped) and not all(stopped))
    alone = [
        line.name for number, line in enumerate(lines) if view.runs_on(number) and not shop.open_lines[number]
    ]
    ties = f"no order, tool, crew, material or truck ties {'them' if alone[1:] else 'it'} to the stop"
    return f"Levers leave {listed(alone, most=4)} alone, as {ties}." * bool(alone)


def _loses(view: View, evaluation: Evaluation) -> str:
    if view.is_nothing(evaluation.loss):
        return f"loses nothing ({view.money(0)}) against the ideal plan"
    if evaluation.loss < 0:
        return f"earns {view.money(-evaluation.loss)} more than the ideal plan"
    return f"loses {view.money(evaluation.loss)} against the ideal plan"


def _earns(view: View) -> str:
    loss, profit = view.evaluation.loss, view.money(view.evaluation.profit)
    if _is_hollow(view):
        return f"earns {profit}"
    if view.is_nothing(loss):
        return f"earns {profit}, as much as the ideal plan"
    difference = f"{view.money(abs(loss))} {'less' if loss > 0 else 'more'}"
    return f"earns {profit}, which is {difference} than the ideal plan"


def _proof(view: View, evaluation: Evaluation) -> str:
    """What is known of the solver's plan, and among which plans. It follows "is"."""
    result = view.result
    if result.levers:
        among = f"with the {'levers' if result.levers[1:] else 'lever'} {listed(result.levers)}"
    else:
        among = f"choice of {'quantities' if view.is_book else 'lot sizes'} in the listed order"
    if result.bound is None or _is_loosely_bounded(result, evaluation):
        found = f"found {among}" if result.levers else f"{among} that was found"
        return f"the best {found}, but not proven best"
    gap = result.bound - evaluation.profit
    if gap < 0 or view.is_nothing(gap):
        return f"proven to be the best {among}"
    within = f"within {view.money(gap)}{_share_of_scale(view, gap, evaluation.loss)}"
    return f"proven to be {within} of the best {among}"


def _is_loosely_bounded(result: Result, evaluation: Evaluation) -> bool:
    """The search's bound says little of how far its plan is from the best, unless the two meet."""
    if result.bound is None or not SOLVERS[result.solver.name].pulls_levers:
        return False
    return not is_optimal(evaluation.loss, evaluation.ideal_profit - result.bound, result.scale)


def _unavoidable(view: View) -> str:
    """Rounded towards the weaker claim."""
    result, digits = view.result, 10**view.decimals
    if result.bound is None or not _is_loosely_bounded(result, view.evaluation):
        return ""
    if (least := math.floor((view.evaluation.ideal_profit - result.bound) * digits) / digits) > 0:
        return f"At least {view.money(least)} of this loss cannot be avoided."
    return f"No such plan earns more than {view.money(math.ceil(result.bound * digits) / digits)}."


def _left_out_of_proof(view: View) -> str:
    """A solver with levers makes no tiny run, and a plan that has one might earn more."""
    problem = view.problem
    free = [product for product in problem.products if not product.lot_multiple]
    all_or_nothing = view.is_book and not any(order.partial for order in problem.orders)
    if view.result.bound is None or not view.result.levers or not free or all_or_nothing:
        return ""
    smaller = ", or under min_lot if that is less" * any(product.min_lot for product in free)
    return f"The proof leaves out runs under a tenth of their {'order' if view.is_book else 'lot'}{smaller}."


def _share_of_scale(view: View, amount: float, loss: float) -> str:
    scale, whole = abs(loss), "the loss" if loss > 0 else "the gain"
    if view.result.scale and not view.is_nothing(abs(view.result.scale) - scale):
        scale, whole = abs(view.result.scale), "its gain on the listed plan"
    if view.is_nothing(scale):
        return ""
    share = 100 * amount / scale
    shown = percent(share) if share >= _FINEST_PERCENT else f"under {percent(_FINEST_PERCENT)}"
    return f" ({shown} of {whole})"


def _verdict(view: View) -> str:
    given = view.evaluation
    figures = f"earns {view.money(given.profit)} and so {_loses(view, given)}"
    if given.loss < 0:
        figures = _earns(view)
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
        if behind > 0 and best.loss > 0 and not view.is_nothing(best.loss):
            share = f"The difference is {percent(100 * behind / abs(best.loss))} of that plan's loss."
    unlike = "breaks nothing, " if view.evaluation.broken else ""
    other = f"the solver's plan, which {unlike}earns {view.money(best.profit)} and is {_proof(view, best)}"
    return sentences(f"It earns {distance} {other}.", share)


def _limits_share(view: View) -> str:
    """Where only lots are sized, nothing but the limits can cost anything with no stop."""
    without_stop = view.result.loss_without_stop
    if without_stop is None:
        return "The limits would cut lots even with no stop, so not all of this loss is the stop's doing."
    if round(without_stop, view.decimals) <= 0:
        return "The limits would cut lots even with no stop, but that would cost no profit."
    text = f"Even with no stop, the limits would cause a loss of {view.money(without_stop)}."
    added = view.evaluation.loss - without_stop
    if view.given or round(added, view.decimals) < 0:
        return text
    return f"{text} The {_stop_that(view, 'add')} {view.money(added)}."


def _stops_share(view: View) -> str:
    """The listed plan may be late anyway, or have setups that a better order saves."""
    without_stop = view.result.loss_without_stop
    if without_stop is None or view.is_nothing(without_stop) or view.given or not view.has_stop:
        return ""
    amount = view.money(abs(without_stop))
    other = f"still lose {amount}" if without_stop > 0 else f"beat the ideal one by {amount}"
    if without_stop < 0 and _lets_orders_down(view):
        other = f"earn {view.money(view.evaluation.ideal_profit - without_stop)}"
    condition = "With no stop" if view.stop_name == "stop" else f"Without the {view.stop_name}"
    condition += _same_lines(view)
    if view.result.stop_cost_rough:
        return (
            f"{condition}, the best plan found in time would {other}. "
            f"Just what the {_stop_that(view, 'cost')} is not known."
        )
    text, added = f"{condition}, a plan would {other}", view.evaluation.loss - without_stop
    if round(added, view.decimals) < 0:
        return f"{text}."
    cost = "about " * (not view.result.stop_cost_proven) + view.money(added)
    return f"{text}, so the {_stop_that(view, 'cost')} {'nothing' if view.is_nothing(added) else cost}."


def _same_lines(view: View) -> str:
    """A file with no stop would open other lines, and so get another plan."""
    result = view.result
    if result.history[1:] and (opened := result.history[-1].opened_lines):
        return f", but with {listed(opened, most=4)} still open to the levers"
    return f", and levers still only on {listed(result.open_lines, most=4)}" if result.open_lines else ""


def _stop_that(view: View, verb: str) -> str:
    several = view.stop_name == "stop" and view.problem.later_times
    return f"stops {verb}" if several else f"{view.stop_name} {verb}s"
