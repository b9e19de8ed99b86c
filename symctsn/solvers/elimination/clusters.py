"""The cost model: how large the factor of a set of edges is, and what a contraction takes.

The search compares many thousands of contraction orders, so it cannot list their factors. It works
on clusters, which know only which variables a factor would have.

The constants are empirical, and no record of their fit is kept. To check or refit them, compare
the estimates with the real times of benchmarks/cases_circuits.py. They decide which order is
chosen and which circuits are refused, and never a value.
"""

from math import log2, prod
from typing import NamedTuple

from symctsn.solvers.elimination.circuit import BitSet, Circuit, members
from symctsn.solvers.solver import Problem

USUAL_BITS = 162
"""The precision at which times and sizes are estimated: enough for 30 digits."""

# Time.
_SECONDS_PER_CONTRACTION = 3e-4
_SECONDS_PER_PAIR = 2.5e-7  # To plan the product of two rows, and to fetch their values.
_SECONDS_PER_PRODUCT = 4e-7  # Of two polynomials, however short.
_SECONDS_PER_COEFFICIENT = 6e-8
_PRODUCT_EXPONENT = 0.75  # A product takes as long as longer·shorter^this coefficients.

# Memory.
_BYTES_PER_POLYNOMIAL = 100
_BYTES_PER_COEFFICIENT = 110
_COMFORTABLE_BYTES = 6e8  # The cost of a contraction that needs more is raised in proportion.

# What each variable adds to log₂ of a factor's rows. A path would add 1 if it were free, but the
# statuses and the other paths rule much out, and more so where the weights have one sign.
_LOG_ROWS_PER_STATUS = log2(3)
_LOG_ROWS_PER_FEEDBACK_INPUT, _MORE_PER_UNSIGNED_INPUT = 0.15, 0.2
_LOG_ROWS_PER_PATH, _MORE_PER_UNSIGNED_PATH = 0.33, 0.27
_MAX_LOG_ROWS = 200  # Keeps the estimates of a hopeless order finite.


class TooWide(Exception):
    """The factors would be past a limit."""


class Cluster(NamedTuple):
    """A set of edges, and what the rest of the circuit can see of it."""

    edges: BitSet
    boundary: frozenset[int]
    """The elements that have edges both in it and outside it."""
    interior: BitSet
    """The elements that have all their edges in it."""
    applied: BitSet
    """The elements whose chances have been multiplied into its factor."""
    visible: BitSet
    """The elements of the boundary whose statuses are variables of its factor."""
    paths: dict[int, BitSet]
    """The paths that are variables of its factor: for each start, the ends."""
    rows: float
    """The estimated number of rows of its factor."""
    length: int
    """The estimated number of coefficients of the polynomial in each row."""

    @property
    def bytes(self) -> float:
        """The estimated memory of its factor."""
        return self.rows * polynomial_bytes(self.length)


class ContractionCost(NamedTuple):
    """The estimates for one contraction: its time, its pairs of rows, and its memory."""

    seconds: float
    pairs: float
    bytes: float


class CostModel:
    """Makes the clusters of one problem, and estimates the cost of contracting them.

    `cell_counts` says, for each element, how many values its counts of inputs can take.
    """

    def __init__(self, circuit: Circuit, problem: Problem) -> None:
        self.circuit, self.problem = circuit, problem
        self.cell_counts = [
            prod(_possible_counts(senders.bit_count()) for senders in by_law.values())
            for by_law in circuit.senders
        ]
        self._feedback_in = [edges & circuit.feedback for edges in circuit.incoming]
        self._feedback_out = [edges & circuit.feedback for edges in circuit.outgoing]
        # For each element, the edges whose factors have its status as a variable.
        self._edges_with_status = [
            outgoing | feedback_in
            for outgoing, feedback_in in zip(circuit.outgoing, self._feedback_in, strict=True)
        ]
        self._all_inputs_signed = [
            all(law in circuit.signs for law in by_law) for by_law in circuit.senders
        ]
        unsigned = sum(circuit.edges[number].sign == 0 for number in members(circuit.feedback))
        unsigned_share = unsigned / max(circuit.feedback.bit_count(), 1)
        self._log_rows_per_feedback_input = (
            _LOG_ROWS_PER_FEEDBACK_INPUT + _MORE_PER_UNSIGNED_INPUT * unsigned_share
        )
        self._log_rows_per_path = _LOG_ROWS_PER_PATH + _MORE_PER_UNSIGNED_PATH * unsigned_share

    def of_edge(self, number: int) -> Cluster:
        """The cluster of one edge."""
        source, target, _, _ = self.circuit.edges[number]
        is_feedback = self.circuit.feedback >> number & 1
        paths = {source: 1 << target} if is_feedback else {}
        return self._cluster(1 << number, frozenset((source, target)), paths, 0, 0)

    def union(self, first: Cluster, second: Cluster) -> Cluster:
        """The cluster of the edges of two that share none."""
        if first.paths and second.paths:
            paths = _chained_paths(first, second)
        else:
            paths = first.paths or second.paths
        return self._cluster(
            first.edges | second.edges,
            first.boundary | second.boundary,
            paths,
            first.applied | second.applied,
            first.interior | second.interior,
        )

    def cost(self, first: Cluster, second: Cluster, union: Cluster) -> ContractionCost:
        """Of contracting two factors, and then applying any chances that awaited their union."""
        shared_statuses = (first.visible & second.visible).bit_count()
        pairs = first.rows * second.rows / 3**shared_statuses
        per_pair = _SECONDS_PER_PAIR + polynomial_seconds(first.length, second.length)
        seconds = _SECONDS_PER_CONTRACTION + pairs * per_pair

        ready = union.applied & ~first.applied & ~second.applied
        if ready:
            # Until their chances are applied, the rows still have these elements' variables.
            visible = first.visible | second.visible
            rows = union.rows * 3 ** (ready & visible & union.interior).bit_count()
            for element in members(ready):
                rows *= self.cell_counts[element]
            rows = min(rows, pairs)
            products = 3 * rows if ready & ~visible else rows
            length = max(union.length, first.length, second.length)
            seconds += products * min(ready.bit_count(), 2) * polynomial_seconds(length, 2)

        memory = first.bytes + second.bytes + union.bytes
        return ContractionCost(seconds * max(1, memory / _COMFORTABLE_BYTES), pairs, memory)

    def _cluster(
        self,
        edges: BitSet,
        candidates: frozenset[int],
        paths: dict[int, BitSet],
        applied: BitSet,
        interior: BitSet,
    ) -> Cluster:
        """The cluster of some edges. Its boundary and paths are among those that are given."""
        circuit, outside = self.circuit, ~edges
        boundary = []
        counting = []  # The elements that have some of their incoming edges in it, but not all.
        visible = feedback_exits = 0
        for element in candidates:
            bit = 1 << element
            if not circuit.incident[element] & outside:
                interior |= bit
                applied |= bit
                continue
            boundary.append(element)
            if not circuit.awaited[element] & outside:
                applied |= bit
                visible |= bit
            else:
                if self._edges_with_status[element] & edges:
                    visible |= bit
                if circuit.incoming[element] & edges:
                    counting.append(element)
            if self._feedback_out[element] & outside:
                feedback_exits |= bit

        # A path matters only if the edges outside could close it to a cycle.
        open_paths, path_count = {}, 0
        for start, ends in paths.items():
            if self._feedback_in[start] & outside:
                open_ends = ends & feedback_exits & ~(1 << start)
                if open_ends:
                    open_paths[start] = open_ends
                    path_count += open_ends.bit_count()

        log_rows, feedback_inputs, most_counted = self._counts(counting, edges, interior, visible)
        log_rows += _LOG_ROWS_PER_STATUS * visible.bit_count()
        log_rows += (
            self._log_rows_per_feedback_input * feedback_inputs
            + self._log_rows_per_path * path_count
        )
        rows = 2 ** min(log_rows, _MAX_LOG_ROWS)

        # Each applied element may add to the power of z. But if one element counts most of them,
        # a row already says how many of those are saturated.
        uncertain = applied.bit_count()
        if 2 * most_counted > uncertain:
            uncertain -= most_counted
        length = min(uncertain, self.problem.max_saturated) * self.problem.on_exponent + 1
        return Cluster(
            edges, frozenset(boundary), interior, applied, visible, open_paths, rows, length
        )

    def _counts(
        self, counting: list[int], edges: BitSet, interior: BitSet, visible: BitSet
    ) -> tuple[float, int, int]:
        """What the counts of inputs of some elements add to a cluster's factor.

        It gives log₂ of the number of their values, the number of feedback edges among their
        inputs, and the most senders that one of them counts in full. Only interior senders
        matter, since the statuses of the others are variables already.
        """
        values_of_counts: dict[object, float] = {}
        all_senders = feedback_inputs = most_counted = 0
        for element in counting:
            by_law = [senders & interior for senders in self.circuit.senders[element].values()]
            values = helpful_values = 1
            for senders in by_law:
                count = senders.bit_count()
                all_senders |= senders
                values *= _possible_counts(count)
                helpful_values *= count + 1
            own_feedback = (self._feedback_in[element] & edges).bit_count()
            feedback_inputs += own_feedback
            # Elements with the same senders, as in a layer, have the same counts.
            key = element if own_feedback else tuple(by_law)
            if visible >> element & 1 and self._all_inputs_signed[element]:
                # When it is ON or OFF, only the senders that help towards that are counted.
                values_of_counts[key] = (values + 2 * helpful_values) / 3
            else:
                values_of_counts[key] = values
                if not own_feedback:
                    most_counted = max(most_counted, sum(by_law).bit_count())
        by_counts = sum(map(log2, values_of_counts.values()))
        by_statuses = _LOG_ROWS_PER_STATUS * all_senders.bit_count()
        return min(by_counts, by_statuses), feedback_inputs, most_counted


def _chained_paths(first: Cluster, second: Cluster) -> dict[int, BitSet]:
    """The paths of two clusters, and those that cross from one to the other."""
    paths = dict(first.paths)
    for start, ends in second.paths.items():
        paths[start] = paths.get(start, 0) | ends
    for middle in first.boundary & second.boundary & paths.keys():
        for start, ends in paths.items():
            if ends >> middle & 1:
                paths[start] = ends | paths[middle]
    return paths


def _possible_counts(senders: int) -> int:
    """In how many ways some senders can be divided into counts of ON, OFF and ACTIVE."""
    return (senders + 1) * (senders + 2) // 2


def polynomial_seconds(first: float, second: float) -> float:
    """The time to multiply polynomials of two lengths and add the product, at 30 digits."""
    longer, shorter = (first, second) if first > second else (second, first)
    coefficients = longer * shorter**_PRODUCT_EXPONENT + longer + shorter
    return float(_SECONDS_PER_PRODUCT + _SECONDS_PER_COEFFICIENT * coefficients)


def polynomial_bytes(length: float) -> float:
    """The memory of a polynomial of some length, at 30 digits."""
    return _BYTES_PER_POLYNOMIAL + _BYTES_PER_COEFFICIENT * length
