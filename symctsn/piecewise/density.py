"""What every density can do, whether it is polynomial between its knots or has normal parts."""

from abc import abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import sympy

from symctsn.arithmetic.balls import ball
from symctsn.base import limits, numbers
from symctsn.base.errors import InputError, quote
from symctsn.base.pickles import stored
from symctsn.base.result import Result
from symctsn.piecewise.numerical import from_balls
from symctsn.piecewise.terms import canonical, exact


class Density(Result):
    """A function of `x`, plus point masses. At a knot its value is the limit from the right."""

    @property
    @abstractmethod
    def atoms(self) -> Mapping[sympy.Expr, sympy.Expr]:
        """The point masses: a read-only map from position to mass."""

    @property
    @abstractmethod
    def support(self) -> tuple[sympy.Expr, sympy.Expr] | None:
        """The smallest interval outside which it vanishes; `None` for the zero function."""

    @abstractmethod
    def __call__(self, at: object) -> sympy.Expr:
        """The value of the continuous part."""

    @abstractmethod
    def lambdify(self, module: str = "numpy") -> Callable[[Any], Any]:
        """The continuous part as a numerical function, for "numpy" or "mpmath"."""

    @abstractmethod
    def _between(self, start: sympy.Expr, end: sympy.Expr) -> sympy.Expr:
        """The integral over a closed interval, whose ends may be infinite."""

    @abstractmethod
    def _moment(self, k: int) -> sympy.Expr: ...

    @abstractmethod
    def _landmarks(self) -> list[float]:
        """Points that a plot should span, with any at which the function may jump."""

    def cdf(self, at: object = None) -> Any:
        """The integral from −∞ up to and including `at`; with no argument, as a function."""
        return Cumulative(self) if at is None else self.integral(upper=at)

    def integral(self, lower: object = None, upper: object = None) -> sympy.Expr:
        """The integral over the closed interval, point masses included; by default, everywhere."""
        start, end = _limit(lower, "lower", -sympy.oo), _limit(upper, "upper", sympy.oo)
        if (end - start).is_extended_negative:
            raise InputError(f"the limits {quote(lower)} and {quote(upper)} are reversed")
        return sympy.S.Zero if start == end and start.is_infinite else self._between(start, end)

    def moment(self, k: int) -> sympy.Expr:
        """The integral of xᵏ times this function, point masses included."""
        return self._moment(numbers.whole(k, "k", most=limits.MAX_ELEMENTS))

    def mean(self) -> sympy.Expr:
        """The mean, after scaling to a total mass of 1."""
        return canonical(self.moment(1) / self._mass())

    def variance(self) -> sympy.Expr:
        """The variance, after scaling to a total mass of 1."""
        return canonical(self.moment(2) / self._mass() - self.mean() ** 2)

    def plot(self, ax: Any = None, **style: Any) -> Any:
        """Draw the continuous part as a curve, and each point mass as a labelled arrow."""
        return super().plot(ax, **style)

    def _mass(self) -> sympy.Expr:
        if (mass := self.moment(0)) == 0:
            raise InputError("the total mass is zero, so there is no mean or variance")
        return mass


@stored
@dataclass(frozen=True)
class Cumulative:
    """The distribution function of a law that is not piecewise polynomial."""

    density: Density

    def __call__(self, at: object) -> sympy.Expr:
        return self.density.integral(upper=at)

    def lambdify(self, module: str = "numpy") -> Callable[[Any], Any]:
        """As a numerical function, for "numpy" or "mpmath"."""
        return from_balls(lambda point: ball(self(point)), module)


def _limit(value: object, name: str, default: sympy.Expr) -> sympy.Expr:
    if value is None:
        return default
    return sympy.sympify(value) if numbers.is_infinite(value) else exact(value, name)
