"""Workers on a Dask cluster, for `run_batch`."""

import importlib.metadata
import logging
import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError, Future, wait
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeVar

from recovery_cli.core.errors import Diagnostic, InputError, RecoveryError
from recovery_cli.core.progress import announce, listening
from recovery_cli.version import __version__
from recovery_cli.workers.failure import WORKER_DIED, Failure

Outcome = TypeVar("Outcome")

CONNECT_SECONDS = 3.0
ANSWER_SECONDS = 10.0
"""How long the scheduler may be silent, once connected."""
WORKER_SECONDS = 20.0
"""How long a cluster may be without workers, which is time enough for a dead one to be restarted."""

_DISTRIBUTION = "recovery-cli"
_one_at_a_time = threading.Lock()


class ClusterLostError(RecoveryError):
    def __init__(self) -> None:
        super().__init__("the cluster has no workers left, or its scheduler has stopped")


class Cluster:
    def __init__(self, client: Any, death: type[Exception]) -> None:
        self._death = death
        self._client = client
        self._executor = client.get_executor(pure=False)
        self._lost = False
        # Dask calls the handler in a thread of its own, where nobody listens.
        self._notices: deque[tuple[float, str]] = deque()
        self._topic = f"recovery-{client.id}"
        client.subscribe_topic(self._topic, self._notices.append)

    def stream(self, calls: Sequence[Callable[[], Outcome]]) -> Iterator[Outcome | Failure]:
        """Each call's outcome, in order. What is unfinished when the client closes, the scheduler drops."""
        futures = deque(map(self._submit, calls))
        for call in calls:
            outcome = self._outcome(futures.popleft())
            if outcome is WORKER_DIED:
                # A death also fails the calls that were merely nearby. Only one that dies alone is to blame.
                for other in futures:
                    self._outcome(other)
                outcome = self._outcome(self._submit(call))
            yield outcome

    def _outcome(self, future: Future[Outcome]) -> Outcome | Failure:
        try:
            return self._wait(future)
        except self._death:
            return WORKER_DIED
        except Exception as error:
            return Failure.of(error)

    def _wait(self, future: Future[Outcome]) -> Outcome:
        # Dask would wait for ever for a worker that is never coming back.
        while not self._lost and not wait([future], timeout=1).done:
            while self._notices:
                announce(self._notices.popleft()[1])
            self._lost = not _has_workers(self._client)
        if future.done():
            with suppress(CancelledError):
                return future.result()
        raise ClusterLostError

    def _submit(self, call: Callable[[], Outcome]) -> Future[Outcome]:
        if self._lost or self._client.status != "running":
            self._lost = True
            return Future()
        # Dask takes arguments apart in search of its own futures; inside a partial they travel whole.
        future: Future[Outcome] = self._executor.submit(partial(_solve, call, self._topic))
        return future


@contextmanager
def connect(address: str) -> Iterator[Cluster]:
    try:
        import distributed
    except ImportError:
        raise _refusal('needs Dask; in the project\'s folder, run: pip install ".[cluster]"') from None
    if not _well_formed(address):
        raise _refusal(f'"{address}" is not an address such as tcp://127.0.0.1:8786')

    with _silenced("distributed", "tornado", "asyncio"):
        dial = partial(distributed.Client, address, timeout=CONNECT_SECONDS, set_as_default=False)
        try:
            client = _within(ANSWER_SECONDS, dial)
        except OSError:
            raise _refusal(f"no Dask scheduler answers at {address}") from None
        except Exception as error:
            raise _refusal(f"cannot use {address} as a Dask scheduler: {error}") from None
        try:
            if not _has_workers(client):
                raise _refusal(f"the scheduler at {address} has no workers")
            _check_versions(client)
            yield Cluster(client, distributed.KilledWorker)
        finally:
            # The results stand, even if the scheduler is past saying goodbye to.
            with suppress(Exception):
                _within(ANSWER_SECONDS, client.close)


def _refusal(cause: str) -> InputError:
    return InputError(Diagnostic(cause, key="--scheduler"))


def _well_formed(address: str) -> bool:
    """A client that fails on its address is left half built, and can deadlock when it is collected."""
    from distributed.comm import get_address_host_port

    try:
        host, port = get_address_host_port(address)
    except ValueError:
        return False
    return bool(host) and 0 < port < 2**16


def _within(seconds: float, call: Callable[[], Outcome]) -> Outcome:
    """Raises TimeoutError. Dask's limits cover opening a connection, not a peer that then stays silent."""
    answer: Future[Outcome] = Future()

    def ask() -> None:
        try:
            answer.set_result(call())
        except Exception as error:
            answer.set_exception(error)

    # A pool's thread would keep the program from ending.
    threading.Thread(target=ask, daemon=True).start()
    return answer.result(seconds)


def _has_workers(client: Any) -> bool:
    try:
        _within(WORKER_SECONDS + ANSWER_SECONDS, partial(client.wait_for_workers, 1, timeout=WORKER_SECONDS))
    except Exception:
        return False
    return True


def _check_versions(client: Any) -> None:
    """Another version could give other results; no version at all would fail every item obscurely."""
    ask = partial(client.run, importlib.metadata.version, _DISTRIBUTION, on_error="return")
    try:
        versions = _within(WORKER_SECONDS + ANSWER_SECONDS, ask)
    except OSError:
        raise _refusal("a worker of the cluster does not answer") from None
    for worker, theirs in versions.items():
        if isinstance(theirs, importlib.metadata.PackageNotFoundError):
            raise _refusal(f"worker {worker} does not have {_DISTRIBUTION} installed")
        if isinstance(theirs, str) and theirs != __version__:
            raise _refusal(f"worker {worker} has {_DISTRIBUTION} {theirs}, and this is {__version__}")


@contextmanager
def _silenced(*names: str) -> Iterator[None]:
    """Dask logs tracebacks for the faults that are reported here in a sentence."""
    levels = {logger: logger.level for logger in map(logging.getLogger, names)}
    for logger in levels:
        logger.setLevel(logging.CRITICAL + 1)
    try:
        yield
    finally:
        for logger, level in levels.items():
            logger.setLevel(level)


@dataclass(frozen=True, slots=True)
class _Relay:
    topic: str

    def report(self, label: str, share_done: float) -> None:
        """A batch shows how many items are done, not how far each has come."""

    def announce(self, text: str) -> None:
        from distributed import get_worker

        get_worker().log_event(self.topic, text)


def _solve(call: Callable[[], Outcome], topic: str) -> Outcome:
    """Runs on a worker. Its threads share one interpreter, and would eat each other's time limits."""
    with _one_at_a_time, listening(_Relay(topic)):
        return call()
