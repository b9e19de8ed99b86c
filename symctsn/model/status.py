"""The three statuses of an element, and the two boundaries between them."""

from enum import StrEnum

from symctsn.foundations import numbers

SIDES = ("R", "L")
"""Side R is the boundary between ACTIVE and ON; side L is the one between OFF and ACTIVE."""


class Status(StrEnum):
    """ON and OFF are forced whatever the other elements do. ACTIVE is "not forced"."""

    ON = "ON"
    OFF = "OFF"
    ACTIVE = "ACTIVE"

    def __repr__(self) -> str:
        return self.name


def read_side(value: object) -> str:
    """ "R" or "L", from either letter case."""
    return numbers.choice(value, "side", SIDES)
