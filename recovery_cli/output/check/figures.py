"""The figures of a problem as they were read, each with its unit."""

from collections.abc import Callable, Iterator, Sequence
from datetime import date
from typing import Any

from recovery_cli.core.clock import Clock
from recovery_cli.core.problem import Closure, Problem, Shift, WeeklyHours
from recovery_cli.core.ranges import Range
from recovery_cli.core.weekly_hours import weekly_text
from recovery_cli.core.wording import counted, figure, listed
from recovery_cli.output.blocks import Block, Column, Table
from recovery_cli.output.check.data import lines
from recovery_cli.output.check.listing import MOST_ROWS, capped_table, date_text
from recovery_cli.output.check.shop import ShopFigures, needs_text
from recovery_cli.reading.schema import keys
from recovery_cli.reading.schema.sections import Section
from recovery_cli.reading.values import quantities

_FIELDS = {"from": "from_product", "to": "to_product"}
_SHOWN_APART = ("also_on", "steps", "done")
_PER_TIME = (quantities.RATE, quantities.MONEY_RATE, quantities.HOLDING)


class Figures:
    def __init__(self, problem: Problem, everything: bool) -> None:
        self._problem, self._clock, self._everything = problem, problem.clock, everything

    def blocks(self) -> Iterator[Block]:
        problem, shop = self._problem, ShopFigures(self._problem, self._everything)
        yield from self._lines()
        yield from self._hours()
        yield from self._entries("Products", problem.products, keys.PRODUCT)
        others = [(product.name, other) for product in problem.products for other in product.also_on]
        yield from self._entries(
            "Other lines", [other for _, other in others], keys.OTHER_LINE, [name for name, _ in others]
        )
        yield from shop.product_steps()
        yield from self._entries("Orders", problem.orders, keys.ORDER)
        yield from shop.order_steps()
        yield from shop.resources()
        yield from self._entries("Changeovers", problem.changeovers, keys.CHANGEOVER)
        yield from self._entries("First stop", problem.stops, keys.DISRUPTION)
        yield from self._entries("Later stops", problem.later_stops, keys.DISRUPTION)
        yield from shop.disruptions()
        headings = [Column("key", "prose"), *map(Column, ("low", "likely", "high")), Column("kind", "prose")]
        yield from self._table("Ranges", headings, problem.ranges, self._range)

    def _table(
        self, title: str, columns: Sequence[Column], items: Sequence[Any], row: Callable[[Any], Sequence[str]]
    ) -> Iterator[Block]:
        shown = items if self._everything else items[:MOST_ROWS]
        note = f"{len(items) - len(shown):,} more; --all shows them." if len(shown) < len(items) else ""
        if items:
            yield Table(title, columns, [row(item) for item in shown], note)

    def _entries(
        self, title: str, parts: Sequence[Any], section: Section, products: Sequence[str] = ()
    ) -> Iterator[Block]:
        """A column for each key that tells the entries apart from a blank one."""
        used = [
            key
            for key in section.keys
            if key not in _SHOWN_APART and any(_is_set(part, key) for part in parts)
        ]
        columns = [Column("product", "prose")] * bool(products)
        for key in used:
            measure = getattr(section.keys[key].kind, "measure", None)
            heading = key.replace("_", " ") + (f" /{self._clock.time_unit}" if measure in _PER_TIME else "")
            columns.append(Column(heading, "number" if measure else "label" if key == "until" else "prose"))

        def row(index: int) -> list[str]:
            cells = [self._cell(parts[index], key, section) for key in used]
            return [products[index], *cells] if products else cells

        yield from self._table(title, columns, range(len(parts)), row)

    def _cell(self, part: Any, key: str, section: Section) -> str:
        value = getattr(part, _FIELDS.get(key, key))
        if key == "after":
            return self._names(value)
        if key == "production_rate" and not part.line:
            return ""
        if key == "due" and part.due_at:
            return date_text(part.due_at)
        if (
            key in ("release", "due", "at")
            and value
            and (moment := self._clock.moment(value, ending=key == "due"))
        ):
            return date_text(moment)
        return self._value(value, getattr(section.keys[key].kind, "measure", None))

    def _value(self, value: Any, measure: quantities.Measure | None) -> str:
        if value is None or isinstance(value, str):
            return value or ""
        if isinstance(value, bool):
            return "yes" if value else "no"
        if isinstance(value, date):
            return date_text(value)
        if measure is quantities.DURATION:
            return self._clock.duration(value)
        return f"{figure(100 * value)}%" if measure is quantities.SHARE else figure(value)

    def _range(self, spread: Range) -> list[str]:
        is_stop = spread.field in ("downtime", *keys.OWN_KEY)
        measure = (
            quantities.DURATION if is_stop else getattr(keys.PRODUCT.keys[spread.field].kind, "measure", None)
        )
        kind = (
            counted(len(spread.samples), "sample")
            if spread.samples
            else "fuzzy"
            if spread.fuzzy
            else "triangle"
        )
        if spread.elapsed:
            kind += f", over {self._clock.duration(spread.elapsed)}"
        return [
            spread.key,
            *(self._value(end, measure) for end in (spread.least, spread.likely_value, spread.high)),
            kind,
        ]

    def _lines(self) -> Iterator[Block]:
        found = lines(self._problem)
        cells: dict[Column, Callable[[dict[str, Any]], str]] = {
            Column("line", "prose"): lambda line: str(line["name"]),
            Column("makes", "prose"): lambda line: self._names(line["products"]),
            Column("can also make", "prose"): lambda line: self._names(line["also_makes"]),
            Column("group", "prose"): lambda line: line["group"] or "",
            Column("does", "prose"): lambda line: self._names(line["steps"]),
            Column("crew", "prose"): lambda line: (
                needs_text(tuple(line["crew"].items())) * bool(line["crew"])
            ),
            Column("to set up", "prose"): lambda line: (
                "" if line["setup_crew"] is None else needs_text(tuple(line["setup_crew"].items()))
            ),
            Column("load"): lambda line: "" if line["load"] is None else f"{100 * line['load']:.0f}%",
            Column("cycle", "prose"): self._cycle,
            Column("lots", "prose"): lambda line: self._names(
                [figure(lot) for lot in line["lots"] or ()], "; "
            ),
            Column("set up for", "prose"): lambda line: line["set_up_for"] or "",
            Column("own levers", "prose"): lambda line: (
                "" if line["allow"] == self._problem.allow else ", ".join(line["allow"]) or "none"
            ),
        }
        yield from capped_table("Lines", cells, found, None if self._everything else MOST_ROWS)

    def _names(self, names: Sequence[str], joint: str = ", ") -> str:
        if self._everything or len(names) <= MOST_ROWS:
            return joint.join(names)
        return listed([joint.join(names[:MOST_ROWS]), f"{len(names) - MOST_ROWS:,} more"])

    def _cycle(self, line: dict[str, Any]) -> str:
        if line["cycle_time"] is None:
            return ""
        days = line["cycle_time"] / self._clock.day
        length = f"{figure(days, 3)} days" if days >= 2 else self._clock.duration(line["cycle_time"])
        return f"{length}, {'given' if line['cycle_given'] else 'worked out'}"

    def _hours(self) -> Iterator[Block]:
        periods: list[tuple[str, str, Shift | Closure | WeeklyHours]] = []
        for line in self._problem.lines:
            periods += [(line.name, "extra shift", shift) for shift in line.overtime + line.weekly_overtime]
            periods += [(line.name, "closed", closure) for closure in line.closed + line.weekly_closed]

        def row(item: tuple[str, str, Shift | Closure | WeeklyHours]) -> list[str]:
            cost = getattr(item[2], "cost", None)
            return [item[0], item[1], _period(item[2], self._clock), "" if cost is None else figure(cost)]

        columns = [Column("line", "prose"), Column("what", "label"), Column("when", "prose"), Column("cost")]
        yield from self._table("Extra shifts and closures", columns, periods, row)


def _is_set(part: Any, key: str) -> bool:
    value = getattr(part, _FIELDS.get(key, key), None)
    if key in ("partial", "reliability"):
        return bool(value != 1)
    return value is not None if key in ("due", "downtime", "stock", "time", "cost") else bool(value)


def _period(period: Shift | Closure | WeeklyHours, clock: Clock) -> str:
    if isinstance(period, WeeklyHours):
        return f"every {weekly_text(period)}"
    if period.starts_at and period.ends_at:
        return f"{date_text(period.starts_at)} to {date_text(period.ends_at)}"
    return f"for {clock.duration(period.length)}, {clock.duration(period.at)} after the stop"
