"""Runs one function over many items: in this process, in worker processes or on a cluster."""

from collections.abc import Callable, Generator, Iterable
from functools import partial
from typing import TypeVar

from recovery_cli.workers.failure import Failure

__all__ = ["Failure", "run_batch"]

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")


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
            yield from cluster.stream(calls)
    elif jobs > 1 and len(calls) > 1:
        from recovery_cli.workers.pool import WorkerPool

        yield from WorkerPool(calls, jobs).stream()
    else:
        for call in calls:
            yield call()


def _attempt(function: Callable[[Item], Outcome], item: Item) -> Outcome | Failure:
    try:
        return function(item)
    except Exception as error:
        return Failure.of(error)
