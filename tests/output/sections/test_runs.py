"""What the terminal tells of a plan with levers. `tests/output/shown.py` describes the plant."""

from dataclasses import replace

import pytest

from recovery_cli.model.building.first_stop import first_instance
from recovery_cli.model.constraints import Constraint
from recovery_cli.model.evaluator import evaluate_lineup
from recovery_cli.output.formats.exports import export
from recovery_cli.output.sections.view import EVERYTHING
from recovery_cli.planning.result import (
    Action,
    Easing,
    Explanation,
    LeverSaving,
    Remedy,
    RemedySaving,
    shortfall,
)
from tests.cli.planner import flat, product, run, write_shop
from tests.output.shown import WEEKDAYS, printed, result_of, scored, wheel, words
from tests.run_plants import random_lineup, random_run_plant

LISTED = [("bolt", 1, 40), ("nut", 1, 40), ("bolt", 2, 40), ("nut", 2, 40)]
WITHOUT_FIRST_NUTS = [LISTED[0], *LISTED[2:]]


def skipping(**fields):
    """The first nuts lose 240. The bolts end 5 hours late, which costs 2."""
    problem = wheel(allow=["skip", "move"])
    return result_of(problem, scored(problem, press=WITHOUT_FIRST_NUTS), levers=problem.allow, **fields)


def test_things_to_do_come_first_and_then_what_each_lever_saves():
    actions = (Action("skip", "press", "Skip nut's first lot"), Action("cut", "press", "Cut it", None, True))
    levers = (LeverSaving("skip", 12.5, proven=True), LeverSaving("move", 30, proven=False))
    text = words(skipping(actions=actions, explanation=Explanation((), (), None, levers)))

    assert "What to do on press - Skip nut's first lot. - Cut it (not the stop's doing). What each" in text
    assert "- Moving saves up to $30.00. - Skipping saves $12.50." in text
    assert text.index("What each lever saves") < text.index("Good units still to make")
    assert "press nut 40 0 40 skipped" in text


@pytest.mark.parametrize(
    ("gap", "status", "scale", "claim"),
    [
        (0, "optimal", 242, "It is proven to be the best with the levers skip and move."),
        (24.204, "feasible", 242, "but not proven best. At least $217.79 of this loss cannot be avoided."),
        (300, "feasible", 242, "but not proven best. No such plan earns more than $"),
        (0.04, "optimal", 484, "within $0.04 (0.0083% of its gain on the listed plan)"),
        (None, "feasible", 242, "It is the best found with the levers skip and move, but not proven best."),
    ],
)
def test_the_headline_claims_only_what_is_proven(gap, status, scale, claim):
    result = skipping(status=status, scale=scale)
    text = words(replace(result, bound=None if gap is None else result.profit + gap))

    assert text.startswith("Shop: this plan loses $242.00 against the ideal plan.")
    assert claim in text


def test_what_the_stop_costs_is_set_apart_from_what_the_plan_gains_anyway():
    claim = "With no stop, a plan would beat the ideal one by $8.00, so the stop costs"

    assert f"{claim} $250.00." in words(skipping(loss_without_stop=-8, stop_cost_proven=True))
    assert f"{claim} about $250.00." in words(skipping(loss_without_stop=-8))


def test_costs_of_nothing_are_left_out():
    text = words(skipping())

    assert "backorder 0.00 2.00 +2.00 profit" in text
    assert not {"overtime", "moving", "changes", "rework", "inspection"} & set(text.split())


def test_the_lost_sale_penalty_is_not_called_the_lost_sales():
    text = flat(run("plan", write_shop(product(lost_sale_cost=1))).stdout)

    assert "lost-sale penalty 0.00 40.00 +40.00" in text
    assert "on top of the lost margin" in text


def test_a_plan_with_an_empty_run_points_to_allow():
    """A stop of 14 hours takes all of a first lot of 8, beyond the 6 that idle time wins back."""
    assert '1 run makes little or nothing. Add "allow:' in flat(run("plan", write_shop(downtime=14)).stdout)
    assert "allow" not in run("plan", write_shop()).stdout


def test_the_schedule_shows_split_and_moved_runs():
    """The spare is set up by hour 5, when the nuts are released."""
    problem = wheel()
    press = [("bolt", 1, 40), ("nut", 1, 10), *LISTED[2:]]
    text = words(result_of(problem, scored(problem, press=press, spare=[("nut", 1, 30)])))

    assert "nut 1 10 9:00 10:00 11:00 2 h ^ part 2 of 2 bolt 2" in text
    assert "nut 1 30 4:00 5:00 8:00 - ^ part 1 of 2, moved from press" in text
    assert "Schedule of spare product" in text


def test_the_schedule_shows_the_stop_an_extra_shift_and_a_closure_on_the_clock():
    """Friday's hours end as the nuts are set up. Saturday's shift makes them, and sets up the bolts."""
    hours = {
        "overtime": [{"when": "Sat 08:00-13:00", "cost": 9}],
        "closed": [{"when": "2027-03-08 07:00-08:00"}],
    }
    problem = wheel(press=hours, **WEEKDAYS)
    text = words(result_of(problem, scored(problem, [("press", 10)], press=LISTED)))

    assert (
        "down until Fri 05 Mar 11:00 bolt 1 40 - Fri 05 Mar 11:00 15:00 5 h "
        "extra shift Sat 06 Mar 08:00 to 13:00 nut 1 40 Fri 15:00 Sat 06 Mar 08:00 12:00 1 h "
        "bolt 2 40 Sat 12:00 Mon 08 Mar 06:00 11:00 1 h closed Mon 08 Mar 07:00 to 08:00 nut 2"
    ) in text
    assert "overtime 0.00 9.00 +9.00" in text


def test_a_line_is_not_back_on_schedule_before_a_run_that_a_closure_makes_late():
    """The second nuts start on time at hour 15, and end half an hour late."""
    stop = [{"product": "bolt", "downtime": 1}]
    problem = wheel(press={"closed": [{"at": 16, "length": 0.5}]}, disruptions=stop)
    evaluation = scored(problem, press=[("bolt", 1, 30), *LISTED[1:3], ("nut", 2, 40)])
    in_time = scored(problem, press=[("bolt", 1, 30), *LISTED[1:3], ("nut", 2, 35)])

    assert in_time.lines[0].back_on_schedule == 5
    assert evaluation.lines[0].back_on_schedule is None


def test_with_levers_a_lot_that_is_seconds_late_is_not_pointed_out():
    def late(seconds):
        problem = wheel(allow=["skip"], disruptions=[{"product": "bolt", "downtime": f"{seconds} s"}])
        return scored(problem, press=LISTED).jobs.late.any()

    assert (late(10), late(40)) == (False, True)


def test_a_long_name_stands_above_its_run_so_that_the_schedule_stays_one_table():
    name = "countersunk-bolt-M12x40-zinc-plated"
    problem = wheel(bolt={"name": name}, disruptions=[{"product": name, "downtime": 5}], **WEEKDAYS)
    press = [(name if product == "bolt" else product, *rest) for product, *rest in LISTED]
    schedule = printed(result_of(problem, scored(problem, press=press))).partition("Schedule of")[2]

    assert schedule.count("cycle") == 1
    assert f"\n  down until Fri 05 Mar 11:00\n{name}\n    1 " in schedule


def test_a_stopped_line_whose_work_went_elsewhere_is_back_on_schedule_once_repaired():
    problem = wheel(bolt={"also_on": ["spare"]}, disruptions=[{"product": "bolt", "downtime": 4}])
    evaluation = scored(problem, press=LISTED[1:], spare=LISTED[:1])

    assert "press 4 h 10 h once repaired" in words(result_of(problem, evaluation))


def test_a_store_that_runs_out_is_shown():
    """8 bolts last 2 hours. From hour 5 the press gains 6 an hour on the 12 that wait, so 20 are late."""
    problem = wheel(bolt={"stock": 8})
    text = words(result_of(problem, scored(problem, press=WITHOUT_FIRST_NUTS)))

    assert "Out of stock product runs out units late or lost bolt after 2 h 20 " in text


def test_broken_rules_are_told_in_words():
    problem = wheel(bolt={"min_lot": 30, "lot_multiple": 10})
    press = [("bolt", 1, 24), *LISTED[1:]]
    text = words(result_of(problem, scored(problem, press=press), status="infeasible"))

    assert "- press ends 3 h 24 min behind schedule" in text
    assert (
        "- a run of bolt is 6 units below its least run - a run of bolt is 4 units off its lot multiple"
        in text
    )


def test_a_given_plan_is_told_apart_from_the_solvers():
    problem = wheel(press={"overtime": [{"at": 10, "length": 5, "cost": 9}]})
    press = [("bolt", 1, 40), ("nut", 2, 40), ("bolt", 2, 40)]
    given = scored(problem, [("press", 10)], press=press, spare=[("nut", 1, 40)])
    best = scored(problem, press=WITHOUT_FIRST_NUTS)
    text = words(result_of(problem, given, best=best, levers=("move",), levers_used=("move", "overtime")))

    assert "It uses the levers move and overtime. The solver was not allowed to use overtime." in text
    assert "solver's plan nut 1 40 first on spare skipped Other differences" in text
    assert "this plan runs nut's lot 2 before bolt's lot 2." in text
    assert "Only this plan works the extra shift of 5 h at 10:00 on press." in text


def test_no_plan_names_its_constraints_in_words():
    assert "- the schedule of gear cannot be met" in run("plan", write_shop(downtime=45)).stdout


@pytest.mark.parametrize("seed", range(40))
def test_any_plan_shows_every_run_within_80_columns(seed):
    problem = random_run_plant(seed, orders=6 * (seed % 2), whole=seed % 3 > 0)
    instance = first_instance(problem)
    given, other = (evaluate_lineup(instance, random_lineup(instance, seed + step)) for step in (0, 99))
    result = result_of(problem, given, best=other if seed % 4 < 2 else None, without_stop=other)
    text = printed(result, EVERYTHING)
    keys = {each.name for each in problem.orders or problem.products}
    schedule = text.partition("\nSchedule")[2].splitlines()

    assert sum(line.partition(" ")[0] in keys for line in schedule) == len(given.runs)
    assert max(map(len, text.splitlines())) <= 80
    assert not {"nan", "inf", "None"} & set(text.split())
    assert not any(constraint.name in text for constraint in given.constraints if ":" in constraint.name)
    if seed < 6:
        assert b"<svg" in export(result, ".html")


@pytest.mark.parametrize(
    ("certainty", "said"), [("proven", ""), ("at_least", "at least "), ("about", "about ")]
)
def test_a_remedys_saving_is_worded_as_surely_as_it_is_known(certainty, said):
    saving = RemedySaving(Remedy("downtime", "press", 1, "1 h less downtime on press"), 7, certainty)
    text = words(skipping(explanation=Explanation((), (), None, remedies=(saving,))))

    assert f"What would help - 1 h less downtime on press would save {said}$7.00." in text


@pytest.mark.parametrize(
    ("easing", "worth"),
    [
        (Easing("budget", 4, 6, proven=True), "$6.00 for $4.00 more"),
        (Easing("budget", 4, 6, proven=False), "at least $6.00 for $4.00 more"),
        (Easing("budget", 0, 0, proven=True), "nothing by itself"),
        (Easing("budget", 0, 0, proven=False), "not known"),
    ],
)
def test_a_limit_on_whole_lots_is_priced_by_what_easing_it_was_found_to_save(easing, worth):
    """The 120 units that are made cost 480."""
    problem = wheel(limits={"budget": 480})
    limits = [Constraint("budget", "", 0.0, True), Constraint("schedule", "press", 0.0, True)]
    lost = (shortfall("nut", ["joint_limits"], limits),)
    explanation = Explanation(lost, (), None, easings=(easing,))
    text = words(result_of(problem, scored(problem, press=WITHOUT_FIRST_NUTS), explanation=explanation))

    assert f"easing it saves the budget {worth}" in text
    assert "nut 40 several limits together: the budget; getting press back on schedule" in text
