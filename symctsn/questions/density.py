"""ρ, or a function of the appendix, with what it is of: as its pieces, or its values at points."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import sympy

from symctsn.arithmetic.balls import evaluate
from symctsn.element.inputs import total_input
from symctsn.model.description import facts
from symctsn.model.element import element_of
from symctsn.model.ensemble import Ensemble
from symctsn.model.interval import Interval
from symctsn.model.status import Inputs
from symctsn.piecewise.boxes import box_convolution, box_power, monomial_convolution
from symctsn.piecewise.polynomial import PiecewisePolynomial, coefficient_count
from symctsn.results.result import Result
from symctsn.results.table import Table

MAX_PRINTED = 25_000
"""Coefficients of the pieces that a command prints."""

_MASS = "A point mass is a weight at x itself, beside the density of the continuous part."


class Subject(NamedTuple):
    """A `density`, its `name` as text and in LaTeX, what it is `of`, and the `source` in Python."""

    density: Any
    name: str
    latex: str
    of: str
    source: str
    facts: Mapping[str, Any]
    ensemble: Ensemble | None = None


def rho(side: str, cell: Inputs, ensemble: Ensemble) -> Subject:
    """The density of an element's input."""
    density = total_input(side, element_of(ensemble, "density"), cell)
    of = f"{cell.on} ON, {cell.active} ACTIVE and {cell.off} OFF inputs"
    about = facts(ensemble, method="exact", side=side, **cell._asdict())
    return Subject(density, f"ρ_{side}", rf"\rho_{side}", of, "input_density", about, ensemble)


def boxes(n: int, weight: Interval) -> Subject:
    """[B]^*n."""
    latex = (
        rf"\left[B_{{{sympy.latex(weight.lower)}}}^{{{sympy.latex(weight.upper)}}}\right]^{{*{n}}}"
    )
    about = {"method": "exact", "function": "box", "n": n, "weight": weight.record()}
    return Subject(box_power(n, *weight), f"[B]^*{n}", latex, _boxes(n, weight), "box_power", about)


def capital_lambda(side: str, n: int, m: int, weight: Interval) -> Subject:
    """Λ."""
    density, zero = box_convolution(side, n, m, *weight), sympy.S.Zero
    half = weight._replace(**{"upper" if side == "R" else "lower": zero})
    of = _boxes(n, weight) + f", convolved with {m} on {half}" * bool(m)
    about = {"function": f"lambda-{side}", "n": n, "m": m, "weight": weight.record()}
    latex = rf"{{}}_{side}\Lambda_{{{m}}}^{{{n}}}"
    return Subject(density, f"Λ_{side}", latex, of, "box_convolution", {"method": "exact", **about})


def omega(n: int, m: int, first: Interval, second: Interval) -> Subject:
    """Ω."""
    density = monomial_convolution(n, m, first, second)
    above, below = (f"[{','.join(map(sympy.latex, each))}]" for each in (first, second))
    latex = rf"{{}}_{{{m}}}^{{{n}}}\Omega_{{{below}}}^{{{above}}}"
    of = f"x^{n} on {first}, convolved with x^{m} on {second}"
    about = {"method": "exact", "function": "omega", "n": n, "m": m}
    about |= {"first": first.record(), "second": second.record()}
    return Subject(density, "Ω", latex, of, "monomial_convolution", about)


def _boxes(n: int, weight: Interval) -> str:
    return f"{n} box{'es' * (n != 1)} of height 1 on {weight}"


class NamedDensity(Result):
    """A `subject`. Its table has the values at `points` if there are any, and else the pieces."""

    def __init__(self, subject: Subject, points: Sequence[sympy.Rational], digits: int) -> None:
        self.subject, self._points, self._digits = subject, points, digits

    def too_long(self) -> str | None:
        """Why it is not to be printed, if it is not."""
        density = self.subject.density
        if not (self._points or isinstance(density, PiecewisePolynomial)):
            return "with normal laws the density has no formula to print"
        if self._points or (size := coefficient_count(density)) <= MAX_PRINTED:
            return None
        return f"the pieces have {size} coefficients, past the limit of {MAX_PRINTED} to print"

    def _table(self) -> Table:
        density, name, _, of, _, known, ensemble = self.subject
        heading = [f"{name}(x) for {of}", *[str(ensemble)] * bool(ensemble)]
        about = {**known, "approximation": False}
        if not self._points:
            pieces: Table = density._table()
            return replace(
                pieces, heading=heading, facts=about, legend="It is 0." * (not pieces.rows)
            )
        values = [density(at) for at in self._points]
        columns = {"x": self._points, "exact": values}
        if not isinstance(density, PiecewisePolynomial):
            del columns["exact"]
            about["method"] = "quadrature"
        columns["density"] = [evaluate(value, self._digits) for value in values]
        atoms = density.atoms
        columns["mass"] = [atoms.get(at, sympy.S.Zero) for at in self._points]
        table = Table(heading, [*columns], [*zip(*columns.values(), strict=True)], about)
        if any(at in atoms for at in self._points):
            return replace(table, legend=_MASS)
        return replace(table, json_only=["mass"])
