"""Fit a drawing, made in points, to axes of any size. Its text and lines scale along with it."""

import math
import textwrap
from collections.abc import Sequence

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.collections import Collection
from matplotlib.legend import Legend
from matplotlib.text import Text
from matplotlib.transforms import Bbox

from symctsn.arithmetic.doubles import Doubles
from symctsn.display import canvas
from symctsn.display.plots.graph.layout import POINTS_PER_INCH

# The rest were chosen by eye. These are in inches.
_MIN_FIGURE = (7.0, 3.0)
_TITLE_AND_LEGEND = (0.2, 1.3)  # What they add to the figure's width and height.
_SMALL_DRAWING = 5.5  # A shorter one is enlarged.
_MAX_DRAWING, _MAX_DRAWING_WITHOUT_NAMES = 28.0, 12.0

# These are in points.
_MARGIN = 6
_USUAL_LEGEND_HEIGHT = 30
_LEGEND_FONT, _SMALL_LEGEND_FONT = 8, 6
_NARROW_AXES = 300  # Narrower axes get the small font.
_KEY_LENGTH = 14

# These are multiples of the legend's font.
_LETTER_WIDTH, _MEAN_KEY_WIDTH, _MAX_KEY_WIDTH = 0.53, 6.9, 8

_MAX_SCALE = 1.3
_MIN_INK_SCALE = 0.2  # Text and lines shrink no further, however small the drawing becomes.


def make_room(ax: Axes, bounds: Bbox, has_names: bool) -> float:
    """Size the figure for a drawing, if it is ours. Give the scale at which the drawing fits."""
    size = np.array(bounds.padded(_MARGIN).size)
    inches = size / POINTS_PER_INCH
    longest_allowed = _MAX_DRAWING if has_names else _MAX_DRAWING_WITHOUT_NAMES
    scale = min(np.clip(_SMALL_DRAWING / max(inches), 1, _MAX_SCALE), longest_allowed / max(inches))
    canvas.resize(ax, *np.maximum(scale * inches + _TITLE_AND_LEGEND, _MIN_FIGURE))
    width, height = _size_in_points(ax)
    return float(min(width / size[0], (height - _USUAL_LEGEND_HEIGHT) / size[1]))


def fit(
    ax: Axes, bounds: Bbox, artists: Sequence[Artist], keys: Sequence[Artist], notes: Sequence[str]
) -> None:
    """Show the whole of a drawing, not much larger than it was made, above its keys and notes."""
    bounds = bounds.padded(_MARGIN)
    width, height = _size_in_points(ax)
    legend = _add_legend(ax, bounds, keys, notes)
    legend_height = legend.get_window_extent().height * POINTS_PER_INCH / ax.figure.dpi
    legend_height = min(legend_height, height / 2)
    height -= legend_height
    scale = min(width / bounds.width, height / bounds.height, _MAX_SCALE)
    spare_width = max(width / _MAX_SCALE - bounds.width, 0)
    spare_height = max(height / _MAX_SCALE - bounds.height, 0)
    view = bounds.padded(spare_width / 2, spare_height / 2)
    ax.set(xlim=(view.x0, view.x1), ylim=(view.y0 - legend_height / scale, view.y1))
    ax.set_aspect("equal", anchor="N")  # If centred, constrained layout may crop the title.
    ax.set_axis_off()
    ax.add_artist(_Scaler(ax, artists))


def _size_in_points(ax: Axes) -> Doubles:
    pixels = np.multiply(ax.get_position(original=True).size, ax.figure.bbox.size)
    return np.array(pixels * POINTS_PER_INCH / ax.figure.dpi)


def _add_legend(ax: Axes, bounds: Bbox, keys: Sequence[Artist], notes: Sequence[str]) -> Legend:
    """A legend under the drawing and no wider than the axes, whose title is the notes."""
    width, _ = _size_in_points(ax)
    font = _LEGEND_FONT if width > _NARROW_AXES else _SMALL_LEGEND_FONT
    if width > len(keys) * _MEAN_KEY_WIDTH * font:
        columns = len(keys)
    else:
        columns = max(1, int(width / (_MAX_KEY_WIDTH * font)))
    letters_per_line = max(20, int(width / (_LETTER_WIDTH * font)))
    legend = ax.legend(
        handles=keys,
        title=textwrap.fill(" ".join(notes), letters_per_line),
        ncols=columns,
        loc="upper center",
        bbox_to_anchor=((bounds.x0 + bounds.x1) / 2, bounds.y0),
        bbox_transform=ax.transData,
        borderaxespad=0,
        columnspacing=1.2,
        handlelength=_KEY_LENGTH / font,
        numpoints=1,
        fontsize=font,
        title_fontsize=font,
        frameon=False,
    )
    legend.get_title().set(color="0.3", multialignment="center")
    return legend


class _Scaler(Artist):
    """Drawn first, once the axes have their final size, it rescales the text and lines to suit."""

    zorder = -1

    def __init__(self, ax: Axes, artists: Sequence[Artist]) -> None:
        super().__init__()
        self._ax, self._artists, self._scale = ax, artists, 1.0
        self.set_in_layout(False)

    def draw(self, renderer: RendererBase) -> None:
        width = self._ax.bbox.width * POINTS_PER_INCH / self._ax.figure.dpi
        scale = max(width / abs(self._ax.viewLim.width), _MIN_INK_SCALE)
        change, self._scale = scale / self._scale, scale
        if math.isclose(change, 1):
            return
        for artist in self._artists:
            if isinstance(artist, Text):
                artist.set_fontsize(change * float(artist.get_fontsize()))
            elif isinstance(artist, Collection):
                artist.set_linewidth(list(change * np.atleast_1d(artist.get_linewidth())))
