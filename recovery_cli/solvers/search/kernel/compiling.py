"""How the kernel is compiled, and where the result is kept."""

import hashlib
import os
import sys
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import platformdirs
from numba.core import event

Function = TypeVar("Function", bound=Callable[..., Any])

# The kernel allocates nothing. Counting references to its arrays would take most of its time.
_OPTIONS = {"_nrt": False, "error_model": "numpy"}
_INNER = {**_OPTIONS, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}


def _once(function: Any) -> Any:
    """Numba would compile the function again for each constant that it is called with."""
    for_types = function.get_call_template
    function.get_call_template = lambda types, named: for_types(
        tuple(map(numba.types.unliteral, types)), named
    )
    return function


def compiled(function: Function) -> Function:
    """For a function that only the kernel calls."""
    return cast(Function, _once(numba.njit(**_INNER)(function)))


def inlined(function: Function) -> Function:
    """The same, for the hot path. Its code is copied into each caller, which lengthens compiling."""
    return cast(Function, _once(numba.njit(**_INNER, forceinline=True)(function)))


def merged(function: Function) -> Function:
    """For a function with one caller and much below it. It becomes part of that caller before anything is
    compiled, as each function that stands alone compiles all that it calls once more."""
    return cast(Function, numba.njit(**_INNER, inline="always")(function))


def entry_point(function: Function) -> Function:
    """For a function that Python calls. It is cached with all that it calls."""
    folder, usual = cache_folder(), numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(folder or usual)
    try:
        options = {**_OPTIONS, "nogil": True, "no_cfunc_wrapper": True, "cache": folder is not None}
        return cast(Function, numba.njit(**options)(function))
    finally:
        numba.config.CACHE_DIR = usual


def compile_entry_point(
    function: Any, arguments: tuple[object, ...], before_compiling: Callable[[], None]
) -> None:
    """For arguments of these types. `before_compiling` is called only if the cache does not have it."""

    class Listener(event.Listener):  # type: ignore[misc]
        def on_start(self, started: Any) -> None:
            if started.data["dispatcher"] is function:
                before_compiling()

        def on_end(self, _: Any) -> None:
            pass

    signature = tuple(map(numba.typeof, arguments))
    with event.install_listener("numba:compile", Listener()):
        try:
            function.compile(signature)
        except Exception:
            # On a full disk it is compiled, though it cannot be kept. A damaged cache is only in the way.
            if not function.signatures:
                for damaged in (cache_folder() or Path(os.devnull)).rglob("*.nb?"):
                    damaged.unlink(missing_ok=True)
                function.compile(signature)


@cache
def cache_folder() -> Path | None:
    """Outside the install, which may be read-only. None if there is nowhere to write.

    Numba notices a change only in an entry point's own file, so the name follows the whole kernel.
    """
    here = Path(__file__).parent
    digest = hashlib.sha256(f"{here} {sys.version} {numba.__version__}".encode())
    for source in sorted(here.glob("*.py")):
        digest.update(source.read_bytes() + str(source.stat().st_mtime_ns).encode())
    user = os.getuid() if hasattr(os, "getuid") else None
    roots: list[Callable[[], str | Path]] = [
        lambda: os.environ.get("RECOVERY_CACHE") or platformdirs.user_cache_dir("recovery"),
        lambda: Path(tempfile.gettempdir(), f"recovery-{user}"),
    ]
    for find_root in roots:
        try:
            root = Path(find_root())
            root.mkdir(mode=0o700, parents=True, exist_ok=True)
            # What is cached is run, so a folder that another user has put in the way will not do.
            if user in (None, root.stat().st_uid):
                folder = root / digest.hexdigest()[:16]
                folder.mkdir(exist_ok=True)
                tempfile.TemporaryFile(dir=folder).close()
                return folder
        except OSError:
            continue
    return None
