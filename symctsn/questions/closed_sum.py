"""A sum of constants, as a SymPy expression whose numerical values are quick and can be trusted."""

from functools import lru_cache
from typing import Any

import sympy

from symctsn.arithmetic.balls import ball, proves_zero
from symctsn.arithmetic.precision import refine_one, working_precision
from symctsn.base.pickles import stored

_ZERO_BITS = 2048  # A sum is expanded, to prove it zero, only if it is that near.


def closed_sum(value: sympy.Expr) -> sympy.Expr:
    """An equal expression. If it is a constant sum, `evalf` is right however far it cancels."""
    if not (value.is_Add and value.is_number):
        return value
    total = Add._from_args(value.args)
    with working_precision(_ZERO_BITS):
        return sympy.S.Zero if proves_zero(total) else total


@stored
class Add(sympy.Add):  # type: ignore[misc]
    """A sum that equals SymPy's own, but is evaluated in balls, with each part evaluated once.

    SymPy evaluates a part again wherever it occurs, and one χ occurs in thousands of terms. The
    class has the name of SymPy's so that it prints the same.
    """

    __slots__ = ()
    is_number = True
    __hash__ = sympy.Add.__hash__

    @property
    def func(self) -> Any:
        """Whatever is made from it is an ordinary sum."""
        return sympy.Add

    def __eq__(self, other: object) -> bool:
        return isinstance(other, sympy.Add) and self.args == other.args

    def _eval_is_finite(self) -> bool:
        return True

    def _eval_evalf(self, prec: int) -> sympy.Float:
        bits = 64 * (prec // 64 + 1)  # Rounded up, so that near precisions share a cached value.
        return sympy.Float(_evaluated(self, bits), precision=prec)


@lru_cache(maxsize=512)
def _evaluated(value: Add, bits: int) -> sympy.Float:
    return sympy.Float(refine_one(lambda: ball(value), bits)._mpf_, precision=bits)
