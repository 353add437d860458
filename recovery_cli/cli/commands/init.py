"""`recovery init`"""

import os
import shlex
from pathlib import Path
from typing import Annotated

import typer

from recovery_cli.cli.streams import print_data, print_text
from recovery_cli.core.errors import Diagnostic, InputError
from recovery_cli.output.figures import printable
from recovery_cli.output.files import write_file


def init(
    file: Annotated[Path, typer.Argument(help="The problem file to write, or - to print it.")] = Path(
        "problem.yaml"
    ),
    workbook: Annotated[
        bool, typer.Option("--workbook", help="Put the tables in an XLSX workbook of the same name.")
    ] = False,
    orders: Annotated[
        bool,
        typer.Option("--orders", help="Start from a book of orders with due dates, not from a rotation."),
    ] = False,
    steps: Annotated[
        bool, typer.Option("--steps", help="Start from orders that go through several steps.")
    ] = False,
) -> None:
    """Write a commented problem file to start from.

    It plans as it is. Beside it goes problem.schema.json, with which editors complete and check the
    keys. No existing file is overwritten.
    """
    from recovery_cli.output.starter.files import problem_template, workbook_template
    from recovery_cli.output.starter.plants import ORDER_BOOK, ROTATION, SHOP
    from recovery_cli.reading.schema.json_schema import SCHEMA_FILE, json_schema

    plant = SHOP if steps else ORDER_BOOK if orders else ROTATION
    if str(file) == "-" and not workbook:
        print_data(problem_template(plant))
        return
    if file.suffix.lower() == ".xlsx":
        file, workbook = file.with_suffix(".yaml"), True
    if os.path.isdir(file) or str(file) == "-" or file.suffix.lower() in (".csv", ".json", ".tsv", ".xls"):  # noqa: PTH112
        raise InputError(Diagnostic("give the name of a YAML file to write, such as plant.yaml", str(file)))
    table = file.with_suffix(".xlsx")
    contents = {table: workbook_template(plant)} if workbook else {}
    text = problem_template(plant, table.name if workbook else None)
    contents[file] = text.encode(errors="surrogateescape")
    if taken := [path for path in contents if os.path.lexists(path)]:
        raise InputError(Diagnostic("already exists; choose another name", str(path)) for path in taken)
    if not os.path.lexists(schema := file.with_name(SCHEMA_FILE)):
        contents[schema] = json_schema().encode()
    _write_all(contents)
    what = "products, steps and orders" if steps else "products and orders" if orders else "products"
    places = f"in {table} and your stop in {file}" if workbook else f"in {file}"
    lines = [
        *(f"Wrote {path}" for path in contents),
        f"Put your {what} {places}, then run:",
        f"  recovery plan {shlex.quote(str(file))}",
    ]
    print_text("".join(f"{printable(line)}\n" for line in lines))


def _write_all(contents: dict[Path, bytes]) -> None:
    """All or none: half a set would make the next attempt refuse to overwrite it."""
    written: list[Path] = []
    try:
        for path, content in contents.items():
            write_file(path, content)
            written.append(path)
    except InputError:
        for path in written:
            path.unlink()
        raise
