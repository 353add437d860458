"""Books people for a piece of work, by the rule of `model/placing/people.py`."""

import math

from recovery_cli.solvers.search.compiling.functions import compiled, inlined
from recovery_cli.solvers.search.shop.kernel.records import Booking, Crew, State

_SAME_PEOPLE = 1e-9
_WORK_OF_A_BOOKING = 45


@compiled
def rebook(state: State, position: int) -> None:
    """Shows the people as busy with the runs before this position, as far as later ones could meet them."""
    search, soonest = state.search[0], math.inf
    for number in range(search.lines):
        if state.lines[number].has_crew:
            soonest = min(soonest, state.details[state.lines[number].last].end)
    for number in range(search.crews):
        crew = state.crews[number]
        crew.end_busy = crew.first_busy + 1
        state.levels[crew.first_busy].level = 0.0
    first = search.bookings = state.details[state.order[position - 1]].end_booking if position else 0
    while first and state.bookings[first - 1].latest > soonest:
        first -= 1
    for index in range(first, search.bookings):
        if state.bookings[index].end > soonest:
            _enter(state, state.bookings[index])


@compiled
def work(
    state: State, run: int, needs: tuple[int, int], index: int, begin: float, setup: float, length: float
) -> tuple[float, float, int]:
    """Books a setup and then the making, from a period of the run's line on. Gives the start of the making,
    or NaN if there is none, and the end with its period."""
    search, start, left = state.search[0], math.nan, setup + length
    instant = search.instant
    while True:
        closes = state.periods[index].end
        begin = max(begin, state.periods[index].start)
        if begin >= closes - instant:
            index += 1
            continue
        for need in range(needs[0], needs[1]):
            crew = state.crews[state.amounts[need].what]
            level = _level_at(state, crew.first_level, crew.end_level, begin + instant)
            if level + 1 < crew.end_level:
                closes = min(closes, state.levels[level + 1].since)
        begin = _enough_from(state, run, needs, begin, closes, left)
        if begin >= closes - instant:
            begin = closes
            continue
        end = min(begin + left, closes)
        if math.isnan(start) and (setup <= instant or begin + setup < end - instant):
            start = begin + max(setup, 0.0)
        for need in range(needs[0], needs[1] if search.bookings < search.most_bookings else 0):
            booking = state.bookings[search.bookings]
            booking.start, booking.end, booking.run = begin, end, run
            booking.crew, booking.people = state.amounts[need].what, state.amounts[need].amount
            booking.latest = max(end, state.bookings[search.bookings - 1].latest) if search.bookings else end
            search.bookings += 1
            _enter(state, booking)
        search.end_booked = max(search.end_booked, search.bookings)
        left, setup, begin = left - (end - begin), setup - (end - begin), end
        if left <= instant:
            return start, end, index


@inlined
def _level_at(state: State, first: int, end: int, moment: float) -> int:
    while end - first > 1:
        middle = (first + end) // 2
        first, end = (middle, end) if state.levels[middle].since <= moment else (first, middle)
    return first


@inlined
def _busy_at(state: State, crew: Crew, moment: float) -> int:
    """From the end, as the list is nearly in order of time."""
    index = crew.end_busy - 1
    while state.levels[index].since > moment:
        index -= 1
    return index


@inlined
def _enough_from(
    state: State, run: int, needs: tuple[int, int], opens: float, closes: float, length: float
) -> float:
    instant, start, is_settled = state.search[0].instant, opens, False
    while not is_settled and start < closes:
        is_settled = True
        for need in range(needs[0], needs[1]):
            crew = state.crews[state.amounts[need].what]
            at_work = state.levels[_level_at(state, crew.first_level, crew.end_level, opens + instant)].level
            most_busy = at_work - state.amounts[need].amount + _SAME_PEOPLE
            if most_busy < 0:
                return closes
            # The last level is always that of nobody being busy.
            for index in range(_busy_at(state, crew, start + instant), crew.end_busy - 1):
                busy = state.levels[index]
                if busy.since >= min(start + length, closes) - instant and busy.since > start:
                    break
                if busy.level > most_busy:
                    start, state.times[run].held_by = (
                        state.levels[index + 1].since,
                        state.levels[index + 1].run,
                    )
                    is_settled = needs[1] - needs[0] == 1
    return start


@inlined
def _enter(state: State, booking: Booking) -> None:
    crew = state.crews[booking.crew]
    first = _cut(state, crew, booking.start)
    end = _cut(state, crew, booking.end)
    for index in range(first, end):
        state.levels[index].level += booking.people
    state.levels[end].run = booking.run
    state.search[0].work += _WORK_OF_A_BOOKING


@inlined
def _cut(state: State, crew: Crew, moment: float) -> int:
    search = state.search[0]
    index = _busy_at(state, crew, moment + search.instant)
    if state.levels[index].since >= moment - search.instant:
        return index
    for later in range(crew.end_busy, index, -1):
        state.levels[later] = state.levels[later - 1]
    crew.end_busy += 1
    state.levels[index + 1].since, state.levels[index + 1].run = moment, search.nobody
    return index + 1
