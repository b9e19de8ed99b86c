"""Plan an elimination: how long to search for an order, when to give up, and what to remember."""

import math
import threading
from functools import cached_property, lru_cache

from symctsn.arithmetic.precision import product_seconds
from symctsn.base import limits
from symctsn.base.progress import waiting
from symctsn.solvers.elimination.circuit import Circuit
from symctsn.solvers.elimination.clusters import USUAL_BITS, CostModel, TooWide
from symctsn.solvers.elimination.factors import LEEWAY, compile_program
from symctsn.solvers.elimination.program import Program
from symctsn.solvers.elimination.search import OrderSearch
from symctsn.solvers.solver import Problem

SPARE_BITS = 32
"""Bits that may cancel. Nearly all terms are positive, so published circuits lose only 10 to 20."""

# A first, short search decides whether the circuit seems too wide. If not, the search goes on.
_FIRST_SEARCH_SECONDS = 1.6
_WHOLE_SEARCH_SECONDS = 30

_BALL_OVERHEAD_BITS = 500  # The memory of a ball, beside its digits.
_PASSES_FOR_MARGINALS = 3  # One forward, and one backward that forms two products for each.


class Planner:
    """Makes the program of one problem. That depends on the graph, and on no chance."""

    def __init__(self, problem: Problem) -> None:
        self.circuit = Circuit(problem)
        self._model = CostModel(self.circuit, problem)
        self._lock = threading.Lock()
        self._program: Program | None = None
        self._is_too_wide = False

    def seconds(self, bits: int, time_limit: float) -> float:
        """The time of the best program that can be had, at a precision of `bits`.

        It is infinite if that is past a limit of the package, or not well within the `time_limit`.
        """
        with self._lock, waiting("planning"):
            if self._program is None and not self._is_too_wide:
                try:
                    self._program = self._plan(time_limit)
                except TooWide:
                    self._is_too_wide = True
        if self._program is None:
            return math.inf
        bits += SPARE_BITS
        ball_bits, usual_ball_bits = _BALL_OVERHEAD_BITS + bits, _BALL_OVERHEAD_BITS + USUAL_BITS
        if self._program.bytes * ball_bits / usual_ball_bits > LEEWAY * limits.MAX_TABLE_BYTES:
            return math.inf
        passes = _PASSES_FOR_MARGINALS if self._model.problem.wants_marginals else 1
        slowdown = max(1, product_seconds(bits) / product_seconds(USUAL_BITS))
        return passes * self._program.seconds * slowdown

    def program(self) -> Program:
        """The program, which is made now if it was not worth making before."""
        return self._program or compile_program(self._model, self._search.best)

    @cached_property
    def _search(self) -> OrderSearch:
        return OrderSearch(self._model)

    def _plan(self, time_limit: float) -> Program | None:
        """Search for a twentieth of the time limit, and go on if an order would halve that."""
        if max(self._model.cell_counts) > limits.MAX_PATTERNS / 2:  # Each needs a value of χ.
            raise TooWide
        search = self._search
        search.improve(min(_FIRST_SEARCH_SECONDS, time_limit / 20))
        is_quick = search.best.total_seconds < min(time_limit / 2, limits.MAX_SECONDS)
        if not (is_quick and search.best_is_within_limits()):
            return None
        search.improve(_WHOLE_SEARCH_SECONDS)
        return compile_program(self._model, search.best)


@lru_cache(maxsize=4)
def planner_of(problem: Problem) -> Planner:
    """A problem's planner. It is kept, since `tune` and `sweep` ask about one graph many times."""
    return Planner(problem)
