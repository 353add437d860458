"""Spreads calls over worker processes.

The standard library's pools send every result down one shared pipe. A worker that dies while it writes
leaves half a message there, and their reader waits for the rest for ever. Here each has a pipe of its own.
"""

import sys
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from multiprocessing.connection import wait
from typing import Generic, TypeVar

from recovery_cli.core.progress import announce
from recovery_cli.workers.failure import WORKER_DIED, Failure
from recovery_cli.workers.worker import Announcement, Worker

Outcome = TypeVar("Outcome")

_MOST_WORKERS_ON_WINDOWS = 61


class WorkerPool(Generic[Outcome]):
    def __init__(self, calls: Sequence[Callable[[], Outcome]], jobs: int) -> None:
        self._calls = calls
        self._jobs = min(jobs, _MOST_WORKERS_ON_WINDOWS) if sys.platform == "win32" else jobs
        self._waiting = deque(range(len(calls)))
        self._suspects: list[int] = []
        """Calls whose worker died. Each runs once more, alone, as its neighbours may have used the memory."""
        self._idle: list[Worker] = []
        self._busy: dict[Worker, int] = {}
        self._known: dict[int, Outcome | Failure] = {}

    def stream(self) -> Iterator[Outcome | Failure]:
        """Each call's outcome, in order. The workers end with the generator, whatever they have in hand."""
        try:
            for index in range(len(self._calls)):
                self._hand_out()
                while index not in self._known:
                    self._listen()
                    self._hand_out()
                yield self._known.pop(index)
        finally:
            for worker in (*self._idle, *self._busy):
                worker.stop()

    def _hand_out(self) -> None:
        if self._suspects:
            if not self._busy:
                # Idle workers hold memory too, and may have died with the other.
                while self._idle:
                    self._idle.pop().stop()
                self._start([self._suspects[0]])
        else:
            count = min(len(self._waiting), self._jobs - len(self._busy))
            self._start([self._waiting.popleft() for _ in range(count)])

    def _start(self, indices: list[int]) -> None:
        # All are started before any is sent its call, which may have to wait for the worker's imports.
        try:
            while len(self._idle) < len(indices):
                self._idle.append(Worker())
        except OSError as error:
            self._jobs = max(1, len(self._idle) + len(self._busy))
            if not self._idle and not self._busy:
                self._settle(indices.pop(0), Failure(f"no worker process can be started: {error.strerror}"))
            while len(indices) > len(self._idle):
                self._waiting.appendleft(indices.pop())
        for index in indices:
            worker = self._idle.pop()
            try:
                # If the worker is dead, listening to it will tell.
                with suppress(OSError):
                    worker.pipe.send(self._calls[index])
                self._busy[worker] = index
            except Exception as error:
                self._settle(index, Failure.of(error))
            finally:
                if worker not in self._busy:
                    self._idle.append(worker)

    def _listen(self) -> None:
        owners = {worker.pipe: worker for worker in self._busy}
        for worker in [owners[pipe] for pipe in wait(owners)] if owners else ():
            try:
                message = worker.pipe.recv()
            except (EOFError, OSError):
                self._bury(worker)
                continue
            except Exception as error:
                message = Failure.of(error)
            if isinstance(message, Announcement):
                announce(message.text)
            else:
                self._settle(self._busy.pop(worker), message)
                self._idle.append(worker)

    def _bury(self, worker: Worker) -> None:
        worker.stop()
        index = self._busy.pop(worker)
        if index in self._suspects:
            self._settle(index, WORKER_DIED)
        else:
            self._suspects.append(index)

    def _settle(self, index: int, outcome: Outcome | Failure) -> None:
        self._known[index] = outcome
        if index in self._suspects:
            self._suspects.remove(index)
