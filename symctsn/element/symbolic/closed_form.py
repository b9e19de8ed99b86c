"""A closed form, as a SymPy expression that evaluates quickly and truly, and is fit to print.

Each class here equals SymPy's own, and has its name so that it prints the same as text. Only the
head of an expression, or of a chance within it, is of such a class. So is a derivative of it.
Whatever else is made from it is ordinary.
"""

from contextlib import suppress
from functools import lru_cache
from typing import Any, ClassVar

import sympy
from sympy.core.evalf import evalf, evalf_table
from sympy.functions.elementary.piecewise import ExprCondPair

from symctsn.arithmetic.balls import evalf_in_balls, proves_zero, without_floats
from symctsn.arithmetic.collected import distinct_parts
from symctsn.arithmetic.precision import digits_for, working_precision
from symctsn.base.errors import InputError
from symctsn.base.pickles import stored
from symctsn.element.symbolic.derivative import derivative
from symctsn.element.symbolic.naming import latex_with_names

_ZERO_BITS = 2048  # A sum is expanded, to prove it zero, only if it is that near.


def closed_form(value: sympy.Expr) -> sympy.Expr:
    """An equal expression. Its LaTeX names a repeated constant once, its derivatives are quick,
    and `evalf` is right however far it cancels."""
    if isinstance(value, sympy.Piecewise):
        return Piecewise(*value.args)
    if any(isinstance(part, sympy.Piecewise) for part in distinct_parts([value])):
        return value  # A slope must stay inside its own case, as in SymPy's derivative.
    if value.is_Add:
        total = Add._from_args(value.args)
        with working_precision(_ZERO_BITS):
            return sympy.S.Zero if total.is_number and proves_zero(total) else total
    if value.is_Mul:
        return Mul._from_args(value.args)
    return Pow(*value.args, evaluate=False) if value.is_Pow else value


class _Head:
    """What the classes share. `ordinary` is the class of SymPy's that each stands in for."""

    __slots__ = ()
    ordinary: ClassVar[Any]
    args: Any
    is_number: Any

    @property
    def func(self) -> Any:
        return self.ordinary

    @property
    def is_zero(self) -> Any:
        """`diff` asks this of its result. With symbols, SymPy would solve for the parts' roots."""
        return super().is_zero if self.is_number else None  # type: ignore[misc]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, self.ordinary) and self.args == other.args

    def __hash__(self) -> int:
        return int(self.ordinary.__hash__(self))

    def _latex(self, printer: Any, **options: Any) -> Any:
        is_whole_formula = printer._print_level == 1
        if is_whole_formula:
            return latex_with_names(self, printer._settings)
        return getattr(printer, f"_print_{self.ordinary.__name__}")(self, **options)


class _Formula(_Head):
    """A sum, a product or a power. Without symbols it is evaluated in balls, each part only once.

    SymPy evaluates a part again wherever it occurs, and one χ occurs in thousands of terms.
    """

    __slots__ = ()

    @property
    def is_number(self) -> bool:
        return _is_constant(self)

    def _eval_is_finite(self) -> bool | None:
        return True if self.is_number else None

    def _eval_evalf(self, prec: int) -> Any:
        if self.is_number:
            return evalf_in_balls(self, prec)
        return self.ordinary._eval_evalf(self, prec)

    def _eval_derivative(self, variable: sympy.Symbol) -> sympy.Expr:
        chances = [part for part in distinct_parts(self.args) if isinstance(part, _Head)]
        return closed_form(derivative(self, variable, chances))

    def _eval_derivative_n_times(self, variable: sympy.Symbol, n: Any) -> Any:
        return sympy.Basic._eval_derivative_n_times(self, variable, n)


@lru_cache(maxsize=4096)
def _is_constant(part: sympy.Expr) -> bool:
    """SymPy's `is_number`, without going through a repeated part again."""
    if part.is_Add or part.is_Mul or part.is_Pow:
        return all(map(_is_constant, part.args))
    return bool(part.is_number)


@stored
class Add(_Formula, sympy.Add):  # type: ignore[misc]
    """A sum."""

    __slots__ = ()
    ordinary = sympy.Add


@stored
class Mul(_Formula, sympy.Mul):  # type: ignore[misc]
    """A product."""

    __slots__ = ()
    ordinary = sympy.Mul


@stored
class Pow(_Formula, sympy.Pow):  # type: ignore[misc]
    """A power."""

    __slots__ = ()
    ordinary = sympy.Pow


@stored
class Piecewise(_Head, sympy.Piecewise):  # type: ignore[misc]
    """Formulas, each with its region. It keeps that shape even if one holds everywhere."""

    ordinary = sympy.Piecewise

    def __new__(cls, *cases: Any) -> Any:
        return sympy.Basic.__new__(cls, *(ExprCondPair(*case) for case in cases))

    def _eval_derivative(self, variable: sympy.Symbol) -> sympy.Expr:
        return closed_form(super()._eval_derivative(variable))


def _evalf(head: sympy.Expr, prec: int, options: dict[str, Any]) -> Any:
    """`evalf(subs=...)`. For a class that it does not know, SymPy would put in rounded numbers."""
    value = head
    if given := options.get("subs"):
        exact = {symbol: without_floats(sympy.S(number)) for symbol, number in given.items()}
        value = head.subs(exact)
    if not value.is_number or isinstance(value, sympy.Piecewise):
        raise NotImplementedError  # SymPy then evaluates its parts.
    if not given:
        return evalf(head._eval_evalf(prec), prec, {})
    with suppress(InputError):  # A user's number may have no value in balls.
        value = closed_form(value).evalf(digits_for(prec))
    return evalf(value, prec, {})


evalf_table.update(dict.fromkeys((Add, Mul, Pow, Piecewise), _evalf))
