"""What the tests of batches have workers run, in a module that a worker can import."""

import os
import random
import signal
import sys
import time
from multiprocessing.connection import Connection
from pathlib import Path

from recovery_cli.core.errors import Diagnostic, InputError
from recovery_cli.core.progress import announce, report


def eventually(condition):
    """The deadline is far off: it only keeps a failing test from hanging."""
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def worker_of(gate):
    """The process that is in `wait_for(gate)`."""
    note = Path(f"{gate}.pid")
    eventually(note.exists)
    return int(note.read_text())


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
        eventually(Path(path).exists)
    return os.getpid()


def amid_random_draws(call):
    """Draws from the global generator all through the call, as Dask's own threads do now and then."""
    sys.setprofile(lambda *_: random.random())
    try:
        return call()
    finally:
        sys.setprofile(None)


def die_while_sending(order):
    """Writes the start of its result and is killed there. Given a path, it does so only the first time."""
    if order == "always" or (isinstance(order, Path) and not order.exists()):
        if order != "always":
            order.touch()

        def send_half(pipe, message):
            os.write(pipe.fileno(), len(message).to_bytes(4, "big") + bytes(message[: len(message) // 2]))
            os.kill(os.getpid(), signal.SIGKILL)

        Connection._send_bytes = send_half
    return order


def say(text):
    announce(text)
    report(text, 0.5)
    return text


def say_and_wait(path):
    announce("one moment")
    return wait_for(path)
