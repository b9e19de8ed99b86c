"""The normal form of sums, on which the proofs for every count rest, against writing them out."""

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from sympy import Heaviside, Sum, binomial

from symctsn.paper.normal_form import Undecidable, how_it_vanishes
from symctsn.paper.scope import Scope
from symctsn.paper.sums import Partial

p, q, r = sympy.symbols("p q r", integer=True, nonnegative=True)
k, j = sympy.symbols("k j", integer=True)
a, b = sympy.symbols("a b", real=True)
top = p + q + 1

FACTORS = [
    *(binomial(top, k), binomial(top, k), (-1) ** k, a**k, b ** (top - k), (a + 2 * k) ** p),
    *((a - k) ** top, k, 2 ** (k + r), Heaviside(k - p, 0), Sum((a + j) ** k, (j, 0, r))),
]


def written_out(form):
    def terms(term, index, end):
        return Sum(term, (index, 0, end - 1)).doit()

    return form.replace(Partial, terms)


@pytest.mark.slow
@given(
    st.lists(st.sampled_from(FACTORS), min_size=1, max_size=3),
    st.sampled_from([(0, top), (1, top), (0, top - 1), (0, p), (p + 1, top), (top + 2, p)]),
    st.tuples(*[st.integers(0, 3)] * 3, st.integers(-2, 2), st.integers(-2, 2)),
)
def test_the_normal_form_keeps_the_value(factors, ends, numbers):
    total = Sum(sympy.Mul(*factors), (k, *ends))
    values = dict(zip((p, q, r, a, b), map(sympy.S, numbers), strict=True))
    try:
        form = Scope({}).value(total)
    except Undecidable:
        return
    assert written_out(form.xreplace(values)) == Scope(values).value(total)


@pytest.mark.parametrize(
    ("total", "value", "equal"),
    [
        (Sum(binomial(p, k) * a**k * b ** (p - k), (k, 0, p)), (a + b) ** p, True),
        (Sum(binomial(p, k) * a**k * b ** (p - k), (k, 0, p - 1)), (a + b) ** p, False),
        (Sum((-1) ** k * binomial(top, k) * (a + b * k) ** p, (k, 0, top)), 0, True),
        (Sum((-1) ** k * binomial(p, k) * (a + b * k) ** p, (k, 0, p)), 0, False),
        (Sum((-1) ** k * binomial(top, k) * (a + k**2) ** p, (k, 0, top)), 0, False),
        (Sum(k**r, (k, 0, p)) + Sum(j**r, (j, p + 1, top)), Sum(k**r, (k, 0, top)), True),
        (Sum(k**r, (k, 0, p)) + Sum(j**r, (j, p, top)), Sum(k**r, (k, 0, top)), False),
        (
            Sum((j + 2 * k) ** r, (j, 0, p), (k, 0, q)),
            Sum((k + 2 * j) ** r, (j, 0, p), (k, 0, q)),
            False,
        ),
    ],
)
def test_only_equal_sums_cancel(total, value, equal):
    assert bool(how_it_vanishes(Scope({}).value(total - value))) == equal


def test_a_range_that_may_be_reversed_is_undecided():
    with pytest.raises(Undecidable):
        Scope({}).value(Sum(k**r, (k, p, q)))
