"""What the plan gets for each order that it chooses to make late or short."""

from collections.abc import Iterator

from recovery_cli.core.wording import listed
from recovery_cli.output.blocks import Block, Bullets
from recovery_cli.output.order_columns import causes_of
from recovery_cli.output.sections.view import View, sentences
from recovery_cli.planning.result import Saved

_TO: dict[Saved, str] = {
    "setups": "to save on setups",
    "orders": "to serve {} instead",
    "firm": "for the sake of {}, as firm orders come first",
    "overtime": "to save on overtime",
    "moving": "to save the cost of moving runs",
    "changes": "to change fewer runs",
    "holding": "to hold less stock",
    "write_offs": "to write off less",
    "making": "as it costs more to make than it brings",
}


def choices(view: View) -> Iterator[Block]:
    """The most costly orders first."""
    loss = view.evaluation.jobs.delivery_loss
    chosen = sorted(
        (job for job, each in causes_of(view.result, view.evaluation).items() if each.choice),
        key=lambda job: -loss[job],
    )
    shown, omitted = view.shortened(chosen, "such orders")
    if shown:
        items = [f"{view.evaluation.jobs.name[job]} {choice_story(view, job)}" for job in shown]
        note = f"Each sum is from the best plan tried that has the order so, {view.stop_name} and all."
        yield Bullets("What the plan chose, and for what", items, sentences(omitted, note))


def choice_story(view: View, job: int) -> str:
    """It follows the order's name."""
    jobs, choice = view.evaluation.jobs, view.result.blame[job].choice
    assert choice is not None
    state, wanted = ("short", "in full and on time") if jobs.cut[job] else ("late", "on time")
    if choice.saves == "nothing":
        more = "" if choice.cost > 0 and not view.is_nothing(choice.cost) else ", at no cost"
        return f"could be {wanted}{more or f', for {view.money(choice.cost)}'}."
    reason = _TO[choice.saves].format(listed([jobs.name[each] for each in choice.favoured], most=3))
    price = f"Having it {wanted} would cost {view.money(choice.cost)} more."
    return sentences(f"is {state} {reason}.", price * (choice.saves != "firm"))
