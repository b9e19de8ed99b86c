"""A clamp holds an element ON or OFF whatever its inputs, as a knock-in or a knock-out does."""

from typing import NamedTuple

import sympy

from symctsn.base import numbers
from symctsn.base.pickles import stored
from symctsn.model.status import Status


@stored
class Clamp(NamedTuple):
    """The `status` at which an element is held. It acts as an infinite bias would."""

    status: Status

    def __str__(self) -> str:
        return str(self.status)

    def record(self) -> str:
        """For JSON and TOML."""
        return str(self)

    def source(self) -> str:
        """As Python source."""
        return repr(str(self))

    @property
    def _symbols(self) -> set[sympy.Symbol]:
        return set()


def read_clamp(value: object) -> Clamp:
    """A user's "ON" or "OFF", in any letter case."""
    if isinstance(value, Clamp):
        return value
    return Clamp(Status(numbers.choice(value, "clamp", ("ON", "OFF"))))
