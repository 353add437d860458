"""Makes the orders and the changeovers of a draft."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from datetime import date, timedelta

from recovery_cli.core.problem import Changeover, Order
from recovery_cli.core.wording import figure, listed, quoted
from recovery_cli.reading.problem.draft import Draft
from recovery_cli.reading.problem.products import ProductList
from recovery_cli.reading.schema.keys import CHANGEOVER, ORDER
from recovery_cli.reading.schema.moments import Dated, is_date_alone
from recovery_cli.reading.schema.sections import Values
from recovery_cli.reading.values.unit_words import GOODS_WORDS

_PIECES = "pieces"
_SPREADSHEET_EPOCH = date(1899, 12, 30)


def build_orders(draft: Draft) -> Iterator[Order]:
    """Without the complete ones."""
    findings = draft.findings
    seen: dict[str, Values] = {}
    own_units = draft.goods_units()
    by_unit: defaultdict[str, list[Values]] = defaultdict(list)
    for values in draft.entries("orders", ORDER, "name"):
        ORDER.report_missing(values, findings)
        if "name" not in values or draft.is_repeat(values, seen) or "product" not in values:
            continue
        by_unit[draft.reading.goods_unit or _PIECES].append(values)
        fields = values.with_nan()
        fields["line"] = values.get("line")
        if fields.get("produced", 0) >= fields["quantity"]:
            made = f"{figure(fields['produced'])} of {figure(fields['quantity'])} made"
            findings.warn(*values.at(), f"is complete ({made}), so it is left out", "orders are complete")
            continue
        for key in values.keys() & {"release", "due"}:
            draft.warn_of_time_of_day(values, key)
            _refuse_day_number(draft, values, key)
            fields[key] = float(fields[key])
        if isinstance(due := values.get("due"), Dated):
            alone = is_date_alone(values.entry["due"])
            fields["due_at"] = due.moment.date() - timedelta(1) if alone else due.moment
        if fields.get("release", 0) < 0:
            fields["release"] = 0.0
        yield draft.traced(Order(**fields), values)
    _warn_of_unconverted(draft, by_unit, own_units)


def _warn_of_unconverted(
    draft: Draft, by_unit: Mapping[str, list[Values]], own_units: Mapping[str | int, str]
) -> None:
    """A book that has one unit throughout is counted in that, unless a product says that it is pieces."""
    for unit, orders in by_unit.items():
        # `dozen`, `TH` and `1000 pcs` may well stand for many of the product's units.
        unsettled = (_PIECES,) if len(by_unit) == 1 and unit in GOODS_WORDS.values() else ("", _PIECES)
        doubtful = [values for values in orders if own_units[values["product"]] in unsettled]
        if doubtful and unit != _PIECES:
            names = listed([quoted(values["name"]) for values in doubtful], most=8)
            cause = (
                f"is in {quoted(unit)} for {names}, and is not converted: each counts as one unit of the "
                "product. If that is right, name the unit in the product's production_rate"
            )
            draft.findings.warn(doubtful[0].entry.where("quantity"), "quantity", cause, "units are unsettled")


def _refuse_day_number(draft: Draft, values: Values, key: str) -> None:
    """A date in a cell that lost its format shows as the number of days since 1900."""
    clock, written = draft.reading.clock, values.entry[key]
    if not (clock and clock.stopped_at and re.fullmatch(r"[0-9]{5}(?:\.[0-9]+)?", written)):
        return
    day = _SPREADSHEET_EPOCH + timedelta(int(written[:5]))
    in_minutes = (getattr(written, "unit", "") or clock.time_unit).startswith(("min", "s"))
    if abs(day - clock.stopped_at.date()) <= timedelta(730) and not in_minutes:
        cause = f"{written} looks like a spreadsheet's number for {day}; format it as a date, or add a unit"
        draft.findings.error(*values.at(key), cause)


def build_changeovers(draft: Draft, plant: ProductList) -> tuple[Changeover, ...]:
    """Without repeats, and without those that concern a product or a line that is left out."""
    findings = draft.findings
    entries: dict[tuple[str, str, str | None], Changeover] = {}
    for values in draft.entries("changeovers", CHANGEOVER):
        CHANGEOVER.report_missing(values, findings)
        if values.failed:
            continue
        key = first, second, line = values["from"], values["to"], values.get("line")
        if first in plant.left_out or second in plant.left_out or line in plant.idle_lines:
            continue
        entry = Changeover(
            from_product=first, to_product=second, time=values.get("time"), cost=values.get("cost"), line=line
        )
        if first == second:
            if entry.time or entry.cost:
                cause = f"is not used: there is no changeover from {quoted(first)} to itself"
                findings.warn(*values.at("time" if entry.time else "cost"), cause, "changeovers are not used")
        elif key not in entries:
            entries[key] = draft.traced(entry, values)
        elif entries[key] != entry:
            place = ":".join(filter(None, draft.source(entries[key]).entry.where()))
            cause = f"{quoted(first)} to {quoted(second)} is listed twice, and differs at {place}"
            findings.error(*values.at(), cause)
    return tuple(entries.values())
