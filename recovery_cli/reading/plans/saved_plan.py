"""Reads a plan back from JSON, CSV or a workbook, as `plan` wrote it or as a planner has edited it."""

import os
import shlex
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from recovery_cli.core.errors import Diagnostic, InputError
from recovery_cli.core.plan import Plan, WorkedShift
from recovery_cli.core.wording import printable
from recovery_cli.reading.files.fence import inside_fence
from recovery_cli.reading.files.spreadsheet import is_markup, parse_sheets
from recovery_cli.reading.files.text import OLD_OFFICE_SIGNATURE, ZIP_SIGNATURE, decode, read_bytes
from recovery_cli.reading.plans.contents import Contents
from recovery_cli.reading.plans.edits import Edits
from recovery_cli.reading.plans.entries import Remarks
from recovery_cli.reading.plans.remit import Lot, Remit
from recovery_cli.reading.plans.saved_json import json_contents
from recovery_cli.reading.plans.saved_lots import read_lots
from recovery_cli.reading.plans.saved_runs import SavedRuns, read_runs
from recovery_cli.reading.plans.saved_sheets import sheet_contents
from recovery_cli.reading.plans.saved_shifts import read_shifts
from recovery_cli.reading.tables.rows.saved_schedule import plain_schedule

_NOT_DATA = (".html", ".svg", ".png", ".yaml", ".yml")


@dataclass(frozen=True, slots=True)
class SavedPlan:
    plan: Plan
    """Without runs where a rotation makes every job once, at home and in the listed order."""
    warnings: tuple[str, ...] = ()
    overrides: tuple[str, ...] | None = None
    """The `--set` options that it was saved under, if the file says."""
    places: tuple[str, ...] = ()
    """Where the file gives each run's position, if the problem ties its lines together."""


def read_plan(path: str | os.PathLike[str], remit: Remit) -> SavedPlan:
    """Raises an InputError that names the cell or key of each fault."""
    file = os.fspath(path)
    remarks = Remarks(file)
    contents = contents_of(plan_bytes(path), remit, remarks)
    other_options = _other_options(contents.overrides, remit.problem.overrides)
    if other_options:
        remarks.note("options", other_options)
    try:
        plan, places = _plan(contents, remit, remarks)
        return SavedPlan(plan, remarks.warnings, contents.overrides, places)
    except InputError as error:
        hint = [Diagnostic(other_options, file)] if other_options else []
        raise InputError([*error.diagnostics, *hint]) from None


def plan_bytes(path: str | os.PathLike[str]) -> bytes:
    if (file := os.fspath(path)).lower().endswith(_NOT_DATA):
        raise InputError(Diagnostic("a saved plan must be a .json, .csv or .xlsx file", file))
    return read_bytes(path)


def contents_of(data: bytes, remit: Remit, remarks: Remarks) -> Contents:
    if not (data.startswith((ZIP_SIGNATURE, OLD_OFFICE_SIGNATURE)) or is_markup(data)):
        text = inside_fence(decode(data, remarks.file))
        if text.lstrip().startswith(("{", "[")) or (text.strip() and remarks.file.lower().endswith(".json")):
            return json_contents(text, remit, remarks)
    sheets = [plain_schedule(sheet, remarks.note) for sheet in parse_sheets(data, remarks.file)]
    return sheet_contents(sheets, remit, remarks)


def _other_options(saved: Sequence[str] | None, given: Sequence[str]) -> str | None:
    def in_force(options: Sequence[str]) -> dict[str, str]:
        return {key.strip(): value.strip() for key, _, value in (each.partition("=") for each in options)}

    def typed(options: Sequence[str]) -> str:
        return " ".join(f"--set {printable(shlex.quote(each))}" for each in options) or "no --set option"

    if saved is None or in_force(saved) == in_force(given):
        return None
    return f"this plan was saved with {typed(saved)}, but is scored with {typed(given)}"


def _plan(contents: Contents, remit: Remit, remarks: Remarks) -> tuple[Plan, tuple[str, ...]]:
    tables = [read_lots(table, remit) for table in contents.lots]
    schedules = [read_runs(entries, remit) for entries in contents.schedules]
    overtime = read_shifts(contents.shifts, remit)
    if remit.problem.orders and not schedules:
        remarks.fault("", "a plan for orders needs a schedule, with the order and the quantity of each run")
    remarks.raise_faults()
    edits, places = Edits(remit, _original(contents, remit), remarks), []
    if schedules:
        schedule = edits.edited_schedule(schedules)
        edits.apply(tables, schedule)
        plan = _of_runs(schedule, overtime, remit)
        if remit.routings:
            entries, runs = schedule.entries, (run for own in schedule.lines.values() for run in own)
            places = [
                entries.title if run.row is None else entries.place(run.row, "position") for run in runs
            ]
        if remit.listed and not any(schedule.lines.values()):
            remarks.note("empty", "the schedule has no runs, so it is scored as a plan that makes nothing")
    else:
        plan = _of_lots(edits.lots(tables), overtime, remit)
        if remit.has_levers:
            remarks.note("order", "there is no schedule, so every lot is set up and made in the listed order")
    remarks.raise_faults()
    return plan, tuple(places)


def _original(contents: Contents, remit: Remit) -> Mapping[Lot, float]:
    if contents.original:
        with suppress(InputError):
            lots = read_lots(contents.original, remit)
            lots.entries.remarks.raise_faults()
            return lots.units
    return {}


def _of_lots(lots: Mapping[Lot, float], overtime: tuple[WorkedShift, ...], remit: Remit) -> Plan:
    cycles = range(1, remit.problem.recovery_cycles + 1)
    table = [[lots.get((name, cycle), 0.0) for cycle in cycles] for name in remit.product]
    return Plan(tuple(remit.product), np.array(table), overtime)


def _of_runs(schedule: SavedRuns, overtime: tuple[WorkedShift, ...], remit: Remit) -> Plan:
    listed = remit.listed
    runs = [(position, run) for own in schedule.lines.values() for position, run in enumerate(own, 1)]
    as_listed = len(runs) == len(listed) and all(
        run.line == listed[run.job].line and position == listed[run.job].position for position, run in runs
    )
    if as_listed and not remit.problem.orders:
        return _of_lots({remit.lots[run.job]: run.quantity for _, run in runs}, overtime, remit)
    if remit.problem.formulation == "published":
        cause = "the published formulation scores only lots: it needs each once, and in the listed order"
        schedule.entries.remarks.fault(schedule.entries.title, cause)
    named = (
        listed[run.job]._replace(
            line=run.line,
            position=position,
            quantity=run.quantity,
            priority=run.priority,
            not_before=run.not_before,
        )
        for position, run in runs
    )
    return Plan.of_runs(named, overtime)
