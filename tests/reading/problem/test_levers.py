"""The keys of levers, other lines, changeovers, stock and lots, in a rotation."""

import math
from pathlib import Path

import pytest

from recovery_cli.core.cycle import line_cycles
from recovery_cli.core.problem import LEVERS, Changeover
from recovery_cli.core.routing import OtherLine
from recovery_cli.reading.problem.loader import load, load_text
from tests.reading.samples import entry, error, problem, product

ROOT = Path(__file__).parents[3]


def shared(rest="", read=problem, **changes):
    """Gear and worm on one mill. Each holds for 0.1 · 400² / 1000 = 16, and sets up for 50."""
    return read(entry(name="worm", line="mill") + rest, line="mill", **changes)


def warning(loaded):
    (only,) = loaded.warnings
    return only


def test_the_cases_and_the_examples_earn_no_warning():
    files = [*ROOT.glob("tests/run_cases/*.yaml"), *ROOT.glob("configs/*.yaml")]
    assert len(files) > 30
    for file in files:
        loaded = load(file)
        assert len(loaded.warnings) == bool(loaded.ranges), loaded.warnings


@pytest.mark.parametrize("page", ["problem-file", "levers", "orders"])
def test_the_file_that_opens_a_page_is_clean(page):
    example = (ROOT / f"docs/{page}.md").read_text(encoding="utf-8").split("```")[1].removeprefix("yaml")
    assert load_text(example).warnings == ()


@pytest.mark.parametrize(
    ("written", "levers"),
    [
        ("all", LEVERS),
        ("[All]", LEVERS),
        ("[split, Skip]", ("skip", "split")),
        ("reorder, skip and split", ("skip", "reorder", "split")),
        ("none", ()),
        ("[]", ()),
    ],
)
def test_levers(written, levers):
    assert problem(f"allow: {written}").allow == levers


def test_a_line_has_the_levers_of_the_file_unless_it_gives_its_own():
    def of_line(written, overrides=()):
        return problem(f"lines: [{{name: gear, cycle_time: 2, allow: {written}}}]", overrides).lines[0].allow

    assert [of_line(written) for written in ("null", "[]", "none", "skip")] == [None, (), (), ("skip",)]
    assert of_line("skip", ["lines.gear.allow=none"]) == ()


@pytest.mark.parametrize("written", ["[a, b]", "a, b", "a; b", "[a, {line: b}]", "[gear, a, b]"])
def test_other_lines_by_name(written):
    assert product(also_on=written).also_on == (OtherLine(line="a"), OtherLine(line="b"))


def test_another_line_has_figures_with_units():
    (other,) = product(also_on="{line: b, production_rate: 10/h, setup_time: 6 h, extra_cost: $2}").also_on
    assert other == OtherLine(line="b", production_rate=240, setup_time=0.25, extra_cost=2)


def test_the_default_lines_leave_out_a_products_own():
    plant = problem(entry(name="worm") + "defaults: {also_on: [gear, worm]}")
    assert [[other.line for other in item.also_on] for item in plant.products] == [["worm"], ["gear"]]


@pytest.mark.parametrize("name", ["pres 2", "Press 2", "press2", "press-02", "prses 2"])
def test_a_slip_of_the_pen_makes_no_spare_line(name):
    assert 'did you mean "press 2"?' in error(line="press 2", also_on=name)
    assert product(f"lines: [{{name: {name}}}]", line="press 2", also_on=name).also_on[0].line == name


@pytest.mark.parametrize(
    ("line", "spare"),
    [("press 2", "press 3"), ("press A", "press B"), ("pressA", "pressB"), ("L1", "L11"), ("east", "west")],
)
def test_another_name_is_a_spare_line(line, spare):
    assert problem("allow: move", line=line, also_on=spare).warnings == ()


def test_changeovers_give_the_setups_of_the_listed_order():
    """The costs add up to 14 + 50, so the cycle is sqrt(2 · 64 / 32) = 2 days."""
    cycle = line_cycles(
        shared(
            "changeovers:\n- {from: worm, to: gear, time: 3 h, cost: 99}\n"
            "- {from: worm, to: gear, cost: 14, line: mill}\n- {from: gear, to: worm, time: 6 h}",
            setup_time=0.1,
        )
    )["mill"]
    assert (cycle.setup_times, cycle.setup_costs) == ((0.1, 0.25), (14, 50))
    assert (cycle.length, cycle.idle, *cycle.lots) == pytest.approx((2, 0.05, 800, 800))
    assert not cycle.given


def test_a_cycle_must_leave_room_for_its_changeovers():
    rest = "changeovers: [{from: gear, to: worm, time: 1}]\nlines: [{name: mill, cycle_time: 4}]"
    assert "the least is 5 days" in shared(rest, error)


def test_changeovers_that_say_nothing_new_are_dropped():
    twice = "- {from: gear, to: worm, time: 1 h}\n" * 2
    plant = shared(f"changeovers:\n{twice}- {{from: gear, to: gear, time: 0}}")
    assert plant.changeovers == (Changeover(from_product="gear", to_product="worm", time=1 / 24),)
    assert plant.warnings == ()


@pytest.mark.parametrize(("multiple", "lot"), [(300, 900), (400, 1200), (5000, 5000)])
def test_a_lot_is_the_nearest_multiple_and_at_least_one(multiple, lot):
    plant = problem(lot_multiple=multiple)
    cycle = line_cycles(plant)["gear"]
    assert (cycle.lots, cycle.length) == ((lot,), max(2.5, lot / 1000))
    assert f"rounding to a multiple of {multiple:,}" in warning(plant)


def test_rework_counts_in_the_rate_of_good_units():
    """Of 1,000 started a day, 200 are bad and 100 mended, which takes a further quarter of a day."""
    mended = product(reliability="80%", rework_share="50%", rework_rate="400/day", rework_cost=1)
    assert mended.good_rate == pytest.approx(900 / 1.25)


@pytest.mark.parametrize(
    ("written", "message"),
    [
        ({"rest": "allow: [skip, reoder]"}, 'allow: unknown lever "reoder"; did you mean "reorder"?'),
        ({"rest": "allow: {skip: true}"}, "must be a list"),
        ({"rest": "changeovers: [{from: gear, to: wurm}]"}, 'changeovers[1].to: unknown product "wurm"'),
        ({"rest": "changeovers: [{from: gear, to: worm, line: mil}]"}, 'unknown line "mil"'),
        ({"rest": "changeovers: [{from: gear, time: 1}]"}, "to: is required"),
        ({"rest": "changeovers: [{from: gear, to: worm, time: -1}]"}, "must not be negative"),
        ({"rest": "changeovers: [{from: gear, to: worm}, {from: gear, to: worm, cost: 2}]"}, "listed twice"),
        ({"rest": "lines: [{name: mill, set_up_for: gear}]"}, "applies only with orders"),
        ({"also_on": "worm"}, '"worm" is a product; its line is "mill"'),
        ({"also_on": "[b, b]"}, "listed twice"),
        ({"also_on": "[{line: mill, setup_time: 1}]"}, "is the own line"),
        ({"also_on": "[{setup_time: 1}]"}, "line: is required"),
        ({"also_on": "[{line: b, production_rate: 0}]"}, "also_on[b].production_rate: must be above 0"),
        ({"also_on": ", ".join(f"L{n}" for n in range(101))}, "limit of 100 other lines"),
        ({"also_on": "b", "rest": "disruptions: [{product: b, downtime: 1}]"}, "is a spare line"),
        ({"lot_multiple": 2.5}, "not a whole number"),
        ({"stock": -1}, "must not be negative"),
        ({"rework_share": "120%"}, "at most 1"),
    ],
)
def test_faults(written, message):
    assert message in shared(read=error, **written)


@pytest.mark.parametrize(
    "written", [{"rest": "allow: all"}, {"rest": "change_cost: 5"}, {"stock": 5}, {"rework_share": 0.5}]
)
def test_the_published_formulation_takes_none_of_them(written):
    rest = f"formulation: published\n{written.pop('rest', '')}"
    assert "is not part of the published formulation" in error(rest, **written)


@pytest.mark.parametrize(
    ("written", "message"),
    [
        ({"rest": "allow: [move]"}, "no product has also_on"),
        ({"rest": "allow: [overtime]"}, "no line offers any"),
        ({"rest": "lines: [{name: mill, allow: overtime}]"}, "the line offers none"),
        ({"rest": "changeovers: [{from: gear, to: gear, time: 1}]"}, "to itself"),
        (
            {"also_on": "b", "rest": "allow: move\nchangeovers: [{from: gear, to: worm, line: b}]"},
            'does not make "worm"',
        ),
        (
            {"also_on": "b", "rest": "allow: none\nlines: [{name: b, cycle_time: 3}]"},
            "a spare line has no rotation",
        ),
        ({"also_on": "b"}, "allow: is not given, so no plan uses also_on; write allow: [move]"),
        ({"rework_cost": 1}, "no effect without rework_share"),
    ],
)
def test_a_key_that_can_do_nothing_earns_a_warning(written, message):
    assert message in warning(shared(**written))


def test_changeovers_between_products_that_never_meet_earn_a_warning():
    assert "share no line" in warning(problem(entry(name="worm") + "changeovers: [{from: gear, to: worm}]"))


def test_a_cycle_that_was_worked_out_may_be_implausible():
    """The cycle is 2.5 days · sqrt(0.1 / holding cost)."""
    assert "works out at 250 working days, which is unusually long" in warning(problem(holding_cost=1e-5))
    assert "works out at 36 min, which is unusually short" in warning(problem(holding_cost=1000))
    assert problem(holding_cost=1e-5, lot_size=100_000).warnings == ()
    assert math.isclose(line_cycles(problem(holding_cost=1e-3))["gear"].length, 25)
    assert problem(holding_cost=1e-3).warnings == ()


@pytest.mark.parametrize(
    ("key", "hint"),
    [
        ("min_lots", 'did you mean "min_lot"?'),
        ("relaibility", 'did you mean "reliability"?'),
        ("MOQ", 'did you mean "min_lot"?'),
        ("backorder", 'did you mean "backorder_cost"?'),
        ("cycle_time", "it belongs under lines"),
        ("allow", "it belongs at the top of the file"),
        *(
            (key, "expected name")
            for key in ("max_lot", "max_fill_rate", "min_stock", "lead_time", "labour_cost")
        ),
    ],
)
def test_a_hint_never_offers_a_key_of_another_meaning(key, hint):
    assert hint in error(**{key: 1})
