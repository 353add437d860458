"""A time that cannot be meant is read as what it plainly is, or questioned. The stop is on 1 March 2027."""

import pytest

from tests.reading.samples import error_of
from tests.reading.tables.plants import CHANGEOVERS, ORDERS, REPAIRS, changeovers_of
from tests.reading.tables.test_columns_and_where import pasted, refusal, saying

IN_BERLIN = ORDERS + "\ncalendar: {timezone: Europe/Berlin}"
SPANS = ("2026-05-04 08:00,2026-05-04 10:00", "2026-05-08 17:00,2026-05-11 10:00")


def book(title, *cells):
    return f"Order,Product,Qty,{title}\n" + "".join(f"{n},cap,500,{cell}\n" for n, cell in enumerate(cells))


def dues(problem):
    return [str(order.due_at)[:16] for order in problem.orders]


def log(title, *cells):
    return f"{title},Start,End\n" + "".join(
        f"{cell},{span}\n" for cell, span in zip(cells, SPANS, strict=True)
    )


@pytest.mark.parametrize(
    ("title", "cells", "expected"),
    [
        ("Due date", ["270302", "270313"], ["2027-03-02", "2027-03-13"]),
        ("Due date", ["20327", "130327"], ["2027-03-02", "2027-03-13"]),
        ("Due date", ["03022027", "03132027"], ["2027-03-02", "2027-03-13"]),
        ("Due date", ["1270302", "0", "99999999"], ["2027-03-02", "None", "None"]),
        ("Due date", ["2027061"], ["2027-03-02"]),
        ("Due date", ["1803996000", "1803996000000"], ["2027-03-02 15:00"] * 2),
        ("Due date", ["202709", "202714"], ["2027-03-07", "2027-04-11"]),
        ("Delivery week", ["09/2027", "10/2027"], ["2027-03-07", "2027-03-14"]),
        ("Due month", ["2027-04"], ["2027-04-30"]),
        ("Due date", ["4712-12-31", "31.12.2099", "1/1/1753"], ["None"] * 3),
        ("Due", ["2027-03-02T00:00:00Z", "2027-03-03T00:00:00Z"], ["2027-03-02", "2027-03-03"]),
    ],
)
def test_a_date_that_is_read_with_a_warning(loaded, title, cells, expected):
    problem = loaded(book(title, *cells), IN_BERLIN)
    assert dues(problem) == expected
    assert problem.warnings


@pytest.mark.parametrize(
    ("title", "cells", "expected"),
    [
        ("Due", ["202703021400", "20270303"], ["2027-03-02 14:00", "2027-03-03"]),
        ("Due", ["2027-03-02-14.00.00.000000"], ["2027-03-02 14:00"]),
        ("Due", ["KW 9/2027", "2027W10", "week 11 2027"], ["2027-03-07", "2027-03-14", "2027-03-21"]),
        ("Due (YYMMDD)", ["270326"], ["2027-03-26"]),
        ("due_date_utc", ["2027-03-02 14:00", "2027-03-03"], ["2027-03-02 15:00", "2027-03-03"]),
        ("Due date [America/New_York]", ["2027-07-02 08:00"], ["2027-07-02 14:00"]),
        ("Due (local time)", ["2027-03-02 14:00"], ["2027-03-02 14:00"]),
    ],
)
def test_a_date_that_leaves_no_doubt(loaded, title, cells, expected):
    problem = loaded(book(title, *cells), IN_BERLIN)
    assert (dues(problem), problem.warnings) == (expected, ())


def test_a_week_starts_a_release_and_ends_a_due_time(loaded):
    problem = ORDERS.replace(
        "table", "[{name: A, product: cap, quantity: 5, release: 2027-W10, due: 2027-W10}]"
    )
    (order,) = loaded("", problem + "\ncalendar: {days: [Mon-Thu], shifts: [06:00-16:00]}").orders
    assert (order.release, order.due, str(order.due_at)) == (40, 80, "2027-03-11")


@pytest.mark.parametrize(
    ("cell", "readings", "expected"),
    [
        ("270326", ["2027-03-26 (yymmdd)", "2026-03-27 (ddmmyy)"], "2027-03-26"),
        ("09.2027", ["the week 2027-W09", "the month 2027-09"], "2027-03-07"),
        ("46448.5", ["a spreadsheet's number for 2027-03-02 12:00"], "2027-03-02 12:00"),
    ],
)
def test_a_number_with_several_readings_is_refused_with_each(loaded, cell, readings, expected):
    message = refusal(loaded, book("Due date", cell), ORDERS)
    assert all(reading in message for reading in readings)
    assert dues(loaded(book("Due date", cell), pasted(ORDERS, message))) == [expected]


def test_a_number_under_a_title_that_says_no_date(loaded):
    assert "2027-03-02 (cyyddd) or 127,061 hours" in error_of(loaded, book("Due", "127061"), ORDERS)
    assert loaded(book("Due", "127061"), saying(ORDERS, "columns: {Due: due (min)}")).orders[
        0
    ].due == pytest.approx(127061 / 60)
    assert "needs its year" in error_of(loaded, book("Due", "KW 9"), ORDERS)


@pytest.mark.parametrize(
    ("title", "cell", "words"),
    [
        ("Due date", "2072-03-02", "after the stop, though all orders take about 5; check the year"),
        ("Due date", "2017-03-02", "before the stop"),
        ("Due", "8400", "is 8,400 hours after the stop"),
        ("Due", "2.02703E+13", "add a unit, or write a date"),
        ("Due date", "2.3", "is no date"),
    ],
)
def test_a_due_time_that_can_hardly_be_meant(loaded, title, cell, words):
    (warning,) = loaded(book(title, cell), ORDERS).warnings
    assert words in warning


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (log("Downtime #", 41, 42), "ignored"),
        (log("Downtime No.", 41, 42), "ignored"),
        (log("Waiting duration (h)", 1, 1), "ignored"),
        (log("Duration", 7200, 32400), "is read in seconds"),
        ("Ticket,Total unplanned downtime (min)\na,120\nb,540", "is read as downtime"),
        ("Start,End\n202605040800,202605041000\n20260508170000,20260511100000", "likely"),
    ],
)
def test_the_times_of_a_log(loaded, content, words):
    problem = loaded(content, REPAIRS)
    assert problem.ranges[0].samples == (2, 9)
    assert words in " ".join(problem.warnings)


def test_a_duration_may_count_the_hours_on_the_clock(loaded):
    assert not any("though" in warning for warning in loaded(log("Hours", 2, 65), REPAIRS).warnings)


def test_a_duration_that_disagrees_with_its_row(loaded):
    content = log("Hours", 20, 9)
    warning = loaded(content, REPAIRS).warnings[0]
    assert "table:2: downtime: is 20 h, and counts as that, though 2 h are worked" in warning
    assert loaded(content, pasted(REPAIRS, warning)).ranges[0].samples == (2, 9)


def test_changeovers_under_a_title_that_is_not_known(loaded):
    content = "From,To,Dauer,Unit of measure\ncap,lid,30,MIN"
    mended = pasted(CHANGEOVERS, "\n".join(loaded(content, CHANGEOVERS).warnings))
    assert changeovers_of(loaded(content, mended)) == {("cap", "lid"): (0.5, None)}
