"""The released Python names, and all that they lead to, are still there. Later releases may add to them."""

from functools import cache

import numpy as np
import pytest

import recovery_cli
from recovery_cli import InputError, Plan, RecoveryError, Run, WorkedShift, load

from .support import DATA, RELEASES, clock_answers, each_recorded, kind, parameters, recorded, samples

PUBLIC_CLASSES = [
    (release, name)
    for release in RELEASES
    for name in recorded(release, "python")["classes"]
    if name in recorded(release, "python")["names"]
]


@cache
def reached(release):
    """Objects under their released class names. They are found by attribute, so classes may be renamed."""
    classes = recorded(release, "python")["classes"]
    found = {name: [] for name in classes}

    def visit(value, name):
        found[name].append(value)
        for attribute, entry in classes[name].items():
            if "class" in entry and (member := getattr(value, attribute, None)) is not None:
                for item in member if isinstance(member, tuple) else [member]:
                    visit(item, entry["class"])

    for name, values in samples(release).items():
        for value in values:
            visit(value, name)
    return found


def assert_takes_the_released_calls(function, released):
    now = {each["name"]: each for each in parameters(function)}
    for position, old in enumerate(released):
        new = now.get(old["name"])
        assert new, f"{old['name']} is gone"
        assert new["kind"] in (old["kind"], "positional_or_keyword"), new
        if old["kind"] != "keyword_only":
            assert list(now).index(old["name"]) == position, new
        if "default" in old:
            assert "default" in new, new
            # Which solver is the default is not part of the promise.
            assert old["name"] == "solver" or new["default"] == old["default"], new
    for name in now.keys() - {old["name"] for old in released}:
        assert "default" in now[name] or now[name]["kind"].startswith("var_"), f"{name} is newly required"


@each_recorded("python", "names")
def test_a_name_is_still_public(release, key):
    assert key in recovery_cli.__all__
    assert getattr(recovery_cli, key)


@each_recorded("python", "signatures")
def test_a_function_or_class_takes_the_released_calls(release, key):
    released = recorded(release, "python")["signatures"][key]

    assert_takes_the_released_calls(getattr(recovery_cli, key), released)


@each_recorded("python", "classes")
def test_objects_keep_their_attributes(release, key):
    assert reached(release)[key]
    for attribute, entry in recorded(release, "python")["classes"][key].items():
        members = [getattr(value, attribute) for value in reached(release)[key]]
        if "parameters" in entry:
            assert_takes_the_released_calls(members[0], entry["parameters"])
        else:
            assert {*entry["kinds"]} - {"null"} <= {*map(kind, members)}, attribute


@pytest.mark.parametrize(("release", "name"), PUBLIC_CLASSES)
@pytest.mark.parametrize("given", ["required", "all"])
def test_a_public_class_is_built_from_its_released_fields(release, name, given):
    released = recorded(release, "python")
    public_class, sample = getattr(recovery_cli, name), samples(release)[name][0]
    wanted = [each for each in released["signatures"][name] if given == "all" or "default" not in each]
    values = {each["name"]: getattr(sample, each["name"]) for each in wanted}
    keywords = dict(values)
    positional = [keywords.pop(each["name"]) for each in wanted if each["kind"] != "keyword_only"]

    assert isinstance(sample, public_class)
    for built in (public_class(**values), public_class(*positional, **keywords)):
        assert all(hasattr(built, attribute) for attribute in released["classes"][name])
        np.testing.assert_equal({key: getattr(built, key) for key in values}, values)


def test_a_run_and_a_worked_shift_unpack_as_released():
    run = samples(RELEASES[-1])["Run"][-1]

    line, position, product, quantity, cycle, order = run
    shift_line, at, length, starts_at = WorkedShift("press", 8.0)

    assert run == (line, position, product, quantity, cycle, order) == Run(*run)
    assert run._replace(position=9)[:2] == (line, 9)
    assert (shift_line, at, length, starts_at) == ("press", 8.0, None, None)


def test_a_plan_is_built_from_lists():
    built = Plan(("A", "B"), [[1, 2], [3, 4]])

    assert (built.lots.dtype, built.lots.tolist()) == (float, [[1, 2], [3, 4]])
    assert not built.lots.flags.writeable


def test_an_input_error_is_built_from_text_or_from_diagnostics():
    (diagnostic,) = InputError("too late").diagnostics

    assert (diagnostic.cause, str(diagnostic)) == ("too late", "too late")
    assert InputError(diagnostic).diagnostics == (diagnostic,)
    assert str(InputError(iter([diagnostic, diagnostic]))) == "too late\ntoo late"


def test_the_errors_keep_their_bases():
    assert issubclass(InputError, RecoveryError)
    assert issubclass(RecoveryError, Exception)
    assert str(RecoveryError("no")) == "no"


@pytest.mark.parametrize("release", RELEASES)
def test_the_clock_gives_the_same_answers(release):
    now = clock_answers(load(DATA / release / "problems/calendar.yaml").clock)

    released = recorded(release, "python")["clock"]
    assert now == {name: pytest.approx(answer) for name, answer in released.items()}
