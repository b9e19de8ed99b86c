"""The integral of a polynomial times a function with kinks, such as ρ·F in Eq. 3.2.

SymPy's quadrature does not see the kinks, and takes minutes to work round them. Here the interval
is cut at each one first.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cmp_to_key, lru_cache
from itertools import pairwise
from math import perm
from typing import Any

import sympy
from flint import arb, arb_poly, ctx

from symctsn.arithmetic.balls import ball, compile_balls, midpoint, without_floats
from symctsn.arithmetic.budget import Budget
from symctsn.arithmetic.collected import collected
from symctsn.arithmetic.gauss import AdaptiveGauss, legendre
from symctsn.arithmetic.precision import Undecided, digits_for, working_precision
from symctsn.base.errors import SymctsnError
from symctsn.base.pickles import stored
from symctsn.piecewise.inequalities import compare
from symctsn.piecewise.terms import canonical

_SPARE_BITS = (16, 128, 512)  # Tried in turn, for what cancels.
_ROUNDING_BITS = 64
_MAX_HALVINGS = 100


class Tabulated(sympy.Function):  # type: ignore[misc]
    """A function of one variable that has no formula, but has values, and knows its kinks."""

    @classmethod
    def values(cls, points: Iterable[sympy.Rational], bits: int) -> list[arb]:
        """Its values at some points."""
        raise NotImplementedError

    @classmethod
    def kinks(cls) -> list[arb]:
        """The points at which it may not be smooth, at the working precision."""
        raise NotImplementedError


@stored
class Integral(sympy.Integral):  # type: ignore[misc]
    """SymPy's integral, taken between the kinks. What it cannot do is left to SymPy."""

    __slots__ = ()

    def cut(self) -> sympy.Expr:
        """An integral between each two changes of case. `simplify` mistakes one that has cases."""
        stretches = self._stretches()
        if stretches is None:
            return self
        return sympy.Add(*(Integral(part, limits) for part, limits in stretches if part != 0))

    def doit(self, **hints: Any) -> sympy.Expr:
        stretches = self._stretches()
        if stretches is None:
            return sympy.Integral(*self.args).doit(**hints)
        return collected(sympy.Add(*(_exactly(*stretch, **hints) for stretch in stretches)))

    def _eval_evalf(self, prec: int) -> sympy.Expr:
        bits = 32 * (prec // 32 + 1)  # Rounded up, so that near precisions share a cached value.
        value = _numerically(self, bits)
        if value is None:
            return sympy.Integral(*self.args).evalf(digits_for(prec))
        return sympy.Float(value, precision=prec)

    def _stretches(self) -> list[tuple[sympy.Expr, sympy.Tuple]] | None:
        """The integrand and the limits between each two changes of case, if those are numbers."""
        if len(self.limits) != 1 or len(self.limits[0]) != 3 or self.free_symbols:
            return None
        variable, start, end = self.limits[0]
        conditions = self.function.atoms(sympy.Rel)
        lines = [(condition.lhs - condition.rhs).as_poly(variable) for condition in conditions]
        if any(line is None or line.degree() != 1 for line in lines):
            return None
        try:
            if not (start.is_finite and end.is_finite and compare(start, end) < 0):
                return None
            kinks = {-line.nth(0) / line.nth(1) for line in lines}
            inside = (kink for kink in kinks if compare(start, kink) < 0 < compare(end, kink))
            stretches = []
            for left, right in pairwise([start, *sorted(inside, key=cmp_to_key(compare)), end]):
                middle = {variable: (left + right) / 2}
                truths = {condition: _holds(condition, middle) for condition in conditions}
                limits = sympy.Tuple(variable, left, right)
                stretches.append((self.function.xreplace(truths), limits))
        except SymctsnError:  # A limit or a kink has no value in balls.
            return None
        return stretches


def _holds(condition: sympy.Rel, at: dict[sympy.Symbol, sympy.Expr]) -> sympy.Basic:
    sign = compare(condition.lhs.xreplace(at), condition.rhs.xreplace(at))
    return condition.func(sign, 0)


def _exactly(integrand: sympy.Expr, limits: sympy.Tuple, **hints: Any) -> sympy.Expr:
    """The integral over one stretch, term by term. SymPy gets only the terms of other kinds."""
    variable, start, end = limits
    antiderivatives, others = [], []
    for term in sympy.Add.make_args(sympy.expand(integrand, power_exp=False, log=False)):
        antiderivative = _antiderivative(term, variable)
        if antiderivative is None:
            others.append(term)
        else:
            antiderivatives.append(antiderivative)
    total = collected(sympy.Add(*antiderivatives))
    value = total.xreplace({variable: end}) - total.xreplace({variable: start})
    # At an end of an arc, W is a sum with a square root. Its reciprocal is another.
    reciprocals = (part for part in value.atoms(sympy.Pow) if part.exp.is_negative)
    value = value.xreplace({part: canonical(part) for part in reciprocals if part.base.is_Add})
    return value + sympy.Integral(sympy.Add(*others), limits).doit(**hints)


def _antiderivative(term: sympy.Expr, variable: sympy.Symbol) -> sympy.Expr | None:
    """That of c·xᵏ, or of c·xᵏ·Wⁿ where W is Lambert's at −e^(a·x + b); or else None."""
    constant, rest = term.as_independent(variable, as_Add=False)
    powers = {base: power for base, power in rest.as_powers_dict().items() if base != 1}
    degree = sympy.S(powers.pop(variable, 0))
    if not (degree.is_Integer and degree >= 0) or len(powers) > 1:
        return None
    if not powers:
        return constant * variable ** (degree + 1) / (degree + 1)
    ((lambert, power),) = powers.items()
    if not (isinstance(lambert, sympy.LambertW) and sympy.S(power).is_Integer):
        return None
    size = -lambert.args[0]
    if not isinstance(size, sympy.exp) or size.exp.diff(variable).has(variable):
        return None
    return constant * _through_lambert(int(degree), int(power), lambert, variable)


def _through_lambert(
    degree: int, power: int, lambert: sympy.LambertW, variable: sympy.Symbol
) -> sympy.Expr:
    """With t = log(−W), a·x + b = t + W and a·dx = (1 + W)·dt. Each tᵐ·Wⁿ integrates by parts."""
    height = (-lambert.args[0]).exp
    slope, t, w = height.diff(variable), sympy.Dummy("t"), sympy.Dummy("w")
    position = (t + w - height.subs(variable, 0)) / slope
    terms = []
    for (m, k), factor in sympy.Poly(position**degree * (1 + w) / slope, t, w).terms():
        n = sympy.Integer(k + power)
        if n == 0:
            terms.append(factor * t ** (m + 1) / (m + 1))
        else:
            by_parts = (perm(m, j) * t ** (m - j) / (-n) ** j for j in range(m + 1))
            terms.append(factor * w**n / n * sympy.Add(*by_parts))
    return sympy.Add(*terms).xreplace({t: height - lambert, w: lambert})


@lru_cache(maxsize=256)
def _numerically(integral: Integral, bits: int) -> sympy.Float | None:
    """The integral to some bits; or None, if it has no value in balls or does not settle."""
    stretches = without_floats(integral)._stretches()
    if stretches is None:
        return None
    for spare in _SPARE_BITS:
        with working_precision(bits + spare + _ROUNDING_BITS):
            try:
                parts = (_quadrature(part, limits, bits + spare) for part, limits in stretches)
                total = sum(parts, arb(0))
            except (SymctsnError, Undecided):
                return None
        if total.is_zero() or total.rel_accuracy_bits() >= bits:
            return sympy.Float(total._mpf_, precision=bits)
    return None


def _quadrature(integrand: sympy.Expr, limits: sympy.Tuple, bits: int) -> arb:
    """The integral over one stretch, which is cut again at the kinks of any tabulated function."""
    variable, start, end = limits[0], ball(limits[1]), ball(limits[2])
    calls = [call for call in integrand.atoms(Tabulated) if call.args == (variable,)]
    function = compile_balls([variable, *calls], [integrand])

    def values(points: Sequence[arb]) -> Iterator[arb]:
        exact = [*map(midpoint, points)] if calls else []
        columns = [call.values(exact, bits + _ROUNDING_BITS // 2) for call in calls]
        return (function(*row)[0] for row in zip(points, *columns, strict=True))

    kinks = {midpoint(kink) for call in calls for kink in call.kinks() if start < kink < end}
    stops = [start, *map(ball, sorted(kinks)), end]
    return sum((_between(values, *ends, bits) for ends in pairwise(stops)), arb(0))


def _between(
    values: Callable[[Sequence[arb]], Iterator[arb]], start: arb, end: arb, bits: int
) -> arb:
    """The integral of a function that is smooth inside an interval.

    At the cusp of the fold, F has powers of a square root or of a cube root. The variable is
    changed so that the distance from either end is a sixth power, which makes both smooth.
    """
    rate = arb_poly([0, 1, -1]) ** 5
    rate *= (end - start) / rate.integral()(1)
    place = rate.integral() + start

    def rule(first: arb, last: arb, size: int) -> arb_poly:
        middle, half = (first + last) / 2, (last - first) / 2
        nodes = [(middle + half * node, weight) for node, weight in legendre(size, ctx.prec)]
        heights = values([place(node) for node, _ in nodes])
        terms = (weight * rate(node) * y for (node, weight), y in zip(nodes, heights, strict=True))
        return arb_poly([half * sum(terms, arb(0))])

    def nodes_needed(integrals: arb_poly, differences: arb_poly, size: int) -> float:
        error, tolerance = abs(differences[0]), abs(integrals[0].mid()) / 2**bits
        return size if error > tolerance else 0

    gauss = AdaptiveGauss(rule, nodes_needed, bits / 3, largest_size=2 * bits, growth=1.25)
    halvings = Budget(_MAX_HALVINGS, "the integral does not settle")
    return gauss.integrate(arb(0), arb(1), halvings)[0]
