"""Figure 5: the statuses of one network, as its biases vary.

Every boundary of Eq. 2.1 is a plane across one bias axis. Those planes cut the space into cells,
and classifying the centre of each gives the regions exactly.
"""

from collections.abc import Iterator
from itertools import combinations, pairwise, product
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgb
from matplotlib.patches import Rectangle
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from symctsn.arithmetic.doubles import Doubles
from symctsn.display import canvas
from symctsn.display.canvas import DARK_GREY, LIGHT_GREY
from symctsn.display.figures.labels import short
from symctsn.model.ensemble import Ensemble
from symctsn.model.status import Status
from symctsn.networks.classification import classify
from symctsn.networks.network import Network
from symctsn.sigmoids.fold_doubles import fold_values
from symctsn.sigmoids.sides import SIDES
from symctsn.sigmoids.sigmoid import Sigmoid

ON, OFF, ACTIVE = Status.ON, Status.OFF, Status.ACTIVE

_SELF_WEIGHT, _COUPLING = 1.5, 0.25  # In units of w*: 6 and 1 for the logistic function.
_BEYOND = 0.7  # The space shown past the outer planes, beside the distance between them.
_DEPTHS = (0.65, 0.42, 0.22)  # Of a solid's colour, on the faces across each axis.


class Cells:
    """The `status` of each element, on the last axis, in each cell between the `cuts`."""

    def __init__(self, n: int, sigmoid: Sigmoid) -> None:
        self.own, self.coupling = (
            share * float(sigmoid.critical_weight) for share in (_SELF_WEIGHT, _COUPLING)
        )
        totals = np.linspace(float(sigmoid.lower), float(sigmoid.upper), n) * (n - 1)
        levels = [fold_values(side, sigmoid, np.array([self.own])).value for side in SIDES]
        planes = np.unique(np.array(levels) - self.coupling * totals)
        beyond = _BEYOND * np.ptp(planes)
        self.cuts = np.array([planes[0] - beyond, *planes, planes[-1] + beyond])
        centres = (self.cuts[:-1] + self.cuts[1:]) / 2
        weights = np.where(np.eye(n), self.own, self.coupling)
        networks = [
            Network(weights, at, orientation="to-from") for at in product(centres, repeat=n)
        ]
        found = [each.statuses for each in classify(networks, sigmoid=sigmoid)]
        self.status = np.array(found, object).reshape(*[len(centres)] * n, n)

    def region(self, *pattern: Status) -> NDArray[np.bool_]:
        """Which cells have these statuses."""
        return np.asarray((self.status == pattern).all(axis=-1))

    def box(self, region: NDArray[np.bool_]) -> Doubles:
        """The least and the greatest corner of a region's bounding box."""
        inside = np.argwhere(region)
        return self.cuts.take([inside.min(axis=0), inside.max(axis=0) + 1])


def draw(ax: Axes, ensemble: Ensemble, panel: int) -> None:
    """Two elements in the plane, or three in space."""
    cells = Cells(2 + panel, ensemble.sigmoid)
    (_plane, _space)[panel](ax, cells)
    # A steep sigmoid has tiny regions, whose ticks would be too long to fit.
    power = round(np.log10(np.ptp(cells.cuts) / 5))
    power = power if abs(power) > 1 else 0
    for element, name in enumerate("xyz"[: 2 + panel], 1):
        axis = getattr(ax, f"{name}axis")
        axis.set_label_text(rf"bias $\theta_{element}$" + f" / $10^{{{power}}}$" * bool(power))
        axis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
        axis.set_major_formatter(lambda value, _: short(round(value / 10.0**power, 6) + 0.0))
    ax.set_title(
        f"$N = {2 + panel}$, self-weights {short(cells.own)}, couplings {short(cells.coupling)}"
    )


def _plane(ax: Axes, cells: Cells) -> None:
    shades = ("white", LIGHT_GREY, DARK_GREY)
    spans = list(pairwise(cells.cuts))
    for m, shade in enumerate(shades):
        for i, j in np.argwhere((cells.status == ACTIVE).sum(axis=-1) == m):
            corners = np.array([spans[i], spans[j]]).T
            ax.add_patch(_rectangle(corners, color=shade, lw=0.5))
        ax.fill([], [], fc=shade, ec="0.3", lw=0.6, label=rf"$\mathcal{{R}}^2_{m}$: {m} ACTIVE")
    ax.add_collection(LineCollection(list(_borders(cells)), colors="0.3", lw=0.6))

    bounding, centre = cells.box(cells.region(OFF, OFF)), cells.box(cells.region(ACTIVE, ACTIVE))
    outline = {"fill": False, "ec": canvas.BLUE, "zorder": 3, "clip_on": False}
    name = _name((OFF, OFF))
    ax.add_patch(_rectangle(bounding, lw=2, label=f"bounding box of {name}, both OFF", **outline))
    overlap = np.array([centre[0], bounding[1]])
    label = f"its overlap with {_name((ACTIVE, ACTIVE))}"
    ax.add_patch(_rectangle(overlap, lw=0, hatch="xxx", label=label, **outline | {"ec": "black"}))
    for pattern in product((ON, OFF, ACTIVE), repeat=2):
        box = cells.box(cells.region(*pattern))
        clear: dict[tuple[Status, ...], Doubles] = {
            # These three boxes overlap, so each name goes where its box lies alone.
            (OFF, OFF): (box[0] + centre[0]) / 2,
            (ACTIVE, ACTIVE): (bounding[1] + box[1]) / 2,
            (ON, ON): (centre[1] + box[1]) / 2,
        }
        across, up = clear.get(pattern, box.mean(axis=0))
        ax.text(across, up, _name(pattern), ha="center", va="center")
    ends = cells.cuts[0], cells.cuts[-1]
    ax.set(xlim=ends, ylim=ends, aspect="equal")


def _borders(cells: Cells) -> Iterator[Doubles]:
    """The segments between cells of different statuses."""
    for axis in (0, 1):
        before, after = (np.delete(cells.status, end, axis) for end in (-1, 0))
        for index in np.argwhere((before != after).any(axis=-1)):
            step = np.eye(2, dtype=int)[axis]
            yield cells.cuts[np.array([index + step, index + 1])]


def _space(ax: Any, cells: Cells) -> None:
    """The solid in which all are OFF, and the outlines of the four regions that cut into it."""
    from mpl_toolkits.mplot3d import art3d  # type: ignore[import-untyped]

    ax.computed_zorder = False
    solid, name = cells.region(OFF, OFF, OFF), _name((OFF,) * 3)
    for axis, faces, shades in _walls(cells, solid):
        label = f"{name}: all OFF" * (axis == 1)
        ax.add_collection3d(
            art3d.Poly3DCollection(faces, fc=shades, ec=shades, lw=0.4, label=label)
        )
    low, high = cells.box(solid)
    inset = low + 0.2 * (high - low)
    ax.text(high[0], inset[1], inset[2], name, ha="center", va="center")

    poles = [tuple(OFF if i == j else ACTIVE for j in range(3)) for i in range(3)]
    for patterns, colour, dashes, meaning in (
        (poles, canvas.VERMILION, ":", "one OFF; they cut its edges"),
        ([(ACTIVE,) * 3], canvas.BLUE, "--", "all ACTIVE; it cuts its corner"),
    ):
        boxes = [cells.box(cells.region(*pattern)) for pattern in patterns]
        lines = [line for box in boxes for line in _outline(box)]
        label = f"{', '.join(map(_name, patterns))}: {meaning}"
        ax.add_collection3d(
            art3d.Line3DCollection(lines, colors=colour, ls=dashes, lw=1.1, label=label)
        )
        tag = {"boxstyle": "round,pad=0.15", "fc": "white", "ec": colour}
        for pattern, box in zip(patterns, boxes, strict=True):
            outermost = np.where(np.array(pattern, object) == OFF, *box)
            ax.text(*outermost, _name(pattern), ha="center", va="center", bbox=tag)
    creases = cells.cuts[np.array([*_creases(solid)])]
    ax.add_collection3d(art3d.Line3DCollection(creases, colors="black", lw=1.3))
    ends = cells.cuts[0], cells.cuts[-2]
    ax.set(xlim=ends, ylim=ends, zlim=ends)
    for axis in (ax.xaxis, ax.yaxis, ax.zaxis):
        axis.pane.set_visible(False)
    ax.view_init(elev=24, azim=36)
    ax.grid(False)
    ax.set_box_aspect((1, 1, 1), zoom=0.92)


def _walls(cells: Cells, solid: NDArray[np.bool_]) -> Iterator[tuple[int, Any, Any]]:
    """The faces that look up each axis. One in a notch has the colour of the region that cut it.

    Lowering a bias keeps all OFF, so these faces never hide one another.
    """
    colours = np.array([*map(to_rgb, ("0.5", "0.5", canvas.ORANGE, canvas.BLUE))])
    for axis, step in enumerate(np.eye(3, dtype=int)):
        exposed = np.argwhere(solid & ~np.roll(solid, -1, axis))
        faces = [_face(cells.cuts[np.array([cell, cell + 1])], axis) for cell in exposed]
        active = (cells.status[*(exposed + step).T] == ACTIVE).sum(axis=-1)
        yield axis, faces, 1 - _DEPTHS[axis] * (1 - colours[active])


def _creases(solid: NDArray[np.bool_]) -> Iterator[NDArray[np.int_]]:
    """The edges that are seen from above every axis, as the indices of their two ends."""
    padded = np.pad(solid, (1, 0))
    for axis, step in enumerate(np.eye(3, dtype=int)):
        for corner in np.ndindex(solid.shape):
            around = [slice(i, i + 2) for i in corner]
            around[axis] = slice(corner[axis] + 1, corner[axis] + 2)
            four = padded[*around].ravel()
            if four.sum() % 2 and not four[-1]:
                yield np.array([corner, corner + step])


def _outline(box: Doubles) -> Iterator[Doubles]:
    """A box's twelve edges."""
    for a, b in combinations(product((0, 1), repeat=3), 2):
        if np.not_equal(a, b).sum() == 1:
            yield np.take_along_axis(box, np.array([a, b]), axis=0)


def _face(box: Doubles, axis: int) -> Doubles:
    """The corners of a box's upper face across an axis, in order around it."""
    picks = np.insert([[0, 0], [0, 1], [1, 1], [1, 0]], axis, 1, axis=1)
    return np.take_along_axis(box, picks, axis=0)


def _rectangle(box: Doubles, **style: Any) -> Rectangle:
    return Rectangle(tuple(box[0]), *(box[1] - box[0]), **style)


def _name(pattern: tuple[Status, ...]) -> str:
    """The paper's Q, with the ON elements raised and the OFF ones lowered."""
    raised, lowered = (
        "".join(str(i) for i, each in enumerate(pattern, 1) if each == status)
        for status in (ON, OFF)
    )
    return rf"${{}}^{len(pattern)}\mathcal{{Q}}^{{{raised}}}_{{{lowered}}}$"
