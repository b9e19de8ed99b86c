"""Which elements must saturate before which. A row whose paths close to a loop is impossible."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from symctsn.solvers.elimination.circuit import members
from symctsn.solvers.elimination.rows import Rows, distinct, packed, ranks


class Paths(NamedTuple):
    """Some strict orders on the `nodes`, and the one `of_row` for each row of a table.

    In order k, `after[a, k]` is the set of the nodes that come after node a, as bits.
    """

    nodes: tuple[int, ...]
    after: Rows
    of_row: Rows

    @classmethod
    def of_edge(cls, source: int, target: int, ordered: Rows) -> "Paths":
        """No order, or the source before the target."""
        if not ordered.any():
            return cls((), np.zeros((0, 1), int), ordered)
        return cls((source, target), np.array([[0, 0b10], [0, 0]]), ordered)

    def at(self, rows: Rows) -> "Paths":
        """Of some rows."""
        return self._replace(of_row=self.of_row[rows])

    def only(self, wanted: Mapping[int, int]) -> "Paths":
        """With only the paths from each element to the set that is `wanted` for it."""
        if not self.nodes:
            return self
        nodes = tuple(sorted({*wanted, *(e for ends in wanted.values() for e in members(ends))}))
        masks = [
            sum(1 << b for b, e in enumerate(nodes) if wanted.get(a, 0) >> e & 1) for a in nodes
        ]
        after = self._on(nodes) & np.array(masks, int).reshape(-1, 1)
        keys = packed(after, after.shape[1])
        order, starts = distinct(keys)
        return Paths(nodes, after[:, order[starts]], ranks(keys)[0][self.of_row])

    def joined(
        self, other: "Paths", i: Rows, j: Rows, wanted: Mapping[int, int]
    ) -> tuple["Paths", Rows | None]:
        """The paths of the pairs of rows (i, j) with no loop; and which those are, if not all."""
        if not (self.nodes and other.nodes):
            return (self.only(wanted).at(i) if self.nodes else other.only(wanted).at(j)), None
        nodes, width = tuple(sorted({*self.nodes, *other.nodes})), other.after.shape[1]
        both, of_pair = np.unique(self.of_row[i] * width + other.of_row[j], return_inverse=True)
        after = self._on(nodes)[:, both // width] | other._on(nodes)[:, both % width]
        loops = np.zeros(len(both), bool)
        for middle in map(nodes.index, {*self.nodes} & {*other.nodes}):  # Warshall's closure.
            after |= (after >> middle & 1) * after[middle]
            loops |= (after[middle] >> middle & 1).astype(bool)
        sound = np.flatnonzero(~loops[of_pair])
        return Paths(nodes, after * ~loops, of_pair[sound]).only(wanted), sound

    def _on(self, nodes: tuple[int, ...]) -> Rows:
        """`after`, for another list of nodes."""
        moves = [(a, nodes.index(node)) for a, node in enumerate(self.nodes) if node in nodes]
        moved = np.zeros_like(self.after)
        for old, new in moves:
            moved |= (self.after >> old & 1) << new
        found = np.zeros((len(nodes), self.after.shape[1]), int)
        found[[new for _, new in moves]] = moved[[old for old, _ in moves]]
        return found
