"""Appendix A.1: the inverses of the edges, and the points A and B of Eq. 4.1 and 4.2."""

from collections.abc import Iterator
from functools import partial

import sympy
from sympy import Heaviside, Integral, oo

from symctsn.element.boundary_values import boundary_values
from symctsn.element.symbols import theta_max, theta_min, w_self_max, w_self_min
from symctsn.model.ensemble import Ensemble
from symctsn.paper.calls import computed, numbers
from symctsn.paper.formula import Formula, Regime, Statement, cross, each, positive, zones
from symctsn.paper.instances import SELF_WEIGHTS, WIDE
from symctsn.paper.normal_form import WORKING_DIGITS
from symctsn.paper.notation import BOTH, L, R, Side, clip
from symctsn.paper.proofs import edges
from symctsn.paper.proofs.rewriting import substitution
from symctsn.paper.scope import Scope
from symctsn.piecewise.terms import x
from symctsn.sigmoids.fold import fold_inverse, w

_CROSSING = sympy.Dummy("crossing", real=True)


def formulas() -> Iterator[Formula]:
    """The inverses, where A.1 gives them, and the two definitions that use them."""
    yield Formula(
        "edge-inverses",
        "appendix A.1",
        "the inverses of the edges, on their straight parts",
        [
            Statement("R", 2 - x, partial(fold_inverse, "R")),
            Statement("L", -oo, L.branch_inverse(x)),
        ],
        each(x, [-2, "-1/2", 0, 3]),
        [Regime({x: at}) for at in zones(-2)],
        [x >= -2],
        note="Side L's is a convention: no self-weight puts that edge above -2. The text finds the "
        "curved parts by interpolation, but Lambert's W gives them exactly, as in fold_inverse.",
    )
    for point, bias in (("A", theta_max), ("B", theta_min)):
        yield Formula(
            f"{point}-definition",
            "appendix A.1",
            f"the point {point} of Eq. 4.1 and 4.2, where an edge meets {bias}",
            [_line(side, bias) for side in BOTH],
            cross(SELF_WEIGHTS[:3], each(x, [0, -7, "-9/2", -2, 6])),
            [regime for side in BOTH for regime in _any_crossing(side, bias)],
            WIDE,
            proof="Against the length of the self-weights that keep the edge above that bias.",
            lemmas=[edges.lemma()],
            argued="an edge never rises, so it is above a level exactly up to its inverse there",
        )


def _is_above(side: Side, bias: sympy.Symbol) -> sympy.Expr:
    return Heaviside(side.branch(w) - x - bias, 0)


def _line(side: Side, bias: sympy.Symbol) -> Statement:
    printed = clip(side.branch_inverse(x + bias), w_self_min, w_self_max)
    length = Integral(_is_above(side, bias), (w, w_self_min, w_self_max))
    share = side.declare(computed, "share_above", r"P(\tilde I_@ > #0)", partial(_share, side))
    by_share = w_self_min + (w_self_max - w_self_min) * share(x + bias)
    return Statement(side.name, printed, w_self_min + length, by_share)


def _share(side: Side, scope: Scope, level: sympy.Expr) -> sympy.Expr:
    """Of the self-weights whose edge is above a level. It is F for a bias of 0, which the package
    finds by a search along the fold, with no inverse."""
    level, *ends = numbers([level, scope.value(w_self_min), scope.value(w_self_max)])
    ensemble = Ensemble(bias=0, self_weight=ends)
    (share,) = boundary_values(side.name, ensemble, [level], bits=4 * WORKING_DIGITS)
    if share.is_exact() and share.is_integer():
        return sympy.Integer(round(float(share)))
    return sympy.Float(share._mpf_, WORKING_DIGITS)


def _any_crossing(side: Side, bias: sympy.Symbol) -> Iterator[Regime]:
    """The crossing may lie anywhere; on side L, at −∞ too."""
    rule = substitution(
        "The edge is above the level for self-weights up to the crossing",
        {_is_above(side, bias): Heaviside(_CROSSING - w), side.branch_inverse(x + bias): _CROSSING},
    )
    top = w_self_min + positive()
    places = zones(w_self_min, top) if side is R else [-oo, *zones(w_self_min, top)]
    for at in places:
        yield Regime({w_self_max: top, _CROSSING: at}, rules=[rule], lines=[side.name])
