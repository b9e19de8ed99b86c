"""The law of a sum with normal parts. It has no formula, but it has values to any precision."""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any, Self

import sympy
from flint import arb, ctx

from symctsn.arithmetic.precision import working_precision
from symctsn.base.errors import InputError, quote
from symctsn.piecewise.boxes import sum_of_copies
from symctsn.piecewise.combination import Implicit
from symctsn.piecewise.maps import rescaled
from symctsn.piecewise.normal import Formula, parts_of, segments_of
from symctsn.piecewise.numerical import Quantity, from_balls
from symctsn.piecewise.polynomial import terms_of
from symctsn.piecewise.terms import exact
from symctsn.piecewise.tiles.jets import Positions
from symctsn.piecewise.tiles.tails import Constant, Tails
from symctsn.piecewise.tiles.tiling import Span, merged

_PLACE = Positions(2048)  # For deciding what is exactly zero.


@dataclass(frozen=True, repr=False)
class Convolution(Implicit):
    """The density of a sum of independent variables, some of which have normal parts.

    Its point masses and moments are exact. A value or an integral is a SymPy constant that prints
    to 30 digits, and that `evalf` gives to any number.
    """

    _parts: tuple[tuple[Formula, int], ...]

    @classmethod
    def of(cls, parts: Iterable[tuple[Formula, int]]) -> Self:
        """From laws of mass 1, and how often each is in the sum."""
        counts = Counter[Formula]()
        for law, count in parts:
            counts[law] += count
        return cls(tuple((+counts).items()))

    @cached_property
    def atoms(self) -> Mapping[sympy.Expr, sympy.Expr]:
        polynomials = ((parts_of(law)[0], count) for law, count in self._parts)
        return sum_of_copies((each - each.continuous, count) for each, count in polynomials).atoms

    @property
    def support(self) -> tuple[sympy.Expr, sympy.Expr]:
        ends = [[count * end for end in law.support or ()] for law, count in self._parts]
        lower, upper = (sympy.Add(*column) for column in zip(*ends, strict=True))
        return lower, upper

    def __call__(self, at: object) -> sympy.Expr:
        point = _number(exact(at, "x"))
        return sympy.S.Zero if self._vanishes(point) else Quantity(self, "_value", (point,))

    def lambdify(self, module: str = "numpy") -> Callable[[Any], Any]:
        return from_balls(lambda at: arb(0) if self._vanishes(at) else self._value(at), module)

    def _between(self, start: sympy.Expr, end: sympy.Expr) -> sympy.Expr:
        lower, upper = (_PLACE(_number(each)) for each in (start, end))
        spans = merged(span for each in self._spans for span in each)
        if not any(max(a, lower) < min(b, upper) for a, b in spans):
            inside = (mass for at, mass in self.atoms.items() if lower <= _PLACE(at) <= upper)
            return sympy.Add(*inside)
        least, greatest = map(_PLACE, self.support)
        whole = lower <= least and greatest <= upper
        return sympy.S.One if whole else Quantity(self, "_chance", (start, end))

    def _moment(self, k: int) -> sympy.Expr:
        """Cumulants add. The j-th moment is Σ C(j−1, i−1)·κᵢ·(the moment of order j − i)."""

        def lesser(cumulants: list[sympy.Expr], moments: list[sympy.Expr]) -> sympy.Expr:
            j = len(moments)
            terms = (math.comb(j - 1, i) * cumulants[i] * moments[j - 1 - i] for i in range(j - 1))
            return sympy.Add(*terms)

        summed = [sympy.S.Zero] * k
        for law, count in self._parts:
            moments, cumulants = [sympy.S.One], list[sympy.Expr]()
            for j in range(k):
                cumulants.append(sympy.expand(law.moment(j + 1) - lesser(cumulants, moments)))
                moments.append(law.moment(j + 1))
                summed[j] += count * cumulants[j]
        moments = [sympy.S.One]
        for j in range(k):
            moments.append(sympy.expand(summed[j] + lesser(summed, moments)))
        return moments[k]

    def _value(self, at: sympy.Expr) -> arb:
        found = _profile(self, 64 * (ctx.prec // 64 + 2))(at)
        if found.rel_accuracy_bits() >= ctx.prec - 8:
            return found
        return self._tails(at, 1).density(self._counts)

    def _chance(self, start: sympy.Expr, end: sympy.Expr) -> arb:
        """A difference of two chances of the nearer tail."""
        way = -1 if start.is_finite and (end.is_infinite or start > self.mean()) else 1
        far, close = (start, end)[::way]
        whole, beyond = (
            self._tails(at, way).below([self._counts], strict)[self._counts] if at.is_finite else 0
            for at, strict in ((close, False), (far, True))
        )
        return arb(whole - beyond)

    def _tails(self, at: sympy.Expr, way: int) -> Tails:
        laws = [rescaled(law, sympy.S(way)) for law, _ in self._parts]
        return Tails(laws, lambda place: Constant(-way * place(at)))

    @property
    def _counts(self) -> tuple[int, ...]:
        return tuple(count for _, count in self._parts)

    def _vanishes(self, at: sympy.Expr) -> bool:
        point, (jumping, rising) = _PLACE(at), self._spans
        return at.is_infinite or not (
            any(a <= point < b for a, b in jumping) or any(a < point < b for a, b in rising)
        )

    @cached_property
    def _spans(self) -> tuple[list[Span], list[Span]]:
        """Where it is above 0: with one part of the sum off its point masses, and with more."""
        points: list[Span] = [(0, 0)]
        one, more = list[Span](), list[Span]()
        for law, count in self._parts:
            atoms = [(at, at) for at in map(_PLACE, law.atoms)]
            own = [(_PLACE(each.lower), _PLACE(each.upper)) for each in segments_of(law)]
            for _ in range(count):
                more = merged(_added(more, atoms) + _added(one + more, own))
                one = merged(_added(one, atoms) + _added(points, own))
                points = merged(_added(points, atoms))
        return one, more

    def _landmarks(self) -> list[float]:
        mean, sd = float(self.mean()), math.sqrt(float(self.variance()))
        lower, upper = (
            max(float(self.support[0]), mean - 4.5 * sd),
            min(float(self.support[1]), mean + 4.5 * sd),
        )
        knots = (float(end) for span in self._spans[0] for end in span)
        return [lower, upper, *(at for at in (0.0, *knots) if lower < at < upper)]

    @property
    def _has_curve(self) -> bool:
        return any(self._spans)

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


def _added(spans: Iterable[Span], others: Iterable[Span]) -> list[Span]:
    return [(a + c, b + d) for c, d in others for a, b in spans]


@lru_cache(maxsize=8)
def _profile(density: Convolution, bits: int) -> Callable[[sympy.Expr], arb]:
    """The density with no tilt, which serves for every point that is not far out."""
    with working_precision(bits):
        return density._tails(sympy.S.Zero, 1).untilted_density(density._counts)
