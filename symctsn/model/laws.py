"""The law from which a parameter is drawn. A new law is one class here."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import Any, NamedTuple, Self

import sympy

from symctsn.base import numbers
from symctsn.base.errors import InputError
from symctsn.base.pickles import stored
from symctsn.piecewise.boxes import box, point_mass
from symctsn.piecewise.maps import split_at
from symctsn.piecewise.polynomial import PiecewisePolynomial, terms_of
from symctsn.piecewise.terms import at_most, in_order

Step = tuple[sympy.Expr, sympy.Expr, sympy.Expr]
"""Where a constant density starts and ends, and its height."""


class Interval(NamedTuple):
    """A closed interval with exact ends, which may coincide."""

    lower: sympy.Rational
    upper: sympy.Rational

    def __str__(self) -> str:
        return f"[{numbers.plain(self.lower)}, {numbers.plain(self.upper)}]"

    @property
    def centre(self) -> sympy.Rational:
        """The midpoint."""
        return (self.lower + self.upper) / 2

    @property
    def half_width(self) -> sympy.Rational:
        """The distance from the centre to either end."""
        return (self.upper - self.lower) / 2


def read_interval(value: object, name: str) -> Interval:
    """A user's pair of bounds."""
    ends = Interval(*(numbers.bound(e, f"a bound of {name}") for e in numbers.pair(value, name)))
    if ends.lower > ends.upper:
        raise InputError(f"{name} {ends} is reversed; give the lower bound first")
    return ends


@stored
class Law(ABC):
    """An immutable, hashable law. From its density, draws, text and record the rest follows."""

    __slots__ = ()

    @property
    @abstractmethod
    def density(self) -> PiecewisePolynomial:
        """The exact density, point masses included."""

    @abstractmethod
    def draw(self, shares: Any) -> Any:
        """An array of draws: the quantile at each of some numbers that are uniform on [0, 1)."""

    @abstractmethod
    def record(self) -> Any:
        """The law for JSON, with exact numbers as text."""

    @abstractmethod
    def __str__(self) -> str: ...

    def source(self) -> str:
        """Python source that gives the law as an argument of `Ensemble`."""
        return repr(self)

    @property
    def masses(self) -> Mapping[sympy.Expr, sympy.Expr]:
        """The point masses, by position."""
        return self.density.atoms

    @property
    def support(self) -> Interval:
        """The least and the greatest value."""
        return Interval._make(self.density.support or ())

    @property
    def steps(self) -> list[Step] | None:
        """The continuous part from left to right, if it is constant between its knots."""
        terms = terms_of(self.density.continuous)
        if any(term.order > 1 for term in terms):
            return None
        rises = {term.knot: term.weight for term in terms}
        knots = in_order(rises)
        heights = zip(pairwise(knots), accumulate(map(rises.get, knots)), strict=False)
        return [(*ends, height) for ends, height in heights if height != 0]

    def parts(self) -> tuple[PiecewisePolynomial, PiecewisePolynomial]:
        """The density up to 0, and above it."""
        return split_at(self.density, sympy.S.Zero)

    def above(self, level: sympy.Expr) -> tuple[sympy.Expr, "Law"]:
        """The chance of a value above a level, and the law given that it is, if it can be."""
        chance = 1 - self.density.cdf(level)
        return chance, _Above(self, level, chance) if chance != 0 else self

    def widened(self, half_width: sympy.Rational, name: str) -> "Law":
        """The law of the same shape and centre whose support has another half-width."""
        raise InputError(f"{name}, {self}, has no width to vary; give it as a pair (lower, upper)")


class Uniform(Law, Interval):
    """The uniform law on an interval, or a constant. It unpacks, and compares, as a pair."""

    __slots__ = ()
    __str__ = Interval.__str__

    @classmethod
    def read(cls, value: object, name: str) -> Self:
        """From a user's pair of bounds."""
        return cls(*read_interval(value, name))

    @property
    def density(self) -> PiecewisePolynomial:
        lower, upper = self
        return point_mass(lower) if lower == upper else box(lower, upper) / (upper - lower)

    def draw(self, shares: Any) -> Any:
        values = shares * float(self.upper - self.lower)
        values += float(self.lower)
        return values

    def record(self) -> list[str]:
        return [*map(numbers.plain, self)]

    def source(self) -> str:
        return f"({', '.join(map(numbers.literal, self))})"

    def widened(self, half_width: sympy.Rational, name: str) -> Self:
        return self.read((self.centre - half_width, self.centre + half_width), name)

    # These need no density, which is slow to simplify if `above` has made an end irrational.

    @property
    def masses(self) -> Mapping[sympy.Expr, sympy.Expr]:
        return {self.lower: sympy.S.One} if self.lower == self.upper else {}

    @property
    def support(self) -> Interval:
        return Interval(*self)

    @property
    def steps(self) -> list[Step]:
        return [] if self.masses else [(self.lower, self.upper, 1 / (self.upper - self.lower))]

    def above(self, level: sympy.Expr) -> tuple[sympy.Expr, Law]:
        if at_most(self.upper, level):
            return sympy.S.Zero, self
        if at_most(level, self.lower):
            return sympy.S.One, self
        return (self.upper - level) / (self.upper - self.lower), Uniform(level, self.upper)


@dataclass(frozen=True)
class _Above(Law):
    """A law, given that its value is above a level, as it is with this `chance`."""

    law: Law
    level: sympy.Expr
    chance: sympy.Expr

    @property
    def density(self) -> PiecewisePolynomial:
        tail: PiecewisePolynomial = split_at(self.law.density, self.level)[1] / self.chance
        return tail

    def draw(self, shares: Any) -> Any:
        return self.law.draw(1 - float(self.chance) * (1 - shares))

    def record(self) -> dict[str, Any]:
        return {"law": self.law.record(), "above": str(self.level)}

    def __str__(self) -> str:
        return f"{self.law} above {self.level}"


def read_law(value: object, name: str) -> Law:
    """A user's law. A pair is uniform between its ends."""
    return value if isinstance(value, Law) else Uniform.read(value, name)
