"""The public closed forms."""

import pickle

import pytest
import sympy

import symctsn as ct

pytestmark = pytest.mark.slow

FORMULAS = ct.gaussian_formulas()
BOUNDS = ("theta_min", "theta_max", "w_min", "w_max", "w_self_min", "w_self_max")


def at(name, **values):
    return FORMULAS[name].subs({FORMULAS.symbols[key]: value for key, value in values.items()})


@pytest.mark.parametrize("side", "RL")
@pytest.mark.parametrize("self_weight", [(-3, 2), (-5, 15), (6, 9)])
def test_the_method_gives_the_value_of_the_expressions(side, self_weight):
    ensemble = ct.Ensemble((-7, 4), (-3, 5), self_weight)
    given = dict(zip(BOUNDS, (*ensemble.bias, *ensemble.weight, *self_weight), strict=True))
    mean, variance = (at(f"{name}-{side}", U=2, A=3, **given) for name in ("mean", "variance"))
    value = at(f"chi-{side}", mu=mean, sigma=sympy.sqrt(variance), **given).evalf(40)
    assert abs(ct.chi(side, 2, 3, ensemble, method="gaussian", digits=40) / value - 1) < 1e-38
    alone = ct.chi(side, 0, 0, ensemble, method="gaussian", digits=40)
    assert abs(alone / at(f"F-{side}", x=0, **given) - 1) < 1e-38


@pytest.mark.parametrize(("degree", "name"), list(enumerate(["G", "G-x", "G-x2"])))
def test_the_integrals_differentiate_back(degree, name):
    assert sympy.simplify(FORMULAS[name].diff(ct.x) - ct.x**degree * FORMULAS["g"]) == 0


def test_every_formula_is_in_the_listed_symbols():
    assert sum(name.startswith("G-") and name[-2:] in ("-R", "-L") for name in FORMULAS) == 12
    for name, expression in FORMULAS.items():
        assert expression.free_symbols <= set(FORMULAS.symbols.values())
        assert not expression.has(sympy.Integral, sympy.Float)
        assert name in repr(FORMULAS)
    assert r"w^{\mathrm{self}}_{\max}" in FORMULAS.latex("chi-L")


def test_it_is_an_immutable_mapping():
    with pytest.raises(TypeError):
        FORMULAS["g"] = 1
    with pytest.raises(ct.InputError, match="choose from mean-on"):
        FORMULAS["chi"]
    assert FORMULAS.get("chi") is None
    assert pickle.loads(pickle.dumps(FORMULAS))["G"] == FORMULAS["G"]
    assert "<td" in FORMULAS._repr_html_()
