"""Which lines a disruption reaches, through orders, tools, crews, materials and trucks."""

from collections.abc import Hashable, Iterable, Iterator

import numpy as np

from recovery_cli.core.arrays import Flags
from recovery_cli.core.problem import LEVERS
from recovery_cli.core.resources import Absence, LateDelivery, ResourceStop
from recovery_cli.model.instance import Instance
from recovery_cli.model.modes import NOTHING


def tied_to_disruptions(instance: Instance, is_down: Flags, stops: Iterable[ResourceStop]) -> Flags:
    """Per line. With no disruption, all are."""
    reached: set[Hashable] = {("line", line) for line in np.flatnonzero(is_down).tolist()}
    reached |= {_struck(instance, stop) for stop in stops}
    if not reached:
        return np.ones(len(is_down), bool)
    neighbours: dict[Hashable, list[Hashable]] = {}
    for one, other in set(_ties(instance)):
        neighbours.setdefault(one, []).append(other)
        neighbours.setdefault(other, []).append(one)
    unvisited = list(reached)
    while unvisited:
        new = set(neighbours.get(unvisited.pop(), ())) - reached
        reached |= new
        unvisited += new
    return np.array([("line", line) in reached for line in range(len(is_down))])


def _struck(instance: Instance, stop: ResourceStop) -> Hashable:
    problem = instance.problem
    if isinstance(stop, LateDelivery):
        names = [[each.name for each in material.deliveries] for material in problem.materials]
        return "material", next(number for number, own in enumerate(names) if stop.delivery in own)
    if isinstance(stop, Absence):
        return "crew", [crew.name for crew in problem.crews].index(stop.crew)
    return "truck", [truck.name for truck in problem.trucks].index(stop.truck)


def _ties(instance: Instance) -> Iterator[tuple[Hashable, Hashable]]:
    shop, may_move = instance.shop, instance.lines.allow[:, LEVERS.index("move")]
    assert shop is not None
    for job, own in enumerate(shop.on_lines):
        tied = [("job", part) for part in shop.parts[job]] + [("truck", shop.truck[job])]
        for operation in (shop.operations[number] for number in own):
            if operation.done >= instance.jobs.quantity[job]:
                continue
            tied += [("material", material) for material, _ in operation.uses]
            for line in operation.modes if may_move[operation.home] else [operation.home]:
                mode = operation.modes[line]
                tied += [("line", line), ("tool", mode.tool)]
                tied += [("crew", crew) for crew, _ in (*mode.crew, *(mode.setup_crew or ()))]
        yield from ((("job", job), each) for each in tied if each[1] != NOTHING)
