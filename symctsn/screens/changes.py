"""What a screen does to a network: a clamp on each element in turn, or a cut of each edge."""

from collections.abc import Sequence
from typing import NamedTuple

from symctsn.base import limits, numbers
from symctsn.base.errors import InputError, LimitError
from symctsn.model.architecture import Architecture, edges_of, size_of
from symctsn.model.clamp import Clamp, read_clamp
from symctsn.solvers.ancestry import LabelledNetwork

CHANGES = ("OFF", "ON", "cut")

Target = str | tuple[str, str]
"""The name of an element, or the names of the two ends of an edge."""


class Clamping(NamedTuple):
    """A clamp on one element."""

    element: int
    clamp: Clamp

    @property
    def elements(self) -> tuple[int, ...]:
        """The elements that it names."""
        return (self.element,)

    @property
    def left_out(self) -> set[int]:
        """The elements that the difference does not count."""
        return {self.element}

    def target(self, names: Sequence[str]) -> Target:
        """What is changed."""
        return names[self.element]

    def affected(self, network: LabelledNetwork) -> set[int]:
        """The other elements whose chances may change."""
        return network.descendants([self.element]) - self.left_out

    def has_effect(self, network: LabelledNetwork) -> bool:
        """Whether there is any such element."""
        return bool(network.receivers[self.element])


class Cut(NamedTuple):
    """The removal of an edge, which has this `number` in the order of the edges."""

    number: int
    sender: int
    receiver: int

    @property
    def elements(self) -> tuple[int, ...]:
        return self.sender, self.receiver

    @property
    def left_out(self) -> set[int]:
        return set()

    def target(self, names: Sequence[str]) -> Target:
        return names[self.sender], names[self.receiver]

    def affected(self, network: LabelledNetwork) -> set[int]:
        return network.descendants([self.receiver]) if self.has_effect(network) else set()

    def has_effect(self, network: LabelledNetwork) -> bool:
        return self.receiver not in network.labels.clamped


Change = Clamping | Cut


def read_change(value: object) -> str:
    """One of `CHANGES`."""
    return numbers.choice(value, "change", CHANGES)


def changes_of(network: int | Architecture, change: str) -> list[Change]:
    """Each change of one sort, in the graph's order."""
    n = size_of(network)
    if change != "cut":
        return [Clamping(element, read_clamp(change)) for element in range(n)]
    if isinstance(network, int) and n * (n - 1) > limits.MAX_EDGES:
        raise LimitError(f"a screen may cut at most {limits.MAX_EDGES} edges; give a smaller N")
    edges = list(edges_of(network))
    if not edges:
        raise InputError("the network has no edge between two elements, so there is none to cut")
    return [Cut(number, *edge) for number, edge in enumerate(edges)]
