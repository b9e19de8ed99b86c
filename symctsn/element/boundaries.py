"""F: the scaled boundary of the ACTIVE range for a given input (section 4)."""

from collections.abc import Iterable
from functools import lru_cache
from itertools import count
from typing import Any, ClassVar

import mpmath
import sympy
from flint import arb

from symctsn.base.docstrings import documented
from symctsn.base.pickles import Named
from symctsn.element.boundary_values import (
    boundary_derivative,
    boundary_kinks,
    boundary_values,
    without_inputs,
)
from symctsn.element.symbolic.closed_boundary import closed_boundary, has_closed_boundary
from symctsn.element.symbolic.closed_form import closed_form
from symctsn.element.symbolic.symbolic_boundary import symbolic_boundary
from symctsn.model.ensemble import Ensemble, read_ensemble
from symctsn.piecewise.integral import Tabulated
from symctsn.piecewise.terms import x
from symctsn.piecewise.variable import in_symbol
from symctsn.sigmoids.sides import read_side

_SERIAL = count(1)


@documented
def boundary(
    side: str, ensemble: Ensemble | None = None, *, symbol: sympy.Symbol | None = None
) -> sympy.Expr:
    """The chance that an element is OFF ("L"), or not ON ("R"), given its total input.

    The bounds of the weights and of the external input may be symbols, since it does not depend on
    them. For the logistic function so may those of the bias and the self-weight, if both are
    ranges, constants or mixtures of them.

    With center-crossing it is in the shifted terms of `input_density`. It then has no closed form,
    as for tanh.

    Parameters
    ----------
    side, ensemble, symbol

    Returns
    -------
    sympy.Expr
        An expression in `x`, the total input, external included. For the logistic function, if
        the bias and self-weight have no normal part, it is a `Piecewise` in closed form; or with
        symbolic bounds, whose signs it does not need, a sum of them. Otherwise it is a function
        `F_R(x)` that `evalf` and `lambdify` compute by quadrature. They compute its derivatives
        too, which at a kink are the limits from the right.

    Raises
    ------
    InputError
        If the ensemble's elements are not all alike, or it has symbols where numbers are needed.

    Notes
    -----
    This is :math:`F_R(x)` of Eq. 4.1, or :math:`F_L(x)` of Eq. 4.2. Figure 2 shows them.

    Examples
    --------
    >>> import symctsn as ct
    >>> ct.boundary("L", ct.Ensemble(self_weight=(0, 0)))
    Piecewise((1, x < -12), (2/5 - x/20, x < 8), (0, True))
    """
    side, ensemble = read_side(side), read_ensemble(ensemble, symbolic=True)
    element = without_inputs(ensemble)
    if element.bias._symbols or element.self_weight._symbols:
        expression = symbolic_boundary(side, element)
    elif has_closed_boundary(element):
        expression = closed_boundary(side, element)
    else:
        element.require_densities()
        expression = _numerical(side, ensemble, x)
    return closed_form(in_symbol(expression, x, symbol))


class _Numerical(Tabulated):
    """F, or a derivative of it, with no formula but with numerical values.

    Each side, ensemble and `order` of derivative has a subclass.
    """

    is_real = True
    side: ClassVar[str]
    ensemble: ClassVar[Ensemble]
    order: ClassVar[int]

    @classmethod
    def values(cls, points: Iterable[sympy.Rational], bits: int = 53) -> list[arb]:
        if not cls.order:
            return boundary_values(cls.side, cls.ensemble, points, bits)
        return [boundary_derivative(cls.side, cls.ensemble, at, cls.order, bits) for at in points]

    @classmethod
    def kinks(cls) -> list[arb]:
        return boundary_kinks(cls.side, cls.ensemble)

    @classmethod
    def _at(cls, point: sympy.Expr, bits: int) -> sympy.Expr:
        if point is sympy.nan:
            return point
        if not point.is_finite:  # F falls from 1 to 0, and is level at both ends.
            return sympy.S.One if cls.order == 0 and point < 0 else sympy.S.Zero
        near = sympy.Rational(point if point.is_Number else point.evalf(bits // 3 + 30))
        (value,) = cls.values([near], bits)
        return sympy.Float(value._mpf_, precision=bits)

    @classmethod
    def _imp_(cls, value: Any) -> Any:
        """What `lambdify` calls."""
        if hasattr(value, "_mpf_"):
            whole = sympy.Float(value._mpf_, precision=max(value._mpf_[3], 53))
            return mpmath.mpmathify(cls._at(whole, mpmath.mp.prec)) * mpmath.mpf(1)
        import numpy as np

        given = np.asarray(value, dtype=float)
        values = np.where(np.isnan(given), np.nan, (given < 0) & (cls.order == 0))
        finite = np.isfinite(given)
        points = map(sympy.Rational, given[finite].tolist())
        values[finite] = list(map(float, cls.values(points)))
        return values[()]

    def _eval_evalf(self, prec: int) -> sympy.Expr | None:
        return self._at(self.args[0], prec) if self.args[0].is_number else None

    def fdiff(self, argindex: int = 1) -> sympy.Expr:
        return _numerical(self.side, self.ensemble, self.args[0], self.order + 1)

    @property
    def _name(self) -> str:
        return f"F_{self.side}" + self.order * "'"

    def _mpmathcode(self, printer: Any) -> str:
        convert = printer._module_format("mpmath.mpmathify")
        return f"{type(self).__name__}({convert}({printer._print(self.args[0])}))"

    def _sympystr(self, printer: Any) -> str:
        return f"{self._name}({printer._print(self.args[0])})"

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        call = rf"{self._name}\left({printer._print(self.args[0])}\right)"
        return call if exp is None else f"{call}^{{{exp}}}"

    def __reduce_ex__(self, protocol: Any) -> tuple[Any, ...]:
        return Named("_numerical"), (self.side, self.ensemble, self.args[0], self.order)


def _numerical(side: str, ensemble: Ensemble, at: sympy.Expr, order: int = 0) -> sympy.Expr:
    """Pickles of 0.1.0 name this function, so it must stay here."""
    return _subclass(side, ensemble, order)(at)


@lru_cache(maxsize=256)
def _subclass(side: str, ensemble: Ensemble, order: int) -> Any:
    name = f"F_{side}_{next(_SERIAL)}"  # `lambdify` tells functions apart by name.
    return type(name, (_Numerical,), {"side": side, "ensemble": ensemble, "order": order})
