"""Section 2: the edges of the fold."""

from collections.abc import Iterator
from functools import cache, partial

import sympy
from sympy import Rational, log, sqrt

from symctsn.paper.calls import defined
from symctsn.paper.formula import Formula, Regime, Statement, cases, cross, each, zones
from symctsn.paper.instances import ANY_W, ON_FOLD
from symctsn.paper.notation import BOTH, L, R, Side, clip
from symctsn.paper.symbols import theta, y
from symctsn.piecewise.terms import x
from symctsn.sigmoids.fold import fold_edge, w
from symctsn.sigmoids.sigmoid import Sigmoid

_LOGISTIC = Sigmoid()


def formulas() -> Iterator[Formula]:
    """Section 2, as far as the edges for every self-weight."""
    regimes = [Regime(values) for values in ANY_W]
    yield Formula(
        "critical-weight",
        "section 2",
        "the self-weight at which the fold opens",
        [Statement("", sympy.Integer(4), lambda: _LOGISTIC.critical_weight)],
        [{}],
        [Regime()],
    )

    def logistic(side: Side) -> sympy.Expr:
        way = 1 if side is L else -1
        return way * 2 * log((sqrt(w) + sqrt(w - 4)) / 2) - (w + way * sqrt(w * (w - 4))) / 2

    for id, subject, printed in (
        ("fold-general", "the edges from the sigmoid's slope", turning_point),
        ("fold-edges", "the edges I_L and I_R of the logistic fold", logistic),
    ):
        lines = [
            Statement(side.name, printed(side), partial(fold_edge, side.name, extended=False))
            for side in BOTH
        ]
        yield Formula(id, "section 2", subject, lines, ON_FOLD, regimes, [w > 4])

    linear = cases(
        (0, y < -theta - 2),
        ((y + theta) / 4 + Rational(1, 2), (-theta - 2 <= y) & (y <= -theta + 2)),
        (1, y > -theta + 2),
    )
    output = _LOGISTIC.expression
    tangent = output.subs(x, 0) + output.diff(x).subs(x, 0) * (y + theta)
    yield Formula(
        "linear-sigmoid",
        "section 2",
        "the sigmoid as its tangent, clipped",
        [Statement("", linear, clip(tangent, 0, 1))],
        cross(each(theta, [0, 1, -1]), each(y, [-4, "-5/2", -1, 0, "3/2", 3])),
        [Regime({y: net - theta}) for net in zones(-2, 2)],
    )
    yield Formula(
        "extended-edges",
        "section 2",
        "the edges for every self-weight",
        [
            Statement(
                side.name,
                cases((line, w < 4), (side.fold(w), w >= 4)),
                partial(fold_edge, side.name),
            )
            for side, line in ((R, 2 - w), (L, -2))
        ],
        ON_FOLD,
        regimes,
    )


@cache
def turning_point(side: Side) -> sympy.Expr:
    """s − w·ξ(s), where it turns."""
    at = side.declare(defined, "slope_inverse", r"\xi_@'^{-1}(#0)", [y], partial(_at_slope, side))
    return at(1 / w) - w * _LOGISTIC.expression.subs(x, at(1 / w))


def _at_slope(side: Side) -> sympy.Expr:
    """Where the sigmoid's slope is `y`: left of the inflection on side R, and right of it on L."""
    z = sympy.Dummy("z", positive=True)
    slope = sympy.cancel(_LOGISTIC.expression.diff(x).subs(x, log(z)))
    roots = list(sympy.roots(sympy.numer(sympy.together(slope - y)), z))
    roots.sort(key=lambda root: root.subs(y, Rational(1, 8)))
    return log(roots[side is L])
