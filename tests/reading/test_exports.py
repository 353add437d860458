"""Exports as ERP systems and spreadsheet programs write them, each beside a clean twin."""

import csv
from dataclasses import replace
from pathlib import Path

import pytest

from recovery_cli.reading.problem.loader import load
from tests.reading.samples import errors_of

FOLDER = Path(__file__).parent / "exports"
with (FOLDER / "expected.csv").open(encoding="utf-8") as rows:
    EXPECTED = [tuple(row.values()) for row in csv.DictReader(rows)]

# Where a case allows two outcomes, it is read like its twin, except for these.
ONLY_WARNED = {"dead-word", "dead-foreign", "dead-number"}
REFUSED = {"ods-error", "week-year"}


def content(problem):
    """Who an order is for changes no plan, and the clean files do not say."""
    orders = tuple(replace(order, customer=None) for order in problem.orders)
    return replace(problem, name="", file="", inputs=(), warnings=(), orders=orders)


@pytest.mark.parametrize(("case", "outcome", "text"), EXPECTED, ids=[row[0] for row in EXPECTED])
def test_an_export_gets_its_outcome(case, outcome, text):
    path = FOLDER / f"{case}.yaml"
    if case in ONLY_WARNED | REFUSED:
        assert ("refused" if case in REFUSED else "warned") in outcome
        messages = errors_of(load, path) if case in REFUSED else load(path).warnings
        assert text in " ".join(messages).replace(str(FOLDER), "").replace(case, "")
    else:
        assert "same" in outcome
        assert content(load(path)) == content(load(FOLDER / f"{case}.clean.yaml"))
