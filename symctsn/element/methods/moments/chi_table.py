"""The chance of saturating on one side, for many counts of inputs at once.

This is Eq. 3.2, with the integral over the self-weight done last. Let ε be 1 on side L and −1 on
side R, θ the bias and X the input. The element saturates if ε·(θ + X) is below its threshold,
T = ε·Ĩ(w), whose law is in `threshold.py`.

The density of ε·(θ + X) is a sum of terms c·(x − knot)₊^(order − 1)/(order − 1)!, and the chance is
linear in that density. So it is

    Σ c · E[(T − knot)₊^order] / order!

over the few terms whose knots lie below the greatest T. A whole table then needs only the moments
of T at each distinct knot. A *cell* of the table is a count of ON, OFF and ACTIVE inputs.

An input may add exactly 0, as an ACTIVE one does if its coupling has the wrong sign. So the table
is first built for inputs that add something, and then mixed over how many of them do. That is the
binomial sum of Eq. 5.1 and 5.2.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from functools import cache, cached_property, lru_cache, partial
from itertools import accumulate, groupby, repeat
from operator import itemgetter, mul
from typing import Any, NamedTuple

import sympy
from flint import arb, arb_mat, arb_poly

from symctsn.arithmetic.balls import ball, midpoint, power
from symctsn.base.progress import track
from symctsn.element.inputs import contributions, signed_bias
from symctsn.element.threshold import Integrals, moments_above
from symctsn.model.element import Element
from symctsn.model.laws.uniform import Uniform
from symctsn.model.status import Counts
from symctsn.piecewise.lattice import DenseWeights, Lattice, PackedLaw, SparseWeights, multipliable
from symctsn.piecewise.polynomial import PiecewisePolynomial, terms_of
from symctsn.piecewise.terms import Term
from symctsn.sigmoids.sides import SIGN

_MAX_KEPT = 5000  # Cells, times the inputs of one.
_ZERO = Uniform(0, 0)


class InputKind(NamedTuple):
    """Inputs whose contributions have one law."""

    mass_at_zero: sympy.Expr
    nonzero_terms: list[Term]
    positions: list[int]
    """Which of a cell's counts are of this kind."""


class TableStructure:
    """What is exact about one side's table. No precision, bias or self-weight changes it."""

    def __init__(self, side: str, element: Element, cells: Collection[Counts]) -> None:
        positions: dict[PiecewisePolynomial, list[int]] = defaultdict(list)
        for position, law in enumerate(contributions(side, element, SIGN[side])):
            positions[law].append(position)
        self.kinds = []
        for law in positions:
            if nonzero_terms := [term for term in terms_of(law) if term.knot or term.order]:
                mass_at_zero = law.atoms.get(0, sympy.S.Zero)
                self.kinds.append(InputKind(mass_at_zero, nonzero_terms, positions[law]))
        # For each cell, how many of its inputs are of each kind.
        self.counts = {
            cell: tuple(sum(cell[position] for position in kind.positions) for kind in self.kinds)
            for cell in cells
        }
        self.most_of_kind = [max(column) for column in zip(*self.counts.values(), strict=True)]
        self.most_inputs = max(map(sum, self.counts.values()))
        self.lattice = Lattice([kind.nonzero_terms for kind in self.kinds], self.most_inputs)
        self.knot = lru_cache(maxsize=256)(self.lattice.unpack)
        orders = (term.order for kind in self.kinds for term in kind.nonzero_terms)
        self.highest_order = self.most_inputs * max(orders, default=1)

    @cached_property
    def stages(self) -> list[list[Counts]]:
        """The counts that are needed, in order, once none, one, … and all of the kinds are mixed.

        Until a kind is mixed, its count is that of its inputs that add something. Mixing a count
        needs every count up to it, so the stages are found from the last one backward. For U = 1
        and A = 2 alone, the first stage is (1, 0), (1, 1) and (1, 2), and the last is just (1, 2).
        """
        stages = [sorted(set(self.counts.values()))]
        for axis, kind in reversed(list(enumerate(self.kinds))):
            needed = stages[0]
            if kind.mass_at_zero:
                # The counts are in rising order, so the last one entered for a key is its largest.
                largest = {(counts[:axis], counts[axis + 1 :]): counts[axis] for counts in needed}
                needed = sorted(
                    (*before, count, *after)
                    for (before, after), most in largest.items()
                    for count in range(most + 1)
                )
            stages.insert(0, needed)
        return stages


_kept_structure = lru_cache(maxsize=128)(TableStructure)


class ChiTable:
    """All that `saturation` needs to fill in one side's table.

    Its `structure` is made without the bias and the self-weight, so that ensembles which differ
    only in those can share a small one.
    """

    def __init__(self, side: str, element: Element, cells: Collection[Counts]) -> None:
        self.side, self.element = side, element
        self.bias = terms_of(signed_bias(side, element._replace(weights=())))
        only_couplings = element._replace(bias=_ZERO, self_weight=_ZERO, input=_ZERO)
        is_small = len(cells) * sum(max(cells)) <= _MAX_KEPT
        make = _kept_structure if is_small else TableStructure
        self.structure = make(side, only_couplings, tuple(cells))
        self.moment_count = self.structure.highest_order + max(term.order for term in self.bias) + 1


def saturation(table: ChiTable, integrals: Integrals, panels: int) -> dict[Counts, arb]:
    """P(ON) on side R, or P(OFF) on side L, for each cell, at the working precision."""
    structure, chances = table.structure, dict(_for_nonzero_inputs(table, integrals, panels))
    for axis, kind in enumerate(structure.kinds):
        if kind.mass_at_zero:
            chances = _mixed(chances, axis, ball(kind.mass_at_zero), structure.stages[axis + 1])
    return {cell: chances[counts] for cell, counts in structure.counts.items()}


def _mixed(
    chances: dict[Counts, arb], axis: int, mass_at_zero: arb, wanted: Sequence[Counts]
) -> dict[Counts, arb]:
    """Sum over the j of n inputs of one kind that add something, with factors C(n, j)·massⁿ⁻ʲ.

    The binomial's other factor, (1 − mass)ʲ, is already in the `chances`.
    """
    size = max(counts[axis] for counts in wanted) + 1
    columns: dict[Counts, arb_mat] = defaultdict(lambda: arb_mat(size, 1))
    for counts, chance in chances.items():
        columns[_without(counts, axis)][counts[axis], 0] = chance
    powers = list(accumulate(repeat(mass_at_zero, size - 1), mul, initial=arb(1)))

    @cache
    def binomial_row(n: int) -> arb_mat:
        row = [arb.bin_uiui(n, j) * powers[n - j] for j in range(n + 1)]
        return arb_mat(1, size, row + [0] * (size - len(row)))

    return {
        counts: (binomial_row(counts[axis]) * columns[_without(counts, axis)])[0, 0]
        for counts in wanted
    }


def _without(counts: Counts, axis: int) -> Counts:
    return counts[:axis] + counts[axis + 1 :]


def _for_nonzero_inputs(
    table: ChiTable, integrals: Integrals, panels: int
) -> Iterator[tuple[Counts, arb]]:
    """For each count of inputs, the chance that they all add something, and that it saturates."""
    structure, lattice = table.structure, table.structure.lattice
    bias = [(term.knot, term.order, ball(term.weight)) for term in table.bias]
    factors = [lattice.pack(kind.nonzero_terms) for kind in structure.kinds]
    # above(level)[k] is E[(T − level)₊ᵏ]/k!.
    greatest, above = moments_above(
        table.side, table.element, table.moment_count, integrals, panels
    )
    # The lattice packs a knot into an integer key. Those from this one up add nothing.
    ceiling = lattice.ceiling(midpoint(greatest) - min(term.knot for term in table.bias))

    @cache
    def moments(key: int) -> list[arb]:
        """The moments at a knot, once the bias is added: its terms move the knot and the order."""
        knot, extra_order = structure.knot(key)
        series = arb_poly()
        for bias_knot, order, coefficient in bias:
            series += above(knot + bias_knot).right_shift(order + extra_order) * coefficient
        return [*series.coeffs(), *repeat(arb(0), table.moment_count - series.length())]

    # Each law was scaled to have whole coefficients, so a sum's scale is a product of powers.
    zero, scale_powers = arb(0), [cache(partial(power, ball(factor.scale))) for factor in factors]
    orders, sums = [factor.order for factor in factors], _laws_of_sums(factors, structure, ceiling)
    for counts, law in track(sums, f"χ, side {table.side}", len(structure.stages[0])):
        order = sum(map(mul, counts, orders))
        keys, coefficients = law.below(ceiling)
        chance = sum(map(mul, [moments(key)[order] for key in keys], coefficients), zero)
        for scale_power, count in zip(scale_powers, counts, strict=True):
            chance *= scale_power(count)
        yield counts, chance


def _laws_of_sums(
    factors: Sequence[PackedLaw], structure: TableStructure, ceiling: float
) -> Iterator[tuple[Counts, DenseWeights | SparseWeights]]:
    """The law of each sum of inputs, as a product of powers of the factors.

    A knot is dropped as soon as the inputs still to come cannot bring it below the ceiling.
    """
    most_of_kind = structure.most_of_kind
    # How far all the inputs of each kind can lower a knot's key.
    descents = [
        most * min(0, *factor.weights.keys())
        for factor, most in zip(factors, most_of_kind, strict=True)
    ]
    one, *laws = multipliable([factor.weights for factor in factors], min(most_of_kind, default=0))
    powers = [[one] for _ in laws]

    def power_of(axis: int, count: int) -> Any:
        while len(powers[axis]) <= count:
            powers[axis].append(powers[axis][-1].times(laws[axis], ceiling - sum(descents)))
        return powers[axis][count]

    def extended(axis: int, product: Any, wanted: list[Counts]) -> Iterator[tuple[Counts, Any]]:
        """The wanted products, which all have the same powers before this axis."""
        if axis == len(factors):
            yield wanted[0], product
            return
        count_so_far, limit = 0, ceiling - sum(descents[axis:])
        for count, group in groupby(wanted, itemgetter(axis)):
            product = product.times(power_of(axis, count - count_so_far), limit)
            count_so_far = count
            yield from extended(axis + 1, product, list(group))

    return extended(0, one, structure.stages[0])
