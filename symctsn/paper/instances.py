"""Assumptions, instances and regimes that several sections share."""

import sympy

from symctsn.element.symbols import A, U, theta_max, theta_min, w_max, w_min, w_self_max, w_self_min
from symctsn.paper.formula import Values, cross, each, natural, positive, table
from symctsn.paper.symbols import N
from symctsn.sigmoids.fold import w

WIDE = (theta_min < theta_max, w_self_min < w_self_max)
"""The paper divides by the width of each range."""

AROUND_ZERO = (w_min <= 0, w_max >= 0)
"""Section 3 assumes this, and appendix A.5 recalls it."""

WIDE_AROUND_ZERO = (*AROUND_ZERO, w_min < w_max)

BOTH_SIGNS = (w_min < 0, w_max > 0)
"""Section 5.2 assumes this where it defines b_R and b_L."""

BOUNDS = (theta_min, theta_max, w_self_min, w_self_max)
WEIGHTS = table((w_min, w_max), (-1, 1), (-2, 3), (-5, 1))
ONE_SIGN = table((w_min, w_max), (0, 1), (-1, 0))

RATIONAL = table((*BOUNDS, w_min, w_max), (-7, 5, -1, 3, -2, 3), (-3, 1, 1, 4, -4, 1))
"""Ensembles with no self-weight above 4, so that every χ is a fraction."""

RATIONAL_ONE_SIGN = cross(table(BOUNDS, (-3, 1, 1, 4)), ONE_SIGN)

CURVED = table(
    (*BOUNDS, w_min, w_max, U, A), (-3, -1, 3, 6, -1, 1, 1, 0), (-4, 1, 5, 9, -1, 2, 0, 1)
)
"""Self-weights across 4 and above it, where a bias bound meets the curved part of each edge."""

POLYNOMIAL_F = ((w_self_max <= 4) & (U + A <= 6)) | sympy.Eq(U + A, 0)
"""Where the integral of F against ρ is quick, as it needs no quadrature."""

SMALL_NETWORK = (N <= 3) | ((N <= 5) & (w_self_max <= 4))
"""Where the sum over every history of rounds is quick."""

SELF_WEIGHTS = table(
    BOUNDS, (-1, 2, 0, 2), (-3, 2, 1, 6), (-2, 1, 5, 7), (1, 3, 4, 9), (0, 1, -2, 4)
)
"""Below, across and above 4, and with either end at 4."""

CELLS = table((U, A), (0, 0), (1, 0), (0, 1), (1, 1), (0, 3), (3, 0), (2, 2), (1, 3))

ON_FOLD = each(w, [0, 3, 4, "9/2", "25/4", "100/9", 7])

_p, _q = positive(), positive()

ANY_WEIGHTS: Values = {w_min: -_p, w_max: _q}

ANY_AROUND_ZERO: list[Values] = [
    ANY_WEIGHTS,
    {w_min: sympy.S.Zero, w_max: _q},
    {w_min: -_p, w_max: sympy.S.Zero},
]

ANY_W: list[Values] = [
    {w: 4 - _p},
    {w: sympy.Integer(4)},
    {w: (1 + _p + 1 / (1 + _p)) ** 2},  # Every w > 4, written so that √w and √(w − 4) are rational.
]

ANY_SELF_WEIGHTS: list[Values] = [
    {w_self_min: 4 + low, w_self_max: sympy.S(4) + high}
    for low, high in ((-_p, _q), (-_p - _q, -_q), (-_p, 0), (sympy.S.Zero, _q), (_p, _p + _q))
]
"""Across 4, as the paper has them; then below it, with either end at it, and above it."""


def any_counts(*symbols: sympy.Symbol) -> list[Values]:
    """Each of some counts as 0, and as any greater number."""
    return cross(*([{symbol: sympy.S.Zero}, {symbol: 1 + natural()}] for symbol in symbols))
