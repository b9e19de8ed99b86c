"""The continuous parts of the laws of the bias and the threshold, at the working precision."""

from typing import NamedTuple

import sympy
from flint import arb, arb_poly, ctx

from symctsn.arithmetic.balls import ball, erfc, tight
from symctsn.arithmetic.precision import Undecided
from symctsn.element.threshold import Arc, Ramp
from symctsn.piecewise.segments import Segment
from symctsn.sigmoids.fold_balls import FoldPoint

_MOST_CHANGE = 48  # Of the logarithm of a normal density, on a panel that one Gauss rule takes.


class Split(NamedTuple):
    """A part's mass below a point, its mass above it, and its density there."""

    below: arb
    above: arb
    density: arb


class PolynomialPart:
    """A segment of a density, on which that is a polynomial."""

    def __init__(self, segment: Segment) -> None:
        self.segment, self._lower = segment, ball(segment.lower)
        from_zero = segment.moved(sympy.S.One, -segment.lower)
        self._density = arb_poly([tight(value) for value in from_zero.coefficients])
        self._integral = self._density.integral()
        self.mass = self._integral(ball(from_zero.upper))

    def density(self, at: arb) -> arb:
        return self._density(at - self._lower)

    def split(self, at: arb) -> Split:
        below = self._integral(at - self._lower)
        return Split(below, self.mass - below, self.density(at))

    def density_bounds(self, start: arb, end: arb) -> tuple[arb, arb]:
        """A lower and an upper bound on the density between two points."""
        values = self.density(start.union(end))
        return values.lower().max(0), values.upper()

    def is_even(self, start: arb, end: arb) -> bool:
        """Whether a Gauss rule between two points is sure to see all of the mass."""
        return True


class NormalPart:
    """A segment of a normal curve. It has the members of `PolynomialPart`."""

    def __init__(self, segment: Segment) -> None:
        assert segment.bell is not None
        self.segment, self._factor = segment, tight(segment.coefficients[0])
        self.mean, self.sd = map(ball, segment.bell)
        self._height = self._factor / self.sd / (2 * arb.pi()).sqrt()
        self._root_two, self._reach = arb(2).sqrt(), arb(2) ** (ctx.prec // 4)
        ends = [self._standard(ball(end)) for end in (segment.lower, segment.upper)]
        # The masses of the whole curve to the left of each end, and to its right.
        self._left, self._right = [self._tail(-z) for z in ends], [self._tail(z) for z in ends]
        on_right = ends[0] > 0
        self.mass = self._right[0] - self._right[1] if on_right else self._left[1] - self._left[0]

    def density(self, at: arb) -> arb:
        z = self._standard(at)
        if not z.is_finite():
            return arb(0)
        if abs(z.mid()) > self._reach:
            return self._height * arb(0, (-self._reach).exp().upper())
        return self._height * (-z * z / 2).exp()

    def split(self, at: arb) -> Split:
        """It is taken from the nearer tail, in which nothing cancels."""
        z = self._standard(at)
        if z > 0:
            tail = self._tail(z)
            return Split(self._right[0] - tail, tail - self._right[1], self.density(at))
        tail = self._tail(-z)
        return Split(tail - self._left[0], self._left[1] - tail, self.density(at))

    def density_bounds(self, start: arb, end: arb) -> tuple[arb, arb]:
        _, nearest, _ = sorted((start, self.mean, end), key=arb.mid)
        return self.density(start).min(self.density(end)), self.density(nearest)

    def is_even(self, start: arb, end: arb) -> bool:
        first, last = self._standard(start), self._standard(end)
        return bool(abs(last - first) * (abs(first).max(abs(last)) + 2) < _MOST_CHANGE)

    def _standard(self, at: arb) -> arb:
        if not (at.is_finite() or at.is_exact()):  # An infinite end is exact.
            raise Undecided
        return (at - self.mean) / self.sd if at.is_finite() else at

    def _tail(self, z: arb) -> arb:
        """The mass beyond z deviations. Past the reach of the precision it is only bounded."""
        if not z.is_finite():
            return arb(0) if z > 0 else self._factor
        if abs(z) > self._reach:
            far_tail = arb(0, (-self._reach).exp().upper())
            return self._factor * (far_tail if z > 0 else 1 - far_tail)
        return self._factor * erfc(z / self._root_two) / 2


Part = PolynomialPart | NormalPart


def part_of(segment: Segment) -> Part:
    """A segment in balls."""
    return PolynomialPart(segment) if segment.bell is None else NormalPart(segment)


def mass_between(first: Split, last: Split) -> arb:
    """The mass between two points of one part, by the difference that cancels less."""
    if (first.below + last.below).mid() < (first.above + last.above).mid():
        return abs(last.below - first.below)
    return abs(last.above - first.above)


class Point(NamedTuple):
    """A point of a course: its variable, the threshold, and its place in the course's part."""

    variable: arb
    level: arb
    place: arb
    split: Split


class StraightCourse:
    """The threshold below w*, as a function of a variable of integration: here, itself.

    It runs from `bottom` to `top`, of which one may be infinitely far. `part` has its mass.
    """

    def __init__(self, ramp: Ramp) -> None:
        self.part = part_of(ramp.density)
        self.bottom, self.top = self.crossing(ramp.low.ball), self.crossing(ramp.high.ball)

    def level_and_density(self, variable: arb) -> tuple[arb, arb]:
        """The threshold, and the mass for each unit of the variable."""
        return variable, self.part.density(variable)

    def level_density(self, point: Point) -> arb:
        """The mass for each unit of the threshold."""
        return point.split.density

    def crossing(self, level: arb) -> Point:
        """The point at which the threshold has some value."""
        return Point(level, level, level, self.part.split(level))

    def between(self, start: Point, end: Point) -> Point:
        """The middle of a panel; or a point further out, if it has no end."""
        if start.level.is_finite() and end.level.is_finite():
            return self.crossing(((start.level + end.level) / 2).mid())
        assert isinstance(self.part, NormalPart)
        near, direction = (start, 1) if start.level.is_finite() else (end, -1)
        step = abs(near.level - self.part.mean) + 4 * self.part.sd
        return self.crossing((near.level + direction * step).mid())


class FoldCourse:
    """The threshold along an arc of the fold. It has the members of `StraightCourse`."""

    def __init__(self, arc: Arc) -> None:
        self.part, self._fold = part_of(arc.weights), arc.fold
        self.bottom, self.top = self._end(arc.bottom), self._end(arc.top)

    def level_and_density(self, variable: arb) -> tuple[arb, arb]:
        parameter, parameter_rate = self._fold.parameter_at(variable)
        weight, rate = self._fold.weight(parameter)
        density = self.part.density(weight) * abs(rate * parameter_rate)
        return self._fold.level(parameter)[0], density

    def level_density(self, point: Point) -> arb:
        output, _ = self._fold.output(self._parameter(point))
        return point.split.density / abs(output)  # Along the fold, dI = −ξ·dw.

    def crossing(self, level: arb) -> Point:
        below, above = self.bottom, self.top
        while not (below.place.is_finite() and above.place.is_finite()):
            middle = self.between(below, above)
            below, above = (middle, above) if middle.level < level else (below, middle)
        parameter = self._fold.crossing(level, self._parameter(below), self._parameter(above))
        return self._point(self._fold.variable_at(parameter))._replace(level=level)

    def between(self, start: Point, end: Point) -> Point:
        if start.place.is_finite() and end.place.is_finite():
            return self._point(((start.variable + end.variable) / 2).mid())
        fold, sigmoid = self._fold, self._fold.sigmoid
        here = (start if start.place.is_finite() else end).variable
        unit = ball((sigmoid.upper - sigmoid.lower) * sigmoid.critical_weight) / 4
        outward = arb(-1) if fold.branch.end.is_finite else fold.sign * unit
        step = (here - fold.variable_at(ball(sigmoid.inflection))) / 2 + outward
        return self._point((here + step).mid())

    def _parameter(self, point: Point) -> arb:
        return self._fold.parameter_at(point.variable)[0]

    def _point(self, variable: arb) -> Point:
        parameter, _ = self._fold.parameter_at(variable)
        weight, level = self._fold.weight(parameter)[0], self._fold.level(parameter)[0]
        if not (weight.is_finite() and level.is_finite()):
            raise Undecided
        return Point(variable, level, weight, self.part.split(weight))

    def _end(self, end: FoldPoint) -> Point:
        weight, variable = end.weight.ball, self._fold.variable_at(end.parameter.ball)
        return Point(variable, end.level.ball, weight, self.part.split(weight))


Course = StraightCourse | FoldCourse
