"""Marks the functions that a kernel calls. Numba fails on some assignment expressions, so they have none."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from numba.extending import register_jitable

Function = TypeVar("Function", bound=Callable[..., Any])


def compiled(function: Function) -> Function:
    return cast(Function, register_jitable(error_model="numpy")(function))


def inlined(function: Function) -> Function:
    """For the hot path. Its code is copied into each caller, which lengthens compiling."""
    return cast(Function, register_jitable(error_model="numpy", forceinline=True)(function))
