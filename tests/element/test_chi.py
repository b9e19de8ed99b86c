from fractions import Fraction
from itertools import pairwise

import mpmath
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from reference import CHI
from support import SIGMOIDS, close, ensembles, ranges

import symctsn as ct

pytestmark = pytest.mark.slow

sides, counts = st.sampled_from("RL"), st.integers(0, 4)


@pytest.mark.parametrize("method", ["quadrature", "certified"])
@pytest.mark.parametrize(("side", "on", "active", "value"), CHI)
def test_reference_values(side, on, active, value, method):
    ensemble = ct.Ensemble(self_weight=(-5, 15))
    assert close(ct.chi(side, on, active, ensemble, digits=40, method=method), value, 38)


@pytest.mark.parametrize(
    ("side", "on", "active"), [("R", 0, 2), ("L", 0, 1), ("R", 2, 1), ("L", 1, 1)]
)
def test_against_the_plain_integral_of_f_times_rho(side, on, active):
    """Eq. 6.1 and 6.2, from the public lambdified F and ρ."""
    ensemble = ct.Ensemble(bias=(-12, 3), weight=(-3.7, 8.13), self_weight=(-5, 15))
    density, expression = ct.input_density(side, on, active, ensemble), ct.boundary(side, ensemble)
    rho, f = density.lambdify("mpmath"), sympy.lambdify(ct.x, expression, "mpmath")
    kinks = [condition.rhs for _, condition in expression.args[:-1]]
    with mpmath.workdps(25):
        total = sum(mpmath.mpf(mass) * f(mpmath.mpf(at)) for at, mass in density.atoms.items())
        for a, b, _ in density.pieces:
            stops = sorted(mpmath.mpf(k.evalf(30)) for k in (a, b, *kinks) if a <= k <= b)
            total += mpmath.quad(lambda x: f(x) * rho(x), stops)
        assert close(ct.chi(side, on, active, ensemble), total, 22)


@pytest.mark.parametrize(
    "sigmoid", [*SIGMOIDS, "hill:1.1", sympy.tanh(ct.x) + sympy.S(1) / 3], ids=str
)
@pytest.mark.parametrize("side", "RL")
def test_every_sigmoid_against_the_definition(sigmoid, side):
    """The mean over w of the cdf of θ + X at I(w), with I found as an extremum in doubles."""
    from scipy import integrate, optimize

    ensemble = ct.Ensemble((-3, 2), (-1, 2), (-1, 6), sigmoid)
    curve = ensemble.sigmoid
    output = sympy.lambdify(ct.x, curve.expression, "math")
    centre, critical = float(curve.inflection), float(curve.critical_weight)
    rail, way = (float(curve.upper), -1) if side == "R" else (float(curve.lower), 1)

    def edge(w):
        if w <= critical:
            return centre + (rail - output(centre)) * critical - rail * w
        far = 0 if side == "R" and "hill" in str(sigmoid) else centre + 9 * way
        best = optimize.minimize_scalar(
            lambda s: way * (s - w * output(s)),
            bounds=sorted((centre, far)),
            options={"xatol": 1e-13},
        )
        return way * best.fun

    law = ct.input_density(side, 1, 1, ensemble, off=1).convolve(ct.box_power(1, -3, 2) / 5)
    cdf = law.cdf().lambdify("numpy")
    area = sum(
        integrate.quad(lambda w: cdf(edge(w)), a, b, epsabs=1e-10)[0]
        for a, b in pairwise([-1, critical, 6])
    )
    assert close(ct.chi(side, 1, 1, ensemble, off=1), area / 7, 7)


near_the_branch_point = st.sampled_from(
    [0, Fraction(1, 10**30), -Fraction(1, 10**30), -Fraction(1, 10**45)]
)


@settings(max_examples=60)
@given(
    st.one_of(
        ensembles(["logistic", "tanh"]),
        ensembles(["logistic", "tanh"], size=1000),
        st.builds(
            lambda gap, width, weight, top: ct.Ensemble(
                sorted((gap - 2, gap - 2 + width)), weight, (top - 9, top)
            ),
            near_the_branch_point,
            st.integers(-5, 5),
            ranges(3),
            st.sampled_from([4 + Fraction(1, 10**20), 5, 13, 14]),
        ),
    ),
    sides,
    counts,
    counts,
    counts,
)
def test_quadrature_equals_certified_and_lies_within_its_bounds(ensemble, side, on, off, active):
    arguments = side, on, active, ensemble
    value = ct.chi(*arguments, off=off, digits=45)
    assert str(value) == str(ct.chi(*arguments, off=off, digits=45, method="certified"))
    lower, upper = ct.chi_bounds(*arguments, off=off, digits=20)
    assert lower <= value <= upper
    assert close(lower, upper, 18)


@given(ensembles(SIGMOIDS), counts, counts, counts)
def test_saturating_an_input_narrows_the_active_range(ensemble, on, off, active):
    """Eq. 7.5 to 7.7."""
    left, right = (ct.chi(side, on, active + 1, ensemble, off=off, digits=15) for side in "LR")
    for more_on, more_off in ((on + 1, off), (on, off + 1)):
        low, high = (
            ct.chi(side, more_on, active, ensemble, off=more_off, digits=15) for side in "LR"
        )
        assert 0 <= left <= low <= high <= right <= 1


def test_off_inputs_matter_only_if_off_is_not_zero():
    assert ct.chi("L", 1, 1, off=3) == ct.chi("L", 1, 1)
    tanh = ct.Ensemble(sigmoid="tanh")
    assert ct.chi("L", 1, 1, tanh, off=3) == ct.chi("L", 4, 1, tanh) != ct.chi("L", 1, 1, tanh)


def test_a_tiny_chi_r_is_not_lost_in_one_minus_on():
    ensemble = ct.Ensemble(bias=(2 - Fraction(1, 10**60), 3), self_weight=(0, 0))
    assert close(ct.chi("R", ensemble=ensemble), "1e-60", 29)
    assert ct.chi("R", ensemble=ct.Ensemble(bias=(2, 3), self_weight=(0, 0))) is sympy.S.Zero


@pytest.mark.parametrize("self_weight", [(-1, 3), (3, 5)])
@pytest.mark.parametrize(("side", "span"), [("R", (-0.2, 1)), ("L", (-1, 0.2))])
def test_a_bound_at_which_the_fold_turns(side, span, self_weight):
    """The output is 0 on the fold at a self-weight of 3. χ is continuous in the bound."""
    sigmoid, nudge = ct.Sigmoid("tanh", range=span), Fraction(1, 10**20)
    exact, nudged = (
        ct.chi(side, 1, 1, ct.Ensemble(self_weight=ends, sigmoid=sigmoid), digits=18)
        for ends in (self_weight, [end + nudge for end in self_weight])
    )
    assert close(exact, nudged, 17)
