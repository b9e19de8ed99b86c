"""How long to search, when to give up, and the memory of what was planned."""

import math
import threading
from functools import cached_property, lru_cache

from symctsn.arithmetic.precision import product_seconds
from symctsn.base import limits
from symctsn.base.progress import waiting
from symctsn.solvers.elimination.circuit import Circuit
from symctsn.solvers.elimination.clusters import USUAL_BITS, Clusters, TooWide
from symctsn.solvers.elimination.program import Program
from symctsn.solvers.elimination.search import Search
from symctsn.solvers.elimination.tables import LEEWAY, compiled
from symctsn.solvers.solver import Problem

SPARE_BITS = 32
"""Nearly all terms are positive, so that published circuits lose about 10 to 20."""

_FIRST_LOOK = 1.6  # Seconds of search, after which a circuit that seems too wide is refused.
_LONGEST = 30
_SHARE = 0.25  # Of the time that the best order would take, which goes to finding a better one.


class Planner:
    """The plan of one problem. It depends on the graph, and on no chance."""

    def __init__(self, problem: Problem) -> None:
        self.circuit = Circuit(problem)
        self._clusters, self._lock = Clusters(self.circuit, problem), threading.Lock()
        self._program: Program | None = None
        self._too_wide = False

    def seconds(self, bits: int, rival: float) -> float:
        """The time of the best plan that is found, if it is within the limits and worth making."""
        with self._lock, waiting("planning"):
            try:
                if not (self._program or self._too_wide):
                    self._plan(rival)
            except TooWide:
                self._too_wide = True
        if not self._program:
            return math.inf
        bits += SPARE_BITS
        memory = self._program.bytes * (500 + bits) / (500 + USUAL_BITS)
        if memory > LEEWAY * limits.MAX_TABLE_BYTES:
            return math.inf
        passes = 1 if self._clusters.on_worth else 3
        seconds = passes * self._program.seconds
        return seconds * max(1, product_seconds(bits) / product_seconds(USUAL_BITS))

    def program(self) -> Program:
        """The plan, which is made now if it was not worth making before."""
        return self._program or compiled(self._clusters, self._search.best)

    @cached_property
    def _search(self) -> Search:
        return Search(self._clusters)

    def _plan(self, rival: float) -> None:
        if max(self._clusters.cells) > limits.MAX_PATTERNS / 2:  # Each needs a value of χ.
            raise TooWide
        search = self._search
        search.improve(_SHARE, min(_FIRST_LOOK, rival / 20))
        if search.best.total < min(rival / 2, limits.MAX_SECONDS) and search.fits():
            search.improve(_SHARE, _LONGEST)
            self._program = compiled(self._clusters, search.best)


@lru_cache(maxsize=4)
def planner_of(problem: Problem) -> Planner:
    """`tune` and `sweep` ask about one graph again and again."""
    return Planner(problem)
