"""The inside of a block: a strongly connected set of elements, in which every edge is on a cycle.

A small or dense block stands on an ellipse, a long ring winds to and fro, and a tangle takes sites
of a lattice. So no block needs much more room than its cards do.
"""

import math
from itertools import combinations

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import depth_first_order

from symctsn.display.plots.graph.geometry import Array, members, spread
from symctsn.display.plots.graph.seating import Seating

_MAX_OVAL, _MAX_SPACED, _MAX_SEATED = 10, 150, 400  # Elements.


def arrange(
    sizes: Array, edges: Array, fed: Array, feeding: Array, gap: complex, effort: float
) -> Array:
    """The centres of a block's cards.

    `fed` and `feeding` count each element's edges from and to other blocks, which draw it up and
    down. `effort` is the block's share of the time for searching.
    """
    n, links = len(sizes), np.unique(np.sort(edges), axis=0)
    dense = len(links) >= 0.7 * math.comb(n, 2)
    if n == 2 or (dense and n <= 8 and fed.all() and feeding.all()):
        return _in_rows(np.zeros(n, complex), sizes, gap * (1.6 if n == 2 else 2.5))
    degree, complete = np.bincount(links.ravel()).max(), len(edges) == n * (n - 1)
    if n <= (2 * _MAX_OVAL if complete else _MAX_SPACED):
        traffic = (len(edges) + fed.sum() + feeding.sum()) / n
        gap *= np.sqrt(np.clip(max(traffic / 1.5, degree / 6), 1, 3.2))
    pitch = complex(np.quantile(sizes.real, 0.75), sizes.imag.max()) + gap
    graph = coo_array((np.ones(len(links)), tuple(links.T)), (n, n)).tocsr()
    taken = np.argsort(depth_first_order(graph, int(fed.argmax()), directed=False)[0])
    thin = degree <= 2
    if oval := n <= 4 or (n <= _MAX_OVAL and dense) or (n <= 12 and thin):
        pitch = complex(sizes.real.max(), sizes.imag.max()) + gap
        sites = _ellipse(n, pitch)
    elif complete:
        down, across = np.divmod(range(n), math.ceil(math.sqrt(1.4 * n * pitch.imag / pitch.real)))
        return _in_rows(across * pitch.real + 1j * down * pitch.imag, sizes, gap)
    elif thin or n > _MAX_SEATED:
        return _in_rows(_winding(n, pitch, thin and len(links) == n)[taken], sizes, gap)
    else:
        sites = _lattice(n, pitch)
    if (complete or thin) and not (fed.any() or feeding.any()):
        return sites[taken]
    unit = math.sqrt(pitch.real * pitch.imag)
    taken = Seating(sites / unit, sizes / unit, edges, fed, feeding).best(taken, effort)
    return sites[taken] if oval else _in_rows(sites[taken], sizes, gap)


def _ellipse(n: int, pitch: complex) -> Array:
    """Sites clockwise from the top, no two of them within a pitch both across and down."""
    circle = -1j * np.exp(2j * np.pi * np.arange(n) / n)
    nearest = min(max(abs((a - b).real), abs((a - b).imag)) for a, b in combinations(circle, 2))
    sites: Array = circle.real * pitch.real + 1j * circle.imag * pitch.imag
    return sites / float(max(nearest, 0.85 * abs(circle[1] - circle[0])))


def _winding(n: int, pitch: complex, closed: bool) -> Array:
    """Sites in rows that run to and fro. If `closed`, a column leads back up to the first."""
    rows = 2 * math.ceil(math.sqrt(n * pitch.real / pitch.imag / 1.4) / 2)
    back = np.arange(rows)[::-1] if closed else np.arange(0)
    lengths = np.full(rows // 2, (n - len(back)) // rows).repeat(2)
    lengths[: (n - len(back)) % rows] += 1
    across = [np.arange(length)[:: (-1) ** row] for row, length in enumerate(lengths)]
    columns = np.concatenate([*across, np.full(len(back), -1)])
    down = np.concatenate([np.arange(rows).repeat(lengths), back])
    sites: Array = columns * pitch.real + 1j * down * pitch.imag
    return sites


def _lattice(n: int, pitch: complex) -> Array:
    """Staggered rows of sites, with some to spare."""
    count = 1.35 * n + 2
    columns = max(2, round(math.sqrt(1.5 * count * pitch.imag / pitch.real)))
    down, across = np.divmod(np.arange(columns * math.ceil(count / columns)), columns)
    sites: Array = (across + down % 2 / 2) * pitch.real + 1j * down * pitch.imag
    return sites


def _in_rows(sites: Array, sizes: Array, gap: complex) -> Array:
    """Push apart the neighbours of cards that are wider than a site."""
    heights, rows = np.unique(sites.imag, return_inverse=True)
    for row in members(rows, len(heights)):
        row = row[np.argsort(sites.real[row], kind="stable")]
        widths = sizes.real[row] + 0.8 * gap.real
        sites.real[row] = spread(sites.real[row], (widths[1:] + widths[:-1]) / 2)
    return sites
