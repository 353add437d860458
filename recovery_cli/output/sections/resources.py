"""Where lines are tied together: the people, the material, the trucks and the work that is done outside."""

from collections.abc import Iterator

from recovery_cli.core.wording import listed
from recovery_cli.model.placing.moments import When
from recovery_cli.model.placing.outcome import ShopOutcome
from recovery_cli.model.placing.usage import Movement
from recovery_cli.output.blocks import Block, Bullets, Cell, Column, Table, Toned
from recovery_cli.output.figures import fixed, quantity
from recovery_cli.output.sections.view import View, sentences
from recovery_cli.output.sections.waits import runs_held_up
from recovery_cli.output.shop_columns import cause_of


def given_up(view: View) -> Iterator[Block]:
    """Who goes without material, and what is written off."""
    if (shop := view.evaluation.shop) is None:
        return
    jobs = view.evaluation.jobs
    without = [
        f"Order {jobs.name[job]} is {view.units(jobs.lost_units.item(job))} short: "
        + (f"too little {listed(names)} is left." if names else "one of its parts goes without.")
        for job, names in zip(shop.going_without, shop.lacking, strict=True)
    ]
    written_off = [
        f"{view.units(each.quantity)} of order {jobs.name[each.job]} that have been through {each.step}."
        for each in shop.written_off
    ]
    for title, items in (("Who goes without material", without), ("Units to write off", written_off)):
        if items:
            yield Bullets(title, *view.shortened(items, "orders"))


def people_and_material(view: View) -> Iterator[Block]:
    """Each in sum, and over time if that is short enough."""
    if (shop := view.evaluation.shop) is not None and len(view.evaluation.runs):
        yield from _people(view, shop)
        yield from _material(view, shop)


def _people(view: View, shop: ShopOutcome) -> Iterator[Block]:
    held_up, rows = runs_held_up(view), list[list[Cell]]()
    crews, omitted = view.shortened(sorted(shop.people, key=lambda name: -held_up["crew", name]), "crews")
    for name in crews:
        usual = [each for each in shop.people[name] if each.available is not None]
        hours = [(each.end.open_time - each.start.open_time) / view.hour for each in usual]
        busy = sum(each.busy * length for each, length in zip(usual, hours, strict=True))
        available = sum((each.available or 0.0) * length for each, length in zip(usual, hours, strict=True))
        most = max((each.busy for each in shop.people[name]), default=0.0)
        rows.append([name, quantity(most), fixed(busy, 1), fixed(available, 1), f"{held_up['crew', name]:,}"])
    if rows:
        columns = [
            Column("crew", "prose"),
            *map(Column, ("most at once", "hours busy", "hours available", "runs held up")),
        ]
        shifts = ", without extra shifts that bring their own people" * bool(shop.extra_time)
        yield Table(
            "People",
            columns,
            rows,
            sentences(f"Hours are summed over the people, until the last run ends{shifts}.", omitted),
        )
    stretches = [(name, each) for name, own in shop.people.items() for each in own if each.busy]
    if 0 < len(stretches) <= view.detail.rows:
        columns = [Column("crew", "prose"), *map(Column, ("from", "until", "busy", "available"))]
        rows = [
            [
                name,
                *_period(view, each.start, each.end),
                quantity(each.busy),
                "extra shift" if each.available is None else quantity(each.available),
            ]
            for name, each in stretches
        ]
        yield Table("People at work", columns, rows)


def _material(view: View, shop: ShopOutcome) -> Iterator[Block]:
    held_up, rows = runs_held_up(view), list[list[Cell]]()
    ranked = sorted(
        shop.materials, key=lambda name: (shop.materials[name][-1].in_store >= 0, -held_up["material", name])
    )
    names, omitted = view.shortened(ranked, "materials")
    for name in names:
        first, *later = own = shop.materials[name]
        comes = sum(each.change for each in later if each.run is None)
        used = -sum(each.change for each in later if each.run is not None)
        amounts = (_amount(view, each) for each in (first.in_store, comes, used))
        rows.append([name, *amounts, _level(view, own[-1]), f"{held_up['material', name]:,}"])
    if rows:
        headings = "in store", "to come", "used", "left", "runs held up"
        yield Table("Material", [Column("material", "prose"), *map(Column, headings)], rows, omitted)
    movements = [(name, each) for name, own in shop.materials.items() for each in own[1:]]
    if 0 < len(movements) <= view.detail.rows:
        columns = [
            Column("material", "prose"),
            Column("at"),
            Column("for", "prose"),
            Column("change"),
            Column("in store"),
        ]
        rows = [
            [
                name,
                _at(view, each.when),
                cause_of(view.evaluation, each),
                "+" * (each.change > 0) + _amount(view, each.change),
                _level(view, each),
            ]
            for name, each in movements
        ]
        yield Table("Material in store", columns, rows, "A run takes all its material as it starts.")


def _amount(view: View, amount: float) -> str:
    """An allowance for defects leaves fractions, which say nothing beside thousands."""
    return quantity(round(amount) if view.problem.whole_units and abs(amount) >= 100 else amount)


def _level(view: View, movement: Movement) -> Cell:
    text = _amount(view, movement.in_store)
    return Toned(text, "bad") if movement.in_store < 0 else text


def outside_and_trucks(view: View) -> Iterator[Block]:
    """What leaves the plant, and when."""
    if (shop := view.evaluation.shop) is None:
        return
    names = view.evaluation.jobs.name
    outside, omitted = view.shortened(sorted(shop.outside, key=lambda each: each.leaves.open_time), "lots")
    if outside:
        columns = [
            Column("order", "prose"),
            Column("step", "prose"),
            *map(Column, ("good units", "goes out", "back")),
        ]
        rows: list[list[Cell]] = [
            [
                names[each.job],
                each.step or "-",
                view.units(each.quantity),
                "is out" if each.is_away else _at(view, each.leaves),
                _at(view, each.back),
            ]
            for each in outside
        ]
        yield Table("Done outside", columns, rows, omitted)
    loads, omitted = view.shortened(shop.loads, "departures")
    if loads:
        columns = [
            Column("truck", "prose"),
            Column("leaves"),
            Column("space used"),
            Column("orders", "prose"),
        ]
        rows = [
            [
                load.truck,
                _at(view, load.leaves) if load.leaves else Toned("no departure", "bad"),
                quantity(load.space)
                + (f" of {quantity(load.capacity)}" if load.capacity and load.leaves else ""),
                ", ".join(f"{names[job]} ({view.units(units)})" for job, units in load.units),
            ]
            for load in loads
        ]
        yield Table("What goes on each truck", columns, rows, omitted)


def _at(view: View, when: When) -> str:
    return view.moment(when.time, when.date)


def _period(view: View, start: When, end: When) -> tuple[str, str]:
    return _at(view, start), view.date_near(end.date, start.date) if start.date and end.date else _at(
        view, end
    )
