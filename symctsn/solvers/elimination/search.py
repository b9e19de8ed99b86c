"""Find a cheap order in which to join the edges: a greedy one, improved by annealing."""

import heapq
import math
import random
from collections import defaultdict
from collections.abc import Iterator

from symctsn.base import limits
from symctsn.solvers.elimination.clusters import Cluster, Clusters, TooWide, entry_bytes, pairs_of

UNION_SECONDS = 1.5e-5
"""Roughly the time that the search spends on each union that it tries."""

_HOPELESS = 1e20  # Rows in a greedy table, from which annealing has never come back.
_WIDE = 12  # Clusters at one element, past which it is scored only when its turn comes.


class Tree:
    """A cluster, the two `parts` that it joins unless it is one edge, and the seconds for that."""

    __slots__ = ("cluster", "parts", "seconds", "total")

    def __init__(
        self, cluster: Cluster, parts: tuple["Tree", ...] = (), seconds: float = 0
    ) -> None:
        self.cluster, self.parts, self.seconds = cluster, parts, seconds
        self.total: float = seconds + sum(part.total for part in parts)

    def upward(self) -> Iterator["Tree"]:
        """Each tree after its parts, the dearer first, so that few tables wait in memory."""
        found, waiting = [], [self]
        while waiting:
            found.append(tree := waiting.pop())
            waiting += sorted(tree.parts, key=lambda part: -part.total)
        return reversed(found)


class Search:
    """`best` is the cheapest tree so far. The search is seeded, and counts work, not time."""

    def __init__(self, clusters: Clusters) -> None:
        self._clusters, self._random = clusters, random.Random(0)
        self._leaves = [Tree(clusters.leaf(i)) for i in range(len(clusters.circuit.edges))]
        self._unions = 0
        self.best = self._greedy(noise=0)

    @property
    def spent(self) -> float:
        """Estimated seconds of searching."""
        return self._unions * UNION_SECONDS * (1 + len(self._leaves) / 1000)

    def improve(self, share: float, ceiling: float) -> None:
        """Search until it has taken a `share` of the best tree's time, or `ceiling` seconds."""

        def left() -> float:
            return min(share * self.best.total, ceiling) - self.spent

        while left() > 0:
            # Each round is as long as all before it. It starts from the best of some greedy trees.
            start, length = self.spent, min(self.spent, left())
            tree = self.best
            while self.spent < start + length / 4:
                tree = min(tree, self._greedy(noise=1), key=lambda each: each.total)
            while (done := (self.spent - start) / length) < 1 and left() > 0:
                tree = self._sweep(tree, heat=0.5 * (1 - done) ** 2)
                self.best = min(self.best, tree, key=lambda each: each.total)
            self.best = min(self.best, tree, key=lambda each: each.total)

    def fits(self) -> bool:
        """Whether the best tree seems to be within the limits on memory and on products."""
        joins = [tree for tree in self.best.upward() if tree.parts]
        pairs = [pairs_of(*(part.cluster for part in tree.parts)) for tree in joins]
        largest = max((self._weight(tree.cluster) for tree in joins), default=0)
        return sum(pairs) < limits.MAX_PRODUCTS / 3 and largest < limits.MAX_TABLE_BYTES

    def _join(self, first: Tree, second: Tree, union: Cluster | None = None) -> Tree:
        self._unions += 1
        union = union or self._clusters.union(first.cluster, second.cluster)
        return Tree(
            union, (first, second), self._clusters.cost(first.cluster, second.cluster, union)
        )

    def _greedy(self, noise: float) -> Tree:
        """Eliminate the element whose clusters join to the smallest table, again and again."""
        around: dict[int, dict[Tree, None]] = defaultdict(dict)
        for tree in self._leaves:
            for element in tree.cluster.rim:
                around[element][tree] = None
        queue: list[tuple[float, int]] = []
        scores: dict[int, float] = {}

        def score(element: int) -> None:
            union, *others = (tree.cluster for tree in around[element])
            before = self._weight(union) + sum(map(self._weight, others))
            for other in others:
                union = self._clusters.union(union, other)
            self._unions += len(others)
            scores[element] = math.log(self._weight(union) / before**0.5) + self._random.gauss(
                0, noise / 2
            )
            heapq.heappush(queue, (scores[element], element))

        for element in list(around):
            score(element)
        stale = set[int]()
        while queue:
            known, element = heapq.heappop(queue)
            if scores.get(element) != known:
                continue
            if element in stale:
                stale.remove(element)
                score(element)
                continue
            tree = self._join_all(parts := list(around[element]))
            if tree.cluster.size > _HOPELESS and not noise:
                raise TooWide
            for other in frozenset().union(*(part.cluster.rim for part in parts)):
                for part in parts:
                    around[other].pop(part, None)
                around[other][tree] = None
                if other not in tree.cluster.rim:
                    del scores[other]
                elif len(around[other]) > _WIDE:
                    stale.add(other)
                else:
                    score(other)
        return tree

    def _weight(self, cluster: Cluster) -> float:
        return cluster.size * entry_bytes(self._clusters.length(cluster.closed))

    def _join_all(self, parts: list[Tree]) -> Tree:
        """One after another, which suits a counter; or in pairs, which suits long polynomials."""
        parts.sort(key=lambda tree: self._weight(tree.cluster))
        chain = parts[0]
        for part in parts[1:]:
            chain = self._join(chain, part)
        if len(parts) < 4:
            return chain
        while len(parts) > 1:
            parts = [*parts[2:], self._join(parts[0], parts[1])]
        return min(chain, parts[0], key=lambda tree: tree.total)

    def _sweep(self, root: Tree, heat: float) -> Tree:
        """Offer each dear join a turn, (A·B)·C to (A·C)·B, by Metropolis's rule."""
        floor, draw = root.total / len(self._leaves), self._random.random
        changed: dict[Tree, Tree] = {}
        for old in root.upward():
            if not old.parts:
                continue
            first, second = (changed.get(part, part) for part in old.parts)
            tree = old
            if first is not old.parts[0] or second is not old.parts[1]:
                tree = Tree(old.cluster, (first, second), old.seconds)
            if not second.parts if draw() < 0.5 else first.parts:
                first, second = second, first
            if second.parts and (now := tree.seconds + second.seconds) > floor * draw() ** 3:
                moved, kept = second.parts if draw() < 0.5 else second.parts[::-1]
                inner = self._join(first, moved)
                turned = self._join(inner, kept, old.cluster)
                rise = math.log((inner.seconds + turned.seconds + floor) / (now + floor))
                if rise < -heat * math.log(1 - draw()):
                    tree = turned
            changed[old] = tree
        self._unions += len(self._leaves) // 5 + 1
        return changed[root]
