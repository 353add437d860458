"""Files that the release read or wrote still mean the same."""

import json

import pytest

from recovery_cli import evaluate, load, plan

from .support import plain, recorded, run

pytestmark = pytest.mark.usefixtures("in_copy")

PROBLEMS, PLANS = recorded("problems"), recorded("plans")


def assert_holds(value, released, path):
    """Only the released attributes are read, so new ones do no harm."""
    if isinstance(released, dict):
        for name, part in released.items():
            assert_holds(getattr(value, name), part, f"{path}.{name}")
    elif isinstance(released, list) and isinstance(value, tuple):
        assert len(value) == len(released), path
        for index, part in enumerate(released):
            assert_holds(value[index], part, f"{path}[{index}]")
    elif isinstance(released, float):
        assert value == pytest.approx(released, rel=1e-12), path
    else:
        assert plain(value, vars) == released, path


@pytest.mark.parametrize("path", PROBLEMS)
def test_a_problem_file_gives_the_same_problem(path):
    assert_holds(load(path), PROBLEMS[path]["problem"], "problem")


@pytest.mark.parametrize("path", PROBLEMS)
def test_a_problem_file_gives_as_good_a_plan(path):
    """Lots are not compared, since several plans may tie."""
    released = PROBLEMS[path]["plan"]

    result = plan(load(path), explain=False)

    assert (result.status, result.total_loss is None) == (released["status"], released["total_loss"] is None)
    for key in ("profit", "loss", "total_loss"):
        assert (getattr(result, key) or 0) == pytest.approx(released[key] or 0, abs=0.01), key


@pytest.mark.parametrize("path", PLANS)
def test_a_saved_plan_opens_whole_in_python(path):
    released = PLANS[path]

    result = evaluate(load(released["problem"]), path)

    assert list(result.plan.products) == released["products"]
    assert result.plan.lots.tolist() == released["lots"]
    assert (result.status, list(result.warnings)) == (released["status"], released["warnings"])
    assert result.profit == pytest.approx(released["profit"], rel=1e-10)
    assert (result.total_loss or 0) == pytest.approx(released["total_loss"] or 0, abs=0.01)


@pytest.mark.parametrize("path", PLANS)
def test_a_saved_plan_opens_whole_on_the_command_line(path):
    released = PLANS[path]

    scored = json.loads(run(f"evaluate {released['problem']} {path} --format json").stdout)

    assert [product["lots"] for product in scored["products"]] == released["lots"]
    assert scored["profit"] == pytest.approx(released["profit"], rel=1e-10)
