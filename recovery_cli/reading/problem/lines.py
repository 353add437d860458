"""Makes the lines of a draft."""

from collections.abc import Iterator

from recovery_cli.core.problem import Line
from recovery_cli.reading.problem.draft import NOT_PUBLISHED, Draft
from recovery_cli.reading.problem.hours import LineHours
from recovery_cli.reading.problem.products import ProductList
from recovery_cli.reading.schema.keys import LINE
from recovery_cli.reading.schema.sections import Values


def build_lines(draft: Draft, plant: ProductList) -> Iterator[Line]:
    """Without those that say nothing but their name, unless that declares a spare."""
    if draft.published and draft.top.get("lines"):
        draft.findings.error(*draft.top.at("lines"), NOT_PUBLISHED)
        return
    spares = {other.line for product in plant.products for other in product.also_on}
    spares -= {product.line for product in plant.products}
    seen: dict[str, Values] = {}
    for values in draft.entries("lines", LINE, "name"):
        LINE.report_missing(values, draft.findings)
        if "name" not in values or draft.is_repeat(values, seen) or values["name"] in plant.idle_lines:
            continue
        hours = LineHours(draft, values)
        line = Line(
            name=values["name"],
            cycle_time=values.with_nan().get("cycle_time"),
            overtime=tuple(hours.overtime),
            closed=tuple(hours.closed),
            weekly_overtime=tuple(hours.weekly_overtime),
            weekly_closed=tuple(hours.weekly_closed),
            allow=values.get("allow"),
            set_up_for=values.get("set_up_for"),
        )
        if line != Line(name=line.name) or line.name in spares:
            yield draft.traced(line, values)
