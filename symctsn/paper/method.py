"""The paper's own method, to be read beside it: sections 2 to 7, in plain mpmath.

It takes a quadrature for every χ, and covers the logistic function with ranges of positive width
and weights either side of 0. The slips that docs/errata.md lists are corrected. It imports nothing
from the package, so the tests use it as a check and the benchmarks as a baseline.

>>> print(mp.nstr(PaperMethod().probability(2, 1), 5))
0.25787
"""

from fractions import Fraction
from functools import cache
from itertools import pairwise, starmap
from math import comb, factorial
from typing import Any

from mpmath import mp, mpf

Range = tuple[Any, Any]
Terms = dict[tuple[Fraction, int], Fraction]
"""Σ weight·(x − knot)₊^(order − 1)/(order − 1)! by (knot, order). Order 0 is a point mass."""


def _number(value: Any) -> Any:
    fraction = Fraction(value)
    return mpf(fraction.numerator) / fraction.denominator


def _piece(terms: Terms, left: Fraction) -> list[Any]:
    """The piece of ρ that starts at a knot, in powers of x − left, the highest first."""
    exact = [Fraction(0)] * max(order for _, order in terms)
    for (knot, order), weight in terms.items():
        for k in range(order if knot <= left else 0):
            rest = order - 1 - k
            exact[k] += weight * (left - knot) ** rest / factorial(k) / factorial(rest)
    return [_number(coefficient) for coefficient in reversed(exact)]


def _horner(coefficients: list[Any], at: Any) -> Any:
    """A polynomial, the highest power first. mpmath's `polyval` changes its order by release."""
    value = mpf(0)
    for coefficient in coefficients:
        value = value * at + coefficient
    return value


class PaperMethod:
    """Eq. 4.1 to 7.8 with their slips corrected, at mpmath's current precision."""

    def __init__(
        self, bias: Range = (-10, 10), weight: Range = (-10, 10), self_weight: Range = (-10, 10)
    ) -> None:
        self.bias, self.self_weight = ([_number(v) for v in ends] for ends in (bias, self_weight))
        self.weight = [Fraction(end) for end in weight]
        self.chi = cache(self._chi)
        self.saturated = cache(self._saturated)

    def branch(self, side: str, w: Any) -> Any:
        """Ĩ(w), section 2. Along the fold w = 2 + z + 1/z, with z = eˢ."""
        if w < 4:
            return 2 - w if side == "R" else mpf(-2)
        s = mp.acosh(w / 2 - 1) * (-1 if side == "R" else 1)
        return s - 1 - mp.exp(s)

    def branch_integral(self, side: str, w: Any) -> Any:
        """Θ(w), the integral of Ĩ from 0: appendix A.1."""
        if w < 4:
            return 2 * w - w**2 / 2 if side == "R" else -2 * w
        s = mp.acosh(w / 2 - 1) * (-1 if side == "R" else 1)
        z = mp.exp(s)
        return (w - 1) * s - 2 * z - z**2 / 2 + (2.5 if side == "R" else -5.5)

    def crossing(self, side: str, level: Any) -> Any:
        """A or B of section 4: the self-weight, clipped, at which Ĩ falls below a level."""
        lower, upper = self.self_weight
        if level < -2:
            z = -mp.lambertw(-mp.exp(level + 1), 0 if side == "R" else -1).real
            return min(max(2 + z + 1 / z, lower), upper)
        return min(max(2 - level, lower), upper) if side == "R" else lower

    def boundary(self, side: str, x: Any) -> Any:
        """F(x), Eq. 4.1 and 4.2."""
        (least, greatest), (lower, upper) = self.bias, self.self_weight
        a, b = self.crossing(side, x + greatest), self.crossing(side, x + least)
        area = self.branch_integral(side, b) - self.branch_integral(side, a) - (b - a) * (x + least)
        return ((a - lower) + area / (greatest - least)) / (upper - lower)

    def terms(self, side: str, on: int, active: int) -> Terms:
        """ρ, Eq. 5.1 and 5.2: a sum over how many ACTIVE inputs, j, add anything."""
        low, high = self.weight
        start, end, rest = (low, 0, high) if side == "R" else (0, high, -low)
        terms: Terms = {}
        for j in range(active + 1):
            share = comb(active, j) * rest ** (active - j) / (high - low) ** (on + active)
            for i in range(on + 1):
                for k in range(j + 1):
                    key = (on - i) * low + i * high + (j - k) * start + k * end, on + j
                    ways = (-1) ** (i + k) * comb(on, i) * comb(j, k)
                    terms[key] = terms.get(key, 0) + share * ways
        return terms

    def _chi(self, side: str, on: int, active: int) -> Any:
        """χ = ∫ F·ρ dx, Eq. 6.1 and 6.2, split at the knots of ρ and the kinks of F."""
        terms = self.terms(side, on, active)
        knots = sorted({knot for knot, order in terms if order})
        levels = [-2, *(self.branch(side, w) for w in self.self_weight)]
        kinks = {level - theta for level in levels for theta in self.bias}

        def integral(left: Fraction, right: Fraction) -> Any:
            rho, a, b = _piece(terms, left), _number(left), _number(right)
            stops = [a, *sorted(kink for kink in kinks if a < kink < b), b]
            return mp.quad(lambda x: self.boundary(side, x) * _horner(rho, x - a), stops)

        mass = _number(terms.get((Fraction(0), 0), 0))
        return mass * self.boundary(side, mpf(0)) + sum(starmap(integral, pairwise(knots)))

    def _saturated(self, n: int, u: int, d: int) -> Any:
        """S, Eq. 7.8: the chance that u given elements saturate ON, and d others OFF."""

        def chi(side: str, on: int, off: int) -> Any:
            return self.chi(side, on, n - 1 - on - off)

        right, left = chi("R", u - 1, d) if u else 0, chi("L", u, d - 1) if d else 0
        return (1 - right) ** u * left**d - sum(
            comb(u, i)
            * comb(d, j)
            * (chi("R", u - i, d - j) - right) ** i
            * (left - chi("L", u - i, d - j)) ** j
            * self.saturated(n, u - i, d - j)
            for i in range(u + 1)
            for j in range(d + 1)
            if i + j >= 2
        )

    def probability(self, n: int, m: int) -> Any:
        """Eq. 7.2 and 7.3."""
        return sum(
            comb(n, u)
            * comb(n - u, m)
            * ((self.chi("R", u, m - 1) - self.chi("L", u, m - 1)) ** m if m else 1)
            * self.saturated(n, u, n - m - u)
            for u in range(n - m + 1)
        )
