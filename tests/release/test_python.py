"""The released Python names, and all that they lead to, are still there. Later releases may add to them."""

import numpy as np
import pytest

import recovery_cli
from recovery_cli import InputError, Plan, RecoveryError, load

from .support import DATA, clock_answers, kind, parameters, recorded, samples

RELEASED = recorded("python")
CLASSES, SIGNATURES = RELEASED["classes"], RELEASED["signatures"]
PUBLIC_CLASSES = [name for name in CLASSES if name in RELEASED["names"]]


@pytest.fixture(scope="module")
def objects():
    return samples()


@pytest.fixture(scope="module")
def reached(objects):
    """Objects under their released class names. They are found by attribute, so classes may be renamed."""
    found = {name: [] for name in CLASSES}

    def visit(value, name):
        found[name].append(value)
        for attribute, entry in CLASSES[name].items():
            if "class" in entry and (member := getattr(value, attribute, None)) is not None:
                for item in member if isinstance(member, tuple) else [member]:
                    visit(item, entry["class"])

    for name, values in objects.items():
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


@pytest.mark.parametrize("name", RELEASED["names"])
def test_a_name_is_still_public(name):
    assert name in recovery_cli.__all__
    assert getattr(recovery_cli, name)


@pytest.mark.parametrize("name", SIGNATURES)
def test_a_function_or_class_takes_the_released_calls(name):
    assert_takes_the_released_calls(getattr(recovery_cli, name), SIGNATURES[name])


@pytest.mark.parametrize("name", CLASSES)
def test_objects_keep_their_attributes(name, reached):
    assert reached[name]
    for attribute, entry in CLASSES[name].items():
        members = [getattr(value, attribute) for value in reached[name]]
        if "parameters" in entry:
            assert_takes_the_released_calls(members[0], entry["parameters"])
        else:
            assert {*entry["kinds"]} - {"null"} <= {*map(kind, members)}, attribute


@pytest.mark.parametrize("name", PUBLIC_CLASSES)
@pytest.mark.parametrize("given", ["required", "all"])
def test_a_public_class_is_built_from_its_released_fields(name, given, objects):
    public_class, sample = getattr(recovery_cli, name), objects[name][0]
    wanted = [each for each in SIGNATURES[name] if given == "all" or "default" not in each]
    values = {each["name"]: getattr(sample, each["name"]) for each in wanted}
    keywords = dict(values)
    positional = [keywords.pop(each["name"]) for each in wanted if each["kind"] != "keyword_only"]

    assert isinstance(sample, public_class)
    for built in (public_class(**values), public_class(*positional, **keywords)):
        assert all(hasattr(built, attribute) for attribute in CLASSES[name])
        np.testing.assert_equal({key: getattr(built, key) for key in values}, values)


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


def test_the_clock_gives_the_same_answers():
    now = clock_answers(load(DATA / "problems/calendar.yaml").clock)

    assert now == {name: pytest.approx(answer) for name, answer in RELEASED["clock"].items()}
