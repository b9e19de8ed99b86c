"""An immutable piecewise polynomial with point masses, held as a sum of truncated powers."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from math import factorial
from types import MappingProxyType
from typing import Any, Self

import sympy
from sympy.core.assumptions import check_assumptions

from symctsn.base import limits, numbers
from symctsn.base.docstrings import documented
from symctsn.base.errors import InputError, LimitError, quote
from symctsn.base.numbers import NumberLike
from symctsn.piecewise import printing
from symctsn.piecewise.density import Case, Density, Explicit, read_factor
from symctsn.piecewise.pieces import Piece, in_mpmath, split
from symctsn.piecewise.terms import (
    Term,
    at_most,
    canonical,
    constant,
    exact,
    in_order,
    require_numbers,
    x,
)
from symctsn.piecewise.variable import read_symbol


@dataclass(frozen=True, repr=False, eq=False)
class PiecewisePolynomial(Explicit):
    r"""A function of `x` that is a polynomial between knots, plus point masses.

    `box_power`, `box_convolution`, `monomial_convolution` and `input_density` make one. Others
    come from those by `convolve`, `+` and `-`, and by `*` and `/` with a constant. It is
    immutable, and `==` is exact. It is also a `Result`, with `to_frame` and the rest.

    One that is nowhere negative and has mass 1 serves as a law. Its scale, which `tune` and `sweep`
    vary, is half the span of its support.

    Calling it gives the continuous part exactly. At a knot the value is the limit from the right:
    a piece includes its lower end and excludes its upper end.

    Raises
    ------
    InputError
        If symbolic bounds leave the order of the knots open, where that is needed. The message
        says which sign would settle it.

    Notes
    -----
    It holds the paper's :math:`[B]^{*n}`, :math:`\Lambda`, :math:`\Omega` and :math:`\rho`, of
    Eq. A.1 to A.3, 5.1 and 5.2, as a sum of truncated powers.

    Examples
    --------
    >>> import symctsn as ct
    >>> hat = ct.box_power(2, 0, 1)
    >>> hat
    x      for 0 ≤ x < 1
    2 - x  for 1 ≤ x < 2
    >>> hat("1/3"), hat.cdf("1/2"), hat.variance()
    (1/3, 1/8, 1/6)
    >>> hat.convolve(hat) == ct.box_power(4, 0, 1)
    True
    """

    _terms: tuple[Term, ...]

    def __post_init__(self) -> None:
        """Merge like terms. The result is unique, so equal functions have equal terms."""
        weights: dict[tuple[sympy.Expr, int], list[sympy.Expr]] = defaultdict(list)
        for knot, order, weight in self._terms:
            weights[canonical(knot), order].append(weight)
        merged = (Term(*key, canonical(sympy.Add(*parts))) for key, parts in weights.items())
        object.__setattr__(self, "_terms", tuple(term for term in merged if term.weight != 0))

    @classmethod
    def _of(cls, terms: Iterable[Term]) -> Self:
        return cls(tuple(terms))

    # Structure

    @cached_property
    def pieces(self) -> tuple[Piece, ...]:
        """The continuous part from left to right, as `(lower, upper, polynomial)`.

        Each polynomial is a `sympy.Poly`. With symbolic bounds this needs the order of the knots.
        """
        return split(self._terms)

    @property
    def atoms(self) -> Mapping[sympy.Expr, sympy.Expr]:
        """The point masses: a read-only map from position to mass."""
        return MappingProxyType({t.knot: t.weight for t in self._terms if t.order == 0})

    @property
    def continuous(self) -> Self:
        """This function without its point masses."""
        return self._of(term for term in self._terms if term.order > 0)

    @property
    def support(self) -> tuple[sympy.Expr, sympy.Expr] | None:
        """The smallest interval outside which it vanishes; `None` for the zero function."""
        knots = in_order(term.knot for term in self._terms)
        if not knots:
            return None
        return knots[0], (knots[-1] if self._is_bounded else sympy.oo)

    @cached_property
    def _is_bounded(self) -> bool:
        """Whether the terms cancel to the right of every knot."""
        # Their sum is one polynomial there, which is zero if all its derivatives at 0 are.
        highest = max((term.order for term in self._terms), default=0)
        return all(_untruncated(self._terms, sympy.S.Zero, -k) == 0 for k in range(highest))

    # Values

    def __call__(self, at: NumberLike) -> sympy.Expr:
        """The exact value of the continuous part at a number or a SymPy expression."""
        point = exact(at, "x")
        try:
            started = [term for term in self._terms if at_most(term.knot, point)]
        except InputError:  # The symbols leave it open which piece holds the point.
            return self.continuous.as_expr().subs(x, point)
        return _untruncated(started, point)

    def lambdify(self, module: str = "numpy") -> Callable[[Any], Any]:
        """The continuous part as a numerical function.

        Parameters
        ----------
        module : {"numpy", "mpmath"}, default "numpy"
            "numpy" takes arrays, and keeps a relative error under 1e-12, tails included, until
            doubles underflow. "mpmath" is good to the working precision of each call.

        Returns
        -------
        callable
            A function of one argument.
        """
        module = numbers.choice(module, "module", ("numpy", "mpmath"))
        self._require_numbers("lambdify")
        if module == "numpy":
            from symctsn.piecewise.doubles import in_doubles  # It loads NumPy.

            return in_doubles(self.pieces)
        return in_mpmath(self.pieces)

    def subs(
        self, *values: NumberLike | Mapping[Any, NumberLike] | Iterable[tuple[Any, NumberLike]]
    ) -> Self:
        """Put numbers or expressions in place of symbolic bounds, as SymPy's `subs` does.

        This is plain substitution: it cannot tell that a lower bound has passed an upper one.

        Parameters
        ----------
        *values
            A symbol and its value, or one mapping of them.

        Returns
        -------
        PiecewisePolynomial
            A new function.
        """
        try:
            replacements: Any = [values] if len(values) == 2 else values[0]
            pairs = dict(replacements).items()
        except (IndexError, TypeError, ValueError):
            raise InputError("subs needs a symbol and a value, or a mapping of them") from None
        named = {symbol.name: symbol for symbol in self._symbols()}
        for key, _ in pairs:
            if str(key) not in named:
                raise InputError(f"there is no symbolic bound {quote(key)} to replace")
        given = {named[str(key)]: constant(value, str(key)) for key, value in pairs}
        for symbol, value in given.items():
            if check_assumptions(value, symbol) is False:
                raise InputError(f"{value} contradicts what was assumed of the symbol {symbol}")
        terms = [
            Term(t.knot.xreplace(given), t.order, t.weight.xreplace(given)) for t in self._terms
        ]
        if any(part.has(sympy.zoo, sympy.nan) for t in terms for part in (t.knot, t.weight)):
            raise InputError("these values divide by zero; build the function from them directly")
        return self._of(terms)

    def _symbols(self) -> set[sympy.Symbol]:
        return set().union(*(t.knot.free_symbols | t.weight.free_symbols for t in self._terms))

    def _require_numbers(self, action: str) -> None:
        require_numbers(self._symbols(), action, "give them with subs()")

    # Algebra

    def convolve(self, other: Self) -> Self:
        """Law of the sum of two independent variables: knots add, and so do orders.

        Parameters
        ----------
        other : PiecewisePolynomial
            The law of the other variable.

        Returns
        -------
        PiecewisePolynomial
            The exact convolution.
        """
        if not isinstance(other, PiecewisePolynomial):
            raise InputError(f"convolve needs another piecewise polynomial, not {quote(other)}")
        check_size(len(self._terms) * len(other._terms))
        return self._of(
            Term(f.knot + g.knot, f.order + g.order, f.weight * g.weight)
            for f, g in product(self._terms, other._terms)
        )

    def _plus(self, other: Density) -> Any:
        if not isinstance(other, PiecewisePolynomial):
            return NotImplemented
        return self._of(self._terms + other._terms)

    def __mul__(self, factor: NumberLike) -> Self:
        scale = read_factor(factor)
        return self._of(Term(knot, order, weight * scale) for knot, order, weight in self._terms)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, PiecewisePolynomial):
            return NotImplemented
        return frozenset(self._terms) == frozenset(other._terms)

    def __hash__(self) -> int:
        return hash(frozenset(self._terms))

    def __reduce__(self) -> tuple[Any, ...]:
        return from_terms, (tuple(tuple(term) for term in self._terms),)

    # Calculus

    def derivative(self) -> Self:
        """The derivative, of a function that has no point mass.

        Returns
        -------
        PiecewisePolynomial
            A jump becomes a point mass, so `f.cdf().derivative() == f`.
        """
        if self.atoms:
            raise InputError("a point mass has no derivative here; use .continuous.derivative()")
        return self._of(Term(knot, order - 1, weight) for knot, order, weight in self._terms)

    def cdf(self, at: NumberLike | None = None) -> Any:
        """The integral from −∞ up to and including a point.

        Parameters
        ----------
        at : number or sympy.Expr, optional
            The point.

        Returns
        -------
        sympy.Expr or PiecewisePolynomial
            The exact value; or with no point, the whole function.
        """
        if numbers.is_infinite(at):
            return self.integral(upper=at)
        function = self._of(Term(knot, order + 1, weight) for knot, order, weight in self._terms)
        return function if at is None else function(at)

    def _between(self, start: sympy.Expr, end: sympy.Expr) -> sympy.Expr:
        up_to_end = self._moment(0) if end.is_infinite else self.cdf(end)
        if start.is_infinite:
            return up_to_end
        return up_to_end - self.cdf(start) + self.atoms.get(canonical(start), 0)

    def _moment(self, k: int) -> sympy.Expr:
        if not self._is_bounded:
            raise InputError("the integral diverges: the function does not vanish on the right")
        # Past every knot, the (k + 1)-th integral of f is the polynomial ∫ (x − y)ᵏ/k!·f(y) dy.
        return (-1) ** k * factorial(k) * _untruncated(self._terms, sympy.S.Zero, k + 1)

    # Display

    def _expression(self) -> sympy.Expr:
        return printing.expression(self._pieces_if_ordered(), self._terms)

    @documented
    def latex(self, *, symbol: sympy.Symbol | None = None) -> str:
        """The expression of `as_expr` in LaTeX.

        Parameters
        ----------
        symbol

        Returns
        -------
        str
            The LaTeX, without dollar signs.
        """
        variable = read_symbol(symbol, x, self._symbols())
        return printing.latex(self._pieces_if_ordered(), self._terms, variable)

    def _cases(self) -> Iterable[Case]:
        return ((lower, upper, polynomial.as_expr()) for lower, upper, polynomial in self.pieces)

    def _continuous_rows(self) -> list[tuple[Any, ...]]:
        return [("piece", *case) for case in self._cases()]

    def _landmarks(self) -> list[float]:
        self._require_numbers("plot")
        return [float(term.knot) for term in self._terms]

    def __repr__(self) -> str:
        return printing.text(self._pieces_if_ordered(), self._terms)

    def _repr_latex_(self) -> str | None:
        return f"$\\displaystyle {self.latex()}$" if printing.is_short(self._terms) else None

    def _latex(self, printer: object) -> str:
        return self.latex()

    def _pieces_if_ordered(self) -> tuple[Piece, ...] | None:
        try:
            return self.pieces
        except InputError:
            return None


def _untruncated(terms: Iterable[Term], point: sympy.Expr, integrations: int = 0) -> sympy.Expr:
    """The sum of some terms at a point, with each taken as a polynomial on the whole line.

    They are first integrated some number of times; a negative number differentiates them.
    """
    values = []
    for knot, order, weight in terms:
        degree = order + integrations - 1
        if degree >= 0:
            values.append(weight * (point - knot) ** degree / factorial(degree))
    return canonical(sympy.Add(*values))


def terms_of(function: PiecewisePolynomial) -> tuple[Term, ...]:
    """The truncated powers that sum to `function`."""
    return function._terms


def from_terms(terms: Iterable[tuple[sympy.Expr, int, sympy.Expr]]) -> PiecewisePolynomial:
    """The sum of truncated powers, each a knot, an order and a weight."""
    return PiecewisePolynomial._of(map(Term._make, terms))


def coefficient_count(function: PiecewisePolynomial) -> int:
    """The most coefficients that its pieces can have, without forming them."""
    terms = function._terms
    return (len({term.knot for term in terms}) - 1) * max((t.order for t in terms), default=0)


def check_size(products: int) -> None:
    """Refuse a step that would form too many terms."""
    if products > limits.MAX_TERMS:
        raise LimitError(
            f"this exact density is past the limit of {limits.MAX_TERMS} terms; use smaller "
            "counts (chi and probability go further, as they never build it)"
        )
