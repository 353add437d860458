"""A plant with runs, worked through on a wall clock. It shares no code with the model that it checks.

The wall clock is the plant's working time with room made for every extra shift. A line can work in some
spans of it, and a run is walked through those spans one by one.
"""

import math
from collections import Counter
from dataclasses import dataclass, field
from itertools import count, pairwise

HAIR = 1e-9


def good_share(product):
    return product.reliability + (1 - product.reliability) * product.rework_share


def figure_on(product, line, key):
    other = next((other for other in product.also_on if other.line == line), None)
    return getattr(product, key, 0.0) if other is None or getattr(other, key) is None else getattr(other, key)


def rate_on(product, line):
    mending = (1 - product.reliability) * product.rework_share / (product.rework_rate or math.inf)
    return good_share(product) / (1 / figure_on(product, line, "production_rate") + mending)


@dataclass(eq=False)
class Job:
    product: object
    home: str
    quantity: float
    release: float
    due: float
    order: object = None
    refills: bool = False
    made: float = 0.0
    shipped: float = 0.0
    gone_early: float = 0.0
    """Made units whose lateness is already paid."""
    has_setup: bool = False
    closed: bool = False

    def own(self, key):
        value = getattr(self.order, key, None)
        return getattr(self.product, key) if value is None else value

    def due_of_unit(self, number):
        return self.due - (self.quantity - number) / self.product.demand


@dataclass(eq=False)
class Work:
    """A run, with its times on the wall clock."""

    job: Job
    line: str
    quantity: float
    setup_cost: float | None = None
    setup_start: float = 0.0
    start: float = 0.0
    end: float = 0.0


@dataclass
class Machine:
    name: str
    jobs: list = field(default_factory=list)
    """Its own, in the listed order: in a rotation those of the window, closed ones included."""
    coming: object = None
    next_job: Job = None
    down_until: float = 0.0
    set_up_for: object = None
    setup_left: float = 0.0
    spans: list = field(default_factory=list)

    def after(self, wall, hours):
        """When so much work ends that may begin at `wall`."""
        for opens, closes in self.spans:
            wall = max(wall, opens)
            if hours <= max(closes - wall, 0.0) + HAIR and closes >= wall - HAIR:
                return wall + hours
            hours -= max(closes - wall, 0.0)
        return math.inf

    def next_open(self, wall):
        return next(max(wall, opens) for opens, closes in self.spans if closes > wall + HAIR)

    def hours(self, start, end):
        return sum(max(min(end, closes) - max(start, opens), 0.0) for opens, closes in self.spans)

    def before(self, wall, hours):
        """The latest start of so much work that ends at `wall`."""
        return self.next_open(self.after(-math.inf, max(self.hours(-math.inf, wall) - hours, 0.0)))


class Shop:
    """`follow` a plan until the next `stop`, and the last plan to its end; then read the accounts."""

    def __init__(self, problem):
        self.problem, self.now = problem, 0.0
        self.costs, self.revenue, self.ideal_profit = Counter(), 0.0, 0.0
        self.described = {line.name: line for line in problem.lines}
        self.room = {}
        for shift in (shift for line in problem.lines for shift in line.overtime):
            self.room[shift.at] = max(self.room.get(shift.at, 0.0), shift.length)
        names = [p.line for p in problem.products] + [o.line for p in problem.products for o in p.also_on]
        self.lines = {name: Machine(name) for name in names}
        self.products = {product.name: product for product in problem.products}
        self.follows = set()
        for line in self.lines.values():
            (self._open_book if problem.orders else self._open_rotation)(line)
            self.follows |= set(pairwise([line.name, *line.jobs]))

    @property
    def profit(self):
        return self.revenue - sum(self.costs.values())

    @property
    def loss(self):
        return self.ideal_profit - self.profit

    def wall(self, time):
        """Before any extra shift that starts just then."""
        return time + sum(length for at, length in self.room.items() if at < time - HAIR)

    def plant_time(self, wall):
        return wall - sum(min(max(wall - self.wall(at), 0.0), length) for at, length in self.room.items())

    # Where the jobs come from.

    def _changeover(self, before, product, line):
        entries = [
            entry
            for where in (line, None)
            for entry in self.problem.changeovers
            if before not in (None, product)
            and (entry.from_product, entry.to_product, entry.line) == (before.name, product.name, where)
        ]
        listed = (entries[0].time, entries[0].cost) if entries else (None, None)
        own = figure_on(product, line, "setup_time"), figure_on(product, line, "setup_cost")
        return [default if given is None else given for given, default in zip(listed, own, strict=True)]

    def _members(self, line):
        return [product for product in self.problem.products if product.line == line]

    def _listed_setup(self, product):
        members = self._members(product.line)
        return self._changeover(members[members.index(product) - 1], product, product.line)

    def _lot(self, product):
        lot = product.demand * self.described[product.line].cycle_time
        step = product.lot_multiple or self.problem.whole_units
        return step * max(1, math.floor(lot / step + 0.5)) if step else lot

    def _endless(self, line, place, start, skipped):
        members, stored = self._members(line), Counter()
        busy = sum(self._listed_setup(p)[0] + self._lot(p) / rate_on(p, line) for p in members)
        for number in count(place):
            product = members[number % len(members)]
            if number > place:
                idle = max(self.described[line].cycle_time - busy, 0.0) * (product is members[0])
                start += idle + self._listed_setup(product)[0]
            lot = self._lot(product)
            job = Job(product, line, lot, start, start + lot / rate_on(product, line))
            start = job.due
            if number >= place + skipped:
                stored[product.name] += lot
                if product.stock is not None:
                    job.refills, job.due = True, (product.stock + stored[product.name]) / product.demand
                yield job

    def _open_rotation(self, line):
        if not (members := self._members(line.name)):
            return
        stop = next((stop for stop in self.problem.stops if self.products[stop.product] in members), None)
        product = self.products[stop.product] if stop else members[0]
        made, behind, line.down_until = (
            (stop.produced, stop.behind, stop.downtime) if stop else (0.0, 0.0, 0.0)
        )
        finished = made >= self._lot(product)
        start = -made / rate_on(product, line.name) - behind
        line.coming = self._endless(line.name, members.index(product), start, finished)
        line.next_job, line.set_up_for = next(line.coming), product
        self._fill_window(line)
        if not finished:
            line.jobs[0].made, line.jobs[0].has_setup = made, True
            self._pay_setup(product, self._listed_setup(product)[1])

    def _fill_window(self, line):
        entered = []
        while len(line.jobs) < len(self._members(line.name)) * self.problem.recovery_cycles:
            entered.append(self._take_next(line))
            line.jobs.append(entered[-1])
        return entered

    def _take_next(self, line):
        job, line.next_job = line.next_job, next(line.coming)
        self._count_as_ideal(job, self._listed_setup(job.product)[1])
        return job

    def _open_book(self, line):
        stored = Counter()
        for order in self.problem.orders:
            product = self.products[order.product]
            job = Job(product, order.line or product.line, order.quantity, order.release, order.due, order)
            job.made = order.produced
            if product.stock is not None and order.due is None:
                stored[product.name] += order.quantity
                job.refills, job.due = True, (product.stock + stored[product.name]) / product.demand
            line.jobs += [job] * (job.home == line.name)
        line.set_up_for = self.products.get(getattr(self.described.get(line.name), "set_up_for", None))
        begun = next((job for job in line.jobs if job.made), None)
        if begun and (begun is line.jobs[0] or line.set_up_for is None):
            line.set_up_for = begun.product
        listed = [Work(job, line.name, job.quantity - job.made) for job in line.jobs]
        self._time(line, listed, [])
        for work in listed:
            work.job.due = self.plant_time(work.end) if work.job.due is None else work.job.due
            self._count_as_ideal(work.job, work.setup_cost)
        line.down_until = next((stop.downtime for stop in self.problem.stops if stop.line == line.name), 0.0)

    # Money.

    def _wear(self, product):
        wear = self.problem.depreciation
        return wear.a * product.reliability**wear.c / product.setup_cost**wear.b if wear else 0.0

    def _pay_setup(self, product, cost, times=1):
        if cost is not None:
            self.costs.update(setup=times * cost, depreciation=times * self._wear(product))

    def _lot_costs(self, job, units):
        product = job.product
        started = units / good_share(product)
        defects = started * (1 - product.reliability)
        return {
            "production": product.unit_cost * started,
            "inspection": product.inspection_cost * started,
            "rejection": product.rejection_cost * defects * (1 - product.rework_share),
            "rework": product.rework_cost * defects * product.rework_share,
            "holding": product.holding_cost * units / 2 * units / rate_on(product, job.home),
            "lost_sales": job.own("lost_sale_cost") * (job.quantity - units),
        }

    def _count_as_ideal(self, job, setup_cost):
        self.ideal_profit += job.own("price") * job.quantity - sum(
            self._lot_costs(job, job.quantity).values()
        )
        if setup_cost is not None:
            self.ideal_profit -= setup_cost + self._wear(job.product)

    def _close(self, job):
        job.closed = True
        self.revenue += job.own("price") * (job.made + job.shipped)
        self.costs.update(self._lot_costs(job, job.made + job.shipped))

    def _ship(self, job, units, time):
        self.costs["backorder"] += job.own("backorder_cost") * units * max(time - job.due, 0.0)

    def _refill(self, job, first_unit, units, start, end):
        """So many units reach the store, evenly between two times."""
        due = job.due_of_unit(first_unit), job.due_of_unit(first_unit + units)
        early, late = start - due[0], end - due[1]
        if max(early, late) <= HAIR or units <= HAIR:
            return
        share = 1.0 if min(early, late) >= 0 else max(early, late) / abs(early - late)
        mean = (max(early, 0.0) + max(late, 0.0)) / 2
        self.costs["backorder"] += job.own("backorder_cost") * units * share * mean
        self._run_short(job, units * share, due[0] if early > 0 else due[1] - share * (due[1] - due[0]))

    def _run_short(self, job, units, time):
        name = job.product.name
        self.short_units[name] += units
        self.runs_out[name] = min(self.runs_out.get(name, math.inf), max(time, self.now))

    # Following a plan.

    def _setup_for(self, job, line, before, first_here):
        alone = not self.problem.orders and len(self._members(job.product.line)) == 1
        if before is not job.product or (alone and first_here and not job.has_setup):
            return self._changeover(before, job.product, line.name)
        return None, None

    def _time(self, line, works, shifts):
        opens = max(line.down_until, self.now)
        closed = [(c.at, c.at + c.length) for c in getattr(self.described.get(line.name), "closed", ())]
        edges = sorted({opens, *(t for t in [*self.room, *(t for c in closed for t in c)] if t > opens)})
        line.spans = [
            (self.wall(start) + self.room.get(start, 0.0), self.wall(end))
            for start, end in pairwise([*edges, math.inf])
            if not any(c[0] <= start < c[1] for c in closed)
        ]
        line.spans += [(self.wall(s.at), self.wall(s.at) + s.length) for s in shifts if s.at >= opens]
        line.spans.sort()
        free, before, seen = line.spans[0][0], line.set_up_for, set()
        for work in works:
            hours, work.setup_cost = self._setup_for(work.job, line, before, work.job not in seen)
            hours = (0.0 if seen else line.setup_left) if hours is None else hours
            work.start = line.next_open(max(line.after(free, hours), self.wall(work.job.release)))
            work.setup_start = line.before(work.start, hours)
            free = work.end = line.after(work.start, work.quantity / rate_on(work.job.product, line.name))
            before = work.job.product
            seen.add(work.job)

    def _job_named(self, run):
        if run.order is not None:
            return next(job for job in self.open_jobs() if job.order.name == run.order)
        product = self.products[run.product]
        return [job for job in self.lines[product.line].jobs if job.product is product][run.cycle - 1]

    def open_jobs(self):
        return [job for line in self.lines.values() for job in line.jobs if not job.closed]

    def follow(self, runs, overtime=(), until=math.inf):
        """`runs` are in running order, and give exactly the units that they make."""
        self.works = [Work(self._job_named(run), run.line, run.quantity) for run in runs]
        self.short_units, self.runs_out, self.broken = Counter(), {}, set()
        chosen, stop = {(shift.line, shift.at) for shift in overtime}, self.wall(until)
        for line in self.lines.values():
            offered = getattr(self.described.get(line.name), "overtime", ())
            shifts = [shift for shift in offered if (line.name, shift.at) in chosen]
            self.costs["overtime"] += sum(shift.cost for shift in shifts if shift.at < until)
            self._time(line, self._on(line), shifts)
            pairs = pairwise([line.name, *(work.job for work in self._on(line))])
            self.costs["changes"] += self.problem.change_cost * sum(
                pair not in self.follows for pair in pairs
            )
        self._check()
        turned = [line.name for line in self.lines.values() if self._work_line(line, stop)]
        for job in self.open_jobs():
            self._work_job(job, until, given_up=job.due <= until + HAIR or job.home in turned)
        if until < math.inf:
            self._move_on(until, turned)
        return self

    def _on(self, line):
        return [work for work in self.works if work.line == line.name]

    def _of(self, job):
        works = [work for work in self.works if work.job is job]
        return sorted(works, key=lambda work: round(self.plant_time(work.start), 8))

    def _closing(self, line):
        """The time and cost of the setup after the window, and when that job is to start."""
        works = self._on(line)
        before = works[-1].job.product if works else line.set_up_for
        hours, cost = self._setup_for(line.next_job, line, before, True)
        hours = (0.0 if works else line.setup_left) if hours is None else hours
        release = line.next_job.release
        return (
            hours,
            cost,
            self.wall(release) + sum(n for at, n in self.room.items() if abs(at - release) < HAIR),
        )

    def _work_line(self, line, stop):
        """Pays for the setups that begin in time, and says whether the one after the window does."""
        closing = self._closing(line) if line.next_job else None
        for work in self._on(line):
            if work.setup_start < stop - HAIR or work.end <= stop + HAIR:
                self._pay_setup(work.job.product, work.setup_cost)
                line.set_up_for, line.setup_left = work.job.product, line.hours(stop, work.start)
                work.job.has_setup = True
        if not closing or any(work.end > stop + HAIR for work in self._on(line)):
            return False
        hours, cost, start = closing
        if line.hours(stop, start) >= hours - HAIR and self.wall(line.next_job.release) >= stop - HAIR:
            return False
        product = line.next_job.product
        self._pay_setup(product, cost)
        line.set_up_for, line.setup_left, line.next_job.has_setup = product, line.hours(stop, start), True
        if stop == math.inf:
            self._pay_setup(product, self._listed_setup(product)[1], times=-1)
        return True

    def _work_job(self, job, until, given_up):
        works, stop, down_until = self._of(job), self.wall(until), self.lines[job.home].down_until
        waited = max(min(down_until, until) - self.now, 0.0)
        self.costs["holding"] += job.product.holding_cost * job.made * waited
        closes = all(work.end <= stop + HAIR for work in works) if works else given_up
        leave = self.plant_time(works[0].end) if works else max(down_until, self.now)
        have_left = works[0].end <= stop + HAIR if works else closes or leave <= until
        leaving = job.made * have_left
        if have_left and not works and not closes and self.problem.whole_units:
            leaving = math.floor(job.made + HAIR)
        if job.refills:
            self._refill(job, job.shipped + job.gone_early, job.made - job.gone_early, self.now, self.now)
            job.gone_early = job.made - leaving
        elif self.problem.ship_made_units and getattr(job.order, "partial", True):
            self._ship(job, job.made - job.gone_early, self.now)
            job.gone_early = job.made - leaving
        else:
            self._ship(job, leaving, leave)
        unit = job.quantity - sum(work.quantity for work in works)
        if job.refills and unit - job.made - job.shipped > 1e-6:
            self._run_short(job, unit - job.made - job.shipped, job.due_of_unit(job.made + job.shipped))
        job.made, job.shipped = job.made - leaving, job.shipped + leaving
        for work in works:
            self._work_run(work, unit, stop)
            unit += work.quantity
        if closes:
            self._close(job)

    def _work_run(self, work, unit, stop):
        job, rate, units = work.job, rate_on(work.job.product, work.line), 0.0
        for opens, closes in self.lines[work.line].spans:
            start, end = max(opens, work.start), min(closes, work.end, stop)
            if end > start and job.refills:
                self._refill(job, unit + units, rate * (end - start), *map(self.plant_time, (start, end)))
            units += rate * max(end - start, 0.0)
        self.costs["moving"] += (
            units * figure_on(job.product, work.line, "extra_cost") * (work.line != job.home)
        )
        if work.end > stop + HAIR:
            job.made += units
            job.gone_early += units * job.refills
            return
        job.shipped += work.quantity
        if not job.refills:
            self._ship(job, work.quantity, self.plant_time(work.end))

    def _move_on(self, until, turned):
        self.now, self.follows = until, set()
        for line in self.lines.values():
            left = [work.job for work in self._on(line) if work.end > self.wall(until) + HAIR]
            if line.next_job:
                while line.jobs and line.jobs[0].closed:
                    line.jobs.pop(0)
                if not line.jobs and line.name in turned:
                    self._make_ideal_lots(line)
                left += self._fill_window(line)
            self.follows |= set(pairwise([line.name, *left]))

    def _make_ideal_lots(self, line):
        while True:
            job, rate = line.next_job, rate_on(line.next_job.product, line.name)
            hours, cost = self._listed_setup(job.product)
            if not job.has_setup and job.release - hours < self.now - HAIR:
                self._pay_setup(job.product, cost)
                line.set_up_for, job.has_setup = job.product, True
                line.setup_left = max(job.release - self.now, 0.0)
            job.made = min(max(self.now - job.release, 0.0) * rate, job.quantity)
            job.gone_early = job.made * job.refills
            if job.release + job.quantity / rate > self.now + HAIR:
                return
            line.setup_left = 0.0
            self._close(self._take_next(line))

    def stop(self, line, downtime):
        self.lines[line].down_until = max(self.lines[line].down_until, self.now + downtime)

    # Constraints.

    def _require(self, name, used, allowed):
        if used > allowed + 1e-7:
            self.broken.add(name)

    def _check(self):
        problem, tallest, spent, wanted, planned = self.problem, Counter(), 0.0, Counter(), Counter()
        for job in self.open_jobs():
            product, works = job.product, self._of(job)
            units = job.shipped + job.made + sum(work.quantity for work in works)
            spent += product.unit_cost * (units - job.shipped) / good_share(product)
            wanted[product.name] += job.quantity
            planned[product.name] += units
            held = [(work.line, work.quantity + job.made * (work is works[0])) for work in works]
            for line, size in held or [(job.home, job.made)]:
                tallest[line] = max(tallest[line], product.unit_space * size)
            self._check_job(job, works, units)
        for name in wanted if not problem.orders else ():
            self._require(
                f"fill_rate:{name}", self.products[name].min_fill_rate * wanted[name], planned[name]
            )
        self._require("budget", spent, math.inf if problem.budget is None else problem.budget)
        self._require("space", sum(tallest.values()), math.inf if problem.space is None else problem.space)
        for line in (line for line in self.lines.values() if line.next_job):
            self._check_schedule(line)
        for one in (work for work in self.works if work.job.product.one_tool):
            for other in self.works:
                if other.job.product is one.job.product and other.line != one.line:
                    overlap = min(one.end, other.end) - max(one.setup_start, other.setup_start)
                    self._require(f"tool:{one.job.product.name}", overlap, 0.0)

    def _check_job(self, job, works, units):
        product, total, making = job.product, job.shipped + job.made, [w for w in works if w.quantity > 1e-7]
        self._require(f"lot:{product.name}", units, job.quantity)
        for work in works:
            total += work.quantity
            if self.problem.whole_units:
                self._require(f"whole_units:{product.name}", abs(total - round(total)), 0.0)
            if work in making:
                counted = work.quantity + job.made * (work is works[0])
                self._require(f"min_lot:{product.name}", min(product.min_lot, job.quantity), counted)
                if product.lot_multiple:
                    off = min(abs(math.remainder(total, product.lot_multiple)), abs(total - job.quantity))
                    self._require(f"lot_multiple:{product.name}", off, 0.0)
        if job.order:
            self._require(f"fill_rate:{job.order.name}", job.own("min_fill_rate") * job.quantity, units)
            if not job.order.partial and units > 0:
                self._require(f"partial:{job.order.name}", max(len(making) - 1, job.quantity - units), 0.0)

    def _check_schedule(self, line):
        name, (hours, _, start) = f"schedule:{line.name}", self._closing(line)
        worked = max((line.hours(-math.inf, work.end) for work in self._on(line)), default=0.0)
        self._require(name, worked + hours, line.hours(-math.inf, start))
        self._require(name, max(line.down_until, self.now), line.next_job.release)
        for work in self.works:
            if work.job.home == line.name != work.line:
                self._require(name, self.plant_time(work.end), line.next_job.release)
