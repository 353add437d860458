"""The instance of a problem's first stop."""

from dataclasses import replace

import numpy as np

from recovery_cli.core.problem import Problem
from recovery_cli.core.run_keys import ties_lines
from recovery_cli.model.building.lines import opened_by_name
from recovery_cli.model.building.order_jobs import order_instance
from recovery_cli.model.building.plant import at_first_stop, operational_plant, published_plant
from recovery_cli.model.building.rotation_jobs import rotation_instance
from recovery_cli.model.instance import Instance
from recovery_cli.model.lineup import listed_lineup


def first_instance(problem: Problem) -> Instance:
    """What there is to plan after the first stop, from the orders or else from the rotation."""
    instance = _as_listed(problem)
    if problem.use_stock and all(order.produced >= order.quantity for order in problem.orders):
        instance = _with_no_jobs(instance)
    if problem.open_lines:
        is_open = instance.lines.is_open | opened_by_name(problem, instance.lines.names)
        instance = replace(instance, lines=replace(instance.lines, is_open=is_open))
    if problem.issued is None and not problem.freeze:
        return instance
    from recovery_cli.model.in_force.adopting import with_issued_plan

    return with_issued_plan(instance, listed_lineup(instance))


def _with_no_jobs(instance: Instance) -> Instance:
    from recovery_cli.model.building.shop_jobs import with_only

    shop = instance.shop and with_only(instance.shop, [])[0]
    return replace(instance, jobs=instance.jobs.take(np.zeros(0, int)), shop=shop)


def _as_listed(problem: Problem) -> Instance:
    if ties_lines(problem):
        from recovery_cli.model.building.shop_jobs import shop_instance

        return shop_instance(problem)
    if problem.orders:
        return order_instance(problem)
    plant = published_plant(problem) if problem.formulation == "published" else operational_plant(problem)
    return rotation_instance(problem, plant, *at_first_stop(problem, plant))
