"""The formulas of Beer and Daniels (2010), as they stand in the text checked, slips included."""

from collections.abc import Mapping
from functools import cache
from itertools import chain
from operator import attrgetter

from symctsn.paper.formula import Formula
from symctsn.paper.printed import (
    a1_boundaries,
    a1_crossings,
    a2_box_powers,
    a3_box_convolutions,
    a4_antiderivatives,
    a4_monomials,
    a5_supports,
    a6_gaussian_terms,
    s2_boundaries,
    s2_fold,
    s3_averages,
    s5_densities,
    s7_orders,
    s7_recurrence,
    s8_approximation,
    s9_limit,
    s9_scaling,
)

_SECTIONS = (
    s2_fold,
    s2_boundaries,
    s3_averages,
    s5_densities,
    s7_recurrence,
    s7_orders,
    s8_approximation,
    s9_scaling,
    s9_limit,
    a1_crossings,
    a1_boundaries,
    a2_box_powers,
    a3_box_convolutions,
    a4_monomials,
    a4_antiderivatives,
    a5_supports,
    a6_gaussian_terms,
)


@cache
def formulas() -> Mapping[str, Formula]:
    """Every formula by id, in the order of the paper."""
    every = chain.from_iterable(section.formulas() for section in _SECTIONS)
    return {formula.id: formula for formula in sorted(every, key=attrgetter("section"))}
