"""Prove a statement about means by proving it for every draw of the weights."""

from collections.abc import Iterator
from itertools import accumulate, combinations_with_replacement
from typing import Any

import sympy
from sympy import Integral

from symctsn.element.symbols import theta_max, theta_min, w_max, w_min, w_self_max, w_self_min
from symctsn.paper.averages import CHANCE, CLIPPED, has_status
from symctsn.paper.formula import Regime, Rule, positive
from symctsn.paper.normal_form import Undecidable
from symctsn.paper.notation import BOTH, L, R, clip
from symctsn.paper.proofs.rewriting import is_affine, unfolding
from symctsn.paper.symbols import N, i, j, more_off, more_on, theta

_BOUNDARY = {L: sympy.Dummy("l", real=True), R: sympy.Dummy("u", real=True)}
_WIDTH = theta_max - theta_min
_CELL = sympy.Function("for_inputs")  # Keeps means over different counts of inputs apart.

_by_inputs = unfolding(
    {
        side.chi_N: lambda size, on, off, side=side: side.chi(on, size - on - off - 1)
        for side in BOTH
    }
)


def any_boundaries() -> Iterator[Regime]:
    """The boundaries l ≤ u of one draw, each below, inside or above the range of the bias."""
    for places in combinations_with_replacement(range(3), 2):
        marks = sorted(
            [
                (0, 1, theta_min),
                (1, 1, theta_max),
                *zip(places, (0, 0), _BOUNDARY.values(), strict=True),
            ],
            key=lambda mark: mark[:2],
        )
        values = accumulate((positive() for _ in marks[1:]), initial=sympy.Dummy(real=True))
        yield Regime(dict(zip((mark[2] for mark in marks), values, strict=True)), (), [_ONE_DRAW])


def _one_draw(claim: sympy.Basic) -> sympy.Basic:
    """Each mean becomes the quantity that it is the mean of. That is sound if the claim is affine
    in means over the same inputs. Ties follow by continuity."""
    drawn: dict[Any, Any] = {}
    for status, call in CHANCE.items():
        inside = has_status(status, _BOUNDARY[L], _BOUNDARY[R])
        drawn[call] = lambda *_, inside=inside: (
            Integral(inside, (theta, theta_min, theta_max)) / _WIDTH
        )
    for side, boundary in _BOUNDARY.items():
        clipped = clip(boundary, theta_min, theta_max)
        drawn[side.chi] = lambda *_, clipped=clipped: (clipped - theta_min) / _WIDTH
        drawn[CLIPPED[side]] = lambda *counts, clipped=clipped: (
            clipped * (w_self_max - w_self_min) * (w_max - w_min) ** sum(counts)
        )
    claim = _by_inputs(claim).replace(Integral, _over_inputs)
    means = claim.atoms(*drawn)
    cells = {tuple(map(sympy.expand, call.args)) for call in means}
    if len(cells) != 1 or not is_affine(claim, means):
        raise Undecidable("it is not linear in means over the same inputs")
    return _CELL(*cells.pop()) * unfolding(drawn)(claim)


_ONE_DRAW = Rule(
    "A mean is linear, so compare one draw of the weights, whose boundaries are l ≤ u", _one_draw
)


def _over_inputs(body: sympy.Expr, *limits: sympy.Tuple) -> sympy.Expr:
    """∫ F·ρ is the mean of F at the input, and F a mean over the self-weight. By Fubini's theorem
    that is one mean over them all, of the integrand of Eq. 3.3."""
    for side in BOTH:
        for density in body.atoms(side.rho):
            at, *cell = density.args
            if body == side.F(at) * density and limits == (sympy.Tuple(at, -sympy.oo, sympy.oo),):
                return side.chi(*cell)
    raise Undecidable


def _order_by_draw(claim: sympy.Basic) -> sympy.Basic:
    """An order between two χ follows from that order between their boundaries in every draw.

    Number the inputs so that the ON ones come first and the OFF ones last. Each boundary is then
    its edge and two running totals, of the positive weights and of the negative ones.
    """
    sides = {R.chi_N: R, L.chi_N: L}
    if not (claim.is_Relational and all(part.func in sides for part in claim.args)):
        return claim
    used = {place for chi in claim.args for place in (chi.args[1], N - 1 - chi.args[2])}
    if used >= {more_on, N - 1 - more_off}:  # Either of these may come first.
        raise Undecidable
    places = {i: 0, more_on: 1, N - 1 - more_off: 1, N - 1 - j: 2}
    gap, *parts = sympy.symbols("part:7", cls=sympy.Dummy, nonnegative=True)
    gains, losses = list(accumulate(parts[:3])), list(accumulate(parts[3:]))

    def boundary(chi: sympy.Expr) -> sympy.Expr:
        size, on, off = chi.args
        if size != N or on not in places or N - 1 - off not in places:
            return chi
        first, last = places[on], places[N - 1 - off]
        return (
            gap - gains[first] + losses[last]
            if sides[chi.func] is R
            else losses[first] - gains[last]
        )

    return claim.func(*map(boundary, claim.args), evaluate=False)


ORDER_BY_DRAW = Rule(
    "A mean keeps an order, so compare the boundaries of Eq. 2.1 in one draw of the weights. "
    "Each part is a sum of sizes of weights, or the width of the fold, and is 0 or more",
    _order_by_draw,
)
