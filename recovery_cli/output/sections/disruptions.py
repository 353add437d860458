"""What is out of order as a plan comes into force: lines, deliveries, people and trucks."""

from collections.abc import Iterator, Sequence

from recovery_cli.core.clock import Moment
from recovery_cli.core.resources import Absence, LateDelivery, MissedTruck
from recovery_cli.core.wording import listed
from recovery_cli.output.figures import quantity
from recovery_cli.output.sections.view import View, sentences

_MOST_TOLD = 6


def what_failed(view: View) -> str:
    """A sentence for each. Empty where lines run alone, as only a line can fail there."""
    if view.evaluation.shop is None:
        return ""
    told, at = list(_lines_down(view)), view.evaluation.at
    stops = sorted((stop for stop in view.problem.resource_stops if stop.at <= at), key=lambda stop: stop.at)
    deliveries: dict[str, list[LateDelivery]] = {}
    for stop in stops:
        if isinstance(stop, LateDelivery):
            deliveries.setdefault(stop.delivery, []).append(stop)
        elif stop.until.time >= at and (stop.until.time > at or stop.at == at):
            told.append(_absence(view, stop) if isinstance(stop, Absence) else _missed(view, stop))
    told += filter(None, (_late(view, name, own) for name, own in deliveries.items()))
    more = f"And {len(told) - _MOST_TOLD:,} more." * (len(told) > _MOST_TOLD)
    return sentences(*told[:_MOST_TOLD], more)


def lines_in_short(view: View, names: Sequence[str]) -> list[str]:
    """With one phrase for all the lines, or for all of a group."""
    left, lines = dict.fromkeys(names), view.evaluation.lines
    if view.evaluation.shop and len(lines) > 1 and all(line.name in left for line in lines):
        return ["all lines"]
    groups: dict[str, list[str]] = {}
    for line in view.problem.lines:
        if line.group:
            groups.setdefault(line.group, []).append(line.name)
    whole = {group: own for group, own in groups.items() if own[1:] and all(name in left for name in own)}
    covered = {name for own in whole.values() for name in own}
    return [*(f"all lines of {group}" for group in whole), *(name for name in left if name not in covered)]


def _lines_down(view: View) -> Iterator[str]:
    by_downtime: dict[float, list[str]] = {}
    for line in view.evaluation.lines:
        if line.downtime > 0:
            by_downtime.setdefault(line.downtime, []).append(line.name)
    for downtime, names in sorted(by_downtime.items(), reverse=True):
        short, restart = lines_in_short(view, names), view.evaluation.at + downtime
        subject = listed(short, most=4)
        # A line's name keeps its own spelling, so it cannot open the sentence.
        subject = f"A{subject[1:]}" if short[0] not in names else f"Line{'s' * bool(names[1:])} {subject}"
        until = _when(view, Moment(restart, view.problem.clock.moment(restart)))
        yield f"{subject} {'are' if names[1:] else 'is'} down until {until}."


def _absence(view: View, stop: Absence) -> str:
    many = f"at most {quantity(stop.people)}" if stop.people else "nobody"
    return f"Crew {stop.crew} has {many} at work until {_when(view, stop.until)}."


def _missed(view: View, stop: MissedTruck) -> str:
    if stop.leaves:
        return f"Truck {stop.truck} next leaves {_on(view, stop.until)}."
    return f"Truck {stop.truck} does not leave before {_when(view, stop.until)}."


def _late(view: View, name: str, stops: list[LateDelivery]) -> str:
    """The latest news counts. Empty once a whole delivery has come."""
    material, agreed = next(
        (material.name, each)
        for material in view.problem.materials
        for each in material.deliveries
        if each.name == name
    )
    comes = next((stop.until for stop in reversed(stops) if stop.until), None)
    amount = next((stop.quantity for stop in reversed(stops) if stop.quantity is not None), agreed.quantity)
    if amount == 0:
        return f"Delivery {name} of {material} does not come."
    changes = []
    if comes and (comes.time > view.evaluation.at or stops[-1].at == view.evaluation.at):
        changes.append(f"comes {_on(view, comes)} instead of {_when(view, agreed.at)}")
    if amount != agreed.quantity:
        changes.append(f"brings {quantity(amount)} instead of {quantity(agreed.quantity)}")
    return f"Delivery {name} of {material} {', and '.join(changes)}." if changes else ""


def _when(view: View, moment: Moment) -> str:
    date = moment.date or view.problem.clock.moment(moment.time, ending=moment.time > 0)
    return view.date(date) if date else f"{view.duration(moment.time)} after the {view.origin}"


def _on(view: View, moment: Moment) -> str:
    return "on " * bool(view.problem.clock.stopped_at) + _when(view, moment)
