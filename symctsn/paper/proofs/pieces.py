"""The power of a box in closed form, for every n: the lemmas that A.2 and A.3 are compared with."""

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import product

import sympy
from sympy import Eq, Expr, Heaviside, S, binomial, factorial

from symctsn.paper.formula import (
    Formula,
    Regime,
    Rule,
    Statement,
    cases,
    cross,
    each,
    natural,
    positive,
    table,
    total,
)
from symctsn.paper.normal_form import Undecidable
from symctsn.paper.notation import box, box_power, convolve_power
from symctsn.paper.proofs.rewriting import index, ordered, unfolding
from symctsn.paper.proofs.transforms import TRANSFORM
from symctsn.paper.symbols import box_max, box_min, n
from symctsn.piecewise.terms import x


def _knot(count: Expr, k: Expr, lower: Expr, upper: Expr) -> Expr:
    return count * lower + k * (upper - lower)


def _truncated_powers(at: Expr, count: Expr, *ends: Expr) -> Expr:
    past = at - _knot(count, k := index(), *ends)
    term = (-1) ** k * binomial(count, k) * Heaviside(past) * past ** (count - 1)
    return total(term, (k, 0, count)) / factorial(count - 1)


def coefficient(ends: Sequence[Expr], degree: Expr, piece: Expr, power: Expr) -> Expr:
    """Of a power of x in one piece of a box's power, times 2·degree!. Earlier knots give it."""
    knot = _knot(degree + 1, k := index(), *ends)
    term = (-1) ** k * binomial(degree + 1, k) * (-knot) ** (degree - power)
    return 2 * binomial(degree, power) * total(term, (k, 0, piece - 1))


def tiled(polynomial: sympy.Lambda, count: Expr, *ends: Expr) -> Expr:
    """A box's power, but for its knots, given the `polynomial` on each piece."""
    window = (_knot(count, (h := index()) - 1, *ends), _knot(count, h, *ends))
    return total(polynomial(h) * box(x, *window), (h, 1, count)) / (2 * factorial(count - 1))


def _in_closed_form(at: Expr, count: Expr, *ends: Expr) -> Expr:
    if count.is_zero:
        raise Undecidable("a box to the power 0 is a point mass")
    powers = ordered(2, count) * ordered(*ends) * _truncated_powers(at, count, *ends)
    return cases((box(at, *ends), Eq(count, 1)), (powers, True))


_CLOSED_FORM = Rule(
    "A box's power is a sum of truncated powers", unfolding({box_power: _in_closed_form})
)


def everywhere(lower: Expr, upper: Expr, knots: bool = True) -> Iterator[Regime]:
    """Every n ≥ 1 and every x: outside the support, inside any piece, and at any knot."""
    width, gap, p, q = positive() if upper.is_Symbol else upper, positive(), natural(), natural()
    places = [(count, at) for count in (1, 2 + p) for at in (-gap, count + gap)]
    for before, after in product((0, 1 + p), (0, 1 + q)):
        places.append((before + 1 + after, before + 1 / (1 + gap)))
    for before, after in product((0, 1, 2 + p), (0, 1, 2 + q)) if knots else ():
        if before + after != 0:
            places.append((before + after, before))
    for count, place in places:
        ends = {upper: lower + width} if upper.is_Symbol else {}
        yield Regime({**ends, n: S(count), x: count * lower + place * width}, (), [_CLOSED_FORM])


@cache
def lemmas() -> tuple[Formula, Formula]:
    """The sum of truncated powers, and then its pieces in powers of x."""
    ends, h, r = (box_min, box_max), index(), index()
    instances = cross(table(ends, (-1, 2)), each(n, [1, 2, 4]), each(x, ["-1/2", "5/2", 9]))
    power = convolve_power(box(x, *ends), n)
    piece = sympy.Lambda(h, total(coefficient(ends, n - 1, h, r) * x**r, (r, 0, n - 1)))
    whole = Formula(
        "truncated-powers",
        "appendix A.2",
        "a box's power as a sum of truncated powers",
        [Statement("", _truncated_powers(x, n, *ends), power)],
        instances,
        [Regime({n: 1 + natural(), box_max: box_min + positive()}, rules=TRANSFORM)],
    )
    pieces = Formula(
        "box-pieces",
        "appendix A.3",
        "the pieces of a box's power",
        [Statement("", tiled(piece, n, *ends), box_power(x, n, *ends))],
        instances,
        list(everywhere(*ends, knots=False)),
        lemmas=[whole],
    )
    return whole, pieces
