"""Profit against each parameter, as in the paper's Figures 2 to 4, and a tornado chart of them all."""

import math
from functools import partial
from string import ascii_lowercase
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import FuncFormatter, MaxNLocator

from recovery_cli.output.figures import decimals_for, fixed, printable
from recovery_cli.output.research import cells
from recovery_cli.output.research.panels import Chart, leave_blank, panels, wrapped
from recovery_cli.studies.sensitivity import Grid, Sensitivity

_ROUND_STEPS = [1, 2, 5, 10]
_LOWER: dict[str, Any] = {"facecolor": "white", "edgecolor": "black", "hatch": "////", "linewidth": 0.6}
_HIGHER: dict[str, Any] = {"facecolor": "0.35", "edgecolor": "black", "linewidth": 0.6}


def sensitivity_chart(study: Sensitivity, sweeps: Grid) -> Chart:
    return Chart(partial(_draw, study, sweeps), [study.problem.name, study.problem.currency, *sweeps])


def _draw(study: Sensitivity, sweeps: Grid) -> Figure:
    figure, axes = panels(len(sweeps) + 1, f"Sensitivity of {study.problem.name} (solver: {study.solver})")
    for number, (panel, title) in enumerate(zip(axes, [*sweeps, "Largest effect first"], strict=True)):
        letter = ascii_lowercase[number] if len(axes) <= len(ascii_lowercase) else number + 1
        panel.set_title(wrapped(f"({letter}) {title}", 34), loc="left", fontsize=9)
    for panel, key in zip(axes, sweeps, strict=False):
        _draw_sweep(panel, study, key, sweeps)
    _draw_tornado(axes[-1], study, sweeps)
    return figure


def _least_span(study: Sensitivity) -> float:
    """Magnified to fill a panel, a solver's last digits would look like an effect."""
    return max(1e-4 * abs(study.base.loss or 0), 1000 * study.base.noise)


def _draw_sweep(panel: Axes, study: Sensitivity, key: str, sweeps: Grid) -> None:
    series, changes = bool(study.problem.later_stops), sweeps[key]
    points = [study.points[key, change] for change in changes]
    amounts = [point.loss if series else point.profit for point in points]
    known = [amount for amount in amounts if amount is not None]
    if not known:
        leave_blank(panel, "No point has a plan")
        return
    heights = [math.nan if amount is None else amount for amount in amounts]
    panel.plot(changes, heights, color="black", linewidth=1, marker="o", markersize=2.5)
    if (now := study.base.loss if series else study.base.profit) is not None:
        panel.plot([0], [now], "D", color="black", markerfacecolor="white", label="As it stands")
    if gaps := [change for change, amount in zip(changes, amounts, strict=True) if amount is None]:
        panel.plot(
            gaps, [0.04] * len(gaps), "kx", ms=4, transform=panel.get_xaxis_transform(), label="No plan"
        )
    if gaps or key == next(iter(sweeps)):
        panel.legend(fontsize=8)
    least_span = _least_span(study)
    if max(known) - min(known) < least_span:
        panel.set_ylim(min(known) - least_span, max(known) + least_span)
    panel.yaxis.set_major_locator(MaxNLocator(6, steps=_ROUND_STEPS))
    low, high = panel.get_ylim()
    decimals = decimals_for((high - low) / 6, 1)
    panel.yaxis.set_major_formatter(FuncFormatter(lambda value, _: fixed(value, decimals)))
    panel.set_xlabel(wrapped(f"Change in {key} (%)", 36))
    panel.set_ylabel(printable(f"{'Total loss' if series else 'Profit'} ({study.problem.currency})"))


def _extremes(study: Sensitivity, key: str, sweeps: Grid) -> list[tuple[float, float]]:
    """The furthest change each way that has a plan, with its effect on the loss."""
    if study.base.loss is None:
        return []
    losses = {change: study.points[key, change].loss for change in sweeps[key]}
    effects = [(change, loss - study.base.loss) for change, loss in losses.items() if loss is not None]
    return [end for end in effects[:1] if end[0] < 0] + [end for end in effects[-1:] if end[0] > 0]


def _draw_tornado(panel: Axes, study: Sensitivity, sweeps: Grid) -> None:
    bars = {key: ends for key in sweeps if (ends := _extremes(study, key, sweeps))}
    if not bars:
        leave_blank(panel, "No loss to compare with")
        return
    order = sorted(bars, key=lambda key: max(abs(effect) for _, effect in bars[key]))
    for row, key in enumerate(order):
        for change, effect in bars[key]:
            # Half a row each, because both changes can move the loss the same way.
            offset, look = (0.18, _LOWER) if change < 0 else (-0.18, _HIGHER)
            panel.barh(row + offset, effect, height=0.36, **look)
    spans = {key: ", ".join(cells.change(round(change, 2)) for change, _ in bars[key]) for key in order}
    panel.set_yticks(range(len(order)), [f"{wrapped(key, 24)}\n({spans[key]})" for key in order])
    panel.tick_params(axis="y", length=0, labelsize=min(7, 50 / len(order)))
    panel.axvline(0, color="black", linewidth=0.8)
    panel.grid(axis="y", visible=False)
    panel.use_sticky_edges = False
    low, high = panel.get_xlim()
    panel.set_xlim(min(low, -_least_span(study)), max(high, _least_span(study)))
    panel.set_ylim(-0.6 - 0.17 * len(order), len(order) - 0.4)
    panel.xaxis.set_major_locator(MaxNLocator(4 if high - low < 1e5 else 3, steps=_ROUND_STEPS))
    panel.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:z,.10g}"))
    loss = "total loss" if study.problem.later_stops else "loss"
    panel.set_xlabel(printable(f"Change in {loss} ({study.problem.currency})"))
    handles = [Patch(label="Lowered", **_LOWER), Patch(label="Raised", **_HIGHER)]
    panel.legend(
        handles=handles,
        loc="lower center",
        ncols=2,
        fontsize=7,
        frameon=True,
        edgecolor="none",
        framealpha=1,
        borderaxespad=0.2,
    )
