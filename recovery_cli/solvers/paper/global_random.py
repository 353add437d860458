"""DEAP's operators draw from the `random` module itself, which every thread of the process shares."""

import random
from collections.abc import Callable
from types import FunctionType
from typing import Any


def drawing_from(generator: random.Random, operator: FunctionType) -> Callable[..., Any]:
    """The same operator, to which the name `random` means this generator. The original is left alone."""
    names = {**operator.__globals__, "random": generator}
    return FunctionType(operator.__code__, names, operator.__name__, operator.__defaults__)
