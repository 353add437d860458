"""A risk study as one figure, with a panel for each part that applies."""

import math
from collections.abc import Callable
from functools import partial

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator, PercentFormatter

from recovery_cli.output.figures import printable, quantity
from recovery_cli.output.risk.words import NO_PLAN, Words, trouble_of
from recovery_cli.output.studies.panels import Chart, panels, wrapped
from recovery_cli.studies.risk.result import FuzzyLoss, LossSpread, Playbook, Risk, Start

_BLUE, _ORANGE, _RED, _GREY = "#1d5a96", "#d97706", "#a11d16", "#56616e"
_MOST_PLAYBOOKS, _MOST_SWINGS = 2, 8
_LEGEND = {"fontsize": 8, "frameon": True, "framealpha": 0.85, "edgecolor": "none"}


def risk_chart(study: Risk, *, titled: bool = True) -> Chart | None:
    """None if there is nothing to draw."""
    words, parts = Words(study), list[tuple[str, Callable[[Axes], None]]]()
    for book in (study.playbook or ())[:_MOST_PLAYBOOKS]:
        if any(row.loss is not None for row in book.rows):
            title = f"The loss by {words.subject(words.ranges[book.key])}"
            parts.append((title, partial(_playbook, words, book)))
    if study.start and not study.start.can_wait and len(study.start.candidates) > 1:
        parts.append(("Which plan to start on", partial(_start, words, study.start)))
    if study.loss:
        parts.append(("The loss with hindsight", partial(_spread, words, study.loss)))
    if len(study.swings or ()) > 1 and study.likely_loss is not None:
        parts.append(("Which guess matters", partial(_swings, words, study.likely_loss)))
    if study.fuzzy and study.fuzzy.cuts[0].least is not None:
        parts.append(("The fuzzy loss", partial(_fuzzy, words, study.fuzzy)))

    def draw() -> Figure:
        figure, axes = panels(f"{study.problem.name}: risk" * titled, [title for title, _ in parts])
        for panel, (_, fill) in zip(axes, parts, strict=True):
            fill(panel)
        return figure

    subjects = [words.subject(words.ranges[swing.key]) for swing in (study.swings or ())[:_MOST_SWINGS]]
    names = [study.problem.name, study.problem.currency, *subjects, *(title for title, _ in parts)]
    return Chart(draw, names) if parts else None


def _money_axis(words: Words, panel: Axes, side: str, label: str = "loss") -> None:
    axis = panel.xaxis if side == "x" else panel.yaxis
    axis.set_label_text(printable(f"{label} ({words.problem.currency})"))
    axis.set_major_locator(MaxNLocator(4 if side == "x" else 5, steps=[1, 2, 2.5, 5, 10]))
    axis.set_major_formatter(FuncFormatter(lambda value, _: quantity(round(value, 8))))


def _playbook(words: Words, book: Playbook, panel: Axes) -> None:
    hour = words.problem.clock.hour
    losses = [math.nan if row.loss is None else row.loss for row in book.rows]
    panel.plot([row.downtime / hour for row in book.rows], losses, "o-", color=_BLUE, markersize=4)
    panel.axvline(words.ranges[book.key].likely_value / hour, color=_GREY, linestyle=":", label="likely")
    if book.no_loss_until is not None and book.no_loss_until > book.rows[0].downtime:
        span = book.rows[0].downtime / hour, book.no_loss_until / hour
        panel.axvspan(*span, color="#dcefdc", zorder=0, label="no sale need be lost")
    if without := [row.downtime / hour for row in book.rows if row.loss is None]:
        top = [0.97] * len(without)
        panel.plot(without, top, "x", color=_RED, transform=panel.get_xaxis_transform(), label=NO_PLAN)
    panel.set_xlabel(f"{trouble_of(book).time} (working hours)")
    _money_axis(words, panel, "y")
    panel.legend(loc="best", **_LEGEND)


def _start(words: Words, start: Start, panel: Axes) -> None:
    hour, candidates = words.problem.clock.hour, start.candidates
    losses = [each.expected_loss for each in candidates]
    panel.plot([each.downtime / hour for each in candidates], losses, "o-", color=_BLUE, markersize=4)
    if risky := [each for each in candidates if each.no_plan > start.no_plan]:
        places = [each.downtime / hour for each in risky], [each.expected_loss for each in risky]
        panel.plot(*places, "x", color=_RED, markersize=9, label="more often ends with no plan")
    panel.plot(
        start.downtime / hour, start.expected_loss, "*", color=_ORANGE, markersize=14, label="start on this"
    )
    panel.set_xlabel(f"{words.trouble.time} planned for (working hours)")
    # Without the zero, a trifle between two starts would look like a gulf.
    panel.axhline(0, color=_GREY, linewidth=0.8)
    panel.margins(y=0.12)
    _money_axis(words, panel, "y", "expected loss")
    panel.legend(loc="best", **_LEGEND)


def _spread(words: Words, loss: LossSpread, panel: Axes) -> None:
    shares = [number / len(loss.losses) for number in range(len(loss.losses) + 1)]
    panel.step([loss.losses[0], *loss.losses], shares, where="post", color=_BLUE)
    panel.axvline(loss.mean, color=_GREY, linestyle=":", label=printable(f"mean {words.money(loss.mean)}"))
    panel.plot(loss.p90, 0.9, "o", color=_ORANGE, label=printable(f"9 in 10 at most {words.money(loss.p90)}"))
    panel.set(ylabel="cases that lose no more", ylim=(0, 1.03))
    panel.yaxis.set_major_formatter(PercentFormatter(1.0))
    _money_axis(words, panel, "x")
    panel.legend(loc="lower right", **_LEGEND)


def _swings(words: Words, likely: float, panel: Axes) -> None:
    swings = (words.study.swings or ())[:_MOST_SWINGS]
    for end, colour, offset in (("low", _BLUE, -0.18), ("high", _ORANGE, 0.18)):
        losses = [getattr(swing, end) for swing in swings]
        widths = [0.0 if loss is None else loss - likely for loss in losses]
        places = [row + offset for row in range(len(swings))]
        panel.barh(places, widths, 0.36, left=likely, color=colour, label=f"at its {end} end")
        for place in (place for place, loss in zip(places, losses, strict=True) if loss is None):
            panel.text(likely, place, f" {NO_PLAN} if {end}", color=_RED, va="center", fontsize=7)
    panel.axvline(likely, color=_GREY, linewidth=0.8)
    panel.set_yticks(
        range(len(swings)), [wrapped(words.subject(words.ranges[s.key]), 20) for s in swings], fontsize=7.5
    )
    panel.set_ylim(len(swings) + 0.2, -0.6)
    panel.use_sticky_edges = False
    panel.grid(axis="y", visible=False)
    _money_axis(words, panel, "x")
    panel.legend(loc="lower center", ncols=2, columnspacing=0.8, handlelength=1, **_LEGEND)


def _fuzzy(words: Words, fuzzy: FuzzyLoss, panel: Axes) -> None:
    cuts = [
        (cut.alpha, cut.least, cut.most)
        for cut in fuzzy.cuts
        if cut.least is not None and cut.most is not None
    ]
    alphas, least, most = zip(*cuts, strict=True)
    panel.fill_betweenx(alphas, least, most, color=_BLUE, alpha=0.15, linewidth=0)
    panel.plot([*least, *reversed(most)], [*alphas, *reversed(alphas)], "o-", color=_BLUE, markersize=4)
    if fuzzy.signed_distance is not None:
        label = printable(f"signed distance {words.money(fuzzy.signed_distance)}")
        panel.axvline(fuzzy.signed_distance, color=_GREY, linestyle=":", label=label)
        panel.legend(loc="lower center", **_LEGEND)
    panel.set(ylabel="alpha", yticks=[cut.alpha for cut in fuzzy.cuts], ylim=(0, 1.05))
    _money_axis(words, panel, "x")
