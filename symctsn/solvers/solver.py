"""What a solver is given, and what it must give. `plan.py` lists the solvers."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Mapping
from typing import Any, NamedTuple

from symctsn.model.status import Chances, Counts
from symctsn.solvers.components import Group
from symctsn.solvers.rings import Ring

ON, OFF, ACTIVE = range(3)
"""The statuses, by their positions in `Chances`."""


class Cell(NamedTuple):
    """An element of some `kind`, and the `counts` of its inputs through each of some `laws`."""

    kind: int
    laws: tuple[int, ...]
    counts: Counts


ChanceTable = Mapping[Cell, Chances]
"""An element's chances, given how many of its inputs have each status (Eq. 7.1)."""


class Problem(NamedTuple):
    """A connected graph, and a question about its final statuses.

    With U elements ON and D OFF, the question is the law of `on_exponent`·U + D. So 1 asks how
    many are saturated, and N + 1 asks for U and D jointly. A solver may think of the law as a
    polynomial, to which an ON element gives the factor z^on_exponent and an OFF one z. An
    `on_exponent` of 0 asks instead for the marginals, each element's own chances; or for the sum
    of the `law` alone.

    A solver must not assume that an element's three chances add up to 1. For an event, the table
    has 0 for each status that the event does not allow.
    """

    groups: tuple[Group, ...]
    max_saturated: int
    """The question needs no outcome with U + D above this."""
    on_exponent: int = 1
    signs: tuple[tuple[int, int], ...] = ()
    """The laws whose weights are never negative, with 1, or never positive, with −1."""

    @property
    def n(self) -> int:
        """The number of elements."""
        return sum(group.size for group in self.groups)

    @property
    def wants_marginals(self) -> bool:
        """Whether the question is each element's own chances."""
        return self.on_exponent == 0

    def senders_between(self, source: int, target: int) -> int:
        """How many senders a member of the group `target` has in one of its `source` groups."""
        size = self.groups[source].size
        return size - 1 if source == target else size


class Solver(ABC):
    """A way to answer a problem. Making one plans the work, and does none of it."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.spare_bits = 0  # A guess at the bits that it cancels. A wrong one costs a second try.

    @classmethod
    @abstractmethod
    def seconds(cls, problem: Problem, bits: int, time_limit: float) -> float:
        """A rough time, to an accuracy of `bits`; or infinity, if it does not accept the problem.

        It will not be chosen unless it is under the `time_limit`, which is as a rule the time of
        the best solver so far. So it may give infinity as soon as it sees no hope of that.
        """

    @property
    @abstractmethod
    def cells(self) -> Collection[Cell]:
        """The counts of inputs at which it needs an element's chances."""

    @abstractmethod
    def law(self, table: ChanceTable, ring: Ring) -> Mapping[int, Any]:
        """The law of `on_exponent`·U + D, over the outcomes with U + D ≤ `max_saturated`."""

    @abstractmethod
    def marginals(self, table: ChanceTable, ring: Ring) -> list[Chances]:
        """The final chances of a member of each group. `max_saturated` is then N."""
