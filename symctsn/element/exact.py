"""χ as an exact SymPy expression, with no integral left."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from functools import lru_cache
from itertools import islice
from typing import Any, NamedTuple

import sympy
from flint import fmpq, fmpq_mpoly_ctx, fmpq_poly

from symctsn.arithmetic.balls import Real, Root, midpoint, to_fmpq
from symctsn.arithmetic.precision import decide
from symctsn.base import limits
from symctsn.base.docstrings import documented
from symctsn.base.errors import InputError, LimitError
from symctsn.base.progress import waiting
from symctsn.element.closed_form import Laurent, antiderivatives, require_closed_form
from symctsn.element.inputs import read_inputs, signed_bias, summands
from symctsn.element.threshold import Arc, Plateau, Ramp, Stretch, Threshold
from symctsn.model.element import Element, element_of
from symctsn.model.ensemble import Ensemble, read_ensemble
from symctsn.model.laws.law import Law
from symctsn.model.status import Counts
from symctsn.piecewise.boxes import sum_of_copies
from symctsn.piecewise.normal import parts_of
from symctsn.piecewise.polynomial import terms_of
from symctsn.piecewise.terms import Term, x
from symctsn.sigmoids.fold import fold_edge, has_lambert_inverse, w, z_at_level, z_at_weight
from symctsn.sigmoids.fold_balls import Place
from symctsn.sigmoids.sides import SIGN, read_side
from symctsn.sigmoids.sigmoid import logistic_rate

_RING = fmpq_mpoly_ctx.get(("T", "x"))


@documented
def chi_exact(
    side: str, on: int = 0, active: int = 0, ensemble: Ensemble | None = None, *, off: int = 0
) -> sympy.Expr:
    r"""The closed form of `chi`, in rationals, logarithms, roots and `LambertW`.

    For tanh the fold's inverse solves a form of Kepler's equation, so `Root(f, a, b)`, the zero of
    f between a and b, stands in for `LambertW`.

    Parameters
    ----------
    side, on, active, ensemble, off

    Returns
    -------
    sympy.Expr
        An exact constant, which `evalf` evaluates. Its terms cancel; if by over 100 digits, as
        for very narrow ranges, give `evalf` a larger `maxn`.

    Raises
    ------
    InputError
        If the sigmoid is not the logistic function or tanh, or a law has a normal part.
    LimitError
        If the element has too many inputs.

    Notes
    -----
    This is :math:`{}_R\chi^{U,A}` of Eq. 6.1, or :math:`{}_L\chi^{U,A}` of Eq. 6.2, which the
    paper finds by quadrature.

    Examples
    --------
    >>> import symctsn as ct
    >>> ct.chi_exact("L", on=1, ensemble=ct.Ensemble(self_weight=(-4, 4)))
    81/200
    """
    side, element = read_side(side), element_of(read_ensemble(ensemble), "chi_exact")
    counts = read_inputs(on, off, active)
    check_exact(element, counts, "chi")
    return closed_chi(side, element, counts)


def check_exact(element: Element, counts: Counts, instead: str) -> None:
    """Refuse a χ that has no closed form, or too long a one, and name the function to use."""
    remedy = f"use {instead} for its digits"
    require_closed_form(element, "the exact form of χ", remedy)
    if not is_rational(element.bias, element.self_weight, *element.weights):
        raise InputError(f"the exact form of χ needs rational laws; {remedy}")
    if sum(counts) > limits.MAX_EXACT_INPUTS:
        raise LimitError(
            f"the exact form of χ takes at most {limits.MAX_EXACT_INPUTS} inputs; "
            "use the certified method for proven digits"
        )


@lru_cache(maxsize=128)
def closed_chi(side: str, element: Element, counts: Counts) -> sympy.Expr:
    """χ, for what has passed `check_exact`."""
    with waiting("closed form"):
        inputs = summands(side, element, counts, SIGN[side])
        terms = terms_of(sum_of_copies(inputs).convolve(signed_bias(side, element)))
        chance = decide(lambda: Moments(side, element).total((t, Real.of(t.knot)) for t in terms))
        return chance if side == "L" else 1 - chance


def is_rational(*laws: Law) -> bool:
    """Whether some laws are piecewise polynomials with only rational numbers in them."""
    parts = [parts_of(law.density) for law in laws]
    numbers = [n for polynomial, _ in parts for t in terms_of(polynomial) for n in (t[0], t[2])]
    return not any(bells for _, bells in parts) and all(each.is_Rational for each in numbers)


class End(NamedTuple):
    """An end of a stretch, at which the antiderivative of yᵏ/k! is Σ factors[j]·y^(k−j)/(k−j)!."""

    level: sympy.Expr
    factors: Mapping[int, sympy.Expr]


class Moments:
    """The threshold's partial moments as expressions. Balls serve only to compare levels."""

    def __init__(self, side: str, element: Element) -> None:
        self._side, self._sigmoid = side, element.sigmoid
        self.threshold = Threshold(side, element)

    def total(self, terms: Iterable[tuple[Term, Real]]) -> sympy.Expr:
        """Σ weight·E[(T − knot)₊^order]/order!. Each knot comes with a number that it lies at, or
        with one from the stretch that it ranges over."""
        terms = list(terms)
        stretches = self.threshold.stretches
        return sympy.Add(*(piece for stretch in stretches for piece in self._of(stretch, terms)))

    def exact_levels(self, stretch: Stretch) -> list[sympy.Expr]:
        """A stretch's least and greatest thresholds."""
        return [end.level for end in self._ends(stretch, [])]

    def _of(self, stretch: Stretch, terms: list[tuple[Term, Real]]) -> Iterator[sympy.Expr]:
        laurents = []
        if isinstance(stretch, Arc):
            every = antiderivatives(stretch.fold, fmpq_poly([*map(to_fmpq, stretch.shape)]))
            laurents = list(islice(every, max(term.order for term, _ in terms) + 1))
        reached = [(term, at) for term, at in terms if stretch.high.minus(at) > 0]
        below = [term for term, at in reached if stretch.low.minus(at) >= 0]
        low, high = self._ends(stretch, laurents)
        yield _at_end(high, [term for term, _ in reached])
        yield -_at_end(low, below)
        if isinstance(stretch, Arc):
            inside = defaultdict(list)
            for term, at in reached:
                if stretch.low.minus(at) < 0:
                    inside[term.knot].append(term)
            for knot, group in inside.items():
                z = self._z_inside(stretch, knot)
                parts = (t.weight * _value(laurents[t.order], z, 1 / z) for t in group)
                yield sympy.Add(*(-stretch.density * piece for piece in parts))

    def _ends(self, stretch: Stretch, laurents: list[Laurent]) -> list[End]:
        if isinstance(stretch, Arc):
            return [
                self._on_fold(stretch, place, laurents) for place in (stretch.bottom, stretch.top)
            ]
        if isinstance(stretch, Ramp):
            return [
                End(level, {-1 - j: slope for j, slope in enumerate(slopes)})
                for level, slopes in zip(stretch.density[:2], stretch.slopes, strict=True)
            ]
        assert isinstance(stretch, Plateau)
        level = self._level(stretch.weight)
        return [End(level, {}), End(level, {0: stretch.mass})]

    def _on_fold(self, arc: Arc, place: Place, laurents: list[Laurent]) -> End:
        sigmoid, weight = self._sigmoid, place.weight.exact
        if weight is None:  # The output is zero here, which fixes the slope.
            weight = (1 / sigmoid.upper - 1 / sigmoid.lower) / logistic_rate(sigmoid)
        roots = {side: z.subs(w, weight) for side, z in z_at_weight(sigmoid).items()}
        z, inverse = roots.pop(self._side), roots.popitem()[1]
        values = (sympy.expand(arc.density * _value(q, z, inverse)) for q in laurents)
        return End(self._level(weight), dict(enumerate(values)))

    def _level(self, weight: sympy.Expr) -> sympy.Expr:
        return SIGN[self._side] * fold_edge(self._side, self._sigmoid).subs(w, weight)

    def _z_inside(self, arc: Arc, level: sympy.Expr) -> sympy.Expr:
        sigmoid = self._sigmoid
        if has_lambert_inverse(sigmoid):
            return z_at_level(sigmoid, self._side, SIGN[self._side] * level)
        excess = sympy.Lambda(x, self.threshold.fold.level_formula - level)
        bracket = (midpoint(place.parameter.ball) for place in (arc.bottom, arc.top))
        return sympy.exp(logistic_rate(sigmoid) * Root(excess, *bracket))


def _at_end(end: End, terms: Iterable[Term]) -> sympy.Expr:
    """The terms' antiderivatives at one end, gathered by powers of the threshold there."""
    threshold, variable = _RING.gens()
    sums: dict[int, Any] = defaultdict(int)
    for knot, order, weight in terms:
        offset, slope = (to_fmpq(knot.coeff(x, power)) for power in (0, 1))
        term, reach = _RING.constant(to_fmpq(weight)), threshold - offset - slope * variable
        for j in range(order, min(end.factors, default=order + 1) - 1, -1):
            if j in end.factors:
                sums[j] += term
            term = term * reach / (order - j + 1)
    by_power: dict[int, list[sympy.Expr]] = defaultdict(list)
    for j, polynomial in sums.items():
        for (degree, power), coefficient in polynomial.terms():
            scale = _sympy(coefficient) * x ** int(power)
            by_power[int(degree)] += [
                scale * piece for piece in sympy.Add.make_args(end.factors[j])
            ]
    return sympy.Add(*(sympy.Add(*parts) * end.level**degree for degree, parts in by_power.items()))


def _value(q: Laurent, z: sympy.Expr, inverse: sympy.Expr) -> sympy.Expr:
    rows = ((z, q.above), (inverse, q.below))
    terms = [(c, base**k) for base, row in rows for k, c in enumerate(row.coeffs(), 1)]
    return sympy.Add(_sympy(q.constant), *(_sympy(c) * term for c, term in terms))


def _sympy(value: fmpq) -> sympy.Rational:
    return sympy.Rational(int(value.p), int(value.q))
