"""A closed form, as a SymPy expression that evaluates quickly and truly, and is fit to print.

Each class here equals SymPy's own, and has its name so that it prints the same as text. Only the
head of an expression is of such a class. Whatever is made from it is ordinary.
"""

from typing import Any, ClassVar

import sympy
from sympy.functions.elementary.piecewise import ExprCondPair

from symctsn.arithmetic.balls import evalf_in_balls, proves_zero
from symctsn.arithmetic.precision import working_precision
from symctsn.base.pickles import stored
from symctsn.element.symbolic.naming import latex_with_names

_ZERO_BITS = 2048  # A sum is expanded, to prove it zero, only if it is that near.


def closed_form(value: sympy.Expr) -> sympy.Expr:
    """An equal expression. Its LaTeX names a repeated constant once, and if it has no symbol,
    `evalf` is right however far it cancels."""
    if isinstance(value, sympy.Piecewise):
        return Piecewise(*value.args)
    if not (value.args and value.is_number):
        return value
    if value.is_Add:
        total = Add._from_args(value.args)
        with working_precision(_ZERO_BITS):
            return sympy.S.Zero if proves_zero(total) else total
    if value.is_Mul:
        return Mul._from_args(value.args)
    return Pow(*value.args, evaluate=False) if value.is_Pow else value


class _Head:
    """What the classes share. `ordinary` is the class of SymPy's that each stands in for."""

    __slots__ = ()
    ordinary: ClassVar[Any]
    args: Any

    @property
    def func(self) -> Any:
        return self.ordinary

    def __eq__(self, other: object) -> bool:
        return isinstance(other, self.ordinary) and self.args == other.args

    def __hash__(self) -> int:
        return int(self.ordinary.__hash__(self))

    def _latex(self, printer: Any, **options: Any) -> Any:
        is_whole_formula = printer._print_level == 1
        if is_whole_formula:
            return latex_with_names(self, printer._settings)
        return getattr(printer, f"_print_{self.ordinary.__name__}")(self, **options)


class _Constant(_Head):
    """It is evaluated in balls, with each part evaluated once.

    SymPy evaluates a part again wherever it occurs, and one χ occurs in thousands of terms.
    """

    __slots__ = ()
    is_number = True

    def _eval_is_finite(self) -> bool:
        return True

    def _eval_evalf(self, prec: int) -> sympy.Float:
        return evalf_in_balls(self, prec)


@stored
class Add(_Constant, sympy.Add):  # type: ignore[misc]
    """A sum of constants."""

    __slots__ = ()
    ordinary = sympy.Add


@stored
class Mul(_Constant, sympy.Mul):  # type: ignore[misc]
    """A product of constants."""

    __slots__ = ()
    ordinary = sympy.Mul


@stored
class Pow(_Constant, sympy.Pow):  # type: ignore[misc]
    """A power of a constant."""

    __slots__ = ()
    ordinary = sympy.Pow


@stored
class Piecewise(_Head, sympy.Piecewise):  # type: ignore[misc]
    """Formulas, each with its region. It keeps that shape even if one holds everywhere."""

    ordinary = sympy.Piecewise

    def __new__(cls, *cases: Any) -> Any:
        return sympy.Basic.__new__(cls, *(ExprCondPair(*case) for case in cases))
