"""What the reader's terminal can do."""

import io
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TextIO

from rich.cells import cell_len
from rich.console import Console, Group, RenderableType
from rich.style import Style

from recovery_cli.output.blocks import Tone
from recovery_cli.output.figures import printable, unbroken

STYLES: dict[Tone, Style] = {
    "plain": Style(),
    "strong": Style(bold=True),
    "quiet": Style(dim=True),
    "bad": Style(color="red"),
    "good": Style(color="green"),
    "caution": Style(color="yellow"),
}
GLUE = "\uffff"
"""Stands for a space that must be neither broken at nor dropped. No text has it left after `Screen.show`."""


@dataclass(frozen=True, slots=True)
class Screen:
    """Worker processes get this in place of the terminal."""

    width: int = 80
    colour: bool = False
    encoding: str = "utf-8"

    @classmethod
    def of(cls, stream: TextIO) -> "Screen":
        console = Console(file=stream)
        colour = console.color_system is not None and not console.legacy_windows and not console.no_color
        return cls(max(console.width, 20), colour, console.encoding)

    def show(self, text: str) -> str:
        """The text with whatever this screen cannot print spelled out."""
        if text.isascii() and text.isprintable():
            return text
        return printable(text).encode(self.encoding, "backslashreplace").decode(self.encoding)

    def paint(self, text: str, tone: Tone) -> str:
        return STYLES[tone].render(text) if self.colour else text

    def draw(self, pieces: Iterable[RenderableType], width: int) -> str:
        """What Rich makes of them, one below the other, whatever terminal this process itself has."""
        page = io.StringIO()
        console = Console(
            file=page,
            width=width,
            height=1,
            color_system="standard" if self.colour else None,
            no_color=False,
            force_jupyter=False,
            legacy_windows=False,
        )
        console.print(Group(*pieces), crop=False)
        return "\n".join(line.rstrip(" ") for line in page.getvalue().replace(GLUE, " ").split("\n"))

    @property
    def rule(self) -> str:
        """The character for a line across."""
        return "─" if self.encoding.lower().startswith("utf") else "-"


def width_of(text: str) -> int:
    return len(text) if text.isascii() else cell_len(text)


def glued(text: str) -> str:
    return unbroken(text, GLUE)


def wrapped(text: str, width: int) -> list[str]:
    """Breaks between words only, and never inside a duration, so that a figure stays in one piece."""
    if width_of(text) <= width:
        return [text]
    lines = [""]
    for word in glued(text).split(" "):
        whole = word.replace(GLUE, " ")
        if not lines[-1]:
            lines[-1] = whole
        elif width_of(lines[-1]) + 1 + width_of(whole) <= width:
            lines[-1] += f" {whole}"
        else:
            lines.append(whole)
    return [line.rstrip() for line in lines]
