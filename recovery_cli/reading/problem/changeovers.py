"""Makes the changeovers of a draft."""

from dataclasses import replace

from recovery_cli.core.problem import ANY_PRODUCT, Changeover
from recovery_cli.core.wording import quoted
from recovery_cli.reading.problem.draft import Draft
from recovery_cli.reading.problem.products import ProductList
from recovery_cli.reading.schema.keys import CHANGEOVER


def build_changeovers(draft: Draft, plant: ProductList) -> tuple[Changeover, ...]:
    """Without repeats, and without those that concern a product or a line that is left out.

    One for a group is repeated for each of its lines that has none of its own.
    """
    findings = draft.findings
    families = {product.family for product in plant.products}
    entries: dict[tuple[str, str, str | None], Changeover] = {}
    for values in draft.entries("changeovers", CHANGEOVER):
        CHANGEOVER.report_missing(values, findings)
        if values.failed:
            continue
        key = first, second, line = values["from"], values["to"], values.get("line")
        if first in plant.left_out or second in plant.left_out or line in plant.idle_lines:
            continue
        figures = {key: values[key] for key in ("time", "cost", "forbidden") if key in values}
        entry = Changeover(from_product=first, to_product=second, line=line, **figures)
        if first == second != ANY_PRODUCT and first not in families:
            if given := next((key for key in figures if figures[key]), None):
                cause = f"is not used: there is no changeover from {quoted(first)} to itself"
                findings.warn(*values.at(given), cause, "changeovers are not used")
        elif key not in entries:
            entries[key] = draft.traced(entry, values)
        elif entries[key] != entry:
            place = ":".join(filter(None, draft.source(entries[key]).entry.where()))
            cause = f"{quoted(first)} to {quoted(second)} is listed twice, and differs at {place}"
            findings.error(*values.at(), cause)
    for first, second, group in [key for key in entries if key[2] in plant.groups]:
        entry = entries.pop((first, second, group))
        for line in plant.groups[group or ""]:
            entries.setdefault(
                (first, second, line), draft.traced(replace(entry, line=line), draft.source(entry))
            )
    return tuple(entries.values())
