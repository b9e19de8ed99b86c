"""The uniform law, and the law of a constant."""

from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import Any, Self

import sympy

from symctsn.base.numbers import NumberLike
from symctsn.model.interval import Interval, read_interval
from symctsn.model.laws.law import Law
from symctsn.piecewise.boxes import box, point_mass
from symctsn.piecewise.polynomial import PiecewisePolynomial
from symctsn.piecewise.segments import Segment
from symctsn.piecewise.terms import at_most


class Uniform(Law, Interval):
    """The uniform law on an interval, or a constant.

    It unpacks, and compares, as a pair, and a pair serves wherever it does. It has the methods of
    every `Law`. Its scale, which `tune` and `sweep` vary, is its half-width. So a constant's is
    0, and it widens into a range.

    Parameters
    ----------
    lower, upper : number or sympy.Expr
        The ends: rational numbers, or expressions in your own symbols. If they are equal, the law
        is a constant.

    Raises
    ------
    InputError
        If the ends are reversed, or not finite.

    Notes
    -----
    The paper draws every parameter from such a law, as section 3 says.

    Examples
    --------
    >>> import symctsn as ct
    >>> law = ct.Uniform(-3, 5)
    >>> law == (-3, 5), law.mean(), law.variance()
    (True, 1, 16/3)
    """

    __slots__ = ()
    record_keys = ("uniform",)

    # It is written as its interval is, although `Law` comes first among its bases.
    __str__ = Interval.__str__
    record = Interval.record
    source = Interval.source

    def __new__(cls, lower: NumberLike, upper: NumberLike) -> Self:
        return cls._make(read_interval((lower, upper), "the range", symbolic=True))

    @classmethod
    def from_record(
        cls, record: Mapping[str, Any], name: str, read_inner: Callable[[object], Law]
    ) -> Law:
        return read_inner(record["uniform"])  # A bare pair is already a uniform law.

    def __repr__(self) -> str:
        return f"Uniform{self.source()}"

    @property
    def _symbols(self) -> set[sympy.Symbol]:
        return self.support._symbols

    def __getstate__(self) -> None:
        """A tuple has no other state than its items."""

    @property
    def density(self) -> PiecewisePolynomial:
        return _density(*self)

    def draw(self, shares: Any) -> Any:
        values = shares * float(self.upper - self.lower)
        values += float(self.lower)
        return values

    def with_intervals(self, change: Callable[[Interval], Any]) -> Law:
        changed: Law = change(self)
        return changed

    def moved(self, factor: sympy.Rational, shift: sympy.Rational) -> Law:
        return Uniform(*(factor * end + shift for end in self))

    def widened(self, scale: sympy.Rational) -> Law:
        return Uniform(self.centre - scale, self.centre + scale)

    def signed(self, sign: int) -> Law:
        law = super().signed(sign)
        # Folded at 0, a range stays uniform if it lies on one side, or if its halves are alike.
        zero = sympy.S.Zero
        stays_uniform = self.centre == 0 or at_most(zero, self.lower) or at_most(self.upper, zero)
        return Uniform._make(law.support) if stays_uniform else law

    # These need no density, which is slow to simplify if `above` has made an end irrational.

    @property
    def masses(self) -> Mapping[sympy.Expr, sympy.Expr]:
        return {self.lower: sympy.S.One} if self.lower == self.upper else {}

    @property
    def support(self) -> Interval:
        return Interval(*self)

    @property
    def segments(self) -> list[Segment]:
        lower, upper = self
        return [] if lower == upper else [Segment(lower, upper, (1 / (upper - lower),))]

    def above(self, level: sympy.Expr) -> tuple[sympy.Expr, Law]:
        if at_most(self.upper, level):
            return sympy.S.Zero, self
        if at_most(level, self.lower):
            return sympy.S.One, self
        return (self.upper - level) / (self.upper - self.lower), Uniform._make((level, self.upper))


@lru_cache(maxsize=64)
def _density(lower: sympy.Expr, upper: sympy.Expr) -> PiecewisePolynomial:
    return point_mass(lower) if lower == upper else box(lower, upper) / (upper - lower)
