"""A result as JSON and as CSV."""

import shlex
from collections.abc import Iterable
from dataclasses import asdict, replace
from typing import Any

from recovery_cli.core.problem import Problem
from recovery_cli.model.constraints import Constraint
from recovery_cli.model.evaluation import Evaluation
from recovery_cli.output.encoding import csv_columns, csv_text
from recovery_cli.output.order_columns import order_columns
from recovery_cli.output.run_columns import (
    FIELDS,
    STEP_FIELDS,
    as_text,
    counts,
    iso,
    run_columns,
    shift_columns,
    step_columns,
)
from recovery_cli.output.sections.holdups import holdup_story
from recovery_cli.output.sections.view import EVERYTHING, View
from recovery_cli.output.shop_columns import shop_tables
from recovery_cli.planning.result import Action, Explanation, RemedySaving, Result, WhatIf
from recovery_cli.reading.plans.contents import PLAN_VERSION

Document = dict[str, Any]

_LEADING_HEADINGS = (*FIELDS, "kind", "at", "length", "cost", "overrides")
_CSV_HEADINGS = (*_LEADING_HEADINGS, *STEP_FIELDS)


def plan_document(result: Result) -> Document:
    """Every key is always there, null or empty without a plan, but for tied lines, later stops and `best`."""
    problem, evaluation, solver = result.problem, result.evaluation, result.solver
    products = _products(problem, evaluation) if evaluation else []
    document: Document = {
        "version": PLAN_VERSION,
        "file": problem.file,
        "name": problem.name,
        "formulation": problem.formulation,
        "time_unit": problem.time_unit,
        "currency": problem.currency,
        "status": result.status,
        "message": result.message,
        "warnings": result.warnings,
        "solver": {
            "name": solver.name,
            "seed": solver.seed,
            "evaluations": solver.evaluations,
            "seconds": solver.seconds,
            "timed_out": solver.timed_out,
            "profit_before_finish": solver.profit_before_finish,
        },
        "profit": result.profit,
        "bound": result.bound,
        "ideal_profit": evaluation and evaluation.ideal_profit,
        "loss": result.loss,
        "loss_without_stop": result.loss_without_stop,
        "actions_judged": result.actions_judged,
        "revenue": evaluation and evaluation.revenue,
        "costs": evaluation and asdict(evaluation.costs),
        "products": products,
        "constraints": _constraints(evaluation.constraints) if evaluation else [],
        "lines": _lines(problem, evaluation) if evaluation else [],
        "schedule": _schedule(problem, evaluation) if evaluation else [],
        "overtime": _rows(shift_columns(evaluation.overtime)) if evaluation else [],
        "actions": list(map(_action, result.actions)),
        "orders": _orders(result, evaluation) if evaluation and problem.orders else [],
        "explanation": result.explanation and _explanation(result.explanation) | _firm(result),
        "levers": result.levers,
        "levers_used": result.levers_used,
        "scale": result.scale,
        "overrides": problem.overrides,
        "lots_as_written": {product["name"]: product["lots"] for product in products},
    }
    if evaluation and evaluation.shop:
        document |= {key: _rows(columns) for key, columns in shop_tables(evaluation).items()}
        document["late_orders"] = _late_orders(View(result, evaluation, EVERYTHING))
    if since := result.since:
        document["since"] = {"file": since.path, "change_cost": problem.change_cost, "notes": since.notes}
        for run, is_new in zip(document["schedule"], since.new_runs, strict=True):
            run["new"] = is_new
    if problem.later_times:
        document["history"] = [
            {
                "at": stage.at,
                "loss": stage.evaluation.loss,
                "added_loss": stage.added_loss,
                **_other_plan(result, stage.evaluation),
            }
            for stage in result.history
        ]
        document["changes"] = [asdict(change) for change in result.changes]
        document["total_loss"] = result.total_loss
    if best := result.best:
        document["best"] = {"profit": best.profit, "loss": best.loss, **_other_plan(result, best)}
    return document


def failure_document(file: str, status: str, message: str) -> Document:
    """Stands in for the result of a file that could not be planned."""
    return {"version": PLAN_VERSION, "file": file, "status": status, "message": message}


def csv_heading(*, with_file: bool) -> str:
    """The first line of a schedule in CSV."""
    return csv_text([_headings(with_file)])


def is_csv_heading(line: bytes) -> bool:
    """Whether a file's first line is that of a schedule, from any release."""
    return ",".join(_LEADING_HEADINGS).encode() in line


def csv_rows(result: Result, *, with_file: bool) -> str:
    """A row for each run, and after those one for each extra shift that is worked."""
    problem, evaluation = result.problem, result.evaluation
    if evaluation is None:
        return ""
    # On every row, so that no deleted row takes them along.
    shared = {"file": problem.file, "overrides": shlex.join(problem.overrides)}

    def rows(kind: str, columns: dict[str, list[Any]]) -> str:
        count, texts, alike = len(columns["line"]), as_text(columns), {"kind": kind, **shared}
        table = [texts.get(key) or [alike.get(key)] * count for key in _headings(with_file)]
        return csv_columns(table) if count else ""

    runs = run_columns(problem, evaluation) | step_columns(evaluation)
    runs["waits_for"] = [each and ":".join(filter(None, each)) for each in runs["waits_for"]]
    return rows("run", runs) + rows("overtime", shift_columns(evaluation.overtime))


def _headings(with_file: bool) -> tuple[str, ...]:
    return ("file", *_CSV_HEADINGS) if with_file else _CSV_HEADINGS


def _other_plan(result: Result, evaluation: Evaluation) -> Document:
    """Without levers or orders, its lots say it all."""
    problem = result.problem
    document: Document = {"products": _products(problem, evaluation)}
    if result.levers or problem.orders:
        document["schedule"] = _schedule(problem, evaluation)
        document["overtime"] = _rows(shift_columns(evaluation.overtime))
    return document


def _products(problem: Problem, evaluation: Evaluation) -> list[Document]:
    stores = {
        store.product: {
            "runs_out": store.runs_out,
            "runs_out_at": _date(problem, store.runs_out),
            "short_units": store.short_units,
        }
        for store in evaluation.stores
    }
    return [
        {
            "name": product.name,
            "line": product.line or None,
            "ideal_lot": ideal_lot,
            "produced": produced,
            "lots": lots,
            "delays": delays,
            "lost_units": lost_units,
            **stores.get(product.name, {}),
        }
        for product, ideal_lot, produced, lots, delays, lost_units in zip(
            problem.products,
            counts(evaluation.ideal_lots),
            counts(evaluation.produced),
            counts(evaluation.plan.lots),
            evaluation.schedule.delay.tolist(),
            counts(evaluation.lost_units),
            strict=True,
        )
    ]


def _constraints(constraints: Iterable[Constraint]) -> list[Document]:
    return [
        {"name": row.name, "slack": row.slack, "binding": row.binding, "shadow_price": row.shadow_price}
        for row in constraints
    ]


def _lines(problem: Problem, evaluation: Evaluation) -> list[Document]:
    return [
        {
            "name": line.name,
            "order": [problem.products[row].name for row in line.products],
            "downtime": line.downtime,
            "recovers": line.recovers,
            "back_on_schedule": line.back_on_schedule,
            "back_on_schedule_at": _date(problem, line.back_on_schedule),
            "cycle_length": line.cycle_length,
            "closed": [{"at": closure.at, "length": closure.length} for closure in line.closures],
        }
        for line in evaluation.lines
    ]


def _schedule(problem: Problem, evaluation: Evaluation) -> list[Document]:
    columns = run_columns(problem, evaluation)
    del columns["cycle" if problem.orders else "order"]
    if problem.orders:
        columns |= step_columns(evaluation)
        columns["waits_for"] = [each and each._asdict() for each in columns["waits_for"]]
    return _rows(columns)


def _orders(result: Result, evaluation: Evaluation) -> list[Document]:
    issued = dict(zip(evaluation.jobs.name, result.since.orders if result.since else (), strict=False))
    orders = _rows(order_columns(result, evaluation))
    for order in orders:
        then = issued.get(order["name"])
        order["issued"] = then and {"ends_at": iso(then.ends_at), "made": then.made, "end": then.end}
    return orders


def _rows(columns: dict[str, list[Any]]) -> list[Document]:
    keys = tuple(columns)
    return [dict(zip(keys, row, strict=True)) for row in zip(*as_text(columns).values(), strict=True)]


def _date(problem: Problem, time: float | None) -> str | None:
    return None if time is None else iso(problem.clock.moment(time))


def _action(action: Action) -> Document:
    return {
        "kind": action.kind,
        "line": action.line,
        "text": action.text,
        "even_without_stop": action.even_without_stop,
    }


def _late_orders(view: View) -> list[Document]:
    jobs, holdups = view.evaluation.jobs, view.result.holdups
    return [
        {"order": jobs.name[job], "text": holdup_story(view, job), "holdups": list(map(asdict, holdups[job]))}
        for job in sorted(holdups, key=jobs.order.item)
    ]


def _what_if(what_if: WhatIf) -> Document:
    """`asdict` is slow over the rows of a large plant."""
    rows = [
        {"line": row.line, "time": row.time, "saving": row.saving, "proven": row.proven}
        for row in what_if.less_downtime
    ]
    return asdict(replace(what_if, less_downtime=())) | {"less_downtime": rows}


def _remedy(each: RemedySaving) -> Document:
    named = {key: getattr(each.remedy, key) for key in ("kind", "subject", "amount", "label")}
    return named | {"saving": each.saving, "certainty": each.certainty}


def _firm(result: Result) -> Document:
    if not (result.evaluation and result.explanation and (firm := result.explanation.firm)):
        return {}
    names = result.evaluation.jobs.name
    late = [
        {"order": names[each.job], "cause": each.cause, "least_delay": each.least_delay} for each in firm.late
    ]
    return {"firm": {"cost": firm.cost, "late": late}}


def _explanation(explanation: Explanation) -> Document:
    return {
        "shortfalls": [
            {"product": row.product, "causes": row.causes, "joint": row.joint}
            for row in explanation.shortfalls
        ],
        "alternatives": [
            {
                "name": row.name,
                "profit": row.profit,
                "saving": row.saving,
                "broken": _constraints(row.broken),
                "late_jobs": row.late_jobs,
            }
            for row in explanation.alternatives
        ],
        "what_if": explanation.what_if and _what_if(explanation.what_if),
        "levers": [asdict(saving) for saving in explanation.levers],
        "easings": [asdict(easing) for easing in explanation.easings],
        "remedies": [_remedy(each) for each in explanation.remedies],
    }
