"""DEAP's operators draw from the `random` module itself, which the whole process shares."""

import random
import threading
from collections.abc import Iterator
from contextlib import contextmanager

_TURN = threading.Lock()


@contextmanager
def drawing_from(generator: random.Random) -> Iterator[None]:
    """Inside, `random` goes on from this generator's state. Afterwards it is as the caller left it.

    Runs in other threads wait their turn, so keep the block short.
    """
    with _TURN:
        callers = random.getstate()
        random.setstate(generator.getstate())
        try:
            yield
        finally:
            generator.setstate(random.getstate())
            random.setstate(callers)
