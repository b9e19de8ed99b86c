"""Find a cheap contraction order: the best of some greedy ones, improved by simulated annealing.

The search is seeded, and counts its steps in place of reading a clock. So a graph gets the same
order on every machine. The constants are empirical, and affect only how good that order is.
"""

import math
import random
from collections.abc import Iterator
from operator import attrgetter

from symctsn.base import limits
from symctsn.solvers.elimination.clusters import Cluster, CostModel, TooWide
from symctsn.solvers.elimination.min_fill import min_fill_order

# A step of work is a visit to one vertex, or to one element of a boundary.
_SECONDS_PER_STEP = 1.3e-6
_EDGES_THAT_DOUBLE_A_STEP = 2000  # The bit sets of a large graph are slower.
_STEPS_PER_COST, _STEPS_PER_UNION, _STEPS_PER_EDGE_IN_A_SWEEP = 3, 4, 3

# The values of `max_senders` in the first greedy orders, and in the later, random ones.
_FIRST_MAX_SENDERS = (12, 6)
_RANDOM_MAX_SENDERS = (4, 6, 8, 16)

_SEARCH_SHARE = 0.25  # Of the time that the best order would take, which may go to the search.
_ROUND_GROWTH = 4  # A round is up to so many times as long as all the search before it.
_BRIEF_ROUND_SECONDS = 0.7  # A round that is no longer may gain nothing, and the search go on.
_FIRST_TEMPERATURE = 0.25

_total_seconds = attrgetter("total_seconds")


class ContractionTree:
    """A contraction order for a cluster: a single edge, or the contraction of two `parts`.

    `seconds` is the cost of that last contraction, and `total_seconds` includes the parts.
    """

    __slots__ = ("cluster", "parts", "seconds", "total_seconds")

    def __init__(
        self, cluster: Cluster, parts: tuple["ContractionTree", ...] = (), seconds: float = 0
    ) -> None:
        self.cluster, self.parts, self.seconds = cluster, parts, seconds
        self.total_seconds: float = seconds + sum(part.total_seconds for part in parts)

    def post_order(self) -> Iterator["ContractionTree"]:
        """Each subtree after its parts, the costlier part first, so that few factors wait."""
        visited, waiting = [], [self]
        while waiting:
            tree = waiting.pop()
            visited.append(tree)
            waiting += sorted(tree.parts, key=_total_seconds, reverse=True)
        return reversed(visited)


class OrderSearch:
    """The search for one problem's contraction order. `best` is the cheapest so far."""

    def __init__(self, model: CostModel) -> None:
        self._model, self._random = model, random.Random(0)
        edges = range(len(model.circuit.edges))
        self._leaves = [ContractionTree(model.of_edge(number)) for number in edges]
        self._steps, self._has_stalled = 0, False
        attempts = [self._greedy_tree(max_senders, None) for max_senders in _FIRST_MAX_SENDERS]
        trees = [tree for tree in attempts if tree is not None]
        if not trees:
            raise TooWide
        self.best = min(trees, key=_total_seconds)

    def improve(self, time_limit: float) -> None:
        """Search in rounds of growing length, until the whole search has taken `time_limit`.

        It stops sooner if it has had its share of the best order's time, or if a round has saved
        less time than it took.
        """
        while not self._has_stalled:
            duration = min(_ROUND_GROWTH * self._seconds_spent, self._seconds_left(time_limit))
            if duration <= 0:
                break
            before = self.best.total_seconds
            self._round(duration, time_limit)
            saved = before - self.best.total_seconds
            self._has_stalled = duration > _BRIEF_ROUND_SECONDS and saved < duration

    def best_is_within_limits(self) -> bool:
        """Whether the best order's estimates are within the limits on memory and on products."""
        costs = [
            self._model.cost(tree.parts[0].cluster, tree.parts[1].cluster, tree.cluster)
            for tree in self.best.post_order()
            if tree.parts
        ]
        fits_in_memory = all(cost.bytes < limits.MAX_TABLE_BYTES for cost in costs)
        return fits_in_memory and sum(cost.pairs for cost in costs) < limits.MAX_PRODUCTS

    @property
    def _seconds_spent(self) -> float:
        slowdown = 1 + len(self._leaves) / _EDGES_THAT_DOUBLE_A_STEP
        return self._steps * _SECONDS_PER_STEP * slowdown

    def _seconds_left(self, time_limit: float) -> float:
        return min(_SEARCH_SHARE * self.best.total_seconds, time_limit) - self._seconds_spent

    def _round(self, duration: float, time_limit: float) -> None:
        """Try random greedy orders for a third of the `duration`, then anneal the best order."""
        start = self._seconds_spent
        while self._seconds_spent < start + duration / 3:
            greedy = self._greedy_tree(self._random.choice(_RANDOM_MAX_SENDERS), self._random)
            if greedy is not None:
                self.best = min(self.best, greedy, key=_total_seconds)
        tree = self.best
        while self._seconds_left(time_limit) > 0:
            progress = (self._seconds_spent - start) / duration
            if progress >= 1:
                break
            tree = self._sweep(tree, temperature=_FIRST_TEMPERATURE * (1 - progress) ** 2)
            self.best = min(self.best, tree, key=_total_seconds)

    def _contract(
        self, first: ContractionTree, second: ContractionTree, union: Cluster | None = None
    ) -> ContractionTree:
        """The tree with two parts. Give the `union` of their clusters if it is known."""
        self._steps += _STEPS_PER_COST
        if union is None:
            boundaries = len(first.cluster.boundary) + len(second.cluster.boundary)
            self._steps += _STEPS_PER_UNION + boundaries
            union = self._model.union(first.cluster, second.cluster)
        cost = self._model.cost(first.cluster, second.cluster, union)
        return ContractionTree(union, (first, second), cost.seconds)

    def _greedy_tree(self, max_senders: int, noise: random.Random | None) -> ContractionTree | None:
        """The tree of a minimum-fill order, or None if that was abandoned."""
        order = min_fill_order(self._model.circuit, max_senders, noise)
        self._steps += order.work
        if order.contractions is None:
            return None
        trees = list(self._leaves)
        for factors in order.contractions:
            trees.append(self._contract_all([trees[number] for number in factors]))
        return trees[-1]

    def _contract_all(self, parts: list[ContractionTree]) -> ContractionTree:
        """The cheaper of two trees over some parts.

        A chain, which takes one part after another, suits the counts of a hub. A balanced tree
        suits long polynomials.
        """
        parts = sorted(parts, key=lambda tree: tree.cluster.bytes)
        chain = parts[0]
        for part in parts[1:]:
            chain = self._contract(chain, part)
        if len(parts) < 4:  # Any tree is then a chain.
            return chain
        while len(parts) > 1:
            parts = [*parts[2:], self._contract(parts[0], parts[1])]
        balanced = parts[0]
        return min(chain, balanced, key=_total_seconds)

    def _sweep(self, root: ContractionTree, temperature: float) -> ContractionTree:
        """One sweep of annealing: offer a rotation to each contraction, from the leaves up."""
        mean_seconds = root.total_seconds / len(self._leaves)
        replacements: dict[ContractionTree, ContractionTree] = {}
        for old in root.post_order():
            if not old.parts:
                continue
            first, second = old.parts
            parts = replacements.get(first, first), replacements.get(second, second)
            tree = old if parts == old.parts else ContractionTree(old.cluster, parts, old.seconds)
            replacements[old] = self._offer_rotation(tree, temperature, mean_seconds)
        self._steps += _STEPS_PER_EDGE_IN_A_SWEEP * len(self._leaves)
        return replacements[root]

    def _offer_rotation(
        self, tree: ContractionTree, temperature: float, mean_seconds: float
    ) -> ContractionTree:
        """A·(B·C) as it is, or rotated to (A·B)·C, by Metropolis's rule on the log of the cost."""
        draw = self._random.random
        # Either part may be B·C, unless it is a single edge.
        a, bc = tree.parts if draw() < 0.5 else reversed(tree.parts)
        if not bc.parts:
            a, bc = bc, a
        if not bc.parts:
            return tree

        # Contractions that are much cheaper than the mean are seldom worth the trial.
        old_seconds = tree.seconds + bc.seconds
        if old_seconds <= mean_seconds * draw() ** 3:
            return tree

        b, c = bc.parts if draw() < 0.5 else reversed(bc.parts)
        ab = self._contract(a, b)
        rotated = self._contract(ab, c, tree.cluster)
        negligible = mean_seconds / 100
        rise = math.log((ab.seconds + rotated.seconds + negligible) / (old_seconds + negligible))
        return rotated if rise < -temperature * math.log(1 - draw()) else tree
