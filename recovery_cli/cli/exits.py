"""Exit codes, and the errors that lead to them."""

import os
import traceback
from enum import IntEnum

from recovery_cli.cli.streams import ClosedPipeError, print_error
from recovery_cli.core.errors import RecoveryError
from recovery_cli.core.system_errors import system_trouble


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
    if trouble := system_trouble(error):
        code = ExitCode.UNSOLVED if isinstance(error, MemoryError) else ExitCode.BAD_INPUT
        return f"this machine cannot finish the work: {trouble}", code
    if os.environ.get("RECOVERY_TRACEBACK"):
        return "".join(traceback.format_exception(error)).rstrip(), ExitCode.FAULT
    return (
        f"a fault in recovery itself, not in your input: {type(error).__name__}: {error}\n"
        "run the command again with RECOVERY_TRACEBACK=1 to see where it arose"
    ), ExitCode.FAULT


def describe_unwritten(error: Exception) -> tuple[str, ExitCode]:
    """Why an output file could not be made. Libraries write temporary files, which can fail as well."""
    trouble = None if isinstance(error, RecoveryError) else system_trouble(error)
    if trouble:
        return f"cannot be written: {trouble}", ExitCode.BAD_INPUT
    message, code = describe(error)
    return f"was not written: {message}", code


def report_exception(error: Exception) -> ExitCode:
    """Tells the user what ended the command."""
    if isinstance(error, ClosedPipeError):
        return ExitCode.CLOSED_PIPE
    message, code = describe(error)
    print_error(message)
    return code
