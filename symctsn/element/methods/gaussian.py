"""Evaluate the derived χ̂ in ball arithmetic.

Its coefficients are polynomials, which are evaluated in exact rationals. Each tail is taken on the
side away from the mean, and equal tails are merged, so whatever cancels does so exactly: a zero is
an exact zero, and a value far out in a tail needs no extra precision.
"""

from collections.abc import Callable
from functools import cache, lru_cache
from typing import NamedTuple

import sympy
from flint import arb, fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from symctsn.arithmetic.balls import erfc, to_fmpq
from symctsn.arithmetic.precision import LOCK
from symctsn.base.errors import InputError
from symctsn.element.inputs import contributions
from symctsn.element.methods.method import Method
from symctsn.element.symbolic.exact_moments import is_rational
from symctsn.element.symbolic.gaussian import derivation
from symctsn.element.symbols import mu, sigma, theta_max, theta_min, w_self_max, w_self_min
from symctsn.model.element import Element
from symctsn.model.laws.uniform import Uniform
from symctsn.model.status import Chances, Counts
from symctsn.piecewise.polynomial import PiecewisePolynomial
from symctsn.sigmoids.sides import SIDES
from symctsn.sigmoids.sigmoid import logistic_rate

_VARIANCE = sympy.Dummy("variance", positive=True)
_BOUNDS = (theta_min, theta_max, w_self_min, w_self_max, *derivation.MOVED.values())
_VARIABLES = (mu, _VARIANCE, *_BOUNDS)
_ZERO = fmpq(0)


class _Unit(NamedTuple):
    """A number of which χ̂ is a rational combination, with z² = `numerator / denominator`.

    It is erfc(z)/2 if `variance` is 0, and otherwise the normal density at z·√2 deviations.
    Fractions are held as pairs of integers, which are quick to hash.
    """

    numerator: int
    denominator: int
    variance: tuple[int, int] = (0, 1)

    def ball(self) -> arb:
        square = arb(fmpq(self.numerator, self.denominator))
        if self.variance == (0, 1):
            return erfc(square.sqrt()) / 2
        return (-square).exp() / (2 * arb.pi() * fmpq(*self.variance)).sqrt()


class _Value(NamedTuple):
    """`rational + Σ coefficient · unit`."""

    rational: fmpq
    tails: dict[_Unit, fmpq]

    def minus(self, other: "_Value") -> "_Value":
        tails = dict(self.tails)
        for unit, coefficient in other.tails.items():
            tails[unit] = tails.get(unit, _ZERO) - coefficient
        return _Value(self.rational - other.rational, tails)

    def ball(self, enclose: Callable[[_Unit], arb] = _Unit.ball) -> arb:
        terms = (enclose(unit) * factor for unit, factor in self.tails.items() if factor)
        return sum(terms, arb(0)) + self.rational


_ONE = _Value(fmpq(1), {})


class Gaussian(Method):
    """χ̂. Its chance of ACTIVE, χ̂_R − χ̂_L, may be negative."""

    approximation = "the Gaussian approximation"

    @classmethod
    def check(cls, element: Element) -> None:
        element.require_densities()
        sigmoid, laws = element.sigmoid, (element.bias, element.self_weight)
        if (sigmoid.lower, sigmoid.upper) != (0, 1) or logistic_rate(sigmoid) is None:
            need = f"the logistic function, not {sigmoid}"
        elif others := [law for law in laws if not isinstance(law, Uniform)]:
            need = f"a uniform bias and self-weight, not {others[0]}"
        elif not is_rational(*element.weights):
            need = "weights with a rational, piecewise polynomial law"
        else:
            return
        raise InputError(f"the gaussian method needs {need}; use the quadrature method")

    def seconds(self, bits: int) -> float:
        return len(self.cells) * 1e-3 * (1 + (bits / 500) ** 2)

    def saturated(self, side: str) -> dict[Counts, arb]:
        return {cell: chances[SIDES.index(side)] for cell, chances in self.chances().items()}

    def chi(self, side: str, cell: Counts) -> arb:
        """Unlike a sum of chances, this does not cancel when χ̂_R < χ̂_L."""
        return _side(side, self.element).chi(cell).ball()

    def complement(self, side: str, cell: Counts) -> arb:
        return _ONE.minus(_side(side, self.element).chi(cell)).ball()

    def _compute(self) -> dict[Counts, Chances]:
        right, left = (_side(side, self.element) for side in SIDES)
        table = {}
        for cell in self.cells:
            upper, lower, enclose = right.chi(cell), left.chi(cell), cache(_Unit.ball)
            values = _ONE.minus(upper), lower, upper.minus(lower)
            table[cell] = Chances(*(value.ball(enclose) for value in values))
        return table


class _Side:
    """χ̂_R or χ̂_L for one element. A gain multiplies every parameter."""

    def __init__(self, side: str, element: Element) -> None:
        gain = sympy.S(logistic_rate(element.sigmoid))
        bias = (end + element.input[SIDES.index(side)] for end in element.bias.support)
        ends = [gain * end for end in (*bias, *element.self_weight.support)]
        given = dict(zip(_BOUNDS, ends, strict=False))
        ends += [moved.xreplace(given) for moved in derivation.moved_bounds(side).values()]
        self._side, self._bounds = side, [to_fmpq(end) for end in ends]
        self._form = _compiled(side, ends[0] == ends[1], ends[2] == ends[3])
        self._moments = [_moments(law, gain) for law in contributions(side, element)]

    def chi(self, cell: Counts) -> _Value:
        """The derived expression, at the mean and variance of the cell's total input."""
        mean = variance = _ZERO
        for count, (one_mean, one_variance) in zip(cell, self._moments, strict=True):
            mean, variance = mean + count * one_mean, variance + count * one_variance
        at = (mean, variance, *self._bounds)
        (base, area), *steps = ([part(*at) for part in row] for row in self._form)
        tails: dict[_Unit, fmpq] = {}
        for knot, mass, height in steps:
            # A certain input that lies on a knot is a tie, and a tie is ACTIVE.
            passed = mean > knot or (mean == knot and self._side == "L")
            if passed:
                base, mass = base + mass, -mass
            if variance:
                square = _pair((knot - mean) ** 2 / (2 * variance))
                density = _Unit(*square, _pair(variance))
                for unit, coefficient in ((_Unit(*square), mass), (density, height)):
                    tails[unit] = tails.get(unit, _ZERO) + coefficient / area
        half = tails.pop(_Unit(0, 1), _ZERO) / 2
        return _Value(base / area + half, tails)


_side = lru_cache(maxsize=32)(_Side)


@lru_cache(maxsize=32)
def _moments(law: PiecewisePolynomial, gain: sympy.Rational) -> tuple[fmpq, fmpq]:
    """The mean and variance of one input."""
    first, second = (to_fmpq(gain**k * law.moment(k)) for k in (1, 2))
    return first, second - first**2


@cache
def _compiled(side: str, one_bias: bool, one_self_weight: bool) -> list[list[fmpq_mpoly]]:
    """The base and the denominator of χ̂, then the knot, mass and height of each tail."""
    context = fmpq_mpoly_ctx.get(("v", len(_VARIABLES)))

    def polynomial(expression: sympy.Expr) -> fmpq_mpoly:
        even = expression.xreplace({sigma: sympy.sqrt(_VARIANCE)})
        terms = sympy.Poly(even, *_VARIABLES).terms()
        return context.from_dict({powers: to_fmpq(factor) for powers, factor in terms})

    with LOCK:
        mean, area = derivation.scaled_chi(side, one_bias, one_self_weight)
    return [[polynomial(part) for part in row] for row in ((mean.base, area), *mean.tails)]


def _pair(value: fmpq) -> tuple[int, int]:
    return int(value.p), int(value.q)
