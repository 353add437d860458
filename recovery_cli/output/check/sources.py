"""Where the figures came from: the columns of each table, and the defaults."""

from collections.abc import Iterator

from recovery_cli.core.wording import counted, listed
from recovery_cli.output.blocks import Block, Column, Table
from recovery_cli.reading.problem.understanding import TakenDefault, Understanding
from recovery_cli.reading.tables.record import TableRecord

_MOST_COLUMNS = 40


def table_blocks(understood: Understanding, everything: bool) -> Iterator[Block]:
    for record in understood.tables:
        sheet = f', sheet "{record.sheet}"' if record.sheet else ""
        shown = record.columns if everything else record.columns[:_MOST_COLUMNS]
        yield Table(
            f"{record.section.capitalize()} from {record.file}{sheet}",
            [
                Column("column", "label"),
                *(Column(heading, "prose") for heading in ("title", "read as", "unit")),
            ],
            [(column.column, column.title, column.key, column.unit) for column in shown],
            _table_note(record, len(record.columns) - len(shown), everything),
        )


def _table_note(record: TableRecord, hidden_columns: int, everything: bool) -> str:
    def named(what: str, items: list[str]) -> str:
        return f"{what}: {listed(items, most=len(items) if everything else 12)}." if items else ""

    entries = "1 entry" if record.rows == 1 else f"{record.rows:,} entries"
    sentences = [
        f"{entries} below row {record.header_row}.",
        f"{counted(hidden_columns, 'more column')}; --all shows them." if hidden_columns else "",
        f'The decimal mark is "{record.decimal}".' if record.decimal else "",
        named("Columns ignored", [f'"{title}"' for title in record.ignored_columns]),
        named("Rows skipped", [str(row) for row in record.skipped_rows]),
        f"Left out by where: {counted(record.dropped_rows, 'row')}." if record.dropped_rows else "",
        named("Sheets not read", [f'"{sheet}"' for sheet in record.ignored_sheets]),
    ]
    return " ".join(filter(None, sentences))


def lines_to_paste(understood: Understanding) -> str:
    """Never wrapped, since they are YAML. A refusal has its own."""
    pastes = [record.paste for record in understood.tables if record.paste and understood.problem]
    heading = "To read a table otherwise, paste its lines over those in the problem file, and change them:"
    return "\n".join(["", heading, "", *pastes, ""]) if pastes else ""


def default_blocks(understood: Understanding, everything: bool) -> Iterator[Block]:
    problem = understood.problem
    if problem is None or not understood.defaults:
        return
    counts = {
        "products": len(problem.products),
        "orders": len(problem.orders),
        "disruptions": len(problem.stops),
    }

    def takers(taken: TakenDefault) -> str:
        if not taken.section:
            return "the file"
        noun = {"disruptions": "stop"}.get(taken.section, taken.section[:-1])
        if len(taken.entries) == counts[taken.section]:
            return f"every {noun}"
        return f"{noun} {listed(taken.entries, most=len(taken.entries) if everything else 4)}"

    yield Table(
        "Defaults taken",
        [Column("key", "label"), Column("value", "prose"), Column("from", "label"), Column("for", "prose")],
        [(taken.key, taken.value, taken.source, takers(taken)) for taken in understood.defaults],
    )
