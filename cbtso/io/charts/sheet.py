"""What every chart shares: paper sizes, fonts, and output that is the same on every run."""

import io
import re
import warnings
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

from matplotlib import font_manager, style
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine

INK, MUTED, RULE, FAINT = "#1B2733", "#5B6773", "#B8C2CC", "#E4E9EE"

_PAPERS = {"a4": (297, 210), "a3": (420, 297)}  # millimetres, landscape
_MILLIMETRES_AN_INCH = 25.4
_BUNDLED_FONT = "DejaVu Sans"
_UNDATED: dict[str, dict[str, Any]] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f\ud800-\udfff\ufffe\uffff]")

_STYLE = {
    "font.size": 8,
    "text.color": INK,
    "text.parse_math": False,  # a name may hold dollar signs
    "axes.edgecolor": RULE,
    "xtick.color": RULE,
    "ytick.color": RULE,
    "xtick.labelcolor": INK,
    "ytick.labelcolor": INK,
    "legend.frameon": False,
    "savefig.dpi": 200,
    "svg.fonttype": "none",  # text stays text, to search and to copy
    "svg.hashsalt": "cbtso",  # else ids are random
    "pdf.fonttype": 42,
}


class ChartFile(NamedTuple):
    """A chart's bytes, and the letters that no installed font could draw."""

    content: bytes
    missing_letters: str  # those that no installed font has


def render(
    draw: Callable[[Figure], None], names: Iterable[str], format: str, paper: str
) -> ChartFile:
    """Let `draw` fill a sheet, in fonts that can spell `names`. The format is svg, png or pdf."""
    families, missing = _fonts_for({letter for name in names for letter in printable(name, 200)})
    fonts = {"font.family": [*families, "sans-serif"], "font.sans-serif": [_BUNDLED_FONT, "Arial"]}
    width, height = (side / _MILLIMETRES_AN_INCH for side in _PAPERS[paper])
    file = io.BytesIO()
    with style.context(["default", _STYLE | fonts]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")  # reported once, by the caller
        layout = ConstrainedLayoutEngine(w_pad=0.12, h_pad=0.08, rect=(0.02, 0.02, 0.96, 0.96))
        figure = Figure(figsize=(width, height), layout=layout)
        draw(figure)
        figure.savefig(file, format=format, metadata=_UNDATED.get(format))
    return ChartFile(file.getvalue(), "".join(sorted(missing)))


def printable(name: str, longest: int = 40) -> str:
    """A name on one line, short enough to leave the chart its room."""
    text = _UNPRINTABLE.sub(" ", name)
    return text if len(text) <= longest else f"{text[: longest - 1]}…"


def _fonts_for(letters: set[str]) -> tuple[list[str], set[str]]:
    """The installed families that together cover the letters, and the letters left over."""
    upright = {
        font.name: font.fname
        for font in sorted(font_manager.fontManager.ttflist, key=lambda font: font.fname)
        if (font.style, font.weight) == ("normal", 400) and not font.name.startswith("Last Resort")
    }
    families = []
    for name in sorted(upright, key=lambda name: (name != _BUNDLED_FONT, "Sans" not in name, name)):
        try:
            font = font_manager.get_font(upright[name])
        except (OSError, RuntimeError):  # removed or damaged since matplotlib listed it
            continue
        if covered := {letter for letter in letters if font.get_char_index(ord(letter))}:
            families.append(name)
            letters = letters - covered
        if not letters:
            break
    return families, letters
