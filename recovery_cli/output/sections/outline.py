"""The order in which a result is told."""

from collections.abc import Iterator

from recovery_cli.output.blocks import Block
from recovery_cli.output.sections.headline import headline, no_plan_block, solver_note
from recovery_cli.output.sections.limits import binding_table, broken_table
from recovery_cli.output.sections.lots import differences_from_best, lines_table, lots_table
from recovery_cli.output.sections.money import money_table
from recovery_cli.output.sections.reasons import reasons
from recovery_cli.output.sections.schedule import schedule_tables
from recovery_cli.output.sections.stops import changes_table, stops_table
from recovery_cli.output.sections.view import Detail, View
from recovery_cli.planning.result import Result


def result_blocks(result: Result, detail: Detail) -> Iterator[Block]:
    if result.evaluation is None:
        yield no_plan_block(result)
        return
    view = View(result, result.evaluation, detail)
    yield from headline(view, result.problem.name)
    for part in (broken_table, decisions, justification, schedule_tables):
        yield from part(view)
    yield solver_note(view)


def decisions(view: View) -> Iterator[Block]:
    for section in (stops_table, changes_table, lots_table, differences_from_best, lines_table):
        yield from section(view)


def justification(view: View) -> Iterator[Block]:
    for section in (binding_table, reasons, money_table):
        yield from section(view)
