"""Runs one function over many items: in this process, in worker processes or on a cluster."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Literal, Protocol, TypeVar

from recovery_cli.core.errors import Diagnostic, InputError, RecoveryError

if TYPE_CHECKING:
    from concurrent.futures import Future
    from contextlib import AbstractContextManager

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")


@dataclass(frozen=True, slots=True)
class Failure:
    """Stands in for the result of an item that raised, or whose worker died."""

    message: str
    diagnostics: tuple[Diagnostic, ...] = ()
    """Those of the `InputError`, if that is what was raised."""
    fault: bool = False
    """True if the program itself is at fault, and not the input or the machine."""

    @property
    def bad_input(self) -> bool:
        return bool(self.diagnostics)

    @property
    def status(self) -> Literal["invalid", "unsolved"]:
        return "invalid" if self.bad_input else "unsolved"

    @classmethod
    def of(cls, error: BaseException) -> Failure:
        if isinstance(error, InputError):
            return cls(str(error), error.diagnostics)
        if isinstance(error, RecoveryError):
            return cls(str(error))
        return cls(f"{type(error).__name__}: {error}".removesuffix(": "), fault=True)


class Workers(Protocol):
    """Somewhere to send calls: a `concurrent.futures` executor and the care that it needs."""

    death: type[Exception]
    """What a future raises when a worker died under it."""

    def run(self, calls: Sequence[Callable[[], Outcome]]) -> AbstractContextManager[list[Future[Outcome]]]:
        """Starts every call. Leaving the context abandons those that have not finished."""

    def wait(self, future: Future[Outcome]) -> Outcome: ...


def run_batch(
    function: Callable[[Item], Outcome],
    items: Iterable[Item],
    *,
    jobs: int = 1,
    scheduler: str | None = None,
) -> Generator[Outcome | Failure, None, None]:
    """Yields `function(item)` for each item, in the order given, as soon as it is known.

    The function, the items and the results must pickle. Closing the generator stops the workers.
    """
    calls = [partial(_attempt, function, item) for item in items]
    if scheduler is not None:
        from recovery_cli.workers.cluster import connect

        with connect(scheduler) as cluster:
            yield from _stream(calls, cluster)
    elif jobs > 1 and len(calls) > 1:
        from recovery_cli.workers.processes import Processes

        yield from _stream(calls, Processes(jobs))
    else:
        for call in calls:
            yield call()


def _attempt(function: Callable[[Item], Outcome], item: Item) -> Outcome | Failure:
    try:
        return function(item)
    except Exception as error:
        return Failure.of(error)


def _stream(
    calls: Sequence[Callable[[], Outcome]], workers: Workers
) -> Generator[Outcome | Failure, None, None]:
    known: dict[int, Outcome | Failure] = {}
    position = 0
    while position < len(calls):
        waiting = [index for index in range(position, len(calls)) if index not in known]
        with workers.run([calls[index] for index in waiting]) as started:
            futures = dict(zip(waiting, started, strict=True))
            started.clear()  # So that a result is freed once it has been yielded.
            while position in known or (position in futures and _collect(position, futures, known, workers)):
                yield known.pop(position)
                position += 1
            for index in list(futures):
                _collect(index, futures, known, workers)
        if position < len(calls):
            # A death also fails the calls that were merely nearby. Only one that dies alone is to blame.
            with workers.run([calls[position]]) as alone:
                if not _collect(position, {position: alone[0]}, known, workers):
                    known[position] = Failure("the worker process died, perhaps for lack of memory")
            yield known.pop(position)
            position += 1


def _collect(
    index: int, futures: dict[int, Future[Outcome]], known: dict[int, Outcome | Failure], workers: Workers
) -> bool:
    """Moves a call's outcome into `known`. False if a worker died before there was one."""
    try:
        known[index] = workers.wait(futures.pop(index))
    except workers.death:
        return False
    except Exception as error:
        known[index] = Failure.of(error)
    return True
