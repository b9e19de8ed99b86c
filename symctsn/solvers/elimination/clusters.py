"""Sets of edges: what the rest of the circuit can see of one, and what its table should cost."""

from math import log2, prod
from typing import NamedTuple

from symctsn.solvers.elimination.circuit import Circuit, members
from symctsn.solvers.solver import Problem

PAIR_SECONDS = 2.5e-7
"""To plan one product, and to fetch its factors."""

ROOMY_BYTES = 6e8
"""A join that needs more memory than this is counted as dearer in proportion."""

USUAL_BITS = 162
"""The precision at which times and sizes are estimated: enough for 30 digits."""

_STEP_SECONDS = 3e-4
_STATUS = log2(3)


class TooWide(Exception):
    """The tables would be past a limit."""


class Cluster(NamedTuple):
    """Some `edges`, and the elements on their `rim`, which have other edges too.

    Its table has a row for each outcome of the following, and an estimated `size`:
    the statuses of the elements that are `shown`; what those with some edges in have heard;
    and which of the `paths` (from an element to a set of others) carry saturation.
    Each row holds a polynomial of about this `length`.
    The `closed` elements have had their chances applied, and those that are `gone` are inside.
    """

    edges: int
    rim: frozenset[int]
    shown: int
    paths: dict[int, int]
    closed: int
    gone: int
    size: float
    length: int

    @property
    def bytes(self) -> float:
        """The estimated memory of its table."""
        return self.size * entry_bytes(self.length)


class Cost(NamedTuple):
    """The estimates for one join: its time, its pairs of rows, and its bytes."""

    seconds: float
    pairs: float
    memory: float


class Clusters:
    """Makes the clusters of one circuit."""

    def __init__(self, circuit: Circuit, problem: Problem) -> None:
        self.circuit = c = circuit
        self.on_worth, self.budget = problem.on_worth, problem.budget
        self._timed_ins = [each & c.timed for each in c.ins]
        self._timed_outs = [each & c.timed for each in c.outs]
        self._showing = [a | b for a, b in zip(c.outs, self._timed_ins, strict=True)]
        self._signed = [all(law in c.signs for law in each) for each in c.senders]
        self.cells = [prod(_ways(each.bit_count()) for each in own.values()) for own in c.senders]
        loose = sum(not c.edges[index].sign for index in members(c.timed))
        self._loose = loose / max(c.timed.bit_count(), 1)

    def leaf(self, index: int) -> Cluster:
        """One edge."""
        source, target, _, _ = self.circuit.edges[index]
        paths = {source: 1 << target} if self.circuit.timed >> index & 1 else {}
        return self._make(1 << index, frozenset((source, target)), paths, 0, 0)

    def union(self, first: Cluster, second: Cluster) -> Cluster:
        """Two that share no edge."""
        paths = first.paths or second.paths
        if first.paths and second.paths:
            paths = dict(first.paths)
            for start, ends in second.paths.items():
                paths[start] = paths.get(start, 0) | ends
            for middle in first.rim & second.rim & paths.keys():
                for start, ends in paths.items():
                    if ends >> middle & 1:
                        paths[start] = ends | paths[middle]
        edges, rim = first.edges | second.edges, first.rim | second.rim
        return self._make(edges, rim, paths, first.closed | second.closed, first.gone | second.gone)

    def cost(self, first: Cluster, second: Cluster, union: Cluster) -> Cost:
        """Of joining two tables, and then applying the chances of the elements that this closes."""
        pairs = first.size * second.size / 3 ** (first.shown & second.shown).bit_count()
        lengths = first.length, second.length
        seconds, rows = _STEP_SECONDS + pairs * (PAIR_SECONDS + term_seconds(*lengths)), union.size
        if closing := union.closed & ~first.closed & ~second.closed:
            shown = first.shown | second.shown
            rows *= 3 ** (closing & shown & union.gone).bit_count()
            for element in members(closing):
                rows *= self.cells[element]
            rows = min(rows, pairs)
            applied = 3 * rows if closing & ~shown else rows
            seconds += (
                applied * min(closing.bit_count(), 2) * term_seconds(max(union.length, *lengths), 2)
            )
        memory = first.bytes + second.bytes + union.bytes
        return Cost(seconds * max(1, memory / ROOMY_BYTES), pairs, memory)

    def _make(
        self, edges: int, ends: frozenset[int], paths: dict[int, int], closed: int, gone: int
    ) -> Cluster:
        c, rest = self.circuit, ~edges
        shown = exits = 0
        rim, hearing = [], []
        for element in ends:
            bit = 1 << element
            if not c.links[element] & rest:
                gone |= bit
                closed |= bit
                continue
            rim.append(element)
            if not c.last[element] & rest:
                closed |= bit
                shown |= bit
            else:
                if self._showing[element] & edges:
                    shown |= bit
                if c.ins[element] & edges:
                    hearing.append(element)
            if self._timed_outs[element] & rest:
                exits |= bit
        # A path matters only if the rest could close it to a loop.
        paths = {
            start: kept
            for start, reached in paths.items()
            if self._timed_ins[start] & rest and (kept := reached & exits & ~(1 << start))
        }
        counters, unseen, timed, counted = {}, 0, 0, 0
        for element in hearing:
            full, pure, heard = 1, 1, [each & gone for each in c.senders[element].values()]
            for senders in heard:
                count, unseen = senders.bit_count(), unseen | senders
                full *= _ways(count)
                pure *= count + 1
            own = (self._timed_ins[element] & edges).bit_count()
            told = shown >> element & 1 and self._signed[element]
            # Elements that have heard the same senders, as in a layer, have the same counts.
            counters[element if own else tuple(heard)] = (full + 2 * pure) / 3 if told else full
            timed += own
            counted = counted if told or own else max(counted, sum(heard).bit_count())
        bits = min(sum(map(log2, counters.values())), _STATUS * unseen.bit_count())
        bits += _STATUS * shown.bit_count()
        routes = sum(each.bit_count() for each in paths.values())
        bits += (0.15 + 0.2 * self._loose) * timed + (0.33 + 0.27 * self._loose) * routes
        # Where one count tells of nearly all the elements, it also tells how many are saturated.
        untold = closed.bit_count() - counted * (2 * counted > closed.bit_count())
        length = min(untold, self.budget) * self.on_worth + 1
        return Cluster(
            edges, frozenset(rim), shown, paths, closed, gone, 2 ** min(bits, 200), length
        )


def _ways(senders: int) -> int:
    """How many counts of ON, OFF and ACTIVE some senders can have."""
    return (senders + 1) * (senders + 2) // 2


def term_seconds(first: float, second: float) -> float:
    """To multiply polynomials of two lengths, and add the product, at 30 digits."""
    longer, shorter = (first, second) if first > second else (second, first)
    return float(4e-7 + 6e-8 * (longer * shorter**0.75 + longer + shorter))


def entry_bytes(length: float) -> float:
    """Of a polynomial at 30 digits."""
    return 100 + 110 * length
