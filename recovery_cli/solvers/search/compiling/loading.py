"""Makes a kernel ready to call: from the cache, or else by compiling it.

Numba's own cache runs whatever bytes it finds, and notices a change only in the entry point's own file.
"""

import hashlib
import os
import pickle
import sys
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, TypeVar

import numba
import numpy as np
from numba.core import serialize
from numba.core.compiler import CompileResult

from recovery_cli.core.errors import InputError
from recovery_cli.core.progress import announce
from recovery_cli.solvers.search.compiling.cache import CacheEntry, cache_folder
from recovery_cli.solvers.search.compiling.turns import first_alone

Kernel = TypeVar("Kernel", bound=Callable[..., Any])

_NO_CACHE = "; it cannot be kept, so set RECOVERY_CACHE to a folder that only you can write to"


def load_kernel(
    kernel: Kernel, arguments: tuple[object, ...], sources: Iterable[Path], notice: str
) -> Kernel:
    """The kernel, a function under `numba.njit`, which from now on takes just the types of `arguments`.

    `sources` are all the files that its code and constants come from. `notice` is announced if it must be
    compiled. A second call returns at once.
    """
    if numba.config.DISABLE_JIT:
        raise InputError("the search runs only when compiled; unset NUMBA_DISABLE_JIT")
    dispatcher: Any = kernel
    if not dispatcher.signatures:
        _load_or_compile(dispatcher, tuple(map(numba.typeof, arguments)), sources, notice)
        dispatcher.disable_compile()
    return kernel


def _load_or_compile(dispatcher: Any, types: tuple[Any, ...], sources: Iterable[Path], notice: str) -> None:
    folder = cache_folder()
    if folder is None:
        announce(notice + _NO_CACHE)
        dispatcher.compile(types)
        return
    entry = CacheEntry(folder, _fingerprint(dispatcher, types, sources))
    if _load(dispatcher, entry):
        return
    announce(notice)
    with first_alone(entry.lock):
        if not _load(dispatcher, entry):
            dispatcher.compile(types)
            _save(dispatcher.overloads[types], entry)


def _fingerprint(dispatcher: Any, types: tuple[Any, ...], sources: Iterable[Path]) -> str:
    """Of all that the machine code depends on. Machines that share a home may differ in their processors."""
    facts = (
        dispatcher.py_func.__module__,
        dispatcher.py_func.__qualname__,
        [str(each) for each in types],
        (sys.version, numba.__version__, np.__version__),
        dispatcher.targetctx.codegen().magic_tuple(),
        sorted(item for item in os.environ.items() if item[0].startswith("NUMBA_")),
        [source.read_bytes() for source in (Path(__file__), *sorted(sources))],
    )
    return hashlib.sha256(repr(facts).encode()).hexdigest()[:32]


# Numba has no public way to and from bytes. These two take the steps of its own cache.
def _load(dispatcher: Any, entry: CacheEntry) -> bool:
    if (content := entry.read()) is None:
        return False
    dispatcher.targetctx.refresh()
    dispatcher.add_overload(CompileResult._rebuild(dispatcher.targetctx, *pickle.loads(content)))
    return True


def _save(result: Any, entry: CacheEntry) -> None:
    # Such globals are addresses, which mean nothing to another process.
    if not result.library.has_dynamic_globals:
        entry.write(serialize.dumps(result._reduce()))
