"""What makes the plan of one line depend on how long another is down."""

from recovery_cli.core.errors import InputError
from recovery_cli.core.problem import Problem
from recovery_cli.core.run_keys import ties_lines
from recovery_cli.model.building.first_stop import first_instance
from recovery_cli.model.evaluator import score
from recovery_cli.model.lineup import listed_lineup
from recovery_cli.reading.varying.draws import with_values


def lines_interact(problem: Problem) -> bool:
    lines = {product.line for product in problem.products}
    several = len(lines) > 1 or any(product.also_on for product in problem.products)
    return ties_lines(problem) or _share_work(problem) or (several and _limits_may_bind(problem))


def _share_work(problem: Problem) -> bool:
    may_move = any("move" in (allow or ()) for allow in (problem.allow, *(x.allow for x in problem.lines)))
    return may_move and any(each.also_on for each in problem.products)


def _limits_may_bind(problem: Problem) -> bool:
    """With no move, no plan needs more than making everything at the most demand and the least yield."""
    if problem.budget is None and problem.space is None:
        return False
    ends = {"demand": "high", "reliability": "low"}
    most = {each.key: getattr(each, ends[each.field]) for each in problem.ranges if each.field in ends}
    try:
        instance = first_instance(with_values(problem, most))
    except InputError:
        return True
    constraints = score(instance, listed_lineup(instance)).constraints
    return any(each.broken and each.kind in ("budget", "space") for each in constraints)
