"""Chances and densities of sums of laws, to a relative accuracy, however far out in a tail.

The sum is V = Q plus some copies of each of some laws. For χ, the laws are those of an element's
bias and inputs, and Q is minus its threshold.

Tiles are accurate only to a fraction of a density's peak. So each law is first multiplied by
e^(−tilt·x). Chernoff's bound says that P(V < 0) ≤ E[e^(−tilt·V)] for every tilt ≥ 0, and the tilt
with the least bound brings the peak of V to 0, where it is needed. Any other tilt loses as many
digits as its bound is greater. That loss is accepted if it is small, so that the entries of a table
can share one tilt, and with it their convolutions.
"""

import math
from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Callable, Collection, Mapping, Sequence
from functools import partial

import sympy
from flint import arb, ctx
from gmpy2 import mpq

from symctsn.arithmetic.budget import Budget
from symctsn.arithmetic.precision import Undecided, refine, working_precision
from symctsn.base.errors import PrecisionError
from symctsn.piecewise.normal import ExactDensity, segments_of
from symctsn.piecewise.tiles.curves import BallLaw
from symctsn.piecewise.tiles.sums import Copies, TiltedSums, density_at_zero
from symctsn.piecewise.tiles.taylor import Accuracy, Point, Rounding, exponential, to_ball, to_point
from symctsn.piecewise.tiles.tiling import MomentMeasure, Tiling

_ACCEPTED_LOSS = 40  # A tilt will do if its bound is within this many nats of the least.
_GUARD_BITS = 64  # Taylor terms cancel, by about e^(4.5·RADIUS²).
_POSITION_BITS = 1024  # Irrational knots are rounded to this many bits beyond the precision.
_MAX_EXTRA_BITS = 1500  # The accuracy is raised by no more than this.
_NEGLIGIBLE_LOG = -(2**64)  # The logarithm of a chance that is all but sure to change no result.
_MAX_SEARCH_STEPS = 100_000  # For the best tilt of one entry: about ten seconds.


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
    def measure(self, tilt: Point, accuracy: Accuracy) -> MomentMeasure:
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

    def measure(self, tilt: Point, accuracy: Accuracy) -> MomentMeasure:
        return Tiling.point(self._value, accuracy, mass=exponential(-tilt * self._value))


class Tails:
    """The law of V near 0, at the working precision, for any counts of copies of some laws.

    `variable` makes Q. It is called again whenever the precision is raised. `extent` is the length
    over which Q and single copies of the laws lie.
    """

    def __init__(
        self, laws: Sequence[ExactDensity], variable: Callable[[Rounding], Variable]
    ) -> None:
        self._laws, self._make_q = laws, variable
        self._place = Rounding(ctx.prec + _POSITION_BITS)
        segments = [segment for law in laws for segment in segments_of(law)]
        self._degree = max((len(segment.coefficients) - 1 for segment in segments), default=0)
        self._factors, self._q = self._make_factors(), variable(self._place)
        self.extent, self._scale_bits = _scales(self._factors, self._q)
        self._log_masses_by_tilt: dict[Point, list[Point]] = {}

    def below(
        self, table: Collection[Copies], strict: bool = True, bound_negligible: bool = False
    ) -> dict[Copies, arb]:
        """P(V < 0), or if not `strict` P(V ≤ 0), for each entry of a table.

        With `bound_negligible`, a chance below e^(−2⁶⁴) is only bounded: it is a ball around zero.
        """
        negligible = _NEGLIGIBLE_LOG if bound_negligible else -math.inf
        chances = {}
        lost_bits_by_tilt: dict[Point, dict[Copies, int]] = defaultdict(dict)
        for copies in table:
            least, mass_at_least = self._least(copies)
            if least >= 0:
                chances[copies] = mass_at_least if least == 0 and not strict else arb(0)
                continue
            log_bounds = self._chernoff_bounds(copies, direction=1, low_enough=negligible)
            if min(log_bounds.values()) < negligible:
                chances[copies] = arb(0, exponential(min(log_bounds.values()) / 2))
            else:
                tilt, lost_bits = _choose_tilt(log_bounds)
                lost_bits_by_tilt[tilt][copies] = lost_bits
        compute = partial(TiltedSums.below, strict=strict)
        for tilt, entries in lost_bits_by_tilt.items():
            chances.update(self._refined(compute, entries, tilt))
        return chances

    def density(self, copies: Copies) -> arb:
        """The density of V at 0, from the right. It must not be 0."""
        # 0 may lie in either tail of V, and only a tilt towards that one helps.
        leftward = _choose_tilt(self._chernoff_bounds(copies, direction=1))
        rightward = _choose_tilt(self._chernoff_bounds(copies, direction=-1))
        tilt, lost_bits = rightward if leftward[0] == 0 and rightward[0] != 0 else leftward
        return self._refined(TiltedSums.density, {copies: lost_bits}, tilt)[copies]

    def untilted_density(self, copies: Copies) -> Callable[[sympy.Expr], arb]:
        """The density of the sum without Q, as a function. Its error is relative to its peak."""
        accuracy = Accuracy(ctx.prec, self._degree)
        bits = accuracy.bits + _GUARD_BITS + self._scale_bits
        with working_precision(bits):
            tilings = list(TiltedSums(self._make_factors(), mpq(0), accuracy).tilings(copies))

        def density(at: sympy.Expr) -> arb:
            with working_precision(bits):
                return density_at_zero(tilings, Tiling.point(-self._place(at), accuracy))

        return density

    def _make_factors(self) -> list[BallLaw]:
        """The laws, at the working precision."""
        return [BallLaw.of(law, self._place) for law in self._laws]

    def _least(self, copies: Copies) -> tuple[Point, arb]:
        """The least value of V, and the point mass there."""
        least, mass = self._q.least
        for factor, count in zip(self._factors, copies, strict=True):
            if count > 0:
                low = min(factor.places)
                least += count * low
                mass *= factor.atoms.get(low, arb(0)) ** count
        return least, mass

    def _refined(
        self,
        compute: Callable[[TiltedSums, list[Copies], MomentMeasure], Mapping[Copies, arb]],
        lost_bits: Mapping[Copies, int],
        tilt: Point,
    ) -> dict[Copies, arb]:
        """Compute some entries with one tilt, raising the accuracy until each is good enough.

        `lost_bits` holds the entries, with an estimate of what each loses by that tilt.
        """
        wanted = ctx.prec
        guard_bits = _GUARD_BITS + self._scale_bits + self._exponent_bits(tilt)
        values: dict[Copies, arb] = {}

        def is_good(copies: Copies) -> bool:
            return copies in values and values[copies].rel_accuracy_bits() >= wanted

        def attempt() -> dict[Copies, arb]:
            bits = ctx.prec
            if bits > wanted + _MAX_EXTRA_BITS:
                raise PrecisionError(
                    "a value of these laws is too far below those around it to be found, as in a "
                    "gap between narrow parts; widen them, or estimate it with sample"
                )
            with working_precision(bits + guard_bits):
                accuracy = Accuracy(bits, self._degree)
                factors, q = self._make_factors(), self._make_q(self._place)
                sums = TiltedSums([factor.tilted(tilt) for factor in factors], tilt, accuracy)
                pending = [copies for copies in lost_bits if not is_good(copies)]
                values.update(compute(sums, pending, q.measure(tilt, accuracy)))
            return values

        return refine(attempt, wanted, spare=max(lost_bits.values()))

    def _exponent_bits(self, tilt: Point) -> int:
        """The bits of the whole part of tilt·x, which e^(−tilt·x) loses."""
        return int(abs(tilt) * self.extent).bit_length()

    # The search for a tilt

    @property
    def least_tilt(self) -> Point:
        """A power of 2 that is too small to change any law by much."""
        return mpq(2) ** math.floor(-math.log2(self.extent) - 3)

    def _chernoff_bounds(
        self, copies: Copies, direction: int, low_enough: float = -math.inf
    ) -> dict[Point, Point]:
        """log E[e^(−tilt·V)] by tilt, in the order tried. One of them is close to the least.

        The tilts have the sign of `direction`. They start from 0, and lie on one grid for all
        counts, so that entries can share one. The search ends early at a value that is
        `low_enough`.
        """
        log_bounds: dict[Point, Point] = {}
        budget = Budget(
            _MAX_SEARCH_STEPS,
            "a chance lies too far out in a tail of these laws for its digits to be found; "
            "widen the normal laws, or move them nearer to the others",
        )

        def log_bound(tilt: Point) -> Point:
            logs = self.log_masses(tilt, budget)
            log_bounds[tilt] = sum(n * log for n, log in zip((*copies, 1), logs, strict=True))
            return log_bounds[tilt]

        def best_tilt() -> Point:
            return min(log_bounds, key=lambda tilt: log_bounds[tilt])

        # The logarithm is convex. Double a small tilt until it has clearly begun to rise.
        log_bound(mpq(0))
        tilt = direction * self.least_tilt
        while low_enough <= log_bound(tilt) < min(log_bounds.values()) + 2:
            tilt *= 2
        best = best_tilt()
        if best == 0 or log_bounds[best] < low_enough:
            return log_bounds
        # Then halve a bracket around the best tilt, until it is flat to a few nats.
        step = best / 2
        while max(log_bound(best - step), log_bound(best + step)) > log_bounds[best] + 8:
            best, step = best_tilt(), step / 2
        return log_bounds

    def log_masses(self, tilt: Point, budget: Budget) -> list[Point]:
        """log E[e^(−tilt·X)] for each of the laws, and last for Q."""
        if tilt not in self._log_masses_by_tilt:
            with working_precision(ctx.prec + 2 * self._exponent_bits(tilt)):
                budget.spend()
                masses = [factor.tilted(tilt).mass for factor in self._factors]
                masses.append(self._q.mass(tilt, budget))
                logs = [mass.log() for mass in masses]
                if not all(log.is_finite() for log in logs):
                    raise Undecided
                self._log_masses_by_tilt[tilt] = [to_point(log) for log in logs]
        return self._log_masses_by_tilt[tilt]


def _choose_tilt(log_bounds: Mapping[Point, Point]) -> tuple[Point, int]:
    """The first tilt tried whose bound is close enough to the least, and the bits that it loses."""
    least = min(log_bounds.values())
    chosen = next(tilt for tilt, log in log_bounds.items() if log <= least + _ACCEPTED_LOSS)
    return chosen, math.ceil((log_bounds[chosen] - least) / math.log(2))


def _scales(factors: Sequence[BallLaw], q: Variable) -> tuple[Point, int]:
    """The length over which the laws lie, and the bits by which it exceeds the narrowest of them.

    A normal curve counts as one standard deviation either side of its peak.
    """
    normals = [curve for factor in factors for curve in factor.curves if curve.curvature != 0]
    places = [mpq(0), *q.places, *(at for factor in factors for at in factor.places)]
    for curve in normals:
        sd = to_point(to_ball(curve.curvature).rsqrt())
        places += [curve.origin - sd, curve.origin + sd]
    finite = [at for at in places if math.isfinite(at)]
    extent = max(finite) - min(finite)
    if extent == 0:
        extent = mpq(1)
    narrowest = min(
        (1 / to_ball(curve.curvature).sqrt() for curve in normals), default=to_ball(extent)
    )
    return extent, max(0, math.ceil(float((to_ball(extent) / narrowest).log_base(2))))
