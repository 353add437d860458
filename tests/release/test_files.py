"""Files that the release read or wrote still mean the same."""

import json

import pytest

from recovery_cli import evaluate, load, plan

from .support import each_recorded, plain, recorded, run

pytestmark = pytest.mark.usefixtures("in_copy")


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


@each_recorded("problems")
def test_a_problem_file_gives_the_same_problem(release, key):
    assert_holds(load(key), recorded(release, "problems")[key]["problem"], "problem")


@each_recorded("problems")
def test_a_problem_file_gives_as_good_a_plan(release, key):
    """Lots are not compared, since several plans may tie."""
    released = recorded(release, "problems")[key]["plan"]

    result = plan(load(key), explain=False)

    assert (result.total_loss is None) == (released["total_loss"] is None)
    if released["status"] == "feasible":
        # Another version of Numba may search differently.
        assert result.profit >= released["profit"] - 0.02 * released["scale"]
        return
    assert result.status == released["status"]
    for name in ("profit", "loss", "total_loss"):
        assert (getattr(result, name) or 0) == pytest.approx(released[name] or 0, abs=0.01), name


@each_recorded("plans")
def test_a_saved_plan_opens_whole_in_python(release, key):
    released = recorded(release, "plans")[key]

    result = evaluate(load(released["problem"]), key, **released.get("options", {}))

    assert list(result.plan.products) == released["products"]
    assert result.plan.lots.tolist() == released["lots"]
    if "runs" in released:
        assert plain(list(result.plan.runs), vars) == released["runs"]
        assert plain(result.plan.overtime, vars) == released["overtime"]
    assert (result.status, list(result.warnings)) == (released["status"], released["warnings"])
    assert result.profit == pytest.approx(released["profit"], rel=1e-10)
    assert (result.total_loss or 0) == pytest.approx(released["total_loss"] or 0, abs=0.01)


@each_recorded("plans")
def test_a_saved_plan_opens_whole_on_the_command_line(release, key):
    released = recorded(release, "plans")[key]
    limit = "--time-limit 1e-9" if released.get("options") else ""

    scored = json.loads(run(f"evaluate {released['problem']} {key} --format json {limit}").stdout)

    assert [product["lots"] for product in scored["products"]] == released["lots"]
    assert scored["profit"] == pytest.approx(released["profit"], rel=1e-10)
