"""The instance of an order book whose lines are tied together, with its listed plan."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from recovery_cli.core.arrays import Floats, Indices
from recovery_cli.core.problem import Problem
from recovery_cli.core.routing import Step
from recovery_cli.model.building.operations import ShopBuilder, steps_of
from recovery_cli.model.building.order_jobs import bare_instance, with_line_hours
from recovery_cli.model.building.tied_lines import tied_to_disruptions
from recovery_cli.model.instance import Instance
from recovery_cli.model.lineup import listed_lineup
from recovery_cli.model.modes import NOTHING
from recovery_cli.model.placing.dispatch import dispatch
from recovery_cli.model.placing.placement import CircleError, place_runs
from recovery_cli.model.shop import Shop, UnderWay


def shop_instance(problem: Problem) -> Instance:
    products = {product.name: product for product in problem.products}
    steps = [step for order in problem.orders for step in steps_of(order, products[order.product])]
    names = _line_names(problem, steps)
    builder, count = ShopBuilder(problem, names), len(problem.orders)
    # Jobs are numbered by their home lines, which for a group only the listed plan tells.
    unsorted = bare_instance(problem, names, np.zeros(count, int), np.ones(count), np.zeros(count))
    listed = _with_listed_plan(replace(unsorted, shop=builder.shop()).undisrupted(), builder, steps)
    assert listed.shop is not None
    instance = bare_instance(problem, names, *_last_steps(listed))
    shop = renumbered(listed.shop, instance.jobs.order.tolist())
    shop = replace(shop, stops=tuple(stop for stop in problem.resource_stops if stop.at <= 0))
    instance = replace(instance, shop=shop, lines=replace(instance.lines, set_up_for=listed.lines.set_up_for))
    is_open = tied_to_disruptions(instance, instance.lines.downtime > 0, shop.stops)
    return with_line_hours(_with_due_times(replace(instance, lines=replace(instance.lines, is_open=is_open))))


def renumbered(shop: Shop, jobs: Sequence[int]) -> Shop:
    """With only these jobs, in this order. Operations keep their numbers."""
    number = {old: new for new, old in enumerate(jobs)}
    return replace(
        shop,
        operations=tuple(replace(each, job=number.get(each.job, NOTHING)) for each in shop.operations),
        routings=tuple(shop.routings[job] for job in jobs),
        release=tuple(shop.release[job] for job in jobs),
        parts=tuple(tuple(number[part] for part in shop.parts[job] if part in number) for job in jobs),
        truck=tuple(shop.truck[job] for job in jobs),
    )


def with_only(shop: Shop, jobs: Sequence[int]) -> tuple[Shop, Indices]:
    """Only these jobs and their operations. Also gives each operation's new number, if it is kept.

    Ranks and `follows` stay as they were.
    """
    shop = renumbered(shop, jobs)
    number: Indices = np.cumsum([each.job != NOTHING for each in shop.operations], dtype=int) - 1
    under_way = (
        each._replace(operation=number.item(each.operation))
        if each and shop.operations[each.operation].job != NOTHING
        else None
        for each in shop.under_way
    )
    return replace(
        shop,
        operations=tuple(each for each in shop.operations if each.job != NOTHING),
        routings=tuple(range(number[own[0]], number[own[-1]] + 1) for own in shop.routings),
        under_way=tuple(under_way),
    ), number


def with_ranks(shop: Shop, runs: Iterable[tuple[int, int]]) -> Shop:
    """Given the listed plan, as each run's operation and line in the order of placing."""
    operations, last = list(shop.operations), dict[int, int]()
    for rank, (number, line) in enumerate(runs):
        follows = (last.get(line, -1 - line),)
        operations[number], last[line] = (
            replace(operations[number], home=line, rank=rank, follows=follows),
            number,
        )
    homeless = [number for number, each in enumerate(operations) if each.modes and each.home == NOTHING]
    for number in homeless:
        operations[number] = replace(operations[number], home=next(iter(operations[number].modes)))
    return replace(shop, operations=tuple(operations))


def _line_names(problem: Problem, steps: Sequence[Step]) -> tuple[str, ...]:
    """Those under `lines`, and then the others in order of first mention."""
    plain = [product for product in problem.products if not product.steps]
    every = [*steps, *(step for product in problem.products for step in product.steps)]
    homes = [*(product.line for product in plain), *(step.line for step in every)]
    spares = [
        other.line for each in (*(p.also_on for p in plain), *(s.also_on for s in every)) for other in each
    ]
    names = [*(line.name for line in problem.lines), *homes, *spares]
    # A book whose steps are all done outside still needs a line for its jobs to call home.
    return tuple(dict.fromkeys(name for name in names if name)) or ("outside",)


def _with_listed_plan(instance: Instance, builder: ShopBuilder, steps: Sequence[Step]) -> Instance:
    shop, problem, quantity = instance.shop, instance.problem, instance.jobs.quantity
    assert shop is not None
    groups = {line.name: line.group for line in problem.lines}
    lines = {
        number: [each.home]
        if each.home != NOTHING
        else [line for line in each.modes if groups.get(instance.lines.names[line]) == steps[number].group]
        for number, each in enumerate(shop.operations)
        if each.modes and each.done < quantity[each.job]
    }
    running = [
        each for each in lines if shop.operations[each].done or shop.operations[each].time_left is not None
    ]
    taken = {lines[number][0] for number in running if len(lines[number]) == 1}
    for number in running:
        lines[number] = [min(lines[number], key=taken.__contains__)]
        taken.update(lines[number])
    if len(steps) == len(problem.orders) and not any(
        step.group or step.planned_start is not None for step in steps
    ):
        in_file_order = _set_up(instance, builder, lines, running, is_dispatched=False)
        assert in_file_order.shop is not None
        shop = with_ranks(in_file_order.shop, ((number, line) for number, (line,) in lines.items()))
        in_file_order = replace(in_file_order, shop=replace(shop, lists_priorities=False))
        if not any(shop.parts) or _can_be_placed(in_file_order):
            return in_file_order
    instance = _set_up(instance, builder, lines, running, is_dispatched=True)
    assert instance.shop is not None
    planned = {number: start for number in lines if (start := steps[number].planned_start) is not None}
    requests = dispatch(instance, lines, planned, running)
    return replace(instance, shop=with_ranks(instance.shop, (request[:2] for request in requests)))


def _can_be_placed(instance: Instance) -> bool:
    """Not if an assembly is listed ahead of its part."""
    try:
        place_runs(instance, listed_lineup(instance))
    except CircleError:
        return False
    return True


def _set_up(
    instance: Instance,
    builder: ShopBuilder,
    lines: dict[int, list[int]],
    running: list[int],
    *,
    is_dispatched: bool,
) -> Instance:
    """A line is set up for its first run if that is part way through, else as the file says, else for the
    first of its runs that is."""
    shop, problem = instance.shop, instance.problem
    assert shop is not None
    operations, first = list(shop.operations), {own[0]: number for number, own in reversed(lines.items())}
    state: dict[int, tuple[int, int]] = {}
    row = {product.name: index for index, product in enumerate(problem.products)}
    for line in problem.lines:
        if line.set_up_for is not None:
            product = row[line.set_up_for]
            kind = builder.kind_set_up(problem.products[product], line.name)
            state[instance.lines.names.index(line.name)] = kind, product
    settled, under_way = set[int](), list(shop.under_way)
    for number in running:
        (home,) = lines[number]
        operations[number] = replace(operations[number], home=home)
        if home not in settled and (is_dispatched or first[home] == number or home not in state):
            state[home] = operations[number].kind, instance.jobs.product.item(operations[number].job)
        settled.add(home)
        if (time_left := operations[number].time_left) is not None and under_way[home] is None:
            mode = operations[number].modes[home]
            under_way[home] = UnderWay(number, mode.time - time_left, mode.batch)
    kinds, products = zip(
        *(state.get(line, (NOTHING, NOTHING)) for line in range(len(instance.lines))), strict=True
    )
    return replace(
        instance,
        shop=replace(shop, operations=tuple(operations), set_up_for=kinds, under_way=tuple(under_way)),
        lines=replace(instance.lines, set_up_for=np.array(products, int)),
    )


def _last_steps(instance: Instance) -> tuple[Indices, Floats, Floats]:
    """Per job, the home line, the rate and the done units of its last step on a line."""
    assert instance.shop is not None
    rows, hour = [], instance.problem.clock.hour
    for own, quantity in zip(instance.shop.on_lines, instance.jobs.quantity.tolist(), strict=True):
        if own:
            last = instance.shop.operations[own[-1]]
            rows.append((last.home, quantity / (last.modes[last.home].duration(quantity) or hour), last.done))
        else:
            rows.append((0, quantity / hour, quantity))
    home, rate, made = np.array(rows, float).reshape(-1, 3).T
    return home.astype(int), rate, made


def _with_due_times(instance: Instance) -> Instance:
    """A part without one is never late. Any other order is due when it ships in the listed plan."""
    shop = instance.shop
    assert shop is not None
    is_missing = np.isnan(instance.jobs.due)
    due = np.where(is_missing, math.inf, instance.jobs.due)
    instance = replace(instance, jobs=replace(instance.jobs, due=due.copy()))
    is_missing &= [not assemblies for assemblies in shop.assemblies]
    if is_missing.any():
        unstopped = instance.undisrupted()
        for shipment in place_runs(unstopped, listed_lineup(unstopped)).shipments:
            if is_missing[shipment.job]:
                due[shipment.job] = shop.time.working(shipment.at)
    return replace(instance, jobs=replace(instance.jobs, due=due))
