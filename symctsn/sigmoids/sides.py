"""The two sides of the fold, and of an element's ACTIVE range."""

from symctsn.base import numbers

SIDES = ("R", "L")
"""Side R is the boundary between ACTIVE and ON; side L is the one between OFF and ACTIVE."""

SIGN = {"R": -1, "L": 1}
"""ε, by which both sides saturate in the same direction."""


def read_side(value: object) -> str:
    """ "R" or "L", from either letter case."""
    return numbers.choice(value, "side", SIDES)
