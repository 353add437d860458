"""What the reader's terminal can do."""

from dataclasses import dataclass
from typing import TextIO

from rich.console import Console

from recovery_cli.output.blocks import Tone
from recovery_cli.output.figures import printable

STYLES: dict[Tone, str] = {
    "plain": "none",
    "strong": "bold",
    "quiet": "dim",
    "good": "green",
    "caution": "yellow",
    "bad": "red",
}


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

    @property
    def rules(self) -> tuple[str, str, str]:
        """The characters for a line across, a line down, and their crossing."""
        return ("─", "│", "┼") if self.encoding.lower().startswith("utf") else ("-", "|", "+")
