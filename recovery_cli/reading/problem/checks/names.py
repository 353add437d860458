"""Whether every name refers to a product or a line that can be meant."""

from collections.abc import Iterator, Sequence

from recovery_cli.core.problem import ANY_PRODUCT, Line, Order, Problem, Product, Stop
from recovery_cli.core.routing import Step
from recovery_cli.core.wording import listed, quoted, suggestion
from recovery_cli.reading.problem.checks.remarks import Remark
from recovery_cli.reading.problem.checks.spelling import MOST_COMPARISONS, is_slip, plain
from recovery_cli.reading.schema.hints import shortened_hint


class PlantNames:
    def __init__(self, products: Sequence[Product], orders: Sequence[Order], lines: Sequence[Line]) -> None:
        self.products = {product.name: product for product in products}
        self.families = {product.family for product in products if product.family}
        self.groups: dict[str, list[str]] = {}
        for line in lines:
            if line.group:
                self.groups.setdefault(line.group, []).append(line.name)
        self.by_line: dict[str, list[Product]] = {}
        """The products without steps of each line that has any of its own."""
        self._lines_of: dict[str, list[str]] = {}
        self._steps: dict[str, list[Step]] = {}
        for product in products:
            if product.steps:
                self._steps[product.name] = list(product.steps)
            elif product.line:
                self.by_line.setdefault(product.line, []).append(product)
        for order in orders:
            if order.steps:
                self._steps.setdefault(order.product, []).extend(order.steps)
        self.routings = [*(p.steps for p in products if p.steps), *(o.steps for o in orders if o.steps)]
        self.steps = [step for steps in self.routings for step in steps]
        others = (other.line for product in products for other in product.also_on)
        of_steps = (line for step in self.steps for line in self.lines_for(step))
        listed_too = (line.name for line in lines if self.steps or line.group)
        self.lines = dict.fromkeys([*self.by_line, *others, *listed_too, *of_steps])
        """With the spares. In a file with steps, also the listed lines that no step uses."""

    def lines_for(self, step: Step) -> list[str]:
        lines = (step.line, *self.groups.get(step.group or "", ()), *(other.line for other in step.also_on))
        return list(dict.fromkeys(filter(None, lines)))

    def lines_of(self, name: str) -> list[str]:
        """Those that can make a product, or do one of its steps."""
        product = self.products[name]
        if name not in self._lines_of:
            lines = [product.line, *(other.line for other in product.also_on)]
            lines += [line for step in self._steps.get(name, ()) for line in self.lines_for(step)]
            self._lines_of[name] = list(dict.fromkeys(filter(None, lines)))
        return self._lines_of[name]

    def steps_of(self, order: Order) -> tuple[Step, ...]:
        """Empty for a product that has none, and for an unknown one."""
        product = self.products.get(order.product)
        return order.steps or (product.steps if product else ())

    def homes_of(self, order: Order) -> list[str]:
        """The lines that can make an order of one step."""
        if steps := self.steps_of(order):
            return self.lines_for(steps[0])
        product = self.products[order.product]
        return [product.line, *(other.line for other in product.also_on)]

    def open_steps(self, order: Order) -> Iterator[tuple[Step, float]]:
        """Those that are not complete, each with the good units that it has still to make."""
        for index, step in enumerate(self.steps_of(order)):
            if (left := order.quantity - (order.done[index].quantity if order.done else 0)) > 0:
                yield step, left

    def unknown_product(self, name: str) -> str:
        return f"unknown product {quoted(name)}{shortened_hint(name) or suggestion(name, self.products)}"

    def unknown_line(self, name: str) -> str:
        if name in self.products and self.products[name].line:
            return f"{quoted(name)} is a product; its line is {quoted(self.products[name].line)}"
        if name in self.groups:
            return f"{quoted(name)} is a group; name one of its lines"
        return f"unknown line {quoted(name)}{suggestion(name, [*self.lines, *self.groups])}"

    def cannot_make(self, line: str, product: str, lines: list[str]) -> str:
        able = listed([quoted(name) for name in lines], "or") or "no line"
        return (
            f"{quoted(product)} is made on {able}; add {quoted(line)} to its also_on if that can make it too"
        )


def references(problem: Problem, plant: PlantNames) -> Iterator[Remark]:
    yield from _stops(problem, plant)
    yield from _lines(problem, plant)
    yield from _other_lines(problem, plant)
    yield from _orders(problem, plant)
    yield from _changeovers(problem, plant)
    spellings: dict[str, str] = {}
    for name, products in plant.by_line.items():
        if name not in plant.products and (other := spellings.setdefault(plain(name), name)) != name:
            cause = f"{quoted(name)} and {quoted(other)} are planned as two lines"
            yield Remark(products[0], "line", cause, "lines are spelled nearly alike")


def _stops(problem: Problem, plant: PlantNames) -> Iterator[Remark]:
    stopped: dict[str, Stop] = {}
    for stop in problem.stops:
        product = plant.products.get(stop.product)
        if not stop.product:
            if stop.line not in plant.lines:
                yield Remark(stop, "line", plant.unknown_line(stop.line))
            elif stopped.setdefault(stop.line, stop) is not stop:
                yield Remark(stop, "line", "a line has one first stop, and a later one needs at")
        elif product is None:
            yield Remark(stop, "product", _not_a_product(stop.product, plant))
        elif (first := stopped.setdefault(product.line, stop)) is not stop:
            cause = (
                f"line {quoted(product.line)} already stops while making {quoted(first.product)}; "
                "a line has one first stop, and a later one needs at"
            )
            yield Remark(stop, "product", cause)
    for later in problem.later_stops:
        if later.line not in plant.lines:
            yield Remark(later, "line", plant.unknown_line(later.line))


def _not_a_product(name: str, plant: PlantNames) -> str:
    if name in plant.by_line:
        return f"{quoted(name)} is a line; name the product that it was making"
    if name in plant.lines:
        return f"{quoted(name)} is a spare line; say when it cannot run under lines, with closed"
    return plant.unknown_product(name)


def _lines(problem: Problem, plant: PlantNames) -> Iterator[Remark]:
    for line in problem.lines:
        if line.name not in plant.lines:
            yield Remark(line, "name", plant.unknown_line(line.name))
        elif line.set_up_for is None:
            continue
        elif not problem.orders:
            cause = (
                "applies only with orders; in a rotation a line is set up for the product that its stop names"
            )
            yield Remark(line, "set_up_for", cause)
        elif line.set_up_for not in plant.products:
            yield Remark(line, "set_up_for", plant.unknown_product(line.set_up_for))
        elif line.name not in (able := plant.lines_of(line.set_up_for)):
            yield Remark(line, "set_up_for", plant.cannot_make(line.name, line.set_up_for, able))


def _other_lines(problem: Problem, plant: PlantNames) -> Iterator[Remark]:
    """A new name makes a spare line, so a slip of the pen would give the plant a machine that it lacks."""
    homes = filter(None, (step.line for step in plant.steps))
    known = dict.fromkeys([*plant.by_line, *(line.name for line in problem.lines), *homes])
    judged: dict[str, str] = {}
    comparisons = 0
    for product in problem.products:
        for other in product.also_on:
            if other.line == product.line:
                cause = f"is the own line of {quoted(product.name)}, where the product's own figures hold"
                yield Remark(other, "line", cause)
            elif other.line not in known:
                if other.line not in judged:
                    comparisons += len(known)
                    near = list(known) if comparisons <= MOST_COMPARISONS else []
                    judged[other.line] = _mistaken_line(other.line, near, plant)
                if cause := judged[other.line]:
                    yield Remark(other, "line", f"{cause} If it is a spare line, name it under lines")
                else:
                    known[other.line] = None


def _mistaken_line(name: str, known: list[str], plant: PlantNames) -> str:
    if name in plant.products:
        return f"{plant.unknown_line(name)}."
    meant = next((line for line in known if is_slip(name, line)), None)
    return f"unknown line {quoted(name)}; did you mean {quoted(meant)}?" if meant else ""


def _orders(problem: Problem, plant: PlantNames) -> Iterator[Remark]:
    for order in problem.orders:
        if order.product not in plant.products:
            yield Remark(order, "product", plant.unknown_product(order.product))
        elif order.line is not None and len(plant.steps_of(order)) > 1:
            cause = "applies only to an order of one step; name the line on a step, or under done"
            yield Remark(order, "line", cause)
        elif order.line is not None and order.line not in plant.lines:
            yield Remark(order, "line", plant.unknown_line(order.line))
        elif order.line is not None and order.line not in (able := plant.homes_of(order)):
            yield Remark(order, "line", plant.cannot_make(order.line, order.product, able))


def _changeovers(problem: Problem, plant: PlantNames) -> Iterator[Remark]:
    """A matrix repeats each name many times, and one fault is said once."""
    unknown: set[str] = set()
    passed, known = {ANY_PRODUCT, *plant.families}, [*sorted(plant.families), *plant.products]
    for entry in problem.changeovers:
        for key, name in (("from", entry.from_product), ("to", entry.to_product)):
            if name not in plant.products and name not in passed:
                passed.add(name)
                cause = f"unknown product or family {quoted(name)}{suggestion(name, known)}"
                yield Remark(entry, key, cause if plant.families else plant.unknown_product(name))
        if entry.line is not None and entry.line not in plant.lines and entry.line not in unknown:
            unknown.add(entry.line)
            yield Remark(entry, "line", plant.unknown_line(entry.line))
