"""Chances and densities of sums of laws, to a relative accuracy, however far out in a tail.

Tiles are good only to a share of a function's peak. So each law is first multiplied by
e^(−tilt·x), with the tilt of the best Chernoff bound, which brings the peak to where it is needed.
That commutes with convolution. Entries of a table that are near enough share one tilt.
"""

import math
from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import TypeVar

import sympy
from flint import arb, ctx
from gmpy2 import mpq

from symctsn.arithmetic.budget import Budget
from symctsn.arithmetic.precision import Undecided, refine, working_precision
from symctsn.base.errors import PrecisionError
from symctsn.piecewise.normal import Formula, segments_of
from symctsn.piecewise.tiles.curves import Factor
from symctsn.piecewise.tiles.jets import Accuracy, Point, Positions, centre, exponential, near
from symctsn.piecewise.tiles.sums import Counts, Sums
from symctsn.piecewise.tiles.tiling import Measure, Tiling

Key = TypeVar("Key")

_SLACK = 40  # A tilt is shared, or left out, if that costs no more than this many nats.
_GUARD_BITS = 64  # Terms cancel, by about e^(4.5·RADIUS²).
_MAX_EXTRA_BITS = 1500
_FAINT = -(2**64)  # The logarithm of a chance that is all but sure to add nothing to any result.
_SEARCH_STEPS = 100_000  # For the best tilt of one entry: about ten seconds.


class Variable(ABC):
    """The Q of a sum: a law that can be tilted, and that is then known by its moments."""

    @property
    @abstractmethod
    def least(self) -> tuple[Point, arb]:
        """Its least value, and the point mass there."""

    @property
    @abstractmethod
    def places(self) -> list[Point]:
        """Some values that show where it lies, and on what scales."""

    @abstractmethod
    def mass(self, tilt: Point, budget: Budget) -> arb:
        """E[e^(−tilt·Q)], to within a small factor. Any search for it spends from the budget."""

    @abstractmethod
    def measure(self, tilt: Point, accuracy: Accuracy) -> Measure:
        """Its law times e^(−tilt·x)."""


class Constant(Variable):
    """A Q that does not vary."""

    def __init__(self, value: Point) -> None:
        self._value = value

    @property
    def least(self) -> tuple[Point, arb]:
        return self._value, arb(1)

    @property
    def places(self) -> list[Point]:
        return [self._value]

    def mass(self, tilt: Point, budget: Budget) -> arb:
        return exponential(-tilt * self._value)

    def measure(self, tilt: Point, accuracy: Accuracy) -> Measure:
        point = Tiling.point(self._value, accuracy)
        mass = exponential(-tilt * self._value)
        return Tiling([], {self._value: mass}, mass, point.error, accuracy)


class Tails:
    """Sums of copies of some laws, and of a Q that `variable` makes at the working precision."""

    def __init__(self, laws: Sequence[Formula], variable: Callable[[Positions], Variable]) -> None:
        self._laws, self._variable, self._place = laws, variable, Positions(ctx.prec + 1024)
        self._degree = max(
            (len(s.coefficients) - 1 for f in laws for s in segments_of(f)), default=0
        )
        self._factors, self._other = self._made()
        bells = [curve for factor in self._factors for curve in factor.curves if curve.bend]
        places = [*self._other.places, *(at for f in self._factors for at in f.places)]
        places += [c.origin + w * centre(near(c.bend).rsqrt()) for c in bells for w in (-1, 1)]
        finite = sorted({mpq(0), *(at for at in places if math.isfinite(at))})
        self._spread = finite[-1] - finite[0] or mpq(1)
        finest = min((1 / near(curve.bend).sqrt() for curve in bells), default=near(self._spread))
        self._scale_bits = max(0, math.ceil(float((near(self._spread) / finest).log_base(2))))
        self._logs: dict[Point, list[Point]] = {}

    def below(
        self, table: Collection[Counts], strict: bool = True, bound_faint: bool = False
    ) -> dict[Counts, arb]:
        """P(Q + the sum < 0), or if not `strict` P(… ≤ 0), for each of some counts.

        With `bound_faint`, a chance below e^(−2⁶⁴) is only bounded: it is a ball around zero.
        """
        found, by_tilt = {}, defaultdict[Point, dict[Counts, int]](dict)
        lows = [min(factor.places) for factor in self._factors]
        floor, mass = self._other.least
        for counts in table:
            used = [(f, low, n) for f, low, n in zip(self._factors, lows, counts, strict=True) if n]
            if (least := floor + sum(n * low for _, low, n in used)) < 0:
                bounds = self._chernoff(counts, 1, _FAINT if bound_faint else -math.inf)
                if bound_faint and min(bounds.values()) < _FAINT:
                    found[counts] = arb(0, exponential(min(bounds.values()) / 2))
                else:
                    tilt, lost = _plainest(bounds)
                    by_tilt[tilt][counts] = lost
            else:
                masses = (f.atoms.get(low, arb(0)) ** n for f, low, n in used)
                found[counts] = arb(0) if strict or least else math.prod(masses, start=mass)
        for tilt, entries in by_tilt.items():

            def compute(
                sums: Sums,
                other: Variable,
                accuracy: Accuracy,
                left: list[Counts],
                tilt: Point = tilt,
            ) -> Mapping[Counts, arb]:
                return sums.below(left, other.measure(tilt, accuracy), tilt, strict)

            found.update(self._settled(compute, entries, tilt))
        return found

    def density(self, counts: Counts) -> arb:
        """The density at 0 of Q plus the sum, from the right. It must not be 0."""
        choices = (_plainest(self._chernoff(counts, way)) for way in (1, -1))
        tilt, lost = min(choices, key=lambda choice: choice[0] == 0)

        def compute(
            sums: Sums, other: Variable, accuracy: Accuracy, _: object
        ) -> Mapping[Counts, arb]:
            measure = other.measure(tilt, accuracy)
            parts = (n * each.convolved_at_zero(measure, False) for n, each in sums.whole(counts))
            return {counts: sum(parts, arb(0))}

        return self._settled(compute, {counts: lost}, tilt)[counts]

    def profile(self, counts: Counts) -> Callable[[sympy.Expr], arb]:
        """The density of the sum alone, at any point, to a share of its peak."""
        bits = (accuracy := Accuracy(ctx.prec, self._degree)).bits + _GUARD_BITS + self._scale_bits
        with working_precision(bits):
            parts = list(Sums(self._made()[0], accuracy).whole(counts))

        def value(at: sympy.Expr) -> arb:
            with working_precision(bits):
                point = Tiling.point(-self._place(at), accuracy)
                return sum((n * each.convolved_at_zero(point, False) for n, each in parts), arb(0))

        return value

    def _made(self) -> tuple[list[Factor], Variable]:
        return [Factor.of(law, self._place) for law in self._laws], self._variable(self._place)

    def _settled(
        self,
        compute: Callable[[Sums, Variable, Accuracy, list[Counts]], Mapping[Counts, arb]],
        lost: Mapping[Counts, int],
        tilt: Point,
    ) -> dict[Counts, arb]:
        """Raise the accuracy until each entry, which loses about so many bits, is good enough."""
        bits, found = ctx.prec, dict[Counts, arb]()
        steepness = int(abs(tilt) * self._spread).bit_length()

        def attempt() -> dict[Counts, arb]:
            if (wanted := ctx.prec) > bits + _MAX_EXTRA_BITS:
                raise PrecisionError(
                    "a value of these laws is too far below those around it to be found, as in a "
                    "gap between narrow parts; widen them, or estimate it with sample"
                )
            with working_precision(wanted + _GUARD_BITS + self._scale_bits + steepness):
                (factors, other), accuracy = self._made(), Accuracy(wanted, self._degree)
                left = [c for c in lost if c not in found or found[c].rel_accuracy_bits() < bits]
                sums = Sums([factor.tilted(tilt) for factor in factors], accuracy)
                found.update(compute(sums, other, accuracy, left))
            return found

        return refine(attempt, bits, max(lost.values()))

    def _log_masses(self, tilt: Point, budget: Budget) -> list[Point]:
        """Of each factor, and last of Q."""
        if tilt not in self._logs:
            with working_precision(ctx.prec + 2 * int(abs(tilt) * self._spread).bit_length()):
                budget.spend()
                masses = [factor.tilted(tilt).mass for factor in self._factors]
                masses.append(self._other.mass(tilt, budget))
                if not all(mass.log().is_finite() for mass in masses):
                    raise Undecided
                self._logs[tilt] = [centre(mass.log()) for mass in masses]
        return self._logs[tilt]

    def _chernoff(self, counts: Counts, way: int, enough: float = -math.inf) -> dict[Point, Point]:
        """The logarithm of Chernoff's bound at some tilts of one sign, one of them near the best.

        It is convex, and is tried at the same tilts for all counts. The search ends early at a
        value that is low `enough`.
        """
        tried: dict[Point, Point] = {}
        budget = Budget(
            _SEARCH_STEPS,
            "a chance lies too far out in a tail of these laws for its digits to be found; "
            "widen the normal laws, or move them nearer to the others",
        )

        def bound(tilt: Point) -> Point:
            logs = self._log_masses(tilt, budget)
            tried[tilt] = sum(n * log for n, log in zip((*counts, 1), logs, strict=True))
            return tried[tilt]

        bound(mpq(0))
        best = way * mpq(2) ** math.floor(-math.log2(self._spread) - 3)
        while enough <= bound(best) < min(tried.values()) + 2:
            best *= 2
        best = min(tried, key=tried.__getitem__)
        step = best / 2 if tried[best] >= enough else 0
        while step and max(bound(best - step), bound(best + step)) > tried[best] + 8:
            best, step = min(tried, key=tried.__getitem__), step / 2
        return tried


def _plainest(bounds: Mapping[Point, Point]) -> tuple[Point, int]:
    """The first tilt whose bound is near enough to the best, and the bits that it costs."""
    least = min(bounds.values())
    chosen = next(tilt for tilt, value in bounds.items() if value <= least + _SLACK)
    return chosen, math.ceil((bounds[chosen] - least) / math.log(2))
