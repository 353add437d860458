"""Writes the latest release's folder of `data/`: `python -m tests.release.record`, on that release's code.

List here what the release added. Run on later code, it would record the very changes that the tests
are there to catch, so it refuses to replace anything.
"""

import contextlib
import csv
import inspect
import json
import shutil
import tempfile
from pathlib import Path

import recovery_cli
from recovery_cli import evaluate, load, plan

from .support import (
    DATA,
    RELEASES,
    checksum,
    clock_answers,
    json_keys,
    kind,
    options,
    parameters,
    plain,
    run,
    samples,
)

RELEASE = RELEASES[-1]
FOLDER = DATA / RELEASE
COMMANDS = (
    "",
    "init",
    "check",
    "plan",
    "evaluate",
    "risk",
    "compare",
    "sensitivity",
    "generate",
    "reproduce",
)
GEARS, PUMPS = "problems/disruption.yaml", "problems/calendar.yaml"
ORDERS, PRESSES = "problems/orders.yaml", "problems/two-presses.yaml"
LEVERS, REPAIR = "problems/tutorial/levers.yaml", "problems/unknown-repair.yaml"
BOOK, TWICE = "problems/small-book.yaml", "problems/book-stopped-twice.yaml"
GUESSES = "problems/guesses.yaml"
SAVED = (GEARS, PUMPS, "problems/repeated-stops.yaml", LEVERS, BOOK, TWICE, ORDERS, PRESSES)
SLOW = (ORDERS, PRESSES)
"""Their saved plans are scored without waiting for a search."""
EXPORTS = " ".join(f"--output out.{suffix}" for suffix in ("html", "xlsx", "png", "svg", "json", "csv"))

# Each is run with --format json and with --format csv.
OUTPUTS = [
    f"plan {GEARS}",
    f"plan {LEVERS}",
    f"plan {BOOK}",
    f"plan {TWICE}",
    f"plan {BOOK} --solver exact",
    f"plan {BOOK} {LEVERS} missing.yaml",
    f"evaluate {BOOK} plans/small-book.csv",
    f"evaluate {PRESSES} plans/two-presses.xlsx --time-limit 1e-9",
    f"evaluate {ORDERS} plans/orders.json --time-limit 1e-9",
    f"check {GEARS}",
    f"check {ORDERS}",
    f"check {PRESSES}",
    f"check {GUESSES}",
    f"check {TWICE}",
    "check missing.yaml",
    f"risk {REPAIR} --draws 4",
    f"risk {GUESSES} --draws 4",
    f"risk {GEARS}",
    f"compare {LEVERS} --solvers search --runs 1",
    f"sensitivity {BOOK} --parameter downtime --changes=10",
]
CALLS = [
    "init book.yaml --orders",
    "init book.yaml --orders --workbook",
    f"check {ORDERS} --all --format table --set change_cost=5",
    f"plan {BOOK} --all --solver search --seed 1 {EXPORTS}",
    f"plan {BOOK} --solver ga",
    f"evaluate {BOOK} plans/small-book.xlsx --solver auto {EXPORTS}",
    f"risk {GUESSES} --draws 2 --all --seed 1 --jobs 1 --solver auto --time-limit 100 {EXPORTS}",
    "generate out --count 1 --kind orders --orders 6 --lines 2",
    "generate out --count 1 --kind levers --lines 2",
]
GENERATED = [
    f"generate out --count 2 --kind {kind} --seed 3" for kind in ("paper", "stop", "levers", "orders")
]
SMALL_BOOK = """time_unit: hour
stopped_at: 2027-03-05 06:00
calendar: {days: [Mon-Fri], shifts: ['06:00-14:00']}
allow: all
change_cost: 5
defaults: {unit_cost: 2, price: 5, setup_time: 1, setup_cost: 40, backorder_cost: 0.2, lost_sale_cost: 1}
products:
  - {name: hinge, line: press 1, production_rate: 100, also_on: [{line: press 2, extra_cost: 0.1}]}
  - {name: latch, line: press 1, production_rate: 50, lot_multiple: 100}
  - {name: plate, line: press 2, production_rate: 100, demand: 10, stock: 50}
changeovers: [{from: hinge, to: latch, time: 2, cost: 60}]
lines:
  - {name: press 1, set_up_for: latch, overtime: [{when: 2027-03-06 06:00-14:00, cost: 50}]}
  - {name: press 2, closed: [{when: 2027-03-08 08:00-10:00}]}
orders:
  - {name: A, product: hinge, quantity: 400, produced: 100, due: 6, partial: false}
  - {name: B, product: latch, quantity: 300, due: 2027-03-08 08:00, partial: false}
  - {name: C, product: plate, quantity: 200, release: 2, partial: false}
disruptions:
  - {line: press 1, downtime: 6}
"""
RANGES = """time_unit: hour
defaults: {unit_cost: 2, price: 5, production_rate: 100, setup_cost: 40, holding_cost: 0.01,
  backorder_cost: 0.1}
products:
  - {name: hinge, demand: {low: 50, likely: 60, high: 80, fuzzy: true}, stock: 300}
  - {name: latch, demand: 40, reliability: {low: 0.9, likely: 0.95, high: 1}, rework_share: 0.5}
recovery_cycles: 2
disruptions:
  - {product: hinge, downtime: {samples: [2, 4, 9]}}
"""
TYPED = """product,cycle 1,cycle 2,cycle 3,cycle 4,cycle 5
spur gear,1744,3600,3600,3600,3600
bevel gear,800,1200,1200,1200,1200
worm shaft,{},1800,1800,1800,1800
"""


def save(name, value):
    def text(value, indent):
        """Short values stay on one line, to keep the files small and easy to scan."""
        line = json.dumps(value, ensure_ascii=False)
        if len(line) <= 100 or not isinstance(value, dict | list):
            return line
        inner = indent + " "
        if isinstance(value, list):
            return "[\n" + ",\n".join(inner + text(item, inner) for item in value) + f"\n{indent}]"
        items = (f"{inner}{json.dumps(key)}: {text(item, inner)}" for key, item in value.items())
        return "{\n" + ",\n".join(items) + f"\n{indent}}}"

    (FOLDER / f"{name}.json").write_text(text(value, "") + "\n", encoding="utf-8")


def must(line):
    if (result := run(line)).exit_code:
        raise SystemExit(f"{line}: {result.output}")


@contextlib.contextmanager
def scratch():
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        shutil.copytree(FOLDER, folder, dirs_exist_ok=True)
        yield


def public(value):
    inherited = dir(Exception) if isinstance(value, Exception) else ()
    return [name for name in dir(value) if not name.startswith("_") and name not in inherited]


def fields(value):
    return [name for name in public(value) if not callable(getattr(value, name))]


def write_files():
    Path("plans").mkdir()
    must("init problems/init-orders.yaml --orders")
    must("init problems/init-orders-workbook.yaml --orders --workbook")
    Path(BOOK).write_text(SMALL_BOOK)
    Path(TWICE).write_text(SMALL_BOOK + "  - {at: 7, line: press 2, downtime: 3}\n")
    Path(GUESSES).write_text(RANGES)
    # It only serves editors, and is larger than all the problems together.
    Path("problems/problem.schema.json").unlink()
    for problem in SAVED:
        outputs = (f"--output plans/{Path(problem).stem}.{suffix}" for suffix in ("json", "csv", "xlsx"))
        must(f"plan {problem} {' '.join(outputs)}")
    Path("plans/typed.csv").write_text(TYPED.format(400))
    Path("plans/typed-broken.csv").write_text(TYPED.format(700))


def record_files():
    problems, plans = {}, {}
    for path in sorted(Path("problems").rglob("*.yaml")):
        result = plan(load(path), explain=False)
        figures = {key: getattr(result, key) for key in ("status", "profit", "loss", "total_loss", "scale")}
        problems[path.as_posix()] = {"plan": figures, "problem": plain(result.problem, fields)}
    for path in sorted(Path("plans").iterdir()):
        problem = {Path(each).stem: each for each in SAVED}.get(path.stem, GEARS)
        options = {"time_limit": 0} if problem in SLOW else {}
        result = evaluate(load(problem), path, **options)
        plans[path.as_posix()] = {
            "problem": problem,
            "products": result.plan.products,
            "options": options,
            "lots": result.plan.lots.tolist(),
            "runs": plain(list(result.plan.runs), fields),
            "overtime": plain(result.plan.overtime, fields),
            **{key: getattr(result, key) for key in ("status", "profit", "total_loss", "warnings")},
        }
    save("problems", problems)
    save("plans", plans)


def record_command_line():
    save("options", {command: options(command) for command in COMMANDS})
    outputs, calls, checksums = {}, {}, {}
    for line in OUTPUTS:
        result, table = run(f"{line} --format json"), run(f"{line} --format csv")
        outputs[line] = {
            "exit_code": result.exit_code,
            "statuses": [json.loads(each).get("status") for each in result.stdout.splitlines()],
            "csv": next(csv.reader(table.stdout.splitlines()), []),
            "json": {path: sorted(kinds) for path, kinds in json_keys(result.stdout).items()},
        }
    for line in CALLS:
        with scratch():
            before = set(Path().rglob("*"))
            code = run(line).exit_code
            written = sorted(path.as_posix() for path in set(Path().rglob("*")) - before if path.is_file())
            calls[line] = {"exit_code": code, "writes": written}
    for line in GENERATED:
        with scratch():
            must(line)
            checksums[line] = checksum("out")
    save("outputs", outputs)
    save("calls", calls)
    save("generated", checksums)


def record_python():
    classes = {}

    def visit(value):
        members = classes.setdefault(type(value).__name__, {})
        for name in public(value):
            member = getattr(value, name)
            if inspect.isbuiltin(member):
                continue
            if inspect.ismethod(member):
                members[name] = {"parameters": parameters(member)}
                continue
            entry = members.setdefault(name, {"kinds": []})
            entry["kinds"] = sorted({*entry["kinds"], kind(member)})
            for item in member if isinstance(member, tuple) else [member]:
                if kind(item) == "object":
                    entry["class"] = type(item).__name__
                    visit(item)

    for values in samples(RELEASE).values():
        for value in values:
            visit(value)
    callables = sorted(set(recovery_cli.__all__) - {"__version__", "RecoveryError"})
    save(
        "python",
        {
            "names": recovery_cli.__all__,
            "signatures": {name: parameters(getattr(recovery_cli, name)) for name in callables},
            "classes": classes,
            "clock": clock_answers(load(PUMPS).clock),
        },
    )


if __name__ == "__main__":
    shutil.copytree("configs", FOLDER / "problems")
    with contextlib.chdir(FOLDER):
        write_files()
        record_files()
        record_command_line()
        record_python()
