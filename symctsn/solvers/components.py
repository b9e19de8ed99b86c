"""Reduce a network to connected components, each made of groups of interchangeable elements."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from itertools import permutations
from typing import NamedTuple

from symctsn.model.architecture import Architecture, size_of


class Labels(NamedTuple):
    """A number for each element's kind, and for each edge's law. One that is left out is 0.

    `signs` has the laws whose weights have only one sign.
    """

    kinds: Sequence[int] = ()
    laws: Mapping[tuple[int, int], int] = {}
    signs: Mapping[int, int] = {}


class Group(NamedTuple):
    """Elements of one `kind`, with the same senders and receivers through the same laws.

    Only their counts of each status matter. `sources` lists the groups that feed each member, each
    with the law of its couplings; a group that is complete within lists itself.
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


Links = list[set[int]]
"""For each element of n, its senders or its receivers, each as `position + n · law`."""


def components_of(
    network: int | Architecture, labels: Labels, among: Collection[int] | None = None
) -> list[Component]:
    """The components of an architecture, or of the complete network of a given size.

    With `among`, only those elements count. They include all of their own senders.
    """
    n = size_of(network)
    kinds = labels.kinds or [0] * n
    if isinstance(network, int) and len(set(kinds)) == 1 and not labels.laws:
        return [Component((Group(n, ((0, 0),), kinds[0]),), [list(range(n))])]
    senders: Links = [set() for _ in range(n)]
    receivers: Links = [set() for _ in range(n)]
    kept = range(n) if among is None else set(among)
    for source, target in permutations(range(n), 2) if isinstance(network, int) else network.edges:
        if target not in kept:
            continue
        law = n * labels.laws.get((source, target), 0)
        senders[target].add(source + law)
        receivers[source].add(target + law)
    parts, seen = [], set[int]()
    for start in sorted(kept):
        if start not in seen:
            found = [start]
            seen.add(start)
            for element in found:
                fresh = {link % n for link in senders[element] | receivers[element]} - seen
                seen |= fresh
                found += fresh
            parts.append(_grouped(sorted(found), kinds, senders, receivers))
    return parts


def _grouped(
    elements: list[int], kinds: Sequence[int], senders: Links, receivers: Links
) -> Component:
    """Twins feed each other through one law, or not at all. No element has twins of two sorts."""
    n, sorts = len(kinds), defaultdict(list)
    for i in elements:
        mutual = {link // n for link in senders[i] & receivers[i]}
        for loop in (set(), *({i + n * law} for law in mutual)):
            sorts[kinds[i], frozenset(senders[i] | loop), frozenset(receivers[i] | loop)].append(i)
    members = [twins for twins in sorts.values() if len(twins) > 1]
    paired = {i for twins in members for i in twins}
    members = sorted([*members, *([i] for i in elements if i not in paired)])
    group_of = {i: index for index, twins in enumerate(members) for i in twins}

    def group(twins: list[int]) -> Group:
        sources = {(group_of[link % n], link // n) for link in senders[twins[0]]}
        return Group(len(twins), tuple(sorted(sources)), kinds[twins[0]])

    return Component(tuple(map(group, members)), members)


def ancestors(network: int | Architecture, elements: Collection[int]) -> tuple[int, ...]:
    """Some elements, and all that can reach them. No other bears on their statuses."""
    if isinstance(network, int):
        return tuple(range(network))
    senders = defaultdict(list)
    for source, target in network.edges:
        senders[target].append(source)
    found, seen = list(elements), set(elements)
    for element in found:
        found += (fresh := set(senders[element]) - seen)
        seen |= fresh
    return tuple(sorted(seen))
