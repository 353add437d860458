"""Lays blocks out for a terminal or a pipe."""

from collections.abc import Iterable

from recovery_cli.output.blocks import Block, Bullets, Paragraph, Tone
from recovery_cli.output.terminal.screen import Screen, wrapped
from recovery_cli.output.terminal.table import table_parts

_WIDEST_TEXT = 110


def render(blocks: Iterable[Block], screen: Screen) -> str:
    """The blocks as text, with a blank line between them."""
    return "\n".join(_render_block(block, screen) for block in blocks)


def _render_block(block: Block, screen: Screen) -> str:
    if isinstance(block, Paragraph):
        return _wrap(block.text, screen, block.tone)
    if isinstance(block, Bullets):
        body = "".join(_wrap(item, screen, bullet="- ") for item in block.items)
    else:
        body = "\n".join(table_parts(block, screen))
    return _wrap(block.title, screen, "strong") + body + _wrap(block.note, screen, "quiet")


def _wrap(text: str, screen: Screen, tone: Tone = "plain", bullet: str = "") -> str:
    width = min(screen.width, _WIDEST_TEXT) - len(bullet)
    lines = [line for part in text.splitlines() for line in wrapped(screen.show(part), width)]
    return "".join(
        f"{' ' * len(bullet) if number else bullet}{screen.paint(line, tone)}\n"
        for number, line in enumerate(lines)
    )
