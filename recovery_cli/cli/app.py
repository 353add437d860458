"""The `recovery` command."""

import functools
import gc
import os
from collections.abc import Callable
from typing import Annotated, Any

import typer

from recovery_cli.cli.commands.check import check
from recovery_cli.cli.commands.compare import compare
from recovery_cli.cli.commands.evaluate import evaluate
from recovery_cli.cli.commands.generate import generate
from recovery_cli.cli.commands.init import init
from recovery_cli.cli.commands.plan import plan
from recovery_cli.cli.commands.promise import promise
from recovery_cli.cli.commands.reproduce import reproduce
from recovery_cli.cli.commands.risk import risk
from recovery_cli.cli.commands.sensitivity import sensitivity
from recovery_cli.cli.exits import report_exception
from recovery_cli.cli.process import run_interruptibly
from recovery_cli.cli.streams import print_text
from recovery_cli.version import __version__

app = typer.Typer(
    name="recovery",
    help="Plans a batch plant's way back to schedule after a line stops: what to make next, what to cut, "
    "skip, move or make on overtime, what will be late, and what the stop costs. It takes a fixed rotation "
    "of products, or a book of orders.\n\n"
    "New here? Run 'recovery init plant.yaml', then 'recovery plan plant.yaml'.",
    epilog="Exit codes: 0 done, 1 a fault in the program, 2 bad usage or input, or an unwritable output, "
    "3 the constraints cannot be met, 4 no plan found in time.",
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    # Plain help is shorter, and plain errors show what the user typed without reading it as markup.
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)


def _print_version(wanted: bool) -> None:
    if wanted:
        print_text(f"recovery {__version__}\n")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    pass


def _register(command: Callable[..., None]) -> None:
    """Adds a command whose errors end as a message and an exit code, never as a traceback."""

    @functools.wraps(command)
    def guarded(**options: Any) -> None:
        try:
            command(**options)
        except (typer.Exit, typer.BadParameter):
            raise
        except Exception as error:
            raise typer.Exit(report_exception(error)) from error

    app.command()(guarded)


# `--help` keeps this order. Heavy imports wait until a command runs.
for _command in (init, check, plan, evaluate, promise, risk, compare, sensitivity, generate, reproduce):
    _register(_command)


def main() -> None:
    # The arrays are too small to gain from BLAS threads, which slow start-up and keep workers from forking.
    for name in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS"):
        os.environ.setdefault(name, "1")
    # Imports and large plants make many objects and little garbage; the default looks for it far too often.
    gc.set_threshold(200_000)
    run_interruptibly(lambda: app(prog_name="recovery"))
