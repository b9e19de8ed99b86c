"""F: the scaled boundary of the ACTIVE range for a given input (section 4)."""

from collections.abc import Iterable
from functools import cmp_to_key, lru_cache, partial
from itertools import count, pairwise
from typing import Any, ClassVar

import mpmath
import sympy
from flint import arb

from symctsn.arithmetic.balls import Real, ball
from symctsn.arithmetic.precision import decide, refine, refine_one
from symctsn.base.docstrings import documented
from symctsn.base.pickles import Named
from symctsn.element.exact import Moments, is_rational
from symctsn.element.inputs import signed_bias
from symctsn.element.quadrature import ByQuadrature, Quadrature
from symctsn.element.symbolic_boundary import symbolic_boundary
from symctsn.element.threshold import Threshold, always_above
from symctsn.model.element import Element, element_of
from symctsn.model.ensemble import NO_INPUT, Ensemble, read_ensemble
from symctsn.model.interval import Interval
from symctsn.piecewise.polynomial import terms_of
from symctsn.piecewise.terms import x
from symctsn.piecewise.variable import in_symbol
from symctsn.sigmoids.fold import has_lambert_inverse
from symctsn.sigmoids.sides import SIGN, read_side

_SERIAL = count(1)


@documented
def boundary(
    side: str, ensemble: Ensemble | None = None, *, symbol: sympy.Symbol | None = None
) -> sympy.Expr:
    """The chance that an element is OFF ("L"), or not ON ("R"), given its total input.

    The bounds of the weights and of the external input may be symbols, since it does not depend on
    them. For the logistic function so may those of the bias and the self-weight, if both are
    ranges, constants or mixtures of them.

    Parameters
    ----------
    side, ensemble, symbol

    Returns
    -------
    sympy.Expr
        An expression in `x`, the total input, external included. For the logistic function, if
        the bias and self-weight have no normal part, it is a `Piecewise` in closed form; or with
        symbolic bounds, whose signs it does not need, a sum of them. Otherwise it is a function
        `F_R(x)` that `evalf` and `lambdify` compute by quadrature.

    Raises
    ------
    InputError
        If the ensemble's elements are not all alike, or it has symbols where numbers are needed.

    Notes
    -----
    This is :math:`F_R(x)` of Eq. 4.1, or :math:`F_L(x)` of Eq. 4.2. Figure 2 shows them.

    Examples
    --------
    >>> import symctsn as ct
    >>> ct.boundary("L", ct.Ensemble(self_weight=(0, 0)))
    Piecewise((1, x < -12), (2/5 - x/20, x < 8), (0, True))
    """
    side, ensemble = read_side(side), read_ensemble(ensemble, symbolic=True)
    element = _alone(ensemble)
    if element.bias._symbols or element.self_weight._symbols:
        found = symbolic_boundary(side, element)
    elif has_lambert_inverse(element.sigmoid) and is_rational(element.bias, element.self_weight):
        found = decide(lambda: _closed(side, element))
    else:
        element.require_densities()
        found = _numerical(side, ensemble, x)
    return in_symbol(found, x, symbol)


def boundary_values(
    side: str, ensemble: Ensemble, points: Iterable[sympy.Rational], bits: int = 53
) -> list[arb]:
    """F at exact points, for any sigmoid and law."""
    element, points = _alone(ensemble), list(points)
    if not element.is_polynomial:  # F(x) is χ with no other input than a constant x.
        given = (ByQuadrature.of(element._replace(input=Interval(at, at)), [()]) for at in points)
        return [refine_one(partial(method.chi, side, ()), bits) for method in given]
    bias = signed_bias(side, element)
    terms = terms_of(bias)
    has_mass = max(term.knot for term in terms) in bias.atoms

    def value(threshold: Threshold, point: sympy.Rational) -> arb:
        levels = [SIGN[side] * point + term.knot for term in terms]
        if always_above(threshold.stretches, max(levels), has_mass):
            return arb(side == "L")
        chance = sum(
            ball(term.weight) * threshold.moments(Real.of(level))[term.order]
            for term, level in zip(terms, levels, strict=True)
        )
        return arb(chance if side == "L" else 1 - chance)

    def compute() -> dict[int, arb]:
        threshold = Threshold(side, element, max(t.order for t in terms) + 1, Quadrature)
        return {index: value(threshold, point) for index, point in enumerate(points)}

    return list(refine(compute, bits, spare=16).values())


def _alone(ensemble: Ensemble) -> Element:
    """The element with no input at all, since all of that is in x."""
    return element_of(ensemble, "boundary")._replace(input=NO_INPUT, weights=())


def _closed(side: str, element: Element) -> sympy.Expr:
    """One formula for each stretch of x between the points where a bias bound meets a kink."""
    moments, sign = Moments(side, element), SIGN[side]
    terms = terms_of(signed_bias(side, element))
    levels = {level for part in moments.threshold.stretches for level in moments.exact_levels(part)}
    breaks = {
        sympy.expand(sign * (level - term.knot), log=False) for level in levels for term in terms
    }
    ends = sorted(map(Real.of, breaks), key=cmp_to_key(_compare))
    formulas = [sympy.S.One]
    for start, end in pairwise(ends):
        probe = sign * (start.ball + end.ball) / 2
        chance = moments.total(
            (term._replace(knot=term.knot + sign * x), Real(probe + ball(term.knot)))
            for term in terms
        )
        formulas.append(chance if side == "L" else 1 - chance)
    # A break takes the formula on its right, which keeps W off its branch point. F_R jumps only
    # if the bias and the self-weight both have point masses, and then a tie is ACTIVE.
    fixed = element.bias.masses and element.self_weight.masses
    before = sympy.Le if fixed and side == "R" else sympy.Lt
    cases = [(formula, before(x, end.exact)) for formula, end in zip(formulas, ends, strict=True)]
    return sympy.Piecewise(*cases, (0, True))


def _compare(a: Real, b: Real) -> int:
    return 1 if a.minus(b) > 0 else -1


class _Numerical(sympy.Function):  # type: ignore[misc]
    """F with no formula, but with numerical values. Each side and ensemble has a subclass."""

    is_real = True
    side: ClassVar[str]
    ensemble: ClassVar[Ensemble]

    @classmethod
    def _at(cls, point: sympy.Expr, bits: int) -> sympy.Expr:
        if not point.is_finite:
            return point if point is sympy.nan else sympy.Integer(bool(point < 0))
        near = sympy.Rational(point if point.is_Number else point.evalf(bits // 3 + 30))
        (value,) = boundary_values(cls.side, cls.ensemble, [near], bits)
        return sympy.Float(value._mpf_, precision=bits)

    @classmethod
    def _imp_(cls, value: Any) -> Any:
        """What `lambdify` calls."""
        if hasattr(value, "_mpf_"):
            whole = sympy.Float(value._mpf_, precision=max(value._mpf_[3], 53))
            return mpmath.mpmathify(cls._at(whole, mpmath.mp.prec)) * mpmath.mpf(1)
        import numpy as np

        given = np.asarray(value, dtype=float)
        values, finite = np.where(np.isnan(given), np.nan, given < 0), np.isfinite(given)
        points = map(sympy.Rational, given[finite].tolist())
        values[finite] = list(map(float, boundary_values(cls.side, cls.ensemble, points)))
        return values[()]

    def _eval_evalf(self, prec: int) -> sympy.Expr | None:
        return self._at(self.args[0], prec) if self.args[0].is_number else None

    def _mpmathcode(self, printer: Any) -> str:
        convert = printer._module_format("mpmath.mpmathify")
        return f"{type(self).__name__}({convert}({printer._print(self.args[0])}))"

    def _sympystr(self, printer: Any) -> str:
        return f"F_{self.side}({printer._print(self.args[0])})"

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        call = rf"F_{self.side}\left({printer._print(self.args[0])}\right)"
        return call if exp is None else f"{call}^{{{exp}}}"

    def __reduce_ex__(self, protocol: Any) -> tuple[Any, ...]:
        return Named("_numerical"), (self.side, self.ensemble, self.args[0])


def _numerical(side: str, ensemble: Ensemble, at: sympy.Expr) -> sympy.Expr:
    """Pickles of 0.1.0 name this function, so it must stay here."""
    return _subclass(side, ensemble)(at)


@lru_cache(maxsize=256)
def _subclass(side: str, ensemble: Ensemble) -> Any:
    name = f"F_{side}_{next(_SERIAL)}"  # `lambdify` tells functions apart by name.
    return type(name, (_Numerical,), {"side": side, "ensemble": ensemble})
