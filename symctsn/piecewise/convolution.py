"""The law of a sum with normal parts. It has no formula, but it has values to any precision."""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any, NamedTuple, Self

import sympy
from flint import arb, ctx

from symctsn.arithmetic.precision import working_precision
from symctsn.base.errors import InputError, quote
from symctsn.base.numbers import NumberLike
from symctsn.piecewise.boxes import sum_of_copies
from symctsn.piecewise.combination import Implicit
from symctsn.piecewise.maps import rescaled
from symctsn.piecewise.normal import ExactDensity, parts_of, segments_of
from symctsn.piecewise.numerical import Quantity, from_balls
from symctsn.piecewise.polynomial import terms_of
from symctsn.piecewise.terms import exact
from symctsn.piecewise.tiles.tails import Constant, Tails
from symctsn.piecewise.tiles.taylor import Rounding
from symctsn.piecewise.tiles.tiling import Span, merged

_position = Rounding(2048)  # Fine enough to decide on which side of a knot a point lies.


class _Support(NamedTuple):
    """Where the continuous part of a sum is above 0, by how many terms are off their point masses.

    With `one` such term the density jumps at the ends of an interval. With `several` it is
    continuous, and so is 0 at the ends.
    """

    one: list[Span]
    several: list[Span]


@dataclass(frozen=True, repr=False)
class Convolution(Implicit):
    """The density of a sum of independent variables, some of which have normal parts.

    Its point masses and moments are exact. A value or an integral is a SymPy constant that prints
    to 30 digits, and that `evalf` gives to any number.
    """

    _parts: tuple[tuple[ExactDensity, int], ...]

    @classmethod
    def of(cls, parts: Iterable[tuple[ExactDensity, int]]) -> Self:
        """From laws of mass 1, and how often each is in the sum."""
        counts = Counter[ExactDensity]()
        for law, count in parts:
            counts[law] += count
        return cls(tuple((law, count) for law, count in counts.items() if count > 0))

    @cached_property
    def atoms(self) -> Mapping[sympy.Expr, sympy.Expr]:
        point_masses = []
        for law, count in self._parts:
            polynomial, _ = parts_of(law)
            point_masses.append((polynomial - polynomial.continuous, count))
        return sum_of_copies(point_masses).atoms

    @property
    def support(self) -> tuple[sympy.Expr, sympy.Expr]:
        ends = [[count * end for end in law.support or ()] for law, count in self._parts]
        lower, upper = (sympy.Add(*column) for column in zip(*ends, strict=True))
        return lower, upper

    def __call__(self, at: NumberLike) -> sympy.Expr:
        point = _number(exact(at, "x"))
        return sympy.S.Zero if self._vanishes(point) else Quantity(self, "_value", (point,))

    def lambdify(self, module: str = "numpy") -> Callable[[Any], Any]:
        return from_balls(lambda at: arb(0) if self._vanishes(at) else self._value(at), module)

    def _between(self, start: sympy.Expr, end: sympy.Expr) -> sympy.Expr:
        lower, upper = _position(_number(start)), _position(_number(end))
        spans = self._continuous_support.one + self._continuous_support.several
        if not any(max(a, lower) < min(b, upper) for a, b in spans):
            inside = (mass for at, mass in self.atoms.items() if lower <= _position(at) <= upper)
            return sympy.Add(*inside)
        least, greatest = map(_position, self.support)
        if lower <= least and greatest <= upper:
            return sympy.S.One
        return Quantity(self, "_chance", (start, end))

    def _moment(self, k: int) -> sympy.Expr:
        """The cumulants of independent variables add, and give the moments of their sum."""
        cumulants = [sympy.S.Zero] * k
        for law, count in self._parts:
            for j, cumulant in enumerate(_cumulants(law, k)):
                cumulants[j] += count * cumulant
        moments = [sympy.S.One]
        for cumulant in cumulants:
            moments.append(sympy.expand(cumulant + _moment_less_cumulant(cumulants, moments)))
        return moments[k]

    def _value(self, at: sympy.Expr) -> arb:
        """The density at a point. Only a point far out in a tail needs a tilt of its own."""
        bits = 64 * (ctx.prec // 64 + 2)  # Rounded up, so that the cache serves more calls.
        value = _untilted_density(self, bits)(at)
        if value.rel_accuracy_bits() >= ctx.prec - 8:
            return value
        return self._tails(at, 1).density(self._counts)

    def _chance(self, start: sympy.Expr, end: sympy.Expr) -> arb:
        """P(start ≤ X ≤ end), as a difference of two chances in the nearer tail."""

        def tail(at: sympy.Expr, sign: int, strict: bool) -> arb:
            """P(sign·X < sign·at), or if not `strict` the same with ≤."""
            if not at.is_finite:
                return arb(0)
            return self._tails(at, sign).below([self._counts], strict)[self._counts]

        in_upper_tail = start.is_finite and (end.is_infinite or start > self.mean())
        if in_upper_tail:
            return tail(start, -1, strict=False) - tail(end, -1, strict=True)
        return tail(end, 1, strict=False) - tail(start, 1, strict=True)

    def _tails(self, at: sympy.Expr, sign: int) -> Tails:
        """The law of sign·(X − at), where X is this sum."""
        laws = [rescaled(law, sympy.S(sign)) for law, _ in self._parts]
        return Tails(laws, lambda place: Constant(-sign * place(at)))

    @property
    def _counts(self) -> tuple[int, ...]:
        return tuple(count for _, count in self._parts)

    def _vanishes(self, at: sympy.Expr) -> bool:
        """Whether the density is exactly 0 at a point, which no ball could prove."""
        if at.is_infinite:
            return True
        point, (one, several) = _position(at), self._continuous_support
        return not (any(a <= point < b for a, b in one) or any(a < point < b for a, b in several))

    @cached_property
    def _continuous_support(self) -> _Support:
        points: list[Span] = [(0, 0)]  # Where the sum so far has point masses.
        one: list[Span] = []
        several: list[Span] = []
        for law, count in self._parts:
            atoms = [(at, at) for at in map(_position, law.atoms)]
            spans = [(_position(part.lower), _position(part.upper)) for part in segments_of(law)]
            for _ in range(count):
                several = merged(_sums(several, atoms) + _sums(one + several, spans))
                one = merged(_sums(one, atoms) + _sums(points, spans))
                points = merged(_sums(points, atoms))
        return _Support(one, several)

    def _landmarks(self) -> list[float]:
        mean, sd = float(self.mean()), math.sqrt(float(self.variance()))
        lower = max(float(self.support[0]), mean - 4.5 * sd)
        upper = min(float(self.support[1]), mean + 4.5 * sd)
        jumps = (float(end) for span in self._continuous_support.one for end in span)
        return [lower, upper, *(at for at in (0.0, *jumps) if lower < at < upper)]

    @property
    def _has_continuous_part(self) -> bool:
        return bool(self._continuous_support.one or self._continuous_support.several)

    @cached_property
    def identity(self) -> sympy.Tuple:
        """All that defines it, in a form that SymPy can compare and sort."""
        parts = []
        for law, count in self._parts:
            polynomial, bells = parts_of(law)
            terms = sympy.ordered(sympy.Tuple(*term) for term in terms_of(polynomial))
            parts.append(sympy.Tuple(count, tuple(terms), tuple(map(tuple, bells))))
        return sympy.Tuple(*sympy.ordered(parts))

    def __getstate__(self) -> dict[str, Any]:
        return {"_parts": self._parts}


def _number(value: sympy.Expr) -> sympy.Expr:
    if not value.is_number:
        raise InputError(f"this density has no formula, so it needs a number, not {quote(value)}")
    return value


def _sums(spans: Sequence[Span], others: Sequence[Span]) -> list[Span]:
    """Where a point of one of the `spans` plus a point of one of the `others` may lie."""
    return [(a + c, b + d) for c, d in others for a, b in spans]


def _cumulants(law: ExactDensity, k: int) -> list[sympy.Expr]:
    """κ₁ to κₖ."""
    cumulants: list[sympy.Expr] = []
    moments = [sympy.S.One]
    for j in range(1, k + 1):
        moment = law.moment(j)
        cumulants.append(sympy.expand(moment - _moment_less_cumulant(cumulants, moments)))
        moments.append(moment)
    return cumulants


def _moment_less_cumulant(cumulants: list[sympy.Expr], moments: list[sympy.Expr]) -> sympy.Expr:
    """mⱼ − κⱼ = Σ C(j − 1, i − 1)·κᵢ·mⱼ₋ᵢ for 0 < i < j, from κ₁, κ₂, … and m₀ to mⱼ₋₁."""
    j = len(moments)
    terms = (math.comb(j - 1, i - 1) * cumulants[i - 1] * moments[j - i] for i in range(1, j))
    return sympy.Add(*terms)


@lru_cache(maxsize=8)
def _untilted_density(density: Convolution, bits: int) -> Callable[[sympy.Expr], arb]:
    """One tiling of the density, which serves for every point that is not far out in a tail."""
    with working_precision(bits):
        return density._tails(sympy.S.Zero, 1).untilted_density(density._counts)
