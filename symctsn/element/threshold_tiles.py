"""The threshold as the last variable of a tiled sum: its moments in any bin, under any tilt.

Its point masses and straight stretches are a law like any other. On the fold it is integrated by
Gauss–Legendre quadrature in the fold's parameter, on panels that are first halved until each is
negligible or tame. The error is taken to be the whole difference between two rules.
"""

import heapq
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import count
from typing import NamedTuple

import sympy
from flint import arb, arb_poly, ctx
from gmpy2 import mpq

from symctsn.arithmetic.balls import Real, ball, tight
from symctsn.arithmetic.budget import Budget
from symctsn.arithmetic.gauss import legendre, rung
from symctsn.arithmetic.precision import Undecided, refine_one
from symctsn.element.threshold import Arc, Plateau, Ramp, Threshold
from symctsn.model.element import Element
from symctsn.piecewise.tiles.convolution import convolve
from symctsn.piecewise.tiles.curves import STEEPEST, Curve, Factor, Kernel, total
from symctsn.piecewise.tiles.jets import RADIUS, Accuracy, Point, Positions, centre, near
from symctsn.piecewise.tiles.tails import Variable
from symctsn.piecewise.tiles.tiling import Measure, Sizes, Tiling, merged
from symctsn.sigmoids.fold_balls import NOT_CONVERGED

_MAX_PANELS = 20_000  # In the search for the self-weight's mass, at one tilt.
_MAX_HALVINGS = 200  # In one integral.
_SPREAD = 2**32  # How an error in the moments grows as a jet is carried across its tile.


class Level(Variable):
    """Q = `way`·T, at the working precision of its making."""

    def __init__(self, side: str, element: Element, way: int, place: Positions) -> None:
        def position(level: Real) -> Point:
            return way * (centre(level.ball) if level.exact is None else place(level.exact))

        atoms: dict[Point, arb] = defaultdict(arb)
        curves, self._paths = [], []
        for stretch in Threshold(side, element).stretches:
            if isinstance(stretch, Plateau):
                atoms[position(stretch.low)] += tight(stretch.mass)
            elif isinstance(stretch, Ramp):
                curves.append(Curve.of(stretch.density.moved(sympy.S(way), sympy.S.Zero), place))
            elif isinstance(stretch, Arc):
                levels = position(stretch.low), position(stretch.high)
                self._paths.append(_Path(stretch, way, levels, Curve.of(stretch.weights, place)))
        self._straight = Factor(dict(atoms), curves)

    @property
    def least(self) -> tuple[Point, arb]:
        return (at := min(self.places)), self._straight.atoms.get(at, arb(0))

    @property
    def places(self) -> list[Point]:
        origins = (curve.origin for curve in self._straight.curves)
        return [*self._straight.places, *origins, *(at for p in self._paths for at in p.levels)]

    def mass(self, tilt: Point, budget: Budget) -> arb:
        straight = self._straight.tilted(tilt).mass
        return _panels(self._paths, tilt, straight, arb(1) / 16, 3, budget).mass

    def measure(self, tilt: Point, accuracy: Accuracy) -> Measure:
        straight = self._straight.tilted(tilt)
        budget = Budget(
            _MAX_PANELS, "the quadrature along the fold did not find the self-weight's mass"
        )
        found = _panels(self._paths, tilt, straight.mass, accuracy.share, 40, budget)
        return _Measure(straight, found, tilt, accuracy)


class _Node(NamedTuple):
    """A point of a path: s, w and Q; and the log of the tilted density, with its slopes in w."""

    parameter: arb
    weight: arb
    level: Point
    log: arb
    slopes: tuple[arb, arb]


class _Path:
    """An arc of the fold, the `levels` of its ends, and the self-weight's density on it."""

    def __init__(self, arc: Arc, way: int, levels: tuple[Point, Point], curve: Curve) -> None:
        self.fold, self.levels, self._way = arc.fold, levels, way
        ends = zip((arc.bottom, arc.top), levels, strict=True)
        self._ends = sorted(ends, key=lambda end: end[0].weight.ball.mid())
        self._origin, self._slope, self._bend = map(near, (curve.origin, curve.slope, curve.bend))
        self._polynomial = curve.polynomial
        reach = near(curve.upper - curve.lower) if curve.polynomial.degree() else arb(0)
        self.height = arb_poly([*map(abs, curve.polynomial.coeffs())])(reach).upper()

    def ends(self, tilt: arb) -> list[_Node | None]:
        """Its ends, by rising weight. One that is infinitely far is `None`."""
        return [
            self.node(place.parameter.ball.mid(), tilt)._replace(level=level)
            if place.weight.ball.is_finite()
            else None
            for place, level in self._ends
        ]

    def blur(self, tilt: arb) -> arb:
        """The mass that it may gain or lose as its ends are rounded."""
        ends = (place.parameter.ball for place, _ in self._ends if place.weight.ball.is_finite())
        return total(*(abs(self.sample(end, tilt)[1]) * end.rad() for end in ends))

    def node(self, parameter: arb, tilt: arb) -> _Node:
        weight, level = self.fold.weight(parameter)[0], self._way * self.fold.level(parameter)[0]
        u, pull = weight - self._origin, self.pull(self.fold.output(parameter)[0], tilt)
        log = (self._slope - self._bend * u / 2) * u - tilt * level
        if not log.is_finite():
            raise Undecided
        return _Node(parameter, weight, centre(level), log, (self._slope - self._bend * u, pull))

    def pull(self, output: arb, tilt: arb) -> arb:
        """The slope of −tilt·Q in w, where the sigmoid has some output."""
        return tilt * self._way * self.fold.sign * output

    def between(self, start: _Node, end: _Node | None, tilt: arb) -> _Node:
        """The middle of a panel; or a point further out, if it has no end."""
        fold, sigmoid = self.fold, self.fold.sigmoid
        here = fold.variable_at(start.parameter)
        if end is not None:
            step = (fold.variable_at(end.parameter) - here) / 2
        else:
            unit = ball((sigmoid.upper - sigmoid.lower) * sigmoid.critical_weight) / 4
            outward = arb(-1) if fold.branch.end.is_finite else fold.sign * unit
            step = (here - fold.variable_at(ball(sigmoid.inflection))) / 2 + outward
        return self.node(fold.parameter_at((here + step).mid())[0].mid(), tilt)

    def sample(self, parameter: arb, tilt: arb) -> tuple[arb, arb]:
        """Q, and the tilted density in the parameter."""
        weight, rate = self.fold.weight(parameter)
        u, level = weight - self._origin, self._way * self.fold.level(parameter)[0]
        log = (self._slope - self._bend * u / 2) * u - tilt * level
        return level, self._polynomial(u) * log.exp() * abs(rate)

    def crossing(self, level: Point, start: _Node, end: _Node) -> arb:
        """The parameter at which Q has a value, or the end that is nearer to that."""
        below, above = sorted((start, end), key=lambda node: self._way * node.level)
        try:
            if self._way * below.level < self._way * level < self._way * above.level:
                return self.fold.crossing(near(self._way * level), below[0], above[0]).mid()
        except Undecided:  # It is an end, as far as the precision can tell.
            pass
        return min(start, end, key=lambda node: abs(node.level - level)).parameter


class _Panels(NamedTuple):
    """The panels that matter; the rough mass of the whole law; and a bound on what is left out."""

    kept: list[tuple[_Path, _Node, _Node]]
    mass: arb
    lost: arb


def _panels(
    paths: Sequence[_Path], tilt: Point, mass: arb, share: arb, tame: int, budget: Budget
) -> _Panels:
    """Halve the heaviest panel, until its log density is within `tame` or the rest is a `share`."""
    rate, serial, kept = near(tilt), count(), []
    heap: list[tuple[arb, int, _Path, _Node, _Node | None, arb]] = []

    def push(path: _Path, start: _Node, end: _Node | None) -> None:
        if end is None:  # Only a normal density has no end, and it falls ever faster.
            fall = -start.slopes[0] - start.slopes[1].max(path.pull(ball(path.fold.limit), rate))
            bound, change = (start.log.exp() / fall if fall > 0 else arb.pos_inf()), arb.pos_inf()
        else:  # Each slope is monotone, so the ends bound their sum.
            width, pairs = (
                abs(end.weight - start.weight),
                [*zip(start.slopes, end.slopes, strict=True)],
            )
            rise = sum((a.max(b) for a, b in pairs), arb(0))
            fall = -sum((a.min(b) for a, b in pairs), arb(0))
            top = (start.log + width * rise.max(0)).min(end.log + width * fall.max(0))
            bound, change = top.upper().exp() * width, width * rise.max(fall)
        heapq.heappush(
            heap, (-(bound * path.height).upper(), next(serial), path, start, end, change)
        )

    for path in paths:
        push(path, *path.ends(rate))  # type: ignore[arg-type]
    while heap and not -heap[0][0] * len(heap) < mass * share:
        budget.spend()
        _, _, path, start, end, change = heapq.heappop(heap)
        if end is not None and (start.level == end.level or not start.weight != end.weight):
            raise Undecided
        if end is not None and change < tame:
            kept.append((path, start, end))
            middle = (start.log + end.log) / 2
            mass += (middle.exp() * abs(end.weight - start.weight) * path.height).mid()
        else:
            push(path, start, between := path.between(start, end, rate))
            push(path, between, end)
    lost = total(*(-entry[0] for entry in heap), *(path.blur(rate) for path in paths))
    return _Panels(kept, mass, lost)


class _Measure(Measure):
    """The tilted law of Q. Its density may have no bound."""

    def __init__(self, straight: Factor, panels: _Panels, tilt: Point, accuracy: Accuracy) -> None:
        self._panels, self._tilt, self._accuracy = panels.kept, near(tilt), accuracy
        self._tolerance = panels.mass * accuracy.share
        faint = [curve for curve in straight.curves if curve.mass < self._tolerance]
        kernel = Kernel(Factor({}, [c for c in straight.curves if c not in faint]), accuracy)
        self._tilings = [
            convolve(
                Tiling.point(mpq(0), accuracy), Kernel(Factor({}, [s.curve]), accuracy), accuracy
            )
            for s in kernel.stencils
        ]
        self.atoms = {at: m for at, m in straight.atoms.items() if not m < self._tolerance}
        levels = (sorted((start.level, end.level)) for _, start, end in self._panels)
        self.spans = merged([*map(tuple, levels), *(s for t in self._tilings for s in t.spans)])
        lost = [m for at, m in straight.atoms.items() if at not in self.atoms]
        lost += [*(curve.mass for curve in faint), *(each.error.mass for each in self._tilings)]
        arcs = (
            (start.log.max(end.log) + 1).exp() * abs(end.weight - start.weight) * path.height
            for path, start, end in self._panels
        )
        self.size = Sizes(total(straight.mass, panels.mass, *arcs), arb.pos_inf())
        self.error = Sizes(total(panels.lost, kernel.lost_mass, *lost), arb(0))
        self._known, self._size = cache(self._moments), accuracy.bits / 6

    def moments(self, start: Point, end: Point, anchor: Point, order: int) -> arb_poly:
        whole = self._accuracy.order
        return self._known(start, end, anchor, 8 if order <= 8 else whole)

    def _moments(self, start: Point, end: Point, anchor: Point, order: int) -> arb_poly:
        found = sum((each.moments(start, end, anchor, order) for each in self._tilings), arb_poly())
        # On a tile, a function's k-th derivative is at most this, times its peak.
        width = near(max(end - anchor, anchor - start))
        growth = [
            (RADIUS**k * arb.fac_ui(k).sqrt()).max(STEEPEST**k) / width**k for k in range(order)
        ]
        for path, first, last in self._panels:
            if start < max(first.level, last.level) and min(first.level, last.level) < end:
                crossings = (path.crossing(level, first, last) for level in (start, end))
                a, b = map(path.fold.variable_at, crossings)
                a, b = (a, b) if a.mid() < b.mid() else (b, a)
                halvings = Budget(_MAX_HALVINGS, NOT_CONVERGED)
                found += self._integral(path, a, b, near(anchor), growth, halvings)
        return found

    def _integral(
        self, path: _Path, a: arb, b: arb, anchor: arb, growth: list[arb], halvings: Budget
    ) -> arb_poly:
        """Grow the rule until two sizes agree; halve the panel if that takes too many nodes."""
        series, middle, half = self._accuracy.series(len(growth)), (a + b) / 2, (b - a) / 2

        def rules() -> Iterator[arb_poly]:
            size = rung(self._size)
            while size <= 48 + self._accuracy.bits // 2:
                found = arb_poly()
                for node, weight in legendre(size, ctx.prec):
                    parameter, rate = path.fold.parameter_at(middle + half * node)
                    level, density = path.sample(parameter, self._tilt)
                    found += series.exp(anchor - level) * (density * abs(rate) * weight * half)
                yield found
                size = rung(size + 1)

        coarse = None
        for fine in rules():
            if coarse is not None:
                gaps = (fine - coarse).coeffs()  # More nodes cannot close one that is rounding.
                sure = (gap.abs_lower() * most for gap, most in zip(gaps, growth, strict=False))
                if not total(*sure) * _SPREAD > self._tolerance:
                    return fine + arb_poly([arb(0, abs(gap.mid())) for gap in gaps])
            coarse = fine
        halvings.spend()
        halves = (a, middle.mid()), (middle.mid(), b)
        return sum((self._integral(path, *e, anchor, growth, halvings) for e in halves), arb_poly())


def mean_threshold(side: str, element: Element) -> arb:
    """E[T], at the working precision."""

    def compute() -> arb:
        accuracy = Accuracy(ctx.prec - 16, 0)
        measure = Level(side, element, 1, Positions(ctx.prec)).measure(mpq(0), accuracy)
        found = sum((mass * near(at) for at, mass in measure.atoms.items()), arb(0))
        for start, end in measure.spans:
            moments = measure.moments(start, end, start, 2)
            found += moments[0] * near(start) - moments[1]
        reach = max(abs(end) for span in (*measure.spans, (1, *measure.atoms)) for end in span)
        return found + arb(0, total(measure.error.mass * 4 * near(mpq(reach))))

    return refine_one(compute, ctx.prec, 16)
