"""What makes the exact core quick changes no ball's meaning, and no result."""

import math
import os
from fractions import Fraction
from multiprocessing import get_context

import pytest
from flint import arb, ctx, fmpq

import symctsn as ct
from symctsn.arithmetic import cores
from symctsn.arithmetic.balls import to_exact
from symctsn.arithmetic.precision import working_precision
from symctsn.arithmetic.series import MomentSeries
from symctsn.element import threshold
from symctsn.element.methods.moments import chi_table
from symctsn.element.methods.moments.certified import ClosedForm
from symctsn.element.methods.moments.quadrature import Quadrature
from symctsn.model.element import usual_element
from symctsn.piecewise.lattice import DenseWeights, SparseWeights, multipliable
from symctsn.questions import cancellation, enclosure
from symctsn.solvers import recurrence
from symctsn.solvers.plan import Plan


def test_a_result_does_not_depend_on_what_came_before():
    def balls(bias, weight):
        return ct.distribution(4, ct.Ensemble(bias=(-bias, bias), weight=(-weight, weight)))._balls

    points, runs = [(3, 1), (4, 1), (3, 2), (5, 2)], []
    for order in (1, -1):
        threshold._moments_above.cache_clear()
        chi_table._kept_structure.cache_clear()
        runs.append({point: balls(*point) for point in points[::order]})
        assert threshold._moments_above.cache_info().hits
    assert runs[0] == runs[1]


@pytest.mark.parametrize("sigmoid", ["logistic", "tanh"])
@pytest.mark.parametrize("side", "RL")
def test_panels_of_quadrature_agree_with_the_closed_form_in_any_order(sigmoid, side):
    element = usual_element(ct.Ensemble(self_weight=(0, 30), sigmoid=sigmoid))
    levels = [ct.Uniform(at, at).lower for at in (-40, -27, "-2.01", "0.3", "3.5", 11, 26)]
    with working_precision(300):
        _, exact = threshold.moments_above(side, element, 6, ClosedForm, 1)
        expected = {level: exact(level).coeffs() for level in levels}
    runs = []
    for order in (1, -1):
        threshold._moments_above.cache_clear()
        with working_precision(120):
            _, above = threshold.moments_above(side, element, 6, Quadrature, 4)
            runs.append({at: [*map(to_exact, above(at).coeffs())] for at in levels[::order]})
    assert runs[0] == runs[1]
    for level in levels:
        for ours, true in zip(above(level).coeffs(), expected[level], strict=True):
            assert ours.contains(true)
            assert ours.rel_accuracy_bits() > 80


@pytest.mark.parametrize("length", [1, 2, 9, 11])
def test_a_sum_of_exponentials_holds_the_sums_of_powers(length):
    weights, rates = [fmpq(1, 3), fmpq(-5, 7), fmpq(2)], [fmpq(0), fmpq(-3, 2), fmpq(11, 5)]
    with working_precision(80):
        coefficients = (
            MomentSeries(length).exp_sum([*map(arb, weights)], [*map(arb, rates)]).coeffs()
        )
    assert len(coefficients) == length
    for k, ball in enumerate(coefficients):
        true = sum(w * r**k for w, r in zip(weights, rates, strict=True)) / math.factorial(k)
        with working_precision(200):
            assert ball.contains(arb(true))
            assert ball.rel_accuracy_bits() > 70


@pytest.mark.parametrize(("copies", "form"), [(0, SparseWeights), (30, DenseWeights)])
@pytest.mark.parametrize("ceiling", [-100, -3, 4, math.inf])
def test_weights_multiply_alike_in_both_forms(copies, form, ceiling):
    one, first, second = multipliable([{-9: 1, 12: -1}, {0: 2, 6: 5}], copies)
    product = one.times(first, math.inf).times(second, ceiling)
    assert isinstance(product, form)
    terms = {key: weight for key, weight in zip(*product.below(math.inf), strict=True) if weight}
    assert terms == {k: w for k, w in {-9: 2, -3: 5, 12: -2, 18: -5}.items() if k < ceiling}


@pytest.mark.parametrize(
    "network", [9, ct.Architecture.layered([4, 3], recurrent=[0, 1])], ids=["complete", "layers"]
)
def test_the_width_of_the_bands_changes_nothing(network, monkeypatch):
    monkeypatch.setattr("symctsn.solvers.plan.SOLVERS", [recurrence.Recurrence])
    runs = []
    for band in (1, 4, 1000):
        monkeypatch.setattr(recurrence, "_BAND", band)
        runs.append([*ct.distribution(network), ct.probability(network, "N-5")])
    assert runs[0] == runs[1] == runs[2]


@pytest.mark.slow
@pytest.mark.parametrize(
    "laws",
    [
        {},
        {"weight": (-Fraction(1, 5), Fraction(1, 5))},
        {"weight": (0, 10)},
        {"connectivity": Fraction(1, 10), "sigmoid": "tanh"},
    ],
)
def test_the_first_precision_is_enough_and_wastes_little(laws, monkeypatch):
    attempts, law = [], Plan.law

    def watched(*given):
        balls = law(*given)
        attempts.append(min(ball.rel_accuracy_bits() for ball in balls.values()))
        return balls

    monkeypatch.setattr(Plan, "law", watched)
    ct.distribution(45, ct.Ensemble(**laws), digits=10, method="certified")
    assert len(attempts) == 1
    assert attempts[0] < 64 + 24 + 60  # What ten digits need, the driver's margin, and the waste.


def test_threads_change_no_ball_and_end_with_the_work(monkeypatch):
    expected, seen, law = ct.distribution(24, method="certified")._balls, [], Plan.law
    monkeypatch.setattr(enclosure, "_MANY_SATURATED", 1)
    monkeypatch.setattr(cores, "usable_cores", lambda: 3)
    monkeypatch.setattr(Plan, "law", lambda *given: seen.append(ctx.threads) or law(*given))
    assert ct.distribution(24, method="certified")._balls == expected
    assert (seen, ctx.threads) == ([3], 1)


def _send_threads(pipe):
    with cores.threads(True):
        pipe.send(ctx.threads)


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_worker_keeps_to_one_thread(monkeypatch):
    monkeypatch.setattr(cores, "usable_cores", lambda: 3)
    context = get_context("fork")
    ours, theirs = context.Pipe()
    with cores.threads(True):
        assert ctx.threads == 3
    worker = context.Process(target=_send_threads, args=(theirs,))
    worker.start()
    worker.join()
    assert ours.poll()
    assert ours.recv() == 1


def test_extreme_laws_leave_the_guess_of_bits_finite():
    thin = ct.Normal(0, 1).truncated(1, 1 + Fraction(1, 10**40))
    for laws in ({"weight": thin}, {"bias": 0, "weight": 0, "self_weight": 0}, {"bias": 10**50}):
        element = usual_element(ct.Ensemble(**laws))
        assert 0 < cancellation.bits_cancelled(element, (0, 0, 29), 30, 30) < 140
