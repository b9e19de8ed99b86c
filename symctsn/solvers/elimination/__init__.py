"""Variable elimination: the law of a sparse circuit, at a cost set by its width and not its size.

The probability of a pattern of statuses is a product of small *factors*, one for each edge and one
for each element. Variable elimination sums that product over all 3ᴺ patterns without listing them.
It multiplies two factors at a time, and sums out each variable as soon as no other factor has it.
One such step is a *contraction*. docs/theory.md derives the product, under "Circuits".

An example: the ring a → b → c → a
----------------------------------

Each element has one *sender*. Let f(s | t) be an element's chance of the status s when its sender
has the status t (Eq. 7.1). In a chain, the probability of a pattern would be the product of the f.
In a ring, f(ON | ON)³ is too much for "all ON": it counts the networks in which each element would
follow its sender, but none goes first. So split the chance in two,

    f(ON | ON) = f(ON | ACTIVE) + g

where g is the chance that the element is ON only because its sender is. Multiply out, and drop
the term g³, in which those causes form a cycle:

>>> import symctsn as ct
>>> by_itself, with_sender = 1 - ct.chi("R", active=1), 1 - ct.chi("R", on=1)
>>> g = with_sender - by_itself
>>> all_on = ct.joint_distribution(ct.Architecture.ring(3))[3, 0]
>>> bool(abs(with_sender**3 - g**3 - all_on) < 1e-28)
True

Elimination does the same for every pattern at once.

1. The factor of the edge a → b is a table. Its variables are the two statuses, b's *counts* of ON
   and OFF senders, and whether there is a *path* of causes from a to b. The three rows in which
   both are ON spell out f(ON | ACTIVE) + g:

       a    b    ON senders of b    path     value
       ON   ON   0                  none     +1
       ON   ON   1                  a → b    +1
       ON   ON   0                  a → b    −1

2. That was b's only incoming edge, so its counts are final. Multiply each row by b's chance of
   its status at those counts, and by a variable z if b is saturated. Sum out the counts. Do the
   same for the other two edges.
3. Contract the factors of a → b and b → c: multiply the rows that agree on b's status. The paths
   a → b and b → c make a → c. No other edge touches b, so sum it out. The new factor stands for a
   *cluster* of two edges, and its variables concern only a and c, the cluster's *boundary*.
4. Contract that with the factor of c → a. Drop each product that has both a → c and c → a, as g³
   was dropped. Sum out a and c. One polynomial is left, whose coefficient of zᵏ is P(M = 3 − k).

A factor grows exponentially with its boundary, so on a larger graph nearly everything depends on
the *contraction order*.

The modules, in the order of their use
--------------------------------------

circuit.py    numbers the edges, and finds those on feedback loops, which alone need paths
clusters.py   estimates the size of a cluster's factor, and the cost of a contraction
min_fill.py   gives a first contraction order, by the minimum-fill heuristic
search.py     improves the order by simulated annealing
factors.py    lists the rows of each factor, with the help of paths.py and rows.py
program.py    does the arithmetic, and is the only one to see the chances
planner.py    runs all but the last within a time limit, and remembers the result
"""

import math
from collections.abc import Mapping
from typing import Any

from symctsn.model.status import Chances
from symctsn.solvers.rings import Ring
from symctsn.solvers.solver import Cell, ChanceTable, Problem, Solver

_MAX_EDGES = 5000
_DENSE_EDGES_PER_ELEMENT = 3

# If another solver takes less than this, no order is searched for, since a search that failed
# would add a tenth to its time.
_WORTH_SEARCHING_SPARSE_SECONDS = 1.5
_WORTH_SEARCHING_DENSE_SECONDS = 20
_WORTH_SEARCHING_SECONDS_PER_EDGE = 2e-3

# Marginals are wanted of hundreds of small graphs in a row, which share the import of NetworkX.
_WORTH_SEARCHING_MARGINALS_SECONDS = 0.02


class Elimination(Solver):
    """The solver for sparse graphs.

    The planner needs NetworkX, so it is imported only for a problem that may repay that.
    """

    def __init__(self, problem: Problem) -> None:
        from symctsn.solvers.elimination.planner import SPARE_BITS, planner_of

        super().__init__(problem)
        self._planner = planner_of(problem)
        self._program = self._planner.program()
        self.spare_bits = SPARE_BITS

    @classmethod
    def seconds(cls, problem: Problem, bits: int, time_limit: float) -> float:
        if not _is_worth_planning(problem, time_limit):
            return math.inf
        from symctsn.solvers.elimination.planner import planner_of

        return planner_of(problem).seconds(bits, time_limit)

    @property
    def cells(self) -> set[Cell]:
        return self._program.cells

    def law(self, table: ChanceTable, ring: Ring) -> Mapping[int, Any]:
        return dict(enumerate(self._program.law(table, ring)))

    def marginals(self, table: ChanceTable, ring: Ring) -> list[Chances]:
        by_element = self._program.marginals(table, ring)
        return [by_element[members[0]] for members in self._planner.circuit.members]


def _is_worth_planning(problem: Problem, time_limit: float) -> bool:
    groups = problem.groups
    edges = sum(
        group.size * problem.senders_between(source, target)
        for target, group in enumerate(groups)
        for source, _ in group.sources
    )
    if len(groups) == 1 or edges > _MAX_EDGES:
        return False
    if edges > _DENSE_EDGES_PER_ELEMENT * problem.n:
        least: float = _WORTH_SEARCHING_DENSE_SECONDS
    elif problem.wants_marginals:
        least = _WORTH_SEARCHING_MARGINALS_SECONDS
    else:
        least = _WORTH_SEARCHING_SPARSE_SECONDS
    return time_limit >= least + edges * _WORTH_SEARCHING_SECONDS_PER_EDGE
