"""The arguments that exact questions share. Each is checked once, here."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import sympy
from flint import arb

from symctsn.arithmetic.precision import to_bounds, to_float
from symctsn.base import limits, numbers
from symctsn.base.errors import InputError, LimitError, quote
from symctsn.base.pickles import stored
from symctsn.element.methods import METHODS, read_method, with_proof
from symctsn.model import description
from symctsn.model.architecture import Architecture, size_of
from symctsn.model.ensemble import Ensemble, read_ensemble

Bounds = tuple[sympy.Number, sympy.Number]


@stored
class Settings(NamedTuple):
    """What a question is about, and how it is answered."""

    ensemble: Ensemble
    digits: int
    method: str
    bistable: bool = False

    @property
    def approximation(self) -> str:
        """What stands in for the true values, if anything does."""
        return METHODS[self.method].approximation if self.method in METHODS else self.method

    @property
    def caveat(self) -> str:
        """What a title must add about how its numbers were defined."""
        means = f", by {self.approximation}" if self.approximation else ""
        return " and all bistable" * self.bistable + means

    def rounded(self, value: arb) -> sympy.Number:
        """A ball, to the digits asked for."""
        return to_float(value, self.digits)

    def bounds(self, values: Sequence[arb]) -> tuple[Bounds, ...] | None:
        """Bounds on each of some balls, if the method proves them."""
        proven = METHODS[self.method].proven
        return tuple(to_bounds(value, self.digits) for value in values) if proven else None

    def facts(self, network: object = None, **more: Any) -> dict[str, Any]:
        """What JSON says of how the numbers were obtained."""
        own = {**self._asdict(), **more, "approximation": bool(self.approximation)}
        return description.facts(network=network, **own)


def read_settings(
    ensemble: object, digits: object, method: object, bistable: object = False, proven: bool = False
) -> Settings:
    """A user's settings. If the result must be `proven`, a method that proves it takes over."""
    checked, places = read_ensemble(ensemble), numbers.digit_count(digits)
    name = read_method(method, checked)
    if proven and not METHODS[name := with_proof(name, checked)].proven:
        raise InputError(
            "proven bounds come from the certified method, which is for the logistic function and "
            f"tanh, with piecewise polynomial laws; there are none by the {name} method for "
            f"{checked}"
        )
    return Settings(checked, places, name, numbers.flag(bistable, "bistable"))


def read_network(value: object) -> int | Architecture:
    """A user's size or architecture, held to the limit of the exact methods."""
    network = value if isinstance(value, Architecture) else numbers.whole(value, "N", least=1)
    if (n := size_of(network)) > limits.MAX_ELEMENTS:
        raise LimitError(
            f"N = {quote(n)} is past the limit for exact results; give at most "
            f"{limits.MAX_ELEMENTS}, or estimate it with sample"
        )
    return network


@stored
class Active(NamedTuple):
    """A number of ACTIVE elements: M = k, or M = N − k."""

    k: int
    from_top: bool

    def of(self, n: int) -> int:
        """M in a network of n elements."""
        if self.k > n:
            raise InputError(
                f"M = {self} is not possible: {quote(self.k)} is more than the N = {n} elements; "
                f"give M from 0 to {n}"
            )
        return n - self.k if self.from_top else self.k

    def fitting(self, networks: Sequence[int | Architecture]) -> list[int | Architecture]:
        """The networks that are large enough for M. It is an error if none is."""
        self.of(max(map(size_of, networks)))
        return [each for each in networks if size_of(each) >= self.k]

    def __str__(self) -> str:
        return quote(self.k) if not self.from_top else f"N-{quote(self.k)}" if self.k else "N"


def read_active(value: object) -> Active:
    """M as a count, or as the text N or N-K.

    >>> read_active("N-1").of(10), read_active(3).of(10)
    (9, 3)
    """
    if isinstance(value, str):
        name, minus, gap = value.replace(" ", "").replace("−", "-").upper().partition("-")
        if name == "N":
            return Active(numbers.whole(gap, "the K of N-K") if minus else 0, True)
    return Active(numbers.whole(value, "M"), False)
