"""Fits names into bars."""

import textwrap
from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any, Literal, NamedTuple

from matplotlib.font_manager import FontProperties
from matplotlib.text import Text
from matplotlib.textpath import text_to_path
from rich.cells import cell_len

from recovery_cli.output.figures import printable
from recovery_cli.output.formats.gantt.drawing import GREEN, Box

TEXT_SIZE = 7
_TEXT_LINE, _PADDING = 0.11, 0.02  # In inches.
_LONGEST_NAME = 28
_GROUNDS: dict[str, dict[str, Any]] = {
    "fill": {},
    "stop": {"color": "white", "fontweight": "bold"},
    "hatching": {"bbox": {"facecolor": "white", "edgecolor": "none", "pad": 0.6}},
    "shift": {"color": GREEN},
}


class Label(NamedTuple):
    box: Box
    texts: list[str]
    """The first that fits is drawn."""
    ground: Literal["fill", "stop", "hatching", "shift"] = "fill"
    names: Sequence[str] = ()
    """Failing that, the first of these that fits when wrapped or turned on its side."""


def short(name: str, most: int = _LONGEST_NAME) -> str:
    name = printable(name)
    return name if len(name) <= most else f"{name[: most // 2]}…{name[-(most // 2 - 1) :]}"


def text_of(label: Label, across: float, down: float) -> Text | None:
    """None if nothing fits. `across` and `down` are in inches a unit."""
    (left, right), (top, bottom) = label.box
    text, turned = _fitting(label, (right - left) * across, (bottom - top) * down)
    style = {
        "ha": "center",
        "va": "center",
        "size": TEXT_SIZE,
        "zorder": 4,
        "clip_on": False,
        **_GROUNDS[label.ground],
    }
    return Text((left + right) / 2, (top + bottom) / 2, text, rotation=90 * turned, **style) if text else None


def _fitting(label: Label, width: float, height: float) -> tuple[str, bool]:
    """The text for a box of these inches, and whether it stands on its side."""
    if width < _TEXT_LINE:
        return "", False
    for text, turned in _wordings(label):
        along, beside = (height, width) if turned else (width, height)
        lines = text.split("\n")
        if len(lines) * _TEXT_LINE <= beside and all(inches(line) + _PADDING <= along for line in lines):
            return text, turned
    return "", False


def _wordings(label: Label) -> Iterator[tuple[str, bool]]:
    """From the best to the least."""
    yield from ((text, False) for text in label.texts)
    for name in label.names:
        for text in (name, textwrap.fill(name, len(name) * 2 // 3 + 1, break_long_words=False)):
            yield from ((text, False), (text, True))


def inches(text: str) -> float:
    return sum(map(_advance, text))


@cache
def _advance(character: str) -> float:
    """In inches. A viewer may bring its own font for a wide character."""
    if cell_len(character) != 1:
        return cell_len(character) * TEXT_SIZE / 144
    glyph = "t" if character.isspace() else character
    width: float = text_to_path.get_text_width_height_descent(
        glyph * 20, FontProperties(size=TEXT_SIZE), False
    )[0]
    return width / 20 / 72
