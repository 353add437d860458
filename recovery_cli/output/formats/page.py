"""Blocks and a chart as one HTML file that needs nothing else, and prints well."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from recovery_cli.core.problem import Problem
from recovery_cli.output.blocks import Block, Table, split_columns, tucked
from recovery_cli.output.figures import printable, unbroken
from recovery_cli.version import __version__

_CHARACTERS_ACROSS_A_PAGE = 115


def page(
    problem: Problem,
    *,
    title: str,
    facts: Sequence[str],
    summary: Iterable[Block],
    figures: Mapping[str, str],
    to_do: Iterable[Block],
    chart: bytes | None,
    chart_label: str,
    second_chart: bytes | None = None,
    second_label: str = "",
    body_title: str,
    body: Iterable[Block],
    schedule: Iterable[Block] = (),
    appendix: Iterable[Block] = (),
    reading_notes: Sequence[str] = (),
) -> bytes:
    """The parts stand in the order of the arguments. A chart is an SVG file from `chart_bytes`."""
    environment = Environment(
        loader=PackageLoader("recovery_cli.output.formats", "."),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["printable"] = lambda text: printable(str(text))
    environment.filters["unbroken"] = lambda text: unbroken(text, "\N{NO-BREAK SPACE}")
    parts = {"summary": summary, "to_do": to_do, "body": body, "schedule": schedule, "appendix": appendix}
    text = environment.get_template("report.html.j2").render(
        problem=problem,
        title=title,
        facts=facts,
        figures=figures,
        chart=chart and _inline(chart, chart_label),
        second_chart=second_chart and _inline(second_chart, second_label),
        body_title=body_title,
        reading_notes=reading_notes,
        version=__version__,
        **{name: _within_a_page(blocks) for name, blocks in parts.items()},
    )
    return text.encode()


def reading_notes(problem: Problem) -> list[str]:
    """The warnings whose place is in a table. They matter to whoever keeps the file, and so come last."""
    tables = {Path(path).name for path in problem.inputs} - {Path(problem.file).name}
    return [text for text in problem.warnings if any(name in text.partition(": ")[0] for name in tables)]


def _inline(svg: bytes, label: str) -> Markup:
    """Matplotlib has escaped the names. Inside HTML the chart needs no prologue, namespaces or size."""
    opening, _, rest = svg.decode().partition("<svg")[2].partition(">")
    view_box = re.findall(r'viewBox="[^"]*"', opening)[0]
    # Two charts on a page would both have a `figure_1`. What is referred to has no number at its end.
    rest = re.sub(r'<g id="[^"]*_[0-9]+"', "<g", rest)
    return Markup(f'<svg {view_box} role="img" aria-label="{Markup.escape(label)}">{rest}')


def _within_a_page(blocks: Iterable[Block]) -> list[Block]:
    return [part for block in blocks for part in (_parts(block) if isinstance(block, Table) else [block])]


def _parts(table: Table) -> Iterator[Table]:
    """Paper cannot scroll, so a table with many cycles goes on below."""
    widths = [
        max(len(str(cell)) for cell in (*column.heading.split(), "", *(row[index] for row in table.rows)))
        for index, column in enumerate(table.columns)
    ]
    widths = [
        min(width, 16) if column.kind == "prose" else width
        for width, column in zip(widths, table.columns, strict=True)
    ]
    parts = list(split_columns(widths, table.key_columns, _CHARACTERS_ACROSS_A_PAGE))
    if parts[1:] and table.columns[-1].tucks:
        yield from _parts(tucked(table, len(table.columns) - 1))
        return
    for part in parts:
        yield Table(
            table.title if part is parts[0] else f"{table.title}, continued",
            [table.columns[index] for index in part],
            [[row[index] for index in part] for row in table.rows],
            table.note if part is parts[-1] else "",
            asides=table.asides if part is parts[0] else {},
            page_note=table.page_note * (part is parts[0]),
        )
