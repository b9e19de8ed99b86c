"""A first contraction order, by the minimum-fill heuristic.

The *moral graph* links two variables if some factor has both. To eliminate a vertex is to contract
all the factors that have it, which links its neighbours to one another. The links that this adds
are its *fill*. The heuristic always eliminates the vertex with the least fill.

The weights below are empirical, and affect only how good the first order is.
"""

import heapq
import math
import random
from collections import defaultdict
from typing import NamedTuple

from symctsn.solvers.elimination.circuit import BitSet, Circuit, bit_set, members

_MAX_NEIGHBOURS = 36  # An order is abandoned if it has to eliminate a vertex with more.
_FEEDBACK_EXTRA_WEIGHT = 0.3  # A vertex on a feedback loop brings paths as well as a status.
_NEIGHBOURS_PER_FILL = 3  # So many neighbours count against a vertex as much as one new link.
_NOISE = 0.2  # The standard deviation of the logarithm of a random factor on each score.


class GreedyOrder(NamedTuple):
    """Each of the `contractions` lists the numbers of some factors that it makes into one.

    With E edges, factors 0 to E − 1 are those of the edges, and factor E + k is the result of
    contraction k. `contractions` is None if the graph proved far too wide. `work` counts the steps
    that were taken.
    """

    contractions: list[list[int]] | None
    work: int


class _Clique(NamedTuple):
    """Some vertices that are all linked, and the numbers of the factors that link them."""

    vertices: BitSet
    factors: list[int]


def min_fill_order(circuit: Circuit, max_senders: int, noise: random.Random | None) -> GreedyOrder:
    """An order by bucket elimination. With `noise`, each call gives another.

    An element and its senders are a clique of the moral graph. But one with more than
    `max_senders` gets a further vertex, which stands for its counts, and its senders meet only
    there. So a hub makes no large clique.
    """
    contractions: list[list[int]] = []

    def contract(factors: list[int]) -> list[int]:
        """Record a contraction, if there is anything to contract. At most one factor is left."""
        if len(factors) < 2:
            return factors
        contractions.append(factors)
        return [len(circuit.edges) + len(contractions) - 1]

    cliques = []
    for element, incoming in enumerate(circuit.incoming):
        edges = list(members(incoming))
        if len(edges) <= max_senders:
            family = bit_set([element, *(circuit.edges[number].source for number in edges)])
            cliques.append(_Clique(family, contract(edges)))
        else:
            cliques += _cliques_of_hub(circuit, element)

    on_feedback = bit_set(
        element for element, edges in enumerate(circuit.incident) if edges & circuit.feedback
    )
    graph = _MoralGraph(cliques, on_feedback, noise)
    vertices = graph.eliminate_all()
    if vertices is None:
        return GreedyOrder(None, graph.work)

    # A clique waits in the bucket of the first of its vertices to be eliminated.
    turn_of = {vertex: turn for turn, vertex in enumerate(vertices)}
    buckets: dict[int, list[_Clique]] = defaultdict(list)
    unplaced = cliques
    for vertex in vertices:
        for clique in unplaced:
            buckets[min(members(clique.vertices), key=turn_of.__getitem__)].append(clique)
        linked, factors = 0, []
        for clique in buckets.pop(vertex):
            linked |= clique.vertices
            factors += clique.factors
        unplaced = [_Clique(linked & ~(1 << vertex), contract(factors))]
    return GreedyOrder(contractions, graph.work)


def _cliques_of_hub(circuit: Circuit, hub: int) -> list[_Clique]:
    """Links from the vertex of a hub's counts to the hub itself, and to each of its senders."""
    counts = circuit.n + hub
    cliques = [_Clique(bit_set([hub, counts]), [])]
    for number in members(circuit.incoming[hub]):
        vertices = [circuit.edges[number].source, counts]
        if circuit.feedback >> number & 1:
            vertices.append(hub)
        cliques.append(_Clique(bit_set(vertices), [number]))
    return cliques


class _MoralGraph:
    """An undirected graph from which vertices are eliminated."""

    def __init__(
        self, cliques: list[_Clique], on_feedback: BitSet, noise: random.Random | None
    ) -> None:
        self._on_feedback, self._noise = on_feedback, noise
        self._neighbours: dict[int, BitSet] = defaultdict(int)
        for clique in cliques:
            for vertex in members(clique.vertices):
                self._neighbours[vertex] |= clique.vertices & ~(1 << vertex)
        self._absorbed = dict.fromkeys(self._neighbours, 1)
        self.work = 0

    def eliminate_all(self) -> list[int] | None:
        """The vertices in the order of their elimination, or None if the graph is too wide."""
        current = {vertex: self._priority(vertex) for vertex in self._neighbours}
        queue, order = sorted(current.values()), []
        while current:
            priority = heapq.heappop(queue)
            score, _, vertex = priority
            if current.get(vertex) is not priority:  # It has been scored again since.
                continue
            if score == math.inf:
                return None
            del current[vertex]
            order.append(vertex)
            for other in members(self._eliminate(vertex)):
                current[other] = self._priority(other)
                heapq.heappush(queue, current[other])
        return order

    def _priority(self, vertex: int) -> tuple[float, int, int]:
        """Its score, which is mainly its fill; then what breaks ties; then the vertex itself.

        A tie goes to the vertex that has absorbed the fewest others, which keeps polynomials short.
        """
        near = self._neighbours[vertex]
        if near.bit_count() > _MAX_NEIGHBOURS:
            return math.inf, 0, vertex
        self.work += near.bit_count() + 2
        neighbours, weight = self._neighbours, self._weight
        fill = sum(
            weight(1 << other) * weight(near & ~(neighbours[other] | 1 << other))
            for other in members(near)
        )
        score = fill + weight(near) / _NEIGHBOURS_PER_FILL
        if self._noise:
            score *= self._noise.lognormvariate(0, _NOISE)
        return score, self._absorbed[vertex], vertex

    def _weight(self, vertices: BitSet) -> float:
        on_feedback = vertices & self._on_feedback
        return vertices.bit_count() + _FEEDBACK_EXTRA_WEIGHT * on_feedback.bit_count()

    def _eliminate(self, vertex: int) -> BitSet:
        """Remove a vertex and link its neighbours. Return the vertices whose fill may change."""
        neighbours = self._neighbours
        near = neighbours.pop(vertex)
        # A vertex that is next to both ends of a new link has less fill than it had.
        next_to_one = next_to_two = 0
        for other in members(near):
            gains_a_link = near & ~neighbours[other] != 1 << other
            if gains_a_link:
                next_to_two |= next_to_one & neighbours[other]
                next_to_one |= neighbours[other]
            neighbours[other] = (neighbours[other] | near) & ~(1 << other | 1 << vertex)
            self._absorbed[other] += self._absorbed[vertex]
        return (near | next_to_two) & ~(1 << vertex)
