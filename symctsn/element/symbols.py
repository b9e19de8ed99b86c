"""The symbols of an element's ranges and inputs, and how the paper writes them."""

from numbers import Integral
from typing import Any

import sympy

from symctsn.base.errors import InputError, quote
from symctsn.base.pickles import stored

theta_min, theta_max = sympy.symbols("theta_min theta_max", real=True)
w_min, w_max = sympy.symbols("w_min w_max", real=True)
w_self_min, w_self_max = sympy.symbols("w_self_min w_self_max", real=True)
U, A = sympy.symbols("U A", integer=True, nonnegative=True)
mu = sympy.Symbol("mu", real=True)
sigma = sympy.Symbol("sigma", positive=True)

LATEX_NAMES = {
    theta_min: r"\theta_{\min}",
    theta_max: r"\theta_{\max}",
    w_min: r"w_{\min}",
    w_max: r"w_{\max}",
    w_self_min: r"{w^{\mathrm{self}}_{\min}}",
    w_self_max: r"{w^{\mathrm{self}}_{\max}}",
}


@stored
class _Chi(sympy.Function):  # type: ignore[misc]
    """χ, left as a function of the counts of inputs: ON, ACTIVE, and where it matters, OFF."""

    is_real, is_number = True, False

    def __new__(cls, *counts: object, **options: Any) -> Any:
        def is_count(value: object) -> bool:
            if isinstance(value, sympy.Expr) and value.free_symbols:
                return value.is_integer is not False and not value.is_negative
            return isinstance(value, Integral) and not isinstance(value, bool) and int(value) >= 0

        if len(counts) not in (2, 3) or not all(map(is_count, counts)):
            raise InputError(
                f"{cls.__name__} takes (on, active) or (on, active, off), each a symbol or a whole "
                f"number from 0, not {quote(counts)}"
            )
        return super().__new__(cls, *counts, **options)

    @classmethod
    def class_key(cls) -> tuple[int, int, str]:
        """R is printed before L, as in the paper's χ_R − χ_L."""
        return 4, 10_000, f"chi {'RL'.index(cls.__name__[-1])}"

    def _eval_evalf(self, prec: int) -> None:
        """It has no value until there is an ensemble."""

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        on, active, *off = map(printer._print, self.args)
        below = f"_{{{off[0]}}}" if off else ""
        name = rf"{{}}_{type(self).__name__[-1]}\chi^{{{on},{active}}}{below}"
        return name if exp is None else rf"\left({name}\right)^{{{exp}}}"


class chi_R(_Chi):
    r"""The chance that an element is not ON, as a SymPy function of its inputs' counts.

    Parameters
    ----------
    *args : int or sympy.Expr
        The inputs that are ON, those that are ACTIVE, and where it matters, those that are OFF.

    Returns
    -------
    sympy.Expr
        The function at those counts. It has no value; `chi` gives one for an ensemble.

    Raises
    ------
    InputError
        If there are not two or three counts, each a symbol or a whole number from 0.

    Notes
    -----
    This is :math:`{}_R\chi^{U,A}` of Eq. 3.2. `sympy.latex` writes it so, with any count of OFF
    inputs as a subscript.

    Examples
    --------
    >>> import symctsn as ct
    >>> import sympy
    >>> print(sympy.latex(ct.chi_R(1, 2)))
    {}_R\chi^{1,2}
    """


class chi_L(_Chi):
    r"""The chance that an element is OFF, as a SymPy function of its inputs' counts.

    Parameters
    ----------
    *args : int or sympy.Expr
        The counts, as for `chi_R`: ON, ACTIVE, and where it matters, OFF.

    Returns
    -------
    sympy.Expr
        The function at those counts, unevaluated.

    Raises
    ------
    InputError
        If the counts are not two or three symbols or whole numbers from 0.

    Notes
    -----
    This is :math:`{}_L\chi^{U,A}` of Eq. 3.2.

    Examples
    --------
    >>> import symctsn as ct
    >>> ct.probability_formula(1, 1).subs(ct.chi_L(0, 0), 0)
    chi_R(0, 0)
    """
