"""Whether what is done of each order can be so, and its parts can come first."""

from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter

from recovery_cli.core.problem import Order, Problem
from recovery_cli.core.routing import Step
from recovery_cli.core.wording import figure, listed, quoted
from recovery_cli.reading.problem.checks.names import PlantNames
from recovery_cli.reading.problem.checks.remarks import NO_EFFECT, Remark


def remarks(problem: Problem, plant: PlantNames) -> Iterator[Remark]:
    yield from _circle(problem)
    for order in problem.orders:
        if order.done and len(order.done) == len(steps := plant.steps_of(order)):
            yield from _done(order, steps, plant, problem.whole_units)


def _circle(problem: Problem) -> Iterator[Remark]:
    assemblies = {order.name: order for order in problem.orders if order.after}
    try:
        TopologicalSorter({name: order.after for name, order in assemblies.items()}).prepare()
    except CycleError as error:
        first, *rest = (quoted(name) for name in reversed(error.args[1]))
        shown = rest if len(rest) <= 8 else [*rest[:6], f"{len(rest) - 7:,} more in turn", rest[-1]]
        cause = f"the orders wait for each other in a circle: {', which is after '.join(shown)}"
        cause = cause.replace(": ", f": {first} is after ", 1) if rest[1:] else f"{first} is after itself"
        yield Remark(assemblies[error.args[1][-1]], "after", cause)


def _done(order: Order, steps: tuple[Step, ...], plant: PlantNames, whole_units: bool) -> Iterator[Remark]:
    reached = order.quantity
    for index, (step, done) in enumerate(zip(steps, order.done, strict=True)):
        following = order.done[index + 1].quantity if index + 1 < len(steps) else done.quantity
        able = plant.lines_for(step)
        if done.quantity > reached:
            yield Remark(
                done, "", f"{figure(done.quantity)} is more than the {figure(reached)} that reach it"
            )
        elif whole_units and done.quantity % 1 > 0 and done.quantity != following:
            cause = f"{figure(done.quantity)} is not a whole number; the last unit counts as part-made"
            yield Remark(done, "", cause, "orders have a part-made unit")
        if done.line is not None and done.line not in able:
            where = f"on {listed([quoted(line) for line in able], 'or')}" if able else "outside"
            yield Remark(done, "line", f"{quoted(done.line)} cannot do this step, which is done {where}")
        if done.time_left is not None:
            timed = step.time is not None or any(other.time is not None for other in step.also_on)
            if not timed:
                cause = "applies only to a step with a time; for one with a rate, give the quantity done"
                yield Remark(done, "time_left", cause)
            elif done.quantity >= order.quantity:
                yield Remark(done, "time_left", "has no effect, because the step is complete", NO_EFFECT)
            elif done.quantity >= reached:
                before = quoted(steps[index - 1].name or "")
                cause = (
                    f"says that the step is under way, but {before} has finished no units for it to work on"
                )
                yield Remark(done, "time_left", cause)
        if step.max_wait is not None and done.at is None and done.quantity > following:
            cause = (
                f"does not say at what time the units of {quoted(step.name or '')} ended, "
                "so their max_wait is not checked; give at"
            )
            yield Remark(done, "", cause, "waits are not checked")
        reached = done.quantity
