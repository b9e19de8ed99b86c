"""A sweep as curves, as a heat map, or as a panel of either for each further value."""

import math
from collections.abc import Sequence
from itertools import product
from typing import Any, NamedTuple

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from numpy.typing import NDArray

from symctsn.base import numbers
from symctsn.base.errors import InputError, LimitError
from symctsn.display import canvas
from symctsn.display.plots import curves
from symctsn.display.scales import Colours, Heights
from symctsn.model.architecture import Architecture, size_of
from symctsn.model.ensemble import PARAMETERS
from symctsn.model.laws.law import Law
from symctsn.questions.probabilities import Probabilities, ProbabilityRow
from symctsn.questions.settings import Active, read_active
from symctsn.ranges.parameters import law_name, option_name, scale_name
from symctsn.ranges.sweeping.grid import AXES, Grid
from symctsn.ranges.sweeping.result import Sweep

MAX_PANELS = 16
"""Panels of one picture."""

_FEW = len(canvas.PALETTE)
_MOST_TICKS = 8


class Dimension(NamedTuple):
    """Something that varies. `places` is `None` for ranges that have no common centre."""

    axis: int
    name: str
    title: str
    labels: list[str]
    places: list[float] | None


def layout(grid: Grid) -> list[Dimension]:
    """What varies, with the most values first. The first two span a panel."""
    found = []
    axes: Sequence[Sequence[Any]] = grid.axes
    for axis, (name, values) in enumerate(zip(AXES, axes, strict=True)):
        word = option_name(name)
        if name not in PARAMETERS:
            labels = [*map(numbers.plain, values)]
            found.append(Dimension(axis, word, word, labels, [*map(float, values)]))
        elif _differ_in_scale(values):
            law = max(values, key=lambda each: each.core.half_width)
            about = f"{law_name(law, name)}, about {numbers.plain(law.core.centre)}"
            scales = [float(each.core.half_width) for each in values]
            title = f"{scale_name(law)} of the {about}"
            found.append(Dimension(axis, word, title, [*map(str, values)], scales))
        else:
            found.append(
                Dimension(axis, word, law_name(values[0], name), [*map(str, values)], None)
            )
    sizes = [*map(size_of, grid.networks)]
    labels = [*map(str, sizes)]
    found.append(Dimension(len(AXES), "N =", "network size, $N$", labels, [*map(float, sizes)]))
    varying = sorted((d for d in found if len(d.labels) > 1), key=lambda d: -len(d.labels))
    if (panels := math.prod(len(each.labels) for each in varying[2:])) > MAX_PANELS:
        raise LimitError(
            f"a plot of this sweep needs {panels} panels, past the limit of {MAX_PANELS}; "
            "vary fewer parameters, or plot from its table"
        )
    return varying


def _differ_in_scale(laws: Sequence[Law]) -> bool:
    """Whether some laws have one centre, and each a scale of its own."""
    centres, scales = zip(*((law.core.centre, law.core.half_width) for law in laws), strict=True)
    return len(set(centres)) == 1 and len(set(scales)) == len(laws)


def draw(
    result: Sweep, ax: Axes, m: int | str | None = None, kind: str | None = None, log: bool = False
) -> None:
    """Draw P(M = m), by default for all ACTIVE, as the `kind` "curves" or "heatmap".

    If just one thing varies and no m is named, each of several M has a curve.
    """
    grid, dimensions = result._grid, layout(result._grid)
    active = grid.active if m is None else read_active(m)
    if kind is None:
        kind = "heatmap" if dimensions[1:] and len(dimensions[1].labels) > _FEW else "curves"
    if (kind := numbers.choice(kind, "kind of plot", ("curves", "heatmap"))) == "heatmap":
        if len(dimensions) < 2:
            raise InputError("a heat map needs two things that vary; draw curves instead")
    elif not dimensions:
        curves.chart(_as_probabilities(result), ax, log)
        return
    if active is None and len(dimensions) == 1:
        _each_count(result, dimensions[0], ax, log)
    else:
        active = active or Active(0, True)
        scale = (Colours if kind == "heatmap" else Heights)(ax, log, result.error)
        _panels(_table(result, active, dimensions), dimensions, scale)
    size = f"N = {result[0].n}, " * (len(grid.networks) == 1)
    canvas.entitle(ax, result._title(active or "M"), size + result._fixed())


def _as_probabilities(result: Sweep) -> Probabilities:
    grid, pairs = result._grid, zip(result, result.probabilities, strict=True)
    graph = grid.networks[0] if isinstance(grid.networks[0], Architecture) else None
    rows = [ProbabilityRow(row.n, row.m, probability) for row, probability in pairs]
    return Probabilities(rows, grid.settings(), graph, grid.active)


def _table(result: Sweep, active: Active, dimensions: Sequence[Dimension]) -> NDArray[Any]:
    """P(M) as text, with an axis for each dimension, in their order; NaN where N is too small."""
    grid = result._grid
    blocks = np.array(result._texts, object).reshape(grid.blocks, -1)
    table = np.full((grid.blocks, len(grid.networks)), "nan", object)
    for index, network in enumerate(grid.networks):
        n, counts = size_of(network), grid.counts(network)
        if active.k <= n and active.of(n) in counts:
            table[:, index] = blocks[:, grid.starts[index] + counts.index(active.of(n))]
    if (table == "nan").all():
        raise InputError(f"this sweep has no rows with M = {active}; plot an M that it has")
    shaped = table.reshape(*map(len, grid.axes), -1)
    moved = np.moveaxis(shaped, [each.axis for each in dimensions], range(len(dimensions)))
    return moved.reshape([len(each.labels) for each in dimensions])


def _each_count(result: Sweep, across: Dimension, ax: Axes, log: bool) -> None:
    if len(result._grid.networks) > 1:
        curves.lines(_as_probabilities(result), "codimension", range(_FEW), ax, log)
        return
    table = np.array(result._texts, object).reshape(len(across.labels), -1)
    shown = sorted(np.argsort(-table.astype(float).max(axis=0), kind="stable")[: 2 * _FEW])
    if len(shown) < table.shape[1]:
        canvas.left_out(ax, f"all but the {len(shown)} likeliest $M$")
    levels = _levels(table[:, shown], Heights(ax, log, result.error))
    _curves(levels, across, [f"$M = {m}$" for m in shown], ax)


def _levels(texts: NDArray[Any], scale: Heights | Colours) -> NDArray[Any]:
    return scale(texts.ravel()).reshape(texts.shape)


def _panels(texts: NDArray[Any], dimensions: Sequence[Dimension], scale: Heights | Colours) -> None:
    further = dimensions[2:]
    choices = list(product(*(range(len(each.labels)) for each in further)))
    panels = _split(scale.ax, len(choices)) if further else [scale.ax]
    scale.ax = panels[-1]  # It is in the lowest row, and they all share its scale.
    table = _levels(texts, scale)
    norm = scale.norm(table) if isinstance(scale, Colours) else None
    for index, (choice, panel) in enumerate(zip(choices, panels, strict=True)):
        values = table.reshape(*table.shape[:2], -1)[:, :, index] if further else table
        if norm:
            (xs, across), (ys, up) = (
                _ticks(dimensions[0], panel.xaxis),
                _ticks(dimensions[1], panel.yaxis),
            )
            mesh = panel.pcolormesh(xs, ys, values[across][:, up].T, norm=norm, rasterized=True)
        else:
            labels = [f"{d.name} {label}" for d in dimensions[1:2] for label in d.labels]
            _curves(values.reshape(len(values), -1), dimensions[0], labels, panel)
        if further:
            names = (f"{d.name} {d.labels[i]}" for d, i in zip(further, choice, strict=True))
            panel.set_title(", ".join(names), fontsize="small")
            panel.label_outer()
            if panel is not panels[0] and (legend := panel.get_legend()):
                legend.remove()
    if isinstance(scale, Colours):
        scale.key(mesh, panels)


def _split(ax: Axes, count: int) -> list[Axes]:
    """Panels in the place of `ax`, which is left holding only their common title."""
    spec = ax.get_subplotspec()
    if spec is None:
        raise InputError("this sweep needs several panels; give axes made by subplots")
    rows = max(k for k in range(1, math.isqrt(count) + 1) if count % k == 0)
    columns = count // rows if count // rows <= 5 else 4
    rows = math.ceil(count / columns)
    canvas.resize(ax, 1 + 3.4 * columns, 1.4 + 3 * rows)
    ax.set_axis_off()
    bands = spec.subgridspec(2, 1, height_ratios=[0.001, 1])
    ax.set_subplotspec(bands[0])
    cells = bands[1].subgridspec(rows, columns)
    first = ax.figure.add_subplot(cells[0])
    return [first, *(ax.figure.add_subplot(cells[i], sharey=first) for i in range(1, count))]


def _curves(table: NDArray[Any], across: Dimension, labels: Sequence[str], ax: Axes) -> None:
    """A curve for each column."""
    places, order = _ticks(across, ax.xaxis)
    count = table.shape[1]
    for index in range(count):
        style = canvas.nth_style(index)
        style.update(markersize=3.5, markevery=math.ceil(len(places) / 40))
        if count > _FEW:
            style["color"] = colormaps["viridis"](index / count)
        ax.plot(places, table[order, index], label=labels[index] if labels else None, **style)
    ax.update_datalim([(places[0], 1), (places[-1], 1)], updatey=False)
    ax.set_ylabel("probability")
    if labels:
        ax.legend(fontsize="small", ncols=1 + (count > _FEW))


def _ticks(dimension: Dimension, axis: Any) -> tuple[NDArray[Any], NDArray[Any]]:
    """Label an axis. Return the places along it, rising, and the index of the value at each."""
    axis.set_label_text(dimension.title)
    if dimension.places is None:
        places = np.arange(len(dimension.labels))
        step = math.ceil(len(places) / _MOST_TICKS)
        axis.set_ticks(places[::step], dimension.labels[::step])
        return places, places
    if all(place.is_integer() for place in dimension.places):
        canvas.whole_ticks(axis)
    order = np.argsort(dimension.places)
    return np.array(dimension.places)[order], order
