"""Integrate one smooth piece of a formula."""

from collections import defaultdict
from collections.abc import Callable
from functools import cache, lru_cache

import sympy
from mpmath import mp
from sympy.core.function import AppliedUndef

from symctsn.element.symbolic.gaussian import normal
from symctsn.paper.normal_form import SAMPLE_DIGITS, SURE_PLACES, WORKING_DIGITS, Undecidable
from symctsn.paper.symbols import NORMAL_DENSITY, NORMAL_INTEGRALS
from symctsn.piecewise.terms import x

Reader = Callable[[sympy.Expr, sympy.Symbol, sympy.Expr], sympy.Expr]
"""The value of an expression, with one of its symbols at a given value."""


def integrate(
    body: sympy.Expr, variable: sympy.Symbol, start: sympy.Expr, end: sympy.Expr, read: Reader
) -> sympy.Expr:
    """∫ body from `start` to `end`.

    The body may be a polynomial, one times the normal density, the derivative of a call, or a power
    or exponential of a line. Any other goes to quadrature if it has no symbols.
    """
    if body == 0 or start == end:
        return sympy.S.Zero
    if (against_normal := _against_normal(body, variable, start, end, read)) is not None:
        return against_normal
    if start.is_infinite or end.is_infinite:
        if body.is_polynomial(variable):
            return sympy.S.Zero if sympy.expand(body) == 0 else sympy.nan
    elif (whole := _antiderivative(body, variable)) is not None:
        return read(whole, variable, end) - read(whole, variable, start)
    return quadrature(body, variable, start, end)


def _against_normal(
    body: sympy.Expr, variable: sympy.Symbol, start: sympy.Expr, end: sympy.Expr, read: Reader
) -> sympy.Expr | None:
    """The integral of a polynomial times the normal density, if that is what the body is."""
    by_name = body.has(NORMAL_DENSITY)
    if not (by_name or body.has(sympy.exp)):
        return None
    density = NORMAL_DENSITY(variable) if by_name else read(normal.DENSITY, x, variable)
    if (terms := _over_density(body, density, variable)) is None:
        return None

    def moment(degree: int, at: sympy.Expr) -> sympy.Expr:
        """The antiderivative of xᵏ·g at a point, which may be infinite."""
        antiderivative, whole = _moments(degree)
        if by_name and degree < len(NORMAL_INTEGRALS):
            antiderivative = NORMAL_INTEGRALS[degree](x)
        return read(whole * sympy.sign(at) / 2 if at.is_infinite else antiderivative, x, at)

    return sympy.Add(*(c * (moment(k, end) - moment(k, start)) for k, c in terms.items()))


@lru_cache(maxsize=1024)
def quadrature(
    body: sympy.Expr, variable: sympy.Symbol, start: sympy.Expr, end: sympy.Expr
) -> sympy.Float:
    """∫ body, to more than the digits that are compared. The body may be singular at its ends."""
    if sympy.Integral(body, (variable, start, end)).free_symbols or body.has(AppliedUndef):
        raise Undecidable("no rule gives this integral in closed form")
    if start.is_infinite or end.is_infinite:
        raise Undecidable("quadrature cannot show that an integral to infinity converges")
    function = sympy.lambdify(variable, body, "mpmath", cse=True)
    with mp.workdps(SAMPLE_DIGITS + 10):
        ends = [mp.mpf(place.evalf(WORKING_DIGITS)) for place in (start, end)]
        value, error = mp.quad(function, ends, error=True)
        if abs(mp.im(value)) + error > mp.mpf(10) ** -SURE_PLACES:
            raise Undecidable
        return sympy.Float(mp.re(value), WORKING_DIGITS)


@lru_cache(maxsize=1024)
def _antiderivative(body: sympy.Expr, variable: sympy.Symbol) -> sympy.Expr | None:
    slopes = {node: body.diff(node) for node in body.atoms(sympy.Derivative)}
    if any(node.variable_count != ((variable, 1),) for node in slopes):
        return None
    terms = _polynomial(body.xreplace(dict.fromkeys(slopes, sympy.S.Zero)), variable)
    if terms is not None and not any(factor.has(variable) for factor in slopes.values()):
        powers = (factor * variable ** (k + 1) / (k + 1) for k, factor in terms.items())
        return sympy.Add(*powers, *(factor * node.expr for node, factor in slopes.items()))
    factor, varying = sympy.powsimp(body).as_independent(variable, as_Add=False)
    if varying.func == sympy.exp and not (rate := varying.exp.diff(variable)).has(variable):
        return factor * varying / rate if rate.is_nonzero else None
    base, exponent = varying.as_base_exp()
    slope = base.diff(variable)
    if slope.has(variable) or exponent.has(variable):
        return None
    if not (slope.is_nonzero and exponent.is_positive):
        return None
    return factor * base ** (exponent + 1) / ((exponent + 1) * slope)


@lru_cache(maxsize=1024)
def _over_density(
    body: sympy.Expr, density: sympy.Expr, variable: sympy.Symbol
) -> dict[int, sympy.Expr] | None:
    """The polynomial that multiplies the density, if that is what the body is."""
    (bell,) = density.atoms(sympy.exp, AppliedUndef)
    stand_in = {bell: _BELL}
    terms = _polynomial(body.xreplace(stand_in) / density.xreplace(stand_in), variable)
    return None if terms is None or any(c.has(_BELL) for c in terms.values()) else terms


def _polynomial(body: sympy.Expr, variable: sympy.Symbol) -> dict[int, sympy.Expr] | None:
    """The coefficient of each power, or `None` if it is no polynomial."""
    if not body.is_polynomial(variable):
        return None
    terms = defaultdict(list)
    for term in sympy.Add.make_args(sympy.expand(body, log=False, power_exp=False)):
        factor, degree = term.as_coeff_exponent(variable)
        terms[int(degree)].append(factor)
    return {degree: sympy.Add(*factors) for degree, factors in terms.items()}


@cache
def _moments(degree: int) -> tuple[sympy.Expr, sympy.Expr]:
    return normal.antiderivative(x**degree), normal.normal_mean({normal.START: x**degree}).base


_BELL = sympy.Dummy("bell")
