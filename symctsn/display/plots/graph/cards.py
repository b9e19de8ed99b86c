"""An element's card: a pie of its chances and, where there is room, its name and P(ACTIVE)."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

from symctsn.base.text import printable
from symctsn.display import canvas
from symctsn.display.plots.graph.geometry import CORNER, Array, xy
from symctsn.model.status import Chances

FONT = 8.5
LARGE_FONT = 18.0  # For a name with nothing under it, in a drawing that is to be much reduced.
DISC = 2 * CORNER * (1 + 1j)  # The size of a card without a name.
_LETTERS, _LINES, _LEADING = 20, 5, 10.5
_INDENT = 2 * CORNER + 2.5


def wrapped(name: str) -> list[str]:
    """A name's lines, broken at separators if it has any. A vast one loses its middle.

    >>> wrapped("Cyclin_D_Cdk4_complex_nucleus")
    ['Cyclin_D_Cdk4_', 'complex_nucleus']
    """
    lines = [""]
    for word in re.findall(rf"[^\W_]{{1,{_LETTERS - 1}}}[\W_]?|.", printable(name)):
        if len(lines[-1] + word) > _LETTERS:
            lines.append("")
        lines[-1] += word
    return lines if len(lines) <= _LINES else [*lines[: _LINES - 2], "…", lines[-1]]


def percentage(chances: Chances, sampled: bool) -> str:
    """P(ACTIVE), as 0% or 100% only if it is exactly that. A sample cannot tell that it is."""
    if not chances.active:
        return "none" if sampled else "0%"
    if not (chances.on or chances.off):
        return "all" if sampled else "100%"
    text = f"{float(chances.active):.0%}"
    return {"0%": "<1%", "100%": ">99%"}.get(text, text)


def measure(names: Sequence[str], points: float = FONT) -> Array:
    """The size of each name's card, in a font of some points."""
    font, leading = FontProperties(size=points), _LEADING * points / FONT

    def size(lines: list[str]) -> complex:
        widths = [text_to_path.get_text_width_height_descent(t, font, False)[0] for t in lines]
        return complex(_INDENT + 1.06 * max(*widths, 19) + 7, DISC.imag + leading * len(lines[1:]))

    return np.array([size(wrapped(name)) for name in names])


def outlines(centres: Array, sizes: Array) -> Array:
    """The corners of polygons that pass for rounded boxes."""
    turns = np.exp(0.5j * np.pi * (np.arange(4)[:, None] + np.linspace(0, 1, 10))).ravel()
    across, down = np.repeat([[1, -1, -1, 1], [1, 1, -1, -1]], 10, axis=1)
    inner = (sizes - DISC)[:, None] / 2
    rims: Array = centres[:, None] + inner.real * across + 1j * inner.imag * down + CORNER * turns
    return rims


def draw_pies(ax: Axes, centres: Array, sizes: Array, chances: Sequence[Chances]) -> None:
    """At the left of each card: ON, OFF and ACTIVE, clockwise from the top."""
    middles = (centres - sizes.real / 2 + CORNER)[:, None]
    shares = np.array([[*map(float, each)] for each in chances])
    specks = len(centres) > 2000  # A rim would hide their colours.
    parted: dict[str, Any] = {"ec": "white", "lw": 0 if specks else 0.5}  # It helps in grey.
    along = np.linspace(0, 1, 12 if specks else 48)
    for (status, colour), share, end in zip(
        canvas.STATUS_COLOURS.items(), shares.T, shares.cumsum(1).T, strict=True
    ):
        turns = (end - share)[:, None] + np.outer(share, along)
        wedges = np.hstack([middles, middles - 1j * CORNER * np.exp(2j * np.pi * turns)])
        ax.add_collection(PolyCollection(xy(wedges), fc=colour, gid=status, zorder=4, **parted))
    if not specks:
        rims = outlines(middles[:, 0], np.full(len(centres), DISC))
        ax.add_collection(PolyCollection(xy(rims), fc="none", ec="0.25", lw=0.6, zorder=4))


def draw_labels(
    ax: Axes, centres: Array, sizes: Array, names: Sequence[str], notes: Sequence[str] | None
) -> None:
    """The cards, each with its name above a note; or if there are no notes, in the large font."""
    cards = xy(outlines(centres, sizes))
    ax.add_collection(PolyCollection(cards, fc="white", ec="0.45", lw=0.6, zorder=3, gid="cards"))
    for index, (corner, name) in enumerate(zip(centres - sizes.conj() / 2, names, strict=True)):
        left, bottom = corner.real + _INDENT, corner.imag
        label = "\n".join(map(canvas.literal, wrapped(name)))
        rows = [(label, 7.0, LARGE_FONT, "black")]
        if notes:
            rows = [(label, 14.8, FONT, "black"), (notes[index], 4, 7, "0.3")]
        for text, raised, size, colour in rows:
            ax.text(left, bottom - raised, text, size=size, color=colour, zorder=5).set(
                linespacing=1.15, clip_on=True, in_layout=False, usetex=False
            )
