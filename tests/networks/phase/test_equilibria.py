"""Equilibria, against Newton's method, high precision, the index sum, and cases solved by hand."""

import csv
import io
import json
import pickle

import mpmath
import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import fsolve
from support import SIGMOIDS

import symctsn as ct
from symctsn.base import limits


def network(weights, biases, **more):
    return ct.Network(weights, biases, orientation="to-from", **more)


def random_network(seed, n, size=10, density=1):
    random = np.random.default_rng(seed)
    weights = random.uniform(-size, size, (n, n)) * (random.random((n, n)) < density)
    return network(
        weights,
        -weights.sum(axis=1) / 2 + random.uniform(-2, 2, n),
        time_constants=random.uniform(0.5, 10, n),
        gains=random.choice([1, 1, 0.5, 2, -1], n),
    )


def bistable_elements(n, coupling):
    weights = np.full((n, n), coupling) + (8 - coupling) * np.eye(n)
    return network(weights, -weights.sum(axis=1) / 2)


def velocity_of(net, sigmoid="logistic", drive=0):
    """Eq. 1.1, from SymPy's expression and none of the package's numerics."""
    xi = sympy.lambdify(ct.x, ct.Sigmoid(sigmoid).expression, ["scipy", "numpy"])

    def velocity(y):
        with np.errstate(all="ignore"):
            outputs = xi(net.gains * (y + net.biases))
        return (net.weights @ outputs - y + drive) / net.time_constants

    return velocity


def jacobian_of(velocity, state):
    steps = 1e-6 * np.eye(len(state))
    return np.transpose([velocity(state + step) - velocity(state - step) for step in steps]) / 2e-6


@pytest.mark.slow
@pytest.mark.parametrize("sigmoid", [*SIGMOIDS, "hill:1.5", sympy.exp(-sympy.exp(-ct.x))], ids=str)
@given(seed=st.integers(0, 10**6), n=st.integers(1, 5), density=st.sampled_from([1, 0.5]))
def test_newton_finds_no_other_root_and_the_signs_add_up(sigmoid, seed, n, density):
    net = random_network(seed, n, density=density)
    found = ct.equilibria(net, input=0.5, sigmoid=sigmoid)
    velocity = velocity_of(net, sigmoid, 0.5)
    assert found.complete
    jacobians = [jacobian_of(velocity, state) for state in found.states]
    assert sum(np.sign(np.linalg.det(-jacobian)) for jacobian in jacobians) == 1
    for equilibrium, jacobian in zip(found, jacobians, strict=True):
        assert abs(velocity(np.array(equilibrium.state))).max() < 1e-11
        assert np.poly(equilibrium.eigenvalues).real == pytest.approx(np.poly(jacobian), abs=1e-5)
        assert equilibrium.stable == (np.linalg.eigvals(jacobian).real.max() < 0)
    for start in np.random.default_rng(seed).uniform(-15, 15, (20, n)):
        root, *_ = fsolve(velocity, start, full_output=True, xtol=1e-13)
        if abs(velocity(root)).max() < 1e-11:
            assert abs(found.states - root).max(axis=1).min() < 1e-7


@pytest.mark.slow
@pytest.mark.parametrize("size", [10, 1e3, 1e6])
@pytest.mark.parametrize("seed", range(4))
def test_the_stated_error_holds_at_sixty_digits(seed, size):
    net = random_network(seed, 3, size)
    found = ct.equilibria(net)
    with mpmath.workdps(60):
        weights = mpmath.matrix(net.weights.tolist())

        def velocity(*y):
            s = [g * (state + b) for g, state, b in zip(net.gains, y, net.biases, strict=True)]
            return list(weights * mpmath.matrix([*map(mpmath.sigmoid, s)]) - mpmath.matrix(y))

        for state, error in zip(found.states, found.to_frame()["state error"], strict=True):
            root = mpmath.findroot(velocity, state.tolist())
            assert mpmath.norm(root - mpmath.matrix(state.tolist()), "inf") <= error < 1e-10 * size


@pytest.mark.parametrize("coupling", [0, 0.05, -0.05])
def test_four_bistable_elements_have_81_equilibria(coupling):
    found = ct.equilibria(bistable_elements(4, coupling))
    assert (len(found), found.stable.count(True), found.complete) == (81, 16, True)
    assert len(np.unique(found.outputs.round(1), axis=0)) == 81


@pytest.mark.parametrize("n", [1, 2, 5])
def test_a_bifurcation_is_given_no_count(n):
    found = ct.equilibria(network(np.full((n, n), 4 / n), [-2] * n))
    assert (found.complete, len(found)) == (False, 0)
    assert repr(found).startswith("Incomplete")


@pytest.mark.parametrize("side", "RL")
def test_each_side_of_a_fold_is_told_and_the_fold_is_not(side):
    fold = float(ct.fold_edge(side).subs(ct.w, 6))
    inwards = -1 if side == "R" else 1
    counts = [ct.equilibria(network([[6]], [fold + inwards * gap])) for gap in (1e-10, 0, -1e-10)]
    assert [(len(found), found.complete) for found in counts] == [(3, True), (1, False), (1, True)]


@pytest.mark.parametrize(("excess", "stable"), [(-1e-9, True), (0, None), (1e-9, False)])
def test_a_hopf_point_is_complete_but_its_stability_is_undecided(excess, stable):
    weights = np.array([[4 + excess, -2], [2, 4 + excess]])
    found = ct.equilibria(network(weights, -weights.sum(axis=1) / 2))
    assert (found.stable, found.complete) == ((stable,), True)
    assert found.eigenvalues[0] == pytest.approx([0.5j, -0.5j], abs=1e-9)


def test_time_constants_change_stability_and_not_the_state():
    weights = np.array([[6, -6], [6, 0]])
    slow, quick = (
        ct.equilibria(network(weights, [0, -3], time_constants=[1, tau])) for tau in (10, 0.1)
    )
    assert (slow.stable, quick.stable) == ((False,), (True,))
    assert slow.states == pytest.approx(quick.states)


def test_a_defective_jacobian_and_a_balanced_saddle_are_decided():
    chain = np.diag([9.0] * 11, k=-1)
    chain[0, -1] = 1e-9  # It closes the chain, so that it is one part.
    assert ct.equilibria(network(chain, -chain.sum(axis=1) / 2)).stable == (True,)
    middle = ct.equilibria(bistable_elements(6, 1e-3))
    assert None not in middle.stable


@pytest.mark.parametrize("n", [3, 5, 8])
def test_a_repeated_eigenvalue_prints_no_wrong_digit(n):
    nilpotent = np.eye(n, k=1)
    nilpotent[0, 0], nilpotent[-1] = 1, -1
    assert not np.linalg.matrix_power(nilpotent, n).any()
    found = ct.equilibria(network(nilpotent, [0] * n), sigmoid="tanh")
    printed = repr(found).splitlines()[4].split()[-1]
    assert printed == "?" or float(printed) == -1
    assert abs(found.eigenvalues + 1).max() <= found.to_frame()["eigenvalue error"][0]


def test_a_chain_that_magnifies_rounding_says_so_and_prints_its_first_outputs():
    with pytest.warns(ct.SymctsnWarning, match="known only to within"):
        found = ct.equilibria(network(10 * np.eye(40, k=-1), [0] + [-5] * 39))
    assert repr(found).count("0.500000") == 8


def test_a_long_chain_and_a_large_weak_network_need_no_search():
    chain = np.diag([3.0] * 199, k=-1)
    found = ct.equilibria(network(chain, [-1] * 200))
    expected = [0]
    for _ in range(199):
        expected.append(3 / (1 + np.exp(1 - expected[-1])))
    assert found.states.tolist() == [pytest.approx(expected, rel=1e-13)]
    assert ct.equilibria(random_network(1, 60, size=0.02)).stable == (True,)


def test_a_gain_of_zero_and_a_huge_bias():
    found = ct.equilibria(network([[9, 2], [4, 0]], [0, 1e30], gains=[0, 1]), sigmoid="logistic")
    assert (found.states.tolist(), found.stable) == ([[6.5, 2]], (True,))


def test_an_interval_of_input_needs_a_value():
    net = network([[6, 0], [1, 0]], [-6, 0], names=["a", "b"], inputs={"a": (0, 5), "b": (1, 1)})
    with pytest.raises(ct.InputError, match=r"input of 'a' may be anywhere in \[0, 5\]"):
        ct.equilibria(net)
    with pytest.raises(ct.InputError, match="input of 'a'"):
        ct.equilibria(net, input={"b": 0})
    by_name = ct.equilibria(net, input={"a": 3})
    assert (by_name.input.tolist(), len(by_name)) == ([3, 1], 3)
    assert by_name == ct.equilibria(net, input=[3, 1])
    assert len(ct.equilibria(net, input=0)) == 1


@pytest.mark.parametrize("value", [{"c": 1}, [1, 2, 3], "high", np.nan, {"1": (0, 1)}])
def test_a_bad_input_is_refused(value):
    with pytest.raises(ct.InputError):
        ct.equilibria(network(np.eye(2), [0, 0]), input=value)


def test_many_networks_are_sent_to_portraits():
    with pytest.raises(ct.InputError, match="portraits"):
        ct.equilibria(ct.draw(2, count=2))


def test_the_limits_are_named(monkeypatch):
    monkeypatch.setattr(limits, "BRIEF_SEARCH_SECONDS", 0.02)
    with pytest.raises(ct.LimitError, match="240 couplings"):
        ct.equilibria(random_network(1, 30))
    with pytest.raises(ct.LimitError, match="more equilibria than the limit of 133,333"):
        ct.equilibria(bistable_elements(30, 0))


@pytest.mark.slow
def test_a_formula_that_cancels_in_doubles_is_refused_only_where_it_does():
    form = sympy.sqrt(1 + (ct.x + 1) ** 2) - sympy.sqrt(1 + (ct.x - 1) ** 2)
    assert len(ct.equilibria(network([[3]], [0]), sigmoid=form)) == 3
    with pytest.raises(ct.PrecisionError, match="neither cancels"):
        ct.equilibria(network([[3e15]], [0]), sigmoid=form)


def test_the_formats_and_a_pickle():
    found = ct.equilibria(network([[0, -8], [-8, 0]], [4, 4], names=["=a", "b"]))
    rows = list(csv.DictReader(io.StringIO(found.to_csv())))
    assert [float(row["state b"]) for row in rows] == found.states[:, 1].tolist()
    record = json.loads(found.to_json())
    assert (record["complete"], record["results"][1]["stable"]) == (True, False)
    assert record["results"][1]["real 2"] == pytest.approx(-3)
    assert "0.978752" in repr(found)
    assert pickle.loads(pickle.dumps(found)) == found
    assert found[1:] == (found[1], found[-1])


@pytest.mark.slow
def test_the_nullclines_cross_at_the_marked_equilibria():
    from matplotlib.figure import Figure

    found = ct.equilibria(bistable_elements(2, 1))
    ax = found.plot(Figure().add_subplot())
    marked = {line.get_label(): line.get_xydata() for line in ax.lines}
    assert [len(marked[kind]) for kind in ("stable", "saddle", "unstable")] == [4, 4, 1]
    nullclines = [each for each in ax.collections if hasattr(each, "levels")]
    assert len(nullclines) == 2
    for nullcline in nullclines:
        points = nullcline.get_paths()[0].vertices
        assert max(abs(points - state).max(axis=1).min() for state in found.states) < 0.03


@pytest.mark.slow
@pytest.mark.parametrize("weights", [[[6]], [[4]], np.zeros((2, 2)), 8 * np.eye(3)], ids=str)
def test_every_size_has_a_picture(weights):
    from matplotlib.figure import Figure

    found = ct.equilibria(network(weights, -np.sum(weights, axis=1) / 2))
    ax = found.plot(Figure().add_subplot())
    ax.figure.savefig(io.BytesIO())
    assert ax.get_title().startswith(repr(found).partition("\n")[0])
