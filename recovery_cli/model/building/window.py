"""The name by which `sizing/program_builder.py` knows `sizing.lots.Lots`."""

from typing import Any, TypeAlias

Window: TypeAlias = Any
