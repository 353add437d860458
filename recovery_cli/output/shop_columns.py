"""The people, material, trucks and outside work of a plan as tables, for JSON and the workbook."""

from collections.abc import Iterable, Sequence
from typing import Any

from recovery_cli.model.evaluation import Evaluation
from recovery_cli.model.placing.moments import When
from recovery_cli.model.placing.usage import Movement

Columns = dict[str, list[Any]]


def shop_tables(evaluation: Evaluation) -> dict[str, Columns]:
    """By JSON key. Each working time is followed by its date, whose key ends in `_at`."""
    shop, names = evaluation.shop, evaluation.jobs.name
    assert shop is not None
    people = (
        (crew, *_times(each.start), *_times(each.end), each.busy, each.available)
        for crew, own in shop.people.items()
        for each in own
    )
    materials = (
        (material, *_times(each.when), each.change, each.in_store, each.delivery, *_taker(evaluation, each))
        for material, own in shop.materials.items()
        for each in own
    )
    loads = (
        (load.truck, *_times(load.leaves), names[job], units, load.space, load.capacity)
        for load in shop.loads
        for job, units in load.units
    )
    outside = (
        (
            names[each.job],
            each.step,
            each.quantity,
            *_times(None if each.is_away else each.leaves),
            *_times(each.back),
        )
        for each in shop.outside
    )
    without = (
        (names[job], evaluation.jobs.lost_units.item(job), own)
        for job, own in zip(shop.going_without, shop.lacking, strict=True)
    )
    written_off = ((names[each.job], each.step, each.quantity) for each in shop.written_off)
    return {
        "people": _columns("crew start starts_at end ends_at busy available", people),
        "materials": _columns("material time time_at change in_store delivery order step", materials),
        "trucks": _columns("truck leaves leaves_at order quantity space_used capacity", loads),
        "outside": _columns("order step quantity leaves leaves_at back back_at", outside),
        "going_without": _columns("order lost_units materials", without),
        "written_off": _columns("order step quantity", written_off),
    }


def cause_of(evaluation: Evaluation, movement: Movement) -> str:
    """Of a change in store: a delivery, or the run that takes the material."""
    order, step = _taker(evaluation, movement)
    if order is None:
        return f"delivery {movement.delivery or ''}".rstrip()
    return f"{step} of {order}" if step else order


def _taker(evaluation: Evaluation, movement: Movement) -> tuple[str | None, str | None]:
    if movement.run is None or evaluation.shop is None:
        return None, None
    return evaluation.jobs.name[evaluation.runs.job[movement.run]], evaluation.shop.runs[movement.run].step


def _times(when: When | None) -> Sequence[object]:
    return when[:2] if when else (None, None)


def _columns(keys: str, rows: Iterable[Sequence[object]]) -> Columns:
    listed = list(rows)
    return {key: [row[index] for row in listed] for index, key in enumerate(keys.split())}
