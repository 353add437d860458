"""Exit codes, and the errors that lead to them."""

import os
import traceback
from enum import IntEnum

from recovery_cli.cli.streams import print_error
from recovery_cli.core.errors import RecoveryError


class ExitCode(IntEnum):
    DONE = 0
    FAULT = 1
    BAD_INPUT = 2
    INFEASIBLE = 3
    UNSOLVED = 4
    CLOSED_PIPE = 141
    """As a shell reports SIGPIPE. Other signals end the same way, with 128 plus their number."""


EXIT_FOR_STATUS = {
    "optimal": ExitCode.DONE,
    "feasible": ExitCode.DONE,
    "invalid": ExitCode.BAD_INPUT,
    "infeasible": ExitCode.INFEASIBLE,
    "unsolved": ExitCode.UNSOLVED,
}


def describe(error: Exception) -> tuple[str, ExitCode]:
    if isinstance(error, RecoveryError):
        return str(error), ExitCode.BAD_INPUT
    if os.environ.get("RECOVERY_TRACEBACK"):
        return "".join(traceback.format_exception(error)).rstrip(), ExitCode.FAULT
    return (
        f"a fault in recovery itself, not in your input: {type(error).__name__}: {error}\n"
        "run the command again with RECOVERY_TRACEBACK=1 to see where it arose"
    ), ExitCode.FAULT


def report_exception(error: Exception) -> ExitCode:
    """Tells the user what ended the command."""
    if isinstance(error, BrokenPipeError):
        return ExitCode.CLOSED_PIPE
    message, code = describe(error)
    print_error(message)
    return code
