"""What an ERP system adds to a list of steps: titles that depend on each other, and outlines."""

import re
from dataclasses import replace

from recovery_cli.core.wording import quoted
from recovery_cli.reading.files.sheet import Row
from recovery_cli.reading.schema.row_keys import OF_AN_ORDER
from recovery_cli.reading.tables.columns.header import Column, Header
from recovery_cli.reading.tables.columns.shop_vocabulary import OPERATIONS, WORK_CENTRE
from recovery_cli.reading.tables.columns.step_times import question_step_times
from recovery_cli.reading.tables.columns.vocabulary import squashed
from recovery_cli.reading.tables.rows.selection import Selection
from recovery_cli.reading.tables.rows.status import NO, YES, state_of
from recovery_cli.reading.tables.rows.sums import is_named_as_a_sum, label_of

_IN_MINUTES = ("expectedduration", "manualduration", "operationtime", "timeinmins")
"""Odoo and ERPNext write these without their unit."""


def settle_columns(header: Header) -> None:
    columns = header.columns
    # To ERPNext a work order is the order, and to Odoo one of its steps.
    owners = [column for column in (columns.get("order"), *header.rivals) if column and column.key == "order"]
    step = next((column for column in owners if re.fullmatch("workorders?", _stem(header, column))), None)
    is_odoo = step and ("name" not in columns or re.search(header.kind.child, step.title))
    if step and is_odoo and owners[1:] and not step.meaning.is_said:
        header.use(next(column for column in owners if column is not step), "order")
        if "name" not in columns:
            header.use(step, "name")
    if "name" not in columns and "sequence" in columns:
        header.use(columns["sequence"], "name")
    centres = [c for c in header.rivals if c.key == "line" and re.fullmatch(WORK_CENTRE, _stem(header, c))]
    if centres and "group" not in columns:
        header.use(centres[0], "group")
    if "planned_start" not in columns and "planned_start_time" in columns:
        header.use(columns["planned_start_time"], "planned_start")
    settle_batch(header)
    _settle_ticks(header)
    _settle_units(header)
    question_step_times(header)
    time = columns.get("time")
    is_told = header.is_said("time") or columns.keys() & {
        "batch",
        "fixed",
        "production_rate",
        "time_per_unit",
    }
    if time and header.kind is not OPERATIONS and not is_told:
        per_unit = f"time_per_unit {time.unit or '(min)'}"
        cause = (
            f"column {quoted(time.title)} is read as the time for a run, whatever its size; if it is for one "
            f"unit, {header.reading_as(time.index, per_unit)}"
        )
        header.findings.warn(header.place(time.index), "", cause)


def settle_batch(header: Header) -> None:
    """A batch goes with a time. Without one, a column of that name numbers the lots."""
    columns = header.columns
    if "time" not in columns and not header.is_said("batch"):
        header.ignore("batch")
    elif "batch" not in columns and "lot_size" in columns and "batch" in columns["lot_size"].title.lower():
        header.use(columns["lot_size"], "batch")


def _settle_ticks(header: Header) -> None:
    """`Done` may count units, or tick off the step."""
    column = header.columns.get("done")
    if not column or column.meaning.is_said or "complete" in header.columns:
        return
    cells = {cell.lower() for cell in header.heading.first_cells(column.index)}
    if cells & YES and cells <= YES | NO and _stem(header, column) in ("done", "completed", "finished"):
        header.use(column, "complete")
        if "1" in cells:
            cause = (
                f"a 1 under {quoted(column.title)} is read as a step that is complete; if it is one unit, "
                f"{header.reading_as(column.index, 'done')}"
            )
            header.findings.warn(header.place(column.index), "", cause)


def _stem(header: Header, column: Column) -> str:
    return squashed(re.sub(header.kind.child, "", column.title.replace("_", " ")))


def _settle_units(header: Header) -> None:
    """For the titles whose system has one unit. frePPLe's is the second."""
    columns = header.columns
    bare = {
        key: column
        for key in ("time", "run_time", "time_per_unit")
        if (column := columns.get(key)) and not (column.unit or column.meaning.unit_in_cells)
        if not columns.keys() & {f"{key}.unit", "time_unit"}
    }
    in_seconds = "time_per_unit" in bare and _stem(header, bare["time_per_unit"]).startswith("durationper")
    for key, column in bare.items():
        cell, stem = header.heading.first_cell(column.index), _stem(header, column)
        if not (in_seconds or stem in _IN_MINUTES):
            continue
        if re.search(r"[^\W\d]", cell):
            meaning = replace(column.meaning, unit_in_cells=key == "time_per_unit")
        elif ":" in cell:
            meaning = replace(column.meaning, unit="(h)" if in_seconds or cell.count(":") > 1 else "(mm:ss)")
        else:
            unit = "s" if in_seconds else "min"
            meaning = replace(column.meaning, unit=f"({unit})")
            if stem != "timeinmins":
                cause = (
                    f"column {quoted(column.title)} names no unit, and is read in "
                    f"{'seconds' if in_seconds else 'minutes'}; to settle it, "
                    f"{header.reading_as(column.index, f'{key} ({unit})')}"
                )
                header.findings.warn(header.place(column.index), "", cause)
        columns[key] = replace(column, meaning=meaning)


def fill_outline(header: Header, selection: Selection) -> None:
    """An export may give an order or a product only on its first row. A finished order is left out."""
    columns, owner = header.columns, header.kind.naming[0]
    statuses = [column for column in header.marks if column.key == "status"]
    own = _status_of_the_step(header, statuses)
    of_owner = [column for column in statuses if column is not own]
    if own:
        columns["status"] = own
    else:
        columns.pop("status", None)
    if owner not in columns:
        return
    read = {column.index for column in header.all_read()}
    shared = [columns[key].index for key in (owner, *OF_AN_ORDER, "uom") if key in columns]
    shared += [column.index for column in of_owner] + [i for i in header.chosen_by() if i not in read]
    above: list[str] = []
    kept: list[Row] = []
    entries, at = {number for number, _ in selection.entries}, columns[owner].index
    for number, written in sorted(dict([*selection.entries, *selection.headings]).items()):
        cells = written + [""] * (max(shared) + 1 - len(written))
        is_first = bool(cells[at]) and cells[at] != header.cell(above, owner)
        inherited = [column.index for column in of_owner] if cells[at] else shared
        for index in inherited if above and not is_first else ():
            cells[index] = cells[index] or above[index]
        is_step = any(header.cell(cells, key) for key in ("name", "line", "group")) or "name" not in columns
        above = cells if is_step or not is_named_as_a_sum(label_of(header, cells)) else []
        if number not in entries:
            continue
        if not is_step:
            cause = f"the row {quoted(label_of(header, cells))} names no step and no line, and is no step"
            selection.skip(number, cause, "rows name no step")
            continue
        over = next((cells[c.index] for c in of_owner if state_of(cells[c.index]) == "finished"), None)
        if over is None or header.kind is not OPERATIONS:
            kept.append((number, cells))
        elif is_first:
            cause = (
                f"order {quoted(header.cell(cells, owner))} is left out, since its status is {quoted(over)}"
            )
            selection.skip(number, cause, "orders are left out as finished")
    selection.entries = kept


def _status_of_the_step(header: Header, statuses: list[Column]) -> Column | None:
    marked = [column for column in statuses if re.search(header.kind.child, column.title.replace("_", " "))]
    if any(re.search(header.kind.child, title) for title in header.heading.titles):
        return marked[0] if marked else None
    of_steps = [column for column in statuses if not re.search(r"(?i)order|\b(?:[wm]o|job)\b", column.title)]
    said = [column for column in of_steps if re.search("(?i)operation|step|system", column.title)]
    return next(reversed(said or of_steps), None)
