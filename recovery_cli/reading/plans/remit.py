"""What a saved plan may name: the problem's products, orders and lines, and the jobs and shifts to plan."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

from recovery_cli.core.plan import Run
from recovery_cli.core.problem import Problem, Shift
from recovery_cli.core.wording import listed, quoted, suggestion
from recovery_cli.reading.files.csv_escape import escape
from recovery_cli.reading.values.numbers import parse_number

Lot = tuple[str, int]
"""A product and a cycle, counted from 1. All of a product's orders are its cycle 1."""

_SHORTENED = re.compile(r"[0-9][.,]?[0-9]*[eE]\+[0-9]+|[0-9]{6,}0{3,}")
_SHORTEST_CODE_THAT_IS_SHORTENED = 1e11


class Names:
    """Finds a name again after a spreadsheet has had it."""

    def __init__(self, noun: str, names: Iterable[str]) -> None:
        self._noun, self._names = noun, dict.fromkeys(names)

    def find(self, text: str, *, from_csv: bool = False) -> str | None:
        if from_csv and text.startswith("'") and text[1:] in self._names and escape(text[1:]) == text:
            return text[1:]
        if text in self._names:
            return text
        name = self._loose.get(_as_a_spreadsheet_keeps(text))
        # A shortened code may happen to equal another code.
        return name if name and set(self._shortened_to(text)) <= {name} else None

    def unknown(self, text: str) -> str:
        """The cause to show for a text that was not found."""
        if codes := self._shortened_to(text):
            meant = listed([quoted(code) for code in codes], "or", most=3)
            return (
                f"{quoted(text)} looks like the code {meant}, "
                "which a spreadsheet has shortened; save the plan as .xlsx, which keeps codes as text"
            )
        return f"the problem has no {self._noun} {quoted(text)}{suggestion(text, self._names)}"

    @cached_property
    def _loose(self) -> dict[str | float, str]:
        keys = list(map(_as_a_spreadsheet_keeps, self._names))
        counts = Counter(keys)
        return {key: name for key, name in zip(keys, self._names, strict=True) if counts[key] == 1}

    def _shortened_to(self, text: str) -> list[str]:
        value = _as_a_spreadsheet_keeps(text) if _SHORTENED.fullmatch(text) else None
        if not isinstance(value, float) or value < _SHORTEST_CODE_THAT_IS_SHORTENED:
            return []
        digits = max(len(re.sub("[^0-9]", "", text.lower().partition("e")[0]).rstrip("0")), 3)
        return [
            name
            for name in self._names
            if re.fullmatch("[0-9]{12,200}", name) and abs(float(name) / value - 1) < 10 ** (1 - digits)
        ]


def _as_a_spreadsheet_keeps(name: str) -> str | float:
    """Opening and saving a CSV file turns the name `007` into `7`, and `true` into `TRUE`."""
    if name[:1].isdigit():
        with suppress(ValueError):
            return parse_number(name)
    return unicodedata.normalize("NFC", " ".join(name.split())).casefold()


class Routing(NamedTuple):
    """An order's steps, where lines are tied together."""

    jobs: dict[str | None, int]
    """By its name and in order, each step that takes a line, with its place in `Remit.listed`."""
    lines: dict[str | None, list[str]]
    """For every step, those that can do it."""


class Remit:
    """A job is known by its place in `listed`, the runs of the listed plan. `shifts` may be worked.

    With `routings`, by order, each step on a line is a job. One that is done is listed with no units.
    """

    def __init__(
        self,
        problem: Problem,
        listed: Iterable[Run],
        shifts: Sequence[Shift],
        routings: Mapping[str, Routing] | None = None,
    ) -> None:
        self.problem, self.listed, self.shifts, self.routings = problem, list(listed), shifts, routings or {}
        self.product = {product.name: product for product in problem.products}
        self.lots: list[Lot] = [(run.product, run.cycle or 1) for run in self.listed]
        """For each job, the lot that it counts towards."""
        keys = [run.order for run in self.listed] if problem.orders else self.lots
        self.jobs: dict[object, int] = {key: job for job, key in enumerate(keys)}
        """By the name of an order, or by lot."""
        self.products = Names("product", self.product)
        self.orders = Names("open order", (order.name for order in problem.orders))
        lines = [line for name in self.product for line in self._lines_of(name)]
        if routings is not None:
            lines += [line for each in self.routings.values() for own in each.lines.values() for line in own]
            lines += [line.name for line in problem.lines]
        self.lines = Names("line", filter(None, lines))

    def lines_for(self, job: int) -> list[str]:
        run = self.listed[job]
        return self.routings[str(run.order)].lines[run.step] if self.routings else self._lines_of(run.product)

    def _lines_of(self, name: str) -> list[str]:
        product = self.product[name]
        return [product.line, *(other.line for other in product.also_on)]

    def is_last_step(self, job: int) -> bool:
        """Only its units count towards the lot."""
        return not self.routings or job == [*self.routings[str(self.listed[job].order)].jobs.values()][-1]

    def job_name(self, job: int) -> str:
        order, step = self.listed[job].order, self.listed[job].step
        if order is None:
            return self.lot_name(self.lots[job])
        return f"{f'{quoted(step)} of ' if step else ''}order {quoted(order)}"

    def lot_name(self, lot: Lot) -> str:
        return (
            f"the total of {quoted(lot[0])}" if self.problem.orders else f"cycle {lot[1]} of {quoted(lot[0])}"
        )

    @cached_property
    def has_levers(self) -> bool:
        """True where a plan of this problem is more than its lots."""
        problem = self.problem
        return bool(problem.orders or problem.allow or any(line.allow for line in problem.lines))
