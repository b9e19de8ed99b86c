"""Find a cheap order in which to join the edges: a greedy one, improved by annealing."""

import math
import random
from collections.abc import Iterator
from operator import attrgetter

from symctsn.base import limits
from symctsn.solvers.elimination.clusters import Cluster, Clusters, TooWide
from symctsn.solvers.elimination.orders import order_of

_WORK_SECONDS = 1.3e-6  # To visit one vertex, or one element on a rim.
_total = attrgetter("total")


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
            waiting += sorted(tree.parts, key=_total, reverse=True)
        return reversed(found)


class Search:
    """`best` is the cheapest tree so far. The search is seeded, and counts work, not time."""

    def __init__(self, clusters: Clusters) -> None:
        self._clusters, self._random = clusters, random.Random(0)
        self._leaves = [Tree(clusters.leaf(i)) for i in range(len(clusters.circuit.edges))]
        self._work, self._stalled = 0, False
        firsts = [tree for largest in (12, 6) if (tree := self._greedy(largest, None))]
        if not firsts:
            raise TooWide
        self.best = min(firsts, key=_total)

    @property
    def spent(self) -> float:
        """Estimated seconds of searching."""
        return self._work * _WORK_SECONDS * (1 + len(self._leaves) / 2000)

    def improve(self, share: float, ceiling: float) -> None:
        """Search until it has taken a `share` of the best tree's time, or `ceiling` seconds.

        It also stops once a round that is not brief has saved less time than it took.
        """

        def left() -> float:
            return min(share * self.best.total, ceiling) - self.spent

        while (length := min(4 * self.spent, left())) > 0 and not self._stalled:
            start, tree, before = self.spent, self.best, self.best.total
            while self.spent < start + length / 3:
                other = self._greedy(self._random.choice((4, 6, 8, 16)), self._random)
                self.best = tree = min(tree, other or tree, key=_total)
            while (done := (self.spent - start) / length) < 1 and left() > 0:
                tree = self._sweep(tree, heat=0.25 * (1 - done) ** 2)
                self.best = min(self.best, tree, key=_total)
            self._stalled = length > 0.7 and before - self.best.total < length

    def fits(self) -> bool:
        """Whether the best tree's estimates are within the limits on memory and on products."""
        joins = ([*tree.parts, tree] for tree in self.best.upward() if tree.parts)
        costs = [self._clusters.cost(*(each.cluster for each in trees)) for trees in joins]
        small = all(each.memory < limits.MAX_TABLE_BYTES for each in costs)
        return small and sum(each.pairs for each in costs) < limits.MAX_PRODUCTS

    def _join(self, first: Tree, second: Tree, union: Cluster | None = None) -> Tree:
        self._work += 3 + (0 if union else 4 + len(first.cluster.rim) + len(second.cluster.rim))
        union = union or self._clusters.union(first.cluster, second.cluster)
        cost = self._clusters.cost(first.cluster, second.cluster, union)
        return Tree(union, (first, second), cost.seconds)

    def _greedy(self, largest: int, noise: random.Random | None) -> Tree | None:
        joins, work = order_of(self._clusters.circuit, largest, noise)
        self._work += work
        trees = list(self._leaves)
        for parts in joins:
            trees.append(self._join_all([trees[part] for part in parts]))
        return trees[-1] if joins or len(trees) == 1 else None

    def _join_all(self, parts: list[Tree]) -> Tree:
        """One after another, which suits a counter; or in pairs, which suits long polynomials."""
        parts.sort(key=lambda tree: tree.cluster.bytes)
        chain = parts[0]
        for part in parts[1:]:
            chain = self._join(chain, part)
        if len(parts) < 4:
            return chain
        while len(parts) > 1:
            parts = [*parts[2:], self._join(parts[0], parts[1])]
        return min(chain, parts[0], key=_total)

    def _sweep(self, root: Tree, heat: float) -> Tree:
        """Offer each dear join a turn, (A·B)·C to (A·C)·B, by Metropolis's rule."""
        mean, draw = root.total / len(self._leaves), self._random.random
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
            if second.parts and (now := tree.seconds + second.seconds) > mean * draw() ** 3:
                moved, kept = second.parts if draw() < 0.5 else second.parts[::-1]
                inner = self._join(first, moved)
                turned = self._join(inner, kept, old.cluster)
                rise = math.log((inner.seconds + turned.seconds + mean / 100) / (now + mean / 100))
                if rise < -heat * math.log(1 - draw()):
                    tree = turned
            changed[old] = tree
        self._work += 3 * len(self._leaves)
        return changed[root]
