"""Probabilities as polynomials in χ, and in closed form."""

import pickle

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from support import circuits, close, ensembles, ranges

import symctsn as ct
from symctsn import chi_L, chi_R
from symctsn.paper.rounds import final_counts
from symctsn.solvers import polynomials
from symctsn.solvers.elimination import Elimination

N = sympy.Symbol("N")
TANH = ct.Ensemble(sigmoid="tanh")
KITE = ct.Architecture(4, [(0, 1), (1, 0), (1, 2), (2, 0), (2, 3)])


@pytest.mark.slow
@pytest.mark.parametrize(("n", "ensemble"), [(1, None), (2, None), (3, None), (3, TANH)])
def test_the_formula_is_the_sum_over_every_history_of_rounds(n, ensemble):
    def chances(on, off):
        counts = on, n - 1 - on - off, *[off] * (ensemble is TANH)
        return 1 - chi_R(*counts), chi_L(*counts)

    by_rounds = final_counts(n, chances)
    for m in range(n + 1):
        expected = sum(chance for counts, chance in by_rounds.items() if sum(counts) == n - m)
        assert sympy.expand(ct.probability_formula(n, m, ensemble) - expected) == 0


def test_one_saturated_element_gives_the_papers_equation_at_any_size():
    n = 1000
    on = n * (1 - chi_R(0, n - 1)) * (chi_R(1, n - 2) - chi_L(1, n - 2)) ** (n - 1)
    off = n * chi_L(0, n - 1) * (chi_R(0, n - 2) - chi_L(0, n - 2)) ** (n - 1)
    at = {chi: sympy.Rational(1, k) for k, chi in enumerate((on + off).atoms(chi_R, chi_L), 2)}
    assert ct.probability_formula(n, "N-1").xreplace(at) == (on + off).xreplace(at)


@pytest.mark.parametrize("sigmoid", ["logistic", "tanh"])
def test_an_architectures_formula_gives_its_probability(sigmoid):
    ensemble = ct.Ensemble(weight=(-3, 7), sigmoid=sigmoid, connectivity="3/4")

    def value(chi, on, active, off=0):
        return ct.chi(chi.func.__name__[-1], on, active, ensemble, off=off, method="certified")

    formula = ct.probability_formula(KITE, 1, ensemble)
    formula = formula.xreplace({chi: value(chi, *chi.args) for chi in formula.atoms(chi_R, chi_L)})
    assert close(formula, ct.probability(KITE, 1, ensemble, method="certified"), 26)


def test_both_solvers_give_one_polynomial(monkeypatch):
    by_recurrence = ct.probability_formula(KITE, 2)
    monkeypatch.setattr("symctsn.solvers.plan.SOLVERS", [Elimination])
    assert sympy.expand(ct.probability_formula(KITE, 2) - by_recurrence) == 0


@pytest.mark.slow
@pytest.mark.parametrize("ensemble", [None, TANH])
@pytest.mark.parametrize("k", range(6))
def test_a_symbol_for_the_size_gives_the_formula_of_each_size(k, ensemble):
    formula = ct.probability_formula(N, f"N-{k}", ensemble)
    for size in (k + 1, k + 2, 40):
        assert formula.subs(N, size) == ct.probability_formula(size, size - k, ensemble)


def test_the_formula_in_the_size_gives_the_probability():
    size = sympy.Symbol("n", integer=True, positive=True)
    formula = ct.probability_formula(size, size - 2).subs(size, 12)
    values = {chi: ct.chi(chi.func.__name__[-1], *chi.args) for chi in formula.atoms(chi_R, chi_L)}
    assert close(formula.xreplace(values), ct.probability(12, 10), 25)


def test_the_formula_in_the_size_prints_and_pickles():
    latex = sympy.latex(ct.probability_formula(N, "N"))
    assert latex == r"\left({}_R\chi^{0,N - 1} - {}_L\chi^{0,N - 1}\right)^{N}"
    formula = ct.probability_formula(N, "N-2")
    assert pickle.loads(pickle.dumps(formula)) == formula


def test_the_notation_is_the_papers():
    assert sympy.latex(chi_L(0, 2) ** 2) == r"\left({}_L\chi^{0,2}\right)^{2}"
    latex = sympy.latex(ct.probability_formula(1, 1, TANH))
    assert latex == r"{}_R\chi^{0,0}_{0} - {}_L\chi^{0,0}_{0}"


def test_the_expressions_are_ordinary():
    formula, exact = ct.probability_formula(2, 1), ct.probability_exact(2, 1)
    for expression in (formula, exact):
        assert b"symctsn." not in (stored := pickle.dumps(expression))
        assert pickle.loads(stored) == expression
    put_in = formula.xreplace(
        {chi: ct.chi_exact(chi.func.__name__[-1], *chi.args) for chi in formula.atoms(chi_R, chi_L)}
    )
    assert sympy.expand(put_in - exact) == 0
    ordinary = sympy.Add(*exact.args)
    assert (ordinary == exact, exact == ordinary, hash(ordinary) == hash(exact)) == (True,) * 3
    assert exact != ordinary + 1
    assert close(sympy.expand(exact).evalf(30), exact.evalf(30), 28)


@pytest.mark.slow
@settings(max_examples=8)
@given(ensembles(("logistic", "tanh")), st.integers(0, 2), st.booleans())
def test_the_closed_form_has_the_digits_of_the_probability(ensemble, m, bistable):
    value = sympy.N(ct.probability_exact(2, m, ensemble, bistable=bistable), 30)
    assert close(value, ct.probability(2, m, ensemble, bistable=bistable), 28)


@pytest.mark.slow
@settings(max_examples=6)
@given(circuits(ranges(), most=3).filter(lambda pair: pair[1].sigmoid.form != "algebraic"))
def test_so_it_has_with_signs_and_laws_for_some_elements(circuit):
    graph, ensemble = circuit
    value = sympy.N(ct.probability_exact(graph, 1, ensemble), 30)
    assert close(value, ct.probability(graph, 1, ensemble), 28)


@pytest.mark.parametrize("m", [1, 2])
def test_its_digits_survive_a_cancellation_of_hundreds(m):
    narrow = ct.Ensemble(bias=(-4, -3), weight=("-1e-90", "1e-90"))
    assert close(ct.probability_exact(2, m, narrow).evalf(30), ct.probability(2, m, narrow), 28)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: ct.probability_formula(3, 4), "from 0 to 3"),
        (lambda: ct.probability_formula(9, 0), "12,000 terms"),
        (lambda: ct.probability_formula(1000, 0), "N − M = 12"),
        (
            lambda: ct.probability_formula(ct.Architecture(2, [(0, 1)], signs={(0, 1): -1}), 1),
            "signs",
        ),
        (lambda: ct.probability_formula(ct.Architecture(2, self_loops=[0]), 1), "self-loops"),
        (lambda: ct.probability_formula(2, 1, ct.Ensemble(elements={0: {"bias": 1}})), "_exact"),
        (lambda: ct.probability_exact(2, 1, ct.Ensemble(sigmoid="erf")), "use probability for"),
        (lambda: ct.probability_exact(2, 1, ct.Ensemble(weight=ct.Normal())), "not normal"),
        (lambda: ct.probability_exact(50, 50), "at most 40 inputs"),
        (lambda: ct.probability_formula(N, 2), '"N-K"'),
        (lambda: ct.probability_formula(N, N + 1), "N − M must be a whole number"),
        (lambda: ct.probability_formula(N, "N-9"), "12,000 terms"),
        (lambda: ct.probability_formula(N, "N-2").subs(N, 2), "whole number from 0"),
        (lambda: ct.probability_formula(sympy.Symbol("N", negative=True), "N"), "cannot be"),
        (lambda: ct.probability_exact(N, "N"), "probability_formula takes a symbol"),
        (lambda: chi_R(1), "takes .on, active"),
        (lambda: chi_R("1 + 1", 1), "whole number"),
        (lambda: chi_L(-1, 1), "whole number"),
    ],
)
def test_refusals(call, cause):
    with pytest.raises(ct.InputError, match=cause):
        call()


def test_the_work_is_limited_as_it_is_done(monkeypatch):
    monkeypatch.setattr(polynomials, "MAX_WORK", 50_000)
    assert ct.probability_formula(5, 4)
    with pytest.raises(ct.LimitError):
        ct.probability_formula(5, 0)
