"""A stretch of a density on which it has one formula: a polynomial, or a normal curve."""

from math import comb
from typing import NamedTuple, Self

import sympy

from symctsn.base.pickles import stored
from symctsn.piecewise.terms import at_most


@stored
class Segment(NamedTuple):
    """Σ coefficients[k]·xᵏ from `lower` to `upper`, or one coefficient times a normal density.

    `bell` holds the mean and the standard deviation of that density. Its ends may be infinite.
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
        ends = [sympy.expand(factor * end + shift) for end in (self.lower, self.upper)]
        lower, upper = ends if factor > 0 else ends[::-1]
        if self.bell is not None:
            bell = sympy.expand(factor * self.bell[0] + shift), abs(factor) * self.bell[1]
            return self._replace(lower=lower, upper=upper, bell=bell)
        scaled = [value / factor**k / abs(factor) for k, value in enumerate(self.coefficients)]
        coefficients = tuple(
            sympy.Add(*(comb(k, j) * c * (-shift) ** (k - j) for k, c in enumerate(scaled[j:], j)))
            for j in range(len(scaled))
        )
        return self._replace(lower=lower, upper=upper, coefficients=coefficients)

    def moment(self, k: int) -> sympy.Expr:
        """The integral of xᵏ times it."""
        if self.bell is None:
            powers = enumerate(self.coefficients, k + 1)
            return sympy.Add(*(c * (self.upper**n - self.lower**n) / n for n, c in powers))
        (mean, sd), ends = self.bell, ((self.lower, 1), (self.upper, -1))
        rims = [(end, sign * self.formula(end)) for end, sign in ends if end.is_finite]
        before, now = sympy.S.Zero, self.coefficients[0] * self._normal_mass()
        for n in range(k):  # By parts, since (x − mean)·φ = −sd²·φ′.
            parts = n * before + sympy.Add(*(end**n * value for end, value in rims))
            before, now = now, sympy.expand(mean * now + sd**2 * parts)
        return now

    def _normal_mass(self) -> sympy.Expr:
        """It is taken from the nearer tail, in which it does not cancel."""
        assert self.bell is not None
        mean, sd = self.bell
        near, far = ((end - mean) / (sd * sympy.sqrt(2)) for end in (self.lower, self.upper))
        if at_most(self.upper, mean):
            near, far = -far, -near
        return (sympy.erfc(near) - sympy.erfc(far)) / 2
