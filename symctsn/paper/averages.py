"""Means over one element's parameters, by plain integration with a variable for each of them."""

from collections.abc import Sequence
from functools import partial

import sympy
from sympy import Integral, S

from symctsn.element.symbols import theta_max, theta_min, w_max, w_min, w_self_max, w_self_min
from symctsn.paper.calls import computed, counts
from symctsn.paper.formula import cases
from symctsn.paper.integration import quadrature
from symctsn.paper.notation import BOTH, L, R, Side, clip
from symctsn.paper.scope import Scope
from symctsn.paper.symbols import theta, y
from symctsn.sigmoids.fold import fold_edge, w

_BIAS, _WEIGHT, _SELF = (theta_min, theta_max), (w_min, w_max), (w_self_min, w_self_max)


def has_status(status: str, lower: sympy.Expr, upper: sympy.Expr) -> sympy.Expr:
    """1 if the bias θ gives an element this status, by its boundaries of Eq. 2.1."""
    between = (lower <= theta) & (theta <= upper)
    inside = {"ON": theta > upper, "OFF": theta < lower, "ACTIVE": between}[status]
    return cases((1, inside), (0, True))


def _weights(on: sympy.Expr, active: sympy.Expr) -> list[sympy.Symbol]:
    return [sympy.Symbol(f"w_{k + 1}", real=True) for k in range(sum(counts([on, active])))]


def _input(side: Side, weights: Sequence[sympy.Symbol], on: sympy.Expr) -> sympy.Expr:
    return sum(weights[:on]) + sum(side.worst(one, 0) for one in weights[on:])


def _chance(status: str, scope: Scope, on: sympy.Expr, active: sympy.Expr) -> sympy.Expr:
    weights = _weights(on, active)
    inside = has_status(status, *(side.branch(w) - _input(side, weights, on) for side in (L, R)))
    ranges = [(theta, *_BIAS), (w, *_SELF), *((one, *_WEIGHT) for one in weights)]
    return scope.value(Integral(inside, *ranges) / Integral(1, *ranges))


CHANCE = {
    status: computed(
        f"chance_{status}", rf"P(\mathrm{{{status}}} \mid #0, #1)", partial(_chance, status)
    )
    for status in ("ON", "OFF", "ACTIVE")
}
"""The share of an element's parameters that give a status, by its ON and its ACTIVE inputs."""


def _clipped(
    side: Side, self_weight_last: bool, scope: Scope, on: sympy.Expr, active: sympy.Expr
) -> sympy.Expr:
    """The integral of Eq. 3.1. Its outermost range is the self-weight's, and belongs to the last
    differential. Where the fold is curved, the integral over w is a quadrature."""
    weights = _weights(on, active)
    order = [*weights, w] if self_weight_last else [w, *weights]
    ranges = dict(zip(order, [*[_WEIGHT] * len(weights), _SELF], strict=True))
    inner = clip(y - _input(side, weights, on), *_BIAS)
    if weights:
        inner = Integral(inner, *((one, *ranges[one]) for one in weights))
    low, high = map(scope.value, ranges[w])
    bend = min(max(low, S(4)), high)
    straight = Integral(inner.xreplace({y: side.branch(w)}), (w, low, bend))
    total = scope.value(straight) if low < bend else S.Zero
    if bend < high:
        pieces, _ = scope.pieces(inner, y, *(scope.value(side.branch(at)) for at in (high, bend)))
        stops = [high, *(side.inverse(stretch.end) for stretch, _ in pieces[:-1]), bend]
        for (stretch, body), end, start in zip(pieces, stops, stops[1:], strict=False):
            curved = body.xreplace({stretch.variable: fold_edge(side.name, extended=False)})
            total += quadrature(curved, w, start, end)
    return total


def _declare(name: str, differentials: str, self_weight_last: bool) -> dict[Side, sympy.Expr]:
    template = r"\int\!\cdots\!\int\left[%s^{#0,#1}\right]_{\theta_{\min}}^{\theta_{\max}} "
    return {
        side: side.declare(
            computed,
            name,
            template % letter + differentials,
            partial(_clipped, side, self_weight_last),
        )
        for side, letter in zip(BOTH, "ul", strict=True)
    }


CLIPPED = _declare("clipped_integral", r"dw_1 \cdots dw_{#0+#1}\,dw", True)
CLIPPED_AS_PRINTED = _declare("clipped_integral_as_printed", r"dw\,dw_1 \cdots dw_{#0+#1}", False)
"""Each side's integral of Eq. 3.1, with the differential dw last, and first."""
