"""What a run waits for, and what it needs besides its line, in the floor's words."""

from collections import Counter

from recovery_cli.core.routing import Needs
from recovery_cli.core.wording import listed
from recovery_cli.model.placing.outcome import StepRun
from recovery_cli.output.figures import quantity
from recovery_cli.output.sections.view import View

_WAITS = {"release": "its release", "hold": "its hold", "order": "order {}", "tool": "the tool {}"}


def waiting_for(view: View, run: int) -> str:
    """Such as `mix on mixer 1`. Empty where only its line holds it up."""
    evaluation = view.evaluation
    assert evaluation.shop is not None
    own = evaluation.shop.runs[run]
    if own.waits_for is None:
        return ""
    kind, name = own.waits_for
    if kind != "step":
        return _WAITS.get(kind, "{}").format(name)
    lines = [evaluation.runs.line[each] for each in own.follows if evaluation.shop.runs[each].step == name]
    return f"{name} on {evaluation.lines[lines[0]].name}" if lines else str(name)


def runs_held_up(view: View) -> Counter[tuple[str, str | None]]:
    """By the kind and the name of what they waited for last."""
    shop = view.evaluation.shop
    return Counter(run.waits_for for run in (shop.runs if shop else ()) if run.waits_for)


def people_of(run: StepRun) -> str:
    """Such as `operators (2); setup: setters (1)`."""
    making = _counted(run.crew)
    if not (run.setup_crew is not None and run.setting_up) or run.setup_crew == run.crew:
        return making
    return f"{making or 'none'}; setup: {_counted(run.setup_crew) or 'none'}"


def _counted(crews: Needs) -> str:
    return listed([f"{name} ({quantity(people)})" for name, people in crews])
