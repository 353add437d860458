"""A plan with steps, people, material and trucks, as people and programs get it. Times are worked by hand."""

import io
import json
from dataclasses import replace
from datetime import datetime
from xml.etree import ElementTree

import openpyxl
import pytest

from recovery_cli import Plan, Run
from recovery_cli.model.building.first_stop import first_instance
from recovery_cli.model.evaluator import evaluate_lineup
from recovery_cli.model.naming import lineup_of
from recovery_cli.output.blocks import Column, Table
from recovery_cli.output.formats.exports import export
from recovery_cli.output.formats.page import page
from recovery_cli.output.sections.view import EVERYTHING
from recovery_cli.planning.saved_plans import read_saved_plan
from tests.output.shown import WEEKDAYS, chart_texts, loaded, printed, result_of, words
from tests.step_plants import random_plan, random_shop

LATE_BOTTLES = {"delivery": "PO-7", "until": "2027-03-05 12:00"}
TOOL = {"tool": "nozzle"}


def plant(*disruptions, mix=None, **keys):
    """From Friday 06:00. Gel is mixed in 2 h, rests 1 h, is filled at 10 an hour, and is tested for 1 h."""
    steps = [
        {"name": "mix", "line": "mixer 1", "also_on": ["mixer 2"], "time": 2, "wait": 1, **(mix or {})},
        {"name": "fill", "line": "filler", "production_rate": 10, "crew": 2, "uses": {"bottle": 1}, **TOOL},
        {"name": "test", "time": 1},
    ]
    order = {"product": "gel", "quantity": 20, "due": "2027-03-05 15:00", "truck": "north"}
    delivery = {"name": "PO-7", "at": "2027-03-05 07:00", "quantity": 30}
    document = {
        "products": [{"name": "gel", "unit_cost": 1, "price": 9, "backorder_cost": 0.1, "steps": steps}],
        "orders": [{"name": name, **order} for name in "AB"],
        "lines": [{"name": "mixer 1", "group": "mixers"}, {"name": "mixer 2", "group": "mixers"}],
        "crews": [{"name": "operators", "people": 3, "except": [{"when": "Fri 13:00-14:00", "people": 1}]}],
        "materials": [{"name": "bottle", "stock": 20, "deliveries": [delivery]}],
        "trucks": [{"name": "north", "leaves": ["Fri 15:00", "Mon 09:00"], "capacity": 30}],
        "disruptions": list(disruptions),
    }
    return loaded(**WEEKDAYS, **document | keys)


RUNS = (
    ("mixer 1", "A", "mix", 20),
    ("mixer 2", "B", "mix", 20),
    ("filler", "A", "fill", 20),
    ("filler", "B", "fill", 20),
)


def scored(problem, runs=RUNS, overtime=(), **holds):
    named = [
        Run(
            line,
            place,
            "",
            units,
            order=order,
            step=step,
            priority=place,
            not_before=holds.get(f"{step}_{order}"),
        )
        for place, (line, order, step, units) in enumerate(runs)
    ]
    instance = first_instance(problem)
    return evaluate_lineup(instance, lineup_of(instance, Plan.of_runs(named, overtime)))


def result(problem=None, runs=RUNS, **holds):
    """With the late bottles, A is filled from 09:00 to 11:00, and B from 12:00 to 15:00, but for an hour."""
    problem = problem or plant(LATE_BOTTLES)
    return result_of(problem, scored(problem, runs, **holds))


def test_a_lines_list_says_what_each_run_waits_for_and_needs():
    text = words(result(mix_B=1))

    assert (
        "A fill gel 20 - Fri 05 Mar 09:00 11:00 waits for mix on mixer 1 "
        "B fill gel 20 - Fri 05 Mar 12:00 15:00 waits for operators; stands still for 1 h without people; "
        "ships 4 h late Each run needs the tool nozzle and operators (2)."
    ) in text.partition("Schedule of filler")[2]
    assert "07:00 09:00 do not start before Fri 05 Mar 07:00; moved from mixer 1" in text
    assert "part 1" not in text


def test_a_table_too_wide_for_paper_keeps_its_notes_under_their_rows():
    columns = [*map(Column, "abcdef"), Column("notes", "prose", tucks=True)]
    table = Table("Runs", columns, [[*["1" * 16] * 6, "waits for the mixer"]])
    empty = {"facts": (), "summary": (), "figures": {}, "to_do": (), "chart": None, "chart_label": ""}
    report = page(plant(), title="", body_title="", body=[table], **empty).decode()

    assert "continued" not in report
    assert '<td colspan="6" class="plain">waits for the mixer' in report


def test_parts_are_counted_within_a_step():
    halves = (*RUNS[:2], ("filler", "A", "fill", 5), ("filler", "A", "fill", 15), RUNS[3])
    text = words(result(runs=halves)).partition("Schedule of")[2]
    assert (text.count("part 1 of 2"), text.count("part 2 of 2"), text.count("part ")) == (1, 1, 2)


def test_an_order_is_late_by_when_its_truck_leaves():
    shown = result()
    text, orders = words(shown), json.loads(export(shown, ".json"))["orders"]

    assert "now ships late by cost ($) B gel Fri 05 Mar 15:00 Mon 08 Mar 09:00 4 h 8.00" in text
    assert "north Fri 05 Mar 15:00 20 of 30 A (20) north Mon 08 Mar 09:00 20 of 30 B (20)" in text
    assert "A test 20 Fri 05 Mar 11:00 Fri 05 Mar 12:00 B test 20 Fri 05 Mar 15:00 Fri 05 Mar 16:00" in text
    assert [(each["end"], each["ships"]) for each in orders] == [(5, 9), (9, 13)]


def test_people_and_material_over_time():
    shown = result()
    document, book = (
        json.loads(export(shown, ".json")),
        openpyxl.load_workbook(io.BytesIO(export(shown, ".xlsx"))),
    )

    people = [(0, 3, 0, 3), (3, 5, 2, 3), (5, 6, 0, 3), (6, 7, 2, 3), (7, 8, 0, 1), (8, 9, 2, 3)]
    assert [(row["start"], row["end"], row["busy"], row["available"]) for row in document["people"]] == people
    store = [(0, 20, None, None), (3, 0, None, "A"), (6, 30, "PO-7", None), (6, 10, None, "B")]
    assert [
        (row["time"], row["in_store"], row["delivery"], row["order"]) for row in document["materials"]
    ] == store
    assert "operators 2 8.0 25.0 1" in words(shown)
    assert "bottle 20 30 40 10 0" in words(shown)
    assert [row[3:] for row in book["People"].values][1:] == [each[2:] for each in people]
    assert list(book["Trucks"].values)[2] == ("north", datetime(2027, 3, 8, 9), "B", 20, 20, 30)
    assert all(name in export(shown, ".html").decode() for name in ("operators: people", "bottle: in store"))


def test_an_extra_shift_has_room_on_the_chart_and_brings_its_own_people():
    lines = [{"name": "filler", "overtime": [{"when": "2027-03-06 06:00-14:00", "cost": 1}]}]
    problem = plant({"delivery": "PO-7", "until": "2027-03-06 07:00"}, lines=lines)
    shop = scored(problem, overtime=[("filler", 10)]).shop

    assert shop.extra_time == ((10, 8),)
    assert [run.making for run in shop.runs if run.step == "fill"] == [((3, 5),), ((11, 13),)]
    assert shop.people["operators"][-1][2:] == (2, None)
    assert shop.shipments[-1].open_time == 21


@pytest.mark.parametrize(
    ("stop", "told"),
    [
        (LATE_BOTTLES, "Delivery PO-7 of bottle comes on Fri 05 Mar 12:00 instead of Fri 05 Mar 07:00."),
        ({"delivery": "PO-7", "quantity": 25}, "Delivery PO-7 of bottle brings 25 instead of 30."),
        (
            {"crew": "operators", "people": 0, "downtime": 2},
            "Crew operators has nobody at work until Fri 05 Mar 08:00.",
        ),
        (
            {"truck": "north", "until": "2027-03-06 08:00"},
            "Truck north does not leave before Sat 06 Mar 08:00.",
        ),
        ({"line": "mixers", "downtime": 2}, "All lines of mixers are down until Fri 05 Mar 08:00."),
        ({"line": "all", "downtime": 2}, "All lines are down until Fri 05 Mar 08:00."),
        ({"line": "filler", "downtime": 12}, "Line filler is down until Mon 08 Mar 08:00."),
    ],
)
def test_the_headline_says_what_failed(stop, told):
    assert " ".join(printed(result(plant(stop))).split("\n\n")[2].split()) == told


def test_the_footer_names_only_lines_that_nothing_ties_to_the_stop():
    assert "Levers" not in words(
        replace(result(plant({"line": "filler", "downtime": 2}, allow="all")), levers=("move",))
    )
    products = [
        {
            "name": name,
            "unit_cost": 1,
            "price": 2,
            "line": name,
            "production_rate": 1,
            **({} if name == "saw" else TOOL),
        }
        for name in ("press", "mill", "saw")
    ]
    orders = [{"name": each["name"], "product": each["name"], "quantity": 1} for each in products]
    problem = loaded(products=products, orders=orders, disruptions=[{"line": "press", "downtime": 1}])
    shown = result(problem, [(each["name"], each["name"], None, 1) for each in products])
    assert "Levers leave saw alone, as no order" in words(replace(shown, levers=("move",)))


def test_a_shortage_says_who_goes_without_and_what_is_written_off():
    orders = [
        {"name": "A", "product": "gel", "quantity": 20},
        {"name": "B", "product": "gel", "quantity": 20, "done": {"mix": 20}},
    ]
    problem = plant({"delivery": "PO-7", "quantity": 5}, orders=orders)
    shown = result(problem, (RUNS[0], RUNS[2], ("filler", "B", "fill", 5)))
    text, document = words(shown), json.loads(export(shown, ".json"))

    assert "Order B is 15 short: too little bottle is left." in text
    assert "Units to write off - 15 of order B that have been through mix." in text
    assert "written off 0.00 15.00 +15.00" in text
    assert document["going_without"] == [{"order": "B", "lost_units": 15, "materials": ["bottle"]}]
    assert document["written_off"] == [{"order": "B", "step": "mix", "quantity": 15}]


def test_broken_constraints_are_told_in_words():
    trucks = [{"name": "north", "leaves": ["2027-03-05 15:00"]}]
    problem = plant(LATE_BOTTLES | {"quantity": 10}, mix={"max_wait": 2}, trucks=trucks)
    text = words(replace(result(problem, (("mixer 1", "A", "mix", 18), *RUNS[1:])), status="infeasible"))

    assert "the steps of order A differ by 2 units" in text
    assert "the plan uses 10 units more of bottle than will ever come" in text
    # B's mix ends at 08:00. Filling starts at 12:00, and then stands for an hour.
    assert "order B waits 3 h too long between two steps" in text
    assert "truck north has no departure for 20 units" in text


def test_a_given_plan_differs_from_the_solvers_step_by_step():
    problem = plant(LATE_BOTTLES)
    best = scored(problem, (RUNS[0], ("mixer 1", "B", "mix", 20), RUNS[3], RUNS[2]))
    text = words(replace(result(problem, mix_B=1), best=best))

    assert "solver's plan B mix gel 20 first on mixer 2 20 after mix of order A Other differences" in text
    assert "this plan runs fill of order A before fill of order B." in text
    assert "Only this plan holds back mix of order B." in text


def test_the_chart_keeps_each_order_together_under_its_name():
    problem = plant(
        LATE_BOTTLES,
        orders=[{"name": name, "product": "gel", "quantity": 20, "due": 9} for name in ("A", "<B>")],
    )
    shown = result(problem, [(line, order.replace("B", "<B>"), *rest) for line, order, *rest in RUNS])
    groups = ElementTree.fromstring(export(shown, ".svg")).findall(".//{*}g[@class='order']")
    texts = {group[0].text: {each.text for each in group.findall(".//{*}text")} for group in groups}

    assert texts.keys() == {"A, gel", "<B>, gel, 1 h late"}
    assert texts["A, gel"] == {"A", "mix", "fill", "mix on mixer 1", "fill on filler", "test"}
    assert {"outside", "rests", "stands still", "waited for people", "ships"} <= set(chart_texts(shown))


@pytest.mark.parametrize("seed", range(24))
def test_any_plan_is_shown_within_80_columns_and_read_back(seed, tmp_path):
    problem = random_shop(seed, always=("steps",))
    instance = first_instance(problem)
    given, other = (
        evaluate_lineup(instance, lineup_of(instance, random_plan(problem, seed + step))) for step in (0, 99)
    )
    shown = result_of(problem, given, best=other if seed % 2 else None, without_stop=other)
    text = printed(shown, EVERYTHING)

    assert max(map(len, text.splitlines())) <= 80
    assert not {"nan", "inf", "None"} & set(text.split())
    assert not any(each.name in text for each in given.constraints if ":" in each.name)
    path = tmp_path / f"plan{('.json', '.csv', '.xlsx')[seed % 3]}"
    path.write_bytes(export(shown, path.suffix))
    again = evaluate_lineup(instance, lineup_of(instance, read_saved_plan(path, instance).plan))
    assert again.profit == pytest.approx(given.profit)
    if seed < 3:
        assert b"<svg" in export(shown, ".html")


def test_units_that_are_outside_already_are_not_sent_again():
    done = {"fill": 20, "test": {"quantity": 0, "time_left": 0.5}}
    orders = [
        {"name": "A", "product": "gel", "quantity": 20, "done": done},
        {"name": "B", "product": "gel", "quantity": 20},
    ]
    text = words(result(plant(orders=orders), RUNS[1::2]))
    assert "A test 20 is out Fri 05 Mar 06:30 B test 20 Fri 05 Mar 11:00 Fri 05 Mar 12:00" in text
