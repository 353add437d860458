"""Runs a command, and reads its time and peak memory."""

import json
import os
import subprocess
import sys
import tempfile
import threading
import time
from pathlib import Path
from typing import NamedTuple

from benchmark.bench import ROOT

# Threads in the linear algebra would make a ratio depend on the number of cores.
# Bytecode is kept, as it is for an installed package.
_SETTINGS = {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1", "PYTHONDONTWRITEBYTECODE": ""}
_BYTES_IN_MAXRSS = 1 if sys.platform == "darwin" else 1024


class Run(NamedTuple):
    seconds: float
    mebibytes: float
    """Of the largest process, if there are several."""
    output: str | None
    """None if the command had to be stopped."""


def run_python(*arguments: object, most_seconds: float = 900, source: Path = ROOT) -> Run:
    """Runs in the folder `source`, so that `-m` finds the package there before any that is installed."""
    # A child's peak memory starts at its parent's, so a small process in between starts it.
    launcher = [sys.executable, "-m", __name__, str(most_seconds), str(source), *map(str, arguments)]
    return Run(*json.loads(subprocess.check_output(launcher, cwd=ROOT, env=os.environ | _SETTINGS)))


def _measure(most_seconds: float, source: str, arguments: list[str]) -> Run:
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        started = time.perf_counter()
        process = subprocess.Popen([sys.executable, *arguments], cwd=source, stdout=output, stderr=errors)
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
            sys.exit(f"python {' '.join(arguments[:8])} failed:\n{errors.read()}")
        return Run(seconds, usage.ru_maxrss * _BYTES_IN_MAXRSS / 2**20, None if stopped else output.read())


if __name__ == "__main__":
    print(json.dumps(_measure(float(sys.argv[1]), sys.argv[2], sys.argv[3:])))
