"""No solver prints on the user's terminal."""

import subprocess
import sys
from pathlib import Path

from recovery_cli import load, plan


def test_scips_lp_solver_is_not_heard(capfd):
    plan(load(Path(__file__).parents[2] / "faults" / "solver-noise.yaml"))

    assert capfd.readouterr() == ("", "")


def test_pythons_own_messages_get_through():
    script = """
import os, sys
from recovery_cli.solvers.exact.quiet import silenced
with silenced():
    with silenced():
        os.write(2, b"noise")
    os.write(2, b"noise")
    print("during", file=sys.stderr)
os.write(2, b"after")
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)

    assert done.stderr == "during\nafter"
