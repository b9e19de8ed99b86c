"""A component as single elements and numbered edges. A set of either is the bits of an integer."""

from collections.abc import Iterator
from functools import reduce
from itertools import accumulate, islice, pairwise
from math import prod
from operator import or_
from typing import NamedTuple

import networkx

from symctsn.solvers.solver import Problem

_MAX_STEPS = 90_000  # Around the cycles of one strong component. Past this all its edges are timed.


class Edge(NamedTuple):
    """`sign` is 1 or −1 if the weights of its `law` have only that sign, and else 0."""

    source: int
    target: int
    law: int
    sign: int


class Circuit:
    """For each element its edges in (`ins`) and out (`outs`), and its `senders` through each law.

    An edge is `timed` if it lies on a loop that could hold itself saturated. Only there does it
    matter which end saturated first. An element's chances apply once its `last` edges are in.
    """

    def __init__(self, problem: Problem) -> None:
        groups = problem.groups
        starts = [0, *accumulate(group.size for group in groups)]
        self.members = [range(*ends) for ends in pairwise(starts)]
        self.groups = [group for group in groups for _ in range(group.size)]
        self.n, self.signs = len(self.groups), dict(problem.signs)
        self.edges = [
            Edge(source, target, law, self.signs.get(law, 0))
            for target, group in enumerate(self.groups)
            for sources, law in group.sources
            for source in self.members[sources]
            if source != target
        ]
        self.ins, self.outs = [0] * self.n, [0] * self.n
        self.senders = [dict.fromkeys(group.laws, 0) for group in self.groups]
        for index, (source, target, law, _) in enumerate(self.edges):
            self.outs[source] |= 1 << index
            self.ins[target] |= 1 << index
            self.senders[target][law] |= 1 << source
        self.links = [a | b for a, b in zip(self.ins, self.outs, strict=True)]
        self.last = [a or b & -b for a, b in zip(self.ins, self.outs, strict=True)]
        self.timed = _timed(self.edges)


def members(bits: int) -> Iterator[int]:
    """The positions in a set.

    >>> list(members(0b1010))
    [1, 3]
    """
    while bits:
        lowest = bits & -bits
        yield lowest.bit_length() - 1
        bits ^= lowest


def _timed(edges: list[Edge]) -> int:
    """Around a negative loop, an element that is ON would have to turn itself OFF."""
    graph = networkx.DiGraph([edge[:2] for edge in edges])
    number = {edge[:2]: index for index, edge in enumerate(edges)}
    timed: set[int] = set()
    for elements in networkx.strongly_connected_components(graph):
        if len(elements) == 1:
            continue
        part = networkx.DiGraph(graph.subgraph(elements))
        own = {number[ends] for ends in part.edges}
        most = _MAX_STEPS // max(len(part), 30) * any(edges[index].sign < 0 for index in own)
        if len(cycles := list(islice(networkx.simple_cycles(part), most))) < most:
            loops = ([number[ends] for ends in pairwise([*each, each[0]])] for each in cycles)
            own = {i for loop in loops if prod(edges[i].sign for i in loop) >= 0 for i in loop}
        timed |= own
    return reduce(or_, (1 << index for index in timed), 0)
