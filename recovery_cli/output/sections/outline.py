"""The order in which a result is told."""

from collections.abc import Iterator

from recovery_cli.output.blocks import Block
from recovery_cli.output.sections.actions import lever_savings, things_to_do
from recovery_cli.output.sections.blame import choices
from recovery_cli.output.sections.calls import whom_to_call
from recovery_cli.output.sections.differences import differences_from_best
from recovery_cli.output.sections.headline import headline, no_plan_block, solver_note
from recovery_cli.output.sections.holdups import why_late
from recovery_cli.output.sections.in_force import closed_lines, firm_orders, since_the_issued_plan
from recovery_cli.output.sections.limits import binding_table, broken_constraints
from recovery_cli.output.sections.lines import lines_table, stores_table
from recovery_cli.output.sections.lots import lots_table
from recovery_cli.output.sections.money import money_table
from recovery_cli.output.sections.orders import late_orders, orders_before_the_last_stop, run_now
from recovery_cli.output.sections.reasons import reasons
from recovery_cli.output.sections.resources import given_up, outside_and_trucks, people_and_material
from recovery_cli.output.sections.schedule import schedule_tables
from recovery_cli.output.sections.stops import changes_table, stops_table
from recovery_cli.output.sections.view import Detail, View
from recovery_cli.planning.result import Result


def result_blocks(result: Result, detail: Detail) -> Iterator[Block]:
    """The paragraphs and tables that `plan` and `evaluate` print."""
    if result.evaluation is None:
        yield no_plan_block(result)
        return
    view = View(result, result.evaluation, detail)
    yield from headline(view, result.problem.name)
    for part in (broken_constraints, instructions, consequences, justification, for_the_floor):
        yield from part(view)
    yield solver_note(view)


def instructions(view: View) -> Iterator[Block]:
    if not len(view.evaluation.jobs):
        return
    if view.is_book and not view.given:
        yield from run_now(view)
    for section in (things_to_do, differences_from_best, closed_lines, since_the_issued_plan, lever_savings):
        yield from section(view)


def consequences(view: View) -> Iterator[Block]:
    of_orders = (
        orders_before_the_last_stop,
        late_orders,
        whom_to_call,
        choices,
        why_late,
        firm_orders,
        given_up,
        stores_table,
        people_and_material,
    )
    own = of_orders if view.is_book else (lots_table, stores_table, lines_table)
    for section in (stops_table, changes_table, *own):
        yield from section(view)


def for_the_floor(view: View) -> Iterator[Block]:
    yield from outside_and_trucks(view)
    yield from schedule_tables(view)


def justification(view: View) -> Iterator[Block]:
    for section in (binding_table, reasons, money_table) if len(view.evaluation.jobs) else ():
        yield from section(view)
