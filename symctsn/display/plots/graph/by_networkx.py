"""Lay a graph out in rows with NetworkX. This needs no Graphviz, and is quick at any size."""

import math

import networkx as nx
import numpy as np
from matplotlib.transforms import Bbox

from symctsn.arithmetic.doubles import Doubles
from symctsn.display.plots.graph.layout import BOX_MARGIN, HEAD_LENGTH, Block, Edge, Layout, Route

# In points, and chosen by eye.
_GAP = 28.0  # Between cards. It has room for the margins of two boxes, or for a self-loop.
_MAX_BOW = 45.0  # How far an edge's control points may stand to one side.
_LOOP_CONTROLS = np.array([(0, 6), (22, 14), (26, -12), (HEAD_LENGTH, -7)])
_LOOP_TIP = np.array([0, -6])  # Both are from the middle of a card's right side.


def lay_out(graph: nx.DiGraph, blocks: list[Block], sizes: Doubles) -> Layout:
    """Fill the rows from the top, with each block after those that send to it."""
    cell = sizes.max(axis=0) + _GAP
    columns = math.ceil(math.sqrt(len(graph) * cell[1] / cell[0]))  # For a square picture.
    rows = _rows(graph, blocks, columns)
    places = nx.multipartite_layout(graph, dict(enumerate(rows)), align="horizontal")
    centres = np.array([places[element] for element in range(len(graph))])
    if len(graph) > 1:  # NetworkX scales its grid to fit a unit square. This undoes that.
        steps = max(len(rows), *map(len, rows)) - 1
        centres *= steps / np.ptp(centres, axis=0).max()
    centres *= cell * (1, -1)

    def around(elements: Block) -> Bbox:
        lower_left = (centres[elements] - sizes[elements] / 2).min(axis=0)
        upper_right = (centres[elements] + sizes[elements] / 2).max(axis=0)
        return Bbox([lower_left, upper_right])

    boxes = [around(block).padded(BOX_MARGIN) for block in blocks if len(block) > 1]
    routes = {edge: _route(edge, centres, sizes) for edge in graph.edges}
    return Layout(centres, routes, boxes, around(list(graph)).padded(_GAP), avoids_cards=False)


def _rows(graph: nx.DiGraph, blocks: list[Block], columns: int) -> list[list[int]]:
    """A block lies within one row or has rows to itself, so that a box can hold just that block."""
    # The order of a depth-first search keeps the elements of a path together.
    visit = {element: turn for turn, element in enumerate(nx.dfs_preorder_nodes(graph))}
    order = nx.lexicographical_topological_sort(
        nx.condensation(graph, blocks), key=lambda index: visit[blocks[index][0]]
    )
    rows: list[list[int]] = []
    room = 0  # In the last row.
    for index in order:
        block = sorted(blocks[index], key=lambda element: visit[element])
        if len(block) <= room:
            rows[-1] += block
            room -= len(block)
        else:
            rows += [block[start : start + columns] for start in range(0, len(block), columns)]
            room = max(columns - len(block), 0)
    for row in rows[1::2]:  # A path then turns at the end of a row, and has no long step.
        row.reverse()
    return rows


def _route(edge: Edge, centres: Doubles, sizes: Doubles) -> Route:
    """A self-loop, or an arc that bows to its own left and so keeps apart from its opposite."""
    source, target = edge
    if source == target:
        right_side = centres[source] + (sizes[source, 0] / 2, 0)
        return Route(right_side + _LOOP_CONTROLS, right_side + _LOOP_TIP)
    chord = centres[target] - centres[source]
    bow = np.array([-chord[1], chord[0]]) * min(0.15, _MAX_BOW / math.hypot(*chord))
    leaving, arriving = chord / 3 + bow, -chord / 3 + bow  # Each points away from its card.
    start = centres[source] + _to_border(leaving, sizes[source])
    tip = centres[target] + _to_border(arriving, sizes[target])
    end = tip + HEAD_LENGTH * arriving / math.hypot(*arriving)
    shortened = math.dist(start, end) / math.hypot(*chord)
    controls = [start, start + shortened * leaving, end + shortened * arriving, end]
    return Route(np.array(controls), tip)


def _to_border(direction: Doubles, size: Doubles) -> Doubles:
    """From the centre of a rectangle to its border, in some direction."""
    offset: Doubles = direction / max(abs(direction) / (size / 2))
    return offset
