"""Reads a saved plan for the jobs and shifts of one stop."""

import os

import numpy as np

from recovery_cli.core.errors import Diagnostic, InputError
from recovery_cli.core.plan import Plan, Run
from recovery_cli.core.wording import listed
from recovery_cli.model.instance import Instance
from recovery_cli.model.lineup import listed_lineup
from recovery_cli.model.naming import lineup_of, plan_of
from recovery_cli.model.placing.placement import CircleError, place_runs
from recovery_cli.model.shop import Shop
from recovery_cli.reading.plans.remit import Remit, Routing
from recovery_cli.reading.plans.saved_plan import SavedPlan, read_plan


def read_saved_plan(path: str | os.PathLike[str], instance: Instance) -> SavedPlan:
    """Its plan names only what the instance has. Anything else is an InputError that names the cell."""
    if instance.shop is not None:
        saved = read_plan(path, _remit_of_steps(instance, instance.shop))
        _refuse_circle(os.fspath(path), saved, instance)
        return saved
    lineup = listed_lineup(instance)
    plan = plan_of(instance, lineup, lineup.quantity, np.zeros((0, 0)))
    return read_plan(path, Remit(instance.problem, plan.runs or (), instance.shifts.described))


def _remit_of_steps(instance: Instance, shop: Shop) -> Remit:
    """A step that is done may have a run too, as units that are written off can be made again."""
    problem, jobs, lines, operations = instance.problem, instance.jobs, instance.lines.names, shop.operations
    on_lines = (number for own in shop.on_lines for number in own)
    in_order = sorted(on_lines, key=lambda number: (operations[number].home, operations[number].rank))
    place = {number: index for index, number in enumerate(in_order)}
    runs = [
        Run(
            lines[each.home],
            position,
            problem.products[jobs.product[each.job]].name,
            max(jobs.quantity.item(each.job) - each.done, 0.0),
            order=instance.job_names[each.job],
            step=each.name,
        )
        for position, each in enumerate((operations[number] for number in in_order), 1)
    ]
    routings = {
        name: Routing(
            {operations[number].name: place[number] for number in own if number in place},
            {operations[number].name: [lines[line] for line in operations[number].modes] for number in own},
        )
        for name, own in zip(instance.job_names.tolist(), shop.routings, strict=True)
    }
    return Remit(problem, runs, instance.shifts.described, routings)


def _refuse_circle(file: str, saved: SavedPlan, instance: Instance) -> None:
    """Priorities have no say in whether there is one, so here they number the runs."""
    numbered = (run._replace(priority=index) for index, run in enumerate(saved.plan.runs or ()))
    lineup = lineup_of(instance, Plan.of_runs(numbered, saved.plan.overtime))
    try:
        place_runs(instance, lineup)
    except CircleError as error:
        assert lineup.steps is not None
        places = [saved.places[int(lineup.steps.priority[run])] for run in error.runs]
        raise InputError(Diagnostic(f"{error}, at {listed(places)}", file, key=places[0])) from None
