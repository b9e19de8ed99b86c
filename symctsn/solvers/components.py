"""Reduce a network to connected components, each made of groups of interchangeable elements."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from symctsn.model.architecture import Architecture, edges_of, size_of


class Labels(NamedTuple):
    """A number for each element's kind, and for each edge's law. One that is left out is 0.

    `signs` has the laws whose weights have only one sign. `clamped` has the elements whose inputs
    do not matter.
    """

    kinds: Sequence[int] = ()
    laws: Mapping[tuple[int, int], int] = {}
    signs: Mapping[int, int] = {}
    clamped: frozenset[int] = frozenset()


class Group(NamedTuple):
    """Elements of one `kind`, with the same senders and receivers through the same laws.

    Only their counts of each status matter. `sources` lists the groups that feed each member, each
    with the law of its couplings. A group whose members feed one another lists itself.
    """

    size: int
    sources: tuple[tuple[int, int], ...]
    kind: int = 0

    @property
    def laws(self) -> tuple[int, ...]:
        """The distinct laws of its sources. With none, it can share a table with those of law 0."""
        return tuple(sorted({law for _, law in self.sources})) or (0,)


class Component(NamedTuple):
    """A connected component of a network: its groups, and the elements in each."""

    groups: tuple[Group, ...]
    members: list[list[int]]


_Links = list[set[int]]
"""For each of n elements, its senders or its receivers. A link is packed as `element + n·law`,
since a complete network may have a million."""


def components_of(network: int | Architecture, labels: Labels) -> list[Component]:
    """The components of an architecture, or of the complete network of a given size."""
    n = size_of(network)
    kinds = labels.kinds or [0] * n
    all_alike = len(set(kinds)) == 1 and not labels.laws and not labels.clamped
    if isinstance(network, int) and all_alike:  # The paper's network is one group.
        return [Component((Group(n, ((0, 0),), kinds[0]),), [list(range(n))])]

    senders: _Links = [set() for _ in range(n)]
    receivers: _Links = [set() for _ in range(n)]
    for source, target in heeded_edges(network, labels):
        law = labels.laws.get((source, target), 0)
        senders[target].add(source + n * law)
        receivers[source].add(target + n * law)

    def neighbours(element: int) -> set[int]:
        return {link % n for link in senders[element] | receivers[element]}

    return [
        _grouped(sorted(elements), kinds, senders, receivers)
        for elements in joined_sets(range(n), neighbours)
    ]


def heeded_edges(network: int | Architecture, labels: Labels) -> Iterator[tuple[int, int]]:
    """A network's edges, without those into clamped elements."""
    return (edge for edge in edges_of(network) if edge[1] not in labels.clamped)


def joined_sets(elements: Iterable[int], neighbours: Callable[[int], set[int]]) -> list[set[int]]:
    """Divide some elements into the sets that their neighbours join, in order of first members."""
    sets, placed = [], set[int]()
    for start in sorted(elements):
        if start not in placed:
            sets.append(reachable([start], neighbours))
            placed |= sets[-1]
    return sets


def reachable(starts: Iterable[int], neighbours: Callable[[int], set[int]]) -> set[int]:
    """Some elements, their neighbours, the neighbours of those, and so on."""
    reached = set(starts)
    waiting = list(reached)
    while waiting:
        new = neighbours(waiting.pop()) - reached
        reached |= new
        waiting += new
    return reached


def _grouped(
    elements: list[int], kinds: Sequence[int], senders: _Links, receivers: _Links
) -> Component:
    """A component, with its interchangeable elements gathered into groups.

    If the members of a group do not feed one another, they have just the same links. If they do,
    through some law, they have the same links once each is given a link to itself through that
    law. So each element is filed under all of these signatures. At most one can be shared.
    """
    n = len(kinds)
    by_signature = defaultdict(list)
    for element in elements:
        mutual_laws = {link // n for link in senders[element] & receivers[element]}
        self_links = [{element + n * law} for law in mutual_laws]
        for added in [set(), *self_links]:
            links = frozenset(senders[element] | added), frozenset(receivers[element] | added)
            by_signature[kinds[element], links].append(element)

    members = [alike for alike in by_signature.values() if len(alike) > 1]
    grouped = {element for alike in members for element in alike}
    members += [[element] for element in elements if element not in grouped]
    members.sort()

    group_of = {element: index for index, alike in enumerate(members) for element in alike}
    groups = []
    for alike in members:
        sources = {(group_of[link % n], link // n) for link in senders[alike[0]]}
        groups.append(Group(len(alike), tuple(sorted(sources)), kinds[alike[0]]))
    return Component(tuple(groups), members)
