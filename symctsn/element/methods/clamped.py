"""A clamped element's chances, which need no χ. It stands in for whichever method was asked for."""

from collections.abc import Mapping

from flint import arb

from symctsn.element.methods.method import Method
from symctsn.model.element import Element
from symctsn.model.status import Chances, Counts, Status


class Clamped(Method):
    """The chances are 1 and 0, whatever the inputs."""

    @classmethod
    def check(cls, element: Element) -> None:
        assert element.clamp

    def seconds(self, bits: int) -> float:
        return 0

    def saturated(self, side: str) -> Mapping[Counts, arb]:
        assert self.element.clamp
        status = Status.ON if side == "R" else Status.OFF
        return dict.fromkeys(self.cells, arb(int(self.element.clamp.status == status)))

    def _compute(self) -> Mapping[Counts, Chances]:
        on, off = self.saturated("R"), self.saturated("L")
        return {cell: Chances(on[cell], off[cell], arb(0)) for cell in self.cells}
