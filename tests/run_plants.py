"""Random plants that use every key of levers, orders and stock, and random plans for them.

Half the plants keep to a coarse grid of times, so that releases, closures, shifts and runs coincide.
"""

import random
from dataclasses import replace
from itertools import permutations

import numpy as np

from recovery_cli.core.clock import Clock
from recovery_cli.core.cycle import line_cycles
from recovery_cli.core.problem import (
    LEVERS,
    Changeover,
    Closure,
    Depreciation,
    LaterStop,
    Line,
    Order,
    Problem,
    Product,
    Shift,
    Stop,
)
from recovery_cli.core.routing import OtherLine
from recovery_cli.model.lineup import Lineup

KEYS = frozenset(
    {"allow", "line_allow", "change_cost", "ship_made_units", "changeovers", "stock", "min_lot"}
    | {"lot_multiple", "also_on", "spare", "one_tool", "overtime", "closed", "rework", "depreciation"}
    | {"budget", "space", "min_fill_rate", "behind", "release", "partial", "set_up_for"}
)
CYCLE = 24.0


class _Dice(random.Random):
    def __init__(self, seed, keys):
        super().__init__(seed)
        self.keys, self.on_grid = keys, self.random() < 0.5

    def uses(self, key, chance=0.5):
        return self.random() < chance and key in self.keys

    def time(self, low, high):
        time = self.uniform(low, high)
        return float(max(round(time), low > 0)) if self.on_grid else time

    def maybe(self, value, chance=0.5):
        return value if self.random() < chance else None


def random_run_plant(seed, line_sizes=(3, 1), cycles=2, *, orders=0, whole=True, keys=KEYS, later=0):
    """A rotation with so many products on each line, or with `orders` an order book for those products.

    Only `keys` are used, each by chance; without `allow`, no lever is allowed. Lots are 12 to 72 units.
    The plant may have no feasible plan.
    """
    dice = _Dice(seed, frozenset(keys))
    names = [f"L{number}" for number in range(len(line_sizes))]
    hosts = names + ["spare"] * dice.uses("spare")
    homes = [(line, size) for line, size in zip(names, line_sizes, strict=True) for _ in range(size)]
    products = tuple(_product(dice, f"P{n}", line, size, hosts) for n, (line, size) in enumerate(homes))
    if orders:
        # There a tool ties the lines together, which is for `step_plants`.
        products = tuple(replace(product, one_tool=False) for product in products)
    hosts = [line for line in hosts if any(line in _lines_for(product) for product in products)]
    horizon = CYCLE * (max(orders / len(products), 1) if orders else cycles)
    problem = Problem(
        name=f"random {seed}",
        clock=Clock("hour"),
        recovery_cycles=1 if orders else cycles,
        products=products,
        whole_units=whole,
        lines=tuple(_line(dice, line, products, horizon, bool(orders)) for line in hosts),
        allow=() if "allow" not in dice.keys else LEVERS if dice.random() < 0.6 else _levers(dice),
        change_cost=dice.uniform(1, 30) * dice.uses("change_cost", 0.3),
        ship_made_units=dice.uses("ship_made_units", 0.3),
        changeovers=_changeovers(dice, products) if dice.uses("changeovers") else (),
        depreciation=Depreciation(a=20, b=0.5, c=0.75) if dice.uses("depreciation", 0.3) else None,
        orders=tuple(_order(dice, f"O{n}", dice.choice(products), horizon) for n in range(orders)),
    )
    moments = sorted(dice.time(1, horizon) for _ in range(later))
    return replace(
        _with_limits(dice, problem),
        stops=_stops(dice, problem, names, horizon),
        later_stops=tuple(
            LaterStop(at=at, line=dice.choice(names), downtime=dice.time(0, 6)) for at in moments
        ),
    )


def _lines_for(product):
    return [product.line, *(other.line for other in product.also_on)]


def _levers(dice):
    return tuple(lever for lever in LEVERS if dice.random() < 0.5)


def _product(dice, name, line, line_size, hosts):
    demand, cost = dice.choice([0.5, 1.0, 2.0, 3.0]), dice.uniform(2, 20)
    hours = dice.time(8 / line_size, 15 / line_size)
    reliability = 1.0 if dice.on_grid else dice.uniform(0.85, 1)
    rate = demand * CYCLE / hours / reliability
    others = [
        OtherLine(
            line=host,
            production_rate=dice.maybe(rate * dice.choice([0.5, 1, 2])),
            setup_time=dice.maybe(dice.time(0, 3)),
            setup_cost=dice.maybe(dice.uniform(1, 60)),
            extra_cost=dice.maybe(dice.uniform(0, 0.2) * cost) or 0.0,
        )
        for host in hosts
        if host != line and dice.uses("also_on")
    ]
    rework = {"rework_share": dice.random(), "rework_rate": dice.maybe(2 * rate), "rework_cost": 0.3 * cost}
    return Product(
        name=name,
        line=line,
        demand=demand,
        production_rate=rate,
        reliability=reliability,
        setup_time=dice.time(0, min(2, 4 / line_size)),
        setup_cost=dice.uniform(5, 60),
        unit_cost=cost,
        price=cost * dice.uniform(1.2, 2.5),
        holding_cost=cost * dice.uniform(0.001, 0.01),
        inspection_cost=0.01 * cost,
        rejection_cost=0.2 * cost,
        backorder_cost=cost * dice.choice([0, 0.005, 0.02, 0.05, 0.2]),
        lost_sale_cost=cost * dice.uniform(0, 0.6),
        unit_space=dice.uniform(0.5, 3),
        min_fill_rate=dice.uniform(0.2, 0.6) * dice.uses("min_fill_rate", 0.15),
        stock=demand * dice.time(0, CYCLE) if dice.uses("stock", 0.35) else None,
        min_lot=float(dice.randint(2, 20)) * dice.uses("min_lot", 0.25),
        lot_multiple=float(dice.choice([2, 3, 4, 5])) if dice.uses("lot_multiple", 0.25) else None,
        also_on=tuple(others),
        one_tool=dice.uses("one_tool", 0.3),
        **(rework if dice.uses("rework", 0.3) else {}),
    )


def _line(dice, name, products, horizon, has_orders):
    able = [product.name for product in products if name in _lines_for(product)]
    starts = [dice.choice([8.0, 20.0, dice.time(0, horizon)]) for _ in range(dice.randint(1, 3))]
    shifts = [
        Shift(line=name, at=at, length=dice.time(1, 6), cost=dice.uniform(5, 150)) for at in set(starts)
    ]
    closed = [Closure(at=dice.time(0, horizon), length=dice.time(1, 4)) for _ in range(dice.randint(1, 2))]
    return Line(
        name=name,
        cycle_time=None if has_orders or name == "spare" else CYCLE,
        overtime=tuple(sorted(shifts, key=lambda shift: shift.at)) if dice.uses("overtime") else (),
        closed=tuple(closed) if dice.uses("closed", 0.3) else (),
        allow=_levers(dice) if dice.uses("line_allow", 0.2) else None,
        set_up_for=dice.choice(able) if has_orders and dice.uses("set_up_for") else None,
    )


def _changeovers(dice, products):
    entries = []
    for before, after in permutations(products, 2):
        for line in (None, dice.choice(_lines_for(after))):
            if dice.random() < (0.15 if line else 0.6):
                time = dice.maybe(dice.time(0, 1.8), 0.8)
                cost = dice.maybe(dice.uniform(0, 80), 1 if time is None else 0.8)
                pair = {"from_product": before.name, "to_product": after.name}
                entries.append(Changeover(**pair, time=time, cost=cost, line=line))
    return tuple(entries)


def _order(dice, name, product, horizon):
    quantity = product.demand * dice.choice([12, 24, 36])
    return Order(
        name=name,
        product=product.name,
        quantity=quantity,
        line=dice.maybe(dice.choice(_lines_for(product)), 0.2),
        release=dice.time(0, horizon / 2) * dice.uses("release", 0.3),
        due=dice.maybe(dice.time(-4, horizon), 0.3 if product.stock is not None else 0.8),
        produced=float(dice.randrange(int(quantity))) * (dice.random() < 0.25),
        price=dice.maybe(product.price * dice.uniform(0.8, 1.5), 0.2),
        backorder_cost=dice.maybe(product.unit_cost * dice.uniform(0, 0.2), 0.2),
        lost_sale_cost=dice.maybe(product.unit_cost * dice.uniform(0, 1), 0.2),
        min_fill_rate=dice.choice([0.5, 1.0]) if dice.uses("min_fill_rate", 0.15) else None,
        partial=not dice.uses("partial", 0.25),
    )


def _lots(problem):
    """By product name."""
    return {
        product.name: lot
        for line, cycle in line_cycles(problem).items()
        for product, lot in zip([p for p in problem.products if p.line == line], cycle.lots, strict=True)
    }


def _stops(dice, problem, names, horizon):
    stops = []
    for line in [names[0], *(line for line in names[1:] if dice.random() < 0.25)]:
        downtime = dice.time(0, horizon / 2) * (dice.random() < 0.9)
        if problem.orders:
            stops.append(Stop(product="", line=line, downtime=downtime))
            continue
        product = dice.choice([product.name for product in problem.products if product.line == line])
        lot = _lots(problem)[product]
        produced = dice.choice([0.0, lot, float(dice.randrange(int(lot))), float(dice.randrange(int(lot)))])
        behind = dice.time(0 if produced else -3, 3) * dice.uses("behind", 0.3)
        stops.append(Stop(product=product, downtime=downtime, produced=produced, behind=behind))
    return tuple(stops)


def _with_limits(dice, problem):
    by_name = {product.name: product for product in problem.products}
    jobs = [(by_name[order.product], order.quantity) for order in problem.orders] or [
        (by_name[name], lot) for name, lot in _lots(problem).items()
    ] * problem.recovery_cycles
    spent = sum(product.unit_cost * quantity / product.good_share for product, quantity in jobs)
    stored = sum(
        max(product.unit_space * quantity for product, quantity in jobs if product.line == line)
        for line in dict.fromkeys(product.line for product, _ in jobs)
    )
    return replace(
        problem,
        budget=spent * dice.uniform(0.7, 1) if dice.uses("budget", 0.2) else None,
        space=stored * dice.uniform(0.8, 1.3) if dice.uses("space", 0.2) else None,
    )


def random_lineup(instance, seed, *, wildness=0.4):
    """A plan that skips, cuts, splits, moves and reorders by this chance, whatever the file allows. It makes
    no more than a job needs, but may break any other constraint."""
    dice, jobs, modes = random.Random(seed), instance.jobs, instance.modes
    runs = []
    for job in range(len(jobs)):
        if dice.random() < wildness / 3:
            continue
        done, whole = jobs.made[job] + jobs.shipped[job], jobs.quantity[job]
        last = dice.uniform(done, whole) if dice.random() < wildness else whole
        totals = sorted([last, *(dice.uniform(done, last) for _ in range(2) if dice.random() < wildness / 2)])
        step = instance.lot_multiple[jobs.product[job]] or instance.problem.whole_units
        for number, total in enumerate(totals):
            total = total if total == whole or not step else max(total // step * step, done)
            hosts = modes.line[modes.product == jobs.product[job]].tolist()
            line = dice.choice(hosts) if dice.random() < wildness else jobs.line[job]
            strays = number > 0 or line != jobs.line[job] or dice.random() < wildness / 2
            runs.append((line, dice.uniform(-1, len(jobs)) if strays else job, job, total - done))
            done = total
    line, _, job, quantity = np.array(sorted(runs), float).reshape(-1, 4).T
    worked = np.array([dice.random() < 0.5 for _ in range(len(instance.shifts))], bool)
    return Lineup(job.astype(int), line.astype(int), quantity, worked).joined()
