"""The convolution of truncated powers in plain integers, for tables with millions of terms.

To convolve two terms, add their knots and their orders, and multiply their weights. So if one
integer *key* stands for a knot and an order, in such a way that adding keys adds both, then a law
is a polynomial with keys for exponents, and convolution is the product of polynomials.

Every knot of a product is an integer combination of a few fixed steps, such as 1/2 and √2/2. Those
integers are the digits of the key, and the term's order, above the least in its law, is one more.
With whole knots and one order, the key is just the knot. Here is the box on [−1, 2], squared:

>>> from symctsn.piecewise.boxes import box
>>> from symctsn.piecewise.polynomial import terms_of
>>> terms = terms_of(box(sympy.S(-1), sympy.S(2)))
>>> weights = Lattice([terms], depth=2).pack(terms).weights
>>> weights, multiply(weights, weights, ceiling=float("inf"))
({-1: 1, 2: -1}, {-2: 1, 1: -2, 4: 1})
"""

from collections.abc import Collection, Mapping, Sequence
from math import gcd, lcm
from typing import Any, NamedTuple, Self

import sympy
from flint import fmpz, fmpz_poly

from symctsn.arithmetic.balls import ball
from symctsn.arithmetic.precision import floor_midpoint
from symctsn.piecewise.terms import Term, canonical

Packed = dict[int, Any]
"""Weights by key. They are integers, or balls if their ratios are irrational."""


class PackedLaw(NamedTuple):
    """A packed law: `scale · Σ weight · (x − knot)₊^(order − 1) / (order − 1)!` over `weights`.

    `order` is the least of the terms; each key holds how far its own is above that.
    """

    weights: Packed
    order: int
    scale: sympy.Expr


class Lattice:
    """Packs the terms of products of up to `depth` of some laws into integers."""

    def __init__(self, laws: Collection[Sequence[Term]], depth: int) -> None:
        orders = [[term.order for term in law] for law in laws]
        # The last digit of a key is its order, which is below this.
        self._order_radix = 1 + depth * max((max(own) - min(own) for own in orders), default=0)

        # A knot is a sum of rational multiples of some units, such as 1 and √2.
        knots = {term.knot for law in laws for term in law}
        multiples = {knot: dict(knot.as_coefficients_dict()) if knot != 0 else {} for knot in knots}
        units = sorted({unit for by_unit in multiples.values() for unit in by_unit}, key=str)
        rationals = [value for by_unit in multiples.values() for value in by_unit.values()]
        denominator = lcm(*(value.q for value in rationals))
        self._steps = [unit / denominator for unit in units]

        # The other digits count steps. They have either sign, and no product makes them carry.
        greatest_digit = int(max(map(abs, rationals), default=0) * denominator)
        self._radix = 2 * max(depth, 1) * greatest_digit + 1
        self._packed_knots = {}
        for knot, by_unit in multiples.items():
            digits = [int(by_unit.get(unit, 0) * denominator) for unit in units]
            self._packed_knots[knot] = sum(digit * self._radix**i for i, digit in enumerate(digits))

    def pack(self, terms: Sequence[Term]) -> PackedLaw:
        """Pack one of the laws."""
        lowest = min(terms, key=lambda term: term.order)
        ratios = {}
        for knot, order, weight in terms:
            key = self._packed_knots[knot] * self._order_radix + order - lowest.order
            ratios[key] = canonical(weight / lowest.weight)
        if not all(ratio.is_Rational for ratio in ratios.values()):
            balls = {key: ball(ratio) for key, ratio in ratios.items()}
            return PackedLaw(balls, lowest.order, lowest.weight)
        denominator = lcm(*(ratio.q for ratio in ratios.values()))
        integers = {key: int(ratio * denominator) for key, ratio in ratios.items()}
        return PackedLaw(integers, lowest.order, lowest.weight / denominator)

    def unpack(self, key: int) -> tuple[sympy.Expr, int]:
        """The knot that a key stands for, and its order above the least."""
        key, order = divmod(key, self._order_radix)
        knot, half = sympy.S.Zero, self._radix // 2
        for step in self._steps:
            key, digit = divmod(key + half, self._radix)
            knot += (digit - half) * step
        return knot, order

    def ceiling(self, level: sympy.Rational) -> float:
        """A key from which on every knot is at least `level`.

        It is infinite unless keys are in the order of their knots, which needs one positive step.
        """
        if len(self._steps) == 1:
            step = ball(self._steps[0])
            if step > 0:
                return (floor_midpoint((ball(level) / step).upper()) + 1) * self._order_radix
        return float("inf")


def multiply(left: Mapping[int, Any], right: Mapping[int, Any], ceiling: float) -> Packed:
    """The product of two polynomials, held by exponent, without the terms from `ceiling` on."""
    result: Packed = {}
    get = result.get
    for shift, factor in right.items():
        for key, weight in left.items():
            if (total := key + shift) < ceiling:
                result[total] = get(total, 0) + weight * factor
    return result


class SparseWeights(NamedTuple):
    """Packed weights as a dictionary, which suits keys with wide gaps between them."""

    weights: Packed

    def times(self, other: Self, ceiling: float) -> Self:
        """The product, without the keys from `ceiling` on."""
        return type(self)(multiply(self.weights, other.weights, ceiling))

    def below(self, ceiling: float) -> tuple[Sequence[int], Sequence[Any]]:
        """The keys below a ceiling, and their weights."""
        keys = [key for key in self.weights if key < ceiling]
        return keys, [*map(self.weights.__getitem__, keys)]


class DenseWeights(NamedTuple):
    """Integer weights at every `step` from the `first` key, as a polynomial that FLINT multiplies.

    Its methods are those of `SparseWeights`.
    """

    first: int
    step: int
    weights: fmpz_poly

    def times(self, other: Self, ceiling: float) -> Self:
        first, weights = self.first + other.first, self.weights * other.weights
        if first + self.step * len(weights) > ceiling:
            weights = weights.truncate(len(range(first, int(ceiling), self.step)))
        return type(self)(first, self.step, weights)

    def below(self, ceiling: float) -> tuple[Sequence[int], Sequence[Any]]:
        end = min(self.first + self.step * len(self.weights), ceiling)
        keys = range(self.first, int(end), self.step)
        return keys, self.weights.coeffs()[: len(keys)]


def multipliable(laws: Sequence[Packed], copies: int) -> list[Any]:
    """The point mass at 0 and then some laws, all dense or all sparse, whichever is quicker.

    `copies` says how often each will be in a product. The more there are, the fewer gaps the
    product leaves on the grid of keys that the laws share.
    """
    laws = [{0: 1}, *laws]
    step = gcd(*(key - min(law) for law in laws for key in law)) or 1
    most_dense_steps = 3 + copies // 3  # This choice affects only the speed.
    are_integers = all(isinstance(weight, int) for law in laws for weight in law.values())
    are_short = all(max(law) - min(law) < step * most_dense_steps for law in laws)
    if are_integers and are_short:
        return [_dense(law, step) for law in laws]
    # Times FLINT's 1, an integer becomes FLINT's own, and a ball stays a ball.
    return [SparseWeights({key: fmpz(1) * weight for key, weight in law.items()}) for law in laws]


def _dense(law: Packed, step: int) -> DenseWeights:
    keys = range(min(law), max(law) + 1, step)
    return DenseWeights(keys[0], step, fmpz_poly([law.get(key, 0) for key in keys]))
