"""The plans that were scored on an independent clock keep their profit through every kind of file."""

import json

import pytest

from recovery_cli.model.building.first_stop import first_instance
from recovery_cli.planning.saved_plans import read_saved_plan
from tests.run_case_files import RUN_CASES, case, scored_plans
from tests.saved_works import result_of_plan, save

CASES = sorted(path.stem for path in RUN_CASES.glob("*.jsonl"))


def profit(path, problem):
    saved = read_saved_plan(path, first_instance(problem))
    assert saved.warnings == ()
    return result_of_plan(problem, saved.plan).profit


@pytest.mark.parametrize("name", CASES)
def test_a_bare_json_is_read(name, tmp_path):
    path = tmp_path / "plan.json"
    for row in map(json.loads, (RUN_CASES / f"{name}.jsonl").read_text().splitlines()):
        path.write_text(json.dumps(row["plan"]))

        assert profit(path, case(name)) == pytest.approx(row["profit"], abs=0.01)


@pytest.mark.parametrize("name", CASES)
def test_an_export_is_read_back(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    plans = list(scored_plans(name))
    for plan, expected, _ in (plans[0], plans[-1]):
        result = result_of_plan(case(name), plan)
        for kind in ("json", "csv", "xlsx"):
            assert profit(save(result, kind), case(name)) == pytest.approx(expected, abs=0.01)
