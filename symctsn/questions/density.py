"""What the `density` command shows: ρ or a function of the appendix, by pieces or at points."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import sympy

from symctsn.arithmetic.balls import evaluate
from symctsn.element.inputs import total_input
from symctsn.model.description import facts, shifted_terms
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

_MASS_LEGEND = "A point mass is a weight at x itself, beside the density of the continuous part."


class Subject(NamedTuple):
    """A density, with what is needed to say which one it is."""

    density: Any
    name: str
    latex: str  # The name again, as the paper writes it.
    of: str  # Its arguments, in words.
    source: str  # The public function that gives it.
    facts: Mapping[str, Any]
    ensemble: Ensemble | None = None


def rho(side: str, cell: Inputs, ensemble: Ensemble) -> Subject:
    """The density of an element's input: Eq. 5.1 and 5.2."""
    density = total_input(side, element_of(ensemble, "density"), cell)
    of = f"{cell.on} ON, {cell.active} ACTIVE and {cell.off} OFF inputs"
    about = facts(ensemble, method="exact", side=side, **cell._asdict())
    return Subject(density, f"ρ_{side}", rf"\rho_{side}", of, "input_density", about, ensemble)


def boxes(n: int, weight: Interval) -> Subject:
    """[B]^*n, the convolution of n boxes: appendix A.2."""
    latex = (
        rf"\left[B_{{{sympy.latex(weight.lower)}}}^{{{sympy.latex(weight.upper)}}}\right]^{{*{n}}}"
    )
    about = {"method": "exact", "function": "box", "n": n, "weight": weight.record()}
    return Subject(box_power(n, *weight), f"[B]^*{n}", latex, _boxes(n, weight), "box_power", about)


def capital_lambda(side: str, n: int, m: int, weight: Interval) -> Subject:
    """Λ, n boxes convolved with m boxes on one half of their range: appendix A.3."""
    density = box_convolution(side, n, m, *weight)
    zero = sympy.S.Zero
    half = weight._replace(upper=zero) if side == "R" else weight._replace(lower=zero)
    of = _boxes(n, weight)
    if m > 0:
        of += f", convolved with {m} on {half}"
    about = {"function": f"lambda-{side}", "n": n, "m": m, "weight": weight.record()}
    latex = rf"{{}}_{side}\Lambda_{{{m}}}^{{{n}}}"
    return Subject(density, f"Λ_{side}", latex, of, "box_convolution", {"method": "exact", **about})


def omega(n: int, m: int, first: Interval, second: Interval) -> Subject:
    """Ω, the convolution of two powers of x, each on an interval: appendix A.4."""
    density = monomial_convolution(n, m, first, second)
    above, below = (f"[{','.join(map(sympy.latex, ends))}]" for ends in (first, second))
    latex = rf"{{}}_{{{m}}}^{{{n}}}\Omega_{{{below}}}^{{{above}}}"
    of = f"x^{n} on {first}, convolved with x^{m} on {second}"
    about = {"method": "exact", "function": "omega", "n": n, "m": m}
    about |= {"first": first.record(), "second": second.record()}
    return Subject(density, "Ω", latex, of, "monomial_convolution", about)


def _boxes(n: int, weight: Interval) -> str:
    noun = "box" if n == 1 else "boxes"
    return f"{n} {noun} of height 1 on {weight}"


class NamedDensity(Result):
    """A `subject`. Its table has the values at `points` if there are any, and else the pieces."""

    def __init__(self, subject: Subject, points: Sequence[sympy.Rational], digits: int) -> None:
        self.subject, self._points, self._digits = subject, points, digits

    def too_long(self) -> str | None:
        """Why it is not to be printed, if it is not."""
        density = self.subject.density
        if self._points:
            return None
        if not isinstance(density, PiecewisePolynomial):
            return "with normal laws the density has no formula to print"
        size = coefficient_count(density)
        if size > MAX_PRINTED:
            return f"the pieces have {size} coefficients, past the limit of {MAX_PRINTED} to print"
        return None

    def _table(self) -> Table:
        subject = self.subject
        heading = [f"{subject.name}(x) for {subject.of}"]
        if subject.ensemble is not None:
            heading += [str(subject.ensemble), *shifted_terms(subject.ensemble)]
        about = {**subject.facts, "approximation": False}
        if self._points:
            return self._values_at_points(heading, about)
        pieces: Table = subject.density._table()
        legend = "" if pieces.rows else "It is 0."
        return replace(pieces, heading=heading, facts=about, legend=legend)

    def _values_at_points(self, heading: list[str], about: dict[str, Any]) -> Table:
        density, points = self.subject.density, self._points
        values = [density(point) for point in points]
        columns = {"x": points}
        if isinstance(density, PiecewisePolynomial):
            columns["exact"] = values
        else:
            about = {**about, "method": "quadrature"}
        columns["density"] = [evaluate(value, self._digits) for value in values]
        masses = density.atoms
        columns["mass"] = [masses.get(point, sympy.S.Zero) for point in points]
        table = Table(heading, list(columns), list(zip(*columns.values(), strict=True)), about)
        if any(point in masses for point in points):
            return replace(table, legend=_MASS_LEGEND)
        return replace(table, json_only=["mass"])
