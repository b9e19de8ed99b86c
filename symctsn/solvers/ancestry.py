"""Which elements bear on which. An element's status depends on its ancestors alone."""

from collections.abc import Collection, Iterable, Sequence
from functools import cached_property

from symctsn.base import limits
from symctsn.base.errors import TooMuchWork
from symctsn.model.architecture import Architecture, names_of, size_of
from symctsn.solvers.components import Labels, heeded_edges, joined_sets, reachable


class LabelledNetwork:
    """A `network` and its `labels`. An edge into a clamped element counts as no edge."""

    def __init__(self, network: int | Architecture, labels: Labels) -> None:
        self.network, self.labels, self.n = network, labels, size_of(network)
        self.names = names_of(network)

    @cached_property
    def senders(self) -> list[set[int]]:
        """For each element, those that feed it."""
        senders: list[set[int]] = [set() for _ in range(self.n)]
        for source, target in heeded_edges(self.network, self.labels):
            senders[target].add(source)
        return senders

    @cached_property
    def receivers(self) -> list[set[int]]:
        """For each element, those that it feeds."""
        receivers: list[set[int]] = [set() for _ in range(self.n)]
        for source, target in heeded_edges(self.network, self.labels):
            receivers[source].add(target)
        return receivers

    def ancestors(self, elements: Iterable[int]) -> set[int]:
        """Some elements, and all that can reach them."""
        return reachable(elements, self.senders.__getitem__)

    def descendants(self, elements: Iterable[int]) -> set[int]:
        """Some elements, and all that they can reach."""
        return reachable(elements, self.receivers.__getitem__)

    def connected_sets(self, elements: set[int]) -> list[set[int]]:
        """Divide some elements into the sets that the edges among them join."""

        def neighbours(element: int) -> set[int]:
            return (self.senders[element] | self.receivers[element]) & elements

        return joined_sets(elements, neighbours)

    def strongly_connected_sets(self, elements: Collection[int]) -> list[set[int]]:
        """Divide some ancestors into the sets that cycles join. Each comes after its senders."""
        import networkx  # It is slow to load, and most graphs are solved whole.

        graph = networkx.DiGraph({element: self.senders[element] for element in sorted(elements)})
        condensed = networkx.condensation(graph)  # Its edges run from receiver to sender.
        order = reversed([*networkx.topological_sort(condensed)])
        return [condensed.nodes[number]["members"] for number in order]

    def inputs_of(self, element: int) -> tuple[int, frozenset[tuple[int, int]]]:
        """An element's kind, and its senders with the law of each."""
        laws = self.labels.laws
        links = ((sender, laws.get((sender, element), 0)) for sender in self.senders[element])
        return self.labels.kinds[element], frozenset(links)

    def solvable_part(self, elements: Sequence[int]) -> "LabelledNetwork":
        """The same as `part`, but too many elements for an exact result are refused."""
        if len(elements) > limits.MAX_ELEMENTS:
            raise TooMuchWork(
                f"{len(elements):,} elements would be solved together, past the limit of "
                f"{limits.MAX_ELEMENTS} elements"
            )
        return self.part(elements)

    def part(self, elements: Sequence[int]) -> "LabelledNetwork":
        """The network of some elements alone, which are in rising order and have all their senders.

        Its element i is `elements[i]`.
        """
        if len(elements) == self.n:
            return self
        position = {element: index for index, element in enumerate(elements)}
        laws = {
            (position[sender], position[element]): self.labels.laws.get((sender, element), 0)
            for element in elements
            for sender in self.senders[element]
        }
        names, kinds = self.names, self.labels.kinds
        graph = Architecture(len(elements), laws, [names[element] for element in elements])
        labels = Labels([kinds[element] for element in elements], laws, self.labels.signs)
        return LabelledNetwork(graph, labels)
