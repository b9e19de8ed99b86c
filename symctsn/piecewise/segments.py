"""A stretch of a density on which it has one formula: a polynomial, or a normal curve."""

from collections.abc import Iterable
from math import comb
from typing import NamedTuple, Self

import sympy

from symctsn.base.pickles import stored
from symctsn.piecewise.terms import at_most


@stored
class Segment(NamedTuple):
    """Σ coefficients[k]·xᵏ from `lower` to `upper`, or one coefficient times a normal density.

    For a normal density, `bell` holds its mean and its standard deviation, and the ends may be
    infinite. For a polynomial, `bell` is `None`.
    """

    lower: sympy.Expr
    upper: sympy.Expr
    coefficients: tuple[sympy.Expr, ...]
    bell: tuple[sympy.Expr, sympy.Expr] | None = None

    def formula(self, at: sympy.Expr) -> sympy.Expr:
        """Its value at a point, even one beyond its ends."""
        value = sympy.Add(*(factor * at**k for k, factor in enumerate(self.coefficients)))
        if self.bell is None:
            return value
        mean, sd = self.bell
        return value * sympy.exp(-((at - mean) ** 2) / (2 * sd**2)) / sd / sympy.sqrt(2 * sympy.pi)

    def within(self, start: sympy.Expr, end: sympy.Expr) -> Self | None:
        """The part between two points, if it has one."""
        lower = self.lower if at_most(start, self.lower) else start
        upper = self.upper if at_most(self.upper, end) else end
        return None if at_most(upper, lower) else self._replace(lower=lower, upper=upper)

    def moved(self, factor: sympy.Expr, shift: sympy.Expr) -> Self:
        """The same part of the law of `factor · X + shift`, for a factor that is not 0."""
        lower, upper = (sympy.expand(factor * end + shift) for end in (self.lower, self.upper))
        if factor < 0:
            lower, upper = upper, lower
        if self.bell is not None:
            mean, sd = self.bell
            bell = sympy.expand(factor * mean + shift), abs(factor) * sd
            return self._replace(lower=lower, upper=upper, bell=bell)
        # The density p(x) becomes p((x − shift)/factor)/|factor|. Expand it in powers of x.
        scaled = [value / factor**k / abs(factor) for k, value in enumerate(self.coefficients)]
        length = len(scaled)
        coefficients = tuple(
            sympy.Add(*(comb(k, j) * scaled[k] * (-shift) ** (k - j) for k in range(j, length)))
            for j in range(length)
        )
        return self._replace(lower=lower, upper=upper, coefficients=coefficients)

    def moment(self, k: int) -> sympy.Expr:
        """The integral of xᵏ times it."""
        if self.bell is None:
            powers = enumerate(self.coefficients, start=k + 1)
            return sympy.Add(*(c * (self.upper**n - self.lower**n) / n for n, c in powers))
        # A normal density has (x − mean)·φ = −sd²·φ′. So, by parts, the moments follow
        # m(n + 1) = mean·m(n) + sd²·(n·m(n − 1) + xⁿ·φ at the lower end − xⁿ·φ at the upper).
        mean, sd = self.bell
        ends = (self.lower, 1), (self.upper, -1)
        jumps = [(end, sign * self.formula(end)) for end, sign in ends if end.is_finite]
        previous, current = sympy.S.Zero, self.coefficients[0] * self._normal_mass(mean, sd)
        for n in range(k):
            by_parts = n * previous + sympy.Add(*(end**n * jump for end, jump in jumps))
            previous, current = current, sympy.expand(mean * current + sd**2 * by_parts)
        return current

    def _normal_mass(self, mean: sympy.Expr, sd: sympy.Expr) -> sympy.Expr:
        """A normal law's mass between the ends, taken from the tail in which it does not cancel."""
        start, end = ((at - mean) / (sd * sympy.sqrt(2)) for at in (self.lower, self.upper))
        if at_most(self.upper, mean):
            start, end = -end, -start
        return (sympy.erfc(start) - sympy.erfc(end)) / 2


def parts_within(segments: Iterable[Segment], start: sympy.Expr, end: sympy.Expr) -> list[Segment]:
    """The parts of some segments that lie between two points."""
    parts = (segment.within(start, end) for segment in segments)
    return [part for part in parts if part is not None]
