"""Whether there is enough material and room on the trucks, and whether their disruptions change anything."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import timedelta

from recovery_cli.core.clock import Clock
from recovery_cli.core.problem import Problem
from recovery_cli.core.resources import Delivery, LateDelivery, MissedTruck, Truck
from recovery_cli.core.weekly_hours import WEEK
from recovery_cli.core.wording import figure, listed, printable, quoted, two_figures
from recovery_cli.core.work_calendar import DAY
from recovery_cli.reading.problem.checks.names import PlantNames
from recovery_cli.reading.problem.checks.remarks import NO_EFFECT, SAME, Remark


def remarks(problem: Problem, plant: PlantNames) -> Iterator[Remark]:
    yield from _shortages(problem, plant)
    yield from _late_deliveries(problem)
    yield from _trucks(problem, plant)


def material_needed(problem: Problem, plant: PlantNames) -> dict[str, dict[str, float]]:
    """By material and order: what it takes to finish the order."""
    needed: defaultdict[str, dict[str, float]] = defaultdict(dict)
    for order in problem.orders if problem.materials else ():
        product = plant.products.get(order.product)
        for step, left in plant.open_steps(order):
            for name, amount in step.uses if product and product.good_share > 0 else ():
                assert product is not None
                needed[name][order.name] = (
                    needed[name].get(order.name, 0) + amount * left / product.good_share
                )
    return needed


def material_to_come(problem: Problem) -> dict[str, float]:
    """By material: its stock and all its deliveries, as the disruptions leave them."""
    stops = sorted(problem.resource_stops, key=lambda stop: stop.at)
    short = {s.delivery: s.quantity for s in stops if isinstance(s, LateDelivery) and s.quantity is not None}
    return {
        material.name: material.stock + sum(short.get(d.name or "", d.quantity) for d in material.deliveries)
        for material in problem.materials
    }


def _shortages(problem: Problem, plant: PlantNames) -> Iterator[Remark]:
    needed, to_come = material_needed(problem, plant), material_to_come(problem)
    if problem.materials and not any(step.uses for step in plant.steps):
        yield Remark(None, "materials", "have no effect, because no step or product has uses", NO_EFFECT)
    for material in problem.materials:
        orders = needed.get(material.name, {})
        total, supply = sum(orders.values()), to_come[material.name]
        if total > supply * (1 + SAME):
            wanted, there = two_figures(total, supply)
            who = listed([printable(name) for name in orders], most=6)
            cause = (
                f"is short by {figure(total - supply)}: stock and deliveries come to {there}, and {who} "
                f"{'need' if len(orders) > 1 else 'needs'} {wanted}, so not all can be made"
            )
            yield Remark(material, "", cause, "materials are short")


def _late_deliveries(problem: Problem) -> Iterator[Remark]:
    expected: dict[str | None, Delivery] = {d.name: d for each in problem.materials for d in each.deliveries}
    comes = {name: delivery.at.time for name, delivery in expected.items()}
    seen: set[tuple[str, float]] = set()
    for stop in sorted(problem.resource_stops, key=lambda stop: stop.at):
        if not isinstance(stop, LateDelivery):
            continue
        agreed = expected[stop.delivery]
        if (stop.delivery, stop.at) in seen:
            cause = "is disrupted twice at once; give until and quantity in one entry, and a later one at"
            yield Remark(stop, "delivery", cause)
        elif stop.at > comes[stop.delivery]:
            yield Remark(stop, "at", f"is after {quoted(stop.delivery)} has come")
        elif stop.until and stop.until.time < agreed.at.time:
            yield Remark(
                stop, "", "brings the delivery sooner than agreed", "deliveries are better than agreed"
            )
        elif stop.quantity is not None and stop.quantity > agreed.quantity:
            cause = f"is more than the {figure(agreed.quantity)} that were agreed"
            yield Remark(stop, "quantity", cause, "deliveries are better than agreed")
        seen.add((stop.delivery, stop.at))
        comes[stop.delivery] = stop.until.time if stop.until else comes[stop.delivery]


def _trucks(problem: Problem, plant: PlantNames) -> Iterator[Remark]:
    loads: defaultdict[str | None, list[tuple[float, float]]] = defaultdict(list)
    for order in problem.orders:
        if order.product in plant.products:
            loads[order.truck].append((order.quantity, plant.products[order.product].unit_space or 1.0))
    for truck in problem.trucks:
        stops = [s for s in problem.resource_stops if isinstance(s, MissedTruck) and s.truck == truck.name]
        for stop in stops:
            if not (stop.leaves or _cancels_any(stop, truck, problem.clock)):
                cause = f"has no effect, because {quoted(truck.name)} has no departure in that time"
                yield Remark(stop, "", cause, NO_EFFECT)
        if not (load := loads[truck.name]):
            yield Remark(truck, "name", "has no effect, because no order has it as its truck", NO_EFFECT)
        elif problem.whole_units and truck.capacity and (largest := max(s for _, s in load)) > truck.capacity:
            cause = f"{figure(truck.capacity)} is less than the unit_space of one unit, {figure(largest)}"
            yield Remark(truck, "capacity", cause)
        elif not truck.weekly:
            left = sum(not any(s.at <= each.time < s.until.time for s in stops) for each in truck.dated)
            left += sum(stop.leaves for stop in stops)
            space = sum(quantity * unit for quantity, unit in load)
            if space > left * (truck.capacity or space) * (1 + SAME):
                room = (
                    f"room for {figure(left * truck.capacity)}" if left and truck.capacity else "no departure"
                )
                cause = f"has {room} left, and its orders take {figure(space)}; add a later departure"
                yield Remark(truck, "", cause, "trucks have too little room")


def _cancels_any(stop: MissedTruck, truck: Truck, clock: Clock) -> bool:
    start, end = clock.moment(stop.at, ending=True), stop.until.date or clock.moment(stop.until.time)
    if start is None or end is None:
        return not truck.dated or any(
            not (each.time < stop.at or each.time >= stop.until.time) for each in truck.dated
        )
    now = start.weekday() * DAY + start.hour * 3600 + start.minute * 60 + start.second
    departures = [start + timedelta(seconds=(time - now) % WEEK) for time in truck.weekly]
    departures += filter(None, (each.date or clock.moment(each.time, ending=True) for each in truck.dated))
    return any(start <= departure < end for departure in departures)
