"""What a run waits for, and what it needs besides its line, in the floor's words."""

from collections import Counter
from datetime import datetime

from recovery_cli.core.routing import Needs
from recovery_cli.core.wording import listed
from recovery_cli.model.placing.outcome import StepRun
from recovery_cli.output.figures import quantity
from recovery_cli.output.sections.view import View

_WAITS = {"release": "its release", "hold": "its hold", "order": "order {}", "tool": "its tool"}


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


def run_note(view: View, run: int, *, with_needs: bool = True) -> str:
    """All that the floor must know of a run besides its quantity and its times."""
    runs = view.evaluation.runs
    notes = _of_ties(view, run, with_needs=with_needs) if view.evaluation.shop else []
    notes += view.departures.get(run, ())
    if runs.late[run]:
        notes.append(f"ships {view.span(runs.delay.item(run))} late")
    return "; ".join(notes)


def _of_ties(view: View, run: int, *, with_needs: bool) -> list[str]:
    assert view.evaluation.shop is not None
    own, notes = view.evaluation.shop.runs[run], []
    if own.waits_for and own.waits_for.kind != "hold":
        notes.append(f"waits for {waiting_for(view, run)}")
    if own.not_before is not None:
        time = 0.0 if isinstance(own.not_before, datetime) else own.not_before
        notes.append(f"do not start before {view.moment(time, own.hold_date)}")
    if own.standing >= view.hour / 60:
        notes.append(f"stands still for {view.span(own.standing)} without people")
    if with_needs and (needs := needs_of(own)):
        notes.append(f"needs {needs}")
    return notes


def needs_of(run: StepRun) -> str:
    """Its tool and its people."""
    return " and ".join(filter(None, [run.tool and f"the tool {run.tool}", people_of(run)]))


def runs_held_up(view: View) -> Counter[tuple[str, str | None]]:
    """By the kind and the name of what they waited for last."""
    shop = view.evaluation.shop
    return Counter(run.waits_for for run in (shop.runs if shop else ()) if run.waits_for)


def people_of(run: StepRun) -> str:
    """Such as `operators (2), and setters (1) for the setup`."""
    making = _counted(run.crew)
    if not (run.setup_crew is not None and run.setting_up) or run.setup_crew == run.crew:
        return making
    if not run.setup_crew:
        return f"{making} after the setup"
    return f"{making}, and " * bool(making) + f"{_counted(run.setup_crew)} for the setup"


def _counted(crews: Needs) -> str:
    return listed([f"{name} ({quantity(people)})" for name, people in crews])
