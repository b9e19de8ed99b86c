"""A connected graph as numbered elements and numbered edges.

Throughout this package a set of elements, or of edges, is a *bit set*: an integer whose bit k says
whether number k is in the set. So `a | b` is a union, `a & b` an intersection, `a & ~b` a
difference, and `a >> k & 1` asks whether k is in a.
"""

from collections.abc import Iterable, Iterator
from itertools import accumulate, islice, pairwise
from math import prod
from typing import NamedTuple

import networkx

from symctsn.solvers.solver import Problem

BitSet = int

# A strongly connected part may have exponentially many cycles, so only so many are examined.
_MAX_CYCLES = 3000
_MAX_CYCLES_TIMES_ELEMENTS = 90_000


def bit_set(numbers: Iterable[int]) -> BitSet:
    """The bit set of some numbers.

    >>> bin(bit_set([1, 3]))
    '0b1010'
    """
    bits = 0
    for number in numbers:
        bits |= 1 << number
    return bits


def members(bits: BitSet) -> Iterator[int]:
    """The numbers in a bit set, from the lowest.

    >>> list(members(0b1010))
    [1, 3]
    """
    while bits:
        lowest = bits & -bits
        yield lowest.bit_length() - 1
        bits ^= lowest


class Edge(NamedTuple):
    """A coupling. `sign` is 1 or −1 if the weights of its `law` have only that sign, and else 0."""

    source: int
    target: int
    law: int
    sign: int


class Circuit:
    """A problem's graph, with its groups written out as single elements.

    `members` has the elements of each group. These lists have an entry for each element:

    group_of             its group
    incoming, outgoing   its edges, as bit sets; `incident` has both
    senders              for each law of weights, the elements that feed it through that law
    awaited              the edges that a factor must hold before the element's chances apply

    `feedback` is the set of the edges that lie on a loop which could hold itself saturated. Only
    on those does it matter which end saturated first.
    """

    def __init__(self, problem: Problem) -> None:
        starts = [0, *accumulate(group.size for group in problem.groups)]
        self.members = [range(start, end) for start, end in pairwise(starts)]
        self.group_of = [group for group in problem.groups for _ in range(group.size)]
        self.n = problem.n
        self.signs = dict(problem.signs)
        self.edges = [
            Edge(source, target, law, self.signs.get(law, 0))
            for target, group in enumerate(self.group_of)
            for source_group, law in group.sources
            for source in self.members[source_group]
            if source != target
        ]
        self.incoming, self.outgoing = [0] * self.n, [0] * self.n
        self.senders = [dict.fromkeys(group.laws, 0) for group in self.group_of]
        for number, edge in enumerate(self.edges):
            self.outgoing[edge.source] |= 1 << number
            self.incoming[edge.target] |= 1 << number
            self.senders[edge.target][edge.law] |= 1 << edge.source
        self.incident, self.awaited = list[BitSet](), list[BitSet]()
        for incoming, outgoing in zip(self.incoming, self.outgoing, strict=True):
            self.incident.append(incoming | outgoing)
            # The chances of an element with no senders go with its first outgoing edge.
            first_outgoing = outgoing & -outgoing
            self.awaited.append(incoming or first_outgoing)
        self.feedback = _feedback_edges(self.edges)


def _feedback_edges(edges: list[Edge]) -> BitSet:
    """The edges on a cycle that is not surely negative.

    A negative cycle cannot hold itself saturated: an element that is ON would have to turn itself
    OFF. Where there are too many cycles to examine, every edge on a cycle is taken, which costs
    only time.
    """
    number_of = {(edge.source, edge.target): number for number, edge in enumerate(edges)}
    graph = networkx.DiGraph(list(number_of))
    feedback = 0
    for elements in networkx.strongly_connected_components(graph):
        if len(elements) == 1:
            continue
        part = networkx.DiGraph(graph.subgraph(elements))
        inside = [number_of[ends] for ends in part.edges]
        has_negative_edge = any(edges[number].sign < 0 for number in inside)
        cycles = _all_cycles(part) if has_negative_edge else None
        if cycles is None:
            feedback |= bit_set(inside)
            continue
        for cycle in cycles:
            around = [number_of[ends] for ends in pairwise([*cycle, cycle[0]])]
            if prod(edges[number].sign for number in around) >= 0:
                feedback |= bit_set(around)
    return feedback


def _all_cycles(graph: "networkx.DiGraph[int]") -> list[list[int]] | None:
    """The elements around each cycle, or None if there are too many cycles."""
    most = min(_MAX_CYCLES, _MAX_CYCLES_TIMES_ELEMENTS // len(graph))
    cycles = list(islice(networkx.simple_cycles(graph), most))
    return cycles if len(cycles) < most else None
