"""Who is at work on the placed runs, and when that leaves enough people for one more."""

import math
from bisect import bisect_right
from collections.abc import Iterator

from recovery_cli.core.real_time import Hours, Period
from recovery_cli.model.placing.timetable import Levels
from recovery_cli.model.shop import Amounts

_SAME_PEOPLE = 1e-9


class Roster:
    def __init__(self, at_work: list[Levels], instant: float) -> None:
        self._at_work, self._instant = at_work, instant
        self.busy = [Levels([0.0], [0.0]) for _ in at_work]
        """Per crew, the people that the placed runs take."""
        self.lacked: int | None = None
        """The crew that the latest piece of work waited for last, if any."""

    def work(self, hours: Hours, begin: float, length: float, crew: Amounts) -> list[Period]:
        """Books a piece of work as early as it can be done, and gives the periods in which it goes on."""
        self.lacked, periods = None, []
        for opens, closes in self._stretches(hours, begin, crew) if crew else hours.after(begin):
            start = self._enough_from(opens, closes, length, crew) if crew else opens
            if start >= closes - self._instant:
                continue
            end = min(start + length, closes)
            periods.append((start, end))
            for number, people in crew:
                self._book(self.busy[number], start, end, people)
            if (length := length - (end - start)) <= self._instant:
                break
        return periods

    def _stretches(self, hours: Hours, begin: float, crew: Amounts) -> Iterator[Period]:
        for start, closes in hours.after(begin):
            while start < closes - self._instant:
                changes = (self._at_work[number].next_change(start + self._instant) for number, _ in crew)
                end = min(closes, min(changes, default=math.inf))
                yield start, end
                start = end

    def _enough_from(self, opens: float, closes: float, length: float, crew: Amounts) -> float:
        """The first moment from which there are enough people until the work or the stretch ends."""
        start, settled = opens, False
        while not settled and start < closes:
            settled = True
            for number, people in crew:
                since, busy = self.busy[number]
                most_busy = self._at_work[number].at(opens + self._instant) - people + _SAME_PEOPLE
                index = bisect_right(since, start + self._instant) - 1
                while start < closes and index < len(since):
                    if since[index] >= min(start + length, closes) - self._instant and since[index] > start:
                        break
                    index += 1
                    if busy[index - 1] > most_busy:
                        start = since[index] if index < len(since) else math.inf
                        self.lacked, settled = number, len(crew) == 1
        return start

    def _book(self, busy: Levels, start: float, end: float, people: float) -> None:
        for index in range(self._cut(busy, start), self._cut(busy, end)):
            busy.level[index] += people

    def _cut(self, busy: Levels, moment: float) -> int:
        index = bisect_right(busy.since, moment + self._instant) - 1
        if busy.since[index] >= moment - self._instant:
            return index
        busy.since.insert(index + 1, moment)
        busy.level.insert(index + 1, busy.level[index])
        return index + 1
