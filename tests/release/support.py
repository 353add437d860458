"""What the tests share with `record.py`, so that both look at the program in the same way."""

import hashlib
import inspect
import json
import re
import shlex
from datetime import date
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from typer.testing import CliRunner

from recovery_cli import InputError, SearchSettings, evaluate, load, plan, risk
from recovery_cli.cli.app import app

DATA = Path(__file__).parent / "data"
RELEASES = ("e9e615c", "f8310bf")
"""The commits, oldest first. Each has a folder under `DATA`."""


@cache
def recorded(release, name):
    return json.loads((DATA / release / f"{name}.json").read_text(encoding="utf-8"))


def recorded_keys(name, part=None):
    """Every release, with each key of what it recorded under this name."""
    return [
        (release, key)
        for release in RELEASES
        for key in (recorded(release, name)[part] if part else recorded(release, name))
    ]


def each_recorded(name, part=None):
    return pytest.mark.parametrize(("release", "key"), recorded_keys(name, part))


def run(line, stdin=None):
    return CliRunner().invoke(app, shlex.split(line), input=stdin)


def options(command):
    """From the help, since typer's own objects differ between its versions."""
    section = run(f"{command} --help").stdout.partition("\nOptions:\n")[2].partition("\n\n")[0]
    found = {}
    for entry in re.split(r"\n(?=  -)", section):
        heading = re.split(r"\s{2,}", entry.strip())[0]
        *names, last = heading.split(", ")
        name, _, value = last.partition(" ")
        default = re.search(r"\[default: ([^;\]]+)", " ".join(entry.split()))
        for spelling in (*names, name):
            found[spelling] = {
                "takes_value": bool(value),
                "choices": value.strip("[]<>{}").split("|") if "|" in value else [],
                "default": default and default[1],
            }
    return found


def json_keys(text):
    """Every path, such as `1.products[].lots[]` for the first line, with the kinds of value found there."""
    found = {}

    def visit(path, value):
        found.setdefault(path, set()).add(kind(value))
        if isinstance(value, dict):
            for key, item in value.items():
                visit(f"{path}.{key}", item)
        elif isinstance(value, list):
            for item in value:
                visit(f"{path}[]", item)

    for number, line in enumerate(text.splitlines(), 1):
        visit(str(number), json.loads(line))
    return found


def kind(value):
    """Whole and fractional numbers are one kind, and the names of the package's classes do not count."""
    if value is None:
        return "null"
    if isinstance(value, bool | np.bool_):
        return "bool"
    if isinstance(value, int | float | np.number):
        return "number"
    for known in (str, dict, list, tuple, frozenset, np.ndarray, date):
        if isinstance(value, known):
            return known.__name__
    return "object"


def parameters(function):
    return [
        {"name": each.name, "kind": each.kind.name.lower()}
        | ({} if each.default is each.empty else {"default": repr(each.default)})
        for each in inspect.signature(function).parameters.values()
    ]


def plain(value, names):
    """As JSON holds it. `names(value)` gives the attributes to take from an object."""
    match kind(value):
        case "object":
            return {name: plain(getattr(value, name), names) for name in names(value)}
        case "tuple" | "list":
            return [plain(item, names) for item in value]
        case "frozenset":
            return [plain(item, names) for item in sorted(value)]
        case "date":
            return value.isoformat()
    return value


def checksum(folder):
    digest = hashlib.sha256()
    for path in sorted(Path(folder).iterdir()):
        digest.update(path.name.encode() + b"\0" + path.read_bytes())
    return digest.hexdigest()


@cache
def samples(release):
    """Objects of each public class, among which every optional part is filled at least once."""
    folder, plans = DATA / release / "problems", DATA / release / "plans"
    gears = load(folder / "disruption.yaml")
    results = [
        plan(gears),
        plan(load(folder / "repeated-stops.yaml")),
        plan(load(folder / "calendar.yaml")),
        plan(load(folder / "paper/instance3.yaml")),
        plan(load(folder / "disruption.yaml", ["recovery_cycles=1"])),
        plan(load(folder / "paper/instance1.yaml"), solver="ga", settings=SearchSettings(generations=2)),
        evaluate(gears, plans / "disruption.json"),
        evaluate(gears, plans / "typed-broken.csv"),
    ]
    later = {}
    if release != RELEASES[0]:
        results += [plan(load(folder / f"{name}.yaml")) for name in ("tutorial/levers", "small-book")]
        results.append(plan(load(folder / "book-stopped-twice.yaml")))
        results.append(evaluate(load(folder / "two-presses.yaml"), plans / "two-presses.json", time_limit=0))
        studies = [risk(load(folder / f"{name}.yaml"), draws=4) for name in ("unknown-repair", "guesses")]
        later = {
            "Risk": studies,
            "Run": [result.plan.runs[0] for result in results if result.plan],
            "WorkedShift": [shift for result in results if result.plan for shift in result.plan.overtime],
        }
    evaluations = [result.evaluation for result in results if result.evaluation]
    errors = []
    try:
        load(folder / "disruption.yaml", ["recovery_cycles=soon"])
    except InputError as error:
        errors.append(error)
    return {
        "Result": results,
        "Problem": [result.problem for result in results],
        "Evaluation": evaluations,
        "Plan": [evaluation.plan for evaluation in evaluations],
        "SearchSettings": [SearchSettings()],
        "InputError": errors,
        **later,
    }


def clock_answers(clock):
    return {
        "convert": [clock.convert(3, unit) for unit in ("second", "hour", "shift", "day", "week", "year")],
        "moment": clock.moment(0.78125).isoformat(),
        "moment_ending": clock.moment(0.78125, ending=True).isoformat(),
        "time_of": clock.time_of(clock.stopped_at.replace(day=29)),
        "duration": clock.duration(1.3),
    }
