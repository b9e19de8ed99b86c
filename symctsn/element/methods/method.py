"""What a method for χ must give. `METHODS` lists the methods."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Mapping
from typing import ClassVar

from flint import arb, ctx

from symctsn.base.errors import InputError
from symctsn.element.methods.supports import Supports
from symctsn.element.threshold import Integrals
from symctsn.model.element import Element
from symctsn.model.status import Chances, Counts
from symctsn.sigmoids.sides import SIDES

_USUAL_BITS = 170  # Methods are compared at about the precision that 30 digits take.


class Method(ABC):
    """An element's chances at some counts of inputs, the `cells`, as balls."""

    proven: ClassVar[bool] = False
    """Whether its balls are proven enclosures, so that results have bounds."""

    approximation: ClassVar[str] = ""
    """What titles call it, if its values are not the true ones."""

    bits_are_costly: ClassVar[bool] = False
    """Whether spare bits cost it more than an occasional second attempt does."""

    integrals: Integrals | None = None
    """How it integrates along the fold, if it does."""

    def __init__(self, element: Element, cells: Collection[Counts]) -> None:
        self.element, self.cells = element, cells
        self._bits = 0
        self._chances: Mapping[Counts, Chances] = {}

    @classmethod
    @abstractmethod
    def check(cls, element: Element) -> None:
        """Raise an `InputError` that says why, if it does not accept an element."""

    @abstractmethod
    def seconds(self, bits: int) -> float:
        """A rough time for all the cells, to an accuracy of `bits`."""

    @abstractmethod
    def saturated(self, side: str) -> Mapping[Counts, arb]:
        """P(ON) on side R, or P(OFF) on side L, at the working precision. A zero is exact."""

    @classmethod
    def of(cls, element: Element, cells: Collection[Counts]) -> "Method":
        """The method for an element, which is refused if it is not accepted."""
        cls.check(element)
        return cls(element, cells)

    @classmethod
    def accepts(cls, element: Element) -> bool:
        """Whether `check` passes."""
        try:
            cls.check(element)
        except InputError:
            return False
        return True

    def chances(self) -> Mapping[Counts, Chances]:
        """All three chances. They are computed again only for a higher precision."""
        if ctx.prec > self._bits:
            self._chances, self._bits = self._compute(), ctx.prec
        return self._chances

    def chi(self, side: str, cell: Counts) -> arb:
        """χ itself, with no subtraction from 1."""
        _, off, active = self.chances()[cell]
        return arb(off if side == "L" else off + active)

    def complement(self, side: str, cell: Counts) -> arb:
        """1 − χ, likewise."""
        on, _, active = self.chances()[cell]
        return arb(on if side == "R" else on + active)

    def _compute(self) -> Mapping[Counts, Chances]:
        """ACTIVE is what ON and OFF leave. No precision shows that it is 0, so that is proved."""
        on, off = map(self.saturated, SIDES)
        active = {cell: 1 - on[cell] - off[cell] for cell in self.cells}
        if doubtful := [cell for cell, chance in active.items() if chance.contains(0)]:
            never_active = Supports(self.element).never_active
            active.update({cell: arb(0) for cell in doubtful if never_active(cell)})
        return {cell: Chances(on[cell], off[cell], active[cell]) for cell in self.cells}


class Alternatives:
    """Methods under one name, which give the same digits. It serves wherever a method's class does.

    Of those that accept an element, the one with the least estimated time gets it, or the earlier
    of two that tie. The first describes them all, and the last words any refusal.
    """

    def __init__(self, *methods: type[Method]) -> None:
        self._methods, first = methods, methods[0]
        self.proven = all(method.proven for method in methods)
        self.approximation, self.integrals = first.approximation, first.integrals

    def accepts(self, element: Element) -> bool:
        """Whether any of them does."""
        return any(method.accepts(element) for method in self._methods)

    def check(self, element: Element) -> None:
        """Raise an `InputError` if none accepts an element."""
        if not self.accepts(element):
            self._methods[-1].check(element)

    def of(self, element: Element, cells: Collection[Counts]) -> Method:
        """The quickest method for an element."""
        self.check(element)
        offers = [method(element, cells) for method in self._methods if method.accepts(element)]
        if len(offers) == 1:
            return offers[0]
        return min(offers, key=lambda offer: offer.seconds(_USUAL_BITS))
