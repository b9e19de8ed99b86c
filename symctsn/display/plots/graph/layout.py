"""Where each element stands: in its block, which is in a layer of its component."""

import math
from typing import Literal, NamedTuple

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from symctsn.display.plots.graph import blocks, layers
from symctsn.display.plots.graph.geometry import Array, bounds, split

_MAX_MIRRORED = 400
_PADDING = 22 + 22j  # Of a block's box, around its cards.


class Layout(NamedTuple):
    """Cards that do not overlap, from the origin to `size`."""

    centres: Array
    block: Array  # Each element's.
    boxes: dict[int, tuple[complex, complex]]  # The centre and size of each block with a cycle.
    size: complex


def _connected(n: int, edges: Array, how: Literal["strong", "weak"]) -> Array:
    """A number for each element's block or component, in the order of their first elements."""
    graph = coo_array((np.ones(len(edges)), tuple(edges.T)), (n, n))
    labels = connected_components(graph, connection=how)[1]
    return np.unique(np.unique(labels, return_index=True)[1][labels], return_inverse=True)[1]


def lay_out(sizes: Array, edges: Array, gap: complex) -> Layout:
    """Place cards of some sizes, about a gap apart. The same graph always gets the same places."""
    n = len(sizes)
    block = _connected(n, edges, "strong")
    between = edges[block[edges[:, 0]] != block[edges[:, 1]]]
    feeding, fed = (np.bincount(ends, minlength=n) for ends in between.T)
    counts = np.bincount(block)
    offsets, extents = np.zeros(n, complex), np.empty(len(counts), complex)
    extents[block] = sizes
    for own, inside in split(block, edges):
        if len(own) > 1:
            effort = len(own) / max(counts[counts > 1].sum(), 30) * min(1, 400 / n)
            places = blocks.arrange(sizes[own], inside, fed[own], feeding[own], gap, effort)
            middle, size = bounds(places, sizes[own])
            arches = (
                0 if np.ptp(places.imag) else 1.2 * gap.imag * (len(own) - 2)
            )  # Over a single row.
            offsets[own], extents[block[own]] = places - middle, size + _PADDING + 1j * arches
    middles = _stacked(extents, block[between], offsets.real[between], gap)
    if n <= _MAX_MIRRORED and _mirror(offsets, middles, block, between):
        middles = _stacked(extents, block[between], offsets.real[between], gap)
    middle, size = bounds(middles, extents + 1.3 * gap)
    middles += size / 2 - middle
    boxes = {
        index: (middles[index], extents[index]) for index in np.flatnonzero(counts > 1).tolist()
    }
    return Layout(middles[block] + offsets, block, boxes, size)


def _mirror(offsets: Array, middles: Array, block: Array, edges: Array) -> bool:
    """Swap left and right in each block whose outer edges then slant less. Was there any?"""
    before = offsets.copy()
    for each in np.unique(block[offsets.real != 0]):
        mirrored = np.where(block == each, -offsets.conj(), offsets)
        old, new = (np.diff((middles[block] + own).real[edges]) ** 2 for own in (offsets, mirrored))
        if new.sum() < old.sum() - 1:
            offsets[:] = mirrored
    return bool((offsets != before).any())


def _stacked(sizes: Array, edges: Array, ports: Array, gap: complex) -> Array:
    """The centres of blocks, with each component in layers and the components side by side."""
    component = _connected(len(sizes), edges, "weak")
    centres, extents = np.zeros(len(sizes), complex), np.empty(component.max() + 1, complex)
    extents[component] = sizes
    for own, inside in split(component, edges):
        if len(own) > 1:
            own_ports = ports[component[edges[:, 0]] == component[own[0]]]
            places = layers.stack(sizes[own], inside, own_ports, gap, len(own) / len(sizes))
            middle, extents[component[own]] = bounds(places, sizes[own])
            centres[own] = places - middle
    places = centres + _shelved(extents + gap)[component]
    return places


def _shelved(sizes: Array) -> Array:
    """The centres of boxes on shelves, the tallest first. Short ones pile up beside a tall one."""
    width = max(400, sizes.real.max(), math.sqrt(1.6 * sizes.real @ sizes.imag))
    centres = np.empty_like(sizes)
    top = bottom = left = right = level = 0.0
    for box in np.argsort(-sizes.imag, kind="stable"):
        size = sizes[box]
        if level + size.imag > bottom or left + size.real > max(width, right):
            if right + size.real > width or not right:
                top, bottom, right = bottom, bottom + size.imag, 0.0
            left, level = right, top
        centres[box] = complex(left, level) + size / 2
        level, right = level + size.imag, max(right, left + size.real)
    return centres
