"""What a shell is offered when Tab is pressed."""

import os
import subprocess
import sys

import pytest

from tests.cli.planner import CONFIGS


def ask(instruction, **variables):
    environment = {**os.environ, "_RECOVERY_COMPLETE": instruction, **variables}
    command = [sys.executable, "-m", "recovery_cli"]
    return subprocess.check_output(command, env=environment, cwd=CONFIGS.parent, text=True, timeout=120)


@pytest.mark.parametrize(
    ("typed", "offered"),
    [
        ("recovery se", ["sensitivity"]),
        ("recovery plan --ti", ["--time-limit"]),
        ("recovery plan --format j", ["json"]),
        ("recovery plan conf", []),  # Nothing, so that the shell offers files.
    ],
)
def test_bash_is_offered_commands_options_and_choices(typed, offered):
    assert ask("complete_bash", COMP_WORDS=typed, COMP_CWORD=str(typed.count(" "))).split() == offered


@pytest.mark.parametrize("shell", ["zsh", "fish"])
def test_other_shells_get_a_script(shell):
    assert f"_RECOVERY_COMPLETE=complete_{shell}" in ask(f"source_{shell}")
