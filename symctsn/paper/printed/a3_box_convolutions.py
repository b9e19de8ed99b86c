"""Appendix A.3: Λ, the convolution of powers of two boxes."""

from collections.abc import Iterator, Sequence
from functools import lru_cache, partial
from itertools import accumulate
from typing import Any

import sympy
from sympy import DiracDelta, Eq, binomial, factorial

from symctsn.element.symbols import U, w_max, w_min
from symctsn.paper.calls import computed, counts, numbers
from symctsn.paper.formula import (
    Formula,
    Regime,
    Rule,
    Statement,
    cases,
    cross,
    densities,
    each,
    natural,
    steps,
    table,
    total,
)
from symctsn.paper.instances import ANY_WEIGHTS, BOTH_SIGNS, WEIGHTS, any_counts
from symctsn.paper.normal_form import Undecidable
from symctsn.paper.notation import L, R, box, convolve, convolve_power, omega
from symctsn.paper.printed.a2_box_powers import signed_sums
from symctsn.paper.printed.s5_densities import BY_TRANSFORM
from symctsn.paper.proofs import rewriting
from symctsn.paper.proofs.pieces import coefficient, lemmas, tiled
from symctsn.paper.proofs.rewriting import unfolding
from symctsn.paper.proofs.transforms import LAMBDAS, TRANSFORM
from symctsn.paper.scope import Scope
from symctsn.paper.symbols import h, j, k, m, n, r, s, t
from symctsn.piecewise import boxes
from symctsn.piecewise.terms import x


@lru_cache(maxsize=256)
def _piece(start: sympy.Expr, end: sympy.Expr, degree: sympy.Expr, index: sympy.Expr) -> sympy.Poly:
    """One piece of a box's power, without the factor 1/(2·t!)."""
    polynomial = boxes.box_power(degree + 1, start, end).pieces[index - 1].polynomial
    return sympy.Poly(2 * factorial(degree) * polynomial, x)


def _declare(
    name: str, letter: str, ends: Sequence[sympy.Expr], prefix: str = ""
) -> tuple[Any, Any]:
    """Two calls: a piece, of (x, degree, index), and a coefficient, of (degree, index, power)."""

    def piece(scope: Scope, degree: sympy.Expr, index: sympy.Expr) -> sympy.Poly:
        counts([degree, index - 1, degree + 1 - index])
        return _piece(*numbers([*map(scope.value, ends)]), degree, index)

    def of_power(scope: Scope, *given: sympy.Expr) -> sympy.Expr:
        *which, power = counts(given)
        return piece(scope, *which).nth(int(power))

    return (
        computed(
            f"{letter}_piece{name}",
            prefix + letter + "_{#2}^{#1}(#0)",
            lambda scope, at, *which: piece(scope, *which).as_expr().xreplace({x: at}),
        ),
        computed(f"{letter.lower()}{name}", prefix + letter.lower() + "_{#2}^{#0}", of_power),
    )


_P, _p = _declare("", "P", (w_min, w_max))
_Q, _q_right = _declare("_R", "Q", R.half, "{}_R")
_Q_left, _q_left = _declare("_L", "Q", L.half, "{}_L")

_BOXES = {(w_min, w_max): (_P, _p), R.half: (_Q, _q_right), L.half: (_Q_left, _q_left)}


def _in_powers(call: Any, at: sympy.Expr, degree: sympy.Expr, piece: sympy.Expr) -> sympy.Expr:
    return total(call(degree, piece, power := rewriting.index()) * at**power, (power, 0, degree))


def _as_pieces(base: sympy.Expr, count: sympy.Expr) -> sympy.Expr:
    if base.func != box or base.args[0] != x or base.args[1:] not in _BOXES or count.is_nonpositive:
        raise Undecidable("it has a power that is not made of the pieces of A.3")
    piece = sympy.Lambda(which := rewriting.index(), _BOXES[base.args[1:]][0](x, count - 1, which))
    return rewriting.ordered(1, count) * tiled(piece, count, *base.args[1:])


_IN_POWERS = Rule(
    "A piece is the sum of its coefficients times powers of x",
    unfolding({piece: partial(_in_powers, call) for piece, call in _BOXES.values()}),
)
_COEFFICIENTS = Rule(
    "The coefficients, from the truncated powers that start before the piece",
    unfolding({call: partial(coefficient, ends) for ends, (_, call) in _BOXES.items()}),
)
_AS_PIECES = Rule("A box's power is the sum of its pieces", unfolding({convolve_power: _as_pieces}))
_PIECE_BY_PIECE = (LAMBDAS, _AS_PIECES, _IN_POWERS, *TRANSFORM)

_BY_PIECES = (
    "The lemma of A.2 gives each piece, for every degree. The binomial theorem expands it, and "
    "what is left is a difference of a polynomial, of higher order than its degree."
)
_WHOLE = tuple(n * w_min + index * (w_max - w_min) for index in (h - 1, h))
_RIGHT = ((m - j + 1) * w_min, (m - j) * w_min)
_LEFT = ((j - 1) * w_max, j * w_max)
_SCALE = 1 / (4 * factorial(n - 1) * factorial(m - 1))
_PIECES = ((h, 1, n), (j, 1, m))
_POWERS = ((r, 0, n - 1), (s, 0, m - 1))
_POINTS = each(x, ["-1/3", 0, 2, "-9/2"])
_ORDERS = table((n, m), (1, 1), (2, 1), (1, 4), (4, 2), (2, 3))
_DEGREES = [(0, 1, 0), (1, 2, 0), (1, 1, 1), (2, 1, 1), (3, 2, 1), (3, 4, 2), (4, 3, 2), (4, 5, 4)]


def formulas() -> Iterator[Formula]:
    """Appendix A.3."""
    yield from _polynomials()
    yield from _coefficients()
    yield from _convolutions()


def _any_piece(degree: sympy.Expr, piece: sympy.Symbol, *power: sympy.Symbol) -> list[Regime]:
    """Every degree and every piece, with a power below the piece's number or not."""
    low, middle, top = accumulate(natural() for _ in range(3))
    (size,) = degree.free_symbols
    orders = [(low, middle), (middle, low)] if power else [(middle, low)]
    return [
        Regime(
            {
                **ANY_WEIGHTS,
                size: top + size - degree,
                piece: 1 + before,
                **dict.fromkeys(power, at),
            },
            rules=[_IN_POWERS, _COEFFICIENTS],
        )
        for before, at in orders
    ]


def _first(index: sympy.Expr) -> sympy.Expr:
    term = (-1) ** k * binomial(n, k) * (x - k * w_max - (n - k) * w_min) ** (n - 1)
    return signed_sums(term, index, n)


def _polynomials() -> Iterator[Formula]:
    yield Formula(
        "P-polynomial",
        "appendix A.3",
        "a piece of the power of the whole box",
        [Statement("", _first(h), _P(x, n - 1, h))],
        cross(WEIGHTS, table((n, h), (1, 1), (2, 2), (4, 2), (5, 4)), _POINTS),
        _any_piece(n - 1, h),
        BOTH_SIGNS,
        proof=_BY_PIECES,
        lemmas=lemmas(),
    )

    def second(top: sympy.Expr) -> sympy.Expr:
        power = (-1) ** k * (x - (m - k) * w_min) ** (m - 1)
        return total(binomial(top, k) * power, (k, 0, j - 1)) - total(
            binomial(m, k) * power, (k, j, m)
        )

    yield Formula(
        "Q-polynomial",
        "appendix A.3",
        "a piece of the power of the half box",
        [Statement("", second(U), _Q(x, m - 1, j), corrected=second(m))],
        cross(WEIGHTS, table((U, m, j), (1, 1, 1), (1, 2, 2), (2, 4, 3), (5, 5, 2)), _POINTS),
        _any_piece(m - 1, j),
        BOTH_SIGNS,
        note="The first binomial coefficient has U on top, where m is meant.",
        proof=_BY_PIECES,
        lemmas=lemmas(),
    )
    shift, ways = -k * w_max - (t - k + 1) * w_min, (-1) ** k * binomial(t + 1, k)
    monomial = binomial(t, r) * shift ** (t - r) * x**r
    early, late, powers = (k, 0, h - 1), (k, h, t + 1), (r, 0, t)
    expansions = [
        signed_sums(ways * (x + shift) ** t, h, t + 1),
        signed_sums(ways * total(monomial, powers), h, t + 1),
        total(ways * monomial, early, powers) - total(ways * monomial, late, powers),
        total(ways * monomial, powers, early) - total(ways * monomial, powers, late),
        total(binomial(t, r) * signed_sums(ways * shift ** (t - r), h, t + 1) * x**r, powers),
    ]
    half = signed_sums(ways * (-(t - k + 1) * w_min) ** (t - s), j, t + 1)
    for id, printed, piece, index in (
        ("P-expansion", expansions, _P, h),
        ("Q-expansion", [total(binomial(t, s) * half * x**s, (s, 0, t))], _Q, j),
    ):
        yield Formula(
            id,
            "appendix A.3",
            f"{id[0]} in powers of x",
            steps(printed, piece(x, t, index)),
            cross(WEIGHTS[:2], table((t, index), (0, 1), (1, 2), (3, 2), (4, 4)), _POINTS[::2]),
            _any_piece(t, index),
            BOTH_SIGNS,
            proof=_BY_PIECES,
            lemmas=lemmas(),
        )


def _coefficients() -> Iterator[Formula]:
    for id, call, index, power, shift, has_binomial in (
        ("p-coefficient", _p, h, r, -k * w_max - (t - k + 1) * w_min, False),
        ("q-coefficient-R", _q_right, j, s, -(t - k + 1) * w_min, False),
        ("q-coefficient-L", _q_left, j, s, -k * w_max, True),
    ):
        brace = signed_sums((-1) ** k * binomial(t + 1, k) * shift ** (t - power), index, t + 1)
        whole = binomial(t, power) * brace
        slip = f"The brace leaves out the factor binomial(t, {power}), which Eq. A.2 needs in it."
        yield Formula(
            id,
            "appendix A.3",
            f"the coefficients of the polynomial {id[0].upper()}",
            [
                Statement(
                    "", whole if has_binomial else brace, call(t, index, power), corrected=whole
                )
            ],
            cross(WEIGHTS, table((t, index, power), *_DEGREES)),
            _any_piece(t, index, power),
            BOTH_SIGNS,
            note="" if has_binomial else slip,
            proof=_BY_PIECES,
            lemmas=lemmas(),
        )


def _convolutions() -> Iterator[Formula]:
    def whole(polynomial: sympy.Expr) -> sympy.Expr:
        return polynomial * box(x, *_WHOLE)

    def half(polynomial: sympy.Expr) -> sympy.Expr:
        return polynomial * box(x, *_RIGHT)

    def monomials(q: Any, convolution: sympy.Expr) -> sympy.Expr:
        return _SCALE * total(_p(n - 1, h, r) * q(m - 1, j, s) * convolution, *_PIECES, *_POWERS)

    first, second = whole(_P(x, n - 1, h)), half(_Q(x, m - 1, j))
    powers = total(first, _PIECES[0]), total(second, _PIECES[1])
    by_pieces = _SCALE * total(convolve(first, second), *_PIECES)
    expanded = convolve(
        whole(total(_p(n - 1, h, r) * x**r, _POWERS[0])),
        half(total(_q_right(m - 1, j, s) * x**s, _POWERS[1])),
    )
    opening = [
        convolve(convolve_power(box(x, w_min, w_max), n), convolve_power(box(x, w_min, 0), m)),
        convolve(powers[0] / (2 * factorial(n - 1)), powers[1] / (2 * factorial(m - 1))),
        _SCALE * convolve(*powers),
        by_pieces,
    ]
    numbered = [
        by_pieces,
        _SCALE * total(expanded, *_PIECES),
        monomials(_q_right, convolve(whole(x**r), half(x**s))),
        monomials(_q_right, omega(x, r, s, *_WHOLE, *_RIGHT)),
    ]
    left = [monomials(_q_left, omega(x, r, s, *_WHOLE, *_LEFT))]
    counts = {**ANY_WEIGHTS, n: 1 + natural(), m: 1 + natural()}
    for id, place, subject, side, printed in (
        ("lambda-steps", "appendix A.3", "the steps to Eq. A.2", R, opening),
        ("eq-A.2", "appendix A.3, Eq. A.2", "Λ_R as a sum of Ω", R, numbered),
        ("lambda-L", "appendix A.3", "Λ_L as a sum of Ω", L, left),
    ):
        yield Formula(
            id,
            place,
            subject,
            densities(steps(printed, side.Lambda(x, n, m))),
            cross(WEIGHTS[1:2], _ORDERS, _POINTS),
            [Regime(counts, [_p, _q_right, _q_left], _PIECE_BY_PIECE)],
            [*BOTH_SIGNS, n >= 1, m >= 1],
            reach=n + m <= 7,
            proof="As densities, for every n and m. The lemma of A.2 writes each box's power as "
            "monomials on boxes, and both sides then have the same generating function.",
            lemmas=lemmas(),
        )
    special = cases(
        (DiracDelta(x), Eq(n, 0) & Eq(m, 0)),
        (convolve_power(box(x, w_min, 0), m), Eq(n, 0)),
        (convolve_power(box(x, w_min, w_max), n), Eq(m, 0)),
    )
    yield Formula(
        "lambda-special",
        "appendix A.3",
        "Λ_R when n or m is zero",
        [Statement("", special, R.Lambda(x, n, m), is_density=True)],
        cross(WEIGHTS[1:], table((n, m), (0, 0), (0, 1), (0, 3), (1, 0), (3, 0)), _POINTS),
        [Regime(values, rules=TRANSFORM) for values in cross([ANY_WEIGHTS], any_counts(n, m))],
        [*BOTH_SIGNS, Eq(n * m, 0)],
        note="The text has no such cases for Λ_L, though Eq. 5.2 needs m = 0. They are alike.",
        proof=BY_TRANSFORM,
    )
