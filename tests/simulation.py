"""A plant run on a clock, one job after another. It shares no code with the model that it checks."""

import math
from dataclasses import dataclass, field
from itertools import count


@dataclass
class Run:
    """What happened under one plan."""

    profit: float = 0.0
    ideal_profit: float = 0.0
    costs: dict = field(default_factory=dict)
    slack: dict = field(default_factory=dict)
    scale: dict = field(default_factory=dict)
    jobs: dict = field(default_factory=dict)
    """(product, cycle) -> start, end, delay."""

    def charge(self, **costs):
        for name, cost in costs.items():
            self.costs[name] = self.costs.get(name, 0.0) + cost
            self.profit -= cost

    def require(self, name, used, allowed, scale=0.0):
        self.slack[name] = min(self.slack.get(name, math.inf), allowed - used)
        self.scale[name] = max(abs(used), abs(allowed), scale)

    @property
    def feasible(self):
        return all(slack >= -1e-9 * self.scale[name] for name, slack in self.slack.items())


def good_rate(product):
    return product.production_rate * product.reliability


def lines_of(problem):
    return {
        line: [p for p in problem.products if p.line == line]
        for line in {p.line: 0 for p in problem.products}
    }


def rotation(problem, line):
    """Each product's ideal lot, and the length of the cycle."""
    products = lines_of(problem)[line]
    cycle = next((fixed.cycle_time for fixed in problem.lines if fixed.name == line), None)
    if cycle is None and products[0].lot_size:
        cycle = products[0].lot_size / products[0].demand
    if cycle is None:
        holding = sum(p.holding_cost * p.demand**2 / good_rate(p) for p in products)
        spare = 1 - sum(p.demand / good_rate(p) for p in products)
        economic = math.sqrt(2 * sum(p.setup_cost for p in products) / holding)
        cycle = max(economic, sum(p.setup_time for p in products) / spare)
    lots = {p.name: p.demand * cycle for p in products}
    if problem.whole_units:
        lots = {name: max(1, math.floor(lot + 0.5)) for name, lot in lots.items()}
    return lots, max(cycle, sum(p.setup_time + lots[p.name] / good_rate(p) for p in products))


def ideal_jobs(problem, line, first, due):
    """The endless ideal schedule, as (product, lot, start, end), from `first` starting at `due`."""
    products = lines_of(problem)[line]
    lots, cycle = rotation(problem, line)
    offsets, clock = [], 0.0
    for product in products:
        offsets.append(clock + product.setup_time)
        clock = offsets[-1] + lots[product.name] / good_rate(product)
    for number in count(products.index(first)):
        turn, place = divmod(number, len(products))
        product = products[place]
        start = due + turn * cycle + offsets[place] - offsets[products.index(first)]
        yield product, lots[product.name], start, start + lots[product.name] / good_rate(product)


def lot_costs(problem, product, lot, ideal):
    started, wear = lot / product.reliability, problem.depreciation
    return {
        "setup": product.setup_cost,
        "production": product.unit_cost * started,
        "inspection": product.inspection_cost * started,
        "rejection": product.rejection_cost * (started - lot),
        "depreciation": wear.a * product.reliability**wear.c / product.setup_cost**wear.b if wear else 0.0,
        "lost_sales": product.lost_sale_cost * (ideal - lot),
    }


def lot_profit(problem, product, lot, ideal, delay=0.0):
    stock_over_time = lot / 2 * lot / good_rate(product)
    lateness = product.backorder_cost * lot * delay
    costs = sum(lot_costs(problem, product, lot, ideal).values())
    return product.price * lot - costs - product.holding_cost * stock_over_time - lateness


def simulate(problem, lots):
    """Runs `lots`, the units still to make by product name, after the first stop."""
    return _published(problem, lots) if problem.formulation == "published" else _operational(problem, lots)


def _opening(problem, line):
    """The line's ideal jobs from the stop on, what its first holds, its downtime and the setup it needs."""
    products = lines_of(problem)[line]
    stop = next((stop for stop in problem.stops if stop.product in [p.name for p in products]), None)
    if stop is None:
        return ideal_jobs(problem, line, products[0], 0.0), 0.0, 0.0, False
    first = next(p for p in products if p.name == stop.product)
    jobs = ideal_jobs(problem, line, first, -stop.produced / good_rate(first) - stop.behind)
    if stop.produced >= rotation(problem, line)[0][first.name] * (1 - 1e-9):
        next(jobs)
        return jobs, 0.0, stop.downtime, True
    return jobs, stop.produced, stop.downtime, False


def _operational(problem, lots):
    run, spent, stored, cycles = Run(), 0.0, 0.0, problem.recovery_cycles
    for line, products in lines_of(problem).items():
        jobs, produced, clock, needs_setup = _opening(problem, line)
        shipped, tallest = dict.fromkeys((p.name for p in products), 0.0), 0.0
        for number in range(cycles * len(products)):
            product, ideal, due, deadline = next(jobs)
            cycle = number // len(products)
            to_make = lots[product.name][cycle]
            lot = to_make + produced
            run.charge(holding=product.holding_cost * produced * clock)
            start = max(clock + product.setup_time * needs_setup, due)
            clock = start + to_make / good_rate(product)
            delay = max(0.0, clock - deadline)
            run.jobs[product.name, cycle] = start, clock, delay
            run.profit += product.price * lot
            run.ideal_profit += lot_profit(problem, product, ideal, ideal)
            run.charge(
                **lot_costs(problem, product, lot, ideal), backorder=product.backorder_cost * lot * delay
            )
            run.charge(holding=product.holding_cost * lot**2 / (2 * good_rate(product)))
            run.require(f"lot:{product.name}", max(lot, ideal - to_make), ideal)
            spent += product.unit_cost * lot / product.reliability
            tallest = max(tallest, product.unit_space * lot)
            shipped[product.name] += lot
            produced, needs_setup = 0.0, True
        stored += tallest
        product, _, due, _ = next(jobs)
        run.require(f"schedule:{line}", clock + product.setup_time, due, cycles * rotation(problem, line)[1])
        for product in products:
            promised = product.min_fill_rate * cycles * rotation(problem, line)[0][product.name]
            run.require(f"fill_rate:{product.name}", promised, shipped[product.name])
    _require_limits(run, problem, spent, stored)
    return run


def _require_limits(run, problem, spent, stored):
    for name, used, limit in (("budget", spent, problem.budget), ("space", stored, problem.space)):
        if limit is not None:
            run.require(name, used, limit)


def _published(problem, lots):
    run, cycles = Run(), problem.recovery_cycles
    spent = stored = made = capacity = 0.0
    lasts, takes = [0.0] * cycles, [0.0] * cycles
    for product in problem.products:
        rate, setup = good_rate(product), product.setup_time
        ideal = math.sqrt(2 * product.setup_cost * rate / product.holding_cost)
        stop = next((stop for stop in problem.stops if stop.product == product.name), None)
        produced, downtime = (stop.produced, stop.downtime) if stop else (0.0, 0.0)
        to_make = list(lots[product.name])
        shipped = [to_make[0] + produced, *to_make[1:]]
        clock = downtime
        for cycle, lot in enumerate(shipped):
            start = clock + setup * (cycle > 0)
            clock = start + to_make[cycle] / rate
            delay = clock - ((ideal - produced) / rate + cycle * ideal / product.demand)
            run.jobs[product.name, cycle] = start, clock, delay
            run.charge(
                **lot_costs(problem, product, lot, ideal), backorder=product.backorder_cost * lot * delay
            )
            run.require(f"lot:{product.name}", max(lot, ideal - to_make[cycle]), ideal)
            lasts[cycle] += lot / product.demand
            takes[cycle] += [*shipped, ideal][cycle + 1] / rate + setup
        stock = produced**2 / rate + 2 * produced * (downtime + setup) + 2 * produced * to_make[0] / rate
        run.charge(holding=product.holding_cost / 2 * (stock + sum(x * x for x in to_make) / rate))
        run.profit += product.price * product.demand * (sum(shipped) / rate + cycles * setup)
        spent += product.unit_cost * sum(shipped)
        stored += product.unit_space * sum(shipped)
        made += sum(shipped)
        capacity += rate * (cycles * ideal / product.demand - cycles * setup - downtime)
    if problem.constraints != "bounds":
        _require_limits(run, problem, spent, stored)
    if problem.constraints == "all":
        run.require("capacity", made, capacity)
        for cycle in range(cycles):
            run.require(f"idle:{cycle + 1}", takes[cycle], lasts[cycle])
    return run


def simulate_series(problem, plans):
    """The total loss when each of `plans`, as (at, lots that ship by product name), takes over in turn."""
    return sum(_series_on_line(problem, line, plans) for line in lines_of(problem))


def _series_on_line(problem, line, plans):
    size = len(lines_of(problem)[line])
    jobs, made, down_until, needs_setup = _opening(problem, line)
    product, ideal, due, deadline = next(jobs)
    setup_left, loss = product.setup_time * needs_setup, 0.0
    for (at, lots), until in zip(plans, [at for at, _ in plans[1:]] + [math.inf], strict=True):
        new = [at + stop.downtime for stop in problem.later_stops if stop.line == line and stop.at == at]
        down_until = max([down_until, at, *new])
        loss += product.holding_cost * made * (min(down_until, until) - at)
        clock = down_until
        for number in count():
            in_window = number < size * problem.recovery_cycles
            if not in_window and until == math.inf:
                break
            lot = lots[product.name][number // size] if in_window else ideal
            start = max(clock + setup_left, due)
            clock = start + (lot - made) / good_rate(product)
            if clock > until:
                made += max(0.0, until - start) * good_rate(product)
                setup_left = min(setup_left, max(0.0, start - until))
                break
            delay = max(0.0, clock - deadline)
            loss += lot_profit(problem, product, ideal, ideal) - lot_profit(
                problem, product, lot, ideal, delay
            )
            product, ideal, due, deadline = next(jobs)
            made, setup_left = 0.0, product.setup_time
    return loss


def lots_by_name(plan):
    return dict(zip(plan.products, plan.lots.tolist(), strict=True))
