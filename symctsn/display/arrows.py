"""Point masses as labelled arrows, all on one scale."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.text import Annotation, Text

from symctsn.display import powers
from symctsn.display.scales import Heights, brief

# These were chosen by eye.
_FEW, _LARGEST = 8, 3  # A density with more than a few masses has labels on only the largest.
_LEAST_SHARE = 0.25  # Of the height, for the largest of several masses.
_MARGIN = 0.13  # Room for a label beside an arrow, as a share of the width.
_HEAD, _HEADROOM = 7, 20  # In points: an arrow's head, and the room above the longest arrow.
_LABEL_HEIGHT = 14  # In points.
_TO_THE_RIGHT = (8, 26)  # From an arrow's tip to a label that is not over it, in points.


class _Mass(NamedTuple):
    place: float
    size: float
    arrow: Annotation
    label: Annotation | None


def draw(ax: Axes, masses: Mapping[Any, Any], colour: Any, full: float = 1.0) -> None:
    """Add arrows, with lengths in proportion to their masses.

    A mass is no density, so it has a scale of its own, on which a mass of `full` spans the axes.
    Several that are all small are magnified, to tell them apart. But on a logarithmic axis, or one
    that shows no curve, an arrow ends at its mass.
    """
    if not masses:
        return
    arrows = next((artist for artist in ax.artists if isinstance(artist, _Arrows)), None)
    if arrows is None:
        arrows = _Arrows(ax, full)
    ranked, log = sorted(masses, key=lambda at: -abs(masses[at])), powers.is_on(ax)
    sizes = Heights(ax, log)(masses[at] for at in ranked)
    labelled = ranked if len(ranked) <= _FEW else ranked[:_LARGEST]
    margin, top, literal = _MARGIN * ax.dataLim.width, abs(ax.dataLim.y1), arrows.are_literal()
    for at, size in zip(ranked, sizes, strict=True):
        if np.isnan(size):
            continue
        place, mass = float(at), masses[at]
        shaft = {"arrowstyle": "-|>", "color": colour, "lw": 2, "shrinkA": 0, "shrinkB": 0}
        arrow = ax.annotate("", (place, 0), (place, 0), arrowprops=shaft, size=10, in_layout=False)
        label = _label(ax, mass, colour) if at in labelled else None
        arrows.masses.append(_Mass(place, size, arrow, label))
        reach = (size if log else 1.15 * size) if literal else top * np.clip(size / full, -1, 0)
        ax.update_datalim([(place - margin, reach), (place + margin, reach)])
    ax.autoscale_view()
    arrows.arrange()


def has_curve(ax: Axes) -> bool:
    """Whether the axes show anything but point masses, such as a user's histogram."""
    curves = (np.nan_to_num(line.get_xydata())[..., 1].any() for line in ax.lines)
    return any(curves) or bool(ax.patches or ax.collections)


def _label(ax: Axes, mass: Any, colour: Any) -> Annotation:
    exact = getattr(mass, "is_Rational", False) and abs(mass.p) * mass.q < 10**5
    return ax.annotate(
        f"mass {mass if exact else brief(mass)}",
        (0, 0),
        _TO_THE_RIGHT,
        textcoords="offset points",
        arrowprops={"arrowstyle": "-", "color": colour, "lw": 0.6, "shrinkA": 0, "relpos": (0, 0)},
        bbox={"boxstyle": "round,pad=0.2", "fc": "white", "ec": colour, "lw": 0.6},
        va="center",
        size="small",
        zorder=4,
        in_layout=False,
    )


class _Arrows(Artist):
    """Arranges every arrow on some axes just before they are drawn, when the limits are known."""

    def __init__(self, ax: Axes, full: float) -> None:
        super().__init__()
        self._ax, self._full, self.masses = ax, full, list[_Mass]()
        self.set(zorder=-1, in_layout=False)
        ax.add_artist(self)

    def draw(self, renderer: Any) -> None:
        self.arrange()

    def are_literal(self) -> bool:
        """Whether the masses are read on the vertical axis."""
        return powers.is_on(self._ax) or not has_curve(self._ax)

    def arrange(self) -> None:
        ax, point = self._ax, self._ax.figure.dpi / 72
        self.masses = [mass for mass in self.masses if mass.arrow.axes]  # A user may remove some.
        if not self.masses:
            return
        ax.get_ylim()  # Brings the limits up to date.
        foot = np.clip(ax.transData.transform((0, 0))[1], ax.bbox.y0, ax.bbox.y1)
        tips = ax.transData.transform([(mass.place, mass.size) for mass in self.masses])[:, 1]
        if not self.are_literal():
            tips = foot + self._lengths(foot, _HEADROOM * point)
        to_data = ax.transData.inverted().transform
        for mass, tip in zip(self.masses, tips, strict=True):
            way = -1 if mass.size < 0 and not powers.is_on(ax) else 1
            tail = tip - way * max(way * (tip - foot), _HEAD * point)
            mass.arrow.set_zorder(3 - abs(tip - foot) / ax.bbox.height / 2)  # The short in front.
            mass.arrow.xy = mass.place, to_data((ax.bbox.x0, tip))[1]
            mass.arrow.xyann = mass.place, to_data((ax.bbox.x0, tail))[1]
            if mass.label is not None:
                mass.label.xy = mass.arrow.xy
        _stack(ax, [mass.label for mass in self.masses if mass.label is not None])

    def _lengths(self, foot: float, headroom: float) -> Any:
        """In pixels, and negative downward."""
        sizes, box = np.array([mass.size for mass in self.masses]), self._ax.bbox
        largest = abs(sizes).max()
        full = min(self._full, largest / _LEAST_SHARE) if len(sizes) > 1 else self._full
        unit = max(box.y1 - foot - headroom, headroom) / max(full, largest)
        if sizes.min() < 0:
            unit = min(unit, max(foot - box.y0, headroom) / -sizes.min())
        return sizes * unit


def _stack(ax: Axes, labels: list[Annotation]) -> None:
    """Put each label over its arrow, or to its right if a curve or another label may be there.

    Each has a line of its own, within the axes. Any that are left without one are hidden.
    """
    point, box = ax.figure.dpi / 72, ax.bbox
    line = _LABEL_HEIGHT * point
    line_count = min(len(labels), int(box.height / line))
    highest = box.y1 - line / 2
    for index, label in enumerate(sorted(labels, key=lambda label: -label.xy[1])):
        label.set_visible(True)  # A hidden label has no width.
        width = Text.get_window_extent(label).width
        tip = ax.transData.transform(label.xy)
        if has_curve(ax) or tip[1] + line > highest:
            left, middle = tip + np.multiply(_TO_THE_RIGHT, point)
        else:
            left, middle = tip[0] - width / 2, tip[1] + line
        left = np.clip(left, box.x0 + point, box.x1 - width - point)
        lowest = box.y0 + (line_count - index - 0.5) * line  # Leaves lines for the rest.
        middle = max(min(middle, highest), lowest)
        label.set(position=((left, middle) - tip) / point, visible=index < line_count)
        highest = middle - line
