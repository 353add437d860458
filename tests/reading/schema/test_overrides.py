import pytest

from recovery_cli.reading.problem.loader import load_text
from tests.reading.samples import entry, error, errors_of, problem, text

STOPS = "disruptions:\n- {at: 2, line: gear, downtime: 5}\n- {product: gear, downtime: 1, produced: 7}"


def test_each_kind_of_key():
    changed = problem(
        STOPS,
        [
            "Recovery-Cycles=8",
            "limits.budget=5e6",
            "defaults.reliability=90%",
            "products.gear.demand = 25/h",
            "disruptions.gear.downtime=9h",
            "lines.gear.cycle_time=2 days",
            "calendar.days=[Mon, Tue]",
            "name=[trial] a=b",
        ],
    )
    assert (changed.recovery_cycles, changed.budget, changed.name) == (8, 5e6, "[trial] a=b")
    assert (changed.products[0].demand, changed.products[0].reliability) == (600, 0.9)
    assert (changed.stops[0].downtime, changed.stops[0].produced) == (0.375, 7)
    assert changed.later_stops[0].downtime == 5
    assert (changed.lines[0].cycle_time, changed.clock.calendar.days) == (2, {0, 1})


@pytest.mark.parametrize("name", ["1.10", "a.b.c", "=1+1", "spur gear", "007", "齿轮"])
def test_any_name_can_be_addressed(name):
    assert problem(overrides=[f"products.{name}.demand=1.5"], name=name).products[0].demand == 1.5


def test_the_last_one_wins_and_a_blank_removes():
    assert problem(overrides=["limits.budget=1", "limits.budget=2"]).budget == 2
    assert problem("limits: {budget: 5}", ["limits.budget="]).budget is None
    assert problem(STOPS, ["disruptions=none"]).stops == ()


def test_a_key_replaces_its_alternative():
    assert problem(overrides=["products.gear.markup=3"]).products[0].price == 30
    dated = "stopped_at: 2026-12-21 09:00\ndisruptions: [{product: gear, until: 2026-12-22 09:00}]"
    assert problem(dated, ["disruptions.gear.downtime=3"]).stops[0].downtime == 3


def test_a_stop_can_be_added():
    assert problem(overrides=["disruptions.gear.downtime=12 h"]).stops[0].downtime == 0.5


def test_only_the_named_entry_changes_where_an_alias_shares_it():
    shared = (
        text("defaults: *gear")
        .replace("- name", "- &gear\n    name")
        .replace("defaults", "  - name: b\ndefaults")
    )
    assert [item.demand for item in load_text(shared, overrides=["products.gear.demand=1"]).products] == [
        1,
        400,
    ]


def test_an_override_does_not_change_how_the_file_reads():
    changed = problem(overrides=["limits.budget=12,5"], unit_cost="1.500", holding_cost=1)
    assert (changed.budget, changed.products[0].unit_cost) == (12.5, 1.5)


@pytest.mark.parametrize(
    ("override", "cause"),
    [
        ("recovery_cycles", "expected KEY=VALUE"),
        ("recovery_cycle=3", 'did you mean "recovery_cycles"?'),
        ("limits.budgte=3", 'did you mean "budget"?'),
        ("products.gaer.demand=3", 'unknown product "gaer"; did you mean "gear"?'),
        ("products.gear.demnd=3", 'did you mean "demand"?'),
        ("products.demand=3", "expected products.NAME.KEY=VALUE"),
        ("time_unit.x=3", "expected time_unit=VALUE"),
        ("products.gear.demand=5000", "more than its line can make"),
        ("disruptions.worm.downtime=1", 'unknown product "worm"'),
        ("recovery_cycles=0", "must be above 0"),
        ("limits={budget: 1", "broken YAML"),
    ],
)
def test_a_faulty_override_is_blamed_on_the_command_line(override, cause):
    message = error(overrides=[override])
    assert message.startswith("--set: ")
    assert cause in message


def test_faults_in_overrides_and_in_the_file_come_together():
    assert len(errors_of(problem, entry(name="worm", price="x"), ["a=1", "limits.space=-1"])) == 3
