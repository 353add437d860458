"""Sets a plan beside the issued one, and says how that was matched to today's book."""

from collections.abc import Iterator, Sequence

import numpy as np

from recovery_cli.core.issued import IssuedPlan, SavedOrder
from recovery_cli.core.wording import counted, listed
from recovery_cli.model.evaluator import score
from recovery_cli.model.in_force.matching import Difference, match, stage_at
from recovery_cli.model.instance import Instance
from recovery_cli.planning.actions.layout import Layout
from recovery_cli.planning.actions.places import counterparts, longest_rise
from recovery_cli.planning.answer import Answer
from recovery_cli.planning.result import IssuedOrder, SinceIssued

_MOST_NAMED = 5
_OF_ORDERS: dict[Difference, str] = {
    "advanced": "Further on, which comes off the first runs",
    "gone": "Complete, or no longer in the book",
    "resized": "With another quantity",
    "new": "New, and put last in the plan in force",
    "behind": "Finished in the issued plan but still open, and put last",
    "left_out": "Left out of the issued plan, and so of the plan in force",
    "homeless": "With a run that its line can no longer make, or a new step, put last on its home line",
}
_OF_SHIFTS: dict[Difference, str] = {
    "shift_past": "Extra shifts that are past",
    "shift_gone": "Extra shifts that are no longer on offer",
}


def since_issued(answers: Sequence[Answer]) -> SinceIssued | None:
    """For the last answer, which must have a plan."""
    last, instance = answers[-1], answers[-1].instance
    if (issued := instance.problem.issued) is None or instance.in_force is None:
        return None
    differences: dict[Difference, list[str]] = {}
    for each in (answer.instance for answer in answers):
        if stage := stage_at(issued, each):
            differences = match(each, issued, stage).differences
    quantities = instance.jobs.quantity.tolist()
    orders = tuple(map(_issued_order, map(issued.orders.get, instance.job_names.tolist()), quantities))
    return SinceIssued(
        issued.path,
        orders,
        _new_runs(last, [order is None for order in orders]),
        score(instance, instance.in_force).evaluation,
        tuple(_notes(instance, issued, differences)),
    )


def _issued_order(saved: SavedOrder | None, today: float) -> IssuedOrder | None:
    if saved is None:
        return None
    quantity = today if saved.quantity is None else saved.quantity
    return IssuedOrder(saved.end, saved.ends_at, quantity if saved.made is None else saved.made, quantity)


def _new_runs(answer: Answer, is_new_job: list[bool]) -> tuple[bool, ...]:
    """As few runs as can be are said to have changed places, as in the actions."""
    instance = answer.instance
    assert answer.lineup is not None and instance.in_force is not None
    old, new = Layout(instance, instance.in_force), Layout(instance, answer.lineup)
    was = counterparts(old, new)
    kept = np.flatnonzero((was >= 0) & ~np.array(is_new_job, bool)[new.job])
    kept = kept[longest_rise(was[kept].tolist())]
    is_new = np.ones(len(was), bool)
    is_new[kept] = np.abs(new.quantity[kept] - old.quantity[was[kept]]) > new.noise[new.job[kept]]
    return tuple(is_new.tolist())


def _notes(instance: Instance, issued: IssuedPlan, differences: dict[Difference, list[str]]) -> Iterator[str]:
    for kind, opening in _OF_ORDERS.items():
        if names := differences.get(kind):
            which = listed(names) if len(names) <= _MOST_NAMED else counted(len(names), "order")
            yield f"{opening}: {which}."
    for kind, opening in _OF_SHIFTS.items():
        if lines := differences.get(kind):
            yield f"{opening}: {len(lines):,}, on {listed(list(dict.fromkeys(lines)), most=_MOST_NAMED)}."
    if all(saved.made is None for saved in issued.orders.values()) and differences.keys() & {
        "new",
        "advanced",
    }:
        yield (
            "The issued plan has only its runs, so an order that it left out counts as new; "
            "a .json or .xlsx plan tells them apart."
        )
