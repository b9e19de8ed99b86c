"""The three statuses of an element, a count of each, and a chance of each."""

from enum import StrEnum
from typing import Any, NamedTuple

from symctsn.base.pickles import Named, stored


class Status(StrEnum):
    r"""What becomes of an element: ON, OFF or ACTIVE. Each equals its name as text.

    ON and OFF are forced whatever the ACTIVE elements do. ACTIVE is "not forced".

    Notes
    -----
    By Eq. 2.1, an element is OFF if :math:`\theta < l`, ON if :math:`\theta > u`, and otherwise
    ACTIVE.

    Examples
    --------
    >>> import symctsn as ct
    >>> network = ct.Network([[0]], [3], orientation="from-to")
    >>> ct.classify(network)[0].status == ct.Status.ON == "ON"
    True
    """

    ON = "ON"
    OFF = "OFF"
    ACTIVE = "ACTIVE"

    def __repr__(self) -> str:
        return self.name

    def __reduce_ex__(self, protocol: object) -> tuple[Any, ...]:
        return Named("Status"), (self.value,)


Counts = tuple[int, ...]
"""An element's `Inputs`, end to end: (on, off, active) for each law that its couplings have."""


class Inputs(NamedTuple):
    """How many of an element's inputs have each status: the paper's U, D and A."""

    on: int
    off: int
    active: int


@stored
class Chances(NamedTuple):
    """One element's chance of each status: 1 − χ_R, χ_L and χ_R − χ_L in Eq. 7.1."""

    on: Any
    off: Any
    active: Any
