"""The one precision driver: compute in balls, raise the precision until they are tight, round once.

A ball is a midpoint with a radius that bounds its error. FLINT keeps one precision for the whole
process, so every computation in balls runs inside `working_precision`, which holds a lock.
"""

import math
import os
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import TypeVar

import sympy
from flint import arb, ctx
from mpmath import libmp

from symctsn.base import limits
from symctsn.base.errors import PrecisionError
from symctsn.base.progress import waiting

Key = TypeVar("Key")
Value = TypeVar("Value")

_GUARD_DIGITS = 8
_MARGIN_BITS = 24
_TIE_DIGITS = 150  # More than the places of any bound.

LOCK = threading.RLock()
"""Held wherever a global precision may change, which includes SymPy's own numerics."""

if hasattr(os, "register_at_fork"):  # A fork waits, so that its child finds no work half done.
    os.register_at_fork(
        before=LOCK.acquire, after_in_parent=LOCK.release, after_in_child=LOCK.release
    )


class Undecided(Exception):
    """A comparison needs more precision. `refine` catches this and tries again."""


@contextmanager
def working_precision(bits: int) -> Iterator[None]:
    """Set FLINT's precision for a block, alone among threads, and restore it afterwards."""
    with LOCK, ctx.workprec(bits):
        yield


def bits_for(digits: int) -> int:
    """The relative accuracy that a ball needs before `to_float` may round it to `digits`."""
    return math.ceil((digits + _GUARD_DIGITS + 1) * math.log2(10))


def digits_for(bits: int) -> int:
    """The digits that match a precision."""
    return math.ceil(bits * math.log10(2))


def product_seconds(bits: int) -> float:
    """Roughly the time of one multiplication of balls, for estimates of cost.

    Up to about 500 bits it is the time of the call. From there it grows as in Karatsuba's method.
    """
    return float(5e-8 * (1 + (bits / 500) ** 1.6))


def refine(compute: Callable[[], Mapping[Key, arb]], bits: int, spare: int = 0) -> dict[Key, arb]:
    """Run `compute` at rising precision until every ball has a relative accuracy of `bits`.

    `spare` guesses how many bits the computation loses. A value that is zero must come back as an
    exact zero: a ball around zero never gains relative accuracy.
    """
    precision = bits + spare + _MARGIN_BITS
    while precision <= limits.MAX_BITS:
        with working_precision(precision), waiting("refining"):
            try:
                balls = compute()
            except Undecided:
                accuracy = 0
            else:
                accuracy = min((b.rel_accuracy_bits() for b in balls.values()), default=bits)
                if accuracy >= bits:
                    return dict(balls)
        # A ball that excludes zero tells how many bits were lost; one that holds zero does not.
        if accuracy > 0:
            precision += bits - accuracy + _MARGIN_BITS
        else:
            precision *= 2
    raise PrecisionError(
        f"the result did not settle within {limits.MAX_BITS} bits of working precision: its terms "
        "cancel too far, or to a zero that cannot be proved; change a bound, or the method"
    )


def refine_one(compute: Callable[[], arb], bits: int, spare: int = 0) -> arb:
    """`refine` for a single value."""
    return refine(lambda: {0: compute()}, bits, spare)[0]


def settle(compute: Callable[[], Mapping[Key, arb]], digits: int, spare: int = 0) -> dict[Key, arb]:
    """`refine` for `to_float`. It goes much further if a ball holds a tie between two roundings."""
    balls = refine(compute, bits_for(digits), spare)
    if not all(is_settled(ball, digits) for ball in balls.values()):
        return refine(compute, bits_for(digits + _TIE_DIGITS), spare)
    return balls


def is_settled(ball: arb, digits: int) -> bool:
    """Whether every number in a ball has the same rounding to `digits`."""
    if ball.contains(0):
        return bool(ball.is_zero())
    least, greatest, _ = _roundings(ball, digits)
    return least == greatest


def settle_one(compute: Callable[[], arb], digits: int, spare: int = 0) -> arb:
    """`settle` for a single value."""
    return settle(lambda: {0: compute()}, digits, spare)[0]


def decide(compute: Callable[[], Value]) -> Value:
    """Run `compute` at rising precision until all of its comparisons are decided."""
    results: list[Value] = []

    def attempt() -> dict[int, arb]:
        results.append(compute())
        return {}

    refine(attempt, 64)
    return results[0]


def to_float(ball: arb, digits: int) -> sympy.Number:
    """Round a ball that is good to `bits_for(digits)`. An exact zero gives the integer 0.

    The result prints as the correctly rounded decimal, and is the nearest binary number that does
    so. A ball that holds a tie is taken to be that tie, which goes away from zero.

    >>> to_float(arb(1) / 8, 2)
    0.13
    """
    if ball.is_zero():
        return sympy.S.Zero
    _, rounded, last_place = _roundings(ball, digits)
    with working_precision(bits_for(digits) + _MARGIN_BITS):
        # Snapping to the guard digits makes the bits the same whatever the method.
        scaled, unit = _in_units(abs(ball.mid()), digits + _GUARD_DIGITS)
        snapped = floor_midpoint(scaled + 0.5)
        decimal = raw_midpoint(last_place * rounded)
        precision = libmp.dps_to_prec(digits)
        nearest = libmp.mpf_pos(raw_midpoint(unit * snapped), precision, libmp.round_nearest)
        if libmp.to_str(nearest, digits) != libmp.to_str(decimal, digits):
            rounding = libmp.round_ceiling if libmp.mpf_gt(decimal, nearest) else libmp.round_floor
            nudge = libmp.mpf_shift(libmp.mpf_sub(decimal, nearest, precision), -20)
            nearest = libmp.mpf_add(nearest, nudge, precision, rounding)
        return sympy.Float(libmp.mpf_neg(nearest) if ball < 0 else nearest, precision=precision)


def to_bounds(ball: arb, digits: int) -> tuple[sympy.Number, sympy.Number]:
    """Two numbers that enclose a probability, both as stored and as printed at `digits`."""
    if ball.is_zero():
        return sympy.S.Zero, sympy.S.Zero
    precision = libmp.dps_to_prec(digits)
    with working_precision(bits_for(digits) + _MARGIN_BITS):
        scaled, unit = _in_units(ball, digits)
        lower = (unit * floor_midpoint(scaled.lower())).lower()
        steps = -floor_midpoint(-scaled.upper())
        upper = (unit * steps).upper()
        if steps > 10**digits:  # Past a power of ten it has a digit that printing would drop.
            upper = min((unit * (steps + -steps % 10)).upper(), arb(1))
    ends = (
        libmp.mpf_pos(raw_midpoint(lower), precision, libmp.round_floor),
        libmp.mpf_pos(raw_midpoint(upper), precision, libmp.round_ceiling),
    )
    return sympy.Float(ends[0], precision=precision), sympy.Float(ends[1], precision=precision)


def _roundings(ball: arb, digits: int) -> tuple[int, int, arb]:
    """The least and greatest size that a ball may round to, in last digits; and that unit."""
    with working_precision(bits_for(digits + _TIE_DIGITS) + _MARGIN_BITS):
        scaled, unit = _in_units(abs(ball), digits)
        return floor_midpoint((scaled + 0.5).lower()), floor_midpoint((scaled + 0.5).upper()), unit


def _in_units(ball: arb, digits: int) -> tuple[arb, arb]:
    """A positive ball in units of its `digits`-th significant digit, and that unit.

    Very near a power of ten, the unit may be that of the numbers on the other side of it.
    """
    centre = ball.mid()
    with ctx.extraprec(int(centre.man_exp()[1]).bit_length()):  # The logarithm's whole part.
        unit = arb(10) ** (floor_midpoint(centre.log_base(10)) - digits + 1)
    return ball / unit, unit


def floor_midpoint(ball: arb) -> int:
    """The centre of a ball, rounded down."""
    mantissa, exponent = map(int, ball.mid().man_exp())
    return mantissa << exponent if exponent >= 0 else mantissa >> -exponent


def raw_midpoint(ball: arb) -> tuple[int, int, int, int]:
    """The centre of a ball, exactly, in the raw form that mpmath computes with."""
    raw: tuple[int, int, int, int] = libmp.from_man_exp(*map(int, ball.mid().man_exp()))
    return raw
