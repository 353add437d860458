"""Any damage to a saved plan gives a plan that can be scored, or a clear error."""

import io
import json
import zipfile
from functools import cache

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from recovery_cli import InputError
from recovery_cli.model.building.first_stop import first_instance
from recovery_cli.output.formats.exports import export
from recovery_cli.planning.saved_plans import read_saved_plan
from tests.reading.test_fuzz import edited, edits, scraps, seeded
from tests.saved_works import book_result, result_of_plan, wheel_result

plants = st.sampled_from([book_result, wheel_result])
WORDS = [
    "press",
    "spare",
    "bolt",
    "nut",
    "A",
    "overtime",
    "2027-01-10 08:00",
    "9999-12-31 24:00",
    "0001-01-01 00:00Z",
]
texts = scraps | st.sampled_from(WORDS)
values = (
    st.none() | st.booleans() | st.floats() | st.integers(-1, 40) | texts | st.sampled_from([[], {}, [[]]])
)


@cache
def saved(make, suffix):
    result = make()
    return result.problem, export(result, suffix)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("fuzz")


def scores_or_explains(path, content, problem):
    path.write_bytes(content)
    try:
        plan = read_saved_plan(path, first_instance(problem)).plan
    except InputError as error:
        assert all(each.file == str(path) and each.cause for each in error.diagnostics)
    else:
        assert result_of_plan(problem, plan).profit < float("inf")


@seeded
@given(plants, st.sampled_from([".json", ".csv"]), edits)
def test_any_damage_to_the_text(folder, make, suffix, changes):
    problem, content = saved(make, suffix)
    scores_or_explains(
        folder / f"plan{suffix}", edited(content.decode(), changes).encode(errors="replace"), problem
    )


@settings(seeded, max_examples=300)
@given(plants, st.data())
def test_any_value_in_json(folder, make, data):
    problem, content = saved(make, ".json")
    document = json.loads(content)
    keys = ["schedule", "overtime", "products", "lots_as_written", "overrides", "version"]
    holder, key = document, data.draw(st.sampled_from(keys))
    for _ in range(data.draw(st.sampled_from([0, 1, 2, 2, 2, 3]))):
        if isinstance(inner := holder[key], list | dict) and inner:
            holder, key = (
                inner,
                data.draw(st.sampled_from(list(inner) if isinstance(inner, dict) else range(len(inner)))),
            )
    holder[key] = data.draw(values)
    scores_or_explains(folder / "plan.json", json.dumps(document).encode(), problem)


@settings(seeded, max_examples=300)
@given(plants, st.lists(st.tuples(st.integers(0, 5), st.integers(0, 18), texts), min_size=1, max_size=3))
def test_any_text_in_any_cell(folder, make, changes):
    problem, content = saved(make, ".csv")
    rows = [line.split(",") for line in content.decode().splitlines()]
    for row, column, text in changes:
        rows[row][column] = text
    scores_or_explains(folder / "plan.csv", "\n".join(map(",".join, rows)).encode(errors="replace"), problem)


@settings(seeded, max_examples=60)
@given(plants, edits, st.sampled_from(["sharedStrings", "sheet2", "sheet3", "sheet4", "workbook.xml"]))
def test_any_damage_to_a_workbook(folder, make, changes, part):
    problem, content = saved(make, ".xlsx")
    damaged = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(damaged, "w") as archive:
        for name in source.namelist():
            xml = source.read(name).decode()
            archive.writestr(name, (edited(xml, changes) if part in name else xml).encode(errors="replace"))
    scores_or_explains(folder / "plan.xlsx", damaged.getvalue(), problem)
