"""The exact density of a law with normal parts, beside any polynomial ones and point masses."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, TypeAlias

import sympy
from flint import arb

from symctsn.arithmetic.balls import ball
from symctsn.base import numbers
from symctsn.base.numbers import NumberLike
from symctsn.piecewise.density import Case, Density, Explicit, read_factor
from symctsn.piecewise.numerical import from_balls
from symctsn.piecewise.pieces import Piece
from symctsn.piecewise.polynomial import PiecewisePolynomial, from_terms
from symctsn.piecewise.segments import Segment, parts_within
from symctsn.piecewise.terms import at_most, canonical, exact, in_order, x

ExactDensity: TypeAlias = "PiecewisePolynomial | PiecewiseNormal"
"""A density that has an exact formula."""

NOTHING = from_terms([])
"""The zero function."""


@dataclass(frozen=True, repr=False)
class PiecewiseNormal(Explicit):
    """A piecewise polynomial plus segments of normal curves. Its values are exact expressions.

    `from_parts` makes one. Those segments, the `_bells`, may overlap each other and the polynomial.
    """

    _polynomial: PiecewisePolynomial
    _bells: tuple[Segment, ...]

    @property
    def atoms(self) -> Mapping[sympy.Expr, sympy.Expr]:
        return self._polynomial.atoms

    @property
    def support(self) -> tuple[sympy.Expr, sympy.Expr]:
        ends = in_order([*self.atoms, *_ends(segments_of(self))])
        return ends[0], ends[-1]

    def __call__(self, at: NumberLike) -> sympy.Expr:
        point = exact(at, "x")
        if not point.is_number:
            return self._continuous_expression().subs(x, point)
        inside = (b for b in self._bells if at_most(b.lower, point) and not at_most(b.upper, point))
        return self._polynomial(point) + sympy.Add(*(bell.formula(point) for bell in inside))

    def lambdify(self, module: str = "numpy") -> Callable[[Any], Any]:
        self._polynomial._require_numbers("lambdify")
        return from_balls(lambda at: ball(self(at)) if at.is_finite else arb(0), module)

    def _between(self, start: sympy.Expr, end: sympy.Expr) -> sympy.Expr:
        masses = (part.moment(0) for part in parts_within(self._bells, start, end))
        return self._polynomial._between(start, end) + sympy.Add(*masses)

    def _moment(self, k: int) -> sympy.Expr:
        return canonical(sympy.Add(self._polynomial.moment(k), *(b.moment(k) for b in self._bells)))

    def _plus(self, other: Density) -> Any:
        if not isinstance(other, PiecewisePolynomial | PiecewiseNormal):
            return NotImplemented
        polynomial, bells = parts_of(other)
        return from_parts(self._polynomial + polynomial, [*self._bells, *bells])

    def __mul__(self, factor: NumberLike) -> ExactDensity:
        scale = read_factor(factor)
        bells = [b._replace(coefficients=(b.coefficients[0] * scale,)) for b in self._bells]
        return from_parts(self._polynomial * scale, bells)

    def _expression(self) -> sympy.Expr:
        point_masses = self._polynomial - self._polynomial.continuous
        return self._continuous_expression() + point_masses.as_expr()

    def latex(self, *, symbol: sympy.Symbol | None = None) -> str:
        """`as_expr()` in LaTeX."""
        return str(sympy.latex(self.as_expr(symbol=symbol)))

    def _landmarks(self) -> list[float]:
        self._polynomial._require_numbers("plot")
        points = [float(end) for end in _ends(self._polynomial.pieces)]
        for segment in self._bells:
            assert segment.bell is not None
            lower, upper, mean, sd = map(float, (segment.lower, segment.upper, *segment.bell))
            peak = min(max(mean, lower), upper)
            # Go as far as the curve takes to fall by about e¹⁰, which is less far out in a tail.
            deviations = 4.5 if peak == mean else min(4.5, 10 * sd / abs(peak - mean))
            points += [max(lower, peak - sd * deviations), min(upper, peak + sd * deviations)]
        return points

    def _continuous_expression(self) -> sympy.Expr:
        branches = ((formula, x < upper) for _, upper, formula in self._cases())
        return sympy.Piecewise((0, x < self.support[0]), *branches, (0, True))

    def _cases(self) -> Iterator[Case]:
        segments = segments_of(self)
        for start, end in pairwise(in_order([*self.support, *_ends(segments)])):
            formulas = (part.formula(x) for part in parts_within(segments, start, end))
            yield start, end, sympy.Add(*formulas)

    def _continuous_rows(self) -> list[tuple[Any, ...]]:
        return [("piece", a, b, formula) for a, b, formula in self._cases() if formula != 0]

    def __repr__(self) -> str:
        lines = [
            f"{formula}  for {numbers.plain(start)} ≤ x < {numbers.plain(end)}"
            for start, end, formula in self._cases()
            if formula != 0
        ]
        lines += [f"point mass {mass} at x = {at}" for at, mass in self.atoms.items()]
        return "\n".join(lines)

    def _repr_latex_(self) -> str:
        return f"$\\displaystyle {self.latex()}$"


def from_parts(polynomial: PiecewisePolynomial, bells: Sequence[Segment]) -> ExactDensity:
    """A polynomial plus some normal segments, in one form, so that equal densities compare equal.

    Segments of one normal curve are added where they overlap, and joined where they meet with the
    same weight. If none is left, the result is the polynomial itself.
    """
    by_curve = defaultdict(list)
    for segment in bells:
        by_curve[segment.bell].append(segment)
    joined: list[Segment] = []
    for bell, segments in sorted(by_curve.items(), key=str):
        for start, end in pairwise(in_order(_ends(segments))):
            weight = sympy.Add(*(s.coefficients[0] for s in parts_within(segments, start, end)))
            if weight == 0:
                continue
            segment = Segment(start, end, (weight,), bell)
            if joined and _continues(joined[-1], segment):
                joined[-1] = joined[-1]._replace(upper=end)
            else:
                joined.append(segment)
    return PiecewiseNormal(polynomial, tuple(joined)) if joined else polynomial


def _continues(left: Segment, right: Segment) -> bool:
    """Whether two segments meet, and have one formula."""
    same_formula = left.coefficients == right.coefficients and left.bell == right.bell
    return same_formula and left.upper == right.lower


def parts_of(density: ExactDensity) -> tuple[PiecewisePolynomial, tuple[Segment, ...]]:
    """The polynomial part, with the point masses, and the normal parts."""
    if isinstance(density, PiecewisePolynomial):
        return density, ()
    return density._polynomial, density._bells


def segments_of(density: ExactDensity) -> list[Segment]:
    """The continuous part, as a sum of segments. Normal ones may overlap others."""
    polynomial, bells = parts_of(density)
    segments = [
        Segment(piece.lower, piece.upper, tuple(reversed(piece.polynomial.all_coeffs())))
        for piece in polynomial.pieces
        if not piece.polynomial.is_zero
    ]
    return [*segments, *bells]


def _ends(parts: Iterable[Piece | Segment]) -> list[sympy.Expr]:
    return [end for part in parts for end in (part.lower, part.upper)]
