"""A piecewise polynomial as a SymPy expression, as LaTeX and as plain text.

Each function takes the pieces, or `None` where the order of the knots is undecided, and the terms.
"""

from collections.abc import Sequence
from math import factorial
from typing import Any

import sympy

from symctsn.base.pickles import stored
from symctsn.piecewise.pieces import Piece
from symctsn.piecewise.terms import Term, x

_MAX_SHOWN_DEGREE = 12
_MAX_SHOWN_KNOTS = 40


def is_short(terms: Sequence[Term]) -> bool:
    """Whether the whole formula is small enough to read at a prompt."""
    return (
        len({term.knot for term in terms}) <= _MAX_SHOWN_KNOTS
        and max((term.order for term in terms), default=0) <= _MAX_SHOWN_DEGREE + 1
    )


def expression(pieces: Sequence[Piece] | None, terms: Sequence[Term]) -> sympy.Expr:
    """The function as a SymPy expression in `x`."""
    if pieces is None:
        return _masses(terms) + sympy.Add(
            *(
                weight / factorial(order - 1) * (x - knot) ** (order - 1) * _step(knot)
                for knot, order, weight in terms
                if order > 0
            )
        )
    if not pieces:
        return _masses(terms)
    branches = [(0, x < pieces[0].lower)]
    branches += [(piece.polynomial.as_expr(), x < piece.upper) for piece in pieces]
    return _masses(terms) + sympy.Piecewise(*branches, (0, True))


def latex(pieces: Sequence[Piece] | None, terms: Sequence[Term], variable: sympy.Symbol) -> str:
    """The function in LaTeX, one case a piece."""

    def written(value: sympy.Expr) -> str:
        return str(sympy.latex(value, symbol_names={x: sympy.latex(variable)}))

    if not pieces:
        return written(expression(pieces, terms))
    rows = [
        rf"{written(polynomial.as_expr())} & {written(lower)} \le {written(x)} < {written(upper)}"
        for lower, upper, polynomial in pieces
    ]
    cases = r"\begin{cases} " + r" \\ ".join([*rows, r"0 & \text{otherwise}"]) + r" \end{cases}"
    masses = _masses(terms)
    return cases if masses == 0 else f"{written(masses)} + {cases}"


def text(pieces: Sequence[Piece] | None, terms: Sequence[Term]) -> str:
    """The function for a terminal: a line for each piece and point mass, or a summary if long."""
    if pieces is None or not terms:
        return str(expression(pieces, terms))
    masses = [f"point mass {t.weight} at x = {t.knot}" for t in terms if t.order == 0]
    if pieces and not is_short(terms):
        degree = max(term.order for term in terms) - 1
        span = f"{pieces[0].lower} ≤ x < {pieces[-1].upper}"
        lines = [f"{len(pieces)} pieces of degree up to {degree} for {span}; see .pieces"]
    else:
        formulas = [str(piece.polynomial.as_expr()) for piece in pieces]
        width = max(map(len, formulas), default=0)
        lines = [
            f"{formula:{width}}  for {piece.lower} ≤ x < {piece.upper}"
            for formula, piece in zip(formulas, pieces, strict=True)
        ]
    return "\n".join(lines + masses)


def _step(knot: sympy.Expr) -> sympy.Expr:
    """The unit step at a knot, which is 1 at the knot itself."""
    return Heaviside(x - knot, 1)


@stored
class Heaviside(sympy.Heaviside):  # type: ignore[misc]
    """SymPy's step function, printed as H. Its own θ would be taken for the bias."""

    def __new__(cls, *args: object, **options: Any) -> Any:
        return sympy.Function.__new__(cls, *args, **options)  # SymPy's own cannot be inherited.

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        call = rf"H\left({printer._print(self.args[0])}\right)"
        return call if exp is None else f"{call}^{{{exp}}}"

    def _pretty(self, printer: Any) -> Any:
        return printer._helper_print_function(self.func, self.args[:1], func_name="H")


def _masses(terms: Sequence[Term]) -> sympy.Expr:
    return sympy.Add(*(t.weight * sympy.DiracDelta(x - t.knot) for t in terms if t.order == 0))
