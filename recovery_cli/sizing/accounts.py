"""The evaluator's full account of one plan. Every figure that is shown comes from here."""

from dataclasses import astuple

import numpy as np

from recovery_cli.core.arrays import Flags, Floats
from recovery_cli.core.plan import Plan
from recovery_cli.model.evaluation import Constraint, Evaluation, LineRecovery, Schedule
from recovery_cli.sizing.constraints import PLANT_WIDE, TOLERANCE
from recovery_cli.sizing.formulation import Formulation, Timeline

NEGLIGIBLE = 1e-6
"""A cut, delay or slack below this share of its scale is the solver's rounding, and is not pointed out."""
_MOST_ROUNDING = 1e-3


def evaluate_lots(model: Formulation, lots: Floats, shadow_prices: Floats | None = None) -> Evaluation:
    jobs, table = model.jobs, model.jobs.table
    revenue, costs = model.accounts(lots)
    ideal_revenue, ideal_costs = model.accounts()
    ideal_profit = ideal_revenue - sum(astuple(ideal_costs))
    loss = float(model.loss(lots))

    produced = shown_as_produced(model)
    to_make = lots - produced
    to_start = to_make / model.reliability
    timeline, delays, at = model.timeline(lots), model.delays(lots), jobs.state.at
    return Evaluation(
        plan=Plan(tuple(product.name for product in model.problem.products), to_make[table]),
        at=at,
        profit=ideal_profit - loss,
        ideal_profit=ideal_profit,
        loss=loss,
        revenue=revenue,
        ideal_revenue=ideal_revenue,
        costs=costs,
        ideal_costs=ideal_costs,
        ideal_lots=jobs.plant.lot,
        produced=produced[table[:, 0]],
        lost_units=(jobs.lot - lots)[table].sum(axis=1),
        cut=is_cut(model, lots)[table],
        late=(delays > _moment(model))[table],
        constraints=(*_named_constraints(model, lots, shadow_prices), *_broken_lots(model, lots)),
        schedule=Schedule(
            setup_start=at + timeline.setup_start[table],
            start=at + timeline.start[table],
            end=at + timeline.end[table],
            delay=np.where(np.abs(delays) > _moment(model) / 100, delays, 0.0)[table],
            ideal_start=at + timeline.ideal_start[table],
            ideal_end=at + timeline.ideal_end[table],
            units_to_start=(np.ceil(to_start * (1 - 1e-13)) if model.whole_units else to_start)[table],
        ),
        lines=_line_recoveries(model, timeline, delays),
    )


def lots_of(model: Formulation, plan: Plan) -> Floats:
    """The lots that ship under a plan whose rows are in file order."""
    lots = np.empty(len(model.jobs))
    lots[model.jobs.table] = plan.lots
    return lots + shown_as_produced(model)


def shown_as_produced(model: Formulation) -> Floats:
    """A part-made unit counts as still to make, so that whole lots read as whole numbers."""
    produced = model.jobs.produced
    return np.floor(produced * (1 + TOLERANCE)) if model.whole_units else produced


def is_cut(model: Formulation, lots: Floats) -> Flags:
    return model.upper - lots > (0.0 if model.whole_units else NEGLIGIBLE * model.upper)


def binding_rows(model: Formulation, lots: Floats) -> Flags:
    """With whole units a row binds if it has no room for the next unit of some lot.

    Rounding many lots leaves more than that of a plant-wide row unused, so there a unit of each counts.
    """
    constraints, slack = model.constraints, model.slack(lots)
    next_unit = np.zeros(len(slack))
    if model.whole_units:
        rise = is_cut(model, lots).astype(float)
        point = model.with_reserves(lots)
        rise = (model.with_reserves(lots + rise) - point)[constraints.column]
        use = np.maximum(constraints.value * rise, -constraints.value)
        np.maximum.at(next_unit, constraints.row, use)
        rounding = np.minimum(
            np.bincount(constraints.row, use, len(slack)), _MOST_ROUNDING * constraints.size
        )
        next_unit = np.maximum(next_unit, np.where(constraints.line == PLANT_WIDE, rounding, 0.0))
    tight = slack <= NEGLIGIBLE * constraints.size
    return (slack >= -constraints.tolerance) & (tight | (slack < next_unit - constraints.tolerance))


def _named_constraints(model: Formulation, lots: Floats, shadow_prices: Floats | None) -> list[Constraint]:
    constraints, slack, binding = model.constraints, model.slack(lots), binding_rows(model, lots)
    slack[np.abs(slack) <= constraints.tolerance] = 0.0
    prices = [None] * len(slack) if shadow_prices is None else np.where(binding, shadow_prices, 0.0).tolist()
    return list(map(Constraint, constraints.names, slack.tolist(), binding.tolist(), prices))


def _broken_lots(model: Formulation, lots: Floats) -> list[Constraint]:
    jobs = model.jobs
    slacks = {"lot": np.minimum(lots - jobs.produced, jobs.lot - lots)}
    if model.whole_units:
        slacks["whole_units"] = -np.abs(lots - np.rint(lots))
    broken = []
    for kind, slack in slacks.items():
        worst = slack[jobs.table].min(axis=1)
        for product in np.flatnonzero(worst < -TOLERANCE * jobs.plant.lot):
            name = model.problem.products[product].name
            broken.append(Constraint(f"{kind}:{name}", float(worst[product]), binding=False))
    return broken


def _moment(model: Formulation) -> Floats:
    """Per job, a delay too short to count."""
    jobs = model.jobs
    return NEGLIGIBLE * jobs.per_line(np.add, jobs.lot / jobs.rate)[jobs.line] / jobs.cycles


def _line_recoveries(model: Formulation, timeline: Timeline, delays: Floats) -> tuple[LineRecovery, ...]:
    jobs, plant, moment = model.jobs, model.jobs.plant, _moment(model)
    # The job after the window makes the same product as the first.
    idle = np.where(jobs.state.interrupted == 0, plant.idle, 0.0)
    next_start = timeline.ideal_end[jobs.last] + idle + jobs.column("setup_time")[jobs.first]
    next_start[delays[jobs.last] - idle > moment[jobs.last]] = np.inf
    on_time = np.where(timeline.start_delay <= moment, timeline.start, np.inf)
    back = jobs.state.at + np.minimum(jobs.per_line(np.minimum, on_time), next_start)
    fell_behind = jobs.per_line(np.maximum, timeline.start_delay - moment) > 0
    recovers = np.isfinite(back)
    products = jobs.product.tolist()
    return tuple(
        LineRecovery(name, tuple(products[first : first + size]), downtime, time if known else None, ends)
        for name, first, size, downtime, time, known, ends in zip(
            plant.line_names,
            jobs.first.tolist(),
            plant.line_size.tolist(),
            jobs.state.downtime.tolist(),
            back.tolist(),
            (fell_behind & recovers).tolist(),
            recovers.tolist(),
            strict=True,
        )
    )
