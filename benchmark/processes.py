"""Runs a command, and reads its time and peak memory."""

import os
import subprocess
import sys
import tempfile
import threading
import time
from dataclasses import dataclass

# Threads in the linear algebra would make a ratio depend on the number of cores.
_ONE_THREAD = {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}
_BYTES_IN_MAXRSS = 1 if sys.platform == "darwin" else 1024


@dataclass(frozen=True)
class Run:
    seconds: float
    mebibytes: float
    output: str | None
    """None if the command had to be stopped."""


def run_python(*arguments: object, most_seconds: float = 900) -> Run:
    command = [sys.executable, *map(str, arguments)]
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        started = time.perf_counter()
        process = subprocess.Popen(command, stdout=output, stderr=errors, env=os.environ | _ONE_THREAD)
        watchdog = threading.Timer(most_seconds, process.kill)
        watchdog.daemon = True
        watchdog.start()
        _, status, usage = os.wait4(process.pid, 0)
        seconds, process.returncode = time.perf_counter() - started, os.waitstatus_to_exitcode(status)
        watchdog.cancel()
        output.seek(0)
        errors.seek(0)
        stopped = seconds >= most_seconds
        if process.returncode and not stopped:
            raise RuntimeError(f"{' '.join(command[:8])} failed:\n{errors.read()}")
        return Run(seconds, usage.ru_maxrss * _BYTES_IN_MAXRSS / 2**20, None if stopped else output.read())
