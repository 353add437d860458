"""The recipes in docs/contributing.md work, when followed in a copy of the package."""

import json
import os
import re
import shutil
import subprocess
import sys

import pytest

from tests.test_docs import ROOT, blocks, text_of

PAGE = "docs/contributing.md"
# Its line has the idle time to catch up with no cut.
PLANT = (str(ROOT / "configs/tutorial/plant.yaml"), "--set", "recovery_cycles=7")


@pytest.fixture
def package(tmp_path):
    return shutil.copytree(ROOT / "recovery_cli", tmp_path / "recovery_cli")


def add(file, start, *, after, comma=","):
    """Puts the page's code that begins with `start` below the file's line that holds `after`."""
    [code] = re.findall(rf"`({re.escape(start)}[^`]*)`", text_of(PAGE))
    line = re.compile(rf"^( *).*{re.escape(after)}.*\n", re.MULTILINE)
    text, count = line.subn(lambda old: f"{old[0]}{old[1]}{code}{comma}\n", file.read_text(encoding="utf-8"))
    assert count == 1
    file.write_text(text, encoding="utf-8")


def recovery(package, *arguments):
    command = [sys.executable, "-m", "recovery_cli", *arguments, "--format", "json"]
    environment = {**os.environ, "PYTHONPATH": str(package.parent)}
    done = subprocess.run(command, cwd=package.parent, env=environment, capture_output=True, check=True)
    return json.loads(done.stdout)


def test_a_key_and_its_cost(package):
    add(package / "core/problem.py", "packing_cost: float", after="rework_cost: float", comma="")
    add(package / "reading/schema/keys.py", "packing_cost=Key", after="rework_cost=Key")
    add(package / "model/costs.py", "packing: float", after="rework: float", comma="")
    add(package / "model/costs.py", '"packing": column', after='"rework": column')

    packed = recovery(package, "plan", *PLANT, "--set", "defaults.packing_cost=4")
    # With no defects, inspection is a cost for each good unit too.
    inspected = recovery(package, "plan", *PLANT, "--set", "defaults.inspection_cost=4")

    assert packed["costs"]["packing"] == pytest.approx(inspected["costs"]["inspection"])
    assert (packed["status"], packed["loss"]) == ("optimal", pytest.approx(inspected["loss"]))


def test_a_solver(package):
    (package / "solvers/listed").mkdir()
    (package / "solvers/listed/solve.py").write_text(*blocks(PAGE, "python"), encoding="utf-8")
    add(package / "solvers/registry.py", '"listed": Solver', after='"exact": Solver')

    planned = recovery(package, "plan", *PLANT, "--solver", "listed")
    compared = recovery(package, "compare", *PLANT, "--solvers", "listed,exact", "--output", "chart.svg")

    assert [product["lost_units"] for product in planned["products"]] == [0, 0, 0]
    assert compared["instances"][0]["solvers"]["listed"]["loss"] == pytest.approx(planned["loss"])
    assert "the listed plan" in (package.parent / "chart.svg").read_text(encoding="utf-8")
