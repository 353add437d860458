"""Shops small enough to work out by hand, and plans for them.

Unless a test says otherwise, a unit costs 4, sells for 10, and costs 1 for each hour that it is late.
"""

from recovery_cli import Plan, Run
from recovery_cli.model.building.first_stop import first_instance
from recovery_cli.model.evaluator import evaluate_lineup
from recovery_cli.model.lineup import listed_lineup
from recovery_cli.model.naming import lineup_of
from recovery_cli.planning.answer import Answer
from recovery_cli.planning.summary import summarise
from recovery_cli.reading.problem.loader import load_text
from recovery_cli.solvers.base import Solution
from recovery_cli.solvers.options import SolveOptions

HEAD = "time_unit: hour\ndefaults: {unit_cost: 4, price: 10, backorder_cost: 1}\n"
DAYS = "stopped_at: 2027-03-01 06:00\ncalendar: {days: [Mon-Fri], shifts: ['06:00-14:00']}\n"
"""From a Monday morning."""
SHAFT = (
    "{name: shaft, steps: [{name: turn, line: lathe, production_rate: 10},"
    " {name: mill, line: mill, production_rate: 10}]}"
)


def shop(head="", **lists):
    """Each list is given as its YAML text, without the brackets."""
    return load_text(HEAD + head + "".join(f"\n{key}: [{entries}]" for key, entries in lists.items()))


def by_hand(problem, overtime=(), **lines):
    """Each line is a text such as "B.turn A.turn:30#1@8": order, step, quantity, priority and hold.

    A run with no quantity makes the whole order.
    """
    orders, runs = {order.name: order for order in problem.orders}, []
    for line, text in lines.items():
        for position, word in enumerate(text.split(), 1):
            word, _, hold = word.partition("@")
            word, _, priority = word.partition("#")
            word, _, quantity = word.partition(":")
            name, _, step = word.partition(".")
            order = orders[name]
            run = Run(line, position, order.product, float(quantity or order.quantity), order=name)
            numbers = {"priority": priority, "not_before": hold}
            runs.append(run._replace(step=step or None, **{k: float(v) for k, v in numbers.items() if v}))
    return Plan.of_runs(runs, overtime)


def as_listed(problem):
    instance = first_instance(problem)
    return evaluate_lineup(instance, listed_lineup(instance))


def timetable(evaluation):
    """By line, a text such as "A.turn 0-2, B.turn 2-3": when each run is making, in working hours."""
    runs, found = evaluation.runs, {}
    for line, job, start, end, run in zip(
        runs.line, runs.job, runs.start, runs.end, evaluation.shop.runs, strict=True
    ):
        name = evaluation.jobs.name[job] + (f".{run.step}" if run.step else "")
        found.setdefault(evaluation.lines[line].name, []).append(
            f"{name} {round(start, 6):g}-{round(end, 6):g}"
        )
    return {line: ", ".join(texts) for line, texts in found.items()}


def broken(evaluation):
    return {each.name: round(each.slack, 6) for each in evaluation.broken}


def judged(problem, **lines):
    """The result for a plan by hand, with no search beside it."""
    instance = first_instance(problem)
    answer = Answer(instance, "unsolved", Solution(None, 0), 0.0)
    return summarise(
        [answer.with_plan(lineup_of(instance, by_hand(problem, **lines)))], SolveOptions("search")
    )
