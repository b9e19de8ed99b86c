"""Fit a drawing, made in points, to axes of any size. Its text and lines scale along with it."""

import textwrap
from collections.abc import Sequence

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.collections import Collection
from matplotlib.text import Text

from symctsn.display import canvas
from symctsn.display.plots.graph.geometry import Array

_INCH = 72
_LEAST, _MOST, _MOST_UNNAMED = (7.0, 3.0), 28.0, 12.0  # Of a figure, in inches.
_BORDER = (0.2, 1.3)  # For the title and the legend.
_LEGEND = 30  # Its usual height, in points.
_MAX_SCALE = 1.3
_KEY_FONT, _SMALL_KEY_FONT = 8, 6
_NARROW = 300  # Points of width, under which the legend would crowd out the drawing.


def make_room(ax: Axes, size: complex, named: bool) -> float:
    """Size the figure for a drawing, if it is ours. The scale at which the drawing will then be."""
    inches = np.array([size.real, size.imag]) / _INCH
    grown = np.clip(5.5 / inches.max(), 1, _MAX_SCALE)
    scale = min(grown, (_MOST if named else _MOST_UNNAMED) / inches.max())
    canvas.resize(ax, *np.maximum(scale * inches + _BORDER, _LEAST))
    return float(((_room(ax) - [0, _LEGEND]) / _INCH / inches).min())


def _room(ax: Axes) -> Array:
    """The width and height of the axes, in points."""
    pixels = np.multiply(ax.get_position(original=True).size, ax.figure.bbox.size)
    return np.array(pixels * _INCH / ax.figure.dpi)


def fit(
    ax: Axes, size: complex, artists: Sequence[Artist], keys: Sequence[Artist], notes: Sequence[str]
) -> None:
    """Show the whole of a drawing, not much larger than it was made, above its keys and notes."""
    width, height = _room(ax)
    font = _KEY_FONT if width > _NARROW else _SMALL_KEY_FONT
    letters = width / font
    legend = ax.legend(
        handles=keys,
        title=textwrap.fill(" ".join(notes), max(20, int(1.9 * letters))),
        ncols=len(keys) if letters > 6.9 * len(keys) else max(1, int(letters / 8)),
        loc="upper center",
        bbox_to_anchor=(size.real / 2, size.imag),
        bbox_transform=ax.transData,
        borderaxespad=0,
        columnspacing=1.2,
        handlelength=14 / font,
        numpoints=1,
        fontsize=font,
        title_fontsize=font,
        frameon=False,
    )
    legend.get_title().set(color="0.3", multialignment="center")
    below = min(legend.get_window_extent().height * _INCH / ax.figure.dpi, height / 2)
    scale = min(width / size.real, (height - below) / size.imag, _MAX_SCALE)
    across = max(width / _MAX_SCALE - size.real, 0) / 2
    down = max((height - below) / _MAX_SCALE - size.imag, 0) / 2
    ax.set(xlim=(-across, size.real + across), ylim=(size.imag + below / scale + down, -down))
    ax.set_aspect("equal", anchor="N")  # If centred, constrained layout may crop the title.
    ax.set_axis_off()
    ax.add_artist(_Scaler(ax, artists))


class _Scaler(Artist):
    """Drawn first, once the axes have their final size, it rescales the text and lines to suit."""

    zorder = -1

    def __init__(self, ax: Axes, artists: Sequence[Artist]) -> None:
        super().__init__()
        self._ax, self._artists, self._scale = ax, artists, 1.0
        self.set_in_layout(False)

    def draw(self, renderer: RendererBase) -> None:
        points = self._ax.bbox.width * _INCH / self._ax.figure.dpi
        scale = max(points / abs(self._ax.viewLim.width), 0.2)
        change, self._scale = scale / self._scale, scale
        if abs(change - 1) < 1e-9:
            return
        for artist in self._artists:
            if isinstance(artist, Text):
                artist.set_fontsize(change * float(artist.get_fontsize()))
            elif isinstance(artist, Collection):
                artist.set_linewidth(list(change * np.atleast_1d(artist.get_linewidth())))
