"""Profit against each parameter, as in the paper's Figures 2 to 4, and a tornado chart of them all."""

import math
from functools import partial
from typing import Any, NamedTuple

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from recovery_cli.output.figures import decimals_for, fixed, printable
from recovery_cli.output.studies import cells
from recovery_cli.output.studies.panels import Chart, leave_blank, panels, wrapped
from recovery_cli.studies.sensitivity import Change, Grid, Sensitivity, Value
from recovery_cli.studies.sweep import is_cycle_count

_ROUND_STEPS = [1, 2, 5, 10]
_BAR: dict[str, Any] = {"height": 0.36, "edgecolor": "black", "linewidth": 0.6}
_LOWERED: dict[str, Any] = _BAR | {"facecolor": "white", "hatch": "////"}
_RAISED: dict[str, Any] = _BAR | {"facecolor": "0.35"}
_WORDS = {
    "at": "time of later stops",
    "behind": "earlier lateness",
    "lost_sale_cost": "lost-sale cost",
    "produced": "units produced",
}


def sensitivity_chart(study: Sensitivity, sweeps: Grid) -> Chart:
    """A chart, still to be drawn, of the parameters in `sweeps`."""
    return Chart(partial(_draw, study, sweeps), [study.problem.name, study.problem.currency, *sweeps])


def _draw(study: Sensitivity, sweeps: Grid) -> Figure:
    titles = [*(_capitalised(_in_words(key)) for key in sweeps), "Effect on the loss"]
    figure, axes = panels(f"Sensitivity of {study.problem.name} (solver: {study.solver})", titles)
    for panel, key in zip(axes, sweeps, strict=False):
        _draw_sweep(panel, study, key, sweeps)
    _draw_tornado(axes[-1], study, sweeps)
    marks = {
        label: mark for panel in axes for mark, label in zip(*panel.get_legend_handles_labels(), strict=True)
    }
    figure.legend(marks.values(), marks, loc="outside lower center", ncols=4, fontsize=8)
    return figure


def _in_words(key: str) -> str:
    """`products.P1.unit_cost` reads "unit cost of P1"."""
    path, _, last = key.strip().rpartition(".")
    section, _, name = path.partition(".")
    words = f"depreciation {last}" if section == "depreciation" else _WORDS.get(last, last.replace("_", " "))
    return f"{words} of {name}" if name else words


def _capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def _typeset(figures: str) -> str:
    """With the minus sign that Matplotlib's own ticks have."""
    return figures.replace("-", "−")


def _loss_name(study: Sensitivity) -> str:
    return "total loss" if study.problem.later_times else "loss"


def _least_span(study: Sensitivity) -> float:
    """Magnified to fill a panel, a solver's last digits would look like an effect."""
    noise = study.base.noise or max(point.noise for point in study.points.values())
    return max(1e-4 * abs(study.base.loss or 0), 1000 * noise) or 1.0


def _place(change: Change, cycles: int) -> float:
    """Along the axis. `cycles` is the file's count if that is what changes, and else 0."""
    if isinstance(change, Value):
        return change.number
    return cycles * (1 + change / 100) if cycles else change


def _draw_sweep(panel: Axes, study: Sensitivity, key: str, sweeps: Grid) -> None:
    problem, cycles = study.problem, is_cycle_count(key)
    # Profits over windows of different lengths cannot be compared; losses can.
    by_loss = cycles or bool(problem.later_times)
    amounts, now = {}, problem.recovery_cycles if cycles else 0
    for change in sweeps[key]:
        point = study.points[key, change]
        amounts[_place(change, now)] = point.loss if by_loss else point.profit
    known = [amount for amount in amounts.values() if amount is not None]
    if not known:
        leave_blank(panel, "No point has a plan")
        return
    heights = [math.nan if amount is None else amount for amount in amounts.values()]
    panel.plot(list(amounts), heights, color="black", linewidth=1, marker="o", markersize=2.5)
    by_value = isinstance(sweeps[key][0], Value)
    if not by_value and (unchanged := amounts[now]) is not None:
        panel.plot([now], [unchanged], "D", color="black", markerfacecolor="white", label="As it stands")
    gaps = [place for place, amount in amounts.items() if amount is None]
    if gaps:
        foot = panel.get_xaxis_transform()
        panel.plot(gaps, [0.04] * len(gaps), "kx", markersize=4, transform=foot, label="No plan")

    margin = max(0.05 * (max(known) - min(known)), _least_span(study))
    panel.set_ylim(min(known) - margin * (3 if gaps else 1), max(known) + margin)
    panel.yaxis.set_major_locator(MaxNLocator(8, steps=_ROUND_STEPS))
    first, second, *_ = panel.get_yticks()
    decimals = decimals_for(1.01 * (second - first), 1)
    panel.yaxis.set_major_formatter(FuncFormatter(lambda value, _: _typeset(fixed(value, decimals))))
    panel.xaxis.set_major_locator(MaxNLocator(7, steps=_ROUND_STEPS, integer=cycles))
    label = (
        f"{_capitalised(_in_words(key))}, in the file's units"
        if by_value
        else f"Change in {_in_words(key)} (%)"
    )
    panel.set_xlabel("Recovery cycles" if cycles else wrapped(label, 36))
    name = _capitalised(_loss_name(study)) if by_loss else "Profit"
    panel.set_ylabel(printable(f"{name} ({problem.currency})"))


class _End(NamedTuple):
    change: Change
    effect: float
    """On the loss."""
    low: bool

    @property
    def text(self) -> str:
        return self.change.text if isinstance(self.change, Value) else cells.change(round(self.change, 2))

    @property
    def label(self) -> str:
        if isinstance(self.change, Value):
            return "Lowest value" if self.low else "Highest value"
        return "Parameter lowered" if self.low else "Parameter raised"


def _extremes(study: Sensitivity, key: str, sweeps: Grid) -> list[_End]:
    """The furthest change each way that has a plan."""
    if study.base.loss is None:
        return []
    losses = {change: study.points[key, change].loss for change in sweeps[key]}
    effects = [(change, loss - study.base.loss) for change, loss in losses.items() if loss is not None]
    lowest = [_End(*end, low=True) for end in effects[:1] if isinstance(end[0], Value) or end[0] < 0]
    highest = [_End(*end, low=False) for end in effects[-1:] if isinstance(end[0], Value) or end[0] > 0]
    return lowest + highest


def _draw_tornado(panel: Axes, study: Sensitivity, sweeps: Grid) -> None:
    bars = {key: ends for key in sweeps if (ends := _extremes(study, key, sweeps))}
    if not bars:
        leave_blank(panel, "No loss to compare with")
        return
    labels = []
    for row, key in enumerate(sorted(bars, key=lambda key: max(abs(end.effect) for end in bars[key]))):
        for end in bars[key]:
            # Half a row each, because both changes can move the loss the same way.
            offset, look = (0.18, _LOWERED) if end.low else (-0.18, _RAISED)
            panel.barh(row + offset, end.effect, label=end.label, **look)
        span = printable(", ".join(end.text for end in bars[key]))
        labels.append(f"{wrapped(_in_words(key), 24)}\n({_typeset(span)})")
    panel.set_yticks(range(len(labels)), labels)
    panel.tick_params(axis="y", length=0, labelsize=min(8, 55 / len(labels)))
    panel.axvline(0, color="black", linewidth=0.8)
    panel.grid(axis="y", visible=False)
    panel.use_sticky_edges = False
    low, high = panel.get_xlim()
    panel.set_xlim(min(low, -_least_span(study)), max(high, _least_span(study)))
    # A row or two would otherwise swell to fill the panel.
    spare = max(0, 3 - len(labels)) / 2
    panel.set_ylim(-0.6 - spare, len(labels) - 0.4 + spare)
    panel.xaxis.set_major_locator(MaxNLocator(4 if high - low < 1e5 else 3, steps=[1, 2, 2.5, 5, 10]))
    panel.xaxis.set_major_formatter(FuncFormatter(lambda value, _: _typeset(f"{value:z,.10g}")))
    panel.set_xlabel(printable(f"Change in {_loss_name(study)} ({study.problem.currency})"))
