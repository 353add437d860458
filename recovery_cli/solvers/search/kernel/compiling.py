"""How the kernel's functions are compiled."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])

# The kernel allocates nothing. Counting references to its arrays would take most of its time.
_OPTIONS = {"_nrt": False, "error_model": "numpy"}
_INNER = {**_OPTIONS, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}


def _once(function: Any) -> Any:
    """Numba would compile the function again for each constant that it is called with."""
    if numba.config.DISABLE_JIT:
        return function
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
    """For the function that Python calls, once `load_kernel` has made it ready."""
    return cast(Function, numba.njit(**_OPTIONS, nogil=True, no_cfunc_wrapper=True)(function))
