"""Makes the orders and the changeovers of a draft."""

from collections.abc import Iterator

from recovery_cli.core.problem import Changeover, Order
from recovery_cli.reading.problem.draft import Draft
from recovery_cli.reading.schema.keys import CHANGEOVER, ORDER
from recovery_cli.reading.schema.sections import Values


def build_orders(draft: Draft) -> Iterator[Order]:
    """Without the complete ones."""
    findings = draft.findings
    seen: dict[str, Values] = {}
    for values in draft.entries("orders", ORDER, "name"):
        ORDER.report_missing(values, findings)
        if "name" not in values or draft.is_repeat(values, seen) or "product" not in values:
            continue
        fields = values.with_nan()
        fields["line"] = values.get("line")
        if fields.get("produced", 0) >= fields["quantity"]:
            findings.warn(*values.at(), "is complete, so it is left out", "orders are complete")
            continue
        for key in values.keys() & {"release", "due"}:
            draft.warn_of_time_of_day(values, key)
            fields[key] = float(fields[key])
        if fields.get("release", 0) < 0:
            fields["release"] = 0.0
        yield draft.traced(Order(**fields), values)


def build_changeovers(draft: Draft) -> Iterator[Changeover]:
    for values in draft.entries("changeovers", CHANGEOVER):
        CHANGEOVER.report_missing(values, draft.findings)
        if "from" in values and "to" in values and "line" not in values.failed:
            entry = Changeover(
                from_product=values["from"],
                to_product=values["to"],
                time=values.get("time"),
                cost=values.get("cost"),
                line=values.get("line"),
            )
            yield draft.traced(entry, values)
