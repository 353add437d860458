"""What the reader's terminal can do."""

from dataclasses import dataclass
from typing import TextIO

from rich.cells import cell_len
from rich.console import Console

from recovery_cli.output.blocks import Tone
from recovery_cli.output.figures import printable, unbroken

_ANSI_CODES: dict[Tone, int] = {"strong": 1, "quiet": 2, "bad": 31, "good": 32, "caution": 33}
# Holds a duration together while its line is wrapped. No text has it left after `Screen.show`.
_GLUE = "\0"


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
        return f"\x1b[{_ANSI_CODES[tone]}m{text}\x1b[0m" if self.colour and tone != "plain" else text

    @property
    def rule(self) -> str:
        """The character for a line across."""
        return "─" if self.encoding.lower().startswith("utf") else "-"


def width_of(text: str) -> int:
    return len(text) if text.isascii() else cell_len(text)


def wrapped(text: str, width: int) -> list[str]:
    """Breaks between words only, and never inside a duration, so that a figure stays in one piece."""
    if width_of(text) <= width:
        return [text]
    lines = [""]
    for word in unbroken(text, _GLUE).split(" "):
        whole = word.replace(_GLUE, " ")
        if not lines[-1]:
            lines[-1] = whole
        elif width_of(lines[-1]) + 1 + width_of(whole) <= width:
            lines[-1] += f" {whole}"
        else:
            lines.append(whole)
    return [line.rstrip() for line in lines]
