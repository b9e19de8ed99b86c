"""The page as a raster of tolls, which an edge pays for passing near cards and other edges."""

import numpy as np

from symctsn.display.plots.graph.geometry import CORNER, Array, clearance, xy
from symctsn.display.plots.graph.layout import Layout

PIXEL = 1.5
WALL = 3000.0  # On another element's card, and off the page. Each toll is for a point of length.
_MARGIN, _NEAR = 10.0, 32.0  # Within this of another's card, the toll rises to this.
_SKIRT = 3.0  # Along the rim of an edge's own card, so that it meets it squarely.
_STRAY = 0.8  # In a box where it has no business, or against the flow.


class Tolls:
    """Those of the cards and boxes are fixed. Those of the traffic rise with each edge."""

    def __init__(self, layout: Layout, centres: Array, sizes: Array) -> None:
        self._centres, self._block = centres, layout.block
        across, down = (np.arange(0, end, PIXEL) for end in xy(np.array(layout.size)))
        places = across[:, None] + 1j * down
        self._traffic = np.pad(np.zeros_like(places.real)[2:-2, 2:-2], 2, constant_values=WALL)
        self._nearest, self._boxed = np.full((2, *places.shape), -1)
        for block, (centre, size) in layout.boxes.items():
            self._boxed[self._window(centre, size)] = block
        gaps = np.full(places.shape, _MARGIN)
        for element, (centre, size) in enumerate(zip(centres, sizes, strict=True)):
            window = self._window(centre, size + _MARGIN * (2 + 2j))
            gap = clearance(places[window] - centre, size)
            self._nearest[window][gap < gaps[window]] = element
            gaps[window] = np.minimum(gaps[window], gap)
        nearness = np.maximum(1 - abs(gaps) / _MARGIN, 0) ** 2
        self._walls, self._skirts = np.where(gaps < 2.5, WALL, _NEAR * nearness), _SKIRT * nearness

    def at(self, points: Array, source: int, target: int) -> Array:
        """What an edge pays at some points."""
        pixels, ends = self._pixels(points), [source, target]
        nearest, boxed, (home, away) = self._nearest[pixels], self._boxed[pixels], self._block[ends]
        strays = (boxed != home) & (boxed != away)
        top, bottom = sorted(self._centres.imag[ends])
        if home == away and top == bottom:
            strays = strays + 2 * (points.imag < top - CORNER)  # Edges from above arrive there.
        elif home != away:
            strays = 1 * (strays & (boxed >= 0)) + 3 * (points.imag < top - CORNER)
            strays += 3 * (points.imag > bottom + CORNER)
        own = (nearest == source) | (nearest == target)
        cards = np.where(own, self._skirts[pixels], self._walls[pixels])
        tolls: Array = cards + self._traffic[pixels] + _STRAY * strays
        return tolls

    def raise_around(self, points: Array, radius: float, toll: float) -> None:
        """Add a toll on some points, which falls to nothing at a radius from them."""
        steps = PIXEL * np.arange(-(reach := int(radius / PIXEL)), reach + 1)
        around = (steps[:, None] + 1j * steps).reshape(-1, 1)
        pixels = self._pixels(around + points)
        raised = self._traffic[pixels] + toll * (1 - (abs(around) / radius) ** 2)
        np.maximum.at(self._traffic, pixels, raised)

    def _pixels(self, points: Array) -> tuple[Array, Array]:
        across, down = self._traffic.shape
        return (
            (points.real / PIXEL + 0.5).astype(int).clip(0, across - 1),
            (points.imag / PIXEL + 0.5).astype(int).clip(0, down - 1),
        )

    def _window(self, centre: complex, size: complex) -> tuple[slice, slice]:
        across, down = self._pixels(np.array([centre - size / 2, centre + size / 2]))
        return slice(across[0], across[1] + 1), slice(down[0], down[1] + 1)
