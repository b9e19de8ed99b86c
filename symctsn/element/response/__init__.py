"""An element's chance of saturating as a function of a constant input, with its slope and kinks.

This is F of section 4, in the form that a search for a fixed point needs. With the signed bias B
and the threshold T of `threshold.py`, the element saturates if B < T + drive. The *drive* is the
least input on side R, and minus the greatest input on side L. So the chance rises with the drive:
it is 1 − F_R, or F_L.

The chance is a sum over each part of B's law and each stretch of T's. It has a closed form, but for
the `overlap` of two continuous ones.
"""

from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import NamedTuple

import sympy
from flint import arb, ctx

from symctsn.arithmetic.balls import Real, ball, expanded, tight
from symctsn.element.inputs import signed_bias
from symctsn.element.response.overlap import Overlap, add_up
from symctsn.element.response.parts import (
    Course,
    FoldCourse,
    Part,
    Point,
    Split,
    StraightCourse,
    mass_between,
    part_of,
)
from symctsn.element.threshold import Arc, Plateau, Ramp, Stretch, Threshold
from symctsn.model.element import Element
from symctsn.model.laws.uniform import Uniform
from symctsn.piecewise.normal import segments_of
from symctsn.piecewise.segments import Segment

_DEVIATIONS = (-2, 0, 2)  # The places that mark out a normal curve.


class _Outline(NamedTuple):
    """The places of a law: its point masses, the jumps of its density, and all that shape it."""

    masses: list[arb]
    jumps: list[arb]
    places: list[arb]


class Response:
    """One side of an element, at the working precision of its making.

    At each of the `kinks`, the chance or its slope jumps. The `landmarks` are drives that set the
    scale: the slope has no narrow peak or dip unless two of them are close.
    """

    def __init__(self, side: str, element: Element) -> None:
        law = signed_bias(side, element)
        self._masses = [(place, tight(mass)) for place, mass in law.atoms.items()]
        self._parts = [part_of(segment) for segment in segments_of(law)]
        stretches = Threshold(side, element).stretches
        self._plateaus = [(s.low, tight(s.mass)) for s in stretches if isinstance(s, Plateau)]
        self._courses: list[tuple[Stretch, Course]] = [
            *((s, StraightCourse(s)) for s in stretches if isinstance(s, Ramp)),
            *((s, FoldCourse(s)) for s in stretches if isinstance(s, Arc)),
        ]
        bias, threshold = self._bias_outline(), self._threshold_outline(side, element)
        self.landmarks = _differences(bias.places, threshold.places)
        self.kinks = [
            *_differences(bias.masses, threshold.masses + threshold.jumps),
            *_differences(bias.jumps, threshold.masses),
        ]

    def at(self, drive: Real) -> Split:
        """The chance of saturating, that of not doing so, and the slope of the first.

        At a kink the slope is not one to rely on. A zero is exact.
        """
        closed, overlaps = [*self._on_plateaus(drive)], []
        for stretch, course in self._courses:
            for place, mass in self._masses:
                point, is_inside = _cut(stretch, course, place, drive)
                density = course.level_density(point) if is_inside else arb(0)
                below, above = _outside(course, point, point)
                closed.append([above * mass, below * mass, density * mass])
            for part in self._parts:
                start, _ = _cut(stretch, course, part.segment.lower, drive)
                end, _ = _cut(stretch, course, part.segment.upper, drive)
                below, above = _outside(course, start, end)
                closed.append([above * part.mass, below * part.mass, arb(0)])
                if start is not end:
                    overlaps.append(Overlap(course, part, drive.ball, start, end))
        return add_up(closed, overlaps)

    def is_at_kink(self, drive: Real) -> bool:
        """Whether the drive is exactly at a kink. It raises `Undecided` if that cannot be told."""
        if not any(kink.overlaps(drive.ball) for kink in self.kinks):
            return False
        places = [place for place, _ in self._masses]
        places += [end for part in self._parts for end in (part.segment.lower, part.segment.upper)]
        levels = [level for level, _ in self._plateaus]
        levels += [end for stretch, _ in self._courses for end in (stretch.low, stretch.high)]
        return any(_excess(level, drive, place).is_zero() for level in levels for place in places)

    def _on_plateaus(self, drive: Real) -> Iterator[list[arb]]:
        zero = arb(0)
        for level, chance in self._plateaus:
            for place, mass in self._masses:
                saturates = _excess(level, drive, place) > 0
                yield [chance * mass, zero, zero] if saturates else [zero, chance * mass, zero]
            for part in self._parts:
                yield [chance * value for value in _split_at(part, level, drive)]

    def _bias_outline(self) -> _Outline:
        masses = [ball(place) for place, _ in self._masses]
        steps: list[tuple[arb, arb]] = []
        places = [*masses]
        for part in self._parts:
            lower, upper = ball(part.segment.lower), ball(part.segment.upper)
            steps += (lower, part.density(lower)), (upper, -part.density(upper))
            places += lower, upper, *map(ball, _across(part.segment))
        return _Outline(masses, _jumps(steps), places)

    def _threshold_outline(self, side: str, element: Element) -> _Outline:
        masses = [level.ball for level, _ in self._plateaus]
        steps = [
            (end.level, sign * course.level_density(end))
            for _, course in self._courses
            for end, sign in ((course.bottom, 1), (course.top, -1))
            if end.place.is_finite()
        ]
        places = masses + [end.level for _, c in self._courses for end in (c.bottom, c.top)]
        for segment in element.self_weight.segments:
            for weight in _across(segment):
                constant = element._replace(self_weight=Uniform._make((weight, weight)))
                places.append(Threshold(side, constant).stretches[0].low.ball)
        return _Outline(masses, _jumps(steps), places)


def response(side: str, element: Element) -> Response:
    """The response at the working precision. Elements that differ in their weights share it."""
    return _response(side, element._replace(weights=(), connectivity=sympy.S.One), ctx.prec)


@lru_cache(maxsize=16)
def _response(side: str, element: Element, _bits: int) -> Response:
    return Response(side, element)


def _excess(level: Real, drive: Real, bias: sympy.Expr) -> arb:
    """T + drive − B, as an exact zero or a ball of known sign."""
    if bias.is_infinite:
        return ball(-bias)
    if not level.ball.is_finite():
        return level.ball
    excess = level.ball + drive.ball - ball(bias)
    if not excess.contains(0):
        return excess
    exact = None if level.exact is None else expanded(bias - level.exact)
    return drive.minus(Real(ball(bias) - level.ball, exact))


def _split_at(part: Part, level: Real, drive: Real) -> Split:
    """A part of the bias's law, split at T + drive. Its density is that from the right."""
    past_lower = _excess(level, drive, part.segment.lower)
    if past_lower <= 0:
        density = part.density(level.ball + drive.ball) if past_lower.is_zero() else arb(0)
        return Split(arb(0), part.mass, arb(0) if density.contains(0) else density)
    if _excess(level, drive, part.segment.upper) >= 0:
        return Split(part.mass, arb(0), arb(0))
    return part.split(level.ball + drive.ball)


def _cut(stretch: Stretch, course: Course, bias: sympy.Expr, drive: Real) -> tuple[Point, bool]:
    """Where T + drive passes a bias, or else the nearer end; and whether that gives it a slope."""
    if _excess(stretch.low, drive, bias) >= 0:
        return course.bottom, False
    at_top = _excess(stretch.high, drive, bias)
    if at_top <= 0:
        slope = course.level_density(course.top) if at_top.is_zero() else arb(0)
        return course.top, slope.is_finite() and not slope.contains(0)
    return course.crossing(ball(bias) - drive.ball), True


def _outside(course: Course, start: Point, end: Point) -> tuple[arb, arb]:
    """The masses of a course below one point, and above another."""
    below = arb(0) if start is course.bottom else mass_between(course.bottom.split, start.split)
    above = arb(0) if end is course.top else mass_between(end.split, course.top.split)
    return below, above


def _across(segment: Segment) -> list[sympy.Expr]:
    """A few places across a normal curve, or across a polynomial that may bend often."""
    lower, upper, degree = segment.lower, segment.upper, len(segment.coefficients) - 1
    if segment.bell is None:
        return [lower + (upper - lower) * k / degree for k in range(1, degree)]
    mean, sd = segment.bell
    return [mean + k * sd for k in _DEVIATIONS if lower < mean + k * sd < upper]


def _jumps(steps: list[tuple[arb, arb]]) -> list[arb]:
    """The places at which the steps of a density, each a place and a height, do not cancel."""
    jumps = []
    for place in _distinct(place for place, _ in steps):
        height = sum((step for other, step in steps if other.overlaps(place)), arb(0))
        if not (height.is_finite() and height.contains(0)):
            jumps.append(place)
    return jumps


def _differences(biases: list[arb], levels: list[arb]) -> list[arb]:
    return _distinct(bias - level for bias in biases for level in levels)


def _distinct(places: Iterable[arb]) -> list[arb]:
    """Those that are finite, in order, and each once."""
    kept: list[arb] = []
    for place in sorted(filter(arb.is_finite, places), key=arb.mid):
        if not (kept and kept[-1].overlaps(place)):
            kept.append(place)
    return kept
