"""Foresee the time of the direct method, without building any ρ."""

import math
from collections.abc import Collection

import sympy

from symctsn.element.inputs import contributions
from symctsn.model.element import Element
from symctsn.model.laws.law import Law
from symctsn.model.status import Counts
from symctsn.piecewise.polynomial import terms_of
from symctsn.sigmoids.sides import SIDES


def direct_seconds(element: Element, cells: Collection[Counts], bits: int) -> float:
    """A rough time for both sides. The factors are fitted to timings of uniform laws."""
    inputs, seconds = max(map(sum, cells)), 0.0
    kinks = _knot_count(element.bias) * (_knot_count(element.self_weight) + 1)
    nodes = 2.5 * bits  # For each piece, on average. Where F is 0, there are none.
    slowdown = 1 + (bits / 600) ** 2
    for side in SIDES:
        terms = [term for law in contributions(side, element) for term in terms_of(law)]
        degree = inputs * max((term.order for term in terms), default=0)
        pieces = _most_pieces({term.knot for term in terms}, inputs)
        building = 1e-6 * pieces * degree**2
        of_density = (pieces + kinks) * nodes * (3 + degree) * 2e-6 * slowdown
        of_boundary = (pieces + kinks) * nodes * 1e-4 * slowdown
        seconds += len(cells) * (building + of_density) + (of_boundary if inputs else 0)
    return seconds


def _knot_count(law: Law) -> int:
    return len(law.masses) + 2 * len(law.segments)


def _most_pieces(knots: set[sympy.Expr], inputs: int) -> float:
    """How many sums there can be of one knot for each input. Rational ones lie on a lattice."""
    most = math.comb(inputs + len(knots), inputs)
    if len(knots) > 1 and all(knot.is_Rational for knot in knots):
        spacing = sympy.gcd([knot - min(knots) for knot in knots])
        most = min(most, int(inputs * (max(knots) - min(knots)) / spacing))
    return float(min(most, 10**100))
