"""The chances that one element is ON, OFF and ACTIVE, by each method, behind one interface."""

import warnings
from collections.abc import Collection, Iterable, Mapping
from functools import partial

from flint import arb, ctx

from symctsn.arithmetic.precision import refine
from symctsn.base import numbers
from symctsn.base.errors import SymctsnWarning
from symctsn.element.chi_table import Layout, saturation
from symctsn.element.closed_form import ClosedForm, require_closed_form
from symctsn.element.quadrature import Quadrature
from symctsn.element.supports import Supports
from symctsn.element.table_cost import TableCost
from symctsn.model.ensemble import Ensemble
from symctsn.model.status import Chances, Inputs
from symctsn.sigmoids.sides import SIDES

METHODS = ("quadrature", "certified", "gaussian")


def read_method(value: object, ensemble: Ensemble) -> str:
    """A user's method, refused if it does not apply to the ensemble."""
    method = numbers.choice(value, "method", METHODS)
    if method == "certified":
        require_closed_form(ensemble.sigmoid, "the certified method", "use the quadrature method")
    if method == "gaussian":
        from symctsn.element import gaussian

        gaussian.require(ensemble)
    return method


class RateTable:
    """The rates for a fixed set of cells. It is recomputed only for a higher precision."""

    def __init__(self, ensemble: Ensemble, method: str, cells: Collection[Inputs]) -> None:
        self._ensemble, self._method, self._cells = ensemble, method, cells
        self._layouts = [Layout(side, ensemble, cells) for side in SIDES]
        self._efforts = [
            TableCost(layout, closed=method == "certified") for layout in self._layouts
        ]
        self._bits = 0
        self._rates: Mapping[Inputs, Chances] = {}

    def seconds(self, bits: int) -> float:
        """A rough time for computing the table to `bits`."""
        if self._method == "gaussian":
            return len(self._cells) * 1e-3 * (1 + (bits / 500) ** 2)
        return sum(effort.seconds(bits) for effort in self._efforts)

    def rates(self) -> Mapping[Inputs, Chances]:
        """The rates, good to about the working precision."""
        if ctx.prec > self._bits:
            self._rates, self._bits = self._compute(), ctx.prec
        return self._rates

    def chi(self, side: str, cell: Inputs) -> arb:
        """χ itself, with no subtraction from 1."""
        if self._method == "gaussian":
            from symctsn.element import gaussian

            return gaussian.chi(side, self._ensemble, cell)
        _, off, active = self.rates()[cell]
        return off if side == "L" else off + active

    def _compute(self) -> Mapping[Inputs, Chances]:
        if self._method == "gaussian":
            from symctsn.element import gaussian

            found = gaussian.rates(self._ensemble, self._cells)
            return {cell: Chances(*values) for cell, values in found.items()}
        integrals = ClosedForm if self._method == "certified" else Quadrature
        on, off = (
            refine(partial(saturation, layout, integrals), ctx.prec, effort.spare_bits)
            for layout, effort in zip(self._layouts, self._efforts, strict=True)
        )
        active = {cell: 1 - on[cell] - off[cell] for cell in self._cells}
        if doubtful := [cell for cell, value in active.items() if value.contains(0)]:
            never_active = Supports(self._ensemble).never_active
            active.update({cell: arb(0) for cell in doubtful if never_active(cell)})
        return {cell: Chances(on[cell], off[cell], active[cell]) for cell in self._cells}


def warn_if_outside(values: Iterable[arb]) -> None:
    """Say so if the Gaussian approximation gave something that is no probability."""
    if any(value < 0 or value > 1 for value in values):
        warnings.warn(
            "the Gaussian approximation left [0, 1] and is returned unclipped; "
            "the quadrature method gives the exact value",
            SymctsnWarning,
            stacklevel=4,
        )
