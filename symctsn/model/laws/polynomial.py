"""The law that a user gives as its density, a piecewise polynomial."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Self

import sympy

from symctsn.arithmetic.balls import ball, evaluate, midpoint
from symctsn.arithmetic.precision import refine_one
from symctsn.base import limits, numbers
from symctsn.base.errors import InputError, LimitError, quote
from symctsn.model.interval import read_interval
from symctsn.model.laws.law import Law
from symctsn.piecewise.boxes import box, point_mass
from symctsn.piecewise.maps import rescaled
from symctsn.piecewise.normal import NOTHING
from symctsn.piecewise.polynomial import PiecewisePolynomial, terms_of
from symctsn.piecewise.segments import Segment
from symctsn.piecewise.terms import canonical, x

_BITS = 600  # Irrational numbers are replaced by fractions this near, to find a sign.
_SLACK = sympy.Rational(1, 2**400)  # The share of a density's size that this rounding may cost.


@dataclass(frozen=True, repr=False)
class PolynomialLaw(Law):
    """A law whose density is a given piecewise polynomial, point masses included."""

    function: PiecewisePolynomial

    record_keys = ("pieces", "masses")

    @classmethod
    def read(cls, function: PiecewisePolynomial, name: str) -> Self:
        """A user's density, which must be nowhere negative and of mass 1."""
        function._require_numbers(name)
        terms = terms_of(function)
        knots = len({term.knot for term in terms})
        degree = max((term.order for term in terms), default=0) - 1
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
        negative_masses = [at for at, mass in function.atoms.items() if _as_fraction(mass) < 0]
        for point in [*negative_masses, *map(_negative_point, law.segments)]:
            if point is not None:
                raise InputError(f"{name} is negative at x = {numbers.plain(point)}")
        mass = function.moment(0)
        if mass != 1:
            raise InputError(f"{name} has a mass of {quote(mass)}, not 1; divide it by its mass")
        return law

    @property
    def density(self) -> PiecewisePolynomial:
        return self.function

    def record(self) -> dict[str, Any]:
        plain = numbers.plain
        pieces = [
            [plain(segment.lower), plain(segment.upper), [*map(plain, segment.coefficients)]]
            for segment in self.segments
        ]
        masses = [[plain(at), plain(mass)] for at, mass in sorted(self.masses.items())]
        return {"pieces": pieces, "masses": masses}

    @classmethod
    def from_record(
        cls, record: Mapping[str, Any], name: str, read_inner: Callable[[object], Law]
    ) -> Law:
        pieces = numbers.rows(record.get("pieces", []), "a piece", "lower", "upper", "coefficients")
        masses = numbers.rows(record.get("masses", []), "a point mass", "position", "mass")
        return cls.read(_density_of(pieces, masses), f"the {name} density")

    def __str__(self) -> str:
        mean, variance = float(self.mean()), float(self.variance())
        return f"piecewise polynomial on {self.support} (mean {mean:.6g}, variance {variance:.6g})"

    def __repr__(self) -> str:
        return f"<{self}>"

    def moved(self, factor: sympy.Rational, shift: sympy.Rational) -> Law:
        return PolynomialLaw(rescaled(self.function, factor, shift))


def _density_of(pieces: list[list[Any]], masses: list[list[Any]]) -> PiecewisePolynomial:
    """The function with a file's rows [lower, upper, coefficients] and [position, mass]."""
    if not all(isinstance(coefficients, list) for _, _, coefficients in pieces):
        raise InputError("a piece's coefficients must be a list, from the constant term up")
    degree = max((len(coefficients) - 1 for _, _, coefficients in pieces), default=0)
    if len(pieces) + len(masses) > limits.MAX_KNOTS or degree > limits.MAX_DEGREE:
        raise LimitError(
            f"the density is past the limit; give at most {limits.MAX_KNOTS} pieces and masses, "
            f"of degree up to {limits.MAX_DEGREE}"
        )

    def number(given: object) -> sympy.Rational:
        return numbers.bound(given, "a number of a density")

    terms = [point_mass(number(at)) * number(mass) for at, mass in masses]
    for *ends, coefficients in pieces:
        lower, upper = read_interval(ends, "the piece")
        for power, coefficient in enumerate(coefficients):
            terms.append(box(lower, upper, power) * number(coefficient))
    return sum(terms, NOTHING)


def _as_fraction(value: sympy.Expr) -> sympy.Rational:
    """The value itself if it is rational, and else a fraction that is very near it."""
    value = canonical(value)
    return value if value.is_Rational else midpoint(refine_one(lambda: ball(value), _BITS))


def _negative_point(segment: Segment) -> sympy.Expr | None:
    """A point where a segment is negative, if there is one.

    The segment is moved to [0, 1], which is halved until no part can hide a negative stretch. The
    sign changes only at roots, and those are counted exactly.
    """
    width = segment.upper - segment.lower
    coefficients = segment.moved(1 / width, -segment.lower / width).coefficients
    curve = sympy.Poly([_as_fraction(value) for value in reversed(coefficients)], x)
    if not all(canonical(value).is_Rational for value in coefficients):
        curve += _SLACK * curve.l1_norm()
    square_free = curve.sqf_part()

    def search(start: sympy.Rational, end: sympy.Rational) -> sympy.Rational | None:
        middle = (start + end) / 2
        for point in (middle, start, end):
            if curve.eval(point) < 0:
                return point
        roots_at_ends = sum(curve.eval(point) == 0 for point in (start, end))
        roots_inside = square_free.count_roots(start, end) - roots_at_ends
        # Between two positive ends, a single root only touches the axis.
        if roots_inside == 0 or (roots_inside == 1 and roots_at_ends == 0):
            return None
        in_first_half = search(start, middle)
        return search(middle, end) if in_first_half is None else in_first_half

    share = search(sympy.S.Zero, sympy.S.One)
    if share is None:
        return None
    point = segment.lower + share * width
    return point if point.is_Rational else evaluate(point, 6)
