import pickle

import mpmath
import pytest
import sympy
from support import close
from sympy import Rational, exp, pi, sqrt, tanh

import symctsn as ct

pytestmark = pytest.mark.slow

t = sympy.Symbol("t")


@pytest.mark.parametrize(
    ("form", "gain", "lower", "upper", "inflection", "critical"),
    [
        ("logistic", 1, 0, 1, 0, 4),
        ("Logistic", "0.5", 0, 1, 0, 8),
        ("tanh", 1, -1, 1, 0, 1),
        ("erf", 1, -1, 1, 0, sqrt(pi) / 2),
        ("arctan", 3, -pi / 2, pi / 2, 0, Rational(1, 3)),
        ("algebraic", 1, -1, 1, 0, 1),
        ("hill", 1, 0, 1, 1 / sqrt(3), 8 * sqrt(3) / 9),
        (exp(-exp(-t)), 1, 0, 1, 0, sympy.E),
        (t / (1 + abs(t)), 1, -1, 1, 0, 1),
        (tanh(0.5 * t - 1) + 3, 1, 2, 4, 2, 2),
        ((1 + exp(-t)) ** -2, 1, 0, 1, sympy.log(2), Rational(27, 8)),
    ],
)
def test_limits_and_critical_weight_are_derived(form, gain, lower, upper, inflection, critical):
    sigmoid = ct.Sigmoid(form, gain)
    assert (sigmoid.lower, sigmoid.upper) == (lower, upper)
    assert (sigmoid.inflection, sigmoid.critical_weight) == (inflection, critical)
    assert pickle.loads(pickle.dumps(sigmoid)) == sigmoid


def test_an_inflection_with_no_closed_form():
    sigmoid = ct.Sigmoid(tanh(t) + tanh(2 * t - Rational(1, 3)))
    with mpmath.workdps(50):
        curvature = sympy.lambdify(ct.x, sigmoid.expression.diff(ct.x, 2), "mpmath")
        assert close(sigmoid.inflection.evalf(40), mpmath.findroot(curvature, 0.15), 38)


@pytest.mark.parametrize(
    ("form", "reason"),
    [
        (t, "not bounded"),
        (exp(t), "not bounded"),
        (sympy.sin(t), "no real limit"),
        (-tanh(t), "not increasing"),
        (tanh(t) + 3 * sympy.sin(t) * exp(-(t**2)), "not increasing"),
        (tanh(t**3), "3 inflections"),
        (tanh(t - 5) + tanh(t + 5), "3 inflections"),
        (tanh(t) + tanh(10**5 * (t - 2)) / 2000, "inflection"),
        (sympy.Heaviside(t), "jump"),
        (sympy.Max(-1, sympy.Min(1, t)), "corner"),
        (sympy.Integer(1), "one symbol"),
        (tanh(t * sympy.Symbol("g")), "one symbol"),
        ("hill:1", "no inflection"),
        ("relu", "unknown sigmoid"),
        ("tanh(x)", "unknown sigmoid"),
    ],
)
def test_what_does_not_qualify_is_refused_with_the_reason(form, reason):
    with pytest.raises(ct.InputError, match=reason):
        ct.Ensemble(sigmoid=form)


def test_a_gain_rescales_the_ranges():
    plain = ct.Ensemble((-6, 9), (-3, 6), (-3, 12), "erf")
    steep = ct.Ensemble((-2, 3), (-1, 2), (-1, 4), ct.Sigmoid("erf", gain=3))
    assert list(ct.distribution(3, plain)) == list(ct.distribution(3, steep))


@pytest.mark.parametrize(
    ("name", "expression", "method"),
    [
        ("logistic", exp(t) / (1 + exp(t)), "certified"),
        ("logistic", (1 + tanh(t / 2)) / 2, "certified"),
        ("tanh", 2 / (1 + exp(-2 * t)) - 1, "certified"),
        ("hill:2", sympy.Max(t, 0) ** 2 / (1 + sympy.Max(t, 0) ** 2), "quadrature"),
    ],
)
def test_an_expression_equals_the_name(name, expression, method):
    named, written = (ct.Ensemble(sigmoid=form) for form in (name, expression))
    assert list(ct.distribution(3, written, method=method)) == list(ct.distribution(3, named))


def test_a_method_that_does_not_apply_names_one_that_does():
    for method in ("certified", "gaussian"):
        with pytest.raises(ct.InputError, match="quadrature"):
            ct.chi("R", ensemble=ct.Ensemble(sigmoid="erf"), method=method)


@pytest.mark.parametrize("method", ["quadrature", "certified"])
def test_a_limit_far_below_the_range_of_doubles(method):
    raised = sympy.Rational(1, 3**700) + 1 / (1 + sympy.exp(-ct.x))
    found = ct.distribution(3, ct.Ensemble(sigmoid=raised), method=method)
    assert list(found) == list(ct.distribution(3))


@pytest.mark.parametrize("power", [700, -700])
def test_doubles_refuse_a_scale_that_they_cannot_hold(power):
    ensemble = ct.Ensemble(sigmoid=sympy.Integer(3) ** power / (1 + sympy.exp(-ct.x)))
    lone = ct.Network([[1]], [0], orientation="to-from")
    assert 0 < ct.probability(1, 1, ensemble, digits=5) < 1
    for call in (
        lambda: ct.sample(2, ensemble),
        lambda: ct.classify(lone, sigmoid=ensemble),
        lambda: lone.simulate(1, sigmoid=ensemble.sigmoid),
        lambda: ct.tune(1, ensemble, vary="bias", maximize=True),
    ):
        with pytest.raises(ct.LimitError, match="limit for doubles"):
            call()
