"""Books small enough to work out by hand. Each line makes 10 an hour, and a unit late costs 1 an hour."""

import json

from recovery_cli import SearchSettings, plan
from recovery_cli.model.building.first_stop import first_instance
from recovery_cli.model.evaluator import evaluate_lineup
from recovery_cli.output.formats.exports import export
from recovery_cli.reading.problem.loader import load_text
from tests.small_shops import HEAD

QUICK = SearchSettings(effort=0.02)
PRODUCTS = (
    "{name: a, line: press, production_rate: 10, also_on: [spare]},"
    "{name: b, line: press, production_rate: 10}, {name: c, line: saw, production_rate: 10}"
)


def book(orders, head="", products=PRODUCTS):
    """An order is a text such as "A a 40 due: 4, firm: true"."""
    entries = []
    for text in orders:
        name, product, quantity, *rest = text.split(maxsplit=3)
        entries.append(", ".join([f"name: {name}", f"product: {product}", f"quantity: {quantity}", *rest]))
    listed = "".join(f"\n  - {{{entry}}}" for entry in entries)
    return load_text(f"{HEAD}{head}\nproducts: [{products}]\norders:{listed}\n")


def issue(folder, totals=None, overtime=(), **lines):
    """Saves a plan, each line as a text such as "B:40 A.turn:20", and gives the key that names it.

    `totals` has each order's quantity and the units that it was to ship.
    """
    schedule = []
    for line, text in lines.items():
        for position, word in enumerate(text.split(), 1):
            name, quantity = word.split(":")
            order, _, step = name.partition(".")
            run = {"line": line, "position": position, "order": order, "quantity": float(quantity)}
            schedule.append(run | {"step": step or None})
    orders = [
        {"name": name, "quantity": quantity, "made": made, "lost_units": quantity - made}
        for name, (quantity, made) in (totals or {}).items()
    ]
    path = folder / "issued.json"
    path.write_text(json.dumps({"schedule": schedule, "orders": orders, "overtime": list(overtime)}))
    return f"since: {json.dumps(str(path))}\n"


def saved(result, path):
    path.write_bytes(export(result, path.suffix))
    return path


def quickly(problem, **options):
    return plan(problem, settings=QUICK, **options)


def lines_of(evaluation):
    """As `issue` takes them."""
    lines = {}
    for run in evaluation.plan.runs:
        word = f"{run.order}{f'.{run.step}' if run.step else ''}:{run.quantity:g}"
        lines[run.line] = f"{lines.get(run.line, '')} {word}".strip()
    return lines


def in_force(problem):
    instance = first_instance(problem)
    return lines_of(evaluate_lineup(instance, instance.in_force))
