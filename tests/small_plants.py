"""The press of `plants.py` with one cycle or with orders, and a short way to write its plans."""

from dataclasses import replace

from recovery_cli.core.plan import Plan, Run
from recovery_cli.core.problem import Order, Stop
from tests.plants import press

LATE = {"backorder_cost": 1}


def one_cycle(a=None, b=None, **changes):
    return press(a, b, recovery_cycles=1, **changes)


def order(name, product, quantity=40, **keys):
    return Order(name=name, product=product, quantity=quantity, **keys)


def book(*orders, a=None, b=None, downtime=0.0, **changes):
    stop = Stop(product="", line="press", downtime=downtime)
    return replace(one_cycle(a, b), **{"lines": (), "orders": orders, "stops": (stop,), **changes})


def runs(*texts, overtime=()):
    """Each is a job, a quantity and perhaps a line other than the press: `A 40`, `A2 40` or `O1 15 spare`."""
    given = []
    for position, text in enumerate(texts, 1):
        job, quantity, line = [*text.split(), "press"][:3]
        which = {"order": job} if job[0] == "O" else {"cycle": int(job[1:] or 1)}
        given.append(Run(line, position, "" if job[0] == "O" else job[0], float(quantity), **which))
    return Plan.of_runs(given, overtime)
