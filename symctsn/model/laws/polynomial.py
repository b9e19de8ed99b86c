"""The law that a user gives as its density, a piecewise polynomial."""

from dataclasses import dataclass
from typing import Any, Self

import sympy

from symctsn.arithmetic.balls import ball, evaluate, midpoint
from symctsn.arithmetic.precision import refine_one
from symctsn.base import limits, numbers
from symctsn.base.errors import InputError, LimitError, quote
from symctsn.model.laws.law import Law
from symctsn.piecewise.maps import rescaled
from symctsn.piecewise.polynomial import PiecewisePolynomial, terms_of
from symctsn.piecewise.segments import Segment
from symctsn.piecewise.terms import canonical, x

_BITS = 600  # Irrational numbers are replaced by fractions this near, to find a sign.
_SLACK = sympy.Rational(1, 2**400)  # The share of a density's size that this rounding may cost.


@dataclass(frozen=True, repr=False)
class PolynomialLaw(Law):
    """A law whose density is a given piecewise polynomial, point masses included."""

    function: PiecewisePolynomial

    @classmethod
    def read(cls, function: PiecewisePolynomial, name: str) -> Self:
        """A user's density, which must be nowhere negative and of mass 1."""
        function._require_numbers(name)
        terms = terms_of(function)
        knots, degree = len({t.knot for t in terms}), max((t.order for t in terms), default=0) - 1
        if knots > limits.MAX_KNOTS or degree > limits.MAX_DEGREE:
            raise LimitError(
                f"{name} is past the limit; give at most {limits.MAX_KNOTS} knots, and pieces of "
                f"degree up to {limits.MAX_DEGREE}"
            )
        if not function._is_bounded:
            raise InputError(f"{name} does not vanish on the right, so its mass is not 1")
        for term in terms:
            if term.knot.is_Rational:
                numbers.bound(term.knot, f"a knot of {name}")
        law = cls(function)
        dips = [at for at, mass in function.atoms.items() if _fraction(mass) < 0]
        if dips := dips + [at for each in law.segments if (at := _dip(each)) is not None]:
            raise InputError(f"{name} is negative at x = {numbers.plain(dips[0])}")
        if (mass := function.moment(0)) != 1:
            raise InputError(f"{name} has a mass of {quote(mass)}, not 1; divide it by its mass")
        return law

    @property
    def density(self) -> PiecewisePolynomial:
        return self.function

    def record(self) -> dict[str, Any]:
        plain = numbers.plain
        return {
            "pieces": [[plain(a), plain(b), [*map(plain, c)]] for a, b, c, _ in self.segments],
            "masses": [[plain(at), plain(mass)] for at, mass in sorted(self.masses.items())],
        }

    def __str__(self) -> str:
        mean, variance = float(self.mean()), float(self.variance())
        return f"piecewise polynomial on {self.support} (mean {mean:.6g}, variance {variance:.6g})"

    def __repr__(self) -> str:
        return f"<{self}>"

    def moved(self, factor: sympy.Rational, shift: sympy.Rational) -> Law:
        return PolynomialLaw(rescaled(self.function, factor, shift))


def _fraction(value: sympy.Expr) -> sympy.Rational:
    value = canonical(value)
    return value if value.is_Rational else midpoint(refine_one(lambda: ball(value), _BITS))


def _dip(segment: Segment) -> sympy.Expr | None:
    """A point where a segment is negative, if there is one. Its sign changes only at roots."""
    width = segment.upper - segment.lower
    unit = segment.moved(1 / width, -segment.lower / width).coefficients
    curve = sympy.Poly([_fraction(value) for value in unit[::-1]], x)
    if not all(canonical(value).is_Rational for value in unit):
        curve += _SLACK * curve.l1_norm()
    roots = curve.sqf_part()

    def search(start: sympy.Rational, end: sympy.Rational) -> sympy.Rational | None:
        middle, ends = (start + end) / 2, [at for at in (start, end) if curve.eval(at) == 0]
        if found := [at for at in (middle, start, end) if curve.eval(at) < 0]:
            return found[0]
        inside = roots.count_roots(start, end) - len(ends)
        if inside == 0 or (inside == 1 and not ends):
            return None
        return first if (first := search(start, middle)) is not None else search(middle, end)

    if (share := search(sympy.S.Zero, sympy.S.One)) is None:
        return None
    point = segment.lower + share * width
    return point if point.is_Rational else evaluate(point, 6)
