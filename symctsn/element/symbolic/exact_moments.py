"""The threshold's partial moments as exact expressions, from which χ and F are both built."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from functools import cache, partial
from itertools import islice
from typing import Any, NamedTuple

import sympy
from flint import fmpq, fmpq_mpoly_ctx, fmpq_poly

from symctsn.arithmetic.balls import Real, Root, midpoint, to_fmpq
from symctsn.element.symbolic.antiderivatives import Laurent, antiderivatives
from symctsn.element.threshold import Arc, Plateau, Ramp, Stretch, Threshold
from symctsn.model.element import Element
from symctsn.model.laws.law import Law
from symctsn.piecewise.normal import parts_of
from symctsn.piecewise.polynomial import terms_of
from symctsn.piecewise.terms import Term, x
from symctsn.sigmoids.fold import fold_edge, has_lambert_inverse, w, z_at_level, z_at_weight
from symctsn.sigmoids.fold_balls import FoldPoint
from symctsn.sigmoids.sides import SIGN
from symctsn.sigmoids.sigmoid import logistic_rate

_RING = fmpq_mpoly_ctx.get(("T", "x"))


def is_rational(*laws: Law) -> bool:
    """Whether some laws are piecewise polynomials with only rational numbers in them."""
    for law in laws:
        polynomial, normal_parts = parts_of(law.density)
        terms = terms_of(polynomial)
        if normal_parts or not all(
            term.knot.is_Rational and term.weight.is_Rational for term in terms
        ):
            return False
    return True


class _End(NamedTuple):
    """An end of a stretch, at which the antiderivative of yᵏ/k! is Σ factors[j]·y^(k−j)/(k−j)!."""

    level: sympy.Expr
    factors: Mapping[int, sympy.Expr]


class ExactMoments:
    """The threshold's partial moments as expressions. Balls serve only to compare levels."""

    def __init__(self, side: str, element: Element) -> None:
        self._side, self._sigmoid = side, element.sigmoid
        self.threshold = Threshold(side, element)

    def total(self, terms: Iterable[tuple[Term, Real]]) -> sympy.Expr:
        """Σ weight·E[(T − knot)₊^order]/order!. Each knot comes with a number that it lies at, or
        with one from the stretch that it ranges over."""
        terms = list(terms)
        parts = [
            part for stretch in self.threshold.stretches for part in self._over(stretch, terms)
        ]
        return sympy.Add(*parts)

    def exact_levels(self, stretch: Stretch) -> list[sympy.Expr]:
        """A stretch's least and greatest thresholds."""
        return [end.level for end in self._ends(stretch, [])]

    def _over(self, stretch: Stretch, terms: list[tuple[Term, Real]]) -> Iterator[sympy.Expr]:
        """Each term's antiderivative at the top of a stretch, less that where the term starts.

        A term starts at the bottom of the stretch, or at its own knot if that is higher.
        """
        laurents = []
        if isinstance(stretch, Arc):
            density = fmpq_poly([to_fmpq(coefficient) for coefficient in stretch.coefficients])
            highest_order = max(term.order for term, _ in terms)
            laurents = list(islice(antiderivatives(stretch.fold, density), highest_order + 1))
        reached = [(term, place) for term, place in terms if stretch.high.minus(place) > 0]
        below = [term for term, place in reached if stretch.low.minus(place) >= 0]
        inside = [term for term, place in reached if stretch.low.minus(place) < 0]
        low, high = self._ends(stretch, laurents)
        yield _at_end(high, below + inside)
        yield -_at_end(low, below)
        if isinstance(stretch, Arc):  # On a straight stretch, the antiderivative is 0 at the knot.
            z_at = cache(partial(self._z_inside, stretch))
            for knot, order, weight in inside:
                at_knot = weight * _value(laurents[order], z_at(knot), 1 / z_at(knot))
                yield -stretch.density * at_knot

    def _ends(self, stretch: Stretch, laurents: list[Laurent]) -> list[_End]:
        if isinstance(stretch, Arc):
            return [
                self._on_fold(stretch, place, laurents) for place in (stretch.bottom, stretch.top)
            ]
        if isinstance(stretch, Ramp):
            return [
                _End(level, {-1 - j: slope for j, slope in enumerate(slopes)})
                for level, slopes in zip(
                    (stretch.density.lower, stretch.density.upper), stretch.slopes, strict=True
                )
            ]
        assert isinstance(stretch, Plateau)
        level = self._level(stretch.weight)
        return [_End(level, {}), _End(level, {0: stretch.mass})]

    def _on_fold(self, arc: Arc, place: FoldPoint, laurents: list[Laurent]) -> _End:
        sigmoid, weight = self._sigmoid, place.weight.exact
        if weight is None:  # The output is zero here, which fixes the slope.
            weight = (1 / sigmoid.upper - 1 / sigmoid.lower) / logistic_rate(sigmoid)
        roots = {side: z.subs(w, weight) for side, z in z_at_weight(sigmoid).items()}
        z, inverse = roots[self._side], roots["R" if self._side == "L" else "L"]
        values = (sympy.expand(arc.density * _value(laurent, z, inverse)) for laurent in laurents)
        return _End(self._level(weight), dict(enumerate(values)))

    def _level(self, weight: sympy.Expr) -> sympy.Expr:
        return SIGN[self._side] * fold_edge(self._side, self._sigmoid).subs(w, weight)

    def _z_inside(self, arc: Arc, level: sympy.Expr) -> sympy.Expr:
        """e^(g·s) where an arc's threshold has a level."""
        sigmoid = self._sigmoid
        if has_lambert_inverse(sigmoid):
            return z_at_level(sigmoid, self._side, SIGN[self._side] * level)
        excess = sympy.Lambda(x, self.threshold.fold.level_formula - level)
        bracket = (midpoint(place.parameter.ball) for place in (arc.bottom, arc.top))
        return sympy.exp(logistic_rate(sigmoid) * Root(excess, *bracket))


def _at_end(end: _End, terms: Iterable[Term]) -> sympy.Expr:
    """The terms' antiderivatives at one end, gathered by powers of the threshold there."""
    threshold, variable = _RING.gens()
    sums: dict[int, Any] = defaultdict(int)
    for knot, order, weight in terms:
        offset, slope = (to_fmpq(knot.coeff(x, power)) for power in (0, 1))
        term, height = _RING.constant(to_fmpq(weight)), threshold - offset - slope * variable
        for j in range(order, min(end.factors, default=order + 1) - 1, -1):
            if j in end.factors:
                sums[j] += term
            term = term * height / (order - j + 1)
    by_power: dict[int, list[sympy.Expr]] = defaultdict(list)
    for j, polynomial in sums.items():
        for (degree, power), coefficient in polynomial.terms():
            scale = _sympy(coefficient) * x ** int(power)
            by_power[int(degree)] += [
                scale * piece for piece in sympy.Add.make_args(end.factors[j])
            ]
    return sympy.Add(*(sympy.Add(*parts) * end.level**degree for degree, parts in by_power.items()))


def _value(laurent: Laurent, z: sympy.Expr, inverse: sympy.Expr) -> sympy.Expr:
    """A Laurent polynomial at z, given 1/z in its simplest form."""
    terms = [_sympy(laurent.constant)]
    for base, polynomial in ((z, laurent.above), (inverse, laurent.below)):
        for power, coefficient in enumerate(polynomial.coeffs(), 1):
            terms.append(_sympy(coefficient) * base**power)
    return sympy.Add(*terms)


def _sympy(value: fmpq) -> sympy.Rational:
    return sympy.Rational(int(value.p), int(value.q))
