"""Joins flat lists to what their rows name, so that the document is as if it had been written nested."""

from recovery_cli.reading.files.document import Entry
from recovery_cli.reading.files.findings import Findings
from recovery_cli.reading.problem.joining.operations import join_operations
from recovery_cli.reading.problem.joining.resources import join_resources
from recovery_cli.reading.problem.joining.routings import join_routings

_JOINS = {"products": join_routings, "orders": join_operations, "materials": join_resources}


def join(document: Entry, section: str, findings: Findings) -> None:
    """Completes `products`, `orders`, or with `materials` also the crews and trucks.

    Raises InputError if a row finds no place, since all that it would have given would be missed too.
    """
    if section in _JOINS and not _JOINS[section](document, findings):
        findings.raise_errors()
