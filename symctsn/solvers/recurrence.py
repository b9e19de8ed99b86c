"""The law of the final pattern of statuses: Eq. 7.2, 7.3 and 7.8, for any architecture.

Start with the paper's complete network. Let x(u, d) = 1 − χ_R and y(u, d) = χ_L be an element's
chances of ON and of OFF, when u of the others are ON and d are OFF. Eq. 7.8 says that

    X^U·Y^D = Σ over u ≤ U, d ≤ D of
              C(U, u)·C(D, d) · S(u, d) · (X − x(u, d))^(U−u) · (Y − y(u, d))^(D−d)

for X = x(U − 1, D) and Y = y(U, D − 1), which make the terms with α = 1 vanish. But it holds for
any X and Y, and here both are 0. With s = S/(U!·D!), that gives s(0, 0) = 1, and elsewhere

    Σ over u ≤ U, d ≤ D of  s(u, d) · (−x(u, d))^(U−u)/(U−u)! · (−y(u, d))^(D−d)/(D−d)!  =  0

Any other architecture is divided into *groups* of interchangeable elements; the paper's has one.
A *pattern* counts the ON and the OFF elements of each group, and each such count is an *axis*. The
sum is the same, with one factor for each axis. The probability of ending at a pattern is its s
times, for each group of n members with m left ACTIVE,

    n!/m! · (the chance that a member stays ACTIVE, given the pattern)^m

For speed the axes are split into an outer and an inner block, so that the patterns form a grid with
a row for each outer pattern and a column for each inner one. In a complete network the rows are U
and the columns D. Each row is solved from left to right. The product over axes is an outer part
times an inner part, so matrix products then pass the row's terms on to all the later rows.
"""

import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from symctsn.arithmetic.precision import product_seconds
from symctsn.base import limits
from symctsn.base.progress import track
from symctsn.model.status import Chances
from symctsn.solvers.patterns import Axis, Pattern, count_patterns, pattern_block, split_axes
from symctsn.solvers.rings import Ring
from symctsn.solvers.solver import ACTIVE, Cell, ChanceTable, Problem, Solver

_BAND = 32  # FLINT multiplies narrow matrices term by term, and skips bits that cannot matter.

# Fitted to the times of the benchmarks. They decide only the choice of solver, and refusals.
_SECONDS_PER_MATRIX_ENTRY = 2.7e-6
_PRODUCTS_PER_MATRIX_ENTRY = 6
_SECONDS_PER_PATTERN_AND_GROUP = 2.5e-6


class _HalfPattern(NamedTuple):
    """The counts of a row or of a column. Those of a whole pattern are the sums of its halves'."""

    pattern: Pattern
    on: int
    off: int
    saturated: list[int]
    """For each group, how many of its members are saturated."""
    inputs: list[int]
    """For each group, the ON and OFF senders of one member, packed by `_InputCodes`."""


class _Terms(NamedTuple):
    """What a solved pattern adds to those beyond it: an outer factor times an inner one."""

    outer: list[Any]
    """For each later row."""
    columns: list[int]
    inner: list[Any]
    """For each of the first few `columns`."""


class Recurrence(Solver):
    """Solves for every pattern with at most `max_saturated` elements saturated."""

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        groups, max_saturated = problem.groups, problem.max_saturated
        self.spare_bits = _spare_bits(max_saturated)
        outer, inner = split_axes(groups)
        self._outer = pattern_block(outer, groups, max_saturated)
        self._inner = pattern_block(inner, groups, max_saturated)
        self._codes = _InputCodes(problem)
        self._rows = [self._half(outer, pattern) for pattern in self._outer.patterns]
        self._columns = [self._half(inner, pattern) for pattern in self._inner.patterns]
        self._widths = [self._width(row) for row in self._rows]

    @classmethod
    def seconds(cls, problem: Problem, bits: int, time_limit: float) -> float:
        groups = problem.groups
        max_patterns = limits.MAX_PATTERNS * min(1, limits.MAX_GROUPS / len(groups))
        if len(groups) == 1:  # A complete network is limited only by its time.
            max_patterns = math.inf
        patterns, pairs = count_patterns(groups, problem.max_saturated, max_patterns)
        if patterns > max_patterns:
            return math.inf
        # Most ensembles cancel far less than the worst, so half of its spare bits are expected.
        product = product_seconds(bits + _spare_bits(problem.max_saturated) // 2)
        matrix_entries = math.sqrt(pairs * patterns)
        return (
            pairs * product
            + matrix_entries * (_SECONDS_PER_MATRIX_ENTRY + _PRODUCTS_PER_MATRIX_ENTRY * product)
            + patterns * len(groups) * _SECONDS_PER_PATTERN_AND_GROUP
        )

    @property
    def cells(self) -> set[Cell]:
        # A group's chances are needed wherever one of its members is not yet saturated.
        codes = {
            (index, row.inputs[index] + column.inputs[index])
            for row, width in zip(self._rows, self._widths, strict=True)
            for column in self._columns[:width]
            for index, group in enumerate(self.problem.groups)
            if row.saturated[index] + column.saturated[index] < group.size
        }
        return {self._codes.cell(group, code) for group, code in codes}

    def law(self, table: ChanceTable, ring: Ring) -> dict[int, Any]:
        law: dict[int, Any] = defaultdict(lambda: ring.number(0))
        for row, column, probability in self._solve(table, ring):
            on, off = row.on + column.on, row.off + column.off
            law[on * self.problem.on_exponent + off] += probability
        return law

    def marginals(self, table: ChanceTable, ring: Ring) -> list[Chances]:
        groups, axes = self.problem.groups, [*self._outer.axes, *self._inner.axes]
        mean_counts = [[ring.number(0)] * 3 for _ in groups]  # Of each status, in each group.
        for row, column, probability in self._solve(table, ring):
            active = [group.size for group in groups]
            for (group, status), count in zip(axes, row.pattern + column.pattern, strict=True):
                if count:
                    mean_counts[group][status] += count * probability
                    active[group] -= count
            for group, count in enumerate(active):
                if count:
                    mean_counts[group][ACTIVE] += count * probability
        return [
            Chances(*(mean / group.size for mean in means))
            for group, means in zip(groups, mean_counts, strict=True)
        ]

    def _solve(
        self, table: ChanceTable, ring: Ring
    ) -> Iterator[tuple[_HalfPattern, _HalfPattern, Any]]:
        """The row and the column of each possible final pattern, and its probability."""
        outer, inner, max_saturated = self._outer, self._inner, self.problem.max_saturated
        chances = _PatternChances(self.problem, self._codes, table, ring)
        zero, one = ring.number(0), ring.number(1)
        inverses = [one / k for k in range(2, max_saturated + 1)]
        # For each pattern p, the terms of the earlier patterns that are solved so far. By p's own
        # turn that is all of them, and their sum is −s(p).
        sums = [[zero] * width for width in self._widths]
        sums[0][0] = ring.number(-1)  # So that s(0) = 1.
        for i, row in enumerate(track(self._rows, "patterns")):
            row_sums, sums[i] = sums[i], []  # Let go of each row, to save memory.
            width, row_terms = len(row_sums), []
            for j, column in enumerate(self._columns[:width]):
                s = -row_sums[j]
                if s == zero:
                    continue
                negated, probability = chances.at(row, column, s)
                yield row, column, probability

                on_outer_axes = [negated[group][status] for group, status in outer.axes]
                on_inner_axes = [negated[group][status] for group, status in inner.axes]
                height = outer.count_within(max_saturated - inner.totals[j])
                outer_factors = outer.terms_beyond(i, one, on_outer_axes, height, inverses)
                inner_factors = inner.terms_beyond(j, s, on_inner_axes, width, inverses)
                # In its own row the outer factor is 1, and the terms are needed at once. The
                # factors stop at the row's end. The first of the outer ones is this row's own.
                for later, term in zip(inner.beyond[j], inner_factors, strict=False):
                    row_sums[later] += term
                row_terms.append(_Terms(outer_factors[1:], inner.beyond[j], inner_factors))
            _add_to_later_rows(ring, row_terms, [sums[later] for later in outer.beyond[i][1:]])

    def _half(self, axes: Sequence[Axis], pattern: Pattern) -> _HalfPattern:
        counts = [[0, 0] for _ in self.problem.groups]
        for (group, status), count in zip(axes, pattern, strict=True):
            counts[group][status] = count
        return _HalfPattern(
            pattern,
            on=sum(on for on, _ in counts),
            off=sum(off for _, off in counts),
            saturated=[on + off for on, off in counts],
            inputs=self._codes.of_pattern(counts),
        )

    def _width(self, row: _HalfPattern) -> int:
        """How many columns make a pattern with a row. They are always the first few."""
        room = self.problem.max_saturated - row.on - row.off
        if len(self._inner.axes) == 1:  # Its group is split between the blocks, and may fill up.
            group = self._inner.axes[0].group
            room = min(room, self.problem.groups[group].size - row.saturated[group])
        return self._inner.count_within(room)


def _add_to_later_rows(ring: Ring, row_terms: Sequence[_Terms], sums: list[list[Any]]) -> None:
    """Add the terms of one row's patterns to the `sums` of the rows beyond it.

    That is a matrix of outer factors times one of inner factors. But as one product it would be
    five parts in six zeros, or entries that are not needed. So it is done in narrow bands of
    columns, each with only the patterns that reach it and the rows that have it.
    """
    for first in range(0, max(map(len, sums), default=0), _BAND):
        while len(sums[-1]) <= first:
            sums.pop()
        last = min(first + _BAND, max(map(len, sums)))
        band = []
        for outer, columns, inner in row_terms:
            start, end = bisect_left(columns, first), bisect_left(columns, last)
            if start < end:
                band.append((outer[: len(sums)], columns[start:end], inner[start:end]))
        if not band:
            continue
        left, right = ring.matrix(len(sums), len(band)), ring.matrix(len(band), last - first)
        for k, (outer, columns, inner) in enumerate(band):
            for i, factor in enumerate(outer):
                left[i, k] = factor
            for column, factor in zip(columns, inner, strict=False):
                right[k, column - first] = factor
        product = left * right
        for i, row in enumerate(sums):
            row[first:last] = [value + product[i, j] for j, value in enumerate(row[first:last])]


def _spare_bits(saturated: int) -> int:
    """The most bits that cancel, which is when no chance depends on its inputs.

    Each order in which k elements can saturate, ties allowed, then gives a term as large as the
    sum. There are about k!/(ln 2)ᵏ such orders, and log₂(1/ln 2) is just under 0.55.
    """
    return math.ceil(math.lgamma(saturated + 1) / math.log(2) + 0.55 * saturated) + 4


class _InputCodes:
    """Packs an element's counts of inputs into one integer, so that a row's and a column's add.

    In base n + 1, each law of its couplings has two digits: the ON senders, and the OFF ones.
    """

    def __init__(self, problem: Problem) -> None:
        self._groups, self._base = problem.groups, problem.n + 1
        self._laws = [group.laws for group in self._groups]
        # For each group: a member's senders through each law, and each source's place value.
        self._senders = [dict.fromkeys(laws, 0) for laws in self._laws]
        self._places: list[list[tuple[int, int]]] = [[] for _ in self._groups]
        for target, group in enumerate(self._groups):
            for source, law in group.sources:
                self._senders[target][law] += problem.senders_between(source, target)
                place = self._base ** (2 * self._laws[target].index(law))
                self._places[target].append((source, place))

    def of_pattern(self, counts: Sequence[Sequence[int]]) -> list[int]:
        """The code of a member of each group, given each group's counts of ON and OFF."""
        sent = [on + off * self._base for on, off in counts]
        return [sum(sent[source] * place for source, place in places) for places in self._places]

    def cell(self, group: int, code: int) -> Cell:
        """The cell of a member of a group. The senders that are not counted are ACTIVE."""
        counts: list[int] = []
        for senders in self._senders[group].values():
            code, on = divmod(code, self._base)
            code, off = divmod(code, self._base)
            counts += on, off, senders - on - off
        return Cell(self._groups[group].kind, self._laws[group], tuple(counts))


_Negated = tuple[Any, Any]
"""A group's chances of ON and of OFF, both negated."""


class _PatternChances:
    """What a pattern needs from the table of chances. Each group's part is computed once."""

    def __init__(
        self, problem: Problem, codes: _InputCodes, table: ChanceTable, ring: Ring
    ) -> None:
        self._sizes = [group.size for group in problem.groups]
        self._codes, self._table, self._ring = codes, table, ring
        self._known: dict[tuple[int, int, int], tuple[_Negated, Any]] = {}

    def at(self, row: _HalfPattern, column: _HalfPattern, s: Any) -> tuple[list[_Negated], Any]:
        """Each group's negated chances at a pattern, and the probability of ending there."""
        negated, probability = [], s
        for group, size in enumerate(self._sizes):
            active = size - row.saturated[group] - column.saturated[group]
            code = row.inputs[group] + column.inputs[group] if active else 0
            key = group, active, code
            if key not in self._known:
                self._known[key] = self._of_group(group, active, code)
            own, factor = self._known[key]
            negated.append(own)
            probability *= factor
        return negated, probability

    def _of_group(self, group: int, active: int, code: int) -> tuple[_Negated, Any]:
        """Its negated chances, and its factor in the probability, with so many members ACTIVE."""
        if active:
            on, off, stays = self._table[self._codes.cell(group, code)]
        else:
            on = off = stays = self._ring.number(0)
        size = self._sizes[group]
        return (-on, -off), self._ring.power(stays, active) * math.perm(size, size - active)
