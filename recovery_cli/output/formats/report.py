"""The HTML report of a plan."""

from dataclasses import replace

from recovery_cli.core.wording import counted
from recovery_cli.output.blocks import Paragraph
from recovery_cli.output.formats.gantt import gantt
from recovery_cli.output.formats.gantt.usage_chart import usage_chart
from recovery_cli.output.formats.page import page, reading_notes
from recovery_cli.output.sections.headline import headline, solver_note
from recovery_cli.output.sections.limits import broken_constraints
from recovery_cli.output.sections.outline import consequences, for_the_floor, instructions, justification
from recovery_cli.output.sections.view import Detail, View

# The manager's part stays short, whatever the plant's size; the floor's part has every lot.
_OVERVIEW = Detail(rows=15, lots=360, runs=0, see_rest="The last part of this report has more.")
_IN_FULL = Detail(rows=1000, lots=12_000, runs=6000, see_rest="An .xlsx or .csv output has the rest.")


def report(view: View) -> bytes:
    overview, in_full = replace(view, detail=_OVERVIEW), replace(view, detail=_IN_FULL)
    to_do, body = list(instructions(overview)), [*consequences(overview), *justification(overview)]
    everything = (*instructions(in_full), *consequences(in_full), *justification(in_full))
    appendix = [block for block in everything if block not in to_do and block not in body]
    notes = reading_notes(view.problem)
    warnings = (Paragraph(text, "caution") for text in view.result.warnings if text not in notes)
    return page(
        view.problem,
        title=view.title,
        facts=_facts(view),
        summary=[*headline(view), *broken_constraints(view), *warnings],
        figures=_key_figures(view),
        to_do=to_do,
        chart=gantt(view, ".svg"),
        chart_label="The runs of each line",
        second_chart=usage_chart(view, ".svg"),
        second_label="People at work and material in store",
        body_title="The plan, and why",
        body=[*body, solver_note(view)],
        schedule=for_the_floor(in_full),
        appendix=appendix,
        reading_notes=notes,
    )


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
    losses = {"": evaluation.loss}
    if view.result.history[1:] and total is not None:
        losses = {" of all stops": total, " of this plan": evaluation.loss}
    figures = {
        ("Gain" if round(loss, view.decimals) < 0 else "Loss") + whose: view.money(abs(loss))
        for whose, loss in losses.items()
    }
    figures["Profit"] = view.money(evaluation.profit)
    orders = f"{view.order_name.capitalize()}s"
    labels = (f"{orders} short", f"{orders} late") if view.is_book else ("Lots cut", "Lots late")
    counts = {
        label: f"{flags.sum():,} of {flags.size:,}"
        for label, flags in zip(labels, (evaluation.jobs.cut, evaluation.jobs.late), strict=True)
    }
    return counts | figures if view.is_book else figures | counts
