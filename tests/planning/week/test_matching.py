"""How an issued plan is matched to today's book, and what is said of one that cannot be."""

from pathlib import Path

import pytest

from recovery_cli import InputError, load, plan
from recovery_cli.model.building.first_stop import first_instance
from recovery_cli.model.evaluator import score
from tests.planning.week.books import book, in_force, issue, quickly, saved
from tests.small_shops import DAYS, SHAFT

ROOT = Path(__file__).parents[3]
WHOLE = {"A": (60, 60), "B": (40, 40)}


@pytest.mark.parametrize(
    ("today", "runs", "note"),
    [
        (["A a 60", "B b 40"], "A:20 B:40 A:40", None),
        (["A a 60 produced: 15", "B b 40"], "A:5 B:40 A:40", "Further on"),
        (["A a 60 produced: 25", "B b 40"], "B:40 A:35", "Further on"),
        (["A a 60", "B b 40 produced: 40"], "A:60", "Complete"),
        (["A a 60"], "A:60", "Complete"),
        (["A a 70", "B b 40"], "A:20 B:40 A:50", "With another quantity"),
        (["A a 15", "B b 40"], "A:15 B:40", "With another quantity"),
        (["A a 60 produced: 10", "B b 30"], "A:10 B:30 A:40", "With another quantity"),
        (["D b 10 due: 9", "C b 10 due: 3", "A a 60", "B b 40"], "A:20 B:40 A:40 C:10 D:10", "New"),
    ],
)
def test_the_book_says_what_is_true(tmp_path, today, runs, note):
    problem = book(today, issue(tmp_path, WHOLE, press="A:20 B:40 A:40"))

    assert in_force(problem) == {"press": runs}
    notes = quickly(problem, explain=False).since.notes
    assert any(each.startswith(note) for each in notes) if note else notes == ()


@pytest.mark.parametrize(
    ("today", "left"), [("A a 60", 45), ("A a 80", 45), ("A a 30", 30), ("A a 60 produced: 5", 40)]
)
def test_a_cut_stays_while_it_is_less_than_the_order(tmp_path, today, left):
    assert in_force(book([today], issue(tmp_path, {"A": (60, 45)}, press="A:45"))) == {"press": f"A:{left}"}


def test_an_order_that_was_left_out_stays_out(tmp_path):
    since = issue(tmp_path, {"A": (60, 60), "B": (40, 0)}, press="A:60")

    assert in_force(book(["B b 40", "A a 60"], since)) == {"press": "A:60"}


@pytest.mark.parametrize("line", ["saw", "sold"])
def test_a_run_that_its_line_cannot_make_goes_last_at_home(tmp_path, line):
    since = issue(tmp_path, WHOLE, press="B:40", **{line: "A:60"})

    assert in_force(book(["A a 60", "B b 40"], since)) == {"press": "B:40 A:60"}


def test_steps_that_would_wait_for_each_other_are_put_in_one_order(tmp_path):
    back = "{name: pin, steps: [{name: mill, line: mill, time: 1}, {name: turn, line: lathe, time: 1}]}"
    since = issue(tmp_path, sold="A.turn:10", mill="A.mill:10 B.mill:10", lathe="B.turn:10")
    instance = first_instance(book(["A shaft 10", "B pin 10"], since, f"{SHAFT}, {back}"))

    assert len(instance.in_force) == 4
    assert score(instance, instance.in_force).feasible


def test_shifts_are_matched_by_date(tmp_path):
    days = ("2027-02-27", "2027-03-06", "2027-03-07")
    worked = [{"line": "press", "at": 99, "starts_at": f"{day}T06:00:00"} for day in days]
    offer = "lines: [{name: press, overtime: [{when: Sat 06:00-14:00, cost: 5}]}]\n"
    result = quickly(
        book(["A a 900"], DAYS + offer + issue(tmp_path, None, worked, press="A:900")), explain=False
    )

    assert [f"{shift.starts_at:%F}" for shift in result.since.carried_on.overtime] == ["2027-03-06"]
    assert result.since.notes == (
        "Extra shifts that are past: 1, on press.",
        "Extra shifts that are no longer on offer: 1, on press.",
    )


def test_a_plan_whose_orders_are_mostly_unknown_may_be_another_plants(tmp_path):
    since = issue(tmp_path, press="A:60 X:1 Y:1")

    assert "may be another plant's plan" in book(["A a 60"], since).warnings[-1]
    assert "another plant's" not in " ".join(book(["A a 60", "X a 1 produced: 1"], since).warnings)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (None, "no such file"),
        ('{"schedule": [{"line": "pre', "is not valid JSON"),
        ("", "is empty|holds no plan"),
        ('{"schedule": [{"order": "A", "quantity": "many"}]}', r"schedule\[0\].quantity: expected a finite"),
        ('{"status": "infeasible", "schedule": []}', "holds no plan"),
    ],
)
def test_a_missing_or_damaged_plan_is_refused(tmp_path, content, cause):
    if content is not None:
        (tmp_path / "monday.json").write_text(content)

    with pytest.raises(InputError, match=f"monday.json.*({cause}).*issued plan"):
        load(ROOT / "configs/orders.yaml", since=tmp_path / "monday.json")


@pytest.mark.parametrize("suffix", [".json", ".csv", ".xlsx"])
def test_a_rotations_plan_is_refused(tmp_path, suffix):
    path = saved(plan(load(ROOT / "configs/disruption.yaml"), explain=False), tmp_path / f"plan{suffix}")

    with pytest.raises(InputError, match="is the plan of a rotation"):
        load(ROOT / "configs/orders.yaml", since=path)


def test_a_rotation_refuses_the_keys_of_the_week():
    for key in ("since=plan.json", "freeze=1", "open_lines=all", "use_stock=true"):
        with pytest.raises(InputError, match=f"{key.partition('=')[0]}.*orders"):
            load(ROOT / "configs/disruption.yaml", [key])
