"""What a plan may give up: orders whose material never comes, and done units that cannot be finished."""

import math
from itertools import pairwise

import numpy as np

from recovery_cli.core.arrays import Flags, Floats
from recovery_cli.core.tolerances import TOLERANCE
from recovery_cli.model.instance import Instance
from recovery_cli.model.lineup import Lineup
from recovery_cli.model.modes import NOTHING
from recovery_cli.model.placing.timetable import timetable_of
from recovery_cli.model.shop import SAME_UNITS


def material_needs(instance: Instance, units: Floats) -> Floats:
    """A row for each job and a column for each material: what it takes to bring every step to `units`."""
    assert instance.shop is not None
    needs = np.zeros((len(units), len(instance.shop.used)))
    supplied = instance.operations.done.tolist()
    for under_way in filter(None, instance.shop.under_way):
        supplied[under_way.operation] += under_way.units
    for operation, has_had in zip(instance.shop.operations, supplied, strict=True) if needs.size else ():
        for material, each in operation.uses:
            needs[operation.job, material] += each * max(units[operation.job] - has_had, 0.0)
    return needs


def all_that_comes(instance: Instance) -> Floats:
    """Per material."""
    return np.array([supply.total[-1] for supply in timetable_of(instance).supplies])


def short_materials(instance: Instance) -> Flags:
    """Per material: less will ever come than the jobs need in full."""
    needed = material_needs(instance, instance.jobs.quantity).sum(axis=0)
    return np.asarray(needed * (1 - TOLERANCE) > all_that_comes(instance))


def materials_lacked(instance: Instance, left: Floats | None, units: Floats | None) -> Flags:
    """A row for each job and a column for each material; see `may_go_without`."""
    lacks = material_needs(instance, instance.jobs.quantity) * short_materials(instance)
    if left is not None and units is not None:
        lacks = (lacks - material_needs(instance, units) > np.maximum(left, 0.0)) * lacks
    return np.asarray(lacks > 0)


def may_go_without(instance: Instance, left: Floats | None = None, units: Floats | None = None) -> Flags:
    """Per job: a shortage frees it, or one of its parts, from being made in full.

    Given what a plan has `left` of each material, and the `units` it makes: only where that is too little.
    """
    assert instance.shop is not None
    freed: Flags = materials_lacked(instance, left, units).sum(axis=1) > 0
    reached = np.flatnonzero(freed).tolist()
    while reached:
        assemblies = [each for each in instance.shop.assemblies[reached.pop()] if not freed[each]]
        freed[assemblies] = True
        reached += assemblies
    return freed


def units_at_risk(instance: Instance) -> dict[int, float]:
    """By the operation for which they wait, the done units that may spoil, or find no material."""
    shop, found = instance.shop, {}
    assert shop is not None
    is_short = short_materials(instance)
    for routing, own in zip(shop.routings, shop.on_lines, strict=True):
        starves = False
        for number in reversed(own):
            starves = starves or any(is_short[material] for material, _ in shop.operations[number].uses)
            lots = shop.operations[number - 1].waiting if number > routing[0] else ()
            if units := sum(lot.quantity for lot in lots if starves or lot.spoils < math.inf):
                found[number] = units
    return found


def step_totals(instance: Instance, lineup: Lineup) -> Floats:
    """Per operation, its done units and those of its runs."""
    done = instance.operations.done
    return np.asarray(done + np.bincount(lineup.operation, lineup.quantity, len(done)))


def write_offs(instance: Instance, lineup: Lineup) -> dict[int, float]:
    """Of `units_at_risk`, those that the plan leaves: it brings their step further than the next."""
    if not (at_risk := units_at_risk(instance)):
        return {}
    shop, total, found = instance.shop, step_totals(instance, lineup), {}
    assert shop is not None
    supplier = {after: before for own in shop.on_lines for before, after in pairwise(own)}
    for number, units in at_risk.items():
        before = supplier.get(number, NOTHING)
        excess = total.item(number - 1 if before == NOTHING else before) - total.item(number)
        if excess > SAME_UNITS * instance.jobs.quantity[shop.operations[number].job]:
            found[number] = min(excess, units)
    return found
