"""What a saved run has besides, where lines are tied together: its step and its hold."""

import re
from datetime import datetime, timedelta

from recovery_cli.core.clock import Clock
from recovery_cli.core.size_limits import MAX_WEEKS_AHEAD
from recovery_cli.core.wording import listed, quoted, suggestion
from recovery_cli.reading.files.sheet import FineDate, TimeCell
from recovery_cli.reading.plans.entries import Entries
from recovery_cli.reading.plans.remit import Names, Routing
from recovery_cli.reading.values.dates import in_zone, looks_like_date, parse_moment

_FRACTION = re.compile(r":[0-9]{2}:[0-9]{2}[.,]([0-9]{1,9})")
_HOLD_FORMS = "write a date and a time, or the working time since the stop as a number"


def step_of(entries: Entries, row: int, order: str, routing: Routing) -> int | None:
    """Its place in `Remit.listed`. An order with one step on a line need not name it."""
    names = [name for name in routing.lines if name]
    try:
        text = entries.text(row, "step") if entries.filled(row, "step") else ""
    except ValueError as error:
        entries.fault(row, "step", str(error))
        return None
    step = Names("step", names).find(text, from_csv=entries.from_csv)
    if not text and len(routing.jobs) == 1:
        return next(iter(routing.jobs.values()))
    if step is not None and step in routing.jobs:
        return routing.jobs[step]
    if step is not None or not routing.jobs:
        cause = (
            f"{f'{quoted(step)} of ' if step else ''}order {quoted(order)} is done outside, so it has no run"
        )
    elif text:
        cause = (
            f"order {quoted(order)} has no step {quoted(text)}{suggestion(text, names) or '; leave it empty'}"
        )
    else:
        choices = listed([quoted(str(name)) for name in routing.jobs], "or")
        cause = f"order {quoted(order)} has several steps; give this run's step: {choices}"
    entries.fault(row, "step", cause)
    return None


def hold_of(entries: Entries, row: int, clock: Clock) -> float | datetime | None:
    """A run's `not_before`: working time since the first stop, or a date."""
    if not entries.filled(row, "not_before"):
        return None
    try:
        hold = entries.any_number(row, "not_before")
        if entries.for_people and isinstance(text := entries.text(row, "not_before"), TimeCell):
            raise ValueError(f"{quoted(text)} is a time without a date; {_HOLD_FORMS}")
        date = fine_date(entries.text(row, "not_before"), clock) if hold is None else None
        if (clock.time_of(date) if date else hold or 0.0) > clock.convert(MAX_WEEKS_AHEAD, "week"):
            raise ValueError(f"a hold can lie at most {MAX_WEEKS_AHEAD} weeks after the stop")
    except ValueError as error:
        entries.fault(row, "not_before", str(error))
        return None
    return date or hold


def fine_date(text: str, clock: Clock) -> datetime:
    """With any fraction of a second, as a solver's hold may use all of a `max_wait`."""
    if not looks_like_date(text):
        raise ValueError(f"{quoted(text)} is no time to wait for; {_HOLD_FORMS}")
    if clock.stopped_at is None:
        raise ValueError("a date needs stopped_at in the problem file")
    fraction = float(f"0.{found[1]}") if (found := _FRACTION.search(text)) else 0.0
    more = timedelta(seconds=text.seconds_more if isinstance(text, FineDate) else fraction)
    moment = parse_moment(text) + more
    if moment.tzinfo and not clock.stopped_at.tzinfo:
        raise ValueError(f"{quoted(text)} has a time zone, and the problem has none; leave it out")
    return in_zone(moment, clock.stopped_at.tzinfo)
