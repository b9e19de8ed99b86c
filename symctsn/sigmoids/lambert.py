"""Lambert's W at −eʸ, as a SymPy expression whose numerical values can be trusted."""

import math
from typing import Any

import sympy

from symctsn.arithmetic.balls import ball
from symctsn.arithmetic.precision import refine_one
from symctsn.base.pickles import stored

_NEAR = sympy.Rational(1, 100)


def lambert(height: sympy.Expr, branch: int) -> sympy.Expr:
    """W(−e^height) on branch 0 or −1, where it is real. The branch point is at a height of −1."""
    arguments = [-sympy.exp(height), branch] if branch else [-sympy.exp(height)]
    if not height.is_number:
        return sympy.re(LambertW(*arguments))  # A rounded argument may pass the branch point.
    return LambertW(*arguments) if height > -1 - _NEAR else sympy.LambertW(*arguments)


@stored
class LambertW(sympy.LambertW):  # type: ignore[misc]
    """SymPy's function, mended where it loses digits: near the branch point, and in doubles."""

    def _eval_evalf(self, prec: int) -> Any:
        size = -self.args[0]
        if isinstance(size, sympy.exp) and size.exp.is_Rational and size.exp < -1:
            return sympy.Float(refine_one(lambda: ball(self), prec)._mpf_, precision=prec)
        return super()._eval_evalf(prec)

    def _numpycode(self, printer: Any) -> str:
        """SciPy's W is NaN at the branch point, and eʸ underflows. Wright's ω(y ± iπ) is the same
        function with neither fault, given a π that is rounded to the proper side of each cut."""
        size = -self.args[0]
        height = size.exp if isinstance(size, sympy.exp) else sympy.log(size)
        turn = math.nextafter(math.pi, 0) if len(self.args) == 1 else -math.nextafter(math.pi, 4)
        omega = printer._module_format("scipy.special.wrightomega")
        return f"{omega}({printer._print(height)} + {turn!r}j)"
