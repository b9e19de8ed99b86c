"""A first order of joins, by eliminating from the moral graph the vertex that adds fewest links."""

import heapq
import math
import random
from collections import defaultdict
from typing import NamedTuple

from symctsn.solvers.elimination.circuit import Circuit, members

_HOPELESS = 36  # Neighbours of a vertex when its turn comes.


class Order(NamedTuple):
    """Each of the `joins` is a list of parts. With E edges, part E + k is the result of join k.

    It took `work` steps to find, and has no joins if the graph proved far too wide.
    """

    joins: list[list[int]]
    work: int


def order_of(circuit: Circuit, largest: int, noise: random.Random | None) -> Order:
    """An element and its senders are a clique. But with more than the `largest` number of them,
    they meet only at a further vertex, which stands for their counts."""
    joins: list[list[int]] = []
    pieces: list[tuple[list[int], int]] = []  # Parts, and the vertices that they touch.

    def joined(parts: list[int]) -> list[int]:
        if len(parts) < 2:
            return parts
        joins.append(parts)
        return [len(circuit.edges) + len(joins) - 1]

    for element, ins in enumerate(circuit.ins):
        own, counter, edges = 1 << element, 1 << circuit.n + element, list(members(ins))
        if len(edges) <= largest:
            pieces.append((joined(edges), own | sum(circuit.senders[element].values())))
            continue
        pieces.append(([], own | counter))
        for index in edges:
            timed = own * (circuit.timed >> index & 1)
            pieces.append(([index], 1 << circuit.edges[index].source | counter | timed))
    looped = sum(1 << i for i, links in enumerate(circuit.links) if links & circuit.timed)
    vertices, work = _eliminated([touched for _, touched in pieces], looped, noise)
    rank = {vertex: place for place, vertex in enumerate(vertices)}
    buckets: dict[int, list[tuple[list[int], int]]] = defaultdict(list)
    for vertex in vertices:
        for piece in pieces:
            buckets[min(members(piece[1]), key=rank.__getitem__)].append(piece)
        parts, touched = list[int](), 0
        for some, more in buckets.pop(vertex):
            parts, touched = [*parts, *some], touched | more
        pieces = [(joined(parts), touched ^ 1 << vertex)]
    return Order(joins if vertices else [], work)


def _eliminated(
    cliques: list[int], heavy: int, noise: random.Random | None
) -> tuple[list[int], int]:
    """A link counts more at a `heavy` vertex. Ties go to the vertex that has absorbed fewest, which
    keeps polynomials short."""
    around: dict[int, int] = defaultdict(int)
    for clique in cliques:
        for vertex in members(clique):
            around[vertex] |= clique ^ 1 << vertex
    absorbed, work = dict.fromkeys(around, 1), 0

    def weight(vertices: int) -> float:
        return vertices.bit_count() + 0.3 * (vertices & heavy).bit_count()

    def entry(vertex: int) -> tuple[float, int, int]:
        nonlocal work
        if (near := around[vertex]).bit_count() > _HOPELESS:
            return math.inf, 0, vertex
        work += near.bit_count() + 2
        fill = sum(weight(1 << a) * weight(near & ~around[a] ^ 1 << a) for a in members(near))
        score = (fill + weight(near) / 3) * (noise.lognormvariate(0, 0.2) if noise else 1)
        return score, absorbed[vertex], vertex

    current = {vertex: entry(vertex) for vertex in around}
    queue, found = sorted(current.values()), []
    while current:
        score, _, vertex = first = heapq.heappop(queue)
        if current.get(vertex) is not first:
            continue
        if score == math.inf:
            return [], work
        del current[vertex]
        found.append(vertex)
        near, once, twice = around.pop(vertex), 0, 0
        for other in members(near):
            if near & ~around[other] != 1 << other:  # Whatever sees both ends of a new link gains.
                once, twice = once | around[other], twice | once & around[other]
            around[other] = (around[other] | near) & ~(1 << other | 1 << vertex)
            absorbed[other] += absorbed[vertex]
        for other in members((near | twice) & ~(1 << vertex)):
            current[other] = entry(other)
            heapq.heappush(queue, current[other])
    return found, work
