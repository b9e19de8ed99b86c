"""Blocks in layers, so that every edge between two of them points down, after Sugiyama.

A layer that is too wide is staggered over several tiers, and a long, narrow stack of layers is
folded into columns that run down and up by turns.
"""

import math
from collections.abc import Iterator
from graphlib import TopologicalSorter
from itertools import count, pairwise

import numpy as np

from symctsn.display.plots.graph.geometry import Array, members, spread

_LANE = 5.0  # The width kept for an edge in a layer that it passes.
_MAX_LINKS = 2500  # With more links from layer to layer, crossings are not counted.
_MIN_FOLDED, _TALL = 13, 1900.0  # In layers; and a height at which even a broad stack is folded.


def stack(sizes: Array, edges: Array, ports: Array, gap: complex, effort: float) -> Array:
    """The centres of the blocks of a connected graph without cycles.

    `ports` tells how far to the right of their blocks' centres each edge starts and ends. `effort`
    is the graph's share of the time for searching.
    """
    n, room = len(sizes), sizes + gap
    layer, edges, ports = _with_lanes(_layers(n, edges), edges, ports)
    tier = room.imag.min()
    widths = np.concatenate([room.real, np.full(len(layer) - n, _LANE)])
    tiers = np.concatenate([np.ceil(room.imag / tier - 0.5), np.ones(len(layer) - n)]).astype(int)
    rows = members(layer, layer.max() + 1)
    limit = max(650, 1.55 * math.sqrt(room.real @ room.imag), 1.25 * widths.max())
    piled = np.empty(len(layer))
    for row in rows:
        piled[row] = _piled(widths[row], tiers[row], limit)
    across = _Rows(rows, layer, widths, piled, edges, ports).untangled(effort)
    centres = across[:n] + 0j
    depths = np.empty(len(rows))
    for index, row in enumerate(rows):
        row = row[row < n]
        centres[row], depths[index] = _staggered(across[row], room[row], tiers[row], piled[row])
    slants = abs(np.diff(across[edges] + ports)[:, 0])
    fans = np.bincount(layer[edges[:, 0]], np.sqrt(slants), len(rows))[:-1]
    steps = (depths[1:] + depths[:-1]) / 2 + np.minimum(0.22 * fans, 3 * gap.imag)
    width = (centres.real + room.real / 2).max() - (centres.real - room.real / 2).min()
    places: Array = centres + _folded(steps, width + gap.real / 2)[layer[:n]]
    return places


def _layers(n: int, edges: Array) -> Array:
    """Each block's layer: the first that it can have, or the last if that shortens its edges."""
    above: list[list[int]] = [[] for _ in range(n)]
    below: list[list[int]] = [[] for _ in range(n)]
    for source, target in edges.tolist():
        above[target].append(source)
        below[source].append(target)
    order, layer = list(TopologicalSorter(dict(enumerate(above))).static_order()), [0] * n
    for block in order:
        layer[block] = max((layer[each] + 1 for each in above[block]), default=0)
    for block in reversed(order):
        if len(below[block]) >= len(above[block]):
            layer[block] = min(layer[each] for each in below[block]) - 1
    return np.unique(layer, return_inverse=True)[1]


def _with_lanes(layer: Array, edges: Array, ports: Array) -> tuple[Array, Array, Array]:
    """The same graph with each long edge cut into links, by a lane in each layer that it passes."""
    if np.diff(layer[edges]).sum() > _MAX_LINKS:
        return layer, edges, ports
    layers, links, offsets = layer.tolist(), list[tuple[int, int]](), list[tuple[float, float]]()
    for (source, target), (start, end) in zip(edges.tolist(), ports.tolist(), strict=True):
        passed = range(layers[source] + 1, layers[target])
        links += pairwise([source, *range(len(layers), len(layers) + len(passed)), target])
        offsets += pairwise([start, *[0] * len(passed), end])
        layers += passed
    return np.array(layers), np.array(links), np.array(offsets)


def _piled(widths: Array, tiers: Array, limit: float) -> Array:
    """How many blocks like each must share a stretch of a layer, for it to fit the limit."""
    options: Iterator[Array] = (np.maximum(depth // tiers, 1) for depth in count(1))
    return next(piled for piled in options if (widths / piled).sum() <= limit)


class _Rows:
    """The order and places of blocks and lanes across their layers, by barycentres."""

    def __init__(
        self,
        rows: list[Array],
        layer: Array,
        widths: Array,
        piled: Array,
        links: Array,
        ports: Array,
    ) -> None:
        self.rows, self.widths, self.piled = rows, widths, piled
        self.links, self.ports = links, ports
        self.leaving, self.entering = (members(layer[ends], len(rows)) for ends in links.T)

    def untangled(self, effort: float) -> Array:
        """The places with the fewest crossings, from several starts."""
        random, n = np.random.default_rng(0), len(self.widths)
        starts = min(len(self.links) - 1, int(250 * effort / len(self.rows)))
        found = [self._swept(np.arange(n) * 1e-6, sweeps=3 if starts else 1)]
        if len(self.links) <= _MAX_LINKS:
            found += [self._swept(random.random(n), sweeps=3) for _ in range(starts)]
        return min(found, key=self._clutter) if found[1:] else found[0]

    def _swept(self, across: Array, sweeps: int) -> Array:
        down = range(len(self.rows))
        for index in down:
            self._settle(across, index, ())
        for _ in range(sweeps):
            for index in down[1:]:
                self._settle(across, index, (1,))
            for index in down[-2::-1]:
                self._settle(across, index, (0,))
        for index in [*down, *down[::-1]] * (sweeps - 1):
            self._settle(across, index, (0, 1))
        return across

    def _settle(self, across: Array, index: int, ends: tuple[int, ...]) -> None:
        """Move a layer towards the far ends of the links that start (0) or end (1) in it."""
        row = self.rows[index]
        weights = np.full(len(row), 0.01)
        wanted = weights * across[row]
        for end in ends:
            chosen = (self.leaving, self.entering)[end][index]
            links, ports = self.links[chosen], self.ports[chosen]
            own = np.searchsorted(row, links[:, end])
            pulls = across[links[:, 1 - end]] + ports[:, 1 - end] - ports[:, end]
            wanted += np.bincount(own, pulls, len(row))
            weights += np.bincount(own, minlength=len(row))
        wanted /= weights
        if len(row) == 1:
            across[row] = wanted
            return
        order = np.argsort(wanted.round(9), kind="stable")
        widths, piled = self.widths[row[order]], self.piled[row[order]]
        apart = (widths[1:] + widths[:-1]) / 2 / np.minimum(piled[1:], piled[:-1])
        across[row[order]] = spread(wanted[order], apart, weights[order])

    def _clutter(self, across: Array) -> float:
        """The crossings, and a little for slanting links."""
        ends = across[self.links] + self.ports
        clutter = abs(np.diff(ends)).sum() / 200
        for chosen in self.leaving:
            top, bottom = ends[chosen].T
            clutter += np.count_nonzero((top[:, None] < top) & (bottom[:, None] > bottom))
        return round(float(clutter), 6)


def _staggered(across: Array, room: Array, tiers: Array, piled: Array) -> tuple[Array, float]:
    """A layer's centres about its middle line, and its depth. Each takes the first free tiers."""
    if piled.max() == 1:
        return across + 0j, room.imag.max()
    tier = (room.imag / tiers).max()
    filled = np.full((tiers * piled).max().astype(int), -np.inf)
    centres = np.empty(len(across), complex)
    for block in np.argsort(across, kind="stable"):
        width, tall = room[block].real, tiers[block]
        free = np.max([filled[i : len(filled) - tall + i + 1] for i in range(tall)], axis=0)
        lefts = np.maximum(free - 0.1, across[block] - width / 2)
        first = lefts.argmin()
        filled[first : first + tall] = lefts[first] + width
        centres[block] = complex(lefts[first] + width / 2, (first + tall / 2) * tier)
    depth = tier * np.isfinite(filled).sum()
    return centres - 0.5j * depth, depth


def _folded(steps: Array, width: float) -> Array:
    """Where each layer's middle goes, given the steps from each to the next."""
    layers, height = len(steps) + 1, steps.sum()
    slender = layers >= _MIN_FOLDED and height > min(4 * width, max(1.7 * width, _TALL))
    columns = round(math.sqrt(1.4 * height / width)) if slender else 1
    column = np.arange(layers) // math.ceil(layers / columns)
    moves = np.where(np.diff(column), width, 1j * steps * (-1) ** column[1:])
    return np.concatenate([[0], np.cumsum(moves)])
