"""The operations of an order book whose lines are tied together."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from recovery_cli.core.clock import Moment
from recovery_cli.core.problem import Line, Order, Problem, Product
from recovery_cli.core.real_time import real_time
from recovery_cli.core.routing import Done, Needs, OtherLine, Step
from recovery_cli.model.modes import NOTHING
from recovery_cli.model.shop import Amounts, Lot, Mode, Operation, Shop


def steps_of(order: Order, product: Product) -> tuple[Step, ...]:
    """A product that lists none is its own one step."""
    own = Step(
        line=product.line,
        also_on=product.also_on,
        production_rate=product.production_rate,
        setup_time=product.setup_time,
        setup_cost=product.setup_cost,
    )
    return order.steps or product.steps or (own,)


class ShopBuilder:
    """Jobs are numbered as in the file here. `home` is NOTHING where only a group is named."""

    def __init__(self, problem: Problem, line_names: Sequence[str]) -> None:
        self._problem, self._time = problem, real_time(problem)
        self._number = {name: index for index, name in enumerate(line_names)}
        self._lines = {line.name: line for line in problem.lines}
        self._crews = {crew.name: index for index, crew in enumerate(problem.crews)}
        self._materials = {material.name: index for index, material in enumerate(problem.materials)}
        self._tools: dict[tuple[str, bool], int] = {}
        self._kinds: dict[tuple[str, str | None], int] = {}
        self._modes: dict[tuple[str, Step, bool], dict[int, Mode]] = {}

    def shop(self) -> Shop:
        problem, operations, routings = self._problem, list[Operation](), []
        products = {product.name: product for product in problem.products}
        jobs = {order.name: index for index, order in enumerate(problem.orders)}
        trucks = {truck.name: index for index, truck in enumerate(problem.trucks)}
        for job, order in enumerate(problem.orders):
            first = len(operations)
            operations += self._operations(job, order, products[order.product])
            routings.append(range(first, len(operations)))
        shop = Shop(
            time=self._time,
            operations=tuple(operations),
            routings=tuple(routings),
            release=tuple(self._time.of(Moment(order.release, order.release_at)) for order in problem.orders),
            parts=tuple(
                tuple(jobs[name] for name in order.after if name in jobs) for order in problem.orders
            ),
            truck=tuple(trucks.get(order.truck or "", NOTHING) for order in problem.orders),
            tools=tuple(name for name, _ in self._tools),
            tool_on=(NOTHING,) * len(self._tools),
            set_up_for=(NOTHING,) * len(self._number),
            under_way=(None,) * len(self._number),
            used=(0.0,) * len(problem.materials),
            stops=(),
        )
        return _with_lots_sent_outside(shop, [order.quantity for order in problem.orders])

    def kind_set_up(self, product: Product, line: str) -> int:
        """That of the product's first step on the line, in its own routing or else in one of its orders'."""
        orders = [order for order in self._problem.orders if order.product == product.name]
        for order in (Order(name="", product=product.name, quantity=0.0), *orders):
            for step in steps_of(order, product):
                if any(other.line == line for other in self._places(step)):
                    return self._kinds.setdefault((product.name, step.name), len(self._kinds))
        return NOTHING

    def _operations(self, job: int, order: Order, product: Product) -> Iterator[Operation]:
        steps = steps_of(order, product)
        done = order.done or (Done(quantity=order.produced),) * len(steps)
        for index, (step, now) in enumerate(zip(steps, done, strict=True)):
            is_last = index == len(steps) - 1
            home = now.line or (order.line if len(steps) == 1 else None) or step.line
            max_wait = math.inf if step.max_wait is None or is_last else step.max_wait
            ended = -math.inf if now.at is None else self._time.of(now.at)
            lot = Lot(
                comes=max(ended + step.wait, 0.0),
                quantity=now.quantity - (0.0 if is_last else done[index + 1].quantity),
                spoils=math.inf if now.at is None else ended + max_wait,
                is_held=is_last,
            )
            key = product.name, replace(step, planned_start=None), is_last
            if key not in self._modes:
                self._modes[key] = {
                    self._number[other.line]: self._mode(product, step, other, is_last)
                    for other in self._places(step)
                }
            yield Operation(
                job=job,
                name=step.name,
                kind=self._kinds.setdefault((product.name, step.name), len(self._kinds)),
                modes=self._modes[key],
                home=NOTHING if home is None or step.is_outside else self._number[home],
                outside_time=(step.time or 0.0) if step.is_outside else 0.0,
                wait=step.wait,
                max_wait=max_wait,
                uses=tuple(
                    (self._materials[name], each / product.good_share) for name, each in step.uses if each
                ),
                done=now.quantity,
                waiting=(lot,) * (lot.quantity > 0),
                time_left=now.time_left if step.time is not None else None,
            )

    def _places(self, step: Step) -> list[OtherLine]:
        """An entry of `also_on` comes last, so that its figures count for a line of the group too."""
        group = [line.name for line in self._problem.lines if line.group == step.group] if step.group else []
        return [*(OtherLine(line=name) for name in (step.line, *group) if name), *step.also_on]

    def _mode(self, product: Product, step: Step, other: OtherLine, is_last: bool) -> Mode:
        line = self._lines.get(other.line, Line(name=other.line))
        pace = step if other.production_rate is None and other.time is None else other
        rate = pace.production_rate or math.inf
        setup_crew = line.setup_crew if step.setup_crew is None else step.setup_crew
        tool = (step.tool, False) if step.tool else (product.name, True) if product.one_tool else None
        return Mode(
            # Units are inspected, and so mended, at the end.
            rate=product.good_rate_at(rate) if is_last and rate < math.inf else product.good_share * rate,
            time=pace.time or 0.0,
            batch=(other.batch or step.batch or math.inf) * product.good_share,
            setup_time=step.setup_time if other.setup_time is None else other.setup_time,
            setup_cost=step.setup_cost if other.setup_cost is None else other.setup_cost,
            extra_cost=other.extra_cost,
            tool=NOTHING if tool is None else self._tools.setdefault(tool, len(self._tools)),
            crew=self._people(line.crew if step.crew is None else step.crew),
            setup_crew=None if setup_crew is None else self._people(setup_crew),
        )

    def _people(self, needs: Needs) -> Amounts:
        return tuple((self._crews[name], people) for name, people in needs if people)


def _with_lots_sent_outside(shop: Shop, quantities: Sequence[float]) -> Shop:
    """Units that have reached an outside step count as done there, and come when they are back."""
    operations = list(shop.operations)
    for number, operation in enumerate(shop.operations):
        is_first = number == shop.routings[operation.job][0]
        if operation.modes or (is_first and operation.time_left is None):
            continue
        if is_first:
            done = quantities[operation.job]
            lots = [Lot(0.0, done - operation.done)]
        else:
            before = operations[number - 1]
            done, lots = before.done, [shop.sent_outside(lot, operation) for lot in before.waiting]
            operations[number - 1] = replace(before, waiting=())
        if operation.time_left is not None:
            back = shop.time.at(operation.time_left)
            lots = [Lot(back + operation.wait, lot.quantity, back + operation.max_wait) for lot in lots]
        waiting = tuple(sorted([*operation.waiting, *lots]))
        operations[number] = replace(operation, done=done, waiting=waiting, time_left=None)
    return replace(shop, operations=tuple(operations))
