"""What every density can do, whether it is polynomial between its knots or has normal parts."""

from abc import abstractmethod
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import sympy

from symctsn.arithmetic.balls import ball
from symctsn.base import limits, numbers
from symctsn.base.docstrings import documented
from symctsn.base.errors import InputError, quote
from symctsn.base.numbers import IntegerLike, NumberLike
from symctsn.base.pickles import stored
from symctsn.piecewise.integral import Integral, Tabulated
from symctsn.piecewise.numerical import from_balls
from symctsn.piecewise.terms import at_most, canonical, constant, exact, surely_at_most, x
from symctsn.piecewise.variable import in_symbol, read_symbol
from symctsn.results.result import Result
from symctsn.results.table import Table

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Case = tuple[sympy.Expr, sympy.Expr, sympy.Expr]
"""One case of a density's formula: two ends, and the expression in `x` that holds between them."""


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
    def __call__(self, at: NumberLike) -> sympy.Expr:
        """The value of the continuous part."""

    @abstractmethod
    def lambdify(self, module: str = "numpy") -> Callable[[Any], Any]:
        """The continuous part as a numerical function, for "numpy" or "mpmath"."""

    @abstractmethod
    def _between(self, start: sympy.Expr, end: sympy.Expr) -> sympy.Expr:
        """The integral over a closed interval, whose ends may be infinite."""

    @abstractmethod
    def _moment(self, k: int) -> sympy.Expr:
        """`moment`, for a `k` that has been checked."""

    @abstractmethod
    def _landmarks(self) -> list[float]:
        """Points that a plot should span, with any at which the function may jump."""

    @abstractmethod
    def _continuous_rows(self) -> list[tuple[Any, ...]]:
        """The rows of its table for the continuous part: a kind, two ends and a value."""

    @abstractmethod
    def _plus(self, other: "Density") -> Any:
        """The sum; or `NotImplemented`, if only the other's class can hold it."""

    @abstractmethod
    def __mul__(self, factor: NumberLike) -> Any: ...

    __array_ufunc__ = None  # Lets a NumPy scalar on the left defer to the methods below.

    def __add__(self, other: "Density | int") -> Any:
        if isinstance(other, Density):
            return self._plus(other)
        return self if other == 0 else NotImplemented  # `sum` starts from 0.

    def __radd__(self, other: "Density | int") -> Any:
        return self.__add__(other)

    def __neg__(self) -> Any:
        return self * -1

    def __sub__(self, other: "Density | int") -> Any:
        return self + -other

    def __rmul__(self, factor: NumberLike) -> Any:
        return self * factor

    def __truediv__(self, divisor: NumberLike) -> Any:
        scale = constant(divisor, "the divisor")
        if scale == 0:
            raise InputError("the divisor must not be zero")
        return self * (1 / scale)

    def cdf(self, at: NumberLike | None = None) -> Any:
        """The integral from −∞ up to and including `at`; with no argument, as a function."""
        return Cumulative(self) if at is None else self.integral(upper=at)

    def integral(
        self, lower: NumberLike | None = None, upper: NumberLike | None = None
    ) -> sympy.Expr:
        """The integral over a closed interval, point masses included.

        Parameters
        ----------
        lower, upper : number or sympy.Expr, optional
            The ends. By default they are infinite.

        Returns
        -------
        sympy.Expr
            The exact value.
        """
        start, end = _limits(lower, upper)
        return sympy.S.Zero if start == end and start.is_infinite else self._between(start, end)

    def moment(self, k: IntegerLike) -> sympy.Expr:
        """The integral of xᵏ times this function, point masses included.

        Parameters
        ----------
        k : int
            The power.

        Returns
        -------
        sympy.Expr
            The exact value. It needs no order among symbolic knots.
        """
        return self._moment(numbers.whole(k, "k", most=limits.MAX_ELEMENTS))

    def mean(self) -> sympy.Expr:
        """The mean, after scaling to a total mass of 1.

        Returns
        -------
        sympy.Expr
            The exact value.
        """
        return canonical(self.moment(1) / self._mass())

    def variance(self) -> sympy.Expr:
        """The variance, after scaling to a total mass of 1.

        Returns
        -------
        sympy.Expr
            The exact value.
        """
        return canonical(self.moment(2) / self._mass() - self.mean() ** 2)

    @documented
    def plot(self, ax: "Axes | None" = None, **style: Any) -> "Axes":
        """Draw the continuous part as a curve, and each point mass as a labelled arrow.

        Parameters
        ----------
        ax
        **style
            Properties of a Matplotlib line, such as `color`; and `log`, as in `symctsn.plot`.

        Returns
        -------
        matplotlib.axes.Axes
            The axes drawn on.
        """
        return super().plot(ax, **style)

    def _mass(self) -> sympy.Expr:
        mass = self.moment(0)
        if mass == 0:
            raise InputError("the total mass is zero, so there is no mean or variance")
        return mass

    def _table(self) -> Table:
        masses = [("point mass", at, at, mass) for at, mass in self.atoms.items()]
        return Table([], ["kind", "lower", "upper", "value"], [*self._continuous_rows(), *masses])

    def _repr_html_(self) -> None:
        """A notebook shows its LaTeX or its text, and not the table."""


class Explicit(Density):
    """A density that has a formula, and so can be handed to SymPy."""

    @abstractmethod
    def _expression(self) -> sympy.Expr:
        """`as_expr`, in `x`."""

    @abstractmethod
    def _cases(self) -> Iterable[Case]:
        """The continuous part, from left to right."""

    @documented
    def as_expr(self, *, symbol: sympy.Symbol | None = None) -> sympy.Expr:
        """The function as a SymPy expression, with `DiracDelta` for each point mass.

        SymPy's `integrate` loses all or half of a mass that lies at a limit of integration, and
        the mass of ρ at 0 is often at an end of `support`. Integrate from −∞ to ∞, or use
        `as_integral`.

        Parameters
        ----------
        symbol

        Returns
        -------
        sympy.Expr
            An expression in `x`. Its continuous part is a `Piecewise`, or a sum of truncated
            powers where the order of the knots is open.
        """
        return in_symbol(self._expression(), x, symbol)

    @documented
    def as_integral(
        self,
        factor: NumberLike = 1,
        lower: NumberLike | None = None,
        upper: NumberLike | None = None,
        *,
        symbol: sympy.Symbol | None = None,
    ) -> sympy.Expr:
        """The integral of a factor times this function, unevaluated, with no point mass lost.

        If symbols leave the order of the knots open, the error names the sign that it needs.

        Parameters
        ----------
        factor : number or sympy.Expr, default 1
            An expression in `x`, or in `symbol`.
        lower, upper : number or sympy.Expr, optional
            The ends of a closed interval. By default they are infinite.
        symbol

        Returns
        -------
        sympy.Expr
            As in Eq. 6.1, a term for each point mass, plus a SymPy `Integral` for each piece.
            `doit` and `evalf` evaluate it. Both work between the kinks of a factor such as
            `boundary`.

        Examples
        --------
        >>> import symctsn as ct
        >>> rho = ct.input_density("R", active=1)
        >>> rho.as_integral(ct.x + 3)
        Integral(x/20 + 3/20, (x, -10, 0)) + 3/2
        >>> rho.as_integral(1, *rho.support).doit()
        1
        """
        start, end = _limits(lower, upper)
        weight: sympy.Expr = (
            factor if isinstance(factor, sympy.Expr) else exact(factor, "the factor")
        )
        cases, atoms = list(self._cases()), self.atoms.items()
        taken = sympy.Tuple(*cases, *atoms, start, end).free_symbols
        variable = read_symbol(symbol, x, taken)
        for other in weight.free_symbols - {variable}:
            if other.name in (x.name, variable.name):
                raise InputError(
                    f"the factor's {quote(other)} is not the variable of integration, which by "
                    "default is symctsn.x; give your own as symbol="
                )
        terms = [
            mass * weight.subs(variable, at)
            for at, mass in atoms
            if at_most(start, at) and at_most(at, end)
        ]
        for a, b, formula in cases:
            if formula == 0 or surely_at_most(b, start) or surely_at_most(end, a):
                continue
            left = a if at_most(start, a) else start
            right = b if at_most(b, end) else end
            is_quick = weight.has(sympy.Piecewise, Tabulated) and formula.is_polynomial(x)
            arguments = weight * formula.subs(x, variable), (variable, left, right)
            terms.append(Integral(*arguments).cut() if is_quick else sympy.Integral(*arguments))
        return sympy.Add(*terms)


@stored
@dataclass(frozen=True)
class Cumulative:
    """The distribution function of a law that is not piecewise polynomial."""

    density: Density

    def __call__(self, at: NumberLike) -> sympy.Expr:
        return self.density.integral(upper=at)

    def lambdify(self, module: str = "numpy") -> Callable[[Any], Any]:
        """As a numerical function, for "numpy" or "mpmath"."""
        return from_balls(lambda point: ball(self(point)), module)


def read_factor(factor: NumberLike) -> sympy.Expr:
    """What a user multiplies a density by."""
    if isinstance(factor, Density):
        raise InputError("* scales by a constant; use convolve() for a convolution")
    return constant(factor, "the factor")


def _limits(lower: object, upper: object) -> tuple[sympy.Expr, sympy.Expr]:
    """A user's limits of integration. One that is not given is infinite."""
    start, end = _limit(lower, "lower", -sympy.oo), _limit(upper, "upper", sympy.oo)
    if (end - start).is_extended_negative:
        raise InputError(f"the limits {quote(lower)} and {quote(upper)} are reversed")
    return start, end


def _limit(value: object, name: str, default: sympy.Expr) -> sympy.Expr:
    if value is None:
        return default
    return sympy.S(numbers.unwrapped(value)) if numbers.is_infinite(value) else exact(value, name)
