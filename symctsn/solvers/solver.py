"""What a solver must give. `plan.py` lists the solvers."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Mapping
from typing import Any, NamedTuple

from symctsn.model.status import Chances, Counts
from symctsn.solvers.components import Group
from symctsn.solvers.rings import Ring


class Cell(NamedTuple):
    """An element of some `kind`, and the `counts` of its inputs through each of some `laws`."""

    kind: int
    laws: tuple[int, ...]
    counts: Counts


ChanceTable = Mapping[Cell, Chances]
"""An element's chances, given how many of its inputs have each status."""


class Problem(NamedTuple):
    """A connected graph, and the most saturated elements that the question needs.

    The question is the law of `on_worth`·ON + OFF, or if that is 0, each element's own chances.
    `signs` has the laws whose weights are never negative, with 1, or never positive, with −1.
    """

    groups: tuple[Group, ...]
    budget: int
    on_worth: int = 1
    signs: tuple[tuple[int, int], ...] = ()


class Solver(ABC):
    """The law of one problem's final statuses. Making one plans the work, and does none of it."""

    def __init__(self, problem: Problem) -> None:
        self.groups, self.budget, self.on_worth, _ = problem
        self.spare_bits = 0  # A guess at the bits that it cancels. A wrong one costs a second try.

    @classmethod
    @abstractmethod
    def seconds(cls, problem: Problem, bits: int, rival: float) -> float:
        """A rough time, to an accuracy of `bits`; or infinity, if it does not accept the problem.

        It may also give infinity if it sees no hope of beating the `rival`, the best time so far.
        """

    @property
    @abstractmethod
    def cells(self) -> Collection[Cell]:
        """The counts of inputs at which it needs an element's chances."""

    @abstractmethod
    def law(self, table: ChanceTable, ring: Ring) -> Mapping[int, Any]:
        """The law of `on_worth`·ON + OFF, over the outcomes within the budget."""

    @abstractmethod
    def shares(self, table: ChanceTable, ring: Ring) -> list[Chances]:
        """The final chances of a member of each group. The budget is then every element."""
