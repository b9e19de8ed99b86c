"""Values that have no formula, but a ball at any precision, for NumPy, mpmath and SymPy."""

import math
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


def is_binary_float(value: object) -> bool:
    """Whether a value is a float of Python, NumPy or mpmath.

    A numerical function takes such an argument at its exact binary value, and not as a decimal.
    """
    is_of_mpmath = hasattr(value, "_mpf_") and not isinstance(value, sympy.Basic)
    return isinstance(value, float) or is_of_mpmath


def rounded(enclose: Callable[[], arb], bits: int) -> Any:
    """The value that a function encloses, rounded to `bits`, as a raw mpmath number."""
    raw = raw_midpoint(refine_one(enclose, bits + 8))
    return libmp.mpf_pos(raw, bits, libmp.round_nearest)


def from_balls(enclose: Callable[[sympy.Expr], arb], module: str) -> Callable[[Any], Any]:
    """A numerical function, from one that encloses it at an exact point, which may be infinite."""

    def value(at: Any, bits: int) -> mpmath.mpf:
        if is_binary_float(at):
            number = mpmath.mpmathify(at)
            if mpmath.isnan(number):
                return number
            if mpmath.isinf(number):
                at = float(number)
            else:
                at = sympy.Rational(*map(int, libmp.to_rational(number._mpf_)))
        point = sympy.S(at) if numbers.is_infinite(at) else numbers.rational(at, "x")
        return mpmath.mp.make_mpf(rounded(lambda: enclose(point), bits))

    def in_doubles(at: Any) -> Any:
        import numpy as np

        points = np.asarray(at, float)
        values = [float(value(point, 53)) for point in points.ravel().tolist()]
        return np.array(values, float).reshape(points.shape)[()]  # A scalar, if it was given one.

    if numbers.choice(module, "module", ("numpy", "mpmath")) == "numpy":
        return in_doubles
    return lambda at: value(at, mpmath.mp.prec)


class Quantity(sympy.AtomicExpr):  # type: ignore[misc]
    """A positive SymPy constant that has no formula, such as a value of a `Convolution`.

    `owner.method(*arguments)` gives a ball around it, at the working precision. Pickles hold the
    method's name. Two are equal only if their owners have the same `identity`, a SymPy object.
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
        bits = 64 * math.ceil(ctx.prec / 64)  # Rounded up, so that the cache serves more calls.
        return _enclosed(*self._call, bits)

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
        value: arb = getattr(owner, method)(*arguments)
        return value
