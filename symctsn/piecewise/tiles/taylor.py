"""Exact positions, Taylor polynomials about them, and the order that an accuracy needs."""

import math
from functools import cache
from typing import Any, NamedTuple, TypeAlias

import sympy
from flint import arb, arb_poly, ctx, fmpq
from gmpy2 import mpq

from symctsn.arithmetic.balls import ball, midpoint
from symctsn.arithmetic.precision import refine_one
from symctsn.arithmetic.series import MomentSeries

Point: TypeAlias = Any
"""An exact position, as a `gmpy2.mpq`, or an infinite `float`. It is never a ball."""

MAX_TILE_SDS = 3
"""The widest tile of a normal curve, in standard deviations."""


def to_ball(point: Point) -> arb:
    """A position as a ball."""
    return arb(fmpq(int(point.numerator), int(point.denominator)))


def to_point(value: arb) -> Point:
    """The midpoint of a ball as a position."""
    exact = midpoint(value)
    return mpq(exact.p, exact.q)


def exponential(power: Point) -> arb:
    """e to a power, which keeps its relative accuracy however large that is."""
    with ctx.extraprec(int(abs(power)).bit_length()):
        return to_ball(power).exp()


class Rounding:
    """Rounds SymPy constants to positions, which are rational.

    Each irrational number in them, such as √2, is rounded once to `bits`. So knots that coincide
    exactly, such as (1 + √2) + (1 − √2) and 2, still coincide after rounding.
    """

    def __init__(self, bits: int) -> None:
        self._rounded = cache(lambda number: to_point(refine_one(lambda: ball(number), bits)))

    def __call__(self, value: sympy.Expr) -> Point:
        if value.is_Rational:
            return mpq(value.p, value.q)
        if value.is_infinite:
            return float(value)
        terms = sympy.expand(value).as_coefficients_dict().items()
        return sum(mpq(factor.p, factor.q) * self._rounded(number) for number, factor in terms)


class Taylor(NamedTuple):
    """A Taylor polynomial of f about a point, held as the first `order` derivatives of f there.

    They are the coefficients of `series` in reverse: the highest derivative is the constant term.
    In that form a shift, an average and a convolution are each one product of polynomials.
    """

    series: arb_poly
    order: int

    @classmethod
    def of(cls, derivatives: list[arb]) -> "Taylor":
        """From f, f′, f″ and so on."""
        return cls(arb_poly(derivatives[::-1]), len(derivatives))

    def derivatives(self) -> list[arb]:
        """f, f′, f″ and so on."""
        coefficients = self.series.coeffs()  # FLINT leaves out the zeros at the end.
        return [arb(0)] * (self.order - len(coefficients)) + coefficients[::-1]

    def truncated(self, order: int) -> "Taylor":
        """With only the first `order` derivatives."""
        excess = self.order - order
        return self if excess <= 0 else Taylor(self.series.right_shift(excess), order)

    def plus(self, other: "Taylor") -> "Taylor":
        """That of f + g."""
        long, short = (self, other) if self.order >= other.order else (other, self)
        return Taylor(long.series + short.series.left_shift(long.order - short.order), long.order)

    def times(self, factor: arb | int) -> "Taylor":
        """That of a multiple of f."""
        return Taylor(self.series * factor, self.order)

    def averaged(self, moments: arb_poly) -> "Taylor":
        """That of E[f(x + Y)], given the series E[e^(t·Y)]. For a constant Y it is a shift.

        Its j-th derivative is Σₖ f⁽ʲ⁺ᵏ⁾·E[Yᵏ]/k!.
        """
        product = self.series * moments.truncate(self.order)
        return Taylor(product.truncate(self.order), self.order)

    def convolved(self, other: "Taylor") -> "Taylor":
        """That of ∫ f(y)·g(x − y) dy from 0 to x, where all three are taken about 0.

        The terms xʲ/j! and xᵏ/k! give xʲ⁺ᵏ⁺¹/(j + k + 1)!.
        """
        return Taylor(self.series * other.series, self.order + other.order)


class Accuracy:
    """An error of 2^−`bits` relative to a function's size, and the Taylor order that attains it.

    `share` is that relative error, and `nats` is minus its natural logarithm. A normal curve needs
    `normal_order` terms on a tile. With polynomials up to some `degree`, a tile needs `order`.
    """

    def __init__(self, bits: int, degree: int) -> None:
        self.bits = bits
        self.share = arb(2) ** -bits
        self.nats = bits * math.log(2)
        # By Cauchy's estimate, the k-th term of a normal curve is at most (e·RADIUS²/k)^(k/2).
        k = 8
        while k / 2 * (math.log(k / MAX_TILE_SDS**2) - 1) < self.nats:
            k += 1
        self.normal_order = k
        self.order = k + degree
        self.series = cache(MomentSeries)
        self._shifts: dict[tuple[Point, int], arb_poly] = {}
        self._monomials: dict[Point, list[arb]] = {}

    def shift(self, distance: Point, length: int) -> arb_poly:
        """The series of e^(t·distance), which moves a Taylor polynomial or moments that far."""
        # Only a few lengths are computed, so that most calls find theirs stored.
        stored_length = next((n for n in (8, 32, self.order + 8) if n >= length), 2 * self.order)
        key = distance, stored_length
        if key not in self._shifts:
            self._shifts[key] = self.series(stored_length).exp(to_ball(distance))
        return self._shifts[key].truncate(length)

    def monomials(self, distance: Point) -> list[arb]:
        """distanceᵏ/k!, which times the k-th derivative is the k-th Taylor term."""
        if distance not in self._monomials:
            self._monomials[distance] = self.shift(distance, self.order + 8).coeffs()
        return self._monomials[distance]
