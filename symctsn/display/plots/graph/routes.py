"""The path of each edge from card to card: clear of other cards, and apart from other edges.

Each edge in turn takes a cheap path over the `tolls`, and raises them along it.
"""

import math
from collections.abc import Callable, Iterator
from itertools import product

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.linalg import solveh_banded
from scipy.ndimage import maximum_filter1d

from symctsn.display.plots.graph.geometry import CORNER, Array, clearance
from symctsn.display.plots.graph.layout import Layout
from symctsn.display.plots.graph.tolls import PIXEL, WALL, Tolls

LOOP = 17.0  # The room that a self-loop needs, at the right of its card.
POINTS = 96  # Of a finished path. They are closer at its ends, where it is cut.
_ALONG = (1 - np.cos(np.linspace(0, np.pi, POINTS))) / 2
_STEP = 3.0  # Between the stations at which a path pays.
_LINE, _HEAD = 2.0, 14.0  # The tolls that an edge leaves.
_BEARABLE = (0.8 * _HEAD, 2.5 * _HEAD, math.inf)  # The highest toll for each kind of candidate.
_SLIGHT = 80.0  # A straight path that pays less is taken at once.
_STIFFNESS = 1200.0
_APART = 4.5  # How far each of two opposite edges keeps to its own hand.
# Offsets at the start and the end, and a bow in the middle.
_ARCS = np.array([*product(*[(0, -4.5, 4.5, -9, 9, -16, 16)] * 2, np.arange(-7, 8) / 7)]).T


def loops(centres: Array, sizes: Array) -> Array:
    """A row of points for a self-loop on each of some cards. It starts and ends inside."""
    turn = np.linspace(0, 2 * np.pi, POINTS)
    out = (CORNER + LOOP - 1) * turn / np.pi * (2 - turn / np.pi)
    up = 8.5 * np.sin(turn) * (1 - np.cos(turn) / 4)
    paths: Array = (centres + sizes.real / 2 - CORNER)[:, None] + out - 1j * up
    return paths


def straight(centres: Array, edges: Array) -> Array:
    """A row of points for each edge, whatever is in its way."""
    start, end = centres[edges.T]
    aside = 1j * (end - start) / abs(end - start) * _APART * _opposed(edges)
    paths: Array = (start + aside)[:, None] + np.outer(end - start, _ALONG)
    return paths


def routed(
    layout: Layout, centres: Array, sizes: Array, edges: Array, paired: Array, loops: Array
) -> Array:
    """A row of points for each edge, around the cards and the points of their `loops`.

    An edge that is `paired` shares its path with its opposite.
    """
    tolls, paths = Tolls(layout, centres, sizes), dict[tuple[int, int], Array]()
    tolls.raise_around(loops.ravel(), 8, WALL / 10)
    hands = _APART * (_opposed(edges) & ~paired)
    lengths, between = abs(np.diff(centres[edges])[:, 0]), np.diff(layout.block[edges])[:, 0] != 0
    for index in np.lexsort([lengths.round(6), between]):
        source, target = ends = edges[index]
        if paired[index] and (target, source) in paths:
            path = paths[target, source][::-1]
        else:
            path = _Search(tolls, source, target, centres, sizes).path(hands[index], paired[index])
        paths[source, target] = path
        fine = _resampled(path, np.linspace(0, 1, 2 * len(path)))
        leaving, arriving = clearance(fine - centres[ends, None], sizes[ends, None])
        tolls.raise_around(fine[(leaving > 0) & (arriving > 0)], 5.5, _LINE)
        tolls.raise_around(fine[(arriving > 0) & (arriving < 8)], 8.5, _HEAD)
    return np.reshape([_resampled(paths[i, j], _ALONG) for i, j in edges], (-1, POINTS))


def _opposed(edges: Array) -> Array:
    """Whether each edge has an opposite."""
    return np.isin(edges @ [1, 1j], edges @ [1j, 1])


def _resampled(path: Array, along: Array) -> Array:
    points: Array = np.interp(along, np.linspace(0, 1, len(path)), path)
    return points


class _Search:
    """For one edge's path, as a sideways offset at each station of the line between its cards."""

    def __init__(
        self, tolls: Tolls, source: int, target: int, centres: Array, sizes: Array
    ) -> None:
        self.tolls, self.ends, self.sizes = tolls, (source, target), sizes[[source, target]]
        chord = centres[target] - centres[source]
        self.length, self.aside = abs(chord), 1j * chord / abs(chord)
        self.along = np.linspace(0, 1, math.ceil(self.length / _STEP))
        self.line = centres[source] + chord * self.along

    def path(self, hand: float, direct: bool) -> Array:
        """The cheapest of the simplest paths that will do, near an offset of `hand` at its ends.

        A `direct` one is straight unless a card is in its way.
        """
        best, least = np.full(len(self.line), hand), math.inf
        if _STEP * self._paid(best).sum() < (WALL if direct else _SLIGHT):
            return self._points(best)
        for offsets, bearable in zip(self._candidates(), _BEARABLE, strict=True):
            lengths = np.hypot(_STEP, np.diff(offsets)).sum(1)
            bends = (np.diff(offsets, 2) ** 2).sum(1) / _STEP**3
            askew = ((offsets[:, [0, -1]] - hand) ** 2).sum(1)
            paid = _STEP * self._paid(offsets).sum(1)
            costs = (paid + 1.6 * lengths + _STIFFNESS * bends + 0.08 * askew).round(6)
            if costs.min() < least:
                best, least = offsets[costs.argmin()], costs.min()
            if self._paid(best).max() < bearable:
                break
        return self._points(best)

    def _points(self, offsets: Array) -> Array:
        points: Array = self.line + self.aside * offsets
        return points

    def _candidates(self) -> Iterator[Array]:
        """Rows of offsets: gentle arcs, then bold ones, then detours."""
        first, last, bow = _ARCS[:, self._within(_ARCS[0], 0) & self._within(_ARCS[1], 1), None]
        arch = 4 * self.along * (1 - self.along) * min(0.35 * self.length, 30 + 0.1 * self.length)
        arcs = first + (last - first) * self.along + bow * abs(bow) ** 0.5 * arch
        gentle = abs(bow[:, 0]) < 0.3
        yield arcs[gentle]
        yield arcs[~gentle]
        reach = int(min(40 + self.length / 5, 120))
        shifts = PIXEL * np.arange(-reach, reach + 1)
        yield _smoothed(shifts[_detour(self._paid(shifts[:, None]).T)], self._paid)

    def _within(self, offsets: Array, end: int) -> Array:
        return clearance(self.aside * offsets, self.sizes[end]) < -3

    def _paid(self, offsets: Array) -> Array:
        """The toll at each station. A path must start and end well inside its cards."""
        paid = self.tolls.at(self._points(offsets), *self.ends)
        for end in (0, -1):
            paid[..., end] = 100 * WALL * ~self._within(offsets[..., end], end)
        return paid


def _detour(tolls: Array, most: int = 8) -> Array:
    """The cheapest shift at each station, by dynamic programming. It changes by at `most`."""
    steps = np.hypot(_STEP, PIXEL * np.arange(-most, most + 1))
    totals = np.pad(tolls, ((0, 0), (most, most)), constant_values=np.inf)
    reached, slopes = sliding_window_view(totals, len(steps), axis=1), steps**2 / _STEP
    for station in range(1, len(tolls)):
        best = (reached[station - 1] + slopes).min(1)
        totals[station, most:-most] = best + _STEP * tolls[station]
    path = [totals[-1].argmin() - most]
    for before in reached[-2::-1]:
        path.append(path[-1] + (before[path[-1]] + slopes).argmin() - most)
    return np.array(path[::-1])


def _smoothed(offsets: Array, tolls: Callable[[Array], Array]) -> Array:
    """Splines near a detour, each held more tightly to it wherever the last paid higher tolls."""
    bending = np.outer([1, -4, 6], np.ones(len(offsets)))  # Squared second differences, as bands.
    bending[2, [0, 1, -2, -1]], bending[1, [1, -1]] = (1, 5, 5, 1), -2
    hold = np.full(len(offsets), 1e-6)
    hold[[0, -1]] = 1e-2
    splines, allowed = [offsets], maximum_filter1d(tolls(offsets), 3) + 2
    for _ in range(12):
        splines.append(solveh_banded(bending + np.outer([0, 0, 1], hold), hold * offsets))
        hold *= np.where(tolls(splines[-1]) > allowed, 8, 1.3)
    return np.array(splines)
