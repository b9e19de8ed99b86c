"""From truncated powers to polynomial pieces, and their exact evaluation."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise
from math import factorial, isnan
from typing import Any, NamedTuple

import mpmath
import sympy
from flint import fmpq, fmpq_poly
from mpmath import libmp

from symctsn.arithmetic.balls import ball, from_fmpq, to_fmpq
from symctsn.base import numbers
from symctsn.base.pickles import stored
from symctsn.base.progress import track
from symctsn.piecewise.numerical import is_binary_float, rounded
from symctsn.piecewise.terms import Term, canonical, in_order, x


@stored
class Piece(NamedTuple):
    """A polynomial in `x` that holds for `lower ≤ x < upper`: one item of `pieces`."""

    lower: sympy.Expr
    upper: sympy.Expr
    polynomial: sympy.Poly


def split(terms: Iterable[Term]) -> tuple[Piece, ...]:
    """The pieces of a sum of truncated powers. Each is the sum of the terms that have started."""
    # The terms that start at a knot are a polynomial in x − knot. SymPy takes it by (degree,).
    starting: dict[sympy.Expr, dict[tuple[int], sympy.Expr]] = defaultdict(dict)
    for knot, order, weight in terms:
        if order > 0:
            starting[knot][(order - 1,)] = weight / factorial(order - 1)
    knots = in_order(starting)
    total = sympy.Poly(0, x, domain=sympy.QQ)
    pieces = []
    for lower, upper in track(list(pairwise([*knots, sympy.oo])), "pieces"):
        local = sympy.Poly.from_dict(starting[lower], x, field=True)
        total += local.compose(sympy.Poly([1, -lower], x, field=True))
        pieces.append(Piece(lower, upper, total))
    return tuple(pieces[:-1] if total.is_zero else pieces)


def knots_of(pieces: Sequence[Piece]) -> list[sympy.Expr]:
    """The ends of some adjoining pieces, from left to right. The last may be infinite."""
    if not pieces:
        return []
    return [*(piece.lower for piece in pieces), pieces[-1].upper]


def evaluator(pieces: Sequence[Piece]) -> Callable[[fmpq, int], tuple[int, int, int, int]]:
    """A function from an exact point and a precision to the value there, as a raw mpmath number."""
    knots = [knot for knot in knots_of(pieces) if knot is not sympy.oo]
    if all(k.is_Rational for k in knots) and all(p.polynomial.domain.is_QQ for p in pieces):
        starts = [to_fmpq(knot) for knot in knots]
        rows = [[to_fmpq(c) for c in piece.polynomial.all_coeffs()] for piece in pieces]
        zero = fmpq_poly()  # The function before the first knot, and after the last.
        polynomials = [zero, *(fmpq_poly(row[::-1]) for row in rows), zero]

        def rational(point: fmpq, bits: int) -> Any:
            value = polynomials[bisect_right(starts, point)](point)
            return libmp.from_rational(int(value.p), int(value.q), bits, libmp.round_nearest)

        return rational

    def irrational(point: fmpq, bits: int) -> Any:
        at = from_fmpq(point)
        index = bisect_right(knots, at) - 1
        if not 0 <= index < len(pieces):
            return libmp.fzero
        value = canonical(pieces[index].polynomial.eval(at))
        return rounded(lambda: ball(value), bits)

    return irrational


def in_mpmath(pieces: Sequence[Piece]) -> Callable[[Any], mpmath.mpf]:
    """A function that evaluates exactly, then rounds once to mpmath's working precision."""
    evaluate = evaluator(pieces)

    def function(at: Any) -> mpmath.mpf:
        if is_binary_float(at):
            number = mpmath.mpmathify(at)
            if not mpmath.isfinite(number):
                return mpmath.mpf(value_at_infinity(pieces, float(number)))
            point = fmpq(*map(int, libmp.to_rational(number._mpf_)))
        else:
            point = to_fmpq(numbers.rational(at, "x"))
        return mpmath.mp.make_mpf(evaluate(point, mpmath.mp.prec))

    return function


def value_at_infinity(pieces: Sequence[Piece], at: float) -> Any:
    """The limit at ±∞, or NaN at NaN."""
    if isnan(at):
        return at
    if at < 0 or not pieces or pieces[-1].upper is not sympy.oo:
        return 0
    last = pieces[-1].polynomial
    return last.LC() if last.is_ground else float(last.LC() * sympy.oo)
