"""Foresee what a table of χ will cost: the bits that it cancels, and the time."""

from typing import NamedTuple

from symctsn.element.table import Layout


class Effort(NamedTuple):
    spare_bits: int
    seconds: float


def effort(layout: Layout, bits: int, closed: bool) -> Effort:
    return Effort(2 * layout.depth + 32, 0.0)
