"""What the terminal tells a planner. `tests/cli/planner.py` works out the plant's figures."""

import re

import pytest

from tests.cli.planner import flat, product, run, run_json, write_shop


def shown(*arguments, **options):
    return flat(run("plan", *arguments, **options).stdout)


def test_a_plan_is_told_from_loss_to_schedule():
    text = shown(write_shop())

    assert text.startswith("Shop: this plan loses $247.20 against the ideal plan. It is proven to be")
    assert "of lot sizes in the listed order. What to do - Cut gear's first lot from 80 to 40." in text
    assert "gear 80 40 80 80 cut, late late late" in text
    assert "gear 10 h 10 h after 30 h" in text
    assert "getting gear back on schedule $" in text
    assert "schedule:" not in text
    assert "gear 40 getting gear back on schedule" in text
    assert "revenue 2,400.00 2,000.00 -400.00" in text
    assert "profit 1,440.00 1,192.80 -247.20" in text
    assert "down until 10:00 gear 1 40 - 10:00 14:00 6 h gear 2 80 - 14:00 22:00 4 h" in text


def test_the_plan_is_set_against_unaided_ones():
    """Dropping the first lot loses 480. Making everything pays 19.20 of backorders, and ends 4 hours late."""
    text = shown(write_shop())

    assert "from the first lots would lose $232.80 more." in text
    assert "would lose $228.00 less, but breaks 1 constraint: gear ends 4 h behind schedule." in text


def test_what_would_help():
    """An hour is 10 units, each earning 6 less 0.06 of lateness. With a fourth cycle the loss is 134.40."""
    text = shown(write_shop())

    assert "1 h less downtime on gear would save $59.40." in text
    assert "One more recovery cycle would save $112.80." in text


def test_the_loss_that_limits_cause_anyway_is_set_apart():
    """720 buys 180 of 240 units, stop or no stop, and a fourth cycle would lose all its 480."""
    text = shown(write_shop(product(backorder_cost=0), limits={"budget": 720}))

    assert "Even with no stop, the limits would cause a loss of $360.00. The stop adds $0.00." in text
    assert "the budget $6.00 for $4.00 more" in text
    assert "the budget is exceeded by $240.00" in text
    assert "would lose $480.00 more, as the same limits would have to cover more lots." in text


def test_limits_that_cut_only_lots_that_lose_money_are_not_said_to_cause_a_loss():
    """Each unit loses 1, so making none saves 240."""
    text = shown(write_shop(product(price=3), limits={"budget": 720}))

    assert "earns $240.00 more than the ideal plan" in text
    assert "even with no stop, but that would cost no profit." in text


def test_products_are_grouped_by_line_and_stopped_lines_come_first():
    """The press has 2 idle hours a cycle, before A. After an hour's stop in B, A starts on time at hour 6."""
    a, b = (product(name, line="press", demand=4, lot_size=None) for name in "AB")
    lines, stops = [{"name": "press", "cycle_time": 10}], [{"product": "B", "downtime": 1}]
    text = shown(write_shop(product("C", line="lathe"), a, b, lines=lines, disruptions=stops))

    assert "press B 40 40 40 40 late press A 40 40 40 40 lathe C 80 80 80 80" in text
    assert "press 1 h 10 h after 6 h lathe - 10 h never behind" in text
    assert re.search("Schedule of press product .* B 1 40 - 1:00 5:00 1 h A 1 40 - 6:00 10:00 - B 2", text)
    assert text.index("Schedule of press") < text.index("Schedule of lathe (times assumed)")


def test_the_schedule_has_clock_times_setups_and_units_to_start():
    """At 80% good, 80 units take 100 starts. Cycle 1 ends at 17:20, and cycle 2 is due at 19:00."""
    gear = product(production_rate=12.5, reliability=0.8, setup_time="30 min")
    text = shown(write_shop(gear, downtime="20 min", stopped_at="2026-12-21 09:00"))

    assert "gear 1 80 100 - Mon 21 Dec 09:20 17:20 20 min" in text
    assert "gear 2 80 100 18:30 Mon 21 Dec 19:00 Tue 03:00 -" in text
    assert "gear 20 min 10 h Mon 21 Dec 19:00" in text


def test_later_stops_show_the_plan_in_force_the_changes_and_each_loss():
    """The same stop again, long after the recovery, costs the same again."""
    stops = [{"product": "gear", "downtime": 10}, {"at": 1000, "line": "gear", "downtime": 10}]
    text = shown(write_shop(disruptions=stops))

    assert text.startswith("Shop: the plan now in force loses $247.20")
    assert "the 2 stops cost $494.40 in total" in text
    assert "1 0 min gear $247.20 2 1,000 h gear $247.20 total $494.40" in text
    assert "gear 1 80 40 6 h later gear 2 80 80 4 h later gear 3 80 80 2 h later" in text


def test_a_budget_that_binds_anew_after_a_later_stop_is_pointed_out():
    stops = [{"product": "gear", "downtime": 1}, {"at": 1000, "line": "gear", "downtime": 1}]
    result = run("plan", write_shop(disruptions=stops, limits={"budget": 720}))

    assert "the budget applies anew" in result.stderr


def test_the_stop_that_leaves_no_plan_is_named():
    stops = [{"product": "gear", "downtime": 1}, {"at": 1000, "line": "gear", "downtime": 45}]
    result = run("plan", write_shop(disruptions=stops), "--output", "plan.json")

    assert result.exit_code == 3
    assert "stop 2" in flat(result.stdout)


@pytest.mark.parametrize("cycles", [3, 50])
@pytest.mark.parametrize("columns", [40, 80, 200])
def test_no_number_is_cut_short(cycles, columns):
    """Each figure of the JSON is one word of the tables, with lots near a billion and money near 10^14."""
    huge = {"demand": 98_765_432.1, "production_rate": 123_456_790, "lot_size": 987_654_321}
    gear = product("a gear with quite a long name", line="the first line", price=12_345, **huge)
    file = write_shop(gear, recovery_cycles=cycles)
    document, text = run_json("plan", file), run("plan", file, "--all", columns=columns).stdout
    words = text.split()

    for lot in set(lots := document["products"][0]["lots"]):
        assert words.count(f"{lot:,}") >= 2 * lots.count(lot)
    for figure in (document["revenue"], document["profit"], *filter(None, document["costs"].values())):
        assert f"{figure:,.2f}" in words
    assert "…" not in text
    assert columns < 80 or max(map(len, text.splitlines())) <= columns


def test_a_large_plant_shows_what_changed_and_how_to_see_the_rest():
    products = [product(f"part-{number}", line=f"line-{number}") for number in range(150)]
    file = write_shop(*products, disruptions=[{"product": "part-77", "downtime": 10}])
    brief, everything = run("plan", file).stdout, run("plan", file, "--all").stdout

    assert set(re.findall(r"part-\d+", brief)) == {"part-77"}
    assert "Products with a cut or late lot: 1 of 150. Add --all to see the rest." in flat(brief)
    assert len(brief.splitlines()) < 80
    assert everything.count("Schedule of line-") == 150
    assert "--all" not in everything


def test_a_large_plant_with_every_line_hit_shows_the_worst():
    products = [product(f"part-{number}", price=10 + number) for number in range(150)]
    text = run("plan", write_shop(*products)).stdout

    assert "part-149 80 40" in flat(text)
    assert "What to do - Cut part-149's first lot" in flat(text)
    assert "part-0 80" not in flat(text)
    assert len(text.splitlines()) < 140
