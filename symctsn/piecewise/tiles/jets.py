"""A function's derivatives at a point, and how many of them an accuracy needs."""

import math
from functools import cache
from typing import Any, NamedTuple, TypeAlias

import sympy
from flint import arb, arb_poly, ctx, fmpq
from gmpy2 import mpq

from symctsn.arithmetic.balls import ball, midpoint
from symctsn.arithmetic.precision import refine_one
from symctsn.arithmetic.series import Series

Point: TypeAlias = Any
"""An exact position, as a `gmpy2.mpq`, or an infinite `float`."""

RADIUS = 3
"""The widest tile of a normal curve, in standard deviations."""


def near(point: Point) -> arb:
    """A position as a ball."""
    return arb(fmpq(int(point.numerator), int(point.denominator)))


def centre(value: arb) -> Point:
    """The centre of a ball as a position."""
    exact = midpoint(value)
    return mpq(exact.p, exact.q)


def exponential(power: Point) -> arb:
    """e to a power, which keeps its relative accuracy however large that is."""
    with ctx.extraprec(int(abs(power)).bit_length()):
        return near(power).exp()


class Positions:
    """Turns constants into positions. Each irrational unit is rounded once, so ties stay ties."""

    def __init__(self, bits: int) -> None:
        self.bits = bits
        self._unit = cache(lambda unit: centre(refine_one(lambda: ball(unit), bits)))

    def __call__(self, value: sympy.Expr) -> Point:
        if value.is_Rational:
            return mpq(value.p, value.q)
        if value.is_infinite:
            return float(value)
        parts = sympy.expand(value).as_coefficients_dict().items()
        return sum(mpq(factor.p, factor.q) * self._unit(unit) for unit, factor in parts)


class Jet(NamedTuple):
    """The first `order` derivatives, highest first, so that a product with moments shifts it."""

    series: arb_poly
    order: int

    @classmethod
    def of(cls, derivatives: list[arb]) -> "Jet":
        """From the value, the slope, and so on."""
        return cls(arb_poly(derivatives[::-1]), len(derivatives))

    def derivatives(self) -> list[arb]:
        """The value, the slope, and so on."""
        found = self.series.coeffs()
        return [arb(0)] * (self.order - len(found)) + found[::-1]

    def cut(self, order: int) -> "Jet":
        """Without the derivatives from that order on."""
        excess = self.order - order
        return self if excess <= 0 else Jet(self.series.right_shift(excess), order)

    def plus(self, other: "Jet") -> "Jet":
        """The jet of a sum."""
        long, short = (self, other) if self.order >= other.order else (other, self)
        return Jet(long.series + short.series.left_shift(long.order - short.order), long.order)

    def averaged(self, moments: arb_poly) -> "Jet":
        """The jet of E[f(x + Y)], given the series E[e^(t·Y)]. For a constant Y it is a shift."""
        return Jet((self.series * moments.truncate(self.order)).truncate(self.order), self.order)

    def convolved(self, other: "Jet") -> "Jet":
        """The jet at 0 of the convolution of two functions that start at 0."""
        return Jet(self.series * other.series, self.order + other.order)


class Accuracy:
    """An error of 2^−`bits`, beside a function's size, and the `order` of series that gives it."""

    def __init__(self, bits: int, degree: int) -> None:
        self.bits, self.share, self.nats = bits, arb(2) ** -bits, bits * math.log(2)
        self.steps = 8  # Cauchy's bound on a normal curve's k-th term is (e·r²/k)^(k/2).
        while self.steps / 2 * (math.log(self.steps / RADIUS**2) - 1) < self.nats:
            self.steps += 1
        self.order = self.steps + degree
        self.series = cache(Series)
        self._powers: dict[tuple[Point, int], arb_poly] = {}
        self._terms: dict[Point, list[arb]] = {}

    def powers(self, distance: Point, length: int) -> arb_poly:
        """The series of e^(t·distance)."""
        key = distance, next((n for n in (8, 32, self.order + 8) if n >= length), 2 * self.order)
        if key not in self._powers:
            self._powers[key] = self.series(key[1]).exp(near(distance))
        return self._powers[key].truncate(length)

    def terms(self, distance: Point) -> list[arb]:
        """distanceᵏ/k!, for every order of a jet."""
        if distance not in self._terms:
            self._terms[distance] = self.powers(distance, self.order + 8).coeffs()
        return self._terms[distance]
