"""What the default and the certified method share: χ from the threshold's moments."""

from collections.abc import Collection, Mapping
from functools import partial

from flint import arb, ctx

from symctsn.arithmetic.precision import refine
from symctsn.element.methods.method import Method
from symctsn.element.methods.moments.chi_table import ChiTable, saturation
from symctsn.element.methods.moments.table_cost import TableCost
from symctsn.model.element import Element
from symctsn.model.status import Counts
from symctsn.sigmoids.sides import SIDES

_PRECISION_STEP = 16  # Similar ensembles then have one precision, and can share their moments.


class ByMoments(Method):
    """Such methods differ only in their `integrals` along the fold."""

    def __init__(self, element: Element, cells: Collection[Counts]) -> None:
        super().__init__(element, cells)
        self._tables = {side: ChiTable(side, element, cells) for side in SIDES}
        self._costs = {side: TableCost(self._tables[side], self.proven) for side in SIDES}

    def seconds(self, bits: int) -> float:
        return sum(cost.seconds(bits) for cost in self._costs.values())

    def saturated(self, side: str) -> Mapping[Counts, arb]:
        assert self.integrals is not None
        cost = self._costs[side]
        compute = partial(saturation, self._tables[side], self.integrals, cost.panels)
        to_next_step = -(ctx.prec + cost.spare_bits) % _PRECISION_STEP
        return refine(compute, ctx.prec, cost.spare_bits + to_next_step)
