"""The threshold's partial moments as exact expressions, from which χ and F are both built.

A term of order k at the knot c needs E[(T − c)₊ᵏ]/k!. Over one stretch of the threshold, that is an
antiderivative at the stretch's top, less the same at its bottom or at c, whichever is higher. With
y = T − c, the antiderivative at an end is Σ factors[j]·y^(k−j)/(k−j)!, for factors of that end.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache
from itertools import islice
from math import factorial

import sympy
from flint import fmpq, fmpq_poly

from symctsn.arithmetic.balls import to_fmpq
from symctsn.arithmetic.collected import Algebra, Form
from symctsn.element.symbolic.antiderivatives import Laurent, antiderivatives
from symctsn.element.symbolic.exact_threshold import ExactArc, ExactPlateau, ExactThreshold
from symctsn.element.threshold import slopes_at_ends
from symctsn.model.laws.law import Law
from symctsn.piecewise.inequalities import compare
from symctsn.piecewise.normal import parts_of
from symctsn.piecewise.polynomial import terms_of
from symctsn.piecewise.region import region_of
from symctsn.piecewise.segments import Segment
from symctsn.piecewise.terms import Term, exceeds
from symctsn.sigmoids.fold_balls import ball_branch


def is_rational(*laws: Law) -> bool:
    """Whether some laws are piecewise polynomials, in only rational numbers and symbols."""
    for law in laws:
        polynomial, normal_parts = parts_of(law.density)
        values = (value for term in terms_of(polynomial) for value in (term.knot, term.weight))
        if normal_parts or not all(value.is_Rational or value.free_symbols for value in values):
            return False
    return True


def exact_chi(threshold: ExactThreshold, terms: Iterable[Term]) -> sympy.Expr:
    """χ, given the terms of the density of ε·(bias + input). It is collected by its constants.

    The element saturates with the chance Σ weight·E[(T − knot)₊^order]/order!.
    """
    moments = _Moments(threshold, list(terms))
    chance = moments.algebra.total(moments.parts())
    if threshold.side == "R":
        chance = moments.algebra.read(sympy.S.One) + chance.scaled(-1)
    return chance.as_expr()


class _Moments:
    """The parts of that sum, one stretch at a time."""

    def __init__(self, threshold: ExactThreshold, terms: list[Term]) -> None:
        self._threshold, self._terms = threshold, terms
        values = sympy.flatten([terms, threshold.plateaus, threshold.ramps, threshold.arcs])
        self.algebra = Algebra(value for value in values if isinstance(value, sympy.Expr))
        self._read = self.algebra.read
        self._at_most = cache(_at_most)  # Many terms share a knot.

    def parts(self) -> Iterator[Form]:
        for plateau in self._threshold.plateaus:
            yield self._over_plateau(plateau)
        for ramp in self._threshold.ramps:
            yield from self._over_ramp(ramp)
        for arc in self._threshold.arcs:
            yield from self._over_arc(arc)

    def _over_plateau(self, plateau: ExactPlateau) -> Form:
        def is_reached(term: Term) -> bool:
            if term.order == 0:  # Two point masses can tie, and a tie is ACTIVE.
                return exceeds(plateau.level, term.knot)
            return self._at_most(term.knot, plateau.level)

        reached = filter(is_reached, self._terms)
        return self._at_end(plateau.level, {0: self._read(plateau.mass)}, reached)

    def _over_ramp(self, ramp: Segment) -> Iterator[Form]:
        """On a straight stretch, the antiderivative is 0 at the knot."""
        below, inside = self._placed(ramp.lower, ramp.upper)
        at_bottom, at_top = (
            {-1 - j: self._read(slope) for j, slope in enumerate(slopes)}
            for slopes in slopes_at_ends(ramp)
        )
        yield self._at_end(ramp.upper, at_top, below + inside)
        yield self._at_end(ramp.lower, at_bottom, below).scaled(-1)

    def _over_arc(self, arc: ExactArc) -> Iterator[Form]:
        below, inside = self._placed(arc.bottom.level, arc.top.level)
        orders = 1 + max((term.order for term in below + inside), default=-1)
        fold = ball_branch(self._threshold.sigmoid, self._threshold.side)
        for scale, density in _rational_polynomials(arc.coefficients).items():
            laurents = list(islice(antiderivatives(fold, density), orders))
            parts = []
            for end, terms, sign in ((arc.top, below + inside, 1), (arc.bottom, below, -1)):
                factors = {
                    order: self._value(laurent, end.z, end.inverse)
                    for order, laurent in enumerate(laurents)
                }
                parts.append(self._at_end(end.level, factors, terms).scaled(sign))
            for knot, order, weight in inside:
                z = self._threshold.z_inside(arc, knot)
                parts.append(self._value(laurents[order], z, 1 / z) * self._read(-weight))
            yield self.algebra.total(parts) * self._read(scale)

    def _placed(self, low: sympy.Expr, high: sympy.Expr) -> tuple[list[Term], list[Term]]:
        """The terms whose knots are below a stretch, and those whose knots are inside it."""
        below, inside = [], []
        for term in self._terms:
            if self._at_most(term.knot, low):
                below.append(term)
            elif not self._at_most(high, term.knot):
                inside.append(term)
        return below, inside

    def _at_end(
        self, level: sympy.Expr, factors: Mapping[int, Form], terms: Iterable[Term]
    ) -> Form:
        """The terms' antiderivatives at one end, as a polynomial in the threshold there.

        By the binomial theorem, the coefficient of Tᵐ/m! is Σ factors[j]·sums[j + m], where
        sums[n] = Σ weight·(−knot)^(order − n)/(order − n)!.
        """
        least, total = min(factors, default=0), self.algebra.total
        sums = self._sums(terms, least)
        value = self._read(sympy.S.Zero)
        for m in range(max(sums, default=least - 1) - least, -1, -1):  # Horner's rule.
            products = (factor * sums[j + m] for j, factor in factors.items() if j + m in sums)
            value = total([(value * self._read(level)).scaled(fmpq(1, m + 1)), *products])
        return value

    def _sums(self, terms: Iterable[Term], least: int) -> dict[int, Form]:
        """Those sums, for n from `least` up. Each is the coefficient of t⁻ⁿ in a series.

        A term's series is weight·e^(−knot·t)/t^order. There may be thousands of terms, so the
        rational parts are summed first, among those whose other parts are the same.
        """
        terms = list(terms)
        highest = max((term.order for term in terms), default=least - 1)
        length = highest - least + 1
        series: dict[tuple[sympy.Expr, sympy.Expr], fmpq_poly] = defaultdict(fmpq_poly)
        for knot, order, weight in terms:
            (offset, shift), (number, factor) = knot.as_coeff_Add(), weight.as_coeff_Mul()
            exponential = _exponential(-to_fmpq(offset), order - least + 1)
            series[shift, factor] += exponential.left_shift(highest - order) * to_fmpq(number)

        summands: dict[int, list[Form]] = defaultdict(list)
        for (shift, factor), rational_part in series.items():
            other_part = self._read(factor)  # Each coefficient of factor·e^(−shift·t) in turn.
            for power in range(length if shift != 0 else 1):
                for index in range(length - power):
                    summands[highest - power - index].append(
                        other_part.scaled(rational_part[index])
                    )
                other_part = (other_part * self._read(-shift)).scaled(fmpq(1, power + 1))
        return {n: self.algebra.total(parts) for n, parts in summands.items()}

    def _value(self, laurent: Laurent, z: sympy.Expr, inverse: sympy.Expr) -> Form:
        """A Laurent polynomial at z, given 1/z."""
        terms = [self._read(sympy.S.One).scaled(laurent.constant)]
        for base, polynomial in ((z, laurent.above), (inverse, laurent.below)):
            power = self._read(sympy.S.One)
            for coefficient in polynomial.coeffs():
                power *= self._read(base)
                terms.append(power.scaled(coefficient))
        return self.algebra.total(terms)


def _exponential(rate: fmpq, length: int) -> fmpq_poly:
    """The first terms of the series of e^(rate·t)."""
    return fmpq_poly([rate**k / factorial(k) for k in range(length)])


def _at_most(a: sympy.Expr, b: sympy.Expr) -> bool:
    """Whether a ≤ b, for a knot and a level. Unlike `at_most`, it does not expand the level."""
    region = region_of(a, b)
    return region.at_most(a, b) if region else compare(a, b) <= 0


def _rational_polynomials(coefficients: Sequence[sympy.Expr]) -> dict[sympy.Expr, fmpq_poly]:
    """A polynomial as a sum of some with rational coefficients, each filed under its factor."""
    parts: dict[sympy.Expr, fmpq_poly] = defaultdict(fmpq_poly)
    for power, coefficient in enumerate(coefficients):
        number, factor = coefficient.as_coeff_Mul()
        parts[factor] += fmpq_poly([to_fmpq(number)]).left_shift(power)
    return parts
