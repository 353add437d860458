import pytest

from recovery_cli.core.line_hours import closures, extra_shifts
from tests.reading.samples import error, problem

# Monday at 10:00, with 76 working hours to go until the weekend and 80 in a week.
PLANT = "stopped_at: 2027-01-04 10:00\ncalendar: {days: [Mon-Fri], shifts: [06:00-14:00, 14:00-22:00]%s}\n"


def text(keys, calendar=""):
    return PLANT % calendar + f"allow: all\nlines: [{{name: gear, {keys}}}]"


def plant(keys, calendar=""):
    return problem(text(keys, calendar), time_unit="hour")


def shifts(when, horizon=160, more="", calendar=""):
    loaded = plant(f"overtime: [{{when: {when}, cost: 90}}]{more}", calendar)
    return extra_shifts(loaded.lines[0], loaded.clock, horizon)


def closed(keys, horizon=100):
    loaded = plant(keys)
    return [(closure.at, closure.length) for closure in closures(loaded.lines[0], loaded.clock, horizon)]


def spans(found):
    return [(shift.at, shift.length) for shift in found]


@pytest.mark.parametrize(
    "when",
    [
        "2027-01-09 06:00-14:00",
        "Sat 9 Jan 2027 6am-2pm",
        "09.01.2027 06:00 – 14:00",
        "2027-01-09 06:00 to 2027-01-09 14:00",
        "2027-01-09 06:00-2027-01-09 14:00",
        "2027-01-09T06:00/2027-01-09T14:00",
        "[2027-01-09 06:00, 2027-01-09 14:00]",
    ],
)
def test_a_dated_shift(when):
    (shift,) = shifts(when)
    assert (shift.line, shift.at, shift.length, shift.cost) == ("gear", 76, 8, 90)
    assert (str(shift.starts_at), str(shift.ends_at)) == ("2027-01-09 06:00:00", "2027-01-09 14:00:00")


def test_a_shift_by_date_and_length_is_dated_too():
    by_length = plant("overtime: [{at: 2027-01-09 06:00, length: 8 h, cost: 90}]").lines[0].overtime
    assert list(by_length) == shifts("2027-01-09 06:00-14:00")


def test_a_shift_may_be_put_between_working_hours_by_working_time():
    assert plant("overtime: [{at: 76, length: 8, cost: 90}]").warnings == ()


def test_weekly_shifts_reach_the_horizon_and_those_of_a_weekend_share_their_instant():
    assert spans(shifts("Sat-Sun 06:00-14:00", 156)) == [(76, 8), (76, 8), (156, 8), (156, 8)]
    assert spans(shifts("every Saturday 06:00-14:00", 155)) == [(76, 8)]
    assert spans(shifts("Mon-Fri 22:00-02:00", 45)) == [(12, 4), (28, 4), (44, 4)]
    assert spans(shifts("Fri 22:00 to Sun 00:00", 80)) == [(76, 26)]


def test_a_weekly_shift_is_not_on_offer_before_the_stop_on_a_holiday_or_in_a_closure():
    assert spans(shifts("Mon 04:00-06:00", 80)) == [(76, 2)]
    assert spans(shifts("Sat 06:00-14:00", calendar=", holidays: [2027-01-09]")) == [(156, 8)]
    assert spans(shifts("Sat 06:00-14:00", more=", closed: [{when: 2027-01-08 to 2027-01-11}]")) == [(156, 8)]


def test_a_shift_is_as_long_as_it_really_is_when_the_clocks_change():
    assert shifts("2027-03-28 00:00-08:00", calendar=", timezone: Europe/Berlin")[0].length == 7


@pytest.mark.parametrize(
    ("entry", "expected"),
    [
        ("when: 2027-01-05 04:00-10:00", [(12, 4)]),
        ("when: 2027-01-05", [(12, 16)]),
        ("when: 2027-01-08 to 2027-01-11", [(60, 32)]),
        ("when: 2027-01-04 06:00-12:00", [(0, 2)]),
        ("when: 2027-01-05 to 2027-01-06 06:00-07:00", [(12, 1), (28, 1)]),
        ("when: Tue 12:00-14:00", [(18, 2), (98, 2)]),
        ("when: Mon", [(0, 12), (76, 16)]),
        ("when: Fri 20:00 - Mon 07:00", [(74, 3)]),
        ("at: 2027-01-05 06:00, length: 1 shift", [(12, 8)]),
        ("at: 2027-01-04 09:00, length: 3", [(0, 2)]),
        ("at: 1 day, length: 90 min", [(16, 1.5)]),
    ],
)
def test_a_closure_takes_the_working_time_within_it(entry, expected):
    assert closed(f"closed: [{{{entry}}}]") == expected


def test_a_line_is_closed_outside_its_own_shifts():
    assert closed("shifts: [06:00-14:00]", 30) == [(4, 8), (20, 8)]
    assert plant("shifts: [06:00-22:00]").lines == ()
    assert closed("shifts: {Mon-Wed: [06:00-22:00], Fri: [06:00-14:00]}", 75) == [(44, 16), (68, 8)]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        (
            "overtime: [{when: Fri 20:00-24:00, cost: 1}]",
            "14: lines[gear].overtime[1].when: Fri 20:00-00:00 is in",
        ),
        ("overtime: [{when: Sun 22:00-07:00, cost: 1}]", "inside the plant's working hours"),
        ("overtime: [{when: 2027-01-08 20:00-23:00, cost: 1}]", "inside the plant's working hours"),
        ("overtime: [{at: 2027-01-08 20:00, length: 4, cost: 1}]", "inside the plant's working hours"),
        ("overtime: [{when: [Sat 06:00-14:00, Sat 13:00-20:00], cost: 1}]", "overlaps another"),
        ("overtime: [{when: [Sat 06:00-14:00, 2027-01-16 13:00-20:00], cost: 1}]", "overlaps another"),
        ("overtime: [{when: Sat 06:00-14:00, cost: 1}], closed: [{when: Fri 20:00-Sat 08:00}]", "is closed"),
        ("overtime: [{when: Sat, cost: 1}]", "needs its hours"),
        ("overtime: [{when: Sat 06:00-14:00}]", "cost: is required"),
        ("overtime: [{when: Sat 06:00-14:00, length: 8, cost: 1}]", "not both"),
        ("overtime: [{at: 5, cost: 1}]", "length: is required but missing; give at and length, or when"),
        ("overtime: [{at: 5, length: 0, cost: 1}]", "must be above 0"),
        ("overtime: [{when: Sut 06:00-14:00, cost: 1}]", 'unknown day "sut"'),
        ("overtime: [{when: Sun 2027-01-09 06:00-14:00, cost: 1}]", "that date is a Saturday"),
        ("overtime: Sat 06:00-14:00", "must be a list"),
        ("closed: [{when: 2027-01-09 06:00}]", "has no end"),
        ("closed: [{when: 06:00-14:00}]", "is not a period"),
        ("closed: [{when: 2027-01-09 06:00 to 2027-01-08 06:00}]", "must end after it starts"),
        ("closed: [{when: 2027-02-30 06:00-08:00}]", "no such date"),
        ("shifts: [04:00-12:00]", "04:00-12:00 is not within the plant's shifts"),
        ("closed: [{when: Mon-Fri}]", "no working time in any week"),
        ("shifts: []", "would never work"),
    ],
)
def test_faulty_hours(keys, message):
    assert message in error(text(keys), time_unit="hour")


@pytest.mark.parametrize("keys", ["closed: [{when: Fri 06:00-08:00}]", "shifts: [06:00-14:00]"])
def test_hours_by_the_clock_need_the_date_of_the_stop(keys):
    assert "needs stopped_at" in error(f"lines: [{{name: gear, {keys}}}]")


def test_a_plant_that_never_stops_has_no_room_for_an_extra_shift():
    lines = "lines: [{name: gear, overtime: [{when: Sat 06:00-14:00, cost: 1}]}]"
    assert "give its hours under calendar" in error(f"stopped_at: 2027-01-04 10:00\n{lines}")


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ("overtime: [{when: 2027-01-02 06:00-14:00, cost: 1}]", "not on offer"),
        ("closed: [{when: Sun 06:00-14:00}]", "takes no working time"),
        ("overtime: [{at: 5, length: 8, cost: 1}]", "is Mon 2027-01-04 15:00, inside working hours"),
        ("shifts: [06:00-10:00]", "open for 25% of the plant's hours, but its demand needs 40%"),
    ],
)
def test_doubtful_hours_earn_a_warning(keys, message):
    (warning,) = plant(keys).warnings
    assert message in warning


def test_the_limit_of_a_lines_periods_counts_each_day_of_a_range():
    year = "{when: %d-01-01 to %d-12-31 06:00-07:00}"
    years = [year % (number, number) for number in (2027, 2028, 2029)]
    assert len(plant(f"closed: [{', '.join(years[:2])}]").lines[0].closed) == 731
    assert "limit of 1,000 closures" in error(text(f"closed: [{', '.join(years)}]"))


def test_a_lines_night_with_a_break_belongs_to_the_day_on_which_it_starts():
    """The plant never stops, so Tuesday at 02:00 comes 16 hours after Monday at 10:00."""
    lines = "lines: [{name: gear, shifts: {Mon: [22:00-02:00, 02:30-06:00]}}]"
    loaded = problem(f"stopped_at: 2027-01-04 10:00\n{lines}", time_unit="hour")
    found = closures(loaded.lines[0], loaded.clock, 24)
    assert [(closure.at, closure.length) for closure in found] == [(0, 12), (16, 0.5), (20, 138)]
