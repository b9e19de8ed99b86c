"""ρ with what it is of, as its pieces or as its values at some points."""

from collections.abc import Sequence
from dataclasses import replace

from symctsn.arithmetic.balls import evaluate
from symctsn.base import numbers
from symctsn.base.result import Result
from symctsn.base.table import Table
from symctsn.element.inputs import total_input
from symctsn.model.description import facts
from symctsn.model.element import element_of
from symctsn.model.ensemble import Ensemble
from symctsn.model.status import Inputs
from symctsn.piecewise.polynomial import PiecewisePolynomial, coefficient_count
from symctsn.sigmoids.sides import read_side

MAX_PRINTED = 25_000
"""Coefficients of the pieces that a command prints."""


class InputDensity(Result):
    """The `density` of an element's input. Its table has the values at `points`, if any."""

    def __init__(
        self, side: object, cell: Inputs, ensemble: Ensemble, at: Sequence[object], digits: object
    ) -> None:
        self.side, self.cell, self.ensemble = read_side(side), cell, ensemble
        self._digits = numbers.digit_count(digits)
        self.points = [numbers.bound(point, "--at") for point in at]
        self.density = total_input(self.side, element_of(ensemble, "density"), cell)
        self.inputs = f"{cell.on} ON, {cell.active} ACTIVE and {cell.off} OFF inputs"

    def too_long(self) -> str | None:
        """Why it is not to be printed, if it is not."""
        if not (self.points or isinstance(self.density, PiecewisePolynomial)):
            return "with normal laws the density has no formula to print"
        if self.points or (size := coefficient_count(self.density)) <= MAX_PRINTED:
            return None
        return f"the pieces have {size} coefficients, past the limit of {MAX_PRINTED} to print"

    def _table(self) -> Table:
        heading = [f"ρ_{self.side}(x) for {self.inputs}", str(self.ensemble)]
        about = facts(self.ensemble, method="exact", side=self.side, **self.cell._asdict())
        about["approximation"] = False
        if not self.points:
            pieces: Table = self.density._table()
            return replace(pieces, heading=heading, facts=about)
        values = {point: self.density(point) for point in self.points}
        rows = [(at, values[at], evaluate(values[at], self._digits)) for at in self.points]
        if isinstance(self.density, PiecewisePolynomial):
            return Table(heading, ["x", "exact", "density"], rows, about)
        rounded = [(at, value) for at, _, value in rows]
        return Table(heading, ["x", "density"], rounded, about | {"method": "quadrature"})
