"""Keep a plot on one of a user's subplots off its neighbours.

Matplotlib wraps a title only at the edges of the whole figure, and by default makes no room for it.
"""

import re
from collections.abc import Callable

from matplotlib.axes import Axes
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path
from matplotlib.transforms import Bbox

_SMALL = 8.0  # In points, for text that is too wide as it stands.
_LEAST_SHARE = 0.5  # Of their height or width, which axes keep however much room is wanted.
_MATHEMATICS = r"(?<!\\)\$.*?(?<!\\)\$"
_WORD = re.compile(rf"(?:{_MATHEMATICS}|\[[^\]\[]{{0,24}}\]|\S)+")  # A short range stays whole.


def has_neighbours(ax: Axes) -> bool:
    """Whether some axes are one of several subplots. Their own colour bar does not count."""
    if (spec := ax.get_subplotspec()) is None:
        return False
    in_grid = spec.get_topmost_subplotspec().get_geometry()[:2] != (1, 1)
    return in_grid or ax.figure is not ax.get_figure(root=True)


def fit(ax: Axes) -> None:
    """Fit the title and the legend to a subplot's own place. A lone plot is left as it is."""
    figure, spec = ax.get_figure(root=True), ax.get_subplotspec()
    if not (figure and spec and has_neighbours(ax)):
        return
    own = ax.get_position(original=True).transformed(ax.figure.transSubfigure)
    width = 1 - _overhang(ax, own) / own.width
    _wrap_title(ax, max(width, _LEAST_SHARE) * own.width * 72 / figure.dpi)
    if figure.get_layout_engine() is None:  # An engine would make the room itself.
        top = figure.bbox.y1 if spec.get_topmost_subplotspec().is_first_row() else own.y1
        above = ax.title.get_window_extent().y1 - top if ax.get_title() else 0
        _shrink(ax, width, 1 - max(above, 0) / own.height)


def _overhang(ax: Axes, own: Bbox) -> float:
    """How far a legend that stands beside the axes reaches, in pixels, once its type is small."""
    legend = ax.get_legend()
    if not (legend and ax.axison) or legend.get_window_extent().x1 <= own.x1:
        return 0
    for text in legend.get_texts():
        text.set_fontsize(min(_SMALL, float(text.get_fontsize())))
    return max(legend.get_window_extent().x1 - own.x1, 0)


def _shrink(ax: Axes, *shares: float) -> None:
    """Keep some shares of the width and of the height."""
    if min(shares) < 1:
        old, in_layout = ax.get_position(original=True), ax.get_in_layout()
        width, height = (max(share, _LEAST_SHARE) for share in shares)
        ax.set_position((old.x0, old.y0, width * old.width, height * old.height))
        ax.set_in_layout(in_layout)  # So that `tight_layout` still serves.


def _wrap_title(ax: Axes, room: float) -> None:
    font, lines = ax.title.get_fontproperties().copy(), ax.get_title().splitlines()

    def fits(text: str) -> bool:
        return _width(text, font) <= room

    if not all(map(fits, lines)):
        font.set_size(min(_SMALL, font.get_size_in_points()))
        text = "\n".join(part for line in lines for part in _wrapped(line, fits))
        ax.title.set(text=text, fontproperties=font, wrap=False)


def _wrapped(line: str, fits: Callable[[str], bool]) -> list[str]:
    """Lines that fit. They break after a comma where they can, and never inside a formula."""
    lines = [""]
    for phrase in _phrases(line):
        for part in [" ".join(phrase)] if fits(" ".join(phrase)) else phrase:
            if not lines[-1] or fits(f"{lines[-1]} {part}"):
                lines[-1] = f"{lines[-1]} {part}".lstrip()
            else:
                lines.append(part)
    return lines


def _phrases(line: str) -> list[list[str]]:
    phrases: list[list[str]] = [[]]
    for word in _WORD.findall(line):
        phrases[-1].append(word)
        if word.endswith(","):
            phrases.append([])
    return [phrase for phrase in phrases if phrase]


def _width(text: str, font: FontProperties) -> float:
    """In points."""
    is_mathematics = bool(re.search(_MATHEMATICS, text))
    return float(text_to_path.get_text_width_height_descent(text, font, is_mathematics)[0])
