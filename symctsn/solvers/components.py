"""Reduce a network to connected components, each made of groups of interchangeable elements."""

from collections import defaultdict
from typing import NamedTuple

from symctsn.model.architecture import Architecture


class Group(NamedTuple):
    """Elements with the same senders and receivers. Only their counts of each status matter.

    `sources` lists the groups that feed each member; a group that is complete within lists itself.
    """

    size: int
    sources: tuple[int, ...]


class Component(NamedTuple):
    """A connected component of a network: its groups, and the elements in each."""

    groups: tuple[Group, ...]
    members: list[list[int]]


def components_of(network: int | Architecture) -> list[Component]:
    """The components of an architecture, or of the complete network of a given size."""
    if isinstance(network, int):
        return [Component((Group(network, (0,)),), [list(range(network))])]
    senders: list[set[int]] = [set() for _ in range(network.n)]
    receivers: list[set[int]] = [set() for _ in range(network.n)]
    for source, target in network.edges:
        senders[target].add(source)
        receivers[source].add(target)
    parts, seen = [], set[int]()
    for start in range(network.n):
        if start not in seen:
            found = [start]
            seen.add(start)
            for element in found:
                fresh = (senders[element] | receivers[element]) - seen
                seen |= fresh
                found += fresh
            parts.append(_grouped(sorted(found), senders, receivers))
    return parts


def _grouped(elements: list[int], senders: list[set[int]], receivers: list[set[int]]) -> Component:
    """Twins either feed each other or do not, and an element has twins of one sort at most."""
    apart, joined = defaultdict(list), defaultdict(list)
    for i in elements:
        apart[frozenset(senders[i]), frozenset(receivers[i])].append(i)
    members = [twins for twins in apart.values() if len(twins) > 1]
    for (i,) in (twins for twins in apart.values() if len(twins) == 1):
        joined[frozenset(senders[i] | {i}), frozenset(receivers[i] | {i})].append(i)
    members = sorted([*members, *joined.values()])
    group_of = {i: index for index, twins in enumerate(members) for i in twins}
    groups = (
        Group(len(twins), tuple(sorted({group_of[i] for i in senders[twins[0]]})))
        for twins in members
    )
    return Component(tuple(groups), members)
