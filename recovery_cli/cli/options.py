"""The options that commands share, so that each is spelled and checked the same everywhere.

Typer takes the default from the command: `solver: Solver = "auto"`, `seed: Seed = 0`.
"""

import functools
import inspect
import math
from collections.abc import Callable, Sequence
from dataclasses import fields, replace
from pathlib import Path
from typing import Annotated, Any, Literal, get_args

import typer

from recovery_cli.core.errors import InputError
from recovery_cli.solvers.options import SearchSettings
from recovery_cli.solvers.registry import SOLVER_NAMES

FormatName = Literal["table", "json", "csv"]


def choice(flag: str, names: Sequence[str], help: str) -> Any:
    """An option that takes one of the names, in any letter case."""

    def parse(text: str) -> str:
        if text.lower() not in names:
            raise typer.BadParameter(f"{text!r} is not one of {', '.join(names)}")
        return text.lower()

    def complete(incomplete: str) -> list[str]:
        return [name for name in names if name.startswith(incomplete.lower())]

    return typer.Option(flag, parser=parse, autocompletion=complete, metavar="|".join(names), help=help)


def _positive_seconds(seconds: float) -> float:
    if not 0 < seconds < math.inf:
        raise typer.BadParameter(f"must be a finite number of seconds above 0, not {seconds:g}")
    return seconds


def time_limit(help: str) -> Any:
    return typer.Option("--time-limit", callback=_positive_seconds, metavar="SECONDS", help=help)


Solver = Annotated[
    str,
    choice(
        "--solver",
        SOLVER_NAMES,
        "auto chooses: exact sizes the lots of a plain rotation and proves its plan; search pulls levers and "
        "plans orders. ga (genetic algorithm) and ps (pattern search) are the paper's.",
    ),
]
Seed = Annotated[
    int,
    typer.Option("--seed", min=0, max=2**32 - 1, metavar="N", help="The same seed gives the same result."),
]
TimeLimit = Annotated[
    float, time_limit("For each plan, with its explanations. When it runs out, you get the best plan so far.")
]
Overrides = Annotated[
    list[str] | None,
    typer.Option(
        "--set",
        metavar="KEY=VALUE",
        help="Try another value without editing the file, such as allow=all, recovery_cycles=8, "
        "limits.budget=5e6, products.P1.demand=900 or disruptions.P1.downtime=9h. Repeatable.",
    ),
]
Since = Annotated[
    str | None,
    typer.Option(
        "--since",
        metavar="PLAN",
        help="The issued plan of an order book (.json, .csv or .xlsx). The new one starts from it, and "
        "changes it only where that pays.",
    ),
]
Format = Annotated[FormatName, choice("--format", get_args(FormatName), "What standard output gets.")]
PlanOutput = Annotated[
    list[Path] | None,
    typer.Option(
        "--output",
        metavar="PATH",
        readable=False,
        help="Write a file as well: a report (.html), a workbook (.xlsx), a Gantt chart (.svg, .png) or "
        "data (.json, .csv). Repeatable.",
    ),
]
All = Annotated[
    bool, typer.Option("--all", help="Print every product, run and order, not only those that matter most.")
]
Jobs = Annotated[
    int, typer.Option("--jobs", min=1, metavar="N", help="Worker processes to spread the solves over.")
]
Scheduler = Annotated[
    str | None,
    typer.Option("--scheduler", metavar="ADDRESS", help="Solve on the Dask cluster at this address."),
]

_SEARCH_HELP = {
    "population": "ga: plans in each generation.",
    "crossover_fraction": "ga: the share of children made by crossover; the rest are mutated.",
    "elite_fraction": "ga: the share of a generation that survives unchanged.",
    "generations": "ga: the most generations.",
    "stall_generations": "ga: stop after this many generations without progress.",
    "tolerance": "ps, also as the finish of ga: the smallest step or gain that counts as progress.",
    "iterations_per_variable": "ps, also as the finish of ga: the most iterations for each variable.",
    "max_evaluations": "ps, also as the finish of ga: stop polling after this many plans. "
    "Making lots whole scores more.",
    "effort": "search: a multiple of its work, such as 5 if you can wait. Above 1, it multiplies the default "
    "time limit too.",
}


def with_search_options(command: Callable[..., None]) -> Callable[..., None]:
    """Gives a command one option for each search setting, in place of its `settings` parameter."""
    signature = inspect.signature(command, eval_str=True)
    parameters = [parameter for name, parameter in signature.parameters.items() if name != "settings"]
    parameters.append(inspect.Parameter("context", inspect.Parameter.KEYWORD_ONLY, annotation=typer.Context))
    for field in fields(SearchSettings):
        option = typer.Option(
            _flag(field.name),
            help=_SEARCH_HELP[field.name],
            metavar="N" if field.type is int else "X",
        )
        parameters.append(
            inspect.Parameter(
                field.name,
                inspect.Parameter.KEYWORD_ONLY,
                default=field.default,
                annotation=Annotated[field.type, option],
            )
        )

    @functools.wraps(command)
    def run(context: typer.Context, **options: Any) -> None:
        try:
            settings = SearchSettings(**{name: options.pop(name) for name in _SEARCH_HELP})
        except InputError as error:
            raise InputError(replace(fault, key=_flag(fault.key)) for fault in error.diagnostics) from None
        if (source := context.get_parameter_source("time_limit")) and source.name == "DEFAULT":
            options["time_limit"] *= max(settings.effort, 1.0)
        command(settings=settings, **options)

    run.__signature__ = signature.replace(parameters=parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return run


def _flag(setting: str) -> str:
    return "--" + setting.replace("_", "-")
