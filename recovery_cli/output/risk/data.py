"""A risk study as JSON, and its playbook as CSV."""

from collections.abc import Callable, Sequence
from dataclasses import asdict
from typing import Any, TypeVar

from recovery_cli.planning.result import Action
from recovery_cli.studies.risk.result import (
    FuzzyLoss,
    LossSpread,
    OrderRisk,
    Playbook,
    PlaybookRow,
    Risk,
    Start,
)

RISK_VERSION = 1
Document = dict[str, Any]
Part = TypeVar("Part")


def risk_document(study: Risk) -> Document:
    """Every key is always there. A part that does not apply is null."""
    problem = study.problem
    return {
        "version": RISK_VERSION,
        "file": problem.file,
        "name": problem.name,
        "time_unit": problem.time_unit,
        "currency": problem.currency,
        "status": study.status,
        "message": study.message,
        "likely_loss": study.likely_loss,
        "draws": study.draws,
        "no_plan": study.no_plan,
        "playbook": _each(_playbook, study.playbook),
        "loss": study.loss and _loss(study.loss),
        "products": _each(asdict, study.products),
        "start": study.start and _start(study.start),
        "swings": _each(asdict, study.swings),
        "fuzzy": study.fuzzy and _fuzzy(study.fuzzy),
        "orders": _each(_order, study.orders),
        "warnings": list(study.warnings),
    }


def playbook_rows(study: Risk) -> list[list[object]]:
    """With a heading."""
    return [
        ["line", "downtime", "restarts_at", "status", "loss", "lost_units", "actions"],
        *(
            [book.line, *(_row(row) | {"actions": "; ".join(each.text for each in row.actions)}).values()]
            for book in study.playbook or ()
            for row in book.rows
        ),
    ]


def _each(as_data: Callable[[Part], Document], parts: Sequence[Part] | None) -> list[Document] | None:
    return None if parts is None else list(map(as_data, parts))


def _actions(actions: Sequence[Action]) -> list[Document]:
    return [{"kind": action.kind, "line": action.line, "text": action.text} for action in actions]


def _playbook(book: Playbook) -> Document:
    return {
        "line": book.line,
        "no_loss_until": book.no_loss_until,
        "rows": list(map(_row, book.rows)),
        "kind": book.kind,
    }


def _row(row: PlaybookRow) -> Document:
    return {
        "downtime": row.downtime,
        "restarts_at": row.restarts_at.isoformat("T", "seconds") if row.restarts_at else None,
        "status": row.status,
        "loss": row.loss,
        "lost_units": row.lost_units,
        "actions": _actions(row.actions),
    }


def _order(order: OrderRisk) -> Document:
    return asdict(order) | {"p90_at": order.p90_at and order.p90_at.isoformat("T", "seconds")}


def _loss(loss: LossSpread) -> Document:
    return {key: getattr(loss, key) for key in ("mean", "error", "p10", "p50", "p90")}


def _start(start: Start) -> Document:
    return {
        "line": start.line,
        "downtime": start.downtime,
        "expected_loss": start.expected_loss,
        "actions": _actions(start.actions),
        "candidates": list(map(asdict, start.candidates)),
    }


def _fuzzy(fuzzy: FuzzyLoss) -> Document:
    return {"cuts": list(map(asdict, fuzzy.cuts)), "signed_distance": fuzzy.signed_distance}
