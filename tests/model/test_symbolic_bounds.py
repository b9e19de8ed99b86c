"""An ensemble with symbols for bounds: what takes it, and what refuses it."""

import pickle

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from support import ranges

import symctsn as ct

a = sympy.Symbol("a", positive=True)
p, q, r = sympy.symbols("p q r")
EVEN = ct.Ensemble(weight=(-a, a))


@pytest.mark.slow
@pytest.mark.parametrize("side", "RL")
@pytest.mark.parametrize("sigmoid", ["logistic", "tanh"])
def test_the_density_is_that_of_any_numbers_put_in(side, sigmoid):
    def density(low, high, drive):
        weight = ct.Mixture([((low, high), "2/3"), (high, "1/3")])
        ensemble = ct.Ensemble(weight=weight, sigmoid=sigmoid, input=drive)
        return ct.input_density(side, 1, 1, ensemble, off=1)

    low = sympy.Symbol("low", nonpositive=True)
    symbolic = density(low, a, p)
    for values in ((-3, 7, 1), (0, 2, -5)):
        assert symbolic.subs(dict(zip((low, a, p), values, strict=True))) == density(*values)


def test_only_active_inputs_need_a_sign_and_the_error_says_which():
    ensemble = ct.Ensemble(weight=(-a, q))
    assert ct.input_density("R", on=2, ensemble=ensemble).mean() == q - a
    with pytest.raises(ct.InputError, match=r"needs the sign of -?q"):
        ct.input_density("R", active=1, ensemble=ensemble)


@pytest.mark.slow
@settings(max_examples=8)
@given(st.sampled_from("RL"), ranges(), ranges(), st.sampled_from([(1, None), (2, (0, 3))]))
def test_the_boundary_is_that_of_any_numbers_put_in(side, bias, self_weight, scale):
    sigmoid = ct.Sigmoid("logistic", *scale)
    pairs = ((p, q), bias), ((r, ct.w), self_weight)  # A bound may be our own w.
    laws = [ends if values[0] != values[1] else ends[0] for ends, values in pairs]
    symbolic = ct.boundary(side, ct.Ensemble(laws[0], 0, laws[1], sigmoid))
    substituted = symbolic.subs(
        {end: value for pair in pairs for end, value in zip(*pair, strict=True)}
    )
    expected = ct.boundary(side, ct.Ensemble(bias, 0, self_weight, sigmoid))
    for at in (-13, -4, 5):
        assert abs((substituted - expected).subs(ct.x, at - sympy.Rational(1, 7)).evalf(20)) < 1e-15


@pytest.mark.parametrize(("side", "tied"), [("R", 1), ("L", 0)])
def test_a_tie_is_active(side, tied):
    boundary = ct.boundary(side, ct.Ensemble(bias=p, self_weight=4))
    assert [boundary.subs({p: 1, ct.x: at}) for at in (-4, -3, -2)] == [1, tied, 0]


@pytest.mark.slow
def test_it_does_not_cancel_in_doubles_far_from_the_fold():
    boundary = sympy.lambdify([ct.x, a], ct.boundary("R", ct.Ensemble(bias=(-a, a))), "mpmath")
    assert boundary(-80.3, 2.1) == pytest.approx(1, abs=1e-12)


def test_what_does_not_depend_on_the_weights_ignores_their_symbols():
    assert ct.boundary("R", EVEN) == ct.boundary("R")
    assert ct.probability_formula(2, 1, EVEN) == ct.probability_formula(2, 1)


def test_it_prints_and_pickles():
    assert pickle.loads(pickle.dumps(EVEN)) == EVEN
    assert ("weight [-a, a]" in str(EVEN), "weight=(-a, a)" in repr(EVEN)) == (True, True)


NUMERICAL = [
    *(
        lambda e, f=f: f(2, e)
        for f in (ct.distribution, ct.joint_distribution, ct.element_probabilities, ct.sample)
    ),
    *(lambda e, f=f: f([2], e) for f in (ct.curves, ct.mean_boundaries, ct.one_saturated_factors)),
    *(
        lambda e, f=f: f(2, 1, e)
        for f in (ct.probability, ct.probability_bounds, ct.probability_exact)
    ),
    *(lambda e, f=f: f("R", 1, 1, e) for f in (ct.chi, ct.chi_bounds, ct.chi_exact)),
    lambda e: ct.tune(2, e, vary="bias", maximize=True),
    lambda e: ct.sweep(2, e, bias=[1], workers=1),
    lambda e: ct.sweep(2, weight=[e.weight], workers=1),
    lambda e: ct.compare(ct.Network([[0]], [0], orientation="from-to"), e),
    lambda e: ct.figure("4", e),
    lambda e: e.weight.sample(1),
    lambda e: ct.input_density("R", 1, 0, e).lambdify(),
]


@pytest.mark.parametrize("call", NUMERICAL)
def test_numerical_calls_name_the_symbol(call):
    with pytest.raises(ct.InputError, match="needs numbers for a;"):
        call(EVEN)


@pytest.mark.parametrize(
    "given",
    [
        {"bias": a},
        {"self_weight": ct.Mixture([((0, a), 1)]).clipped(0, 1)},
        {"input": (0, a)},
        {"elements": {0: {"input": a}}},
        {"couplings": {(0, 1): (0, a)}},
    ],
)
def test_a_symbol_is_found_wherever_it_lies(given):
    with pytest.raises(ct.InputError, match="needs numbers for a;"):
        ct.probability(2, 1, ct.Ensemble(**given))


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: ct.Ensemble(weight=(a, -a)), "reversed"),
        (lambda: ct.Ensemble(bias=(0, sympy.Symbol("x"))), "must not contain x"),
        (lambda: ct.Ensemble(weight=("-a", "a")), "finite number"),
        (lambda: ct.boundary("R", ct.Ensemble(bias=(0, a), sigmoid="tanh")), "numbers for a;"),
        (lambda: ct.boundary("R", ct.Ensemble((0, a), 0, ct.Normal())), "numbers for a;"),
        (lambda: ct.input_density("R", 1, 0, ct.Ensemble(weight=ct.Normal(), input=a)), "for a;"),
    ],
)
def test_refusals(call, cause):
    with pytest.raises(ct.InputError, match=cause):
        call()


def test_its_slope_at_the_cusp_and_its_value_at_any_constant():
    b = sympy.Symbol("b", positive=True)
    general = ct.boundary("R", ct.Ensemble(bias=(-b, b)))
    particular = ct.boundary("R", ct.Ensemble(bias=(-7, 7)))
    assert general.diff(ct.x).subs({ct.x: -9, b: 7}) == particular.diff(ct.x).subs(ct.x, -9)
    at = sympy.besselj(0, 1)
    expected = float(particular.subs(ct.x, float(at)))
    assert float(particular.evalf(subs={ct.x: at})) == pytest.approx(expected, rel=1e-12)
