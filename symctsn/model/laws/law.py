"""What a law must give, and the laws that are made from any other: cut off, or given a sign."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar

import sympy

from symctsn.base import limits, numbers
from symctsn.base.docstrings import documented
from symctsn.base.errors import InputError, LimitError
from symctsn.base.numbers import IntegerLike, NumberLike
from symctsn.base.pickles import stored
from symctsn.model.interval import Interval, read_interval
from symctsn.piecewise.boxes import point_mass
from symctsn.piecewise.maps import rescaled, split_at
from symctsn.piecewise.normal import NOTHING, ExactDensity, segments_of
from symctsn.piecewise.segments import Segment
from symctsn.piecewise.terms import BY_VALUE, at_most, require_numbers

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from symctsn.arithmetic.doubles import Doubles

LAW_OF_KEY: dict[str, type["Law"]] = {}
"""The class that each key of a record stands for. A class enters itself when it is defined."""

LEAST_SHARE = 2.0**-54
"""A uniform draw of exactly 0 is raised to this, since an unbounded law's quantile at 0 is −∞."""


@stored
class Law(ABC):
    """What every law can do. It is immutable and hashable."""

    # A new law is a frozen dataclass that gives `density`, `record` and `__str__`. To be read from
    # an ensemble's file, it also gives `record_keys` and `from_record`.

    __slots__ = ()

    record_keys: ClassVar[tuple[str, ...]] = ()
    """The keys of its `record`. The first is its name in messages."""

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        for key in vars(cls).get("record_keys", ()):
            owner = LAW_OF_KEY.get(key, cls)
            if owner.__name__ != cls.__name__:  # A notebook may well define one class twice.
                raise TypeError(f"the key {key!r} already stands for {owner.__name__}")
            LAW_OF_KEY[key] = cls

    @property
    @abstractmethod
    def density(self) -> ExactDensity:
        """The exact density, point masses included."""

    @abstractmethod
    def record(self) -> Any:
        """The law for JSON and TOML, with exact numbers as text."""

    @abstractmethod
    def __str__(self) -> str: ...

    def mean(self) -> sympy.Expr:
        """The mean.

        Returns
        -------
        sympy.Expr
            Its exact value.
        """
        return self.density.mean()

    def variance(self) -> sympy.Expr:
        """The variance.

        Returns
        -------
        sympy.Expr
            Its exact value.
        """
        return self.density.variance()

    def moment(self, k: int) -> sympy.Expr:
        """The mean of a power.

        Parameters
        ----------
        k : int
            The power.

        Returns
        -------
        sympy.Expr
            Its exact value.
        """
        return self.density.moment(k)

    @documented
    def plot(self, ax: "Axes | None" = None, **style: Any) -> "Axes":
        """Draw the density, with an arrow for each point mass.

        Parameters
        ----------
        ax
        **style
            As in `PiecewisePolynomial.plot`.

        Returns
        -------
        matplotlib.axes.Axes
            The axes drawn on.
        """
        from symctsn.display.plots.registry import plot

        return plot(self, ax, **style)

    def sample(self, count: IntegerLike, seed: IntegerLike | None = None) -> "Doubles":
        """Draw independent values.

        Parameters
        ----------
        count : int
            How many.
        seed : int, optional
            The same seed gives the same draws.

        Returns
        -------
        numpy.ndarray
            The values, as doubles.
        """
        import numpy as np

        refuse_symbols(self._symbols)
        size = numbers.whole(count, "count", most=limits.MAX_DRAWS)
        generator = np.random.default_rng(None if seed is None else numbers.whole(seed, "seed"))
        with np.errstate(under="ignore"):
            values: Doubles = self.draw(generator.random(size))
        return values

    def truncated(self, lower: NumberLike | None, upper: NumberLike | None) -> "Law":
        """The law given that its value is within some bounds.

        Parameters
        ----------
        lower, upper : number or None
            The bounds. `None` is no bound.

        Returns
        -------
        Law
            A new law, with the centre and scale of this one.
        """
        law = Truncated(self, read_interval((lower, upper), "the truncation", unbounded=True))
        if law._kept == NOTHING:
            raise InputError(f"{self} has no mass in {law.ends}; truncate it to a wider interval")
        return law

    def clipped(self, lower: NumberLike | None, upper: NumberLike | None) -> "Law":
        """The law if a value beyond a bound is moved to that bound.

        Parameters
        ----------
        lower, upper : number or None
            The bounds. `None` is no bound.

        Returns
        -------
        Law
            A new law, with a point mass at each bound, and the centre and scale of this one.
        """
        return Clipped(self, read_interval((lower, upper), "the clipping range", unbounded=True))

    # What follows is for the package. It comes from the density, unless a law knows a shorter way.

    @classmethod
    def from_record(
        cls, record: Mapping[str, Any], name: str, read_inner: Callable[[object], "Law"]
    ) -> "Law":
        """The inverse of `record`, for a table from a file, whose values are still unchecked.

        `name` is the parameter that has the law, such as "bias", for messages. `read_inner` reads
        any law that is written inside this one.
        """
        raise NotImplementedError(f"{cls.__name__} has record_keys, so it needs from_record")

    def draw(self, shares: Any) -> Any:
        """An array of draws: one from each of the `shares`, which are uniform on [0, 1)."""
        from symctsn.piecewise.draws import draw

        return draw(self.density, shares)

    def source(self) -> str:
        """Python source that gives the law as an argument of `Ensemble`."""
        return repr(self)

    @property
    def masses(self) -> Mapping[sympy.Expr, sympy.Expr]:
        """The point masses, by position."""
        return self.density.atoms

    @property
    def segments(self) -> list[Segment]:
        """The continuous part."""
        return segments_of(self.density)

    @property
    def support(self) -> Interval:
        """The least and the greatest value, which may be infinite."""
        return Interval._make(self.density.support or ())

    @property
    def core(self) -> Interval:
        """From centre − scale to centre + scale. The scale is what `tune` and `sweep` vary.

        For a range it is the half-width, and for a normal law the standard deviation.
        """
        return self.support

    @property
    def nesting(self) -> int:
        """How deep its mixtures, truncations and clippings lie, one inside another."""
        return 0

    @property
    def part_count(self) -> int:
        """How many laws it is made of, counting only those that are not made of others."""
        return 1

    @property
    def _symbols(self) -> set[sympy.Symbol]:
        """The symbols in its bounds."""
        return set()

    def with_intervals(self, change: Callable[[Interval], Any]) -> "Law":
        """The law with each range in it changed, as to put in other symbols."""
        return self

    def moved(self, factor: sympy.Rational, shift: sympy.Rational) -> "Law":
        """The law of `factor · X + shift`, for a factor above 0."""
        raise InputError(f"{self} has no scale to vary")

    def widened(self, scale: sympy.Rational) -> "Law":
        """The law of the same shape and centre with another scale."""
        core = self.core
        if not core.half_width:
            raise InputError(f"{self} has no scale to vary; give a range or a normal law")
        factor = scale / core.half_width
        return self.moved(factor, core.centre * (1 - factor))

    def above(self, level: sympy.Expr) -> tuple[sympy.Expr, "Law"]:
        """P(X > level), and the law of X given that. If the chance is 0, the law is this one."""
        law = _Above(self, Interval(level, sympy.oo))
        if law._kept == NOTHING:
            return sympy.S.Zero, self
        return law._kept.moment(0), law

    def signed(self, sign: int) -> "Law":
        """The law of `sign · |X|`, for a sign of 1 or −1."""
        already_has_sign = all(at_most(sympy.S.Zero, sign * end) for end in self.support)
        return self if already_has_sign else Signed(self, sign)

    def __getstate__(self) -> dict[str, Any] | None:
        """Its fields, without what it has cached."""
        return {field.name: getattr(self, field.name) for field in fields(self)}  # type: ignore[arg-type]


def refuse_symbols(symbols: Iterable[sympy.Symbol]) -> None:
    """Refuse symbolic bounds, where numbers are needed."""
    functions = "input_density, boundary, chi_exact, probability_exact and probability_formula"
    require_numbers(symbols, "this computation", f"only {functions} take symbolic bounds")


def check_nesting(law: Law) -> None:
    """Refuse laws that lie too deep, one inside another."""
    if law.nesting > limits.MAX_NESTING:
        raise LimitError(
            f"laws are nested past the limit of {limits.MAX_NESTING} deep; "
            "list the parts in one mixture"
        )


@dataclass(frozen=True, repr=False)
class _Cut(Law):
    """A law that is kept within some `ends`. Its centre and scale are those that it had before."""

    law: Law
    ends: Interval

    def __post_init__(self) -> None:
        check_nesting(self)

    @property
    def _verb(self) -> str:
        """The method of `Law` that makes it, which is also its key in a record."""
        return type(self).__name__.lower()

    @cached_property
    def _parts(self) -> tuple[ExactDensity, ExactDensity, ExactDensity]:
        """The density below the ends, within them, and above them."""
        lower, upper = self.ends
        inside = self.law.density
        below: ExactDensity = NOTHING
        above: ExactDensity = NOTHING
        if upper.is_finite:
            inside, above = split_at(inside, upper)
        if lower.is_finite:
            # `split_at` gives a point mass at the cut to the lower part. In a mirror image, a mass
            # at the lower end therefore stays inside.
            inside, below = map(_mirrored, split_at(_mirrored(inside), -lower))
        return below, inside, above

    def record(self) -> dict[str, Any]:
        return {"law": self.law.record(), self._verb: self.ends.record()}

    def __str__(self) -> str:
        return f"{self.law} {self._verb} to {self.ends}"

    def __repr__(self) -> str:
        return f"{self.law!r}.{self._verb}{self.ends.source()}"

    @property
    def core(self) -> Interval:
        return self.law.core

    @property
    def nesting(self) -> int:
        return self.law.nesting + 1

    @property
    def part_count(self) -> int:
        return self.law.part_count

    @property
    def _symbols(self) -> set[sympy.Symbol]:
        return self.law._symbols

    def with_intervals(self, change: Callable[[Interval], Any]) -> Law:
        return replace(self, law=self.law.with_intervals(change))

    def moved(self, factor: sympy.Rational, shift: sympy.Rational) -> Law:
        ends = read_interval([factor * end + shift for end in self.ends], "the law", unbounded=True)
        return replace(self, law=self.law.moved(factor, shift), ends=ends)


def _mirrored(density: ExactDensity) -> ExactDensity:
    """The density of −X."""
    mirrored: ExactDensity = rescaled(density, sympy.S.NegativeOne)
    return mirrored


class Truncated(_Cut):
    """A law, given that its value is within its ends."""

    @cached_property
    def _kept(self) -> ExactDensity:
        """The part of the old density that is kept, before it is scaled up to a mass of 1."""
        _, inside, _ = self._parts
        return inside

    @cached_property
    def density(self) -> ExactDensity:
        scaled: ExactDensity = self._kept * (1 / self._kept.moment(0))
        return scaled


class _Above(Truncated):
    """A law, given that its value is above its lower end, and not at it."""

    @cached_property
    def _kept(self) -> ExactDensity:
        return split_at(self.law.density, self.ends.lower)[1]

    def __post_init__(self) -> None:
        """It is not the user's, so it does not count against the limit on nesting."""


class Clipped(_Cut):
    """A law whose values beyond an end are moved to that end."""

    @cached_property
    def density(self) -> ExactDensity:
        below, total, above = self._parts
        for end, part in zip(self.ends, (below, above), strict=True):
            if part != NOTHING:
                total += point_mass(end) * part.moment(0)
        return total

    def draw(self, shares: Any) -> Any:
        return self.law.draw(shares).clip(*map(float, self.ends))

    @property
    def support(self) -> Interval:
        lower, upper = self.ends

        def clip(value: sympy.Expr) -> sympy.Expr:
            if at_most(value, lower):
                return lower
            return upper if at_most(upper, value) else value

        return Interval._make(map(clip, self.law.support))


@dataclass(frozen=True)
class Signed(Law):
    """The law of `sign · |X|`: the two halves of another law, folded together."""

    law: Law
    sign: int

    @cached_property
    def density(self) -> ExactDensity:
        negative, positive = split_at(self.law.density, sympy.S.Zero)
        sign = sympy.Integer(self.sign)
        folded: ExactDensity = rescaled(negative, -sign) + rescaled(positive, sign)
        return folded

    def draw(self, shares: Any) -> Any:
        return self.sign * abs(self.law.draw(shares))

    @property
    def support(self) -> Interval:
        lower, upper = self.law.support
        least_size = max(lower, -upper, sympy.S.Zero, key=BY_VALUE)
        greatest_size = max(-lower, upper, key=BY_VALUE)
        ends = self.sign * least_size, self.sign * greatest_size
        return Interval(*ends[:: self.sign])

    @property
    def part_count(self) -> int:
        return self.law.part_count

    def record(self) -> dict[str, Any]:
        return {"law": self.law.record(), "sign": self.sign}

    def __str__(self) -> str:
        return f"-|{self.law}|" if self.sign < 0 else f"|{self.law}|"
