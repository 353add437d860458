"""Order books small enough to reason about, and plans for them written by hand."""

from recovery_cli import Plan, Run
from recovery_cli.core.clock import Clock
from recovery_cli.core.problem import Order, Problem, Stop
from tests.plants import gear


def part(name, **changes):
    """Ten an hour on the press. A unit earns 6, and costs 1 for each hour that it is late."""
    return gear(name, **{"line": "press", "lot_size": None, "backorder_cost": 1, **changes})


def order(name, product, quantity, due=100, **changes):
    """It must be made in full, unless its `min_fill_rate` says otherwise."""
    return Order(name=name, product=product, quantity=quantity, due=due, **{"min_fill_rate": 1, **changes})


def book(*orders, a=None, b=None, downtime=0, **changes):
    stops = (Stop(product="", line="press", downtime=downtime),) if downtime else ()
    settings = {"name": "book", "clock": Clock("hour"), "recovery_cycles": 1, "stops": stops, **changes}
    return Problem(products=(part("A", **(a or {})), part("B", **(b or {}))), orders=orders, **settings)


def by_hand(problem, overtime=(), **lines):
    """Each line is a text such as "O2 O1:30": its orders, with a quantity where that is not the whole."""
    orders = {each.name: each for each in problem.orders}
    runs = []
    for line, text in lines.items():
        for position, word in enumerate(text.split(), 1):
            name, _, quantity = word.partition(":")
            whole = orders[name].quantity - orders[name].produced
            runs.append(Run(line, position, orders[name].product, float(quantity or whole), order=name))
    return Plan.of_runs(runs, overtime)


def texts(result):
    return [action.text for action in result.actions]


def savings(result):
    return {each.lever: round(each.saving, 6) for each in result.explanation.levers}
