"""Closed forms in symbolic bounds, and the regions in which they hold."""

import pickle
import random

import numpy as np
import pytest
import sympy
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from support import close
from sympy import Rational

import symctsn as ct

a, b = sympy.symbols("a b", positive=True)
p, q = sympy.symbols("p q")
EVEN = ct.Ensemble(bias=(-b, b))
SIGNED = ct.Architecture(2, [(0, 1), (1, 0)], signs={(0, 1): -1}, self_loops={0: 1})
TURNING = [ct.Sigmoid("logistic", range=ends) for ends in ((-1, 2), (-3, 1))]


def points_inside(region, near, count=2):
    """The point itself, and some random ones of its region."""
    generator, points = random.Random(1), [near]
    for attempt in range(60):
        reach = Rational(1, 97 * (1 + attempt // 4))
        point = {name: at + generator.randint(-200, 200) * reach for name, at in near.items()}
        is_allowed = all(at > 0 for name, at in point.items() if name.is_positive)
        if is_allowed and region.subs(point) is sympy.true:
            points.append(point)
        if len(points) > count:
            return points
    raise AssertionError(f"{region} has no room beside {near}")


def assert_holds_in_its_region(exact, numerical, arguments, laws, near, **options):
    """`laws` makes the ensemble, from the symbols or from numbers for them."""
    ((formula, region),) = exact(*arguments, laws(*near), near=near, **options).args
    assert region.subs(near) is sympy.true
    for point in points_inside(region, near):
        expected = numerical(*arguments, laws(*point.values()), **options)
        assert close(formula.subs(point).evalf(30), expected, 27)


def test_the_formula_and_the_region_for_a_range_of_biases():
    edge = ct.fold_edge("R")
    mean_edge = (ct.fold_integral("R").subs(ct.w, 10) - ct.fold_integral("R").subs(ct.w, -10)) / 20
    ((formula, region),) = ct.chi_exact("R", ensemble=EVEN, near={b: 10}).args
    assert sympy.expand(formula - (b + mean_edge - (12 - b) ** 2 / 40) / (2 * b)) == 0
    assert region == (b >= -edge.subs(ct.w, 10)) & (b <= 12)


CASES = {
    "weights": (lambda a: ct.Ensemble(weight=(-a, 2 * a)), {a: 3}),
    "self-weights": (lambda p, q: ct.Ensemble((-4, 3), self_weight=(p, q)), {p: 5, q: 9}),
    "input": (lambda p, q: ct.Ensemble((-3, 3), input=(p, q)), {p: 1, q: 1}),
    "one symbol": (lambda b: ct.Ensemble((-b, b), (-b, b), (-b, b + 1)), {b: 5}),
    "knots that meet": (lambda a, b: ct.Ensemble((-b, b), (-a, a)), {a: 10, b: 10}),
    "weights from 0": (lambda p: ct.Ensemble(weight=(p, 5)), {p: 0}),
    "critical weight": (lambda p: ct.Ensemble((-3, 3), self_weight=(0, p)), {p: 4}),
    "constants": (lambda p, q: ct.Ensemble(p, (-6, 6), q), {p: -3, q: 6}),
    "tanh": (lambda b, p: ct.Ensemble((-b, b), (-1, 2), (0, p), "tanh"), {b: 1, p: 3}),
    "gain": (
        lambda b: ct.Ensemble((-b, 1), (-1, 1), (0, b**2), ct.Sigmoid("logistic", 3), "1/2"),
        {b: Rational(3, 2)},
    ),
    "mixtures": (
        lambda p: ct.Ensemble(
            ct.Uniform(-p, p).clipped(-3, 9),
            ct.Mixture([((-2, p), "2/3"), (-p, "1/3")]),
            ct.Mixture([(ct.box_power(2, 0, 3) / 9, "1/2"), ((1, p), "1/2")]),
        ),
        {p: 5},
    ),
}


@pytest.mark.slow
@pytest.mark.parametrize("side", "RL")
@pytest.mark.parametrize("case", CASES)
def test_chi_holds_at_random_points_of_its_region(case, side):
    assert_holds_in_its_region(ct.chi_exact, ct.chi, (side, 1, 1), *CASES[case], off=1)


@pytest.mark.slow
@pytest.mark.parametrize("sigmoid", TURNING, ids=str)
@pytest.mark.parametrize("side", "RL")
def test_so_it_does_where_the_fold_turns_back(side, sigmoid):
    def laws(p, q):
        return ct.Ensemble((-p, p), (-1, 1), (0, q), sigmoid)

    for near in ({p: Rational(7, 10), q: Rational(7, 5)}, {p: 1, q: 5}):
        assert_holds_in_its_region(ct.chi_exact, ct.chi, (side, 0, 1), laws, near)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("network", "laws", "near", "bistable"),
    [
        (3, lambda b: ct.Ensemble(bias=(-b, b)), {b: 7}, False),
        (2, lambda p: ct.Ensemble(self_weight=(0, p)), {p: 6}, True),
        (SIGNED, lambda p: ct.Ensemble(weight=(p, 5), self_weight=(-5, -2 * p)), {p: -3}, False),
        (
            2,
            lambda p, q: ct.Ensemble(elements={0: {"bias": p}}, couplings={(0, 1): (q, 3)}),
            {p: 1, q: -4},
            False,
        ),
    ],
)
def test_the_probability_holds_at_random_points_of_its_region(network, laws, near, bistable):
    assert_holds_in_its_region(
        ct.probability_exact, ct.probability, (network, 1), laws, near, bistable=bistable
    )


ENDS = st.sampled_from([p, -p, 2 * p, q + 1, p - q, *map(sympy.Integer, (-6, -2, 0, 2, 4, 7))])


@pytest.mark.slow
@settings(max_examples=25)
@given(st.sampled_from("RL"), st.lists(ENDS, min_size=6, max_size=6), st.data())
def test_any_bounds_hold_on_the_borders_too(side, ends, data):
    """Whole numbers often tie, with one another and with the levels of the threshold."""
    symbols = sorted(sympy.Tuple(*ends).free_symbols, key=str)
    near = {symbol: data.draw(st.integers(-5, 5)) for symbol in symbols}
    pairs = [sorted(ends[k : k + 2], key=lambda end: end.subs(near)) for k in (0, 2, 4)]
    pairs = [[low, low if low.subs(near) == high.subs(near) else high] for low, high in pairs]
    assume(symbols and sympy.Matrix(pairs).free_symbols == set(symbols))
    ((formula, region),) = ct.chi_exact(side, 0, 1, ct.Ensemble(*pairs), near=near).args
    assert region.subs(near) is sympy.true
    for step in (0, -2, -1, 1, 2):
        point = near | {symbols[0]: near[symbols[0]] + step}
        if region.subs(point) is sympy.true:
            numbers = ct.Ensemble(*sympy.Matrix(pairs).subs(point).tolist())
            assert close(formula.subs(point).evalf(30), ct.chi(side, 0, 1, numbers), 27)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("laws", "at"),
    [
        (lambda b: ct.Ensemble(bias=(-b, b)), 3),
        (lambda b: ct.Ensemble(bias=(-b, b)), 12),  # On a border, with W at its branch point.
        (lambda b: ct.Ensemble(self_weight=(-b, b)), 7),
        (lambda b: ct.Ensemble(self_weight=(-b, b)), 4),
        (lambda b: ct.Ensemble(bias=(-b, b), sigmoid="tanh"), 3),
    ],
)
def test_the_derivative_agrees_with_finite_differences(laws, at):
    slope, step = ct.probability_exact(2, 2, laws(b), near={b: at}).diff(b), Rational(1, 10**14)
    below, above = (ct.probability(2, 2, laws(at + k * step), digits=40) for k in (-1, 1))
    expected = (above - below) / (2 * step)
    assert close(slope.subs(b, at).evalf(20), expected, 12)
    for module in ("numpy", "mpmath"):
        assert close(float(sympy.lambdify(b, slope, module)(at)), expected, 8)


@pytest.mark.parametrize("at", [-2, 2])
def test_a_jump_belongs_to_the_side_on_which_a_tie_is_active(at):
    constants = ct.Ensemble(bias=p, self_weight=0)
    active = ct.probability_exact(1, 1, constants, near={p: at})
    assert active.args == ((1, (p >= -2) & (p <= 2)),)
    assert ct.probability_exact(1, 1, constants, near={p: 3}).args == ((0, p > 2),)


def test_a_self_weight_that_reaches_the_critical_one_is_not_bistable():
    exact = ct.probability_exact(1, 1, ct.Ensemble(self_weight=p), near={p: 4}, bistable=True)
    assert exact.args == ((0, p <= 4),)


def test_inequalities_that_others_imply_are_dropped():
    ((_, region),) = ct.chi_exact("L", 0, 0, ct.Ensemble((p, q), 0, 0), near={p: -3, q: 3}).args
    assert region == (p <= -2) & (q >= -2) & (p - q < 0)
    ((_, region),) = ct.chi_exact("L", 0, 0, ct.Ensemble((p, q), 0, 0), near={p: 1, q: 3}).args
    assert region == (p >= -2) & (p - q < 0)


def test_outside_its_region_it_has_no_value():
    exact = ct.chi_exact("R", ensemble=ct.Ensemble((-5, 5), self_weight=(0, p)), near={p: 6})
    assert [exact.subs(p, at) for at in (1, 100)] == [sympy.nan] * 2
    with np.errstate(invalid="ignore"):
        values = sympy.lambdify(p, exact)(np.array([1.0, 6.0, 100.0]))
    assert np.isnan(values).tolist() == [True, False, True]


def test_a_formula_that_holds_everywhere_has_the_same_shape():
    exact = ct.chi_exact("R", ensemble=ct.Ensemble(weight=(-a, a)), near={a: 1})
    assert exact.args == ((ct.chi_exact("R"), True),)


def test_a_point_may_be_given_by_names_and_floats_and_the_result_pickles():
    exact = ct.chi_exact("L", 1, 0, EVEN, near={b: Rational(5, 2)})
    assert exact == ct.chi_exact("L", 1, 0, EVEN, near={"b": 2.5})
    assert exact.free_symbols == {b}
    assert b"symctsn." not in (stored := pickle.dumps(exact))
    assert pickle.loads(stored) == exact


@pytest.mark.parametrize(
    ("ensemble", "near", "cause"),
    [
        (EVEN, None, r"near=\{b: \.\.\.\}"),
        (ct.Ensemble(bias=(p, q)), {p: 1}, "needs numbers for q;"),
        (EVEN, {b: 1, a: 1}, "a, which is no symbol of the ensemble"),
        (None, {b: 1}, "it has none"),
        (EVEN, {b: 1, "b": 2}, "twice"),
        (ct.Ensemble(bias=(-b, sympy.Symbol("b"))), {"b": 1}, "several symbols"),
        (EVEN, 10, "must map symbols to numbers"),
        (EVEN, {b: "1 + 1"}, "finite number"),
        (EVEN, {b: -1}, "contradicts"),
        (ct.Ensemble(bias=(p, q)), {p: 1, q: 1}, "no width"),
        (ct.Ensemble(input=(p, q)), {p: 2, q: 1}, "reversed"),
        (ct.Ensemble(bias=(-5, 1 / p)), {p: 0}, "not a real number"),
        (ct.Ensemble(bias=(-b, b), sigmoid="erf"), {b: 1}, "logistic function and tanh"),
        (ct.Ensemble(bias=(-b, b), weight=ct.Normal()), {b: 1}, "not normal"),
    ],
)
def test_refusals(ensemble, near, cause):
    with pytest.raises(ct.InputError, match=cause):
        ct.chi_exact("R", 1, 1, ensemble, near=near)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("n", "m", "sigmoid"), [(3, 1, "logistic"), (4, 3, "logistic"), (2, 1, "tanh")]
)
def test_the_derivative_by_a_positive_symbol_even_at_a_branch_point(n, m, sigmoid):
    exact = ct.probability_exact(n, m, ct.Ensemble(bias=(-b, b), sigmoid=sigmoid), near={b: 10})
    step = Rational(1, 10**15)
    low, high = (
        ct.probability(n, m, ct.Ensemble(bias=(-at, at), sigmoid=sigmoid), digits=40)
        for at in (10 - step, 10 + step)
    )
    assert close(exact.diff(b).subs(b, 10).evalf(20), (high - low) / (2 * step), 12)
    assert close(exact.args[0].expr.diff(b).evalf(20, subs={b: 10}), (high - low) / (2 * step), 12)


@pytest.mark.slow
def test_evalf_puts_its_numbers_in_exactly():
    narrow = (-0.1, 0.1)
    exact = ct.chi_exact("L", 3, 3, ct.Ensemble(bias=(-b, b), weight=narrow), near={b: 3})
    expected = ct.chi("L", 3, 3, ct.Ensemble(bias=(-3, 3), weight=narrow))
    assert close(exact.evalf(subs={b: 3.0}), expected, 14)
    assert close((b * exact).evalf(subs={b: 3}), 3 * expected, 14)
    assert exact.evalf(subs={b: 300}) is sympy.nan


def test_a_lambdified_derivative_does_not_overflow():
    def wide(at):
        return ct.Ensemble(bias=(-at, at), self_weight=(-2000, 2000))

    slope = sympy.lambdify(b, ct.chi_exact("L", ensemble=wide(b), near={b: 1000}).diff(b))
    low, high = (ct.chi("L", ensemble=wide(at)) for at in (999.999, 1000.001))
    assert close(slope(1000.0), (high - low) * 500, 8)
