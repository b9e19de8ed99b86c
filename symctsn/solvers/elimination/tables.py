"""The rows of each cluster's table, and which products add up to each. No chance is needed yet."""

from collections.abc import Iterable, Iterator
from functools import reduce
from typing import NamedTuple

import numpy as np

from symctsn.base import limits
from symctsn.solvers.elimination.circuit import Circuit, members
from symctsn.solvers.elimination.clusters import (
    Cluster,
    Clusters,
    TooWide,
    entry_bytes,
    term_seconds,
)
from symctsn.solvers.elimination.paths import Paths
from symctsn.solvers.elimination.program import Own, Program, Signs, Step
from symctsn.solvers.elimination.rows import Rows, distinct, matching, packed
from symctsn.solvers.elimination.search import Tree
from symctsn.solvers.solver import Cell

ON, OFF, ACTIVE = range(3)

LEEWAY = 3
"""The limits apply to estimates, so that a refusal is quick. Real tables may pass them so far."""


class Table(NamedTuple):
    """Columns: the `status` of some elements, what some have `heard`, and the `paths` in force.

    What is heard is a number, with a digit for the ON senders through each law and one for the OFF.
    A row's polynomial has only the powers between its two `degrees`, and is kept from the first.
    """

    status: dict[int, Rows]
    heard: dict[int, Rows]
    paths: Paths
    degrees: Rows

    @property
    def bytes(self) -> float:
        return self.size * entry_bytes(_length(self.degrees))

    @property
    def size(self) -> int:
        return len(self.paths.of_row)


def compiled(clusters: Clusters, root: Tree) -> Program:
    """The steps that a tree stands for. It raises `TooWide` as soon as they pass a limit."""
    compiler = _Compiler(clusters)
    for tree in root.upward():
        compiler.add(tree)
    return Program(compiler.work, compiler.top + 1, compiler.bytes)


class _Compiler:
    """It follows the stack that the program will have, with columns in place of values."""

    def __init__(self, clusters: Clusters) -> None:
        self._clusters, self._circuit = clusters, clusters.circuit
        self.work: list[Signs | Own | Step] = []
        self.bytes, self.top = 0.0, clusters.budget * clusters.on_worth
        self._stack: list[Table] = []
        self._products, self._kept = 0, 0.0

    def add(self, tree: Tree) -> None:
        """The table of a tree, whose parts are the latest tables."""
        cluster, stack = tree.cluster, self._stack
        held = sum(table.bytes for table in stack)
        closed = sum(part.cluster.closed for part in tree.parts)
        if tree.parts:
            stack[-2:] = [self._join(stack[-2], stack[-1], cluster, closed)]
        else:
            stack.append(self._edge(cluster))
        for element in members(cluster.closed & ~closed):
            closed |= 1 << element
            stack[-1] = self._close(stack[-1], element, cluster, closed)
        self.bytes = max(self.bytes, self._kept + held + stack[-1].bytes)
        if self.bytes > LEEWAY * limits.MAX_TABLE_BYTES:
            raise TooWide

    def _edge(self, cluster: Cluster) -> Table:
        """A saturated target hears a timed sender only if that came first. So to not hearing it,
        add the difference that hearing it makes, wherever the path between them is in force."""
        source, target, law, sign = self._circuit.edges[cluster.edges.bit_length() - 1]
        places = next(each[1:3] for each in _digits(self._circuit, target) if each[0] == law)
        timed, rows = bool(cluster.edges & self._circuit.timed), []
        for sent, heard in enumerate((*places, 0)):
            for status in range(3) if timed else [ACTIVE]:
                if ACTIVE in (sent, status):
                    rows.append((sent, status, heard, 0, 1))
                else:
                    rows.append((sent, status, 0, 0, 1))
                    if sign in (0, 1 if sent == status else -1):
                        rows += [(sent, status, heard, 1, 1), (sent, status, 0, 1, -1)]
        sent_, status_, heard_, ordered, signs = np.array(rows).T
        self.work.append(Signs(signs))
        shown = {source: sent_.astype(np.int8), target: status_.astype(np.int8)}
        shown = shown if timed else {source: shown[source]}
        paths, degrees = Paths.of_edge(source, target, ordered), np.zeros((2, len(rows)), np.int32)
        return Table(shown, {target: heard_}, paths, degrees)

    def _join(self, first: Table, second: Table, union: Cluster, closed: int) -> Table:
        """Pair the rows that agree on statuses. What is heard adds up, and the paths unite."""
        shared = first.status.keys() & second.status.keys()
        both = (np.concatenate([first.status[each], second.status[each]]) for each in shared)
        keys = packed(both, first.size + second.size)
        i, j = matching(keys[: first.size], keys[first.size :], self._spend)
        paths, sound = first.paths.joined(second.paths, i, j, union.paths)
        i, j = (i, j) if sound is None else (i[sound], j[sound])
        sides, kept = ((first, i), (second, j)), union.shown | (union.closed & ~closed)
        shower = {element: side for side in (1, 0) for element in sides[side][0].status}

        def status(element: int, pairs: Rows | slice) -> Rows:
            table, rows = sides[shower[element]]
            return table.status[element][rows[pairs]]

        def heard(element: int, pairs: Rows | slice) -> Rows:
            parts = (t.heard[element][rows[pairs]] for t, rows in sides if element in t.heard)
            total: Rows = reduce(np.add, parts)
            if element in shower:
                return _what_counts(self._circuit, element, status(element, pairs), total)
            return total

        def columns() -> Iterator[Rows]:
            """Those that one table settles are packed there, where there are fewer rows."""
            for side, (table, rows) in enumerate(sides):
                other = sides[1 - side][0]
                mixed = other.heard.keys() | (other.status.keys() - table.status.keys())
                own = [c for e, c in table.status.items() if kept >> e & 1 and shower[e] == side]
                own += [c for e, c in table.heard.items() if e not in mixed]
                yield packed(own, table.size)[rows]
                mixed -= other.heard.keys() if side else set()
                yield from (heard(element, slice(None)) for element in table.heard.keys() & mixed)
            yield paths.of_row

        chosen, degrees = self._step(i, j, columns(), first.degrees, second.degrees)
        return Table(
            {element: status(element, chosen) for element in shower if kept >> element & 1},
            {element: heard(element, chosen) for element in first.heard | second.heard},
            paths.at(chosen),
            degrees,
        )

    def _close(self, table: Table, element: int, cluster: Cluster, closed: int) -> Table:
        """Multiply each row by the element's chance of its status, given what it has heard."""
        if isinstance(self.work[-1], Step):
            self.work[-1] = self.work[-1]._replace(passing=True)
        heard, shown = dict(table.heard), dict(table.status)
        codes, cell = np.unique(heard.pop(element, np.zeros(table.size, int)), return_inverse=True)
        self.work.append(Own(element, [_cell(self._circuit, element, c) for c in codes.tolist()]))
        rows = np.arange(table.size)
        if (status := shown.pop(element, None)) is None:
            rows, status = np.repeat(rows, 3), np.tile(np.arange(3, dtype=np.int8), table.size)
        self._spend(len(rows))
        paths, kept = table.paths.only(cluster.paths), cluster.shown | (cluster.closed & ~closed)
        shown = {other: column for other, column in shown.items() if kept >> other & 1}
        own = {element: status} if kept >> element & 1 else {}
        others = packed([*shown.values(), *heard.values(), paths.of_row], table.size)[rows]
        entries = 3 * cell[rows] + status
        worth = self._clusters.on_worth
        powers = np.tile(np.array([worth, min(worth, 1), 0], np.int32), (2, len(codes)))
        columns = [others, *own.values()]
        chosen, degrees = self._step(rows, entries, columns, table.degrees, powers)
        return Table(
            _at(shown, rows[chosen]) | _at(own, chosen),
            _at(heard, rows[chosen]),
            paths.at(rows[chosen]),
            degrees,
        )

    def _step(
        self, i: Rows, j: Rows, columns: Iterable[Rows], first: Rows, second: Rows
    ) -> tuple[Rows, Rows]:
        """Add the step that sums the pairs with equal columns, of tables with these degrees.

        It gives one pair of each sum, and the degrees of the sums.
        """
        order, starts = distinct(packed(columns, len(i)))
        i, j = i[order].astype(np.int32), j[order].astype(np.int32)
        lows, counts = first[0, i] + second[0, j], np.diff(starts, append=len(i))
        lowest = np.minimum.reduceat(lows, starts)
        highest = np.maximum.reduceat(first[1, i] + second[1, j], starts)
        if lowest.mean() < (highest - lowest).mean():  # Then zeros cost less than later shifts.
            lowest[:] = 0
        shifts = lows - np.repeat(lowest, counts)
        shifts = shifts.astype(np.min_scalar_type(shifts.max()))
        seconds = len(i) * term_seconds(_length(first), _length(second)) + 1e-4
        overruns = bool((highest - lowest).max() > self.top)
        self.work.append(Step(i, j, shifts, starts.astype(np.int32), seconds, overruns))
        # The backward pass needs every table.
        self._kept += 9 * len(i) + len(starts) * (4 if self._clusters.on_worth else entry_bytes(1))
        return order[starts], np.stack([lowest, np.minimum(highest, lowest + self.top)])

    def _spend(self, pairs: int) -> None:
        self._products += pairs
        if self._products > 2 * LEEWAY * limits.MAX_PRODUCTS or pairs > 1.5 * limits.MAX_PRODUCTS:
            raise TooWide


def _length(degrees: Rows) -> float:
    return float((degrees[1] - degrees[0]).mean()) + 1


def _at(columns: dict[int, Rows], rows: Rows) -> dict[int, Rows]:
    return {element: column[rows] for element, column in columns.items()}


def _digits(circuit: Circuit, element: int) -> Iterator[tuple[int, int, int, int]]:
    """Each law of an element's inputs, the places of its ON and OFF digits, and their base."""
    place = 1
    for law, senders in circuit.senders[element].items():
        base = senders.bit_count() + 1
        yield law, place, place * base, base
        place *= base**2


def _what_counts(circuit: Circuit, element: int, status: Rows, heard: Rows) -> Rows:
    """Through a positive weight, only ON senders help to turn it ON, and only OFF ones OFF."""
    for law, on, off, base in _digits(circuit, element):
        if sign := circuit.signs.get(law):
            for wanted, idle in zip((ON, OFF), (off, on)[::sign], strict=True):
                heard = heard - (status == wanted) * (heard // idle % base * idle)
    return heard


def _cell(circuit: Circuit, element: int, heard: int) -> Cell:
    counts: list[int] = []
    for _, *places, base in _digits(circuit, element):
        on, off = (heard // place % base for place in places)
        counts += on, off, base - 1 - on - off
    group = circuit.groups[element]
    return Cell(group.kind, group.laws, tuple(counts))
