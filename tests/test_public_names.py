"""The Python interface that released programs rely on."""

from pathlib import Path

import pytest

import recovery_cli
from recovery_cli import InputError, Plan, evaluate, load, plan
from tests.plants import gear, tiny

CONFIGS = Path(__file__).parents[1] / "configs"
# tests/output/test_examples.py has those with levers.
EXAMPLES = [path for path in sorted(CONFIGS.rglob("*.yaml")) if "\nallow:" not in path.read_text("utf-8")]


def test_the_public_names():
    promised = {"load", "plan", "evaluate", "Problem", "Plan", "Evaluation", "Result", "SearchSettings"}
    promised |= {"risk", "Risk", "Run", "WorkedShift", "InputError", "RecoveryError", "__version__"}
    promised |= {"promise", "Promise"}

    assert promised == set(recovery_cli.__all__)
    assert all(getattr(recovery_cli, name) for name in recovery_cli.__all__)


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda p: p.stem)
def test_every_example_has_a_proven_plan_that_scores_the_same_again(path):
    problem = load(path)
    result = plan(problem, explain=False)

    assert result.status == "optimal"
    assert evaluate(problem, result.plan).profit == pytest.approx(result.profit)


def test_a_plans_rows_may_come_in_any_order():
    """One unit of A is cut, which earns 6."""
    lots = Plan(("B", "A"), [[80, 80, 80], [80, 79, 80]])

    result = evaluate(tiny(gear(), gear("B", price=20)), lots)

    assert (result.status, result.loss, result.best.loss) == ("feasible", 6, 0)


def test_a_plan_cannot_be_changed():
    with pytest.raises(ValueError, match="read-only"):
        plan(tiny()).plan.lots[0, 0] = 1


@pytest.mark.parametrize("option", [{"solver": "simplex"}, {"seed": -1}, {"time_limit": float("nan")}])
def test_a_bad_option_is_an_input_error(option):
    with pytest.raises(InputError):
        plan(tiny(), **option)
