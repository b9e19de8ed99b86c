"""The fold's branches as functions of the self-weight, from the sigmoid (section 2, A.1)."""

from functools import lru_cache

import sympy

from symctsn.arithmetic.precision import LOCK
from symctsn.base import numbers
from symctsn.base.docstrings import documented
from symctsn.base.errors import InputError
from symctsn.piecewise.terms import x
from symctsn.piecewise.variable import in_symbol
from symctsn.sigmoids.lambert import lambert
from symctsn.sigmoids.sides import read_side
from symctsn.sigmoids.sigmoid import Sigmoid, SigmoidLike, branch, logistic_rate, read_sigmoid

w = sympy.Symbol("w", real=True)
"""The real SymPy symbol in which the fold is written.

It is the paper's w of section 2, a self-weight. A plain `Symbol("w")` is a different symbol.
"""

_z = sympy.Dummy("z", positive=True)  # e^(g·s), in which the logistic fold is rational.
_SOLVABLE = ("erf", "arctan", "algebraic")


@documented
def fold_edge(
    side: str,
    sigmoid: SigmoidLike = "logistic",
    *,
    extended: bool = True,
    symbol: sympy.Symbol | None = None,
) -> sympy.Expr:
    r"""The net input past which an element is forced ON ("R") or OFF ("L").

    Above the critical weight it is a branch of the fold, which bounds the bistable region. Below
    it, it is where the tangent at the inflection meets the sigmoid's limit.

    Parameters
    ----------
    side, sigmoid
    extended : bool, default True
        If false, give the branch of the fold alone.
    symbol

    Returns
    -------
    sympy.Expr
        An expression in the self-weight `w`.

    Raises
    ------
    InputError
        If the sigmoid is a Hill function or your own. `Sigmoid.fold` gives any fold as a curve.

    Notes
    -----
    This is :math:`\tilde I_R(w)` or :math:`\tilde I_L(w)` of section 2; or if not extended,
    :math:`I_R(w)` or :math:`I_L(w)`.

    Examples
    --------
    >>> import symctsn as ct
    >>> import sympy
    >>> ct.fold_edge("R").subs(ct.w, 1), ct.fold_edge("L").subs(ct.w, sympy.Rational(9, 2))
    (1, -3 + log(2))
    """
    side, curve = read_side(side), read_sigmoid(sigmoid)
    parameter, product = _along_fold(curve, side)
    curved, half = parameter - product, branch(curve, side)
    line = half.corner - half.saturated_output * w
    whole = sympy.Piecewise((line, w < curve.critical_weight), (curved, True))
    return in_symbol(whole if numbers.flag(extended, "extended") else curved, w, symbol)


@documented
def fold_integral(
    side: str, sigmoid: SigmoidLike = "logistic", *, symbol: sympy.Symbol | None = None
) -> sympy.Expr:
    r"""The integral of `fold_edge`, from 0 to the self-weight.

    Parameters
    ----------
    side, sigmoid, symbol

    Returns
    -------
    sympy.Expr
        An expression in the self-weight `w`.

    Raises
    ------
    InputError
        If the sigmoid is one that `fold_edge` refuses.

    Notes
    -----
    This is :math:`\Theta_R(w)` or :math:`\Theta_L(w)` of A.1. It is derived, and above w = 4 it
    differs from the printed one: see `verify("theta-R")`.

    Examples
    --------
    >>> import symctsn as ct
    >>> ct.fold_integral("R").subs(ct.w, 4), ct.fold_integral("L").subs(ct.w, 4)
    (0, -8)
    """
    side, curve = read_side(side), read_sigmoid(sigmoid)
    parameter, product = _along_fold(curve, side)
    half, critical = branch(curve, side), curve.critical_weight
    with LOCK:
        line = sympy.integrate(half.corner - half.saturated_output * w, w)
        # Along the fold dI = −ξ·dw and w·dξ = ds, so two integrations by parts leave ∫ w ds.
        if rate := logistic_rate(curve):
            area = sympy.integrate(sympy.expand(_in_z(half.weight, rate) / (rate * _z)), _z)
            area = _at_weight(area.xreplace({sympy.log(_z): rate * parameter}), curve, side)
        else:
            area = sympy.integrate(half.weight, x).subs(x, parameter)
        curved = parameter * w - product * w / 2 - area / 2
        curved += (line - curved).subs(w, critical)
        curved = sympy.collect(sympy.expand(curved, log=False), [*curved.atoms(sympy.log)])
    return in_symbol(sympy.Piecewise((line, w < critical), (curved, True)), w, symbol)


@documented
def fold_inverse(
    side: str, sigmoid: SigmoidLike = "logistic", *, symbol: sympy.Symbol | None = None
) -> sympy.Expr:
    r"""The self-weight at which `fold_edge` has a given value, by Lambert's W.

    Parameters
    ----------
    side
    sigmoid : Sigmoid or str, default "logistic"
        The logistic function, with any gain.
    symbol

    Returns
    -------
    sympy.Expr
        An expression in that value, `x`. On side "L" the edge is constant up to the critical
        weight and never higher, so the inverse is that weight there, and NaN beyond.

    Raises
    ------
    InputError
        If the sigmoid is not the logistic function.

    Notes
    -----
    This is :math:`\tilde I_R^{-1}` or :math:`\tilde I_L^{-1}` of A.1, which the paper finds
    numerically. On side "L" it takes −∞ from −2 up.

    Examples
    --------
    >>> import symctsn as ct
    >>> import sympy
    >>> ct.fold_inverse("L").subs(ct.x, sympy.log(2) - 3).evalf(10)
    4.500000000
    >>> ct.fold_inverse("R").subs(ct.x, -2)
    4
    """
    side, curve = read_side(side), read_sigmoid(sigmoid)
    if not has_lambert_inverse(curve):
        raise InputError(
            f"the fold of {curve} has no inverse in closed form; Sigmoid.fold gives it as a curve"
        )
    half, critical = branch(curve, side), curve.critical_weight
    cusp = half.corner - half.saturated_output * critical
    weight = sympy.expand(_in_z(half.weight, logistic_rate(curve)))
    curved = weight.xreplace({_z: z_at_level(curve, side, x)})
    if side == "R":
        rest = [((half.corner - x) / half.saturated_output, True)]
    else:
        rest = [(critical, x <= cusp), (sympy.nan, True)]
    return in_symbol(sympy.Piecewise((curved, x < cusp), *rest), x, symbol)


def fold_area(side: str, sigmoid: Sigmoid) -> sympy.Expr:
    """∫ (I − x) dw from w* to where the branch falls to `x`, given `has_lambert_inverse`."""
    half, rate, critical = branch(sigmoid, side), logistic_rate(sigmoid), sigmoid.critical_weight
    cusp, weight = half.corner - half.saturated_output * critical, _in_z(half.weight, rate)
    with LOCK:  # The same area is ∫ (w − w*) dI, from x to the cusp, where z = 1.
        area = sympy.integrate(sympy.expand((critical - weight) * (1 / _z - 1) / rate), _z)
    area = sympy.expand(area.xreplace({sympy.log(_z): rate * x + 1 + _z}))
    return (area - area.subs({_z: 1, x: cusp})).xreplace({_z: z_at_level(sigmoid, side, x)})


def has_lambert_inverse(sigmoid: Sigmoid) -> bool:
    """Whether the sigmoid is a logistic function that starts from 0."""
    return logistic_rate(sigmoid) is not None and sigmoid.lower == 0


def z_at_level(sigmoid: Sigmoid, side: str, level: sympy.Expr) -> sympy.Expr:
    """e^(g·s) where the branch takes a value: the root of log z − 1 − z = g·I on this side of 1."""
    return -lambert(logistic_rate(sigmoid) * level + 1, 0 if side == "R" else -1)


@lru_cache(maxsize=32)
def z_at_weight(sigmoid: Sigmoid) -> dict[str, sympy.Expr]:
    """e^(g·s) on each side, in `w`: the two roots of a quadratic, each the other's reciprocal."""
    equation = sympy.together(_in_z(branch(sigmoid, "L").weight, logistic_rate(sigmoid)) - w)
    a, b, c = sympy.Poly(sympy.numer(equation), _z).monic().all_coeffs()
    root = sympy.sqrt(sympy.factor(b**2 - 4 * a * c))
    return {"R": sympy.expand(-b / 2) - root / 2, "L": sympy.expand(-b / 2) + root / 2}


@lru_cache(maxsize=32)
def _along_fold(sigmoid: Sigmoid, side: str) -> tuple[sympy.Expr, sympy.Expr]:
    """s and w·ξ(s) as functions of `w`. The branch is their difference."""
    half = branch(sigmoid, side)
    with LOCK:
        if rate := logistic_rate(sigmoid):
            parameter = sympy.log(z_at_weight(sigmoid)["L"]) / rate * (1 if side == "L" else -1)
            product = sympy.expand(_in_z(half.output * half.weight, rate))
            return parameter, _at_weight(product, sigmoid, side)
        if sigmoid.form not in _SOLVABLE:
            raise InputError(
                f"the fold of {sigmoid} has no closed form in w; Sigmoid.fold gives it as a curve"
            )
        s, above = sympy.Dummy("s"), sympy.Dummy("w", positive=True)
        roots = sympy.solve(half.weight.subs(x, s) - above, s)
        roots.sort(
            key=lambda root: root.subs(above, 2 * sigmoid.critical_weight).evalf().as_real_imag()
        )
        parameter = roots[0 if side == "R" else -1]
        product = sympy.simplify(above * half.output.subs(x, parameter))
        return parameter.subs(above, w), product.subs(above, w)


def _in_z(expression: sympy.Expr, rate: sympy.Rational) -> sympy.Expr:
    return sympy.cancel(expression.rewrite(sympy.exp).subs(x, sympy.log(_z) / rate))


def _at_weight(laurent: sympy.Expr, sigmoid: Sigmoid, side: str) -> sympy.Expr:
    roots = z_at_weight(sigmoid)
    return laurent.xreplace({1 / _z: roots["R" if side == "L" else "L"], _z: roots[side]})
