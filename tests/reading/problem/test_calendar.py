"""Dates, shifts and the working clock. 21 December 2026 is a Monday."""

from datetime import UTC, date, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from recovery_cli.core.clock import Clock
from recovery_cli.core.work_calendar import Calendar
from tests.reading.samples import error, problem

TWO_SHIFTS = "days: [Mon-Fri], shifts: [06:00-14:00, 14:00-22:00], holidays: [2026-12-25]"
BERLIN = "timezone: Europe/Berlin"


def dated(calendar=TWO_SHIFTS, stopped_at="2026-12-21 09:30", rest=""):
    return f"stopped_at: {stopped_at}\ncalendar: {{{calendar}}}\n{rest}"


def clock(*arguments, **keywords):
    return problem(dated(*arguments, **keywords), time_unit="hour").clock


@pytest.mark.parametrize(
    "written",
    [
        *("2026-12-21 09:30", "2026-12-21T09:30:00", "2026-12-21 9:30:00.000", "2026/12/21 09:30"),
        *("21.12.2026 09:30", "21. 12. 2026, 9.30 Uhr", "21/12/2026 09:30", "12/21/2026 9:30 AM"),
        *("21 Dec 2026 9:30 am", "21-DEC-2026 09:30", "December 21st, 2026 at 9:30a.m.", "20261221T0930"),
        *("Monday, 21 December 2026 09:30", "9:30 am 21 Dec 2026", "2026年12月21日 09:30"),
    ],
)
def test_a_moment_in_any_spelling(written):
    assert clock(stopped_at=written).stopped_at == datetime(2026, 12, 21, 9, 30)


@pytest.mark.parametrize("written", ["08:30Z", "08:30:00 UTC", "09:30+01:00", "03:30 -0500", "09:30"])
def test_an_offset_is_converted_to_the_plants_zone(written):
    assert clock(BERLIN.lower(), f"2026-12-21 {written}").moment(0).isoformat() == "2026-12-21T09:30:00+01:00"


def test_noon_and_midnight_on_the_twelve_hour_dial():
    assert [clock(stopped_at=f"2026-12-21 12:05 {half}").stopped_at.hour for half in ("am", "pm")] == [0, 12]


@pytest.mark.parametrize(
    ("written", "cause"),
    [
        ("03/04/2027 09:00", "ambiguous; write 2027-04-03 or 2027-03-04"),
        ("2024-02-30 09:00", "no such date"),
        ("21.12.26 09:00", "four-digit year"),
        ("2026-12-21 25:00", "not a time of day"),
        ("2026-12-21 13:00 am", "not a time of day"),
        ("Tue 21 Dec 2026", "is a Monday"),
        ("2026-12-21 09:30 CET", "the time zone goes in calendar.timezone"),
        ("2026-12-21 midnight", "ambiguous"),
        ("9999-12-31", "the year must be"),
        ("2027-03-28 02:30", "the clocks skip that hour"),
        ("2026-10-25 02:30", "add the offset, +0200 or +0100"),
    ],
)
def test_a_doubtful_moment_is_refused(written, cause):
    message = error(dated(BERLIN, written))
    assert message.startswith("shop.yaml:11: stopped_at: ")
    assert cause in message


@pytest.mark.parametrize(
    ("calendar", "cause"),
    [
        ("shifts: [06:00-14:00, 13:00-22:00]", "06:00-14:00 and 13:00-22:00 overlap"),
        ("shifts: [06:00-14:00, 22:00-07:00]", "22:00-07:00 and 06:00-14:00 overlap"),
        ("shifts: [9-5]", "ambiguous"),
        ("shifts: [2-10 pm]", "ambiguous"),
        ("shifts: [06:00]", "is not a shift"),
        ("shifts: []", "never work"),
        ("days: []", "never work"),
        ("days: [Mon, Tuseday]", 'did you mean "Tuesday"?'),
        ("holidays: [Christmas]", "is not a date"),
        ("timezone: Europe/Berln", 'did you mean "Europe/Berlin"?'),
        ("timezone: Berlin", 'did you mean "Europe/Berlin"?'),
        ("holidays: [2026-12-31 to 2026-12-24]", "must end after it starts"),
        ("timezone: ../zones", "unknown time zone"),
        ("days_per_year: 400", "at most 366"),
    ],
)
def test_a_faulty_calendar_is_refused(calendar, cause):
    assert cause in error(dated(calendar))


def test_lists_may_be_plain_text_with_ranges():
    loaded = problem(
        "calendar:\n  days: Sun to Tue, friday\n  shifts: 6am – 2:30pm\n  holidays: Dec 25, 2026, 1.1.2027"
    )
    assert loaded.clock.calendar == Calendar(
        days=frozenset({6, 0, 1, 4}),
        shifts=((6 * 3600, 14.5 * 3600),),
        holidays=frozenset({date(2026, 12, 25), date(2027, 1, 1)}),
    )
    assert "no effect without stopped_at" in loaded.warnings[0]


@pytest.mark.parametrize(
    "written",
    [
        "weekdays",
        "M-F",
        "Monday through Friday",
        "Mon Tues Weds Thurs Fri",
        "Mo/Tu/We-Fr",
        "Mon-Thu and Fridays",
    ],
)
def test_working_days_in_any_spelling(written):
    assert clock(f"days: {written}").calendar.days == {0, 1, 2, 3, 4}


@pytest.mark.parametrize(
    "written",
    [
        *("[2026-12-31 to 2027-01-02]", "[31.12.2026–02.01.2027]", "2026-12-31..2027-01-02"),
        *("[Dec 31, 2026 - Jan 2, 2027]", "[Dec 31, 2026, Jan 1, 2027, 2027-01-02]"),
    ],
)
def test_holidays_in_any_spelling(written):
    holidays = clock(f"holidays: {written}").calendar.holidays
    assert holidays == {date(2026, 12, 31), date(2027, 1, 1), date(2027, 1, 2)}


def test_noon_and_midnight_as_the_edges_of_a_shift():
    assert clock("shifts: [noon-midnight]").calendar.shifts == ((12 * 3600, 24 * 3600),)


def test_a_zone_may_be_a_fixed_offset():
    assert clock("timezone: UTC+5:30").moment(0).isoformat() == "2026-12-21T09:30:00+05:30"


def test_at_that_looks_like_a_time_of_day_is_a_warning():
    loaded = problem(dated(rest="disruptions: [{at: 14:00, line: gear, downtime: 1}]"), time_unit="hour")
    assert loaded.later_stops[0].at == 14
    assert "add the date" in loaded.warnings[0]


def test_units_are_working_time():
    hours = [clock().convert(1, unit) for unit in ("shift", "day", "week", "year")]
    assert hours == pytest.approx([8, 16, 80, 16 * 365 * 5 / 7])
    assert clock(TWO_SHIFTS + ", days_per_year: 240").convert(1, "month") == 20 * 16
    assert problem(dated(), production_rate="100/h").products[0].production_rate == 1600


def test_until_and_at_count_working_time_only():
    """Monday has 12.5 hours left, three days have 16, and Friday is a holiday."""
    stops = (
        "disruptions:\n- {product: gear, until: 2026-12-22 08:00}\n"
        "- {at: 24 Dec 2026 21:00, line: gear, until: 2026-12-28 07:00}\n"
        "- {at: 5 days, line: gear, until: 2026-12-29 12:00}"
    )
    loaded = problem(dated(rest=stops), time_unit="hour")
    assert loaded.stops[0].downtime == 14.5
    assert [(stop.at, stop.downtime) for stop in loaded.later_stops] == [(59.5, 2), (80, 2.5)]


@pytest.mark.parametrize(
    ("rest", "cause"),
    [
        ("disruptions: [{product: gear, until: 2026-12-22 08:00}]", "a date needs stopped_at"),
        (dated(rest="disruptions: [{product: gear, until: 2026-12-20 08:00}]"), "is before stopped_at"),
        (dated(rest="disruptions: [{at: 3, line: gear, until: 2026-12-22 08:00}]"), "is before at"),
        (dated(rest="disruptions: [{product: gear, until: 2026-12-22 08:00Z}]"), "set calendar.timezone"),
        (dated(rest="disruptions: [{product: gear, until: 2026-12-22 08:00, downtime: 1}]"), "not both"),
        (dated(rest="disruptions: [{at: 03/04/2027, line: gear, downtime: 1}]"), "ambiguous"),
    ],
)
def test_a_faulty_date_in_a_stop(rest, cause):
    assert cause in error(rest)


def test_until_without_a_time_is_a_warning():
    assert "00:00" in problem(dated(rest="disruptions: [{product: gear, until: 2026-12-23}]")).warnings[0]


@pytest.mark.parametrize("stopped_at", ["2026-12-25 10:00", "2026-12-26 10:00", "2026-12-24 23:00"])
def test_work_resumes_with_the_next_shift(stopped_at):
    assert clock(stopped_at=stopped_at).moment(0) == datetime(2026, 12, 28, 6)


def test_a_time_between_shifts_is_an_end_or_a_start():
    assert clock().moment(12.5, ending=True) == datetime(2026, 12, 21, 22)
    assert clock().moment(12.5) == datetime(2026, 12, 22, 6)
    assert clock().moment(-3.5, ending=True) == datetime(2026, 12, 18, 22)


def test_a_night_shift_ends_the_next_day():
    night = clock("days: [Sun], shifts: [22:00-06:00]", "2026-12-21 05:00")
    assert (night.day, night.moment(1, ending=True)) == (8, datetime(2026, 12, 21, 6))
    assert night.moment(1) == datetime(2026, 12, 27, 22)


@pytest.mark.parametrize(("saturday", "hours"), [("2027-03-27", 7), ("2026-10-24", 9), ("2026-12-19", 8)])
def test_a_night_shift_over_a_clock_change(saturday, hours):
    night = clock(f"shifts: [22:00-06:00], {BERLIN}", f"{saturday} 22:00")
    assert (night.moment(hours, ending=True).hour, night.moment(hours).hour) == (6, 22)


@pytest.mark.parametrize("shifts", ["00:00-24:00", "06:00-06:00", "06:00-14:00, 14:00-22:00, 22:00-06:00"])
def test_a_calendar_that_is_always_open_changes_nothing(shifts):
    units = {"demand": "3000/week", "holding_cost": "20%/year", "setup_time": "2 h"}
    always = problem(dated(f"days: [Mon-Sun], shifts: [{shifts}]"), **units)
    assert always.products == problem(**units).products
    assert always.clock.moment(400.5) == datetime(2026, 12, 21, 9, 30) + timedelta(400.5)


def test_times_far_away():
    """Past the holiday, which costs one day, every 80 hours are one week."""
    assert clock().moment(80 * 5000 - 16) == datetime(2026, 12, 21, 9, 30) + timedelta(weeks=5000)
    assert [clock().moment(hours) for hours in (1e9, -1e9, 1e300, float("inf"), float("nan"))] == [None] * 5
    assert Clock("day").moment(1) is None


@settings(max_examples=40, derandomize=True, deadline=None, database=None)
@given(
    days=st.frozensets(st.integers(0, 6), min_size=1),
    start=st.integers(4, 23),
    length=st.integers(1, 24),
    holidays=st.frozensets(st.dates(date(2026, 10, 10), date(2026, 11, 8)), max_size=20),
    hour=st.integers(0, 24 * 28),
)
def test_the_clock_agrees_with_counting_hour_by_hour(days, start, length, holidays, hour):
    zone, first = ZoneInfo("Europe/Berlin"), datetime(2026, 10, 11, tzinfo=UTC)
    # An edge inside the repeated hour has no one meaning.
    length += (start + length) % 24 == 2

    def is_worked(moment):
        since_start = moment.astimezone(zone).replace(tzinfo=None) - timedelta(hours=start)
        return (
            since_start.hour < length and since_start.weekday() in days and since_start.date() not in holidays
        )

    calendar = Calendar(days=days, shifts=((start * 3600, (start + length) * 3600),), holidays=holidays)
    counted = Clock("hour", calendar, (first + timedelta(hours=hour)).astimezone(zone))
    hours = [first + timedelta(hours=n) for n in range(24 * 28)]
    before = sum(map(is_worked, hours[:hour]))
    for count, moment in enumerate(filter(is_worked, hours), start=-before):
        assert counted.time_of(moment) == count
        assert counted.moment(count).astimezone(UTC) == moment
        assert counted.moment(count + 1, ending=True).astimezone(UTC) == moment + timedelta(hours=1)


@pytest.mark.parametrize(
    ("minutes", "shown"),
    [(200, "3 h 20 min"), (119.8, "2 h"), (45, "45 min"), (0, "0 min"), (0.5, "30 s"), (-90, "-1 h 30 min")],
)
def test_a_duration_reads_in_hours_and_minutes(minutes, shown):
    assert Clock("day").duration(minutes / 1440) == shown
