"""Values that are known as balls, at any precision, as functions for NumPy and mpmath."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

import mpmath
import sympy
from flint import arb, ctx
from mpmath import libmp

from symctsn.arithmetic.balls import evaluate
from symctsn.arithmetic.precision import raw_midpoint, refine_one, working_precision
from symctsn.base import numbers
from symctsn.base.pickles import Named


def from_balls(enclose: Callable[[sympy.Expr], arb], module: object) -> Callable[[Any], Any]:
    """A numerical function, from one that encloses it at an exact point, which may be infinite."""

    def rounded(at: Any, bits: int) -> Any:
        if isinstance(at, float) or (hasattr(at, "_mpf_") and not isinstance(at, sympy.Basic)):
            if mpmath.isnan(number := mpmath.mpmathify(at)):
                return number
            if mpmath.isinf(number):
                at = float(number)
            else:
                at = sympy.Rational(*map(int, libmp.to_rational(number._mpf_)))
        point = sympy.S(at) if numbers.is_infinite(at) else numbers.rational(at, "x")
        raw = raw_midpoint(refine_one(lambda: enclose(point), bits + 8))
        return mpmath.mp.make_mpf(libmp.mpf_pos(raw, bits, libmp.round_nearest))

    def in_doubles(at: Any) -> Any:
        import numpy as np

        given = np.asarray(at, float)
        values = [float(rounded(point, 53)) for point in given.ravel().tolist()]
        return np.array(values, float).reshape(given.shape)[()]

    if numbers.choice(module, "module", ("numpy", "mpmath")) == "numpy":
        return in_doubles
    return lambda at: rounded(at, mpmath.mp.prec)


class Quantity(sympy.AtomicExpr):  # type: ignore[misc]
    """A positive constant that a `method` of some `owner` encloses, given some `arguments`.

    Two are equal only if their owners have the same `identity`, which is a SymPy object.
    """

    is_commutative = is_number = is_positive = True

    def __new__(cls, owner: object, method: str, arguments: tuple[sympy.Expr, ...]) -> Any:
        self = super().__new__(cls)
        self._call = owner, method, arguments
        return self

    def _hashable_content(self) -> tuple[Any, ...]:
        owner, method, arguments = self._call
        return method, owner.identity, *arguments

    def enclose(self) -> arb:
        """Its value, at the working precision."""
        return _enclosed(*self._call, 64 * -(-ctx.prec // 64))

    def _eval_evalf(self, prec: int) -> sympy.Float:
        return sympy.Float(refine_one(self.enclose, prec)._mpf_, precision=prec)

    def _mpmath_(self, prec: int, rounding: str) -> Any:
        return mpmath.mp.make_mpf(self._eval_evalf(prec)._mpf_)

    def _sympystr(self, printer: Any) -> str:
        return str(printer._print(evaluate(self, 30)))

    _latex = _sympystr

    def _pretty(self, printer: Any) -> Any:
        return printer._print(evaluate(self, 30))

    def __reduce_ex__(self, protocol: Any) -> tuple[Any, ...]:
        return Named("Quantity"), self._call


@lru_cache(maxsize=256)
def _enclosed(owner: object, method: str, arguments: tuple[sympy.Expr, ...], bits: int) -> arb:
    with working_precision(bits):
        found: arb = getattr(owner, method)(*arguments)
        return found
