"""Runs an experiment's command in this process."""

import json
from pathlib import Path

from typer.testing import CliRunner

from recovery_cli.cli.app import app

CASES = Path(__file__).parents[1] / "cases"
HASTY = ("--population", 8, "--generations", 3, "--iterations-per-variable", 0)
"""So that searches are quick, and end short of the optimum, on a plan of their seed's own."""


def run(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)), env={"COLUMNS": "80"}, catch_exceptions=False)


def untimed(*arguments):
    """The exit code and the JSON, without run times."""
    result = run(*arguments, "--format", "json")
    documents = [
        json.loads(line, object_hook=lambda entry: entry | {"seconds": None})
        for line in result.stdout.splitlines()
    ]
    return result.exit_code, documents
