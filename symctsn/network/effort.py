"""Foresee what the recurrence will cost: the bits that it cancels, and the time."""

from collections.abc import Sequence

from symctsn.network.groups import Group

REMEDY = "ask for one M near N, or for fewer digits, or estimate it with sample"


def spare_bits(groups: Sequence[Group], budget: int) -> int:
    return 4 * budget + 8


def seconds(groups: Sequence[Group], budget: int, bits: int) -> float:
    return 0.0
