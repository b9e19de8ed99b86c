"""The paper's own method: χ = ∫ ρ(x)·F(x) dx, by quadrature (Eq. 3.2).

ρ (Eq. 5.1 and 5.2) and F (Eq. 4.1 and 4.2) are the exact SymPy objects behind `input_density` and
`boundary`. They are lambdified for mpmath, and `quad` integrates their product between the knots
of ρ and the kinks of F.

Each result is a *ball*: a value with a radius that bounds its error. If that is too wide for the
digits asked, `arithmetic/precision.py` asks again at a higher precision.
"""

from collections.abc import Callable
from functools import lru_cache
from itertools import product
from typing import Any

import sympy
from flint import arb, ctx

from symctsn.arithmetic.balls import Real, ball, tight
from symctsn.arithmetic.lambdified import MPMATH, lambdified, to_ball, to_mpf
from symctsn.arithmetic.precision import Undecided, working_precision
from symctsn.base import limits
from symctsn.base.errors import InputError
from symctsn.base.progress import track
from symctsn.element.inputs import total_input
from symctsn.element.methods.direct_cost import direct_seconds
from symctsn.element.methods.method import Method
from symctsn.element.symbolic.closed_boundary import (
    boundary_pieces,
    closed_boundary,
    has_closed_boundary,
)
from symctsn.model.element import Element
from symctsn.model.status import Counts
from symctsn.piecewise.terms import x

_CHECK_BITS = 32  # Each integral is taken again with this many more.


class Direct(Method):
    """Every χ has integrals of its own, so it is slow. A cell is a count of inputs: (U, D, A)."""

    @classmethod
    def check(cls, element: Element) -> None:
        if not has_closed_boundary(element) or not element.is_polynomial:
            raise InputError(
                "the direct method applies only to the logistic function and piecewise polynomial "
                "laws, with a rational bias and self-weight, and without center-crossing; use the "
                "quadrature method"
            )

    def seconds(self, bits: int) -> float:
        return direct_seconds(self.element, self.cells, bits)

    def saturated(self, side: str) -> dict[Counts, arb]:
        limits.check_time(self.seconds(ctx.prec), "use the quadrature method")
        return {cell: self._chance(side, cell) for cell in track(self.cells, f"χ, side {side}")}

    def _chance(self, side: str, cell: Counts) -> arb:
        """P(OFF) = χ_L = ∫ ρ·F_L, or P(ON) = 1 − χ_R = ∫ ρ·(1 − F_R)."""
        rho, boundary = total_input(side, self.element, cell), closed_boundary(side, self.element)

        def saturating(value: sympy.Expr) -> sympy.Expr:
            return value if side == "L" else 1 - value

        total = arb(0)
        for place, mass in rho.atoms.items():  # The δ terms of Eq. 6.1 and 6.2.
            total += ball(mass * saturating(boundary.subs(x, place)))
        for piece, (left, right, formula) in product(rho.pieces, boundary_pieces(boundary)):
            start = piece.lower if _is_below(left, piece.lower) else left
            end = piece.upper if _is_below(piece.upper, right) else right
            density, chance = piece.polynomial.as_expr(), saturating(formula)
            if _is_below(start, end) and density != 0 and chance != 0:
                total += _integral(density, chance, start, end)
        return total


def _is_below(a: sympy.Expr, b: sympy.Expr) -> bool:
    return bool(Real.of(a).minus(Real.of(b)) < 0)


def _integral(density: sympy.Expr, chance: sympy.Expr, start: sympy.Expr, end: sympy.Expr) -> arb:
    """∫ density·chance dx, as a ball.

    mpmath's estimate of its error cannot see rounding, so a second precision is the check on that.
    """
    coarse = _quad(density, chance, start, end, ctx.prec)
    fine = _quad(density, chance, start, end, ctx.prec + _CHECK_BITS)
    return fine + arb(0, abs(fine - coarse.mid()).upper())


def _quad(
    density: sympy.Expr, chance: sympy.Expr, start: sympy.Expr, end: sympy.Expr, bits: int
) -> arb:
    """The integral by `mpmath.quad`, with its estimate of the error as the radius."""
    # F holds Lambert's W, from inverting the fold. Near the cusp, that loses half of the bits.
    inner_bits = 2 * bits
    density_at, chance_at = lambdified(x, [density], inner_bits), _remembered(chance, inner_bits)
    with working_precision(inner_bits):
        origin, width = to_mpf(tight(start)), to_mpf(tight(end - start))

    def integrand(share: Any) -> Any:
        with MPMATH.workprec(inner_bits):
            point = origin + share * width
            return density_at(point)[0] * chance_at(point)[0] * width

    with MPMATH.workprec(bits):
        # mpmath's tolerance is absolute, so the integrand is scaled to be about 1.
        scale = max(abs(integrand(share)) for share in (1 / 64, 1 / 2, 63 / 64))
        if not scale:
            raise Undecided
        value, error = MPMATH.quad(lambda share: integrand(share) / scale, [0, 1], error=True)
    return (to_ball(value) + arb(0, to_ball(error).upper())) * to_ball(scale)


@lru_cache(maxsize=64)
def _remembered(formula: sympy.Expr, bits: int) -> Callable[[Any], list[Any]]:
    """F is slow, and the integrals for different counts of inputs share most of their nodes."""
    return lru_cache(maxsize=4096)(lambdified(x, [formula], bits))
