"""From a planner's files to a `Problem`."""

import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import yaml

from recovery_cli.problem.clock import Clock
from recovery_cli.problem.errors import InputError
from recovery_cli.problem.types import Depreciation, LaterStop, Line, Problem, Product, Stop


def load(path: str | os.PathLike[str], overrides: Sequence[str] = ()) -> Problem:
    try:
        text = sys.stdin.read() if path == "-" else Path(path).read_text(encoding="utf-8")
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    return load_text(text, os.fspath(path), overrides)


def _numbers(entry: dict[str, Any]) -> dict[str, Any]:
    return {k: str(v) if k in ("name", "line", "product") else float(v) for k, v in entry.items()}


def load_text(text: str, file: str = "<text>", overrides: Sequence[str] = ()) -> Problem:
    if overrides:
        raise InputError("--set is not available yet")
    data = yaml.load(text, yaml.CSafeLoader)
    products = []
    for entry in data["products"]:
        values = _numbers({**data.get("defaults", {}), **entry})
        values.setdefault("line", values["name"])
        if "price" in values:
            values.pop("markup", None)
        else:
            values["price"] = values["markup"] * values["unit_cost"]
        products.append(Product(**values))
    stops = [_numbers(entry) for entry in data.get("disruptions", [])]
    return Problem(
        name=data.get("name", Path(file).stem),
        file=file,
        clock=Clock(data["time_unit"]),
        products=tuple(products),
        depreciation=Depreciation(**_numbers(data["depreciation"])) if "depreciation" in data else None,
        lines=tuple(Line(**_numbers(entry)) for entry in data.get("lines", [])),
        stops=tuple(Stop(**stop) for stop in stops if "at" not in stop),
        later_stops=tuple(LaterStop(**stop) for stop in stops if "at" in stop),
        inputs=(file,),
        **_numbers(data.get("limits", {})),
        **{k: data[k] for k in ("recovery_cycles", "formulation", "constraints", "whole_units") if k in data},
    )
