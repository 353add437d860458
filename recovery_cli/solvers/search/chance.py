"""Random numbers from a state that travels with the search, so that a seed gives one result anywhere."""

from typing import Protocol

import numpy as np

from recovery_cli.solvers.search.compiling.functions import inlined


class Search(Protocol):
    random: np.uint64


_STEP, _MIX = np.uint64(0x9E3779B97F4A7C15), np.uint64(0xD6E8FEB86659FD93)
_HALF = np.uint64(32)


@inlined
def _bits(search: Search) -> int:
    """32 of them, by scrambling a counter."""
    search.random += _STEP
    x = (search.random ^ (search.random >> _HALF)) * _MIX
    return np.int64(((x ^ (x >> _HALF)) * _MIX) >> _HALF)  # type: ignore[return-value]


@inlined
def below(search: Search, count: int) -> int:
    return (_bits(search) * count) >> 32


@inlined
def uniform(search: Search) -> float:
    """Above 0 and below 1."""
    return (_bits(search) + 0.5) / 2.0**32


@inlined
def mostly_small(search: Search, most: int) -> int:
    """From 0 to `most`."""
    share = uniform(search)
    return int(share * share * share * (most + 1))
