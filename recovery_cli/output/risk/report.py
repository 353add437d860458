"""A risk study as one HTML file, on the page of a plan's report."""

from recovery_cli.core.wording import counted
from recovery_cli.output.blocks import Paragraph
from recovery_cli.output.formats.page import page, reading_notes
from recovery_cli.output.risk.chart import risk_chart
from recovery_cli.output.risk.decision import headline, outlook, things_to_do
from recovery_cli.output.risk.tables import ALL, parts
from recovery_cli.output.risk.words import Words
from recovery_cli.studies.risk.result import Risk


def risk_report(study: Risk) -> bytes:
    """The HTML file."""
    words, problem, chart = Words(study), study.problem, risk_chart(study, titled=False)
    facts = [
        counted(len(problem.ranges), "uncertain figure"),
        *[counted(study.draws, "draw")] * bool(study.draws),
    ]
    if problem.clock.stopped_at:
        facts.append(f"stopped {problem.clock.stopped_at:%a %d %b %Y, %H:%M}")
    losses = {("Loss at the likely values", "Gain at the likely values"): study.likely_loss}
    if study.start:
        losses["Expected from this start", "Expected gain from this start"] = study.start.expected_loss
    if study.loss and words.percentiles_hold:
        losses["9 in 10 at most, with hindsight", "9 in 10 gain at least, with hindsight"] = study.loss.p90
    figures = {
        labels[words.is_gain(loss)]: words.money(loss and abs(loss)) for labels, loss in losses.items()
    }
    notes = reading_notes(problem)
    warnings = (Paragraph(text, "caution") for text in study.warnings if text not in notes)
    return page(
        problem,
        title="risk",
        facts=facts,
        summary=[*headline(words), *outlook(words), *warnings],
        figures=figures,
        to_do=list(things_to_do(words, ALL)),
        chart=chart.content(".svg") if chart else None,
        chart_label="How the loss depends on what is not known",
        body_title="The playbook, and the figures behind it" if study.playbook else "The figures",
        body=list(parts(words, everything=True)),
        reading_notes=notes,
    )
