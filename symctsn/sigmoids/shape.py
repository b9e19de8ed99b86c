"""Derive a sigmoid's limits and inflection from its expression, or say why it is no sigmoid."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import sympy
from flint import arb

from symctsn.arithmetic.balls import (
    Root,
    ball,
    compile_balls,
    midpoint,
    nearest_fraction,
    proves_zero,
)
from symctsn.arithmetic.precision import LOCK, Undecided, working_precision
from symctsn.base.errors import InputError
from symctsn.piecewise.terms import x

_BITS = 320
_STEPS = 1024  # The scan goes on until the output moves by less than 1/_STEPS between points.


class Half(NamedTuple):
    """One side of the inflection: a smooth formula, where it ends, and the limit it reaches."""

    formula: sympy.Expr
    end: sympy.Expr
    limit: sympy.Expr


class Shape(NamedTuple):
    """A sigmoid is convex from `left.end` to `inflection`, then concave as far as `right.end`."""

    left: Half
    inflection: sympy.Expr
    right: Half


class _Case(NamedTuple):
    formula: sympy.Expr
    start: sympy.Expr
    end: sympy.Expr


class _Point(NamedTuple):
    at: arb
    value: arb
    slope: arb
    curvature: arb


def shape_of(expression: sympy.Expr) -> Shape:
    """The shape of an expression in `x`."""
    with LOCK:
        left, joint, right = _halves(expression)
        with working_precision(_BITS):
            try:
                below, above = _scan(left, joint, right)
                if joint is None:
                    return Shape(left, _inflection(left.formula, below, above), right)
                if not below.at <= ball(joint) <= above.at:
                    raise _refusal(f"it changes formula at x = {joint}, away from its inflection")
            except Undecided:
                raise _refusal("its inflection could not be located") from None
        return Shape(left, joint, right)


def _refusal(reason: str) -> InputError:
    return InputError(
        f"the sigmoid does not qualify: {reason}; give a smooth function that is bounded, "
        "increasing, and has one inflection"
    )


def _halves(expression: sympy.Expr) -> tuple[Half, sympy.Expr | None, Half]:
    """The outer ends of the rising part, and the point where its formula changes, if it does."""
    pieces = _pieces(expression)
    for (formula, _, joint), (following, _, _) in pairwise(pieces):
        for order, fault in enumerate(("jump", "corner")):
            before = sympy.limit(formula.diff(x, order), x, joint, "-")
            after = sympy.limit(following.diff(x, order), x, joint, "+")
            if sympy.simplify(before - after) != 0:
                raise _refusal(f"it has a {fault} at x = {joint}")
    rising = [piece for piece in pieces if piece.formula.has(x)]
    if not rising:
        raise _refusal("it is constant")
    if len(rising) > 2 or (len(rising) == 2 and rising[0].end != rising[1].start):
        raise _refusal("it changes formula away from its inflection")
    lower, upper = _limit(pieces[0].formula, -sympy.oo), _limit(pieces[-1].formula, sympy.oo)
    if not (upper - lower).is_positive:
        raise _refusal(f"it is not increasing, as it runs from {lower} to {upper}")
    (first, start, joint), (last, _, end) = rising[0], rising[-1]
    return Half(first, start, lower), joint if len(rising) == 2 else None, Half(last, end, upper)


def _pieces(expression: sympy.Expr) -> list[_Case]:
    """The expression's cases, in order along the real line."""
    kinks = (sympy.Abs, sympy.sign, sympy.Heaviside, sympy.Max, sympy.Min, sympy.Piecewise)
    if not expression.has(*kinks):
        return [_Case(expression, -sympy.oo, sympy.oo)]
    cases = sympy.piecewise_fold(
        expression.replace(
            lambda node: isinstance(node, kinks), lambda node: node.rewrite(sympy.Piecewise)
        )
    )
    if not isinstance(cases, sympy.Piecewise):
        return [_Case(cases, -sympy.oo, sympy.oo)]
    try:
        pieces = sorted(
            (
                _Case(formula, part.inf, part.sup)
                for formula, where in cases.as_expr_set_pairs()
                for part in (where.args if where.is_Union else [where])
                if part.measure > 0
            ),
            key=lambda piece: piece.start,
        )
    except (NotImplementedError, TypeError, ValueError):
        raise _refusal("its cases could not be sorted into intervals of x") from None
    starts, ends = [piece.start for piece in pieces], [piece.end for piece in pieces]
    if [*starts, sympy.oo] != [-sympy.oo, *ends]:
        raise _refusal("it is not defined for every x")
    return pieces


def _limit(formula: sympy.Expr, end: sympy.Expr) -> sympy.Expr:
    value = formula.subs(x, end)
    if not _is_constant(value):
        try:
            value = sympy.limit(formula, x, end)
        except (NotImplementedError, TypeError, ValueError, sympy.PoleError):
            value = sympy.nan
    if value.is_infinite:
        raise _refusal(f"it is not bounded as x → {end}")
    if not _is_constant(value):
        raise _refusal(f"SymPy finds no real limit for it as x → {end}")
    return value


def _is_constant(value: sympy.Expr) -> bool:
    return bool(value.is_real and value.is_number and not value.has(sympy.AccumBounds, sympy.Limit))


def _scan(left: Half, joint: sympy.Expr | None, right: Half) -> tuple[_Point, _Point]:
    """Check slope and curvature along the curve; return the points either side of the inflection.

    Between neighbours the chord's slope must lie between the two tangents'. That exposes a step or
    a pole too narrow for any point to land on.
    """
    points = _points(left, joint, right)
    for a, b in pairwise(points):
        if a.slope < 0 or b.value < a.value:
            raise _refusal(f"it is not increasing near x = {float(a.at):.6g}")
    bent = [point for point in points if not point.curvature.contains(0)]
    turns = [(a, b) for a, b in pairwise(bent) if a.curvature * b.curvature < 0]
    if len(turns) != 1 or turns[0][0].curvature < 0:
        raise _refusal(f"it has {len(turns)} inflections")
    below, above = turns[0]
    for a, b in pairwise(points):
        chord = (b.value - a.value) / (b.at - a.at)
        if (chord - a.slope) * (chord - b.slope) > 0 and not below.at <= a.at < above.at:
            raise _refusal(f"it has a second inflection or a break near x = {float(a.at):.6g}")
    return below, above


def _points(left: Half, joint: sympy.Expr | None, right: Half) -> list[_Point]:
    """Points at every scale from each finite landmark, then wherever the output moves fast."""
    before, after = (
        compile_balls([x], [half.formula.diff(x, order) for order in range(3)])
        for half in (left, right)
    )
    lower, upper = ball(left.limit), ball(right.limit)

    def point(at: arb) -> _Point:
        is_after_joint = joint is not None and at > ball(joint)
        value, slope, curvature = after(at) if is_after_joint else before(at)
        if not value.is_finite():
            raise _refusal(f"it is not real and finite near x = {float(at):.6g}")
        return _Point(at, value, slope, curvature)

    def between(a: _Point, b: _Point, depth: int) -> Iterator[_Point]:
        strayed = a.value < lower or b.value > upper  # The scan will refuse these as they are.
        if (b.value - a.value) * _STEPS > upper - lower and not strayed:
            if not depth:
                raise _refusal(f"it has a jump near x = {float(a.at):.6g}")
            middle = point(((a.at * 8 + b.at * 9) / 17).mid())
            yield from between(a, middle, depth - 1)
            yield middle
            yield from between(middle, b, depth - 1)

    start, end = (ball(half.end) if half.end.is_finite else None for half in (left, right))
    coarse: list[_Point] = []
    for origin, direction in _origins(start, end):
        for step in range(-80, 200):
            at = (origin + direction * arb(1.3) ** step).mid()
            if (start is not None and at <= start) or (end is not None and at >= end):
                break
            coarse.append(point(at))
            if (
                abs(coarse[-1].value - (upper if direction > 0 else lower))
                < (upper - lower) * 1e-40
            ):
                break
    coarse.sort(key=lambda sample: sample.at)
    return coarse[:1] + [p for a, b in pairwise(coarse) for p in (*between(a, b, 150), b)]


def _origins(start: arb | None, end: arb | None) -> Sequence[tuple[arb, int]]:
    finite = [
        (origin, direction) for origin, direction in ((start, 1), (end, -1)) if origin is not None
    ]
    return finite or [(arb(0), 1), (arb(0), -1)]


def _inflection(formula: sympy.Expr, below: _Point, above: _Point) -> sympy.Expr:
    """The zero of the curvature: a rational, a root or a logarithm if it is one, else a `Root`."""
    # `diff(x, 2)` would factor the result into a form that a pickle does not give back.
    curvature = formula.diff(x).diff(x)
    root = Root(sympy.Lambda(x, -curvature), *(midpoint(point.at) for point in (below, above)))
    value = root.enclose()
    powers = {abs(p.exp) for p in formula.atoms(sympy.Pow) if p.base == x and p.exp.is_Rational}
    # Each guess is a function of the root that may be rational, and that function's inverse.
    guesses = [(value, x), (value.exp(), sympy.log(x))]
    guesses += [
        (abs(value) ** ball(p), int(float(value.mid().sgn())) * x ** (1 / p)) for p in powers
    ]
    for image, inverse in guesses:
        if (fraction := nearest_fraction(image)) is not None:
            # In terms of the image, the factor that vanishes needs no roots of large numbers.
            image_of = sympy.Dummy(positive=fraction.is_positive or None)
            factored = sympy.together(curvature.subs(x, inverse.subs(x, image_of)))
            if proves_zero(sympy.factor_terms(factored).subs(image_of, fraction)):
                return inverse.subs(x, fraction)
    return root
