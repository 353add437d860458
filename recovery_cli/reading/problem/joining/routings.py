"""Gives each product the steps that the list `steps` has for it."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Collection
from contextlib import suppress

from recovery_cli.core.wording import quoted, suggestion
from recovery_cli.reading.files.document import Entry, Items
from recovery_cli.reading.files.findings import Findings
from recovery_cli.reading.problem.joining.rows import (
    Joined,
    as_items,
    by_name,
    is_zero,
    name_in,
    number,
    take_rows,
)
from recovery_cli.reading.schema.kinds import YES_OR_NO
from recovery_cli.reading.values.quantities import Reading

_OUTSIDE = re.compile(r"(?i)outside|external|subcontract(?:or|ed|ing)?")


def join_routings(document: Entry, findings: Findings) -> bool:
    """Whether every row could be read."""
    routings = take_rows(document, "steps", "product", findings)
    if not routings:
        return routings is not None
    products = document.get("products")
    if not isinstance(products, Items):
        return False
    products = document["products"] = products.clone()
    positions, lines = by_name(products), by_name(document.get("lines"))
    for name, rows in routings.items():
        if name not in positions:
            cause = f"unknown product {quoted(name)}, whose steps are not used{suggestion(name, positions)}"
            findings.warn(rows[0].where("product"), "steps", cause, "routings are not used")
        elif products[positions[name]].get("steps") is not None:
            findings.error(rows[0].where("product"), "steps", f"{quoted(name)} has steps of its own already")
        else:
            steps = [step_of(row, ("product",), lines, findings) for row in in_sequence(rows, findings)]
            for step in steps:
                # ERPNext's time is for each unit, or for each batch, unless it is ticked as fixed.
                fixed = is_fixed(step, findings)
                if fixed:
                    step.pop("batch", None)
                elif fixed is False and step.get("line") and step.get("time") and not step.get("batch"):
                    step["batch"] = "1"
            product = products[positions[name]] = Joined(products[positions[name]])
            product.take("steps", rows[0], "product", as_items(steps))
    add_groups(document, [row for rows in routings.values() for row in rows])
    return True


def in_sequence(rows: list[Entry], findings: Findings) -> list[Entry]:
    """By `sequence`, or by their names if those are numbers. One name at two places gets its place added."""
    key = "sequence" if any(not is_zero(row.get("sequence") or "") for row in rows) else "name"
    places = [number(row.get(key)) for row in rows]
    if any(map(math.isnan, places)):
        for row, place in zip(rows, places, strict=True) if key == "sequence" else ():
            if math.isnan(place):
                findings.error(row.where(key), key, "must be a number, as the other steps have one")
        return rows
    ordered = sorted(zip(places, rows, strict=True), key=lambda pair: pair[0])
    names = Counter(name_in(row, "name") for row in rows)
    before: tuple[float, str | None] = (math.nan, None)
    steps: list[Entry] = []
    for place, row in ordered:
        name = name_in(row, "name")
        if place == before[0] and name != before[1]:
            cause = (
                f"is also that of {quoted(before[1] or '')}; the steps are taken in turn, as the rows stand"
            )
            findings.warn(row.where(key), key, cause, "steps share their place")
        before = place, name
        steps.append(Joined(row))
        if name and names[name] > 1 and key == "sequence":
            steps[-1]["name"] = f"{name} {place:g}"
    return steps


def step_of(row: Entry, other_keys: Collection[str], lines: Collection[str], findings: Findings) -> Joined:
    """The row without `other_keys`, which are about its product or order. It keeps `fixed`."""
    step = Joined(row, [key for key in row if key not in (*other_keys, "sequence")])
    for key in ("production_rate", "batch"):
        if is_zero(step.get(key)):
            step[key] = None
    # A work centre with no machine beside it is a group or, failing that, a line.
    if step.get("line") is None and step.get("group") is not None:
        step.take("line", row, "group")
        del step["group"]
    line = name_in(step, "line")
    if line and _OUTSIDE.fullmatch(line) and line not in lines:
        step["line"] = None
    elif "line" in step and not (line or step["line"]):
        cause = "is empty, so the step is done outside the plant; write outside if that is meant"
        findings.warn(step.where("line"), "line", cause, "steps have no line")
    # frePPLe has a time for the run and one for each unit, which add up.
    if (
        step.get("production_rate")
        and step.get("time")
        and (is_zero(step["time"]) or not step.get("setup_time"))
    ):
        if not is_zero(step["time"]):
            step.take("setup_time", row, "time")
        step["time"] = None
    return step


def is_fixed(step: Joined, findings: Findings) -> bool | None:
    """Takes `fixed` out of the step. None if it says nothing."""
    if (written := step.pop("fixed", None)) is None:
        return None
    with suppress(ValueError):
        return bool(YES_OR_NO.read(written, Reading()))
    findings.error(step.where("fixed"), "fixed", "must be yes or no; a fixed time itself goes under time")
    return None


def add_groups(document: Entry, rows: list[Entry]) -> None:
    """Rows that give both a line and its group say what is in a group that `lines` does not describe."""
    lines = document.get("lines") or Items()
    if not isinstance(lines, Items):
        return
    described = {name_in(line, "group") for line in lines if isinstance(line, Entry)}
    members: defaultdict[str, dict[str, Entry]] = defaultdict(dict)
    for row in rows:
        group, line = name_in(row, "group"), name_in(row, "line")
        if group and line and group not in (line, *described) and not _OUTSIDE.fullmatch(line):
            members[line].setdefault(group, row)
    if not members:
        return
    lines, positions = lines.clone(), by_name(lines)
    for name, groups in members.items():
        row = next(iter(groups.values()))
        entry = Joined(lines[positions[name]]) if name in positions else Joined(row, ())
        for key, its_key in (("name", "line"), ("group", "group")):
            if entry.get(key) is None:
                entry.take(key, row, its_key)
        if name in positions:
            lines[positions[name]] = entry
        else:
            lines.add(entry, row.line)
    document["lines"] = lines
