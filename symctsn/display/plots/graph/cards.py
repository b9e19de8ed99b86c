"""An element's card: a pie of its chances and, where there is room, its name and P(ACTIVE)."""

import re
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection, PolyCollection
from matplotlib.font_manager import FontProperties
from matplotlib.patches import BoxStyle
from matplotlib.textpath import text_to_path
from matplotlib.transforms import Bbox

from symctsn.arithmetic.doubles import Doubles
from symctsn.base.text import printable
from symctsn.display import canvas
from symctsn.model.status import Chances
from symctsn.questions.elements import ElementProbabilities

# Lengths and fonts are in points, and were chosen by eye.
FONT = 8.5
"""For a name with P(ACTIVE) under it."""

LARGE_FONT = 18.0
"""For a name alone, in a picture that is to be much reduced."""

_PERCENTAGE_FONT = 7.0
_HEIGHT = 26.0  # Of a card with one line. A card without a name is as wide as it is high.
_PIE_RADIUS, _CORNER_RADIUS = 11.5, 6.0
_NAME_INDENT, _RIGHT_MARGIN = 27.0, 4.0
_NAME_BASELINE, _LARGE_NAME_BASELINE, _PERCENTAGE_BASELINE = 14.8, 7.0, 4.0  # Above the bottom.
_LINE_HEIGHT = 1.24  # As a multiple of the font.
_MIN_TEXT_WIDTH = 19.0  # That of "100%".
_HINTING = 1.06  # Text that is fitted to pixels may be this much wider than its outline.
_MAX_LETTERS, _MAX_LINES = 20, 5  # Of a name's line, and of a name.
_MAX_OUTLINED = 2000  # More pies than this are so small that outlines would hide their colours.


def measure(names: Sequence[str], font: float | None) -> Doubles:
    """A row (width, height) for each name's card. With no font, a card is only its pie."""
    if font is None:
        return np.full((len(names), 2), _HEIGHT)
    sizes = []
    for lines in map(_wrapped, names):
        text_width = max(_MIN_TEXT_WIDTH, *(_width(line, font) for line in lines))
        width = _NAME_INDENT + _HINTING * text_width + _RIGHT_MARGIN
        sizes.append((width, _HEIGHT + _LINE_HEIGHT * font * (len(lines) - 1)))
    return np.array(sizes)


def _width(text: str, font: float) -> float:
    properties = FontProperties(size=font)
    return float(text_to_path.get_text_width_height_descent(text, properties, ismath=False)[0])


def _wrapped(name: str) -> list[str]:
    """A name's lines, broken at separators if it has any. A very long one loses its middle.

    >>> _wrapped("Cyclin_D_Cdk4_complex_nucleus")
    ['Cyclin_D_Cdk4_', 'complex_nucleus']
    """
    word_and_separator = rf"[^\W_]{{1,{_MAX_LETTERS - 1}}}[\W_]?"
    lines = [""]
    for word in re.findall(f"{word_and_separator}|.", printable(name)):
        if len(lines[-1] + word) > _MAX_LETTERS:
            lines.append("")
        lines[-1] += word
    if len(lines) > _MAX_LINES:
        return [*lines[: _MAX_LINES - 2], "…", lines[-1]]
    return lines


def draw(ax: Axes, result: ElementProbabilities, centres: Doubles, font: float | None) -> None:
    """Draw each element's card, with the pie at its left."""
    sizes = measure(result.names, font)
    pie_centres = centres.copy()
    pie_centres[:, 0] -= (sizes[:, 0] - _HEIGHT) / 2
    _draw_pies(ax, pie_centres, result)
    if font is None:
        return
    corners = zip(centres - sizes / 2, centres + sizes / 2, strict=True)
    cards = [Bbox([lower_left, upper_right]) for lower_left, upper_right in corners]
    draw_rounded(ax, cards, facecolor="white", edgecolor="0.45", zorder=3, gid="cards")
    for card, name, chances in zip(cards, result.names, result, strict=True):
        label = "\n".join(map(canvas.literal, _wrapped(name)))
        if font == LARGE_FONT:
            _write(ax, card, label, _LARGE_NAME_BASELINE, size=font, color="black")
        else:
            _write(ax, card, label, _NAME_BASELINE, size=font, color="black")
            active = _percentage(chances, sampled=result.method == "sampling")
            _write(ax, card, active, _PERCENTAGE_BASELINE, size=_PERCENTAGE_FONT, color="0.3")


def draw_rounded(ax: Axes, boxes: Iterable[Bbox], **style: Any) -> None:
    """Draw boxes with rounded corners."""
    rounded = BoxStyle.Round(pad=0, rounding_size=_CORNER_RADIUS)
    outlines = [rounded(box.x0, box.y0, box.width, box.height, mutation_size=1) for box in boxes]
    ax.add_collection(PathCollection(outlines, linewidth=0.6, **style))


def _draw_pies(ax: Axes, centres: Doubles, chances: Sequence[Chances]) -> None:
    """ON, OFF and ACTIVE, clockwise from the top. White lines part them, for printing in grey."""
    outlined = len(centres) <= _MAX_OUTLINED
    corner_count, line_width = (48, 0.5) if outlined else (12, 0)
    starts = np.zeros(len(centres))
    for status, shares in zip(canvas.STATUS_COLOURS, np.array(chances, float).T, strict=True):
        arcs = _arcs(centres, starts, starts + shares, corner_count)
        wedges = PolyCollection(list(np.hstack([centres[:, None], arcs])), gid=status, zorder=4)
        wedges.set(facecolor=canvas.STATUS_COLOURS[status], edgecolor="white", linewidth=line_width)
        ax.add_collection(wedges)
        starts += shares
    if outlined:
        circles = PolyCollection(_arcs(centres, 0, 1, corner_count), zorder=4)
        circles.set(facecolor="none", edgecolor="0.25", linewidth=0.6)
        ax.add_collection(circles)


def _arcs(centres: Doubles, start: Doubles | float, end: Doubles | float, count: int) -> Any:
    """For each pie, `count` points on its circle, from one fraction of a turn to another."""
    angles = 2 * np.pi * np.linspace(start, end, count, axis=-1)
    return centres[:, None] + _PIE_RADIUS * np.stack([np.sin(angles), np.cos(angles)], axis=-1)


def _write(ax: Axes, card: Bbox, words: str, baseline: float, **style: Any) -> None:
    text = ax.text(card.x0 + _NAME_INDENT, card.y0 + baseline, words, zorder=5, **style)
    text.set(linespacing=1.15, clip_on=True, in_layout=False, usetex=False)


def _percentage(chances: Chances, sampled: bool) -> str:
    """P(ACTIVE), as 0% or 100% only if it is exactly that. A sample cannot tell that it is."""
    if not chances.active:
        return "none" if sampled else "0%"
    if not (chances.on or chances.off):
        return "all" if sampled else "100%"
    text = f"{float(chances.active):.0%}"
    return {"0%": "<1%", "100%": ">99%"}.get(text, text)
