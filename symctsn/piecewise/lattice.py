"""The same algebra in machine-friendly form, for tables that multiply millions of terms.

Every knot of a product of laws is an integer combination of a few fixed numbers, so one integer
can stand for it, and adding integers adds knots. A term's order, above the least in its law, is one
more digit of that integer. A law is then a dictionary from those integers to integer weights, with
one scale in front.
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
"""Weights by packed knot. They are integers, or balls if their ratios are irrational."""


class Factor(NamedTuple):
    """`scale · Σ weight · (x − knot)₊^(order − 1) / (order − 1)!` over `weights`.

    `order` is the least of the terms; each key holds how far its own is above that.
    """

    weights: Packed
    order: int
    scale: sympy.Expr


class Lattice:
    """Packs the terms of products of up to `depth` of some laws into integers."""

    def __init__(self, laws: Collection[Sequence[Term]], depth: int) -> None:
        orders = [[term.order for term in law] for law in laws]
        self._orders = 1 + depth * max((max(each) - min(each) for each in orders), default=0)
        knots = {term.knot for law in laws for term in law}
        parts = {knot: dict(knot.as_coefficients_dict()) if knot else {} for knot in knots}
        units = sorted({unit for part in parts.values() for unit in part}, key=str)
        values = [value for part in parts.values() for value in part.values()]
        common = lcm(*(value.q for value in values))
        self._steps = [unit / common for unit in units]
        self._radix = 2 * max(depth, 1) * int(max(map(abs, values), default=0) * common) + 1
        self._keys = {
            knot: sum(int(part.get(u, 0) * common) * self._radix**i for i, u in enumerate(units))
            for knot, part in parts.items()
        }

    def pack(self, terms: Sequence[Term]) -> Factor:
        """Pack one of the laws."""
        first = min(terms, key=lambda term: term.order)
        ratios = {
            self._keys[knot] * self._orders + order - first.order: canonical(weight / first.weight)
            for knot, order, weight in terms
        }
        if not all(ratio.is_Rational for ratio in ratios.values()):
            return Factor({k: ball(r) for k, r in ratios.items()}, first.order, first.weight)
        common = lcm(*(ratio.q for ratio in ratios.values()))
        weights = {key: int(ratio * common) for key, ratio in ratios.items()}
        return Factor(weights, first.order, first.weight / common)

    def unpack(self, key: int) -> tuple[sympy.Expr, int]:
        """The knot that an integer stands for, and its order above the least."""
        key, order = divmod(key, self._orders)
        total, half = sympy.S.Zero, self._radix // 2
        for step in self._steps:
            key, digit = divmod(key + half, self._radix)
            total += (digit - half) * step
        return total, order

    def ceiling(self, level: sympy.Rational) -> float:
        """A key from which on every knot is at least `level`; infinite if keys are not in order."""
        if len(self._steps) != 1 or not (step := ball(self._steps[0])) > 0:
            return float("inf")
        return (floor_midpoint((ball(level) / step).upper()) + 1) * self._orders


def multiply(left: Mapping[int, Any], right: Mapping[int, Any], ceiling: float) -> Packed:
    """Convolve packed weights, dropping every knot from `ceiling` on."""
    result: Packed = {}
    get = result.get
    for shift, factor in right.items():
        for key, weight in left.items():
            if (total := key + shift) < ceiling:
                result[total] = get(total, 0) + weight * factor
    return result


class Sparse(NamedTuple):
    """Packed weights that can be multiplied, wherever their knots lie."""

    weights: Packed

    def times(self, other: Self, ceiling: float) -> Self:
        """The product, less every knot from `ceiling` on."""
        return type(self)(multiply(self.weights, other.weights, ceiling))

    def below(self, ceiling: float) -> tuple[Sequence[int], Sequence[Any]]:
        """The knots below a ceiling, and their weights."""
        keys = [key for key in self.weights if key < ceiling]
        return keys, [*map(self.weights.__getitem__, keys)]


class Dense(NamedTuple):
    """The same for integer weights at every `step` from the `first` knot, as one polynomial."""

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
    """The law of 0, and then some others, in the quicker form for their products.

    With enough `copies` of each, a product leaves few gaps on the grid that they share.
    """
    laws = [{0: 1}, *laws]
    step = gcd(*(key - min(law) for law in laws for key in law)) or 1
    rows = [range(min(law), max(law) + 1, step) for law in laws]
    whole = all(isinstance(weight, int) for law in laws for weight in law.values())
    if whole and all(row.stop - row.start <= step * (3 + copies // 3) for row in rows):
        pairs = zip(laws, rows, strict=True)
        return [Dense(row[0], step, fmpz_poly([law.get(k, 0) for k in row])) for law, row in pairs]
    return [Sparse({key: fmpz(1) * weight for key, weight in law.items()}) for law in laws]
