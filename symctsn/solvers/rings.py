"""The arithmetic that a solver needs beyond + and ×, so that one code serves any ring."""

import operator
from collections.abc import Callable
from typing import Any, NamedTuple

import sympy
from flint import arb, arb_mat

from symctsn.arithmetic.balls import power


class Ring(NamedTuple):
    """Makes an integer, a power, and a matrix of zeros. Its elements can be divided by integers."""

    number: Callable[[int], Any]
    power: Callable[[Any, int], Any]
    matrix: Callable[[int, int], Any]


BALLS = Ring(arb, power, arb_mat)
SYMBOLS = Ring(sympy.Integer, operator.pow, sympy.zeros)
