"""Turn a contraction order into a program: list each factor's rows, and the products in each.

No chance is needed for that. A factor here has its variables but no values, and the program is
left only to multiply and add.
"""

from collections.abc import Iterable, Iterator
from functools import reduce
from typing import NamedTuple

import numpy as np

from symctsn.base import limits
from symctsn.solvers.elimination.circuit import BitSet, Circuit, members
from symctsn.solvers.elimination.clusters import (
    Cluster,
    CostModel,
    TooWide,
    polynomial_bytes,
    polynomial_seconds,
)
from symctsn.solvers.elimination.paths import Paths
from symctsn.solvers.elimination.program import (
    Contract,
    Instruction,
    Program,
    PushChances,
    PushEdge,
)
from symctsn.solvers.elimination.rows import Array, matching_pairs, row_keys, sort_into_runs
from symctsn.solvers.elimination.search import ContractionTree
from symctsn.solvers.solver import ACTIVE, OFF, ON, Cell

LEEWAY = 3
"""The limits apply to estimates, so that a refusal is quick. Real factors may be so much larger."""

_MAX_PAIRS_IN_ALL = 2 * LEEWAY  # Both as multiples of the limit on products.
_MAX_PAIRS_AT_ONCE = 1.5

_SECONDS_PER_INSTRUCTION = 1e-4  # Empirical, like the constants of clusters.py.
_BYTES_PER_PAIR, _BYTES_PER_ROW = 9, 4  # In the arrays of a `Contract`.


class FactorRows(NamedTuple):
    """The rows of a factor, as a column for each variable."""

    statuses: dict[int, Array]
    """The statuses of some elements."""
    counts: dict[int, Array]
    """Some elements' counts of ON and OFF senders so far, each packed as `_digits` says."""
    paths: Paths
    degrees: Array
    """The lowest and the highest power of z in each row. Its value is kept divided by the first."""

    @property
    def size(self) -> int:
        """The number of rows."""
        return len(self.paths.of_row)

    @property
    def bytes(self) -> float:
        """The memory that its values will need."""
        return self.size * polynomial_bytes(_mean_length(self.degrees))


def compile_program(model: CostModel, order: ContractionTree) -> Program:
    """The program for a contraction order. It raises `TooWide` as soon as that passes a limit."""
    compiler = _Compiler(model)
    for tree in order.post_order():
        compiler.add(tree)
    return Program(compiler.instructions, compiler.max_degree + 1, compiler.peak_bytes)


class _Compiler:
    """Writes the instructions, and follows the stack of factors that the program will have."""

    def __init__(self, model: CostModel) -> None:
        self._circuit, self._problem = model.circuit, model.problem
        self.instructions: list[Instruction] = []
        self.max_degree = self._problem.max_saturated * self._problem.on_exponent
        self.peak_bytes = 0.0
        self._stack: list[FactorRows] = []
        self._pair_count = 0
        self._lasting_bytes = 0.0  # Held until the program ends.

    def add(self, tree: ContractionTree) -> None:
        """Make the factor of a tree. Those of its parts, if it has any, are on top of the stack."""
        cluster, stack = tree.cluster, self._stack
        stack_bytes = sum(factor.bytes for factor in stack)
        ready = cluster.applied  # The elements whose chances awaited this cluster.
        for part in tree.parts:
            ready &= ~part.cluster.applied
        if tree.parts:
            stack[-2:] = [self._contract(stack[-2], stack[-1], cluster, cluster.visible | ready)]
        else:
            stack.append(self._edge_factor(next(members(cluster.edges))))
        for element in members(ready):
            ready &= ~(1 << element)
            stack[-1] = self._apply_chances(stack[-1], element, cluster, cluster.visible | ready)
        self.peak_bytes = max(self.peak_bytes, self._lasting_bytes + stack_bytes + stack[-1].bytes)
        if self.peak_bytes > LEEWAY * limits.MAX_TABLE_BYTES:
            raise TooWide

    def _edge_factor(self, number: int) -> FactorRows:
        """The factor of one edge.

        As a rule the target just counts the sender's status. But on a feedback edge between two
        saturated elements, it may do so only if the sender came first. So one row leaves the
        sender uncounted, and two rows with a path add the difference that counting it makes.
        """
        source, target, law, sign = self._circuit.edges[number]
        digits = _digits(self._circuit, target)[law]
        count_of = {ON: digits.on, OFF: digits.off, ACTIVE: 0}
        is_feedback = self._circuit.feedback >> number & 1
        # Off a feedback edge the target's status is no variable, and any status acts as ACTIVE.
        target_statuses = (ON, OFF, ACTIVE) if is_feedback else (ACTIVE,)
        rows = []  # The two statuses, the target's counts, whether there is a path, and the value.
        for sent, count in count_of.items():
            for status in target_statuses:
                if ACTIVE in (sent, status):
                    rows.append((sent, status, count, False, 1))
                    continue
                rows.append((sent, status, 0, False, 1))
                helpful_sign = 1 if sent == status else -1
                if sign in (0, helpful_sign):
                    rows.append((sent, status, count, True, 1))
                    rows.append((sent, status, 0, True, -1))
        of_source, of_target, counts, has_path, values = np.array(rows).T
        self.instructions.append(PushEdge(values))
        statuses = {source: of_source.astype(np.int8)}
        if is_feedback:
            statuses[target] = of_target.astype(np.int8)
        paths = Paths.of_edge(source, target, has_path)
        return FactorRows(statuses, {target: counts}, paths, np.zeros((2, len(rows)), np.int32))

    def _contract(
        self, first: FactorRows, second: FactorRows, union: Cluster, kept: BitSet
    ) -> FactorRows:
        """Multiply two factors, and sum out every status but those of the `kept` elements."""
        shared = first.statuses.keys() & second.statuses.keys()
        stacked = (np.concatenate([first.statuses[i], second.statuses[i]]) for i in shared)
        keys = row_keys(stacked, first.size + second.size)
        rows = matching_pairs(keys[: first.size], keys[first.size :], self._count_pairs)
        paths, acyclic = first.paths.chained(second.paths, *rows, union.paths)
        if acyclic is not None:
            rows = rows[0][acyclic], rows[1][acyclic]
        product = _Product(self._circuit, (first, second), rows, paths, kept)
        samples, degrees = self._sum_alike(rows, product.columns(), first.degrees, second.degrees)
        return product.factor_at(samples, degrees)

    def _apply_chances(
        self, factor: FactorRows, element: int, cluster: Cluster, kept: BitSet
    ) -> FactorRows:
        """Multiply each row by an element's chance of its status, given its counts.

        This sums out those counts, and every status but those of the `kept` elements.
        """
        last = self.instructions[-1]
        if isinstance(last, Contract):
            self.instructions[-1] = last._replace(is_lazy=True)

        counts = dict(factor.counts)
        own_counts = counts.pop(element, np.zeros(factor.size, int))  # It may have no senders.
        distinct_counts, cell_of_row = np.unique(own_counts, return_inverse=True)
        cells = [_cell(self._circuit, element, packed) for packed in distinct_counts.tolist()]
        self.instructions.append(PushChances(element, cells))

        rows = np.arange(factor.size)
        if element in factor.statuses:
            own_status = factor.statuses[element]
        else:  # Each row is taken with each status.
            rows = np.repeat(rows, 3)
            own_status = np.tile(np.array([ON, OFF, ACTIVE], np.int8), factor.size)
        self._count_pairs(len(rows))
        chance_rows = 3 * cell_of_row[rows] + own_status

        statuses = {
            other: column
            for other, column in factor.statuses.items()
            if other != element and kept >> other & 1
        }
        paths = factor.paths.restricted(cluster.paths)
        columns = [
            row_keys([*statuses.values(), *counts.values(), paths.of_row], factor.size)[rows]
        ]
        keeps_own_status = kept >> element & 1
        if keeps_own_status:
            columns.append(own_status)

        # The powers of z that go with ON, OFF and ACTIVE. Marginals are found at z = 1.
        powers = (0, 0, 0) if self._problem.wants_marginals else (self._problem.on_exponent, 1, 0)
        chance_degrees = np.tile(np.array(powers, np.int32), (2, len(cells)))
        samples, degrees = self._sum_alike(
            (rows, chance_rows), columns, factor.degrees, chance_degrees
        )
        sample_rows = rows[samples]
        statuses = _at(statuses, sample_rows)
        if keeps_own_status:
            statuses[element] = own_status[samples]
        return FactorRows(statuses, _at(counts, sample_rows), paths.at(sample_rows), degrees)

    def _sum_alike(
        self,
        rows: tuple[Array, Array],
        columns: Iterable[Array],
        first_degrees: Array,
        second_degrees: Array,
    ) -> tuple[Array, Array]:
        """Write the instruction that multiplies some pairs of rows, and sums those that are alike.

        Pairs are alike if they agree in all the `columns`. It returns one pair from each sum as a
        sample, and the degrees of the sums.
        """
        order, starts = sort_into_runs(row_keys(columns, len(rows[0])))
        i, j = (of_factor[order].astype(np.int32) for of_factor in rows)

        lowest_of_pair = first_degrees[0, i] + second_degrees[0, j]
        lowest = np.minimum.reduceat(lowest_of_pair, starts)
        highest = np.maximum.reduceat(first_degrees[1, i] + second_degrees[1, j], starts)
        if lowest.mean() < (highest - lowest).mean():
            lowest[:] = 0  # So few leading zeros cost less to keep than to shift in later.
        shifts = lowest_of_pair - np.repeat(lowest, np.diff(starts, append=len(i)))
        shifts = shifts.astype(np.min_scalar_type(shifts.max()))

        per_pair = polynomial_seconds(_mean_length(first_degrees), _mean_length(second_degrees))
        self.instructions.append(
            Contract(
                i,
                j,
                shifts,
                starts.astype(np.int32),
                seconds=len(i) * per_pair + _SECONDS_PER_INSTRUCTION,
                truncates=bool((highest - lowest).max() > self.max_degree),
            )
        )
        # For marginals the values last too, since the backward pass needs every factor.
        row_bytes = polynomial_bytes(1) if self._problem.wants_marginals else _BYTES_PER_ROW
        self._lasting_bytes += _BYTES_PER_PAIR * len(i) + len(starts) * row_bytes
        return order[starts], np.stack([lowest, np.minimum(highest, lowest + self.max_degree)])

    def _count_pairs(self, pairs: int) -> None:
        self._pair_count += pairs
        if pairs > _MAX_PAIRS_AT_ONCE * limits.MAX_PRODUCTS:
            raise TooWide
        if self._pair_count > _MAX_PAIRS_IN_ALL * limits.MAX_PRODUCTS:
            raise TooWide


class _Product:
    """The variables of the product of two factors, before anything is summed out.

    It has a row for each pair of their `rows`. Those may be millions, so a column is formed only
    when it is asked for.
    """

    def __init__(
        self,
        circuit: Circuit,
        factors: tuple[FactorRows, FactorRows],
        rows: tuple[Array, Array],
        paths: Paths,
        kept: BitSet,
    ) -> None:
        self._circuit, self._factors, self._rows = circuit, factors, rows
        self._paths, self._kept = paths, kept
        first, second = factors
        # Which of the two gives each element's status: the first, if both have it.
        self._giver = dict.fromkeys(second.statuses, 1) | dict.fromkeys(first.statuses, 0)

    def columns(self) -> Iterator[Array]:
        """Columns that tell apart the pairs which differ in a variable that is kept."""
        for side, (factor, rows) in enumerate(zip(self._factors, self._rows, strict=True)):
            other = self._factors[1 - side]
            # The other factor changes an element's counts if it adds to them, or brings its status.
            changed = other.counts.keys() | (other.statuses.keys() - factor.statuses.keys())

            # What one factor settles alone is packed there, where the rows are fewer.
            settled = [
                column
                for element, column in factor.statuses.items()
                if self._kept >> element & 1 and self._giver[element] == side
            ]
            settled += [
                column for element, column in factor.counts.items() if element not in changed
            ]
            yield row_keys(settled, factor.size)[rows]

            if side == 1:  # The counts that both have came with the first.
                changed -= other.counts.keys()
            for element in factor.counts.keys() & changed:
                yield self._counts(element, slice(None))
        yield self._paths.of_row

    def factor_at(self, pairs: Array, degrees: Array) -> FactorRows:
        """The factor whose rows have the kept variables of some pairs."""
        first, second = self._factors
        kept = [element for element in self._giver if self._kept >> element & 1]
        return FactorRows(
            {element: self._status(element, pairs) for element in kept},
            {element: self._counts(element, pairs) for element in first.counts | second.counts},
            self._paths.at(pairs),
            degrees,
        )

    def _status(self, element: int, pairs: Array | slice) -> Array:
        side = self._giver[element]
        return self._factors[side].statuses[element][self._rows[side][pairs]]

    def _counts(self, element: int, pairs: Array | slice) -> Array:
        parts = (
            factor.counts[element][rows[pairs]]
            for factor, rows in zip(self._factors, self._rows, strict=True)
            if element in factor.counts
        )
        total: Array = reduce(np.add, parts)
        if element in self._giver:
            return _helpful_counts(self._circuit, element, self._status(element, pairs), total)
        return total


def _mean_length(degrees: Array) -> float:
    """The mean number of coefficients in some rows."""
    lowest, highest = degrees
    return float((highest - lowest).mean()) + 1


def _at(columns: dict[int, Array], rows: Array) -> dict[int, Array]:
    return {element: column[rows] for element, column in columns.items()}


class _CountDigits(NamedTuple):
    """The place values of the two digits that count ON and OFF senders, and their base."""

    on: int
    off: int
    base: int


def _digits(circuit: Circuit, element: int) -> dict[int, _CountDigits]:
    """How an element's counts are packed in one number, with two digits for each law of weights.

    No digit can overflow, so to add two such numbers is to add the counts.
    """
    digits, place = {}, 1
    for law, senders in circuit.senders[element].items():
        base = senders.bit_count() + 1
        digits[law] = _CountDigits(place, place * base, base)
        place *= base**2
    return digits


def _helpful_counts(circuit: Circuit, element: int, status: Array, counts: Array) -> Array:
    """An element's counts without the senders that cannot bear on its status, so that rows merge.

    Through a positive weight, only ON senders help to turn it ON, and only OFF ones to turn it
    OFF. Through a negative weight it is the reverse.
    """
    for law, (on, off, base) in _digits(circuit, element).items():
        if law not in circuit.signs:
            continue
        unhelpful = {ON: off, OFF: on} if circuit.signs[law] > 0 else {ON: on, OFF: off}
        for own_status, place in unhelpful.items():
            digit = counts // place % base
            counts = np.where(status == own_status, counts - digit * place, counts)
    return counts


def _cell(circuit: Circuit, element: int, packed_counts: int) -> Cell:
    """The cell of an element with some counts. The senders that are not counted are ACTIVE."""
    counts: list[int] = []
    for digits in _digits(circuit, element).values():
        on = packed_counts // digits.on % digits.base
        off = packed_counts // digits.off % digits.base
        senders = digits.base - 1
        counts += on, off, senders - on - off
    group = circuit.group_of[element]
    return Cell(group.kind, group.laws, tuple(counts))
