"""The Gantt chart. `tests/cli/planner.py` and `tests/output/shown.py` describe the plants."""

from pathlib import Path
from xml.etree import ElementTree

import pytest

from recovery_cli.output.formats.gantt.scene import Scene
from recovery_cli.output.sections.view import EVERYTHING, View
from tests.cli.planner import product, run, write_shop
from tests.output import shown
from tests.output.shown import WEEKDAYS, book, result_of, scored, wheel

TWO_STOPS = [{"product": "gear", "downtime": 10}, {"at": 1004, "line": "gear", "downtime": 10}]


def chart_texts(file):
    run("plan", file, "--output", "chart.svg")
    return [element.text for element in ElementTree.parse("chart.svg").findall(".//{*}text")]


def with_every_lever():
    """The press works 5 hours on Saturday, at working hour 10. The spare, which does not, is closed in
    hour 6 and so makes its nuts in hours 5 and 7 to 9."""
    hours = {"overtime": [{"when": "Sat 08:00-13:00", "cost": 9}]}
    lines = [
        {"name": "press", "cycle_time": 10, **hours},
        {"name": "spare", "closed": [{"at": 6, "length": 1}]},
    ]
    problem = wheel(lines=lines, bolt={"stock": 8}, recovery_cycles=3, **WEEKDAYS)
    press = [("bolt", 1, 40), ("bolt", 2, 40), ("nut", 2, 40), ("bolt", 3, 40)]
    return result_of(problem, scored(problem, [("press", 10)], press=press, spare=[("nut", 1, 40)]))


def test_the_chart_shows_moves_skips_shifts_closures_and_stock_outs():
    texts = set(shown.chart_texts(with_every_lever()))

    assert {"moved here", "skipped", "extra shift", "Sat 08:00", "closed", "out of stock", "08 Mar"} <= texts


def test_an_extra_shift_gets_room_on_the_time_axis_and_a_closure_interrupts_a_run():
    result = with_every_lever()
    scene = Scene(View(result, result.evaluation, EVERYTHING))

    assert [box.across for box in scene.boxes["extra shift"]] == [pytest.approx((10, 15))]
    assert [box.across for box in scene.boxes["moved here"]] == [
        pytest.approx((5, 6)),
        pytest.approx((7, 10)),
    ]
    assert [box.across for box in scene.boxes["closed"]] == [pytest.approx((6, 7)), pytest.approx((10, 15))]
    assert scene.marks["out of stock"][0][0] == pytest.approx(2)


def test_the_bars_of_an_order_book_name_their_order_and_product():
    problem = book(("A", 40, 2), ("B", 30, 10), downtime=0)
    texts = shown.chart_texts(result_of(problem, scored(problem, press=[("A", 40), ("B", 30)])))

    assert {"Shop: production plan", "A", "B", "bolt", "40", "Working hours since the start"} <= set(texts)
    assert not any("stop" in text or "ideal" in text for text in texts)


def test_the_chart_shows_the_stop_setups_and_cut_and_late_lots():
    texts = chart_texts(write_shop(product(line="hobber", setup_time=0.5)))

    assert {"hobber", "ideal", "plan", "10 h", "gear 80", "Working hours since the stop"} <= set(texts)
    assert {"stop", "setup", "cut short", "late", "back on schedule"} <= set(texts)


def test_the_chart_of_a_later_stop_shows_when_it_came_and_what_was_made():
    assert {"last stop", "made already"} <= set(chart_texts(write_shop(disruptions=TWO_STOPS)))


def test_the_chart_of_a_large_plant_says_what_it_leaves_out():
    """Idle time wins back a stop of 10 hours in five cycles, so the sixth is the first on time."""
    products = [product(f"part-{number}") for number in range(30)]
    stops = [{"product": f"part-{number}", "downtime": 10 if number >= 22 else 1} for number in range(30)]
    texts = chart_texts(write_shop(*products, recovery_cycles=20, disruptions=stops))

    assert {text for text in texts if text.startswith("part-") and " " not in text} == {
        f"part-{n}" for n in range(22, 30)
    }
    assert any("8 of 30 lines hit hardest and the first 6 of 20 cycles" in text for text in texts)


def test_a_png_warns_of_a_character_that_no_font_has():
    result = run("plan", write_shop(product("gear \U000f1234")), "--output", "chart.png")

    assert Path("chart.png").read_bytes().startswith(b"\x89PNG")
    assert "no installed font has" in result.stderr


def test_a_spare_has_no_schedule_to_get_back_to():
    problem = wheel(
        lines=[{"name": "press", "cycle_time": 10}, {"name": "spare", "closed": [{"at": 5, "length": 3}]}]
    )
    evaluation = scored(
        problem, press=[("bolt", 1, 40), ("bolt", 2, 40), ("nut", 2, 40)], spare=[("nut", 1, 40)]
    )

    assert (evaluation.runs.late[-1], evaluation.lines[1].back_on_schedule) == (True, None)
    assert shown.chart_texts(result_of(problem, evaluation)).count("ideal") == 1


def test_stores_that_run_out_close_together_are_named_together():
    stores = [{"name": name, "stock": 8} for name in ("bolt", "nut")]
    figures = {**shown.FIGURES, "line": "press", "demand": 4, "setup_cost": 0, "holding_cost": 0}
    problem = wheel(products=stores, defaults=figures, recovery_cycles=1)
    evaluation = scored(problem, press=[("bolt", 1, 40), ("nut", 1, 40)])

    assert "bolt and nut" in shown.chart_texts(result_of(problem, evaluation))


def test_a_narrow_bar_has_the_words_that_tell_its_product_from_the_others():
    name = "M12 countersunk zinc bolt"
    problem = wheel(bolt={"name": name}, disruptions=[{"product": name, "downtime": 5}])
    result = result_of(problem, scored(problem, press=[(name, 1, 40), ("nut", 1, 40)]))
    labels = Scene(View(result, result.evaluation, EVERYTHING)).labels

    assert [name, "M12"] in [label.names for label in labels]
