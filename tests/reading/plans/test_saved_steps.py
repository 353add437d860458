"""Saved plans with steps: they score the same when read back, can be edited, and name their faults."""

import csv
import io
import json
from datetime import datetime, timedelta
from pathlib import Path

import openpyxl
import pytest
import yaml

from recovery_cli import InputError, Plan, Run, load
from recovery_cli.model.building.first_stop import first_instance
from recovery_cli.model.evaluator import evaluate_lineup
from recovery_cli.model.naming import lineup_of
from recovery_cli.output.formats.exports import export
from recovery_cli.planning.saved_plans import read_saved_plan
from tests.output.shown import result_of
from tests.step_case_files import NAMES, STEP_CASES, case, scored_plans

SUFFIXES = (".json", ".csv", ".xlsx")


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def scored(problem, plan):
    instance = first_instance(problem)
    return evaluate_lineup(instance, lineup_of(instance, plan))


def saved(problem, plan, suffix):
    path = Path(f"plan{suffix}")
    path.write_bytes(export(result_of(problem, scored(problem, plan)), suffix))
    return path


def read_back(problem, path):
    found = read_saved_plan(path, first_instance(problem))
    return scored(problem, found.plan), found.warnings


@pytest.mark.parametrize("name", [name for name in NAMES if name.startswith("tiny")])
def test_a_case_scores_as_given_from_a_bare_schedule_and_from_every_export(name):
    plan, profit, broken = next(scored_plans(name))
    first = json.loads((STEP_CASES / f"{name}.jsonl").read_text().splitlines()[0])
    Path("bare.json").write_text(json.dumps(first["plan"]))

    for path in (Path("bare.json"), *(saved(case(name), plan, suffix) for suffix in SUFFIXES)):
        again, warnings = read_back(case(name), path)
        assert again.profit == pytest.approx(profit, abs=1e-3)
        assert ({each.kind for each in again.broken}, warnings) == (broken, ())


def plant(stopped_at="2027-03-05 06:00", zone=None, mix="mix", **keys):
    """From a Friday, ten hours a day. A is mixed in an hour and must be filled at once; B likewise."""
    steps = [
        {"name": mix, "line": "mixer", "time": 1, "max_wait": 0},
        {"name": "fill", "line": "filler", "production_rate": 7},
        {"name": "test", "time": 1},
    ]
    shifts = [{"when": "2027-03-06 06:00-14:00", "cost": 1}]
    document = {
        "time_unit": "hour",
        "stopped_at": stopped_at,
        "calendar": {"days": ["Mon-Fri"], "shifts": ["06:00-16:00"], **({"timezone": zone} if zone else {})},
        "products": [{"name": "gel", "unit_cost": 1, "price": 9, "backorder_cost": 1, "steps": steps}],
        "orders": [{"name": name, "product": "gel", "quantity": 10, "due": 1} for name in "AB"],
        "lines": [{"name": line, "overtime": shifts} for line in ("mixer", "filler")],
    }
    Path("plant.yaml").write_text(yaml.safe_dump(document | keys))
    return load("plant.yaml")


def held(hold_a, hold_b, overtime=(), mix="mix"):
    runs = [
        Run(line, position, "", 10, order=order, step=step, priority=position, not_before=hold)
        for position, (order, holds) in enumerate([("A", (hold_a, None)), ("B", (hold_b, None))], 1)
        for line, step, hold in zip(("mixer", "filler"), (mix, "fill"), holds, strict=True)
    ]
    return Plan.of_runs(runs, overtime)


@pytest.mark.parametrize("suffix", SUFFIXES)
@pytest.mark.parametrize("zone", [None, "Europe/Berlin"])
@pytest.mark.parametrize("on_saturday", [False, True])
def test_a_hold_between_two_seconds_is_kept(suffix, zone, on_saturday):
    """A is filled in 10/7 h, so B's mix is held just so much longer than A's."""
    problem = plant(zone=zone)
    plan = held(0.5 / 3600, 10 / 7 + 0.5 / 3600)
    if on_saturday:
        opens = datetime(2027, 3, 6, 6, tzinfo=problem.clock.stopped_at.tzinfo)
        plan = held(opens, opens + timedelta(hours=10 / 7), [("mixer", 10), ("filler", 10)])
    before, (after, _) = scored(problem, plan), read_back(problem, saved(problem, plan, suffix))

    assert after.broken == ()
    assert after.profit == pytest.approx(before.profit, abs=1e-6)
    assert after.shop.runs[1].making[0] == pytest.approx(before.shop.runs[1].making[0], abs=1e-8)


def test_a_hold_typed_to_the_second_keeps_max_wait_and_one_a_minute_early_does_not():
    problem = plant()
    assert scored(problem, held(None, datetime(2027, 3, 5, 7, 25, 42))).broken == ()
    assert [each.name for each in scored(problem, held(None, datetime(2027, 3, 5, 7, 25))).broken] == [
        "max_wait:B"
    ]


def edited_sheet(problem, **cells):
    """The rows are the mixer's A and B, and then the filler's. A cell is named like `position_2`."""
    path = saved(problem, held(None, 2), ".xlsx")
    book = openpyxl.load_workbook(path)
    headings = [cell.value for cell in book["Schedule"][1]]
    for name, value in cells.items():
        heading, _, row = name.rpartition("_")
        cell = book["Schedule"].cell(int(row), headings.index(heading.replace("_", " ")) + 1)
        cell.value = value
        if isinstance(value, timedelta):
            cell.number_format = "h:mm"
    book.save(path)
    return path


def test_positions_hold_against_the_priorities_that_were_left():
    problem = plant()
    again, _ = read_back(
        problem, edited_sheet(problem, position_2=3, position_4=3, not_before_2=datetime(2027, 3, 5, 11))
    )

    assert [(run.order, run.priority) for run in again.plan.runs] == [("B", 2), ("A", 1)] * 2
    assert again.runs.start.tolist() == pytest.approx([2, 5, 3, 6])


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        (
            {"step_2": None},
            r'Schedule!D2: order "A" has several steps; give this run\'s step: "mix" or "fill"',
        ),
        ({"step_2": "mx"}, r'Schedule!D2: order "A" has no step "mx"; did you mean "mix"'),
        ({"step_2": "test"}, r'Schedule!D2: "test" of order "A" is done outside'),
        ({"line_2": "filler"}, r'Schedule!A2: "filler" cannot do "mix" of order "A", which runs on "mixer"'),
        ({"quantity_3": -1}, r"Schedule!E3: a run cannot make less than 0"),
        ({"priority_3": "high"}, r"Schedule!M3: .*high"),
        ({"not_before_3": "soon"}, r'Schedule!L3: "soon" is no time to wait for'),
        ({"not_before_3": timedelta(hours=9)}, r'Schedule!L3: "9:00" is a time without a date'),
        ({"not_before_3": datetime(2127, 1, 1)}, r"Schedule!L3: a hold can lie at most 520 weeks"),
    ],
)
def test_a_fault_names_its_cell(cells, message):
    problem = plant()
    with pytest.raises(InputError, match=rf"^plan\.xlsx: {message}"):
        read_back(problem, edited_sheet(problem, **cells))


def test_a_circle_names_the_cells_of_its_runs():
    orders = [
        {"name": "A", "product": "gel", "quantity": 10},
        {"name": "B", "product": "gel", "quantity": 10, "after": ["A"]},
    ]
    problem = plant(orders=orders)
    with pytest.raises(InputError) as raised:
        read_back(problem, edited_sheet(problem, position_2=3))

    assert str(raised.value) == (
        'plan.xlsx: Schedule!F3: runs wait for each other: "mix" of "B" on "mixer" waits for "mix" of "A" on '
        '"mixer", which comes after "mix" of "B" on "mixer"; change their positions, '
        "at Schedule!F3 and Schedule!F2"
    )
    part, assembly = json.loads(saved(problem, held(None, 2), ".json").read_text())["orders"]
    assert (part["due"], part["due_at"], assembly["due"] > 0) == (None, None, True)


def test_data_holds_steps_waits_and_when_orders_ship():
    problem, plan = plant(mix="=mix"), held(None, 2, mix="=mix")
    document = json.loads(saved(problem, plan, ".json").read_text())
    rows = list(csv.DictReader(io.StringIO((path := saved(problem, plan, ".csv")).read_text())))

    waits = [None, {"kind": "hold", "name": None}, *[{"kind": "step", "name": "=mix"}] * 2]
    assert [run["waits_for"] for run in document["schedule"]] == waits
    assert [run["not_before"] for run in document["schedule"]] == [None, 2, None, None]
    # Filled by 07:00 and 10/7 h, and then an hour outside.
    assert [document["orders"][0][key] for key in ("ends_at", "ships_at")] == [
        "2027-03-05T08:25:43",
        "2027-03-05T09:25:43",
    ]
    assert [list(row.values())[-4:] for row in rows[1:3]] == [
        ["'=mix", "2", "2.0", "hold"],
        ["fill", "1", "", "step:=mix"],
    ]
    assert read_back(problem, path)[0].profit == pytest.approx(document["profit"])


def test_a_total_cannot_stand_for_several_steps():
    problem = plant(orders=[{"name": "A", "product": "gel", "quantity": 10}])
    path = saved(problem, Plan.of_runs(run for run in held(None, None).runs if run.order == "A"), ".json")
    document = json.loads(path.read_text())
    document["products"][0]["lots"] = [5]
    path.write_text(json.dumps(document))

    with pytest.raises(InputError, match=r'products\[0\]\.lots\[0\]: "gel" has several steps; change the'):
        read_back(problem, path)
