"""A law times e^(−tilt·x), as point masses and curves: polynomials times e to a quadratic."""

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
from symctsn.piecewise.normal import Formula, segments_of
from symctsn.piecewise.segments import Segment
from symctsn.piecewise.tiles.jets import Accuracy, Jet, Point, Positions, centre, exponential, near

STEEPEST = 12
"""The most that a curve's exponent may change over a tile, at its highest point."""


@dataclass(frozen=True)
class Curve:
    """`polynomial(u)·exp(slope·u − bend·u²/2)` from `lower` to `upper`, where u = x − `origin`.

    The origin is where the exponent is highest.
    """

    lower: Point
    upper: Point
    origin: Point
    polynomial: arb_poly
    slope: Point = 0
    bend: Point = 0

    @classmethod
    def of(cls, segment: Segment, place: Positions) -> Self:
        """A segment of a density, at the working precision."""
        lower, upper = place(segment.lower), place(segment.upper)
        if segment.bell is None:
            local = segment.moved(sympy.S.One, -segment.lower).coefficients
            return cls(lower, upper, lower, arb_poly([*map(tight, local)]))
        mean, sd = map(place, segment.bell)
        height = tight(segment.coefficients[0]) / near(sd) / (2 * arb.pi()).sqrt()
        return cls(lower, upper, mean, arb_poly([height]), mpq(0), 1 / sd**2).tilted(mpq(0))

    def tilted(self, tilt: Point) -> Self:
        """Times e^(−tilt·x)."""
        slope = self.slope - tilt
        top = self.origin + slope / self.bend if self.bend else math.inf if slope > 0 else -math.inf
        origin = min(max(top, self.lower), self.upper)
        step = origin - self.origin
        gain = exponential(slope * step - self.bend * step**2 / 2 - tilt * self.origin)
        polynomial = self.polynomial(arb_poly([near(step), 1])) * gain
        return replace(self, origin=origin, polynomial=polynomial, slope=slope - self.bend * step)

    @cached_property
    def mass(self) -> arb:
        """An upper bound on its integral, which is near that."""
        return refine_one(self._integral, 12).upper()

    def _integral(self) -> arb:
        ends = [self.lower - self.origin, self.upper - self.origin]
        polynomial = arb_poly([each.mid() for each in self.polynomial.coeffs()])
        if self.bend:
            top, way = self.slope / self.bend, -1 if self.slope > 0 else 1
            start, end = (
                erfc(near(way * (u - top)) * near(self.bend / 2).sqrt())
                if math.isfinite(u)
                else arb(2 * (way * u < 0))
                for u in ends
            )
            area = (arb.pi() / near(2 * self.bend)).sqrt() * exponential(self.slope * top / 2)
            return arb(abs(polynomial[0] * area * (start - end)))
        primitive = arb_poly() if self.slope else polynomial.integral()
        while self.slope and polynomial.length():  # By parts.
            polynomial *= 1 / near(self.slope)
            primitive, polynomial = primitive + polynomial, -polynomial.derivative()
        start, end = (
            primitive(near(u)) * exponential(self.slope * u) if math.isfinite(u) else arb(0)
            for u in ends
        )
        return abs(end - start)

    def derivatives(self, at: Point, order: int) -> list[arb]:
        """The value, the slope and so on of its formula, at any point."""
        u = at - self.origin
        slope, bend = near(self.slope - self.bend * u), near(self.bend)
        before, found = arb(0), [exponential(self.slope * u - self.bend * u**2 / 2)]
        for k in range(order - 1):  # Hermite's recurrence.
            before, now = found[-1], slope * found[-1] - k * bend * before
            found.append(now)
        *lesser, last = self.polynomial(arb_poly([near(u), 1])).coeffs()
        total = [last * value for value in found]
        for factor in reversed(lesser):  # Horner's rule. Times u, the k-th is k times the last.
            total = [factor * found[k] + k * total[k - 1] for k in range(order)]
        return total


class Factor(NamedTuple):
    """A law, or a part of one: its point masses by position, and its curves."""

    atoms: Mapping[Point, arb]
    curves: Sequence[Curve]

    @classmethod
    def of(cls, density: Formula, place: Positions) -> Self:
        """A density, at the working precision."""
        atoms = {place(at): tight(mass) for at, mass in density.atoms.items()}
        return cls(atoms, [Curve.of(segment, place) for segment in segments_of(density)])

    def tilted(self, tilt: Point) -> "Factor":
        """Times e^(−tilt·x)."""
        atoms = {at: mass * exponential(-tilt * at) for at, mass in self.atoms.items()}
        return Factor(atoms, [curve.tilted(tilt) for curve in self.curves])

    @property
    def mass(self) -> arb:
        """An upper bound on its integral, which is near that."""
        return sum((*self.atoms.values(), *(curve.mass for curve in self.curves)), arb(0)).upper()

    @property
    def places(self) -> list[Point]:
        """Where its masses are, and where its curves start and end."""
        return [*self.atoms, *(end for curve in self.curves for end in (curve.lower, curve.upper))]


class Stencil:
    """What matters of a curve at some accuracy: the part from `start` to `end`.

    `knots` are the curve's own ends that lie in that part, with 1 for the lower and −1 for the
    upper. `width` is that of a tile on which a jet holds; it is infinite for a polynomial.
    """

    def __init__(self, curve: Curve, accuracy: Accuracy) -> None:
        self.curve, self._accuracy, self.jet = curve, accuracy, cache(self._jet)
        slope, bend, degree = abs(near(curve.slope)), near(curve.bend), curve.polynomial.degree()

        def root(depth: float, bend: arb) -> arb:
            """Where slope·u + bend·u² comes to `depth`."""
            return 2 * depth / (slope + (slope**2 + 4 * bend * depth).sqrt())

        reach: Point = math.inf
        self.width, self.order = math.inf, degree + 1
        if curve.slope or curve.bend:
            reach = _short(root(accuracy.nats + 2 + 12 * degree, bend / 2))
            far = root(accuracy.steps, bend)  # The best circle for Cauchy's bound.
            widest = (
                far * (-(slope * far + bend * far**2 / 2 + accuracy.nats) / accuracy.steps).exp()
            )
            self.width = _short(widest.min(STEEPEST / slope) if curve.slope else widest)
            self.order = accuracy.steps + degree
        self.start = max(curve.lower, curve.origin - reach)
        self.end = min(curve.upper, curve.origin + reach)
        ends = (curve.lower, self.start, 1), (curve.upper, self.end, -1)
        self.knots = {own: sign for own, kept, sign in ends if own == kept}
        extent = near(max(self.end - curve.origin, curve.origin - self.start))
        self.peak = arb_poly([*map(abs, curve.polynomial.coeffs())])(extent).upper()
        self.lost_peak = arb(0)
        if len(self.knots) < 2:
            self.lost_peak = self.peak * accuracy.share * arb(-2 - 12 * degree).exp()
        self.lost_mass = self.lost_peak * extent

    def _jet(self, at: Point) -> tuple[Jet, list[arb]]:
        """The jet at a point, and for each k the most that its last k terms come to on a tile."""
        derivatives = self.curve.derivatives(at, self.order)
        if math.isinf(self.width):
            return Jet.of(derivatives), [arb(0)]
        sizes = [
            abs(d) * t for d, t in zip(derivatives, self._accuracy.terms(self.width), strict=False)
        ]
        return Jet.of(derivatives), [s.upper() for s in accumulate(sizes[::-1], initial=arb(0))]

    def needed(self, at: Point, weight: arb, tolerance: arb) -> tuple[Jet, arb]:
        """The jet at a point, less the terms that a `weight` makes negligible; and their sum."""
        jet, rests = self.jet(at)
        spared = max(bisect_left(rests, (tolerance / weight).mid()) - 1, 0)
        return jet.cut(jet.order - spared), rests[spared] * weight


class Kernel:
    """What matters of a factor at some accuracy, and bounds on the mass and density left out."""

    def __init__(self, factor: Factor, accuracy: Accuracy) -> None:
        self.factor, self.mass = factor, factor.mass
        least = self.mass * accuracy.share
        self.atoms = {at: mass for at, mass in factor.atoms.items() if not mass < least}
        every = [Stencil(curve, accuracy) for curve in factor.curves]
        self.stencils = [each for each in every if not each.curve.mass < least]
        faint = [each for each in every if each not in self.stencils]
        self.lost_mass = total(
            *(mass for at, mass in factor.atoms.items() if at not in self.atoms),
            *(each.curve.mass for each in faint),
            *(each.lost_mass for each in self.stencils),
        )
        self.lost_peak = total(*(s.peak for s in faint), *(s.lost_peak for s in self.stencils))

    @property
    def knots(self) -> list[Point]:
        """Where it has a point mass, or is not smooth."""
        return [*self.atoms, *(at for stencil in self.stencils for at in stencil.knots)]

    @property
    def width(self) -> Point:
        """That of its narrowest tiles; 0 if it has only point masses."""
        return min((stencil.width for stencil in self.stencils), default=0)

    @property
    def is_bell(self) -> bool:
        """Whether it is one whole normal curve, as far as the accuracy can tell."""
        return len(self.stencils) == 1 and not self.knots

    def align(self, unit: Point) -> Self:
        """Narrow its tiles to a power of 2 times a unit, so that those of all kernels nest."""
        for stencil in self.stencils:
            if math.isfinite(stencil.width):
                halvings = floor_midpoint(near(stencil.width / unit).log_base(2))
                stencil.width = unit * mpq(2) ** halvings
        return self


def bell_sum(counted: Iterable[tuple[Kernel, int]], accuracy: Accuracy) -> Kernel:
    """The sum of copies of some normal curves, which is one too."""
    mean = variance = mpq(0)
    mass, lost = arb(1), arb(0)
    for kernel, count in counted:
        curve = kernel.stencils[0].curve
        mean, variance = mean + count * curve.origin, variance + count / curve.bend
        mass *= (curve.polynomial[0] * (2 * arb.pi() / near(curve.bend)).sqrt()) ** count
        lost += 2 * count * kernel.lost_mass / kernel.mass
    height = arb_poly([mass / (2 * arb.pi() * near(variance)).sqrt()])
    whole = Curve(-math.inf, math.inf, mean, height, mpq(0), 1 / variance)
    found = Kernel(Factor({}, [whole]), accuracy)
    found.lost_mass = total(found.lost_mass, lost * mass)
    found.lost_peak = total(found.lost_peak, lost * height[0])
    return found


def total(*bounds: arb) -> arb:
    """An upper bound on a sum."""
    return sum(bounds, arb(0)).upper()


def _short(value: arb) -> Point:
    """A position of a few bits, near a ball."""
    with ctx.workprec(16):
        return centre(value.mid() * 1)
