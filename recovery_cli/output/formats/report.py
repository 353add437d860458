"""A plan as one HTML file that needs nothing else, and prints well."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from recovery_cli.core.wording import counted
from recovery_cli.output.blocks import Block, Paragraph, Table, split_columns
from recovery_cli.output.figures import printable, unbroken
from recovery_cli.output.formats.gantt import gantt
from recovery_cli.output.sections.headline import headline, solver_note
from recovery_cli.output.sections.limits import broken_constraints
from recovery_cli.output.sections.outline import consequences, instructions, justification
from recovery_cli.output.sections.schedule import schedule_tables
from recovery_cli.output.sections.view import Detail, View
from recovery_cli.version import __version__

# The manager's part stays short, whatever the plant's size; the floor's part has every lot.
_OVERVIEW = Detail(rows=15, lots=360, runs=0, see_rest="The last part of this report has more.")
_IN_FULL = Detail(rows=1000, lots=12_000, runs=6000, see_rest="An .xlsx or .csv output has the rest.")
_CHARACTERS_ACROSS_A_PAGE = 115


def report(view: View) -> bytes:
    environment = Environment(
        loader=PackageLoader("recovery_cli.output.formats", "."),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["printable"] = lambda text: printable(str(text))
    environment.filters["unbroken"] = lambda text: unbroken(text, "\N{NO-BREAK SPACE}")
    overview, in_full = replace(view, detail=_OVERVIEW), replace(view, detail=_IN_FULL)
    to_do, body = list(instructions(overview)), [*consequences(overview), *justification(overview)]
    everything = (*instructions(in_full), *consequences(in_full), *justification(in_full))
    appendix = [block for block in everything if block not in to_do and block not in body]
    page = environment.get_template("report.html.j2").render(
        problem=view.problem,
        title=view.title,
        to_do=_within_a_page(to_do),
        facts=_facts(view),
        figures=_key_figures(view),
        summary=[
            *headline(view),
            *broken_constraints(view),
            *(Paragraph(text, "caution") for text in view.result.warnings),
        ],
        chart=_inline(gantt(view, ".svg")),
        body=_within_a_page([*body, solver_note(view)]),
        schedule=_within_a_page(schedule_tables(in_full)),
        appendix=_within_a_page(appendix),
        version=__version__,
    )
    return page.encode()


def _facts(view: View) -> list[str]:
    problem = view.problem
    facts = [counted(len(problem.products), "product"), counted(len(view.evaluation.lines), "line")]
    if problem.orders:
        facts.insert(0, counted(len(problem.orders), "order"))
    else:
        facts.append(counted(problem.recovery_cycles, "recovery cycle" if view.has_stop else "cycle"))
    if problem.clock.stopped_at:
        facts.append(
            f"{'stopped' if view.has_stop else 'from'} {problem.clock.stopped_at:%a %d %b %Y, %H:%M}"
        )
    return facts


def _key_figures(view: View) -> dict[str, str]:
    evaluation, total = view.evaluation, view.result.total_loss
    figures = {"Loss": view.money(evaluation.loss)}
    if view.result.history[1:] and total is not None:
        figures = {"Loss of all stops": view.money(total), "Loss of this plan": figures["Loss"]}
    figures["Profit"] = view.money(evaluation.profit)
    labels = ("Orders short", "Orders late") if view.problem.orders else ("Lots cut", "Lots late")
    for label, flags in zip(labels, (evaluation.jobs.cut, evaluation.jobs.late), strict=True):
        figures[label] = f"{flags.sum():,} of {flags.size:,}"
    return figures


def _inline(svg: bytes) -> Markup:
    """Matplotlib has escaped the names. Inside HTML the chart needs no prologue, namespaces or size."""
    opening, _, rest = svg.decode().partition("<svg")[2].partition(">")
    view_box = re.findall(r'viewBox="[^"]*"', opening)[0]
    return Markup(f'<svg {view_box} role="img" aria-label="The runs of each line">{rest}')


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
    for part in parts:
        yield Table(
            table.title if part is parts[0] else f"{table.title}, continued",
            [table.columns[index] for index in part],
            [[row[index] for index in part] for row in table.rows],
            table.note if part is parts[-1] else "",
            asides=table.asides if part is parts[0] else {},
        )
