"""The exact density of a law with normal parts, beside any polynomial ones and point masses."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, TypeAlias

import sympy
from flint import arb

from symctsn.arithmetic.balls import ball
from symctsn.base import numbers
from symctsn.piecewise.density import Density, Explicit, Stretch, read_factor
from symctsn.piecewise.numerical import from_balls
from symctsn.piecewise.polynomial import PiecewisePolynomial, from_terms
from symctsn.piecewise.segments import Segment
from symctsn.piecewise.terms import at_most, canonical, exact, in_order, x
from symctsn.results.table import Table

Formula: TypeAlias = "PiecewisePolynomial | PiecewiseNormal"
"""A density that has an exact formula."""

NOTHING = from_terms([])
"""The zero function."""


@dataclass(frozen=True, repr=False)
class PiecewiseNormal(Explicit):
    """A piecewise polynomial plus stretches of normal curves. Its values are exact expressions."""

    _polynomial: PiecewisePolynomial
    _bells: tuple[Segment, ...]

    @property
    def atoms(self) -> Mapping[sympy.Expr, sympy.Expr]:
        return self._polynomial.atoms

    @property
    def support(self) -> tuple[sympy.Expr, sympy.Expr]:
        ends = in_order([*self.atoms, *(end for each in segments_of(self) for end in each[:2])])
        return ends[0], ends[-1]

    def __call__(self, at: object) -> sympy.Expr:
        if not (point := exact(at, "x")).is_number:
            return self._curve().subs(x, point)
        inside = (b for b in self._bells if at_most(b.lower, point) and not at_most(b.upper, point))
        return self._polynomial(point) + sympy.Add(*(bell.formula(point) for bell in inside))

    def lambdify(self, module: str = "numpy") -> Callable[[Any], Any]:
        self._polynomial._require_numbers("lambdify")
        return from_balls(lambda at: ball(self(at)) if at.is_finite else arb(0), module)

    def _between(self, start: sympy.Expr, end: sympy.Expr) -> sympy.Expr:
        parts = filter(None, (bell.within(start, end) for bell in self._bells))
        return self._polynomial._between(start, end) + sympy.Add(*(p.moment(0) for p in parts))

    def _moment(self, k: int) -> sympy.Expr:
        return canonical(sympy.Add(self._polynomial.moment(k), *(b.moment(k) for b in self._bells)))

    def _plus(self, other: Density) -> Any:
        if not isinstance(other, PiecewisePolynomial | PiecewiseNormal):
            return NotImplemented
        polynomial, bells = parts_of(other)
        return from_parts(self._polynomial + polynomial, [*self._bells, *bells])

    def __mul__(self, factor: object) -> Formula:
        scale = read_factor(factor)
        bells = [b._replace(coefficients=(b.coefficients[0] * scale,)) for b in self._bells]
        return from_parts(self._polynomial * scale, bells)

    def _expression(self) -> sympy.Expr:
        return self._curve() + (self._polynomial - self._polynomial.continuous).as_expr()

    def latex(self, *, symbol: sympy.Symbol | None = None) -> str:
        """`as_expr()` in LaTeX."""
        return str(sympy.latex(self.as_expr(symbol=symbol)))

    def _landmarks(self) -> list[float]:
        self._polynomial._require_numbers("plot")
        found = [float(end) for piece in self._polynomial.pieces for end in piece[:2]]
        for lower, upper, _, bell in self._bells:
            mean, sd = map(float, bell or ())
            top = min(max(mean, float(lower)), float(upper))
            reach = sd * min(4.5, 10 * sd / abs(top - mean) if top != mean else 10)
            found += [max(float(lower), top - reach), min(float(upper), top + reach)]
        return found

    def _curve(self) -> sympy.Expr:
        cases = ((formula, x < upper) for _, upper, formula in self._stretches())
        return sympy.Piecewise((0, x < self.support[0]), *cases, (0, True))

    def _stretches(self) -> Iterator[Stretch]:
        segments = segments_of(self)
        ends = in_order([*self.support, *(end for each in segments for end in each[:2])])
        for start, end in pairwise(ends):
            yield start, end, sympy.Add(*(s.formula(x) for s in segments if s.within(start, end)))

    def _table(self) -> Table:
        rows = [("piece", *piece) for piece in self._stretches() if piece[2] != 0]
        rows += [("point mass", at, at, mass) for at, mass in self.atoms.items()]
        return Table([], ["kind", "lower", "upper", "value"], rows)

    def __repr__(self) -> str:
        return "\n".join(
            f"{value}  for {numbers.plain(start)} ≤ x < {numbers.plain(end)}"
            if kind == "piece"
            else f"point mass {value} at x = {start}"
            for kind, start, end, value in self._table().rows
        )

    def _repr_html_(self) -> None:
        """A notebook shows its LaTeX instead."""

    def _repr_latex_(self) -> str:
        return f"$\\displaystyle {self.latex()}$"


def from_parts(polynomial: PiecewisePolynomial, bells: Sequence[Segment]) -> Formula:
    """A sum of parts in one form: stretches of one curve are added, and joined if they meet."""
    curves, joined = defaultdict(list), list[Segment]()
    for segment in bells:
        curves[segment.bell].append(segment)
    for bell, parts in sorted(curves.items(), key=str):
        for start, end in pairwise(in_order(end for part in parts for end in part[:2])):
            weight = sympy.Add(*(p.coefficients[0] for p in parts if p.within(start, end)))
            if joined and joined[-1][1:] == (start, (weight,), bell):
                start = joined.pop().lower
            if weight != 0:
                joined.append(Segment(start, end, (weight,), bell))
    return PiecewiseNormal(polynomial, tuple(joined)) if joined else polynomial


def parts_of(density: Formula) -> tuple[PiecewisePolynomial, tuple[Segment, ...]]:
    """The polynomial part, with the point masses, and the normal parts."""
    if isinstance(density, PiecewisePolynomial):
        return density, ()
    return density._polynomial, density._bells


def segments_of(density: Formula) -> list[Segment]:
    """The continuous part, as a sum of segments. Normal ones may overlap others."""
    polynomial, bells = parts_of(density)
    pieces = (piece for piece in polynomial.pieces if not piece.polynomial.is_zero)
    return [*(Segment(a, b, tuple(p.all_coeffs()[::-1])) for a, b, p in pieces), *bells]
