"""Expressions handed to SymPy: in a user's symbol, and with integrals that are right."""

import pickle
from functools import partial

import pytest
import sympy

import symctsn as ct

t, a = sympy.Symbol("t"), sympy.Symbol("a", positive=True)
DENSITIES = [
    ct.input_density("R", active=1),
    ct.input_density("L", active=2, ensemble=ct.Ensemble(weight=(-a, a))),
    ct.input_density("R", on=2, ensemble=ct.Ensemble(weight=2, connectivity="1/2")),
]


@pytest.mark.slow
@pytest.mark.parametrize("density", DENSITIES)
@pytest.mark.parametrize("k", [0, 2])
def test_both_exports_have_the_right_moments(density, k):
    everywhere = sympy.integrate(t**k * density.as_expr(symbol=t), (t, -sympy.oo, sympy.oo))
    on_support = density.as_integral(t**k, *density.support, symbol=t).doit()
    assert everywhere == on_support == (density.moment(k) if k else 1)


def test_an_integral_holds_the_masses_at_its_limits_and_none_beyond():
    masses = [DENSITIES[0].as_integral(1, *ends).doit() for ends in ((0, 0), (-4, 0), (-4, -1))]
    assert masses == [sympy.Rational(k, 20) for k in (10, 14, 3)]
    clipped = ct.Normal(0, 1).clipped(0, 1)
    assert abs(clipped.density.as_integral(ct.x).evalf(8) - clipped.mean().evalf()) < 1e-7


@pytest.mark.slow
@pytest.mark.parametrize(
    ("make", "own"),
    [
        (partial(ct.fold_edge, "R"), ct.w),
        (partial(ct.fold_integral, "R"), ct.w),
        (partial(ct.fold_inverse, "L"), ct.x),
        (partial(ct.boundary, "L", ct.Ensemble(bias=(-20, 3))), ct.x),
        (lambda **given: ct.Sigmoid().fold("R", **given)[0], ct.x),
        (ct.box_power(3, -5, 5).as_expr, ct.x),
        (ct.Normal(0, 3).density.as_expr, ct.x),
        (lambda **given: ct.gaussian_formulas(**given)["theta-L"], ct.w),
    ],
)
def test_a_plain_symbol_takes_the_place_of_ours(make, own):
    plain, at = sympy.Symbol(own.name), 5 if own == ct.w else -6
    theirs = pickle.loads(pickle.dumps(make(symbol=plain)))
    assert theirs.free_symbols == {plain}
    slope, step = complex(theirs.diff(plain).subs(plain, at)), sympy.Rational(1, 10**6)
    after, before = (make().subs(own, at + way * step).evalf(25) for way in (1, -1))
    assert slope == pytest.approx(float((after - before) / (2 * step)), rel=1e-9)
    assert slope != 0


def test_it_does_so_in_latex_and_without_a_formula():
    assert r"2 - t & 1 \le t < 2" in ct.box_power(2, 0, 1).latex(symbol=t)
    assert str(ct.boundary("R", ct.Ensemble(sigmoid="erf"), symbol=t)) == "F_R(t)"
    formulas = pickle.loads(pickle.dumps(ct.gaussian_formulas(symbol={"U": t, "w_max": a})))
    assert formulas["mean-on"] == t * (a + formulas.symbols["w_min"]) / 2
    assert r"w_{\max}" in formulas.latex("mean-on")


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: ct.fold_edge("R", symbol="w"), "must be a SymPy symbol"),
        (lambda: ct.fold_edge("R", symbol=sympy.Symbol("z", imaginary=True)), "real"),
        (lambda: DENSITIES[1].as_expr(symbol=sympy.Symbol("a")), "already has a meaning"),
        (lambda: DENSITIES[1].latex(symbol=a), "already has a meaning"),
        (lambda: DENSITIES[1].as_integral(symbol=a), "already has a meaning"),
        (lambda: DENSITIES[0].as_integral(sympy.Symbol("x")), "symbol="),
        (lambda: DENSITIES[0].as_integral("x"), "finite number"),
        (lambda: ct.gaussian_formulas(symbol=sympy.Symbol("U")), "already has a meaning"),
        (lambda: ct.gaussian_formulas(symbol={"V": t}), "unknown key"),
    ],
)
def test_refusals(call, cause):
    with pytest.raises(ct.InputError, match=cause):
        call()
