"""Lays blocks out for a terminal or a pipe."""

import textwrap
from collections.abc import Iterable

from rich.style import Style

from recovery_cli.output.blocks import Block, Bullets, Paragraph, Table, Tone
from recovery_cli.output.figures import unbroken
from recovery_cli.output.terminal.screen import STYLES, Screen
from recovery_cli.output.terminal.table import table_parts

_WIDEST_TEXT = 110
# Rich takes a fifth of a millisecond a cell, so the tables of a longer text are padded directly.
_MOST_STYLED_CELLS = 3000
# Holds a duration together while its line is wrapped. No text has it left after `Screen.show`.
_GLUE = "\0"


def render(blocks: Iterable[Block], screen: Screen) -> str:
    """The blocks as text, with a blank line between them."""
    blocks = list(blocks)
    cells = sum(len(block.rows) * len(block.columns) for block in blocks if isinstance(block, Table))
    return "\n".join(_render_block(block, screen, styled=cells <= _MOST_STYLED_CELLS) for block in blocks)


def _render_block(block: Block, screen: Screen, *, styled: bool) -> str:
    if isinstance(block, Paragraph):
        return _wrap(block.text, screen, block.tone)
    if isinstance(block, Bullets):
        body = "".join(_wrap(item, screen, bullet="- ") for item in block.items)
    else:
        body = "\n".join(table_parts(block, screen, styled=styled))
    return _wrap(block.title, screen, "strong") + body + _wrap(block.note, screen, "quiet")


def _wrap(text: str, screen: Screen, tone: Tone = "plain", bullet: str = "") -> str:
    """Breaks between words only, so that a figure stays in one piece."""
    width = min(screen.width, _WIDEST_TEXT) - len(bullet)
    lines = [line for part in text.splitlines() for line in _lines(screen.show(part), width)]
    style = Style.parse(STYLES[tone] if screen.colour else "none")
    return "".join(
        f"{' ' * len(bullet) if number else bullet}{style.render(line)}\n"
        for number, line in enumerate(lines)
    )


def _lines(text: str, width: int) -> list[str]:
    if len(text) <= width:
        return [text]
    lines = textwrap.wrap(unbroken(text, _GLUE), width, break_long_words=False, break_on_hyphens=False)
    return [line.replace(_GLUE, " ") for line in lines]
