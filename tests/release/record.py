"""Wrote `data/` from the release at commit e9e615c: `python -m tests.release.record` in a checkout of it.

It shows where the data came from. Run on later code, it would record the very changes that the tests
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

COMMANDS = ("", "init", "plan", "evaluate", "compare", "sensitivity", "generate", "reproduce")
GEARS, STOPS = "problems/disruption.yaml", "problems/repeated-stops.yaml"
PUMPS, PAPER = "problems/calendar.yaml", "problems/paper/instance1.yaml"
NO_PLAN = "--set recovery_cycles=1"
# Fractional lots fit this budget and whole ones do not, so a search has neither a plan nor a proof.
GIVES_UP = "problems/paper/instance3.yaml --set limits.budget=2588000 --solver ps --time-limit 1e-9"
QUICK = "--runs 1 --generations 2 --population 10"
SEARCH = (
    "--time-limit 20 --seed 1 --population 10 --crossover-fraction 0.5 --elite-fraction 0.1 --generations 2 "
    "--stall-generations 2 --tolerance 1e-6 --iterations-per-variable 20 --max-evaluations 5000"
)
EXPORTS = " ".join(f"--output out.{suffix}" for suffix in ("html", "xlsx", "png", "svg", "json", "csv"))
STUDY_EXPORTS = " ".join(f"--output out.{suffix}" for suffix in ("png", "svg", "json", "csv"))

# Each is run with --format json and with --format csv.
OUTPUTS = [
    f"plan {GEARS}",
    f"plan {PUMPS}",
    f"plan {STOPS}",
    f"plan {PAPER} --solver ga --generations 2",
    f"plan {GEARS} {NO_PLAN}",
    f"plan {STOPS} {NO_PLAN}",
    f"plan {GIVES_UP}",
    "plan missing.yaml",
    f"plan {GEARS} missing.yaml {STOPS}",
    f"evaluate {GEARS} plans/disruption.json",
    f"evaluate {STOPS} plans/repeated-stops.csv",
    f"evaluate {GEARS} plans/typed-broken.csv",
    f"evaluate {GEARS} missing.csv",
    f"compare {PAPER} missing.yaml {QUICK}",
    f"compare {STOPS} --solvers exact",
    f"compare {GEARS} {NO_PLAN} {QUICK}",
    f"sensitivity {GEARS} --parameter reliability --changes=-2,25",
    f"sensitivity {STOPS} --parameter downtime --changes=10",
    f"sensitivity {GEARS} {NO_PLAN} --parameter downtime --changes=-90",
    "reproduce --runs 1 --seed 0 --jobs 1 --time-limit 30",
]
CALLS = [
    "--version",
    "-h",
    "init",
    "init -",
    "init plant.yaml --workbook",
    f"init {GEARS}",
    f"plan {GEARS} --all --format table --solver exact --jobs 1 --set recovery_cycles=6 {EXPORTS}",
    f"plan {PAPER} --solver ga {SEARCH}",
    f"plan {PAPER} --solver ps {SEARCH}",
    f"plan {GEARS} --output missing/out.json",
    f"plan {GEARS} --no-such-option",
    "plan",
    f"evaluate {GEARS} plans/disruption.xlsx --all --format table --solver exact {EXPORTS}",
    f"evaluate {PAPER} plans/instance1.csv --set name=Other --solver ga {SEARCH}",
    f"evaluate {PAPER} plans/instance1.csv --solver ps",
    f"compare {PAPER} --solvers ga,ps,exact --runs 2 --all --set name=Other --jobs 1 --format table "
    f"{SEARCH} {STUDY_EXPORTS}",
    f"sensitivity {PAPER} --parameter downtime --changes=10 --solver exact --format table {STUDY_EXPORTS}",
    f"sensitivity {PAPER} --parameter demand --changes=-5 --set name=Other --solver ga --jobs 1 {SEARCH}",
    f"sensitivity {PAPER} --parameter products.P1.demand --parameter recovery_cycles --changes=-20 "
    "--solver ps",
    f"generate out --count 2 --products 4 --cycles 3 --per-line 2 --base {GEARS} --seed 1 --force "
    "--formulation operational",
    "generate out --count 1 --formulation published",
    "reproduce --time-limit 1e-9 --format table --output out.json --output out.csv",
]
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

    (DATA / f"{name}.json").write_text(text(value, "") + "\n", encoding="utf-8")


def must(line):
    if (result := run(line)).exit_code:
        raise SystemExit(f"{line}: {result.output}")


@contextlib.contextmanager
def scratch():
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        shutil.copytree(DATA, folder, dirs_exist_ok=True)
        yield


def public(value):
    inherited = dir(Exception) if isinstance(value, Exception) else ()
    return [name for name in dir(value) if not name.startswith("_") and name not in inherited]


def fields(value):
    return [name for name in public(value) if not callable(getattr(value, name))]


def write_files():
    Path("plans").mkdir()
    must("init problems/init.yaml")
    must("init problems/init-workbook.yaml --workbook")
    must("generate problems --count 1 --products 4 --per-line 2 --cycles 3")
    # It only serves editors, and is larger than all the problems together.
    Path("problems/problem.schema.json").unlink()
    for problem in (GEARS, STOPS, PUMPS, PAPER):
        outputs = (f"--output plans/{Path(problem).stem}.{suffix}" for suffix in ("json", "csv", "xlsx"))
        must(f"plan {problem} {' '.join(outputs)}")
    Path("plans/typed.csv").write_text(TYPED.format(400))
    Path("plans/typed-broken.csv").write_text(TYPED.format(700))


def record_files():
    problems, plans = {}, {}
    for path in sorted(Path("problems").rglob("*.yaml")):
        result = plan(load(path), explain=False)
        figures = {key: getattr(result, key) for key in ("status", "profit", "loss", "total_loss")}
        problems[path.as_posix()] = {"plan": figures, "problem": plain(result.problem, fields)}
    for path in sorted(Path("plans").iterdir()):
        problem = {Path(each).stem: each for each in (STOPS, PUMPS, PAPER)}.get(path.stem, GEARS)
        result = evaluate(load(problem), path)
        plans[path.as_posix()] = {
            "problem": problem,
            "products": result.plan.products,
            "lots": result.plan.lots.tolist(),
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
    for line in ("generate out", "generate out --seed 7", "generate out --count 4 --formulation published"):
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
            if inspect.ismethod(member):
                members[name] = {"parameters": parameters(member)}
                continue
            entry = members.setdefault(name, {"kinds": []})
            entry["kinds"] = sorted({*entry["kinds"], kind(member)})
            for item in member if isinstance(member, tuple) else [member]:
                if kind(item) == "object":
                    entry["class"] = type(item).__name__
                    visit(item)

    for values in samples().values():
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
    shutil.copytree("configs", DATA / "problems")
    with contextlib.chdir(DATA):
        write_files()
        record_files()
        record_command_line()
        record_python()
