"""The routings, tools, crews, materials and trucks of a problem, and their disruptions, as they were read."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from recovery_cli.core.clock import Moment
from recovery_cli.core.problem import Problem
from recovery_cli.core.resources import Absence, Crew, LateDelivery, Material, ResourceStop, Truck
from recovery_cli.core.routing import Done, Needs, OtherLine, Step
from recovery_cli.core.weekly_hours import by_days, departure_text
from recovery_cli.core.wording import figure, listed
from recovery_cli.output.blocks import Block, Column
from recovery_cli.output.check.data import tools
from recovery_cli.output.check.listing import MOST_ROWS, capped_table, date_text
from recovery_cli.reading.problem.checks.names import PlantNames
from recovery_cli.reading.problem.checks.steps.supplies import material_needed, material_to_come

_MOST_STEPS = 60


class _Row(NamedTuple):
    owner: str
    """The product or the order, on its first step."""
    step: Step
    done: Done | None = None


def needs_text(needs: Needs) -> str:
    return ", ".join(f"{figure(amount)} {name}" for name, amount in needs) or "nobody"


class ShopFigures:
    def __init__(self, problem: Problem, everything: bool) -> None:
        self._problem, self._clock, self._everything = problem, problem.clock, everything
        self._plant = PlantNames(problem.products, problem.orders, problem.lines)

    def product_steps(self) -> Iterator[Block]:
        products = self._problem.products
        rows = [_Row(p.name * (at == 0), step) for p in products for at, step in enumerate(p.steps)]
        yield from self._steps("product", rows)

    def order_steps(self) -> Iterator[Block]:
        """Of the orders that have their own, or have begun."""
        rows = [
            _Row(order.name * (at == 0), step, order.done[at] if order.done else None)
            for order in self._problem.orders
            if order.steps or order.done
            for at, step in enumerate(self._plant.steps_of(order))
        ]
        yield from self._steps("order", rows)

    def resources(self) -> Iterator[Block]:
        problem = self._problem
        cells: dict[str, Callable[[Any], str]] = {
            "tool": lambda tool: str(tool["name"]),
            "used by": lambda tool: self._some(tool["products"]),
        }
        yield from self._table("Tools", cells, tools(problem))
        cells = {"crew": _name, "people": lambda crew: figure(crew.people), "except": self._exceptions}
        yield from self._table("Crews", cells, problem.crews)
        needed, to_come = material_needed(problem, self._plant), material_to_come(problem)
        cells = {
            "material": _name,
            "stock": lambda material: figure(material.stock),
            "deliveries": self._deliveries,
            "to have": lambda material: figure(to_come[material.name]),
            "needed": lambda material: figure(sum(needed.get(material.name, {}).values())),
        }
        yield from self._table("Materials", cells, problem.materials)
        cells = {
            "truck": _name,
            "leaves": self._departures,
            "capacity": lambda truck: figure(truck.capacity) if truck.capacity else "",
        }
        yield from self._table("Trucks", cells, problem.trucks)

    def disruptions(self) -> Iterator[Block]:
        cells: dict[str, Callable[[Any], str]] = {
            "from": lambda stop: self._moment(Moment(stop.at)) if stop.at else "",
            "what happens": self._happening,
        }
        yield from self._table("Other disruptions", cells, self._problem.resource_stops)

    def _table(
        self,
        title: str,
        cells: Mapping[str, Callable[[Any], str]],
        items: Sequence[Any],
        most: int = MOST_ROWS,
    ) -> Iterator[Block]:
        numbers = ("people", "stock", "to have", "needed", "capacity")
        columns = {
            Column(name, "number" if name in numbers else "prose"): cell for name, cell in cells.items()
        }
        yield from capped_table(title, columns, items, None if self._everything else most)

    def _steps(self, owner: str, rows: list[_Row]) -> Iterator[Block]:
        cells: dict[str, Callable[[_Row], str]] = {
            owner: lambda row: row.owner,
            "step": lambda row: row.step.name or "",
            "line": lambda row: self._lines(row.step),
            "takes": lambda row: self._pace(row.step),
            "setup": lambda row: self._setup(row.step),
            "then waits": lambda row: self._wait(row.step),
            "needs": lambda row: _needs(row.step),
            "so far": self._progress,
        }
        yield from self._table(f"Steps of {owner}s", cells, rows, _MOST_STEPS)

    def _lines(self, step: Step) -> str:
        home = f"{step.line} ({step.group})" if step.line and step.group else step.line or step.group
        others = []
        for other in step.also_on:
            extra = f"{figure(other.extra_cost)} more a unit" if other.extra_cost else ""
            setup = self._setup(other) and f"setup {self._setup(other)}"
            own = ", ".join(filter(None, [self._pace(other), setup, extra]))
            others.append(f"{other.line} ({own})" if own else other.line)
        return listed([home or "outside", *others], "or", most=len(others) + 1 if self._everything else 5)

    def _pace(self, work: Step | OtherLine) -> str:
        if work.production_rate is not None:
            return f"{figure(work.production_rate, 4)}/{self._clock.time_unit}"
        time = "" if work.time is None else self._clock.duration(work.time)
        return f"{time} for each {figure(work.batch)}".strip() if work.batch else time

    def _setup(self, work: Step | OtherLine) -> str:
        time = self._clock.duration(work.setup_time) if work.setup_time else ""
        cost = f"cost {figure(work.setup_cost)}" if work.setup_cost else ""
        return ", ".join(filter(None, [time, cost]))

    def _wait(self, step: Step) -> str:
        least = self._clock.duration(step.wait) if step.wait else ""
        return least if step.max_wait is None else f"{least or 'up'} to {self._clock.duration(step.max_wait)}"

    def _progress(self, row: _Row) -> str:
        done, parts = row.done or Done(quantity=0), []
        if done.quantity:
            parts.append(f"{figure(done.quantity)} done" + (f" {self._moment(done.at)}" if done.at else ""))
        if done.line:
            parts.append("running" if done.line == row.step.line else f"running on {done.line}")
        if done.time_left is not None:
            parts.append(f"{self._clock.duration(done.time_left)} left")
        if row.step.planned_start is not None and not parts:
            parts.append(f"planned {self._moment(Moment(row.step.planned_start))}")
        return ", ".join(parts)

    def _moment(self, moment: Moment) -> str:
        if date := moment.date or self._clock.moment(moment.time):
            return date_text(date)
        return f"{self._clock.duration(abs(moment.time))} {'before' if moment.time < 0 else 'after'} the stop"

    def _some(self, items: Sequence[str], joint: str = ", ") -> str:
        shown = items if self._everything else items[:MOST_ROWS]
        return joint.join([*shown, *[f"{len(items) - len(shown):,} more"] * (len(shown) < len(items))])

    def _exceptions(self, crew: Crew) -> str:
        texts = []
        for each in crew.exceptions:
            periods = by_days(each.weekly) + [" to ".join(map(self._moment, span)) for span in each.dated]
            texts.append(f"{figure(each.people)} on {self._some(periods)}")
        return self._some(texts, "; ")

    def _deliveries(self, material: Material) -> str:
        texts = [
            f"{f'{each.name}: ' if each.name else ''}{figure(each.quantity)}, {self._moment(each.at)}"
            for each in material.deliveries
        ]
        return self._some(texts, "; ")

    def _departures(self, truck: Truck) -> str:
        return self._some([*map(departure_text, truck.weekly), *map(self._moment, truck.dated)])

    def _happening(self, stop: ResourceStop) -> str:
        until = self._moment(stop.until) if stop.until else ""
        if isinstance(stop, LateDelivery):
            short = "" if stop.quantity is None else f" with {figure(stop.quantity)}"
            return f"{stop.delivery} comes {until or 'as agreed,'}{short}"
        if isinstance(stop, Absence):
            return f"at most {figure(stop.people)} of {stop.crew} are at work until {until}"
        return f"truck {stop.truck} does not leave before {until}{', and leaves then' * stop.leaves}"


def _name(part: Crew | Material | Truck) -> str:
    return part.name


def _needs(step: Step) -> str:
    parts = [
        "" if step.crew is None else needs_text(step.crew),
        "" if step.setup_crew is None else f"{needs_text(step.setup_crew)} to set up",
        f"tool {step.tool}" if step.tool else "",
        ", ".join(f"{figure(amount)} × {name}" for name, amount in step.uses),
    ]
    return "; ".join(filter(None, parts))
