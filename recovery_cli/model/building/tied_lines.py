"""Which lines bear on each other, through orders, tools, crews, materials and trucks."""

from collections.abc import Hashable, Iterable, Iterator

import numpy as np

from recovery_cli.core.arrays import Flags, Indices
from recovery_cli.core.problem import LEVERS
from recovery_cli.core.resources import Absence, LateDelivery, ResourceStop
from recovery_cli.model.instance import Instance
from recovery_cli.model.modes import NOTHING

Tie = tuple[Hashable, Hashable]


def tied_to_disruptions(instance: Instance, is_down: Flags, stops: Iterable[ResourceStop]) -> Flags:
    """Per line. With no disruption, all are."""
    reached: set[Hashable] = {("line", line) for line in np.flatnonzero(is_down).tolist()}
    reached |= {_struck(instance, stop) for stop in stops}
    if not reached:
        return np.ones(len(is_down), bool)
    group = _linked(_ties(instance, unfinished_only=True))
    reached = {group.get(each, each) for each in reached}
    return np.array([group.get(("line", line), ("line", line)) in reached for line in range(len(is_down))])


def independent_groups(instance: Instance, runs: Iterable[tuple[int, int]]) -> Indices:
    """Per line, a number that it shares with all that its plan may bear on, limits of the whole plant aside.

    `runs` are further pairs of a job and a line.
    """
    jobs, lines, modes = instance.jobs, instance.lines, instance.modes
    ties: list[Tie] = [
        (("job", job), ("line", line)) for job, line in (*enumerate(jobs.line.tolist()), *runs)
    ]
    if instance.shop is None:
        moves = np.flatnonzero(lines.may("move")[jobs.line])
        ties += [(("job", job), ("product", jobs.product.item(job))) for job in moves.tolist()]
        hosts = np.flatnonzero(lines.is_open[modes.line] & np.isin(modes.product, jobs.product[moves]))
        ties += [
            (("product", modes.product.item(mode)), ("line", modes.line.item(mode)))
            for mode in hosts.tolist()
        ]
    else:
        # Units that are written off may go through a finished step again.
        ties += _ties(instance, unfinished_only=False)
    group, numbers = _linked(ties), dict[Hashable, int]()
    return np.array(
        [numbers.setdefault(group.get(("line", line), line), len(numbers)) for line in range(len(lines))]
    )


def _linked(ties: Iterable[Tie]) -> dict[Hashable, Hashable]:
    """For each thing with a tie, one that stands for all that it is tied to, at any remove."""
    neighbours: dict[Hashable, list[Hashable]] = {}
    for one, other in set(ties):
        neighbours.setdefault(one, []).append(other)
        neighbours.setdefault(other, []).append(one)
    group: dict[Hashable, Hashable] = {}
    for first in neighbours:
        unvisited = [first]
        while unvisited:
            if (each := unvisited.pop()) not in group:
                group[each] = first
                unvisited += neighbours[each]
    return group


def _struck(instance: Instance, stop: ResourceStop) -> Hashable:
    problem = instance.problem
    if isinstance(stop, LateDelivery):
        names = [[each.name for each in material.deliveries] for material in problem.materials]
        return "material", next(number for number, own in enumerate(names) if stop.delivery in own)
    if isinstance(stop, Absence):
        return "crew", [crew.name for crew in problem.crews].index(stop.crew)
    return "truck", [truck.name for truck in problem.trucks].index(stop.truck)


def _ties(instance: Instance, *, unfinished_only: bool) -> Iterator[Tie]:
    shop, may_move = instance.shop, instance.lines.allow[:, LEVERS.index("move")]
    assert shop is not None
    for job, own in enumerate(shop.on_lines):
        tied = [("job", part) for part in shop.parts[job]] + [("truck", shop.truck[job])]
        for operation in (shop.operations[number] for number in own):
            if unfinished_only and operation.done >= instance.jobs.quantity[job]:
                continue
            tied += [("material", material) for material, _ in operation.uses]
            for line in operation.modes if may_move[operation.home] else [operation.home]:
                mode = operation.modes[line]
                tied += [("line", line), ("tool", mode.tool)]
                tied += [("crew", crew) for crew, _ in (*mode.crew, *(mode.setup_crew or ()))]
        yield from ((("job", job), each) for each in tied if each[1] != NOTHING)
