"""`recovery check`."""

from typing import Annotated

import typer

from recovery_cli.cli import options
from recovery_cli.cli.exits import ExitCode
from recovery_cli.cli.streams import print_blocks, print_data, print_error, print_text, print_warnings


def check(
    file: Annotated[str, typer.Argument(metavar="FILE", help="A problem file; - reads standard input.")],
    *,
    format: Annotated[
        str, options.choice("--format", ("table", "json"), "What standard output gets.")
    ] = "table",
    everything: Annotated[bool, typer.Option("--all", help="Print every row, not only the first.")] = False,
    overrides: options.Overrides = None,
) -> None:
    """Show how a problem file is understood, without planning.

    Shows which sheet and column became which key and in which unit, what was ignored, the defaults that were
    taken, the working hours, and the figures as they were read.

    \b
    recovery check plant.yaml
    """
    from recovery_cli.output.check.data import check_document
    from recovery_cli.output.check.outline import check_blocks
    from recovery_cli.output.check.sources import lines_to_paste
    from recovery_cli.output.encoding import json_line
    from recovery_cli.reading.problem.understanding import understand

    understood = understand(file, overrides or ())
    print_warnings(understood.warnings)
    if format == "json":
        print_data(json_line(check_document(understood)))
    elif blocks := list(check_blocks(understood, everything)):
        print_blocks(blocks)
        print_text(lines_to_paste(understood))
    if understood.error:
        print_error(str(understood.error))
        raise typer.Exit(ExitCode.BAD_INPUT)
