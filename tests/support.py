"""What several test folders share: relative error, and random ensembles."""

from fractions import Fraction

import sympy
from hypothesis import strategies as st

import symctsn as ct

SIGMOIDS = ["logistic", "tanh", "erf", "arctan", "algebraic", "hill:3"]


def relative_error(value, expected):
    """Exactly 0 for two zeros, and 1 if only one is."""
    a, b = (sympy.Float(number, 2200) for number in (value, expected))
    return abs(a - b) / (max(abs(a), abs(b)) or 1)


def close(value, expected, digits):
    return relative_error(value, expected) <= sympy.Integer(10) ** -digits


def ranges(size=12):
    """Asymmetric, one-signed, touching zero and single points alike."""
    ends = st.one_of(st.integers(-size, size), st.fractions(-size, size, max_denominator=10))
    return st.one_of(
        st.tuples(ends, ends).map(lambda pair: tuple(sorted(pair))),
        st.tuples(st.integers(-size, 0), st.integers(0, size)),
        ends.map(lambda end: (end, end)),
    )


def ensembles(sigmoids=("logistic",), size=12):
    return st.builds(
        ct.Ensemble,
        bias=ranges(size),
        weight=ranges(size),
        self_weight=ranges(size),
        sigmoid=st.sampled_from(sigmoids),
        connectivity=st.sampled_from([1, 1, Fraction(3, 10)]),
    )


# Later versions of SymPy print the terms of a sum in another order.
PRINTS_AS_RECORDED = sympy.__version__.startswith("1.14.")
