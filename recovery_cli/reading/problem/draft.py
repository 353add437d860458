"""A document on its way to becoming a `Problem`: its checked sections, and where each part came from."""

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import TypeVar

from recovery_cli.core.problem import Product
from recovery_cli.core.ranges import Range
from recovery_cli.core.routing import Step
from recovery_cli.core.wording import figure, listed, quoted
from recovery_cli.reading.files.document import Entry, Items, Place, place_of
from recovery_cli.reading.files.findings import Findings, label
from recovery_cli.reading.problem.calendar import build_clock
from recovery_cli.reading.problem.checks.remarks import Remark, Subject
from recovery_cli.reading.problem.named_tables import NamedTables
from recovery_cli.reading.schema.calendar_keys import CALENDAR
from recovery_cli.reading.schema.hints import shortened_hint
from recovery_cli.reading.schema.keys import PROBLEM, PRODUCT
from recovery_cli.reading.schema.kinds import shape
from recovery_cli.reading.schema.moments import Dated
from recovery_cli.reading.schema.sections import Section, Values
from recovery_cli.reading.values.packed_dates import in_words, readings
from recovery_cli.reading.values.quantities import Reading

NOT_PUBLISHED = "is not part of the published formulation"
NEEDS_ORDERS = "applies only with orders, not in a rotation"

_Part = TypeVar("_Part", bound=Subject)


class Draft:
    def __init__(self, document: Entry, reading: Reading, findings: Findings, tables: NamedTables) -> None:
        self.reading, self.findings, self.tables = reading, findings, tables
        self.top = PROBLEM.validate(document, "", reading, findings)
        self.has_orders = self.top.given("orders")
        required = PROBLEM.required if self.has_orders else ("time_unit", "recovery_cycles", "products")
        PROBLEM.report_missing(self.top, findings, required=required)
        self.published = self.top.get("formulation") == "published"
        reading.currency = self.top.get("currency", "")
        reading.whole_units = self.top.get("whole_units", "whole_units" not in self.top.failed)
        reading.clock = build_clock(self.top, self.mapping("calendar", CALENDAR), findings)
        self.defaults = self.mapping("defaults", PRODUCT)
        self.ranges: list[Range] = []
        self.first_stops: dict[str, Values] = {}
        self.uncertain_stops: dict[str, Values] = {}
        self._usual_goods_unit = reading.goods_unit
        self._goods_units: dict[str | int, str] = {}
        self._sources: dict[int, Values] = {}
        self._warned: set[tuple[Place, str, str]] = set()
        self._traced: list[Subject] = []

    def mapping(self, key: str, section: Section) -> Values:
        entry = self.top.get(key) or Entry(self.top.entry.file, self.top.entry.line)
        return section.validate(entry, key, self.reading, self.findings)

    def entries(
        self, key: str, section: Section, *naming_keys: str, within: Values | None = None
    ) -> Iterator[Values]:
        """The entries of the list under a key of the file, or of the entry `within`."""
        parent = self.top if within is None else within
        items = parent.get(key)
        if not isinstance(items, Items):
            return
        key = label(parent.label, None, key)
        for number, (item, line) in enumerate(zip(items, items.lines, strict=True), start=1):
            if isinstance(item, Entry):
                name = next((item[k] for k in naming_keys if isinstance(item.get(k), str)), number)
                # The amounts of a stop or an order are held to the unit of its product.
                goods = item["product"] if isinstance(item.get("product"), str) else name
                if within is None:
                    self.reading.goods_unit = self._goods_units.get(goods, self._usual_goods_unit)
                values = section.validate(item, label(key, name), self.reading, self.findings)
                if within is None and self.reading.goods_unit:
                    self._goods_units.setdefault(goods, self.reading.goods_unit)
                yield values
            elif item is not None:
                example = next(iter(naming_keys or section.keys))
                cause = f"must be a mapping such as {{{example}: ...}}, not {shape(item)}"
                self.findings.error(place_of(parent.entry.file, line), label(key, number), cause)

    def goods_units(self) -> defaultdict[str | int, str]:
        """What each product is counted in, as far as the file has been read."""
        return defaultdict(lambda: self._usual_goods_unit, self._goods_units)

    def source(self, part: Subject) -> Values:
        return self._sources.get(id(part), self.top)

    def traced(self, part: _Part, values: Values) -> _Part:
        """Remembers where a part was written, for `report`."""
        self._sources[id(part)] = values
        self._traced.append(part)  # A part that was freed would leave its id to another.
        return part

    def report(self, remark: Remark) -> None:
        values = self.source(remark.subject)
        place, name = values.at(remark.key)
        subject = remark.subject
        is_product = isinstance(subject, Product) or (isinstance(subject, Step) and subject.name is None)
        if remark.subject is None:
            place = values.entry.where(remark.key.partition(".")[0])
        elif is_product and remark.key not in values and remark.key in self.defaults:
            place = self.defaults.entry.where(remark.key)
        if not remark.warning:
            self.findings.error(place, name, remark.cause)
        elif (place, name, remark.cause) not in self._warned:
            # Products may share their steps, and the lines of a group their changeovers.
            self._warned.add((place, name, remark.cause))
            self.findings.warn(place, name, remark.cause, remark.warning)

    def refuse_if_published(self, values: Values, *keys: str) -> None:
        for key in keys if self.published else ():
            if values.pop(key, None) is not None:
                self.findings.error(*values.at(key), NOT_PUBLISHED)

    def refuse_in_rotation(self, values: Values, *keys: str) -> None:
        for key in () if self.has_orders else keys:
            if values.pop(key, None) is not None:
                self.findings.error(*values.at(key), NEEDS_ORDERS)
                values.failed |= {key}

    def refuse_both(self, values: Values, first: str, second: str) -> None:
        if first in values and second in values:
            self.findings.error(*values.at(second), f"give {first} or {second}, not both")

    def warn_of_time_of_day(self, values: Values, key: str) -> None:
        if key in values and "stopped_at" in self.top and re.fullmatch("[0-9]+:[0-9:]+", values.entry[key]):
            cause = "is read as working hours after the first stop; for a time of day, add the date"
            self.findings.warn(*values.at(key), cause, "times are given without a date")

    def refuse_day_number(self, values: Values, key: str) -> None:
        """For a bare number that is over a year as a duration, and near the stop as a date."""
        clock = self.reading.clock
        if not (clock and clock.stopped_at and is_bare_time(values, key)):
            return
        written = values.entry[key]
        is_odd = values[key] > clock.convert(1, "year") or re.match("0[0-9]", written)
        if is_odd and (dates := readings(written, clock.stopped_at.date())):
            meant = listed(
                [*in_words(dates), f"{figure(values[key])} {clock.time_unit}s since the stop"], "or"
            )
            self.findings.error(*values.at(key), f"{written} may be {meant}; write a date, or add a unit")

    def is_repeat(self, values: Values, seen: dict[str, Values]) -> bool:
        first = seen.setdefault(values["name"], values)
        if first is not values:
            place = ":".join(filter(None, first.entry.where("name")))
            cause = f"{quoted(values['name'])} is listed twice; the first is at {place}"
            self.findings.error(*values.at("name"), cause + shortened_hint(values["name"]))
        return first is not values


def is_bare_time(values: Values, key: str) -> bool:
    """Whether it was written as a number with no unit, neither in its cell nor in its title."""
    unit = getattr(values.entry.get(key), "unit", "")
    if key not in values or isinstance(values[key], Dated) or unit:
        return False
    return bool(re.fullmatch("[0-9.,]+(?:[eE][+]?[0-9]+)?", values.entry[key]))
