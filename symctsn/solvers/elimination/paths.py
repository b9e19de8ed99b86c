"""The paths of causes in each row of a factor.

A path from a to b says that b saturated because a did, and so after it. A row whose paths close
to a cycle is impossible.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from symctsn.solvers.elimination.circuit import BitSet, bit_set, members
from symctsn.solvers.elimination.rows import Array, ranks, row_keys, sort_into_runs


class Paths(NamedTuple):
    """For each row of a factor, a relation that says which of some `elements` lead to which.

    Many rows have the same relation, so each is kept once, and row r has relation `of_row[r]`.
    In relation k, `ends[a, k]` is the bit set of the b with a path from a to b. Here a and b are
    positions in `elements`.
    """

    elements: tuple[int, ...]
    ends: Array
    of_row: Array

    @classmethod
    def of_edge(cls, source: int, target: int, has_path: Array) -> "Paths":
        """Those of one edge. Relation 0 has no path, and relation 1 has the edge."""
        if not has_path.any():
            return cls((), np.zeros((0, 1), int), has_path)
        return cls((source, target), np.array([[0, 0b10], [0, 0]]), has_path)

    def at(self, rows: Array) -> "Paths":
        """Those of some rows."""
        return self._replace(of_row=self.of_row[rows])

    def restricted(self, wanted: Mapping[int, BitSet]) -> "Paths":
        """With only the `wanted` paths: for each element that is a start, a set of ends."""
        if not self.elements:
            return self
        wanted_ends = {end for ends in wanted.values() for end in members(ends)}
        elements = tuple(sorted({*wanted, *wanted_ends}))
        masks = [
            bit_set(elements.index(end) for end in members(wanted.get(start, 0)))
            for start in elements
        ]
        ends = self._ends_among(elements) & np.array(masks, int).reshape(-1, 1)
        # Relations that differed only in other paths are now one.
        keys = row_keys(ends, ends.shape[1])
        order, starts = sort_into_runs(keys)
        renumbered, _ = ranks(keys)
        return Paths(elements, ends[:, order[starts]], renumbered[self.of_row])

    def chained(
        self, other: "Paths", own_rows: Array, other_rows: Array, wanted: Mapping[int, BitSet]
    ) -> tuple["Paths", Array | None]:
        """Unite the paths in some pairs of rows, one of its own and one of the `other`'s.

        It gives the `wanted` paths of the pairs that have no cycle, and which pairs those are.
        That is None if no cycle can arise.
        """
        if not self.elements:
            return other.restricted(wanted).at(other_rows), None
        if not other.elements:
            return self.restricted(wanted).at(own_rows), None

        # Each pair of relations that occurs is united once.
        other_count = other.ends.shape[1]
        codes = self.of_row[own_rows] * other_count + other.of_row[other_rows]
        distinct_codes, of_pair = np.unique(codes, return_inverse=True)
        own_relations, other_relations = np.divmod(distinct_codes, other_count)
        elements = tuple(sorted({*self.elements, *other.elements}))
        ends = self._ends_among(elements)[:, own_relations]
        ends |= other._ends_among(elements)[:, other_relations]

        # Warshall's transitive closure. A new path must pass through an element of both.
        has_cycle = np.zeros(len(distinct_codes), bool)
        for shared in {*self.elements} & {*other.elements}:
            middle = elements.index(shared)
            reaches_middle = ends >> middle & 1
            ends |= reaches_middle * ends[middle]
            has_cycle |= reaches_middle[middle].astype(bool)
        ends[:, has_cycle] = 0
        acyclic = np.flatnonzero(~has_cycle[of_pair])
        return Paths(elements, ends, of_pair[acyclic]).restricted(wanted), acyclic

    def _ends_among(self, elements: tuple[int, ...]) -> Array:
        """`ends`, by the positions in another list of elements."""
        new_position = {
            old: elements.index(element)
            for old, element in enumerate(self.elements)
            if element in elements
        }
        moved_bits = np.zeros_like(self.ends)
        for old, new in new_position.items():
            moved_bits |= (self.ends >> old & 1) << new
        ends = np.zeros((len(elements), self.ends.shape[1]), int)
        ends[list(new_position.values())] = moved_bits[list(new_position)]
        return ends
