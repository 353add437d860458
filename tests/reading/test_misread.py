"""Files as planners really save them. Each is read like a clean one, or gets a message that says why not."""

import csv
import json
from functools import cache
from pathlib import Path

import pytest

from tests.cli.planner import run

FOLDER = Path(__file__).parent / "misread"
with (FOLDER / "expected.csv").open(encoding="utf-8") as rows:
    EXPECTED = [tuple(row.values()) for row in csv.DictReader(rows)]


@cache
def planned(case):
    result = run("plan", FOLDER / f"{case}.yaml", "--format", "json")
    return result.exit_code, json.loads(result.stdout), result.stderr


@pytest.mark.parametrize(("case", "outcome", "text"), EXPECTED, ids=[row[0] for row in EXPECTED])
def test_a_file_gets_its_outcome(case, outcome, text):
    code, document, messages = planned(case)
    messages = " ".join(messages.replace(str(FOLDER), "").replace(case, "").split()).lower()
    if code:
        assert "refused" in outcome, messages
        assert (code, text.lower() in messages) == (2, True), messages
    elif outcome == "ends":
        assert document["schedule"][0]["ends_at"].replace("T", " ").startswith(text)
    elif "warned" in outcome:
        assert text.lower() in messages
    else:
        assert "same" in outcome
        assert document["profit"] == pytest.approx(planned("clean")[1]["profit"], rel=1e-9)


def test_the_clean_file_has_no_warning():
    assert planned("clean")[1]["warnings"] == []
