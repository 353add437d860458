"""Makes a lineup an instance's plan in force: changes count from it, and its first runs are frozen."""

from dataclasses import replace

import numpy as np

from recovery_cli.core.arrays import Flags, Indices
from recovery_cli.model.evaluator import Score, score
from recovery_cli.model.groups import Groups
from recovery_cli.model.in_force.matching import match, stage_at
from recovery_cli.model.instance import Instance, start_of
from recovery_cli.model.lineup import Lineup
from recovery_cli.model.placing.shortages import may_go_without

_OF_AN_ORDER = {"fill_rate", "partial", "flow", "after", "max_wait"}
_OF_A_PRODUCT = {"lot", "whole_units", "min_lot", "lot_multiple"}


def with_issued_plan(instance: Instance, otherwise: Lineup) -> Instance:
    """With the plan that was issued for this stop in force, if there is one, and the problem's `freeze`."""
    problem, lineup = instance.problem, otherwise
    if problem.issued and (stage := stage_at(problem.issued, instance)):
        lineup = match(instance, problem.issued, stage).lineup
    return with_in_force(instance, lineup, problem.freeze)


def with_in_force(instance: Instance, lineup: Lineup, freeze: float = 0.0) -> Instance:
    """The runs whose setup begins within `freeze` are frozen."""
    instance = replace(counting_changes_from(instance, lineup), in_force=lineup, frozen=None)
    if not freeze or not len(lineup):
        return instance
    scored = score(instance, lineup)
    return replace(instance, frozen=first_runs_of(scored, scored.timing.setup_start < freeze))


def counting_changes_from(instance: Instance, lineup: Lineup) -> Instance:
    follows = _predecessors(lineup, len(instance.operations.job))
    if (shop := instance.shop) is None:
        return replace(instance, jobs=replace(instance.jobs, follows=follows))
    counts = np.bincount(lineup.operation, minlength=len(follows)).tolist()
    operations = (
        replace(each, follows=tuple(own[:count]))
        for each, own, count in zip(shop.operations, follows.tolist(), counts, strict=True)
    )
    return replace(instance, shop=replace(shop, operations=tuple(operations)))


def _predecessors(lineup: Lineup, count: int) -> Indices:
    """As `Jobs.follows`, for so many operations."""
    opens = np.diff(lineup.line, prepend=-1) != 0
    before = np.where(opens, start_of(lineup.line), np.roll(lineup.operation, 1))
    own = Groups(np.bincount(lineup.operation, minlength=count))
    follows = np.repeat(np.arange(count)[:, None], own.count.max(initial=1), axis=1)
    follows[own.group, own.position] = before[np.argsort(lineup.operation, kind="stable")]
    return follows


def first_runs_of(scored: Score, wanted: Flags) -> Lineup | None:
    """Each line's first runs, as far as they are wanted and break no rule, for which they must be free."""
    lineup, by_line = scored.timing.lineup, scored.timing.by_line
    ends_it = ~wanted | _breaks_a_rule(scored)
    kept = by_line.accumulate(np.add, ends_it.astype(float)) == 0
    return lineup.take(kept) if kept.any() else None


def _breaks_a_rule(scored: Score) -> Flags:
    """Per run."""
    instance, lineup = scored.instance, scored.timing.lineup
    products = np.array([product.name for product in instance.problem.products], object)
    at_fault, lines = np.zeros(len(instance.jobs), bool), []
    for broken in scored.broken:
        if broken.kind in _OF_AN_ORDER:
            at_fault |= instance.job_names == broken.subject
        elif broken.kind in _OF_A_PRODUCT:
            at_fault |= products[instance.jobs.product] == broken.subject
        elif broken.kind == "material":
            at_fault |= may_go_without(instance)
        elif broken.kind == "changeover":
            lines.append(instance.lines.names.index(broken.subject))
    return np.asarray(at_fault[lineup.job] | np.isin(lineup.line, lines))
