"""What every chart shares: its style, fonts for any script, and saving as SVG or PNG."""

import contextlib
import io
import logging
import warnings
from collections.abc import Iterable, Iterator

import matplotlib
from matplotlib import font_manager
from matplotlib.figure import Figure

_BASE_FONT = "DejaVu Sans"


@contextlib.contextmanager
def chart_style(texts: Iterable[str] = ()) -> Iterator[None]:
    """Draw and save a figure inside this. `texts` are the user's names that the figure will show."""
    # It would report on building its font cache, and on every font that it substitutes.
    logging.getLogger("matplotlib").setLevel(logging.ERROR)
    with matplotlib.rc_context(), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(
            {
                "font.family": [*_fonts_for("".join(texts))[0], "sans-serif"],
                "font.size": 9,
                "text.parse_math": False,  # A name may hold dollar signs.
                "svg.fonttype": "none",  # Text stays text, to search and to copy.
                "svg.hashsalt": "recovery",  # The same chart gives the same bytes.
                "axes.spines.top": False,
                "axes.spines.right": False,
                "legend.frameon": False,
            }
        )
        yield


def chart_bytes(figure: Figure, suffix: str) -> bytes:
    page = io.BytesIO()
    if suffix == ".svg":
        figure.savefig(page, format="svg", metadata=dict.fromkeys(["Creator", "Date", "Format", "Type"]))
    else:
        figure.savefig(page, format="png", dpi=150)
    return page.getvalue()


def characters_without_font(texts: Iterable[str]) -> str:
    """Those that a PNG file would show as boxes. An SVG file leaves fonts to its viewer."""
    return _fonts_for("".join(texts))[1]


def _fonts_for(text: str) -> tuple[list[str], str]:
    """Installed fonts that together cover the text, and the characters that none has."""
    families, missing = [_BASE_FONT], {char for char in text if not char.isascii()}
    fonts = sorted(
        # The last resort has a box for every character.
        (font for font in font_manager.fontManager.ttflist if "Last Resort" not in font.name),
        key=lambda font: (font.name != _BASE_FONT, "Sans" not in font.name, font.name),
    )
    for font in fonts:
        if not missing:
            break
        if font.style == "normal" and font.weight == 400:
            with contextlib.suppress(OSError, RuntimeError):
                face = font_manager.get_font(font.fname)
                if covered := {char for char in missing if face.get_char_index(ord(char))}:
                    families += [font.name] * (font.name not in families)
                    missing -= covered
    return families, "".join(sorted(missing))
