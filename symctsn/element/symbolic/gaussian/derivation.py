"""From the straight branches Î_R and Î_L to χ̂, with every bound a symbol.

Each branch has a sloped part and a flat one. Moving a self-weight bound onto the sloped part leaves
its value as it is, so with a symbol for each moved bound one derivation serves self-weights
below, across and above w*. `moved_bounds` gives those symbols their meaning.
"""

from collections.abc import Callable
from functools import cache

import sympy

from symctsn.element.symbolic.gaussian.normal import START, NormalMean, Steps, combine, normal_mean
from symctsn.element.symbols import theta_max, theta_min, w_max, w_min, w_self_max, w_self_min
from symctsn.piecewise.terms import x
from symctsn.sigmoids.fold import w
from symctsn.sigmoids.sigmoid import Sigmoid, branch

MOVED = {w_self_min: sympy.Dummy("low", real=True), w_self_max: sympy.Dummy("high", real=True)}

_LOGISTIC = Sigmoid()


@cache
def lines() -> tuple[sympy.Expr, sympy.Expr]:
    """The sloped and the flat line in `w`: Ĩ_R and Ĩ_L below w*, where they cross."""
    sloped, flat = (branch(_LOGISTIC, side) for side in "RL")
    return sloped.corner - sloped.saturated_output * w, flat.corner - flat.saturated_output * w


def straight(side: str) -> sympy.Expr:
    """Î: beyond w* each side follows the other side's line."""
    below, above = lines() if side == "R" else reversed(lines())
    return sympy.Piecewise((below, w <= _LOGISTIC.critical_weight), (above, True))


def straight_integral(side: str) -> sympy.Expr:
    """Θ̂: the integral of Î from 0 to `w`."""
    (below, condition), (above, _) = straight(side).args
    first, second = _integral(below), _integral(above)
    joined = second + (first - second).subs(w, _LOGISTIC.critical_weight)
    return sympy.Piecewise((first, condition), (joined, True))


def straight_inverse(side: str) -> sympy.Expr:
    """Î⁻¹: the self-weight up to which Î stays above `x`."""
    level = lines()[1]
    reached, never = (x >= level, sympy.oo) if side == "R" else (x <= level, -sympy.oo)
    return sympy.Piecewise((_on_slope(x), reached), (never, True))


def moved_bounds(side: str) -> dict[sympy.Symbol, sympy.Expr]:
    """The self-weight bounds, moved onto the sloped part of the branch."""
    nearest = sympy.Min if side == "R" else sympy.Max
    return {moved: nearest(bound, _LOGISTIC.critical_weight) for bound, moved in MOVED.items()}


def crossing(bias: sympy.Expr) -> Steps:
    """Â or B̂: the self-weight at which Î − x falls to `bias`, clipped to its range."""
    return _at_crossing(bias, lambda weight, _: weight)


def integral_at_crossing(side: str, bias: sympy.Expr) -> Steps:
    """Θ̂(Â) or Θ̂(B̂)."""
    return _at_crossing(bias, lambda weight, moved: _integral_to(side, weight, moved))


def boundary(side: str, one_bias: bool = False, one_self_weight: bool = False) -> Steps:
    """F̂: the chance that θ < Î(w) − x. The flags make a range a single point, its lower bound."""
    level = lines()[0].subs(w, MOVED[w_self_min])
    width = w_self_max - w_self_min

    def excess(bias: sympy.Expr) -> Steps:
        """The mean over self-weights of (Î − x − bias)₊."""
        if one_self_weight:
            return {START: level - x - bias, level - bias: x + bias - level}
        start = _integral_to(side, w_self_min, MOVED[w_self_min]) - (x + bias) * w_self_min
        return combine(
            (1 / width, integral_at_crossing(side, bias)),
            (-(x + bias) / width, crossing(bias)),
            (-1 / width, {START: start}),
        )

    if one_bias:
        return {knot: -step.diff(x) for knot, step in excess(theta_min).items()}
    share = 1 / (theta_max - theta_min)
    return combine((share, excess(theta_min)), (-share, excess(theta_max)))


@cache
def scaled_chi(side: str, one_bias: bool, one_self_weight: bool) -> tuple[NormalMean, sympy.Expr]:
    """χ̂ = ∫ F̂·g dx, as a numerator whose coefficients are polynomials, and its denominator."""
    area = sympy.Mul(
        1 if one_bias else theta_max - theta_min, 1 if one_self_weight else w_self_max - w_self_min
    )
    steps = boundary(side, one_bias, one_self_weight)
    return normal_mean({knot: sympy.cancel(step * area) for knot, step in steps.items()}), area


def input_moments(kind: str) -> tuple[sympy.Expr, sympy.Expr]:
    """The mean and variance of one input, for w_min ≤ 0 ≤ w_max.

    An "on" input adds its weight. An ACTIVE one adds it if negative ("R") or if positive ("L").
    """
    lower, upper = {"on": (w_min, w_max), "R": (w_min, 0), "L": (0, w_max)}[kind]
    first, second = (sympy.integrate(w**k, (w, lower, upper)) / (w_max - w_min) for k in (1, 2))
    return sympy.factor(first), sympy.factor(second - first**2)


def _at_crossing(bias: sympy.Expr, value: Callable[[sympy.Expr, sympy.Expr], sympy.Expr]) -> Steps:
    """A function of the crossing. As x grows, the crossing leaves the top of the self-weight
    range, slides down the slope, and stops at the bottom."""
    sliding = _on_slope(x + bias)
    top, bottom = (value(bound, MOVED[bound]) for bound in (w_self_max, w_self_min))
    leaves, stops = (lines()[0].subs(w, MOVED[bound]) - bias for bound in (w_self_max, w_self_min))
    middle = value(sliding, sliding)
    return {START: top, leaves: middle - top, stops: bottom - middle}


def _integral_to(side: str, weight: sympy.Expr, moved: sympy.Expr) -> sympy.Expr:
    """Θ̂ at a weight: along the slope as far as `moved`, and level from there."""
    below, above = straight_integral(side).args
    sloped = below.expr if side == "R" else above.expr
    return (sloped + lines()[0] * (weight - w)).subs(w, moved)


def _on_slope(level: sympy.Expr) -> sympy.Expr:
    slope, intercept = sympy.Poly(lines()[0], w).all_coeffs()
    return (level - intercept) / slope


def _integral(line: sympy.Expr) -> sympy.Expr:
    return sympy.Poly(line, w).integrate().as_expr()
