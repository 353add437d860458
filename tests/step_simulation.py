"""A shop on the grid, played quarter of an hour by quarter of an hour.

It reads the file's own words, and shares no code with the reader or the model. Times are whole ticks on the
wall clock since the stop.
"""

import json
import math
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from itertools import accumulate, count

from tests.step_plants import TICK

DAYS = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]
A_DAY = round(24 / TICK)
HORIZON = 70 * A_DAY


class UndecidedError(Exception):
    """The answer depends on the listed plan, which is not played here."""


def ticks(hours):
    assert hours / TICK == round(hours / TICK), "off the grid"
    return round(hours / TICK)


@dataclass
class Played:
    line: str
    order: str
    step: int
    quantity: float
    priority: float | None
    not_before: float | None
    can_begin: int = 0
    setting_up: list = field(default_factory=list)
    making: list = field(default_factory=list)
    setup_cost: float = 0.0
    material: dict = field(default_factory=dict)

    @property
    def end(self):
        return self.making[-1] + 1

    @property
    def standstill(self):
        return self.end - self.making[0] - len(self.making)


@dataclass
class Lot:
    comes: int
    quantity: float
    ended: int | None = None
    standstill: int = 0


class Simulation:
    def __init__(self, text, plan):
        self.file = file = json.loads(text)
        self.start = datetime.fromisoformat(file["stopped_at"])
        self.products = {product["name"]: product for product in file["products"]}
        self.orders = {order["name"]: order for order in file["orders"]}
        self.lines = {line["name"]: line for line in file["lines"]}
        self.stops = file.get("disruptions", [])
        calendar = file.get("calendar", {"days": ["Mon-Sun"], "shifts": ["00:00-24:00"]})
        self.working = set().union(*(self.during(f"{calendar['days'][0]} {s}") for s in calendar["shifts"]))
        self.worked = [0, *accumulate(tick in self.working for tick in range(HORIZON))]
        self.open = {name: self.open_ticks(name, plan) for name in self.lines}
        self.staffing = {
            crew["name"]: [(self.during(each["when"]), each["people"]) for each in crew.get("except", ())]
            for crew in file.get("crews", ())
        }
        self.absences = [(s["crew"], self.end_of(s), s["people"]) for s in self.stops if "crew" in s]
        self.queues = self.queued(plan)
        self.set_up_for = {line: self.first_setup(line) for line in self.lines}
        self.played, self.busy, self.used, self.broken = [], Counter(), Counter(), set()
        self.play()
        self.shipped = self.shipments()

    # Time

    def tick_of(self, date):
        return ticks((datetime.fromisoformat(date) - self.start) / timedelta(hours=1))

    def after_working(self, hours, start=0):
        return max(start, self.worked.index(self.worked[start] + ticks(hours)))

    def moment(self, value):
        return self.tick_of(value) if isinstance(value, str) else self.after_working(value)

    def end_of(self, stop):
        return self.moment(stop.get("until", stop.get("downtime")))

    def weekly(self, day, time):
        first = self.tick_of(f"{self.start.date() + timedelta(day - self.start.weekday() - 7)} {time}")
        return range(first, HORIZON, 7 * A_DAY)

    def during(self, when):
        days, hours = when.split()
        begin, end = hours.split("-")
        length = ticks((int(end[:2]) - int(begin[:2])) % 24 or 24)
        if days[0].isdigit():
            starts = [self.tick_of(f"{days} {begin}")]
        else:
            weekdays = range(DAYS.index(days[:3]), DAYS.index(days[-3:]) + 1)
            starts = [start for day in weekdays for start in self.weekly(day, begin)]
        return {tick for start in starts for tick in range(max(start, 0), start + length)}

    def repaired(self, name):
        names = (name, "all", self.lines[name].get("group"))
        return max((self.end_of(stop) for stop in self.stops if stop.get("line", "") in names), default=0)

    def open_ticks(self, name, plan):
        found, repaired = set(self.working), self.repaired(name)
        for closed in self.lines[name].get("closed", ()):
            if "when" in closed:
                found -= self.during(closed["when"])
            else:
                found -= set(range(self.moment(closed["at"]), self.moment(closed["at"] + closed["length"])))
        for offer in self.lines[name].get("overtime", ()):
            worked = {f"{shift.starts_at:%Y-%m-%d %H:%M}" for shift in plan.overtime if shift.line == name}
            if offer["when"][:16] in worked and min(shift := self.during(offer["when"])) >= repaired:
                found |= shift
        return {tick for tick in found if tick >= repaired}

    def at_work(self, crew, tick):
        people = math.inf
        if tick in self.working:
            people = next(each["people"] for each in self.file["crews"] if each["name"] == crew)
            for hours, other in self.staffing[crew]:
                people = other if tick in hours else people
        return min([people, *(most for name, end, most in self.absences if name == crew and tick < end)])

    # Orders

    def product(self, order):
        return self.products[self.orders[order]["product"]]

    def steps(self, order):
        return self.orders[order].get("steps") or self.product(order).get("steps") or [self.product(order)]

    def done(self, order, step):
        entry = self.orders[order]
        if "done" not in entry:
            return {"quantity": entry.get("produced", 0)}
        return entry["done"][self.steps(order)[step]["name"]]

    def tool(self, order, step):
        own = ("own", self.orders[order]["product"]) if self.product(order).get("one_tool") else None
        return self.steps(order)[step].get("tool", own)

    def setting(self, order, step):
        return self.orders[order]["product"], self.steps(order)[step]["name"]

    def figure(self, run, key, default=None):
        step = self.steps(run.order)[run.step]
        other = next((each for each in step.get("also_on", ()) if each["line"] == run.line), {})
        inherited = self.product(run.order) if key.startswith("setup") else {}
        return (inherited | step | other).get(key, default)

    def is_under_way(self, order, step):
        done = self.done(order, step)
        whole = self.orders[order]["quantity"]
        return "time_left" in done or 0 < done["quantity"] < whole

    def first_setup(self, line):
        begun = []
        for order in self.orders:
            for number, step in enumerate(self.steps(order)):
                if "line" in step and self.is_under_way(order, number):
                    running_on = self.done(order, number).get("line", step["line"])
                    if running_on == "cell":
                        raise UndecidedError
                    begun += [self.setting(order, number)] * (running_on == line)
        named = self.products.get(self.lines[line].get("set_up_for"))
        if begun and named and all(len(self.steps(order)) == 1 for order in self.orders):
            raise UndecidedError
        for step in named.get("steps", [named]) if named and not begun else ():
            hosts = [step.get("line", ""), *(other["line"] for other in step.get("also_on", ()))]
            if line in hosts or self.lines[line].get("group") in hosts:
                return named["name"], step["name"]
        return begun[0] if begun else None

    def queued(self, plan):
        queues = {line: [] for line in self.lines}
        for run in sorted(plan.runs or (), key=lambda run: run.position):
            steps, queue = self.steps(run.order), queues[run.line]
            step = [each["name"] for each in steps].index(run.step) if run.step else 0
            if queue and queue[-1].order == run.order and len(steps) == 1 and "uses" not in steps[0]:
                queue[-1].quantity += run.quantity
            else:
                queue.append(Played(run.line, run.order, step, run.quantity, run.priority, run.not_before))
        return queues

    def runs(self, order, step):
        return [run for run in self.played if (run.order, run.step) == (order, step)]

    def is_placed(self, order):
        waiting = any(run.order == order for queue in self.queues.values() for run in queue)
        return not waiting and all(map(self.is_placed, self.parts(order)))

    def parts(self, order):
        done = self.done(order, 0)
        return () if done["quantity"] or "time_left" in done else self.orders[order].get("after", ())

    def release(self, order):
        return self.moment(self.orders[order].get("release", 0))

    def home(self, order):
        number, step = [each for each in enumerate(self.steps(order)) if "line" in each[1]][-1]
        if (line := self.done(order, number).get("line", step["line"])) == "cell":
            raise UndecidedError
        return line

    def done_lot(self, order, number):
        done, wait = self.done(order, number), ticks(self.steps(order)[number].get("wait", 0))
        ended = self.tick_of(done["at"]) if "at" in done else None
        return Lot(0 if ended is None else max(ended + wait, 0), done["quantity"], ended)

    def coming_from(self, order, number):
        """The lots that have come through a step, in order. Step -1 is the order's start."""
        if number < 0:
            if not all(map(self.is_placed, self.parts(order))):
                return []
            ends = [lot.comes for part in self.parts(order) for lot in self.finished(part)]
            return [Lot(max(ends, default=0), self.orders[order]["quantity"])]
        step, done = self.steps(order)[number], self.done(order, number)
        wait = ticks(step.get("wait", 0))
        lots = [self.done_lot(order, number)]
        if "line" in step:
            lots += [Lot(r.end + wait, r.quantity, r.end, r.standstill) for r in self.runs(order, number)]
        else:
            sent = self.done(order, number - 1)["quantity"] if number else self.orders[order]["quantity"]
            sent = sent if "time_left" in done else done["quantity"]
            lots += [Lot(self.after_working(done.get("time_left", 0)) + wait, sent - done["quantity"])]
            for lot in between(self.coming_from(order, number - 1), sent, math.inf):
                back = self.after_working(step["time"], max(lot.comes, self.release(order)))
                lots.append(Lot(back + wait, lot.quantity))
        return sorted((lot for lot in lots if lot.quantity), key=lambda lot: lot.comes)

    def finished(self, order):
        return self.coming_from(order, len(self.steps(order)) - 1)

    def taken_by(self, run):
        """None if the placed runs do not supply it."""
        before = self.done(run.order, run.step)["quantity"]
        before += sum(each.quantity for each in self.runs(run.order, run.step) if each is not run)
        lots = between(self.coming_from(run.order, run.step - 1), before, before + run.quantity)
        return lots if sum(lot.quantity for lot in lots) == run.quantity else None

    # Material

    def deliveries(self, name):
        material = next(each for each in self.file["materials"] if each["name"] == name)
        found = [(0, material["stock"])]
        for delivery in material["deliveries"]:
            stop = next((stop for stop in self.stops if stop.get("delivery") == delivery["name"]), {})
            changed = delivery | stop
            found.append((self.moment(changed.get("until", delivery["at"])), changed["quantity"]))
        return sorted(found[:1] + [each for each in found[1:] if each[1]])

    def is_in_batch(self, run):
        """It carries on a batch under way, which is lost if the line does anything else first."""
        done, step = self.done(run.order, run.step), self.steps(run.order)[run.step]
        is_first = all(each.line != run.line for each in self.played)
        return "time_left" in done and run.line == done.get("line", step["line"]) and is_first

    def needs(self, run):
        started = run.quantity / self.product(run.order)["reliability"]
        if self.is_in_batch(run):
            started = max(started - self.figure(run, "batch", math.inf), 0)
        return {name: each * started for name, each in self.figure(run, "uses", {}).items() if started}

    def covered_at(self, name, amount):
        moments, amounts = zip(*self.deliveries(name), strict=True)
        enough = (at for at, total in zip(moments, accumulate(amounts), strict=True) if total >= amount)
        return next(enough, moments[-1])

    # Placing

    def changeover(self, before, after, line):
        def rank(word, product):
            words = [product, self.products[product].get("family"), "*"]
            return words.index(word) if word in words else math.inf

        def distance(entry):
            ranks = rank(entry["from"], before), rank(entry["to"], after)
            return sum(ranks), "line" not in entry, ranks[1]

        entries = [each for each in self.file.get("changeovers", ()) if each.get("line", line) == line]
        return min((each for each in entries if distance(each)[0] < math.inf), key=distance, default={})

    def setup(self, run):
        """As an entry of `changeovers`."""
        setting, tool = self.setting(run.order, run.step), self.tool(run.order, run.step)
        since = [each for each in self.played if tool and self.tool(each.order, each.step) == tool]
        before = self.set_up_for[run.line]
        if before == setting and (not since or since[-1].line == run.line):
            return {"time": 0, "cost": 0}
        own = {"time": self.figure(run, "setup_time"), "cost": self.figure(run, "setup_cost")}
        return own | (
            self.changeover(before[0], setting[0], run.line) if before and before[0] != setting[0] else {}
        )

    def can_begin(self, run):
        moment = max(
            self.release(run.order),
            self.moment(run.not_before or 0),
            *(lot.comes for lot in self.taken_by(run)),
            *(self.covered_at(name, self.used[name] + more) for name, more in self.needs(run).items()),
        )
        setting_up = ticks(self.setup(run)["time"])
        while setting_up and moment:
            moment -= 1
            setting_up -= moment in self.open[run.line]
        tool = self.tool(run.order, run.step)
        before = [
            e for e in self.played if e.line == run.line or (tool and self.tool(e.order, e.step) == tool)
        ]
        moment = max([moment, *(each.end for each in before)])
        return next(tick for tick in count(moment) if tick in self.open[run.line])

    def making_time(self, run):
        started = run.quantity / self.product(run.order)["reliability"]
        if (time := self.figure(run, "time")) is None:
            return started / self.figure(run, "production_rate")
        batches = max(math.ceil(started / self.figure(run, "batch", math.inf)), 1)
        first = self.done(run.order, run.step)["time_left"] if self.is_in_batch(run) else time
        return first + (batches - 1) * time

    def work(self, line, needs, tick, length):
        """The ticks in which a piece of work goes on, for which it takes its people."""

        def state(tick):
            return tick in self.open[line], tick in self.working, [self.at_work(crew, tick) for crew in needs]

        def has_people(tick):
            return all(self.busy[crew, tick] + n <= self.at_work(crew, tick) for crew, n in needs.items())

        found = []
        while len(found) < length:
            end = tick
            while end < tick + length - len(found) and state(end) == state(tick):
                end += 1
            if tick in self.open[line] and all(map(has_people, range(tick, end))):
                found += range(tick, end)
                tick = end
            else:
                tick += 1
        for crew, people in needs.items():
            self.busy.update({(crew, tick): people for tick in found})
        return found

    def place(self, run):
        setup, step, line = self.setup(run), self.steps(run.order)[run.step], self.lines[run.line]
        setting_up, making = ticks(setup["time"]), ticks(self.making_time(run))
        crew, setters = (step.get(key, line.get(key)) for key in ("crew", "setup_crew"))
        if setters is None:
            found = self.work(run.line, crew or {}, run.can_begin, setting_up + making)
        else:
            found = self.work(run.line, setters, run.can_begin, setting_up)
            found += self.work(run.line, crew or {}, found[-1] + 1 if found else run.can_begin, making)
        run.setting_up, run.making, run.setup_cost = found[:setting_up], found[setting_up:], setup["cost"]
        if setup.get("forbidden"):
            self.broken.add(f"changeover:{run.line}")
        run.material = self.needs(run)
        self.used.update(run.material)
        self.set_up_for[run.line] = self.setting(run.order, run.step)
        self.played.append(self.queues[run.line].pop(0))

    def play(self):
        while any(self.queues.values()):
            heads = [queue[0] for queue in self.queues.values() if queue and self.taken_by(queue[0])]
            for run in heads:
                run.can_begin = self.can_begin(run)
            self.place(
                min(heads, key=lambda run: (1, run.can_begin) if run.priority is None else (0, run.priority))
            )
        for name, amount in self.used.items():
            if amount > sum(quantity for _, quantity in self.deliveries(name)):
                self.broken.add(f"material:{name}")
        for order in self.orders:
            self.judge_waits(order)

    def judge_waits(self, order):
        for number, step in enumerate(self.steps(order)):
            taken = self.done(order, number + 1)["quantity"] if "max_wait" in step else None
            for run in self.runs(order, number + 1) if "max_wait" in step else ():
                lots = between(self.coming_from(order, number), taken, taken + run.quantity)
                taken += run.quantity
                for lot in [lot for lot in lots if lot.ended is not None][:1]:
                    if run.making[0] - lot.ended + lot.standstill + run.standstill > ticks(step["max_wait"]):
                        self.broken.add(f"max_wait:{order}")

    # Shipping

    def due(self, order):
        """In working ticks."""
        due = self.orders[order]["due"]
        return self.worked[self.tick_of(due)] if isinstance(due, str) else ticks(due)

    def ready_to_ship(self, order):
        """Made units go with the first run, or when their line is repaired if there is none."""
        last, entry = len(self.steps(order)) - 1, self.orders[order]
        step, made = self.steps(order)[last], self.done(order, last)["quantity"]
        if not made:
            return self.finished(order)
        runs = sorted(self.runs(order, last), key=lambda run: (run.making[0], run.line))
        lots = [Lot(run.end + ticks(step.get("wait", 0)), run.quantity) for run in runs]
        if "line" not in step:
            lots = between(self.finished(order), made, math.inf)
        comes = self.done_lot(order, last).comes
        if not (self.file.get("ship_made_units") and entry.get("partial", True)):
            comes = lots[0].comes if lots else max(comes, self.repaired(self.home(order)))
        return [Lot(comes, made), *lots]

    def departures(self, truck):
        found = set()
        for text in truck["leaves"]:
            weekly = text[:3] in DAYS
            found.update(self.weekly(DAYS.index(text[:3]), text[4:]) if weekly else [self.tick_of(text)])
        for stop in self.stops:
            if stop.get("truck") == truck["name"]:
                end = self.end_of(stop)
                found = {tick for tick in found if tick >= end} | ({end} if stop.get("leaves") else set())
        return sorted(tick for tick in found if tick >= 0)

    def shipments(self):
        """By order, the lots as they leave the plant."""
        shipped = {order: self.ready_to_ship(order) for order in self.orders}
        for truck in self.file.get("trucks", ()):
            riders = sorted(
                (o for o in self.orders if self.orders[o].get("truck") == truck["name"]), key=self.due
            )
            gone, departures, capacity = (
                defaultdict(list),
                self.departures(truck),
                truck.get("capacity", math.inf),
            )
            for leaves in departures:
                room = capacity
                for order in riders:
                    space, whole = self.product(order)["unit_space"] or 1, total(shipped[order])
                    there = total(lot for lot in shipped[order] if lot.comes <= leaves) - total(gone[order])
                    boards = min(there, room / space)
                    if self.orders[order].get("partial", True) or whole * space > capacity or boards == whole:
                        gone[order].append(Lot(leaves, boards))
                        room -= boards * space
            for order in riders:
                left = between(
                    sorted(shipped[order], key=lambda lot: lot.comes), total(gone[order]), math.inf
                )
                if left:
                    self.broken.add(f"truck:{truck['name']}")
                last = departures[-1] if departures else 0
                shipped[order] = gone[order] + [Lot(max(lot.comes, last), lot.quantity) for lot in left]
        return shipped

    def backorder_cost(self):
        return sum(
            self.product(order)["backorder_cost"] * lot.quantity * TICK * late
            for order, lots in self.shipped.items()
            for lot in lots
            if (late := self.worked[lot.comes] - self.due(order)) > 0
        )


def total(lots):
    return sum(lot.quantity for lot in lots)


def between(lots, first, last):
    """The parts of the lots that hold the units from `first` to `last`."""
    found, before = [], 0
    for lot in lots:
        quantity = min(before + lot.quantity, last) - max(before, first)
        found += [Lot(lot.comes, quantity, lot.ended, lot.standstill)] * (quantity > 0)
        before += lot.quantity
    return found
