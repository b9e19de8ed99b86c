"""Lambert's W at −eʸ, as a real SymPy expression whose numerical values can be trusted."""

import math
from typing import Any

import sympy

from symctsn.arithmetic.balls import evalf_in_balls, proves_zero
from symctsn.arithmetic.precision import working_precision
from symctsn.base.pickles import stored


def lambert(height: sympy.Expr, branch: int) -> sympy.Expr:
    """W(−e^height) on branch 0 or −1, where it is real. The branch point is at a height of −1."""
    return LambertW(-sympy.exp(height), branch) if branch else LambertW(-sympy.exp(height))


@stored
class LambertW(sympy.LambertW):  # type: ignore[misc]
    """W₀ or W₋₁: SymPy's function, mended where it loses digits, near the branch point and in
    doubles. A rounded argument may pass the branch point, so every value is the real part."""

    is_real = True

    @classmethod
    def eval(cls, argument: sympy.Expr, branch: sympy.Expr | None = None) -> Any:
        """W(−c·e⁻ᶜ) = −c, on the branch that has −c. So it is at each end of an arc of the fold."""
        for power in argument.atoms(sympy.exp) if argument.is_number else ():
            with working_precision(64):
                is_inverse = proves_zero(argument / power - power.exp)
                if is_inverse and bool(power.exp < -1) == (branch == -1):
                    return power.exp
        return super().eval(argument, branch)

    @property
    def branch(self) -> int:
        """0 or −1."""
        return int(self.args[1]) if len(self.args) > 1 else 0

    @property
    def height(self) -> sympy.Expr:
        """The y of W(−eʸ)."""
        size = -self.args[0]
        return size.exp if isinstance(size, sympy.exp) else sympy.log(size)

    @property
    def slope(self) -> sympy.Expr:
        """Its derivative by the height. It has no eʸ, which could overflow."""
        return self / (1 + self)

    def fdiff(self, argindex: int = 1) -> sympy.Expr:
        return self.slope / self.args[0] if argindex == 1 else super().fdiff(argindex)

    def _eval_evalf(self, prec: int) -> Any:
        if self.height.is_Rational and self.height < -1:
            return evalf_in_balls(self, prec)
        if not self.is_number:
            return None
        # Beside the branch point, half of the argument's bits are lost.
        value = super()._eval_evalf(2 * prec + 10)
        return None if value is None else sympy.Float(sympy.re(value), precision=prec)

    def _numpycode(self, printer: Any) -> str:
        """SciPy's W is NaN at the branch point, and eʸ underflows. Wright's ω(y ± iπ) is the same
        function with neither fault, given a π that is rounded to the proper side of each cut."""
        turn = -math.nextafter(math.pi, 4) if self.branch else math.nextafter(math.pi, 0)
        omega = printer._module_format("scipy.special.wrightomega")
        return f"{omega}({printer._print(self.height)} + {turn!r}j).real"

    def _mpmathcode(self, printer: Any) -> str:
        function = printer._module_format("mpmath.lambertw")
        return f"{function}({printer._print(self.args[0])}, {self.branch}).real"

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        argument = printer._print(self.args[0])
        if isinstance(-self.args[0], sympy.exp):  # SymPy would write e⁻² as a fraction.
            argument = f"-e^{{{printer._print(self.height)}}}"
        power = "" if exp is None else f"^{{{exp}}}"
        return rf"W_{{{self.branch}}}{power}\left({argument}\right)"

    def _pretty(self, printer: Any) -> Any:
        name = "W₋₁" if self.branch else "W₀"
        if not printer._use_unicode:
            name = f"W_{self.branch}"
        return printer._helper_print_function(self.func, self.args[:1], func_name=name)
