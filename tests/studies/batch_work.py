"""Functions for workers to run. They are here so that a worker can import them."""

import os
import random
import time
from pathlib import Path

from recovery_cli.problem.errors import Diagnostic, InputError


def obey(order):
    if order == "die":
        os._exit(9)
    if order == "raise":
        raise ZeroDivisionError("no luck")
    if order == "refuse":
        raise InputError(Diagnostic("too big", file="a.yaml", key="demand"))
    if order == "unpicklable":
        return lambda: None
    if order == "slow":
        time.sleep(0.3)
    return order


def wait_for(path):
    """Leaves its process id beside the file, then waits for the file."""
    if path is not None:
        Path(f"{path}.new").write_text(str(os.getpid()))
        Path(f"{path}.new").rename(f"{path}.pid")
        deadline = time.monotonic() + 30
        while not Path(path).exists():
            assert time.monotonic() < deadline
            time.sleep(0.01)
    return os.getpid()


def draw_slowly(seed):
    """Uses the process's one random generator, as DEAP does."""
    random.seed(seed)
    time.sleep(0.05)
    return random.random()
