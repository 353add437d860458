"""Random small shops that use every key of steps, tools, crews, materials and trucks, and plans for them.

A shop is written as a file would be and then read, so `random_shop_text` gives one to run by hand.
On the grid, every moment of a shop and of its plans is a multiple of `TICK`.
"""

import json
import random
from datetime import datetime, timedelta
from itertools import pairwise, permutations

from recovery_cli import Plan, Run, WorkedShift
from recovery_cli.core.line_hours import extra_shifts
from recovery_cli.core.problem import LEVERS
from recovery_cli.core.routing import Step
from recovery_cli.reading.problem.loader import load_text

TICK = 0.25
KEYS = frozenset(
    {"steps", "order_steps", "group", "also_on", "outside", "wait", "max_wait", "time", "batch", "done"}
    | {"done_at", "time_left", "after", "planned_start", "tool", "one_tool", "crew", "second_crew"}
    | {"setup_crew", "materials", "shortage", "trucks", "changeovers", "family", "forbidden", "calendar"}
    | {"closed", "overtime", "line_stop", "late_delivery", "absence", "missed_truck", "allow", "line_allow"}
    | {"min_lot", "lot_multiple", "budget", "space", "stock", "release", "partial", "min_fill_rate"}
    | {"set_up_for", "change_cost", "ship_made_units", "no_due"}
)
MONDAY = datetime(2027, 3, 1)
CALENDARS = (
    {"days": ["Mon-Fri"], "shifts": ["06:00-22:00"]},
    {"days": ["Mon-Fri"], "shifts": ["06:00-14:00", "14:00-22:00"]},
    {"days": ["Mon-Thu"], "shifts": ["06:00-12:00", "13:00-20:00"]},
)


def random_shop(seed, **sizes):
    """See `random_shop_text`."""
    return load_text(random_shop_text(seed, **sizes), f"shop-{seed}.yaml")


def random_shop_text(seed, *, orders=4, lines=4, products=3, keys=KEYS, always=(), on_grid=None):
    """Only `keys` are used, each by chance; those in `always` whenever they fit. Orders are 4 to 24 units.

    The shop may have no feasible plan. With few keys it may be a plain order book.
    """
    return json.dumps(_Shop(seed, keys, always, on_grid).write(orders, lines, products), indent=1)


class _Shop(random.Random):
    def __init__(self, seed, keys, always, on_grid):
        super().__init__(seed)
        self.always, self.may_pull = frozenset(always), "allow" in keys
        self.keys = self.always | {key for key in sorted(keys) if self.random() < 0.75 or key == "steps"}
        self.on_grid = self.random() < 0.5 if on_grid is None else on_grid
        self.has_calendar = self.uses("calendar", 1)
        self.start = MONDAY + timedelta(days=self.choice([0, 0, 3]), hours=self.choice([6, 6, 9.5]))
        self.crews = ["operators", "setters"][: 1 + self.uses("second_crew")] * self.uses("crew", 0.8)
        self.materials = ["resin", "boxes"] * self.uses("materials", 0.7)
        self.trucks = ["north", "south"] * self.uses("trucks", 0.6)

    def uses(self, key, chance=0.5):
        return self.random() < (max(chance, 0.8) if key in self.always else chance) and key in self.keys

    def some(self, key, chance, value):
        return {key: value} if self.uses(key, chance) else {}

    def time(self, low, high):
        time = self.uniform(low, high)
        return max(round(2 * time), low > 0) / 2 if self.on_grid else round(time, 3)

    def money(self, low, high):
        return round(self.uniform(low, high), 2)

    def date(self, low, high):
        """So many hours after the stop on the wall clock, which may be at night."""
        return f"{self.start + timedelta(hours=round(2 * self.uniform(low, high)) / 2):%Y-%m-%d %H:%M}"

    def moment(self, low, high):
        return self.date(low, 1.5 * high) if self.random() < 0.5 else self.time(low, high)

    def write(self, orders, lines, products):
        self.lines = [f"L{number}" for number in range(lines)]
        self.group = self.lines[:2] * (lines > 1 and self.uses("group", 0.7))
        self.products = [self.product(f"P{number}") for number in range(products)]
        self.horizon = 8 * orders
        self.orders = []
        for number in range(orders):
            self.orders.append(self.order(f"O{number}", self.choice(self.products)))
        stores = [self.material(name) for name in self.materials]
        spent = sum(order["quantity"] * self.product_of(order)["unit_cost"] for order in self.orders)
        document = {
            "time_unit": "hour",
            "stopped_at": f"{self.start:%Y-%m-%d %H:%M}",
            "calendar": self.has_calendar and self.choice(CALENDARS),
            "allow": self.may_pull and (LEVERS if self.random() < 0.6 else self.levers()),
            **self.some("change_cost", 0.3, self.money(1, 20)),
            **self.some("ship_made_units", 0.3, True),
            "limits": self.some("budget", 0.15, round(spent * self.uniform(0.8, 1.5)))
            | self.some("space", 0.15, self.randint(30, 120)),
            "products": self.products,
            "orders": self.orders,
            "lines": [self.line(name) for name in self.lines if name in self.used_lines()],
            "changeovers": self.changeovers() if self.uses("changeovers", 0.7) else None,
            "crews": [self.crew(name) for name in self.crews],
            "materials": stores,
            "trucks": [self.truck(name) for name in self.trucks],
            "disruptions": self.disruptions(stores),
        }
        return {key: value for key, value in document.items() if value}

    def levers(self):
        return [lever for lever in LEVERS if self.random() < 0.5]

    def product(self, name):
        cost = self.money(2, 20)
        product = {
            "name": name,
            "unit_cost": cost,
            "price": round(cost * self.uniform(2.2, 5), 2),
            "reliability": self.choice([1, 1, 1, 0.5]) if self.on_grid else round(self.uniform(0.85, 1), 2),
            "backorder_cost": round(cost * self.choice([0.005, 0.02, 0.05, 0.2]), 4),
            "lost_sale_cost": self.money(0, cost),
            "holding_cost": round(cost * 0.002, 4),
            "setup_time": self.time(0, 2),
            "setup_cost": self.money(0, 30),
            "unit_space": self.choice([0, 1, 2]),
            **self.some("family", 0.7, self.choice(["light", "dark"])),
            **self.some("min_lot", 0.2, self.randint(2, 6)),
            **self.some("lot_multiple", 0.2, self.choice([2, 4])),
            **self.some("min_fill_rate", 0.15, self.choice([0.5, 1])),
            **(self.some("stock", 0.15, self.randint(0, 20)) if not self.trucks else {}),
        }
        if "stock" in product:
            product["demand"] = 0.25
        if self.uses("steps", 0.75) or "steps" in self.always:
            product["steps"] = self.steps()
        else:
            product |= self.work()
            product.pop("max_wait", None)
        if not any("tool" in step for step in product.get("steps", [product])):
            product |= self.some("one_tool", 0.2, True)
        return product

    def steps(self):
        steps = [self.work() for _ in range(self.randint(1, 3))]
        for _ in range(2):
            if self.uses("outside", 0.2):
                outside = {"time": self.time(1, 10), **self.some("wait", 0.3, self.time(0.5, 5))}
                steps.insert(self.randint(0, len(steps)), outside)
        for step, following in pairwise([*steps, {}]):
            if "line" not in following or "line" not in step:
                step.pop("max_wait", None)
        return [{"name": f"s{number}", **step} for number, step in enumerate(steps)]

    def work(self):
        line = "cell" if self.group and self.random() < 0.35 else self.choice(self.lines)
        step = {"line": line, **self.speed(), **self.some("tool", 0.3, self.choice(["mould", "jig"]))}
        if self.random() < 0.5:
            step |= {"setup_time": self.time(0, 2), "setup_cost": self.money(0, 30)}
        others = [each for each in self.lines if each not in (self.group if line == "cell" else [line])]
        if others and self.uses("also_on", 0.4):
            other = {"line": self.choice(others), "extra_cost": self.money(0, 0.5)}
            if self.random() < 0.4:
                other |= {"time": self.time(1, 4)} if "time" in step else {"production_rate": self.rate()}
            step["also_on"] = [other | ({"setup_time": self.time(0, 3)} if self.random() < 0.3 else {})]
        step |= self.some("wait", 0.3, self.time(0.5, 10))
        step |= self.some("max_wait", 0.25, step.get("wait", 0) + self.time(1, 20))
        if self.materials and self.random() < 0.5:
            used = self.sample(self.materials, self.choice([1, 1, 2]))
            step["uses"] = {name: self.choice([1, 1, 2]) for name in used}
        return step | self.staffing(0.5)

    def rate(self):
        return self.choice([2, 4, 4]) if self.on_grid else round(self.uniform(2, 8), 2)

    def speed(self):
        if not self.uses("time", 0.35):
            return {"production_rate": self.rate()}
        return {"time": self.time(1, 4), **self.some("batch", 0.6, self.choice([8, 10, 16]))}

    def staffing(self, chance):
        """Never more than the two people that every crew has at some time."""

        def needs():
            names = self.sample(self.crews, self.randint(1, len(self.crews)))
            return {name: self.choice([0.5, 1, 1, 2]) for name in names}

        if not self.crews or self.random() > chance:
            return {}
        return {"crew": needs(), **self.some("setup_crew", 0.4, needs())}

    def product_of(self, order):
        return next(product for product in self.products if product["name"] == order["product"])

    def steps_of(self, order):
        product = self.product_of(order)
        return order.get("steps") or product.get("steps") or [product]

    def lines_for(self, step):
        named = (
            [step["line"], *(other["line"] for other in step.get("also_on", ()))] if "line" in step else []
        )
        return [line for name in named for line in (self.group if name == "cell" else [name])]

    def used_lines(self):
        routings = [each.get("steps", [each]) for each in self.products + self.orders]
        return {*self.group, *(line for steps in routings for step in steps for line in self.lines_for(step))}

    def order(self, name, product):
        order = {"name": name, "product": product["name"], "quantity": 4 * self.randint(1, 6)}
        if not self.uses("no_due", 0.7 if "stock" in product else 0.2):
            order["due"] = self.moment(1, self.horizon) if self.random() < 0.9 else -self.time(1, 4)
        if "steps" in product and self.uses("order_steps", 0.2):
            order["steps"] = self.steps()
            if self.uses("planned_start", 0.8):
                starts = sorted(self.time(0, self.horizon) for _ in order["steps"])
                for step, start in zip(order["steps"], starts, strict=True):
                    step["planned_start"] = start
        if self.uses("done", 0.35):
            order |= self.progress(order)
        else:
            order |= self.some("release", 0.25, self.moment(0.5, self.horizon / 2))
        parts = [each["name"] for each in self.orders if "stock" not in self.product_of(each)]
        if parts:
            order |= self.some("after", 0.2, self.sample(parts, min(len(parts), self.randint(1, 2))))
        if self.trucks and self.random() < 0.6:
            order["truck"] = self.choice(self.trucks)
        return order | self.some("partial", 0.3, False) | self.some("min_fill_rate", 0.15, 1)

    def progress(self, order):
        whole, steps = order["quantity"], self.steps_of(order)
        if steps[0] is self.product_of(order):
            return {"produced": self.randrange(whole)}
        amounts = [self.choice([0, whole, whole, self.randrange(whole)]) for _ in steps[1:]]
        amounts = sorted([*amounts, self.choice([0, 0, self.randrange(whole)])], reverse=True)
        done = {}
        for step, amount, come in zip(steps, amounts, [whole, *amounts], strict=False):
            entry = {"quantity": amount}
            if amount and self.uses("done_at"):
                entry["at"] = self.date(-6, -0.5)
            if amount < come and "time" in step and self.uses("time_left"):
                entry["time_left"] = min(self.time(0.5, 3), step["time"])
            if 0 < amount < come and "line" in step and self.random() < 0.4:
                entry["line"] = self.choice(self.lines_for(step))
            done[step["name"]] = entry
        return {"done": done}

    def line(self, name):
        line = {"name": name, **self.staffing(0.25)}
        if self.uses("line_allow", 0.15):
            line["allow"] = self.levers() or ["skip"]
        if name in self.group:
            line["group"] = "cell"
        if self.uses("closed", 0.3):
            hour = self.randint(6, 17)
            weekly = {"when": f"Mon-Fri {hour:02}:00-{hour + 2:02}:00"}
            line["closed"] = [self.choice([weekly, {"at": self.time(0, 30), "length": self.time(1, 6)}])]
        if self.has_calendar and self.uses("overtime"):
            hours = ["2027-03-06 06:00-14:00", "2027-03-04 22:00-02:00", "2027-03-02 02:00-06:00"]
            offered = self.sample(hours[: 2 + (self.start.day == 1)], self.randint(1, 2))
            line["overtime"] = [{"when": when, "cost": self.money(5, 100)} for when in offered]
        able = [
            product["name"]
            for product in self.products
            if any(name in self.lines_for(step) for step in product.get("steps", [product]))
        ]
        return line | (self.some("set_up_for", 0.4, self.choice(able)) if able else {})

    def changeovers(self):
        names = [product["name"] for product in self.products]
        families = sorted({product["family"] for product in self.products if "family" in product})
        wide = [*permutations(families, 2), *(("*", name) for name in families + names[:1])]
        entries = []
        for before, after in [*permutations(names, 2), *wide * ("family" in self.keys)]:
            if self.random() < 0.4:
                entry = {"from": before, "to": after}
                if self.random() < 0.2:
                    entry["line"] = self.choice(sorted(self.used_lines()))
                price = {"time": self.time(0, 3), "cost": self.money(0, 60)}
                entries.append(entry | (self.some("forbidden", 0.15, True) or price))
        return entries

    def crew(self, name):
        hours = [
            "Mon-Fri 14:00-22:00",
            "Tue 06:00-10:00",
            "Fri 09:00-16:00",
            f"{self.start:%Y-%m-%d} 11:00-15:00",
        ]
        exceptions = [{"when": when, "people": self.randint(0, 3)} for when in hours if self.random() < 0.35]
        return {
            "name": name,
            "people": self.choice([2, 2, 3]),
            **({"except": exceptions} if exceptions else {}),
        }

    def material(self, name):
        need = sum(
            order["quantity"] * step.get("uses", {}).get(name, 0) / self.product_of(order)["reliability"]
            for order in self.orders
            for step in self.steps_of(order)
        )
        total = int(need * self.uniform(0.3, 0.9)) if self.uses("shortage", 0.3) else int(need) + 1
        cuts = [0, *sorted(self.randint(0, total) for _ in range(self.randint(1, 2))), total]
        stock, *amounts = (later - earlier for earlier, later in pairwise(cuts))
        deliveries = [
            {"name": f"{name} {number}", "at": self.moment(1, self.horizon / 2), "quantity": amount + 1}
            for number, amount in enumerate(amounts, 1)
        ]
        return {"name": name, "stock": stock, "deliveries": deliveries}

    def truck(self, name):
        weekly = [
            f"{day} {self.choice([5, 14, 22]):02}:00" for day in self.sample(["Mon", "Tue", "Thu", "Fri"], 2)
        ]
        dated = sorted({self.date(4, 5 * self.horizon) for _ in range(3)})
        room = {"capacity": self.choice([16, 30, 60])} if self.random() < 0.6 else {}
        return {"name": name, "leaves": weekly if self.random() < 0.75 else dated, **room}

    def disruptions(self, stores):
        def lasting():
            return {"until": self.date(1, 30)} if self.random() < 0.4 else {"downtime": self.time(1, 20)}

        found = []
        if self.uses("line_stop", 1):
            lines = [*sorted(self.used_lines()) * 2, "all", *["cell"] * bool(self.group)]
            found.append({"line": self.choice(lines), **lasting()})
        if stores and self.uses("late_delivery"):
            delivery = self.choice(self.choice(stores)["deliveries"])
            short = {"quantity": delivery["quantity"] // 2} if self.uses("shortage", 0.3) else {}
            found.append(
                {"delivery": delivery["name"], "until": self.date(self.horizon, 2 * self.horizon), **short}
            )
        if self.crews and self.uses("absence"):
            found.append({"crew": self.choice(self.crews), "people": self.randint(0, 1), **lasting()})
        if self.trucks and self.uses("missed_truck"):
            extra = {"leaves": True} if self.random() < 0.5 else {}
            found.append({"truck": self.choice(self.trucks), "until": self.date(10, 100), **extra})
        return found


def routing(problem, order):
    """An order's steps. A product that lists none is its own one step."""
    product = next(product for product in problem.products if product.name == order.product)
    own = Step(
        line=product.line,
        also_on=product.also_on,
        production_rate=product.production_rate,
        setup_time=product.setup_time,
        setup_cost=product.setup_cost,
    )
    return order.steps or product.steps or (own,)


def lines_for(problem, step):
    """Those that can do it, its own first."""
    group = [line.name for line in problem.lines if step.group and line.group == step.group]
    return list(
        dict.fromkeys([*[step.line] * bool(step.line), *group, *(other.line for other in step.also_on)])
    )


def done_by_step(problem, order):
    return [done.quantity for done in order.done] or [order.produced] * len(routing(problem, order))


def random_plan(problem, seed, *, wildness=0.4, keeps_flow=True):
    """A plan that skips, cuts, splits, moves and holds by this chance, whatever the file allows.

    Its runs never wait for each other in a circle, but it may break any constraint other than `flow`, and
    that too without `keeps_flow`. All its runs have a priority, or some, or none.
    """
    dice = random.Random(seed)
    queues = {order.name: _runs_of(problem, order, dice, wildness, keeps_flow) for order in problem.orders}
    parts = {order.name: order.after for order in problem.orders}

    def is_complete(name):
        return not queues[name] and all(map(is_complete, parts[name]))

    share_with_priority, shuffles = dice.choice([0, 0.5, 1, 1]), dice.random() < 0.5
    runs, counts = [], {}
    while free := [name for name, queue in queues.items() if queue and all(map(is_complete, parts[name]))]:
        run = queues[dice.choice(free)].pop(0)
        counts[run.line] = counts.get(run.line, 0) + 1
        priority = dice.uniform(0, 100) if shuffles else len(runs) + 1
        runs.append(
            run._replace(
                position=counts[run.line],
                priority=priority if dice.random() < share_with_priority else None,
                not_before=dice.randint(1, 60) / 2 if dice.random() < wildness / 3 else None,
            )
        )
    offered = [shift for line in problem.lines for shift in extra_shifts(line, problem.clock, 0)]
    shifts = [WorkedShift(each.line, each.at, each.length, each.starts_at) for each in offered]
    return Plan.of_runs(runs, [shift for shift in shifts if dice.random() < 0.5])


def _runs_of(problem, order, dice, wildness, keeps_flow):
    """In an order in which each run's units have come."""
    done, whole = done_by_step(problem, order), int(order.quantity)
    total = dice.choice([0, dice.randint(0, whole)]) if dice.random() < wildness else whole
    if order.done and order.done[0].time_left is not None and routing(problem, order)[0].is_outside:
        total = whole
    runs = []
    for step, finished in zip(routing(problem, order), done, strict=True):
        if not keeps_flow and dice.random() < wildness / 2:
            total = dice.randint(0, whole)
        last = max(total, int(max(done)) * keeps_flow)
        if step.is_outside or last <= finished:
            continue
        cuts = {dice.randint(int(finished), last) for _ in range(2) if dice.random() < wildness}
        hosts = lines_for(problem, step)
        for earlier, later in pairwise(sorted({finished, *cuts, last})):
            line = dice.choice(hosts) if dice.random() < wildness or not step.line else hosts[0]
            runs.append(Run(line, 0, order.product, later - earlier, order=order.name, step=step.name))
    return runs
