"""Workers on a Dask cluster, for `run_batch`."""

import importlib.metadata
import logging
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError, Future, wait
from contextlib import contextmanager
from functools import partial
from typing import Any, TypeVar

from recovery_cli.problem.errors import Diagnostic, InputError, RecoveryError
from recovery_cli.version import __version__

Outcome = TypeVar("Outcome")

CONNECT_SECONDS = 3.0
WORKER_SECONDS = 20.0
"""How long a cluster may be without workers, which is time enough for a dead one to be restarted."""

_DISTRIBUTION = "recovery-cli"
_one_at_a_time = threading.Lock()


class ClusterLostError(RecoveryError):
    """The scheduler, or its last worker, went away during a batch."""


class Cluster:
    def __init__(self, client: Any, death: type[Exception]) -> None:
        self.death = death
        self._client = client
        self._lost: str | None = None

    @contextmanager
    def run(self, calls: Sequence[Callable[[], Outcome]]) -> Iterator[list[Future[Outcome]]]:
        executor = self._client.get_executor(pure=False)
        # Dask takes arguments apart in search of its own futures; inside a partial they travel whole.
        # What is unfinished when the client closes, the scheduler drops.
        yield [executor.submit(partial(_solve, call)) for call in calls]

    def wait(self, future: Future[Outcome]) -> Outcome:
        # Dask would wait for ever for a worker that is never coming back.
        while self._lost is None and not wait([future], timeout=1).done:
            if not _has_workers(self._client):
                self._lost = "the cluster has no workers left, or its scheduler has stopped"
        if not future.done():
            raise ClusterLostError(self._lost)
        try:
            return future.result()
        except CancelledError:
            raise ClusterLostError("the scheduler stopped, or dropped this solve") from None


@contextmanager
def connect(address: str) -> Iterator[Cluster]:
    def refusal(cause: str) -> InputError:
        return InputError(Diagnostic(cause, key="--scheduler"))

    if not address.strip():
        raise refusal("needs an address, such as tcp://127.0.0.1:8786")
    try:
        import distributed
    except ImportError:
        raise refusal('needs Dask; in the project\'s folder, run: pip install ".[cluster]"') from None

    with _silenced("distributed"):
        try:
            client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, TimeoutError):
            raise refusal(f"no Dask scheduler answers at {address}") from None
        except Exception as error:
            raise refusal(f"cannot use {address} as a scheduler's address: {error}") from None
        try:
            if not _has_workers(client):
                raise refusal(f"the scheduler at {address} has no workers")
            if misfit := _misfit_worker(client):
                raise refusal(misfit)
            yield Cluster(client, distributed.KilledWorker)
        finally:
            client.close()


def _solve(call: Callable[[], Outcome]) -> Outcome:
    # A Dask worker may have several threads, and DEAP draws from the process's one random generator.
    with _one_at_a_time:
        return call()


def _has_workers(client: Any) -> bool:
    try:
        client.wait_for_workers(1, timeout=WORKER_SECONDS)
    except Exception:
        return False
    return True


def _misfit_worker(client: Any) -> str | None:
    """Another version could give other results; no version at all would fail every item obscurely."""
    for worker, theirs in client.run(importlib.metadata.version, _DISTRIBUTION, on_error="return").items():
        if isinstance(theirs, importlib.metadata.PackageNotFoundError):
            return f"worker {worker} does not have {_DISTRIBUTION} installed"
        if isinstance(theirs, str) and theirs != __version__:
            return f"worker {worker} has {_DISTRIBUTION} {theirs}, and this is {__version__}"
    return None


@contextmanager
def _silenced(name: str) -> Iterator[None]:
    """Dask logs tracebacks for the faults that are reported here in a sentence."""
    logger = logging.getLogger(name)
    level = logger.level
    logger.setLevel(logging.CRITICAL + 1)
    try:
        yield
    finally:
        logger.setLevel(level)
