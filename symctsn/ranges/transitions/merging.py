"""The scale at which two fixed points merge: Φ = id and det(1 − J) = 0, by Newton's method."""

from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cache
from typing import NamedTuple

from flint import arb, arb_mat, fmpq

from symctsn.arithmetic.balls import midpoint
from symctsn.arithmetic.precision import Undecided, working_precision
from symctsn.questions.limit.step import OFF, ON, only_rows
from symctsn.ranges.transitions.family import Family

_BITS = 96
_DIFFERENCE = 2.0**-36  # The relative step of a difference quotient.
_CONVERGED = 2.0**-48  # After a relative step this small, the next would be below 2⁻⁷⁰.
_MAX_STEPS = 10


class Merger(NamedTuple):
    """A scale, and the shares ON and OFF of the fixed point that vanishes there."""

    scale: Fraction
    shares: Sequence[float]


def find_merger(
    family: Family, start: Fraction, shares: Sequence[float], bracket: tuple[Fraction, Fraction]
) -> Merger | None:
    """A merger within a bracket, from the limit at a scale near it; or `None` if none is found.

    The unknowns are the scale, and those of the shares ON and OFF that are not 0.
    """
    present = [status for status in (ON, OFF) if shares[status] > 0]
    step_at = cache(family.step)

    def both_shares(unknowns: Sequence[arb]) -> list[arb]:
        given = dict(zip(present, unknowns, strict=False))
        return [given.get(status, arb(0)) for status in (ON, OFF)]

    def residuals(unknowns: Sequence[arb]) -> arb_mat:
        on, off = both_shares(unknowns)
        image = step_at(_fraction(unknowns[-1])).at((on, off, 1 - on - off))
        slack = arb_mat([[1, 0], [0, 1]]) - only_rows(image.slopes, image.shares)
        gains = [image.shares[ON] - on, image.shares[OFF] - off]
        return arb_mat([[*(gains[status] for status in present), slack.det()]]).mid()

    with working_precision(_BITS), suppress(Undecided, ZeroDivisionError):
        unknowns = [arb(shares[status]) for status in present]
        unknowns.append(arb(fmpq(start.numerator, start.denominator)).mid())
        for _ in range(_MAX_STEPS):
            here, rows = residuals(unknowns), []
            for index, value in enumerate(unknowns):
                nudged = [*unknowns]
                nudged[index] = (value * (1 + _DIFFERENCE)).mid()
                rows.append((residuals(nudged) - here).entries())
            jacobian = arb_mat(rows).transpose()
            steps = (jacobian.solve(here.transpose()) * _DIFFERENCE).entries()
            unknowns = [(v * (1 - step)).mid() for v, step in zip(unknowns, steps, strict=True)]
            are_shares = all(value > 0 for value in unknowns) and sum(unknowns[:-1]) < 1
            if not (are_shares and bracket[0] < _fraction(unknowns[-1]) < bracket[1]):
                break
            if all(abs(step) < _CONVERGED for step in steps):
                return Merger(_fraction(unknowns[-1]), [*map(float, both_shares(unknowns))])
    return None


def _fraction(value: arb) -> Fraction:
    exact = midpoint(value)
    return Fraction(exact.p, exact.q)
