"""Point masses as labelled arrows, all on one scale."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.path import Path
from matplotlib.text import Annotation, Text
from matplotlib.transforms import Bbox

from symctsn.display import canvas, powers
from symctsn.display.scales import Heights, brief

_FEW, _LARGEST = 8, 3  # A density with more than a few masses has labels on only the largest.
_HEAD, _HEADROOM, _GAP = 7, 20, 4  # In points.
_LEAST_SHARE = 0.25  # Of the height, for the largest of several masses.
_NEAR = 5  # Free places among which a label chooses.
_ASIDE = 0.13  # Room for a label, as a share of the width.
_ROWS = 6  # Heights at which a label looks for room.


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
    found = [each for each in ax.artists if isinstance(each, _Arrows)]
    arrows = found[0] if found else _Arrows(ax, full)
    ranked, log = sorted(masses, key=lambda at: -abs(masses[at])), powers.is_on(ax)
    sizes = Heights(ax, log)(masses[at] for at in ranked)
    labelled = ranked if len(ranked) <= _FEW else ranked[:_LARGEST]
    aside, top, literal = _ASIDE * ax.dataLim.width, abs(ax.dataLim.y1), arrows.are_literal()
    for at, size in zip(ranked, sizes, strict=True):
        if np.isnan(size):
            continue
        place, mass = float(at), masses[at]
        shaft = {"arrowstyle": "-|>", "color": colour, "lw": 2, "shrinkA": 0, "shrinkB": 0}
        arrow = ax.annotate("", (place, 0), (place, 0), arrowprops=shaft, size=10, in_layout=False)
        label = _label(ax, mass, colour) if at in labelled else None
        arrows.masses.append(_Mass(place, size, arrow, label))
        reach = (size if log else 1.15 * size) if literal else top * np.clip(size / full, -1, 0)
        ax.update_datalim([(place - aside, reach), (place + aside, reach)])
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
        (0, 0),
        textcoords="offset points",
        arrowprops={"arrowstyle": "-", "color": colour, "lw": 0.6, "shrinkA": 0},
        bbox={"boxstyle": "round,pad=0.2", "fc": "white", "ec": colour, "lw": 0.6},
        ha="center",
        va="center",
        size="small",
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
        self.masses = [each for each in self.masses if each.arrow.axes]  # A user may remove some.
        if not self.masses:
            return
        ax.get_ylim()  # Brings the limits up to date.
        foot = np.clip(ax.transData.transform((0, 0))[1], ax.bbox.y0, ax.bbox.y1)
        across, tips = ax.transData.transform([each[:2] for each in self.masses]).T
        if not self.are_literal():
            tips = foot + self._lengths(foot, _HEADROOM * point)
        taken, back = [], ax.transData.inverted().transform
        placed = sorted(zip(self.masses, across, tips, strict=True), key=lambda each: each[2])
        for mass, x, tip in placed:
            way = -1 if mass.size < 0 and not powers.is_on(ax) else 1
            tail = tip - way * max(way * (tip - foot), _HEAD * point)
            mass.arrow.set_zorder(3 - abs(tip - foot) / ax.bbox.height / 2)  # The short in front.
            mass.arrow.xy = mass.place, back((x, tip))[1]
            mass.arrow.xyann = mass.place, back((x, tail))[1]
            taken.append(Bbox([(x - 2 * point, min(tail, tip)), (x + 2 * point, max(tail, tip))]))
        lines = (line for each in canvas.twins(ax) for line in each.lines)
        curves = (line.get_transform().transform(line.get_xydata()) for line in lines)
        ink = [Path(points[np.isfinite(points).all(axis=1)]) for points in curves]
        for mass, x, tip in reversed(placed) if powers.is_on(ax) else placed:
            if mass.label is not None:
                mass.label.xy = mass.arrow.xy
                _find_room(mass.label, np.array([x, tip]), taken, ink)

    def _lengths(self, foot: float, headroom: float) -> Any:
        """In pixels, and negative downward."""
        sizes, box = np.array([each.size for each in self.masses]), self._ax.bbox
        largest = abs(sizes).max()
        full = min(self._full, largest / _LEAST_SHARE) if len(sizes) > 1 else self._full
        unit = max(box.y1 - foot - headroom, headroom) / max(full, largest)
        if sizes.min() < 0:
            unit = min(unit, max(foot - box.y0, headroom) / -sizes.min())
        return sizes * unit


def _find_room(label: Annotation, tip: Any, taken: list[Bbox], ink: list[Path]) -> None:
    """Take the nearest free place for a label, off the curves if it can be. With none, hide it."""
    assert label.axes
    page, point = label.axes.bbox, label.axes.figure.dpi / 72
    label.set_visible(True)
    half = np.divide(Text.get_window_extent(label).size, 2) + 0.75 * _GAP * point
    aside, step = half[0] + _GAP * point, 2 * half[1] + point
    rows = [way * row * step for row in range(_ROWS) for way in (1, -1)][1:]
    offsets = [(0, half[1] + point), *((way * aside, up) for up in rows for way in (1, -1))]
    free = [
        box
        for box in (Bbox([tip + offset - half, tip + offset + half]) for offset in offsets)
        if page.contains(*box.min) and page.contains(*box.max) and not box.count_overlaps(taken)
    ]
    label.set_visible(bool(free))
    if free:
        clear = (b for b in free[:_NEAR] if not any(p.intersects_bbox(b, False) for p in ink))
        taken.append(next(clear, free[0]))
        label.set_zorder(4 + 1 / len(taken))  # In front of the lines to later labels.
        label.xyann = tuple((half - tip + taken[-1].min) / point)
