"""An order's customer, beside its name or its dates."""

from collections.abc import Sequence
from dataclasses import replace

from recovery_cli.core.problem import Problem
from recovery_cli.output.blocks import Column, Table
from recovery_cli.output.sections.view import View


def has_customers(problem: Problem) -> bool:
    return any(order.customer for order in problem.orders)


def customer_of(view: View, job: int) -> str:
    """Empty if the order names none."""
    return view.problem.orders[view.evaluation.jobs.order[job]].customer or ""


def order_and_customer(view: View, job: int) -> str:
    customer = customer_of(view, job)
    return f"{view.evaluation.jobs.name[job]}" + f" for {customer}" * bool(customer)


def with_customers(view: View, table: Table, jobs: Sequence[int | None]) -> Table:
    """Adds a column after the product's, if any row's job has a customer."""
    names = ["" if job is None else customer_of(view, job) for job in jobs] if view.is_book else []
    if not any(names):
        return table
    at = [column.heading for column in table.columns].index("product") + 1
    return replace(
        table,
        columns=[*table.columns[:at], Column("customer", "prose", tucks=True), *table.columns[at:]],
        rows=[[*row[:at], name, *row[at:]] for row, name in zip(table.rows, names, strict=True)],
    )
