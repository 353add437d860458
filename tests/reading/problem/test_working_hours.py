"""Breaks, nights, hours by weekday, half holidays and extra days."""

import random
from datetime import date, datetime, timedelta

import pytest

from recovery_cli.reading.problem.calendar import working_hours
from tests.reading.samples import error_of, problem

FRIDAY = datetime(2027, 1, 15)


def plant(calendar, rest="", **changes):
    return problem(
        f"stopped_at: 2027-01-15 00:00\ncalendar: {{{calendar}}}\n{rest}", time_unit="hour", **changes
    )


def hours(calendar, *units):
    return [plant(calendar).clock.convert(1, unit) for unit in units]


def worked_on(calendar, day):
    """From midnight to midnight, on a day of January."""
    start = datetime(2027, 1, day)
    return plant(calendar).clock.worked_between(start, start + timedelta(1))


def test_breaks_are_taken_out_of_every_shift():
    calendar = "shifts: [06:00-14:00, 22:00-06:00], breaks: [10:00-10:30, 02:00-02:30]"
    assert hours(calendar, "shift", "day") == [7.5, 15]
    assert plant(calendar).warnings == ()
    assert hours("breaks: [23:45-00:15]", "day") == [23.5]


def test_hours_by_weekday_make_a_day_the_mean_day():
    calendar = "shifts: {Mon-Thu: [06:00-14:00], Fri: 06:00-12:00, Sat: closed}"
    assert hours(calendar, "shift", "day", "week") == pytest.approx([8, 7.6, 38])
    assert [worked_on(calendar, day) for day in (14, 15, 16)] == [8, 6, 0]


@pytest.mark.parametrize(
    ("shifts", "on_saturday", "on_monday"),
    [
        ("22:00-02:00, 02:30-06:00", 5.5, 2),
        ("20:00-23:30, 00:30-04:00", 3.5, 3.5),
        ("22:00-00:00, 00:15-02:00, 02:30-06:00", 5.25, 2),
        ("06:00-10:00, 10:30-14:00, 22:15-02:00, 02:30-05:45", 5.25, 9.25),
    ],
)
def test_what_follows_a_break_belongs_to_the_same_night(shifts, on_saturday, on_monday):
    calendar = f"days: [Mon-Fri], shifts: [{shifts}]"
    assert (worked_on(calendar, 16), worked_on(calendar, 18)) == (on_saturday, on_monday)
    assert "are read as one night" in plant(calendar).warnings[0]


@pytest.mark.parametrize(
    "shifts", ["22:00-02:00, 02:00-06:00", "22:00-02:00, 03:31-06:00", "22:00-02:00, 02:30-10:01"]
)
def test_shifts_that_touch_or_lie_further_apart_stay_apart(shifts):
    calendar = f"days: [Mon-Fri], shifts: [{shifts}]"
    assert (worked_on(calendar, 16), plant(calendar).warnings) == (2, ())


def test_two_halves_are_a_warning_only_where_the_shift_is_a_unit():
    halves = "shifts: [08:00-12:00, 13:00-17:00]"
    assert plant(halves).warnings == ()
    (warning,) = plant(halves, demand="400/shift").warnings
    assert "1 shift is 4 h; if they are one, write 08:00-17:00 with breaks: [12:00-13:00]" in warning


@pytest.mark.parametrize(
    ("dates", "day", "worked"),
    [
        ("holidays: [2027-01-15 10:00-14:00]", 15, 6 + 4 + 2),
        ("holidays: [15 Jan 2027, 10am-2pm]", 15, 12),
        ("holidays: ['15.01.2027 06:00-08:00, 12:00-14:00']", 15, 12),
        ("holidays: [2027-01-14 to 2027-01-15 10:00-14:00]", 14, 12),
        ("holidays: [2027-01-16 00:00-04:00]", 16, 2),
        ("holidays: [2027-01-15 23:00-01:00]", 16, 5),
        ("extra_days: [2027-01-16]", 16, 6 + 8 + 2),
        ("extra_days: [2027-01-16]", 17, 6),
        ("extra_days: [2027-01-16 04:00-09:00]", 16, 9),
        ("extra_days: [2027-01-17 20:00-08:00]", 18, 14 + 2),
        ("extra_days: [2027-01-15 14:00-16:00]", 15, 18),
        ("holidays: [2027-01-11 to 2027-01-15], extra_days: [2027-01-13]", 13, 10),
    ],
)
def test_the_hours_of_an_unusual_date(dates, day, worked):
    assert worked_on(f"days: [Mon-Fri], shifts: [06:00-14:00, 22:00-06:00], {dates}", day) == worked


FULL = (
    "shifts: {Mon-Thu: [06:00-14:00, 22:00-06:00], Fri: [06:00-12:00]}, breaks: [10:00-10:30], "
    "holidays: [2027-01-19, 2027-01-21 12:00-23:00], extra_days: [2027-01-24 20:00-02:00]"
)


def is_worked(moment):
    """The calendar above, said another way."""
    hour, day, weekday = moment.hour + moment.minute / 60, moment.date(), moment.weekday()
    if 10 <= hour < 10.5 or (day == date(2027, 1, 21) and 12 <= hour < 23):
        return False
    if datetime(2027, 1, 24, 20) <= moment < datetime(2027, 1, 25, 2):
        return True
    if hour < 6:
        return 1 <= weekday <= 4 and day != date(2027, 1, 20)
    in_shift = hour < 12 if weekday == 4 else weekday < 4 and not 14 <= hour < 22
    return in_shift and day != date(2027, 1, 19)


def test_the_clock_agrees_with_a_walk_through_the_half_hours():
    clock = plant(FULL).clock
    starts = [moment for step in range(48 * 30) if is_worked(moment := FRIDAY + timedelta(minutes=30 * step))]
    for index in random.Random(1).sample(range(len(starts)), 200):
        assert clock.moment(index / 2) == starts[index]
        assert clock.time_of(starts[index]) == index / 2


def test_the_calendar_in_words():
    assert working_hours(plant(FULL).clock.calendar) == [
        "Mon-Thu: 06:00-10:00, 10:30-14:00 and 22:00-06:00",
        "Fri: 06:00-10:00 and 10:30-12:00",
        "Sat-Sun: closed",
        "Holidays: 2027-01-19",
        "Other hours: 2027-01-21 (06:00-10:00, 10:30-12:00 and 23:00-06:00) and 2027-01-24 (20:00-02:00)",
    ]


@pytest.mark.parametrize(
    ("calendar", "cause"),
    [
        ("shifts: [06:00-14:00], breaks: [15:00-15:30]", "15:00-15:30 lies in no shift"),
        ("shifts: [06:00-14:00], extra_days: [2027-01-15]", "2027-01-15 adds no working time"),
        ("days: [Mon-Fri], shifts: {Mon-Sat: [06:00-14:00]}", "those of Saturday are not worked"),
    ],
)
def test_what_has_no_effect_is_a_warning(calendar, cause):
    (warning,) = plant(calendar).warnings
    assert cause in warning


@pytest.mark.parametrize(
    ("calendar", "cause"),
    [
        ("shifts: [06:00-14:00], breaks: [05:00-15:00]", "leave no working time"),
        ("shifts: {Mon-Fri: [06:00-14:00], Fri: [06:00-12:00]}", "Friday is given twice"),
        ("shifts: {Mon: [22:00-07:00], Tue: [06:00-12:00]}", "overlap"),
        ("shifts: {Mon: []}", "would never work"),
        ("shifts: {Mondy: [06:00-14:00]}", 'unknown day "mondy"'),
        ("days: [Mon-Sat], shifts: {Mon-Fri: [06:00-14:00]}", "gives none for Saturday"),
        ("holidays: [2027-01-15 10:00]", "alone or with hours such as 10:00-14:00"),
        ("extra_days: [02/03/2027 06:00-12:00]", "ambiguous"),
    ],
)
def test_a_faulty_calendar(calendar, cause):
    assert cause in error_of(plant, calendar)
