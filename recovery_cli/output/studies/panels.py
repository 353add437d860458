"""What the experiments' charts share. They use only black and grey, as a journal prints them."""

import math
import textwrap
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from string import ascii_lowercase

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine

from recovery_cli.output.charts import characters_without_font, chart_bytes, chart_style
from recovery_cli.output.figures import printable

_PANEL_INCHES = (3.8, 2.9)


@dataclass(frozen=True, slots=True)
class Chart:
    draw: Callable[[], Figure]
    names: Sequence[str]
    """The user's own words in it, for which it needs fonts."""

    def content(self, suffix: str) -> bytes:
        with chart_style(self.names):
            return chart_bytes(self.draw(), suffix)

    def warnings(self, suffix: str) -> list[str]:
        missing = characters_without_font(self.names) if suffix == ".png" else ""
        return [f"the PNG chart shows boxes for {missing[:20]}, for lack of a font"] if missing else []


def panels(title: str, titles: Sequence[str]) -> tuple[Figure, list[Axes]]:
    """A panel for each of the titles, lettered so that a caption can refer to it."""
    count = len(titles)
    columns = 1 if count == 1 else 2 if count <= 6 else math.ceil(math.sqrt(count) * 0.8)
    rows = math.ceil(count / columns)
    width, height = (side * (1.45 if count == 1 else 1) for side in _PANEL_INCHES)
    spacing = ConstrainedLayoutEngine(w_pad=0.1, h_pad=0.08)
    figure = Figure(figsize=(width * columns, height * rows + 0.5), layout=spacing)
    figure.suptitle(wrapped(title, int(11 * width * columns)), fontweight="bold", fontsize=10)
    axes = [figure.add_subplot(rows, columns, number + 1) for number in range(count)]
    for number, (panel, name) in enumerate(zip(axes, titles, strict=True)):
        letter = ascii_lowercase[number] if count <= len(ascii_lowercase) else number + 1
        panel.set_title(wrapped(f"({letter}) {name}" if count > 1 else name, 38), loc="left", fontsize=9)
        panel.grid(color="0.9", linewidth=0.6)
        panel.set_axisbelow(True)
    return figure, axes


def wrapped(text: str, width: int) -> str:
    return textwrap.fill(printable(text), width, max_lines=3)


def leave_blank(panel: Axes, reason: str) -> None:
    panel.text(0.5, 0.5, reason, ha="center", va="center", transform=panel.transAxes)
    panel.set(xticks=[], yticks=[])
