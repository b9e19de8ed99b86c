"""Sum out a circuit piece by piece, at a cost that depends on its width and not on its size.

`circuit.py` lists the edges, `search.py` finds an order in which to join them, by the costs of
`clusters.py`; `tables.py` turns that into the steps of `program.py`. docs/theory.md has the method.
"""

import math
from collections.abc import Mapping
from typing import Any

from symctsn.model.status import Chances
from symctsn.solvers.rings import Ring
from symctsn.solvers.solver import Cell, ChanceTable, Problem, Solver

_MAX_EDGES = 5000
# A rival that is quicker than this is left to it, since a search that failed would add a tenth.
_SPARSE_SECONDS, _DENSE_SECONDS = 1.5, 20


class Elimination(Solver):
    """NetworkX and the search are imported only for a problem that may repay them."""

    def __init__(self, problem: Problem) -> None:
        from symctsn.solvers.elimination.planner import SPARE_BITS, planner_of

        super().__init__(problem)
        self._planner = planner_of(problem)
        self._program = self._planner.program()
        self.spare_bits = SPARE_BITS

    @classmethod
    def seconds(cls, problem: Problem, bits: int, rival: float) -> float:
        groups = problem.groups
        edges = sum(
            group.size * (groups[source].size - (source == index))
            for index, group in enumerate(groups)
            for source, _ in group.sources
        )
        dense = edges > 3 * sum(group.size for group in groups)
        quick = (_DENSE_SECONDS if dense else _SPARSE_SECONDS) + edges * 2e-3
        if len(groups) == 1 or edges > _MAX_EDGES or rival < quick:
            return math.inf
        from symctsn.solvers.elimination.planner import planner_of

        return planner_of(problem).seconds(bits, rival)

    @property
    def cells(self) -> set[Cell]:
        return self._program.cells

    def law(self, table: ChanceTable, ring: Ring) -> Mapping[int, Any]:
        return dict(enumerate(self._program.law(table, ring)))

    def shares(self, table: ChanceTable, ring: Ring) -> list[Chances]:
        found = self._program.shares(table, ring)
        return [found[members[0]] for members in self._planner.circuit.members]
