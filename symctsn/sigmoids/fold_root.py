"""The inverse of the fold, for tanh and any other logistic function that does not start from 0.

Let the sigmoid be `lower + (upper − lower)·σ(g·s)`, with r = lower/(upper − lower) and z = e^(g·s).
Along the fold,

    g·I = log z − (1 + z) − r·(1 + z)²/z

With r = 0 the inverse is Lambert's W. For tanh, r = −1/2 and this is Kepler's hyperbolic equation.
"""

from typing import Any

import mpmath
import sympy
from flint import arb

from symctsn.arithmetic.balls import (
    Real,
    ball,
    enclose_root,
    evalf_in_balls,
    midpoint,
    without_floats,
)
from symctsn.arithmetic.lambdified import to_ball
from symctsn.base.pickles import stored


def turning_points(ratio: sympy.Rational) -> list[sympy.Rational]:
    """Where the net input turns, ascending: at the cusp, and where the output is 0 if it ever is.

    For tanh these are both z = 1.
    """
    if -1 < ratio < 0:
        return sorted([sympy.S.One, -ratio / (1 + ratio)])
    return [sympy.S.One]


def _height(z: sympy.Expr, ratio: sympy.Rational) -> sympy.Expr:
    return sympy.log(z) - (1 + 2 * ratio) - (1 + ratio) * z - ratio / z


@stored
class FoldRoot(sympy.Function):  # type: ignore[misc]
    """`FoldRoot(y, r, k)`: the z at which log z − (1 + z) − r·(1 + z)²/z = y.

    It is the root that has k of the `turning_points` below it. A rounded y may pass the value at a
    turning point, and the root is then that point.
    """

    nargs = 3
    is_positive = True

    @classmethod
    def eval(cls, height: sympy.Expr, ratio: sympy.Rational, branch: sympy.Integer) -> Any:
        """A root at a turning point is that point."""
        for end in _ends(ratio, branch):
            if end in turning_points(ratio) and height == _height(end, ratio):
                return end
        return None

    @property
    def height(self) -> sympy.Expr:
        """The y of its equation."""
        return self.args[0]

    @property
    def slope(self) -> sympy.Expr:
        """Its derivative by the height."""
        ratio = self.args[1]
        return self**2 / ((1 - self) * ((1 + ratio) * self + ratio))

    def fdiff(self, argindex: int = 1) -> sympy.Expr:
        return self.slope if argindex == 1 else super().fdiff(argindex)

    def enclose(self) -> arb:
        """The root at the working precision, for a y that is a number."""
        height, ratio, branch = self.args
        height = without_floats(height)
        target, r = Real.of(height), ball(ratio)
        lower, upper = _ends(ratio, branch)
        inside = 2 * lower if upper is sympy.oo else (lower + upper) / 2
        rising = 1 if (1 - inside) * ((1 + ratio) * inside + ratio) > 0 else -1

        def excess(t: arb) -> tuple[arb, arb]:
            """How far the height at z = eᵗ is past y, and its slope; both signed to rise."""
            z = t.exp()
            value = t - (1 + 2 * r) - (1 + r) * z - r / z - target.ball
            return rising * value, rising * (1 - (1 + r) * z + r / z)

        bracket = []
        for end, outward in ((lower, -1), (upper, 1)):
            if end in (0, sympy.oo):  # Step outwards until the root is well behind.
                t = ball(inside).log()
                while outward * excess(t)[0].mid() < 1:
                    t += outward * (1 + abs(t))
            elif outward * rising * Real.of(_height(end, ratio)).minus(target) <= 0:
                return ball(end)  # y is at this turning point, or past it.
            else:
                t = ball(end).log()
            bracket.append(t)
        return enclose_root(excess, *bracket).exp()

    def _eval_evalf(self, prec: int) -> sympy.Float | None:
        return evalf_in_balls(self, prec) if self.is_number else None

    @staticmethod
    def _imp_(height: Any, ratio: Any, branch: Any) -> Any:
        """What `lambdify` calls. The ratio comes as text, so that it stays exact."""

        def root(value: Any, bits: int) -> Any:
            if not mpmath.isfinite(value):
                return mpmath.nan
            exact = midpoint(to_ball(mpmath.mpmathify(value)))
            return FoldRoot(exact, sympy.Rational(ratio), branch)._to_mpmath(bits)

        if hasattr(height, "_mpf_"):
            return root(height, mpmath.mp.prec)
        import numpy as np

        return np.vectorize(lambda value: float(root(value, 53)), otypes=[float])(height)[()]

    def _pythoncode(self, printer: Any) -> str:
        height, ratio, branch = self.args
        return f"FoldRoot({printer._print(height)}, '{ratio}', {branch})"

    _numpycode = _pythoncode

    def _mpmathcode(self, printer: Any) -> str:
        height, ratio, branch = self.args
        convert = printer._module_format("mpmath.mpmathify")
        return f"FoldRoot({convert}({printer._print(height)}), '{ratio}', {branch})"

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        """Its equation and its interval, so that a reader needs no definition."""
        height, ratio, branch = self.args
        names = {symbol.name for symbol in height.free_symbols}
        z = sympy.Symbol("zeta" if "z" in names else "z")
        lower, upper = _ends(ratio, branch)
        interval = [lower, z] if upper is sympy.oo else [lower, z, upper]
        where = " < ".join(map(printer._print, interval))
        equation = f"{printer._print(_height(z, ratio))} = {printer._print(height)}"
        text = rf"\operatorname{{root}}_{{{where}}}\left({equation}\right)"
        return text if exp is None else f"{text}^{{{exp}}}"


def _ends(ratio: sympy.Rational, branch: sympy.Integer) -> list[sympy.Expr]:
    """The least and the greatest z on a branch."""
    ends = [sympy.S.Zero, *turning_points(ratio), sympy.oo]
    return ends[int(branch) : int(branch) + 2]
