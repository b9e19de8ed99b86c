"""The direct method against the certified one, with which it shares no integral."""

import mpmath
import pytest
import sympy

import symctsn as ct

pytestmark = pytest.mark.slow

TRIANGLE = ct.box_power(2, -3, 4) / 49

ENSEMBLES = {
    "across the cusp": ct.Ensemble(self_weight=(-5, 15)),
    "a gain, a range and an input": ct.Ensemble(
        sigmoid=ct.Sigmoid(gain="3/2", range=(0, 2)), input=(-1, 2), connectivity="1/3"
    ),
    "curved laws": ct.Ensemble(bias=TRIANGLE, weight=TRIANGLE, self_weight=TRIANGLE),
    "ties": ct.Ensemble(bias=ct.Mixture([(-2, "1/2"), (2, "1/2")]), self_weight=0, weight=(0, 1)),
    "one self-weight on the fold": ct.Ensemble(bias=-3, self_weight=7),
    "narrow ranges": ct.Ensemble(bias=(-3, "-2.999999999999"), self_weight=(6, "6.000000000001")),
    "never ON": ct.Ensemble(bias=(-30, -8), weight=(-1, 1)),
    "never ACTIVE": ct.Ensemble(bias=(30, 40), weight=(-1, 1)),
}


@pytest.mark.parametrize("ensemble", ENSEMBLES.values(), ids=ENSEMBLES)
def test_it_gives_the_certified_digits(ensemble):
    direct = ct.joint_distribution(2, ensemble, digits=6, method="direct")
    assert dict(direct) == dict(ct.joint_distribution(2, ensemble, digits=6, method="certified"))


def test_a_tiny_chance_has_all_its_digits():
    ensemble = ct.Ensemble(bias=("7.999999", 20), weight=(-1, 1), self_weight=(-4, 4))
    direct = ct.chi("L", 10, 0, ensemble, method="direct")
    assert direct == sympy.N(ct.chi_exact("L", 10, 0, ensemble), 30)
    assert 0 < direct < 1e-70


def test_it_serves_circuits_and_bistability():
    circuit = ct.Architecture(2, [(0, 1), (1, 0)], signs={(1, 0): -1})
    direct, usual = (
        ct.distribution(circuit, digits=4, method=method, bistable=True)
        for method in ("direct", "quadrature")
    )
    assert (direct, direct.method, direct.bounds) == (usual, "direct", None)


def test_it_lambdifies_and_calls_quad_but_leaves_the_callers_precision_alone(monkeypatch, run):
    calls, quad = [], mpmath.MPContext.quad

    def counted(context, *arguments, **options):
        calls.append(context)
        return quad(context, *arguments, **options)

    monkeypatch.setattr(mpmath.MPContext, "quad", counted)
    before = mpmath.mp.prec
    usual = run("chi R --on 1 --digits 5").out
    assert not calls
    assert run("chi R --on 1 --digits 5 --method direct").out == usual
    assert calls
    assert mpmath.mp not in calls
    assert mpmath.mp.prec == before


@pytest.mark.parametrize(
    "ensemble",
    [
        ct.Ensemble(sigmoid="tanh"),
        ct.Ensemble(weight=ct.Normal(0, 1)),
        ct.Ensemble(bias=ct.Normal(0, 1)),
    ],
    ids=str,
)
def test_it_refuses_what_has_no_exact_density_and_boundary(ensemble):
    with pytest.raises(ct.InputError, match="direct method applies only to the logistic function"):
        ct.chi("R", ensemble=ensemble, method="direct")


@pytest.mark.parametrize(("n", "digits"), [(100, 30), (3, 2000)])
def test_it_refuses_by_its_own_cost(n, digits):
    with pytest.raises(ct.LimitError, match="past the limit of 30 minutes"):
        ct.distribution(n, digits=digits, method="direct")


def test_it_is_never_replaced_by_another_method(refused):
    assert "none by the direct method" in refused("probability 2 --method direct --bounds")
    assert "its own method" in refused("probability 2 --method direct --tolerance 1e-6")
