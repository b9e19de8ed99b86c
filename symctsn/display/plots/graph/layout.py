"""What a layout of a graph is given, and what it gives. Lengths are in points, and y points up."""

from typing import NamedTuple

from matplotlib.transforms import Bbox

from symctsn.arithmetic.doubles import Doubles

Edge = tuple[int, int]

Block = list[int]
"""A strongly connected set of elements. An element that shares no cycle is a block of its own."""

POINTS_PER_INCH = 72

HEAD_LENGTH = 6.0
"""The room that is left for an arrowhead, between the end of an edge's curve and its tip."""

BOX_MARGIN = 10.0
"""Between a block's cards and the box around them."""


class Route(NamedTuple):
    """The way that an edge takes from one card to another."""

    controls: Doubles  # The 3k + 1 control points of k cubic Bézier curves, joined end to end.
    tip: Doubles


class Layout(NamedTuple):
    """Where everything lies. No two cards overlap."""

    centres: Doubles  # A row (x, y) for each element's card.
    routes: dict[Edge, Route]
    boxes: list[Bbox]  # One for each block of several elements.
    bounds: Bbox  # Of all the above.
    avoids_cards: bool  # Whether the edges go round the cards that are in their way.
