"""One law, ready to be convolved: in balls, tilted, and trimmed of its negligible parts.

A `BallLaw` is the law as point masses and `Curve`s. Trimming it to an accuracy gives a `Kernel`,
made of `TrimmedCurve`s, with bounds on what was left out.
"""

import math
from bisect import bisect_left
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property
from itertools import accumulate
from typing import NamedTuple, Self

import sympy
from flint import arb, arb_poly, ctx
from gmpy2 import mpq

from symctsn.arithmetic.balls import erfc, tight
from symctsn.arithmetic.precision import floor_midpoint, refine_one
from symctsn.piecewise.normal import ExactDensity, segments_of
from symctsn.piecewise.segments import Segment
from symctsn.piecewise.tiles.taylor import (
    Accuracy,
    Point,
    Rounding,
    Taylor,
    exponential,
    to_ball,
    to_point,
)

MAX_EXPONENT_CHANGE = 12
"""The most that a curve's exponent may change over a tile, at its highest point."""

_MASS_BITS = 12  # A mass only scales errors and chooses tilts, so a few bits will do.


@dataclass(frozen=True)
class Curve:
    """`polynomial(u)·exp(slope·u − curvature·u²/2)` from `lower` to `upper`, with u = x − `origin`.

    This is a `Segment` in balls, in a wider form that tilting preserves. For a normal curve,
    `curvature` is 1/variance and the polynomial is a constant. Otherwise `curvature` is 0. The
    origin is where the exponent is highest, so the exponential is at most 1.
    """

    lower: Point
    upper: Point
    origin: Point
    polynomial: arb_poly
    slope: Point = 0
    curvature: Point = 0

    @classmethod
    def of(cls, segment: Segment, place: Rounding) -> Self:
        """A segment of a density, at the working precision."""
        lower, upper = place(segment.lower), place(segment.upper)
        if segment.bell is None:
            about_lower = segment.moved(sympy.S.One, -segment.lower).coefficients
            return cls(lower, upper, lower, arb_poly([*map(tight, about_lower)]))
        mean, sd = map(place, segment.bell)
        height = tight(segment.coefficients[0]) / to_ball(sd) / (2 * arb.pi()).sqrt()
        about_mean = cls(lower, upper, mean, arb_poly([height]), mpq(0), 1 / sd**2)
        return about_mean.tilted(mpq(0))  # This moves the origin, if the mean is beyond an end.

    def tilted(self, tilt: Point) -> Self:
        """Times e^(−tilt·x)."""
        slope = self.slope - tilt
        if self.curvature != 0:
            origin = min(max(self.origin + slope / self.curvature, self.lower), self.upper)
        else:
            origin = self.upper if slope > 0 else self.lower
        step = origin - self.origin
        height = exponential(slope * step - self.curvature * step**2 / 2 - tilt * self.origin)
        polynomial = self.polynomial(arb_poly([to_ball(step), 1])) * height
        return replace(
            self, origin=origin, polynomial=polynomial, slope=slope - self.curvature * step
        )

    @property
    def is_polynomial(self) -> bool:
        """Whether it has no exponential factor."""
        return bool(self.slope == 0 and self.curvature == 0)

    @cached_property
    def mass(self) -> arb:
        """A close upper bound on its integral."""
        integral = self._normal_integral if self.curvature != 0 else self._elementary_integral
        return refine_one(integral, _MASS_BITS).upper()

    def _normal_integral(self) -> arb:
        """A difference of two values of erfc, taken in the tail where they do not cancel."""
        vertex = self.slope / self.curvature
        direction = -1 if self.slope > 0 else 1

        def tail(end: Point) -> arb:
            u = end - self.origin
            if math.isinf(u):
                return arb(2 if direction * u < 0 else 0)
            return erfc(to_ball(direction * (u - vertex)) * to_ball(self.curvature / 2).sqrt())

        half_area = (arb.pi() / to_ball(2 * self.curvature)).sqrt() * exponential(
            self.slope * vertex / 2
        )
        return arb(
            abs(self.polynomial[0].mid() * half_area * (tail(self.lower) - tail(self.upper)))
        )

    def _elementary_integral(self) -> arb:
        """By parts, the antiderivative of p·e^(s·u) is (p/s − p′/s² + …)·e^(s·u)."""
        polynomial = arb_poly([coefficient.mid() for coefficient in self.polynomial.coeffs()])
        if self.slope == 0:
            primitive = polynomial.integral()
        else:
            primitive = arb_poly()
            while polynomial.length() > 0:
                polynomial *= 1 / to_ball(self.slope)
                primitive += polynomial
                polynomial = -polynomial.derivative()

        def antiderivative(end: Point) -> arb:
            u = end - self.origin
            return arb(0) if math.isinf(u) else primitive(to_ball(u)) * exponential(self.slope * u)

        return abs(antiderivative(self.upper) - antiderivative(self.lower))

    def derivatives(self, at: Point, order: int) -> list[arb]:
        """The first `order` derivatives of its formula at a point, even one beyond its ends."""
        u = at - self.origin
        slope, curvature = to_ball(self.slope - self.curvature * u), to_ball(self.curvature)
        # Those of the exponential factor follow Hermite's recurrence.
        previous, current = arb(0), exponential(self.slope * u - self.curvature * u**2 / 2)
        of_exponential = [current]
        for k in range(order - 1):
            previous, current = current, slope * current - k * curvature * previous
            of_exponential.append(current)
        # Horner's rule multiplies in the polynomial. At v = 0, (v·h)⁽ᵏ⁾ = k·h⁽ᵏ⁻¹⁾.
        *coefficients, leading = self.polynomial(arb_poly([to_ball(u), 1])).coeffs()
        product = [leading * value for value in of_exponential]
        for coefficient in reversed(coefficients):
            product = [coefficient * of_exponential[k] + k * product[k - 1] for k in range(order)]
        return product


class BallLaw(NamedTuple):
    """One factor of a convolution: a law, or part of one, as point masses and curves.

    Once it is tilted its mass is no longer 1.
    """

    atoms: Mapping[Point, arb]
    curves: Sequence[Curve]

    @classmethod
    def of(cls, density: ExactDensity, place: Rounding) -> Self:
        """A density, at the working precision."""
        atoms = {place(at): tight(mass) for at, mass in density.atoms.items()}
        return cls(atoms, [Curve.of(segment, place) for segment in segments_of(density)])

    def tilted(self, tilt: Point) -> "BallLaw":
        """Times e^(−tilt·x)."""
        atoms = {at: mass * exponential(-tilt * at) for at, mass in self.atoms.items()}
        return BallLaw(atoms, [curve.tilted(tilt) for curve in self.curves])

    @property
    def mass(self) -> arb:
        """A close upper bound on its integral."""
        return upper_sum(*self.atoms.values(), *(curve.mass for curve in self.curves))

    @property
    def places(self) -> list[Point]:
        """Where its point masses are, and where its curves start and end."""
        return [*self.atoms, *(end for curve in self.curves for end in (curve.lower, curve.upper))]


class TrimmedCurve:
    """A curve without the tails that are negligible at some accuracy.

    Attributes
    ----------
    start, end
        The ends of the part that is kept.
    knots
        The curve's own ends, where they are kept, with the sign of the jump there: 1 for the lower
        and −1 for the upper. Where a tail was trimmed, the curve is taken to fade smoothly.
    width, order
        A Taylor polynomial of this order is accurate on a tile of this width. The width is
        infinite for a polynomial.
    peak
        A bound on the part that is kept.
    lost_peak, lost_mass
        Bounds on the height and the integral of the trimmed tails.
    """

    def __init__(self, curve: Curve, accuracy: Accuracy) -> None:
        self.curve, self._accuracy = curve, accuracy
        self._expansion = cache(self._expand)
        degree = curve.polynomial.degree()
        margin = 2 + 12 * degree  # Further nats of decay, as the polynomial may grow in a tail.
        if curve.is_polynomial:
            self.start, self.end = curve.lower, curve.upper
            self.width, self.order = math.inf, degree + 1
        else:
            slope, curvature = abs(to_ball(curve.slope)), to_ball(curve.curvature)
            reach = _rough_point(_positive_root(slope, curvature / 2, accuracy.nats + margin))
            self.start = max(curve.lower, curve.origin - reach)
            self.end = min(curve.upper, curve.origin + reach)
            self.width, self.order = _tile_width(curve, accuracy), accuracy.normal_order + degree

        self.knots: dict[Point, int] = {}
        if self.start == curve.lower:
            self.knots[curve.lower] = 1
        if self.end == curve.upper:
            self.knots[curve.upper] = -1

        extent = to_ball(max(self.end - curve.origin, curve.origin - self.start))
        self.peak = arb_poly([*map(abs, curve.polynomial.coeffs())])(extent).upper()
        is_whole = len(self.knots) == 2
        self.lost_peak = arb(0) if is_whole else self.peak * accuracy.share * arb(-margin).exp()
        self.lost_mass = self.lost_peak * extent

    def taylor(self, at: Point, weight: arb, tolerance: arb) -> tuple[Taylor, arb]:
        """Its Taylor polynomial about a point, and a bound on `weight` times the terms dropped.

        As many terms are dropped as keep that bound within the tolerance.
        """
        taylor, remainders = self._expansion(at)
        dropped = max(bisect_left(remainders, (tolerance / weight).mid()) - 1, 0)
        return taylor.truncated(taylor.order - dropped), remainders[dropped] * weight

    def _expand(self, at: Point) -> tuple[Taylor, list[arb]]:
        """The whole Taylor polynomial, and for each k a bound on its last k terms over a tile."""
        derivatives = self.curve.derivatives(at, self.order)
        if math.isinf(self.width):
            return Taylor.of(derivatives), [arb(0)]
        monomials = self._accuracy.monomials(self.width)
        sizes = [abs(value) * power for value, power in zip(derivatives, monomials, strict=False)]
        remainders = accumulate(reversed(sizes), initial=arb(0))
        return Taylor.of(derivatives), [remainder.upper() for remainder in remainders]


def _tile_width(curve: Curve, accuracy: Accuracy) -> Point:
    """The widest tile on which k = `normal_order` terms of the curve's exponential are enough.

    By Cauchy's estimate on a circle of radius r, the k-th term is at most
    exp(slope·r + bend·r²/2)·(width/r)ᵏ. That is least where slope·r + bend·r² = k.
    """
    slope, curvature, k = abs(to_ball(curve.slope)), to_ball(curve.curvature), accuracy.normal_order
    r = _positive_root(slope, curvature, k)
    width = r * (-(slope * r + curvature * r**2 / 2 + accuracy.nats) / k).exp()
    if curve.slope != 0:
        width = width.min(MAX_EXPONENT_CHANGE / slope)
    return _rough_point(width)


def _positive_root(linear: arb, quadratic: arb, value: float) -> arb:
    """The u > 0 at which linear·u + quadratic·u² = value. Either coefficient may be 0."""
    return 2 * value / (linear + (linear**2 + 4 * quadratic * value).sqrt())


def _rough_point(value: arb) -> Point:
    """A ball rounded to a position of 16 bits, with which exact arithmetic stays cheap."""
    with ctx.workprec(16):
        return to_point(+value.mid())  # The unary plus rounds.


class Kernel:
    """A factor without the point masses, curves and tails that are negligible at some accuracy.

    `atoms` are the point masses that are kept, and `curves` the trimmed curves. `peak` bounds
    their density. `lost_mass` and `lost_peak` bound the mass and the density of all the rest.
    """

    def __init__(self, factor: BallLaw, accuracy: Accuracy) -> None:
        self.factor, self.mass = factor, factor.mass
        negligible = self.mass * accuracy.share
        lost_masses, lost_peaks = [], []
        self.atoms: dict[Point, arb] = {}
        for at, mass in factor.atoms.items():
            if mass < negligible:
                lost_masses.append(mass)
            else:
                self.atoms[at] = mass
        self.curves: list[TrimmedCurve] = []
        for curve in factor.curves:
            trimmed = TrimmedCurve(curve, accuracy)
            if curve.mass < negligible:
                lost_masses.append(curve.mass)
                lost_peaks.append(trimmed.peak)
            else:
                self.curves.append(trimmed)
        self.peak = upper_sum(*(trimmed.peak for trimmed in self.curves))
        self.lost_mass = upper_sum(*lost_masses, *(trimmed.lost_mass for trimmed in self.curves))
        self.lost_peak = upper_sum(*lost_peaks, *(trimmed.lost_peak for trimmed in self.curves))

    @property
    def knots(self) -> list[Point]:
        """Where it has a point mass, or is not smooth."""
        return [*self.atoms, *(at for trimmed in self.curves for at in trimmed.knots)]

    @property
    def width(self) -> Point:
        """That of its narrowest tiles; 0 if it has only point masses."""
        return min((trimmed.width for trimmed in self.curves), default=0)

    @property
    def is_normal(self) -> bool:
        """Whether it is one whole normal curve, as far as the accuracy can tell."""
        return len(self.curves) == 1 and not self.knots

    def align(self, unit: Point) -> None:
        """Narrow its tiles to a power of 2 times a unit, so that those of all kernels nest."""
        for trimmed in self.curves:
            if math.isfinite(trimmed.width):
                power = floor_midpoint(to_ball(trimmed.width / unit).log_base(2))
                trimmed.width = unit * mpq(2) ** power


def normal_sum(normals: Iterable[tuple[Kernel, int]], accuracy: Accuracy) -> Kernel:
    """The convolution of some copies of each of some normal curves: means and variances add."""
    mean = variance = mpq(0)
    mass, relative_error = arb(1), arb(0)
    for kernel, count in normals:
        curve = kernel.curves[0].curve
        mean += count * curve.origin
        variance += count / curve.curvature
        mass *= (curve.polynomial[0] * (2 * arb.pi() / to_ball(curve.curvature)).sqrt()) ** count
        relative_error += 2 * count * kernel.lost_mass / kernel.mass
    height = mass / (2 * arb.pi() * to_ball(variance)).sqrt()
    curve = Curve(-math.inf, math.inf, mean, arb_poly([height]), mpq(0), 1 / variance)
    combined = Kernel(BallLaw({}, [curve]), accuracy)
    combined.lost_mass = upper_sum(combined.lost_mass, relative_error * mass)
    combined.lost_peak = upper_sum(combined.lost_peak, relative_error * height)
    return combined


def upper_sum(*bounds: arb) -> arb:
    """An upper bound on a sum."""
    return sum(bounds, arb(0)).upper()
