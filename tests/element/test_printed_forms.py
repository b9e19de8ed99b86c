"""Closed forms as they would be pasted into a paper."""

import pytest
import sympy
from matplotlib.mathtext import MathTextParser
from support import close

import symctsn as ct
from symctsn.element.symbolic.naming import with_names

NARROW = ct.Ensemble(bias=(-3, 3))
FORMS = {
    "sum": lambda: ct.chi_exact("L", 1, 1),
    "W": lambda: ct.chi_exact("R", 0, 1, NARROW),
    "tanh": lambda: ct.chi_exact("L", ensemble=ct.Ensemble(bias=(-3, 3), sigmoid="tanh")),
    "power": lambda: ct.probability_exact(3, 3),
    "products": lambda: ct.probability_exact(2, 1, NARROW),
}


@pytest.mark.slow
@pytest.mark.parametrize("name", FORMS)
def test_each_constant_is_spelled_out_once(name):
    exact = FORMS[name]()
    latex = sympy.latex(exact)
    assert not latex.startswith("-")
    assert latex.count("W_") == len(exact.atoms(sympy.LambertW))
    assert latex.count(r"\log") == len(exact.atoms(sympy.log)) + latex.count("root")
    assert MathTextParser("path").parse(f"${latex}$").width > 0
    (formula,), names = with_names([exact])
    assert names
    assert close(formula.xreplace(names).evalf(30), exact.evalf(30), 28)


def test_a_closed_form_has_one_term_for_each_power_of_its_logarithm():
    exact = ct.probability_exact(2, 1)
    (log,) = exact.atoms(sympy.log)
    degrees = [sympy.degree(term, log) for term in exact.args if term.has(log)]
    assert sorted(degrees) == [1, 2, 3]


def test_a_name_is_defined_only_at_the_end_of_a_whole_formula():
    assert "where" not in sympy.latex(sympy.sin(ct.chi_exact("L", 1, 1)))


def test_a_name_is_not_one_of_the_users_symbols():
    c = sympy.Symbol("c_1", positive=True)
    latex = sympy.latex(ct.chi_exact("L", 1, 1, ct.Ensemble(bias=(-c, c)), near={c: 10}))
    assert latex.endswith(r"\text{where } c_{2} = \log{\left(\sqrt{15} + 4 \right)}")


@pytest.mark.parametrize(
    ("side", "latex", "pretty"), [("R", "W_{0}", "W₀"), ("L", "W_{-1}", "W₋₁")]
)
def test_lamberts_function_is_printed_with_its_branch(side, latex, pretty):
    own = sympy.Symbol("y")
    for expression in (ct.boundary(side), ct.fold_inverse(side, symbol=own)):
        assert not expression.has(sympy.re)
        assert latex in sympy.latex(expression)
        assert pretty in sympy.pretty(expression, use_unicode=True, wrap_line=False)


def test_the_step_function_is_not_printed_as_the_bias():
    lower, upper = sympy.symbols("p q")
    hat = ct.box_power(2, lower, upper)
    for text in (hat.latex(), sympy.latex(hat.as_expr() ** 2), sympy.pretty(hat.as_expr())):
        assert ("H" in text, "theta" in text, "θ" in text) == (True, False, False)
    assert sympy.lambdify([ct.x, lower, upper], hat.as_expr())(0.5, 0, 1) == 0.5


@pytest.mark.slow
def test_the_commands_define_their_names(run):
    text = run("chi L --exact --bias -3 3").out
    assert text.endswith("\nwhere c1 = W₋₁(-exp(-2))\n")
    for form, definition in (("table", "where c1 = log("), ("latex", r"c_{1} &= \log")):
        text = run(f"probability 2 --exact --format {form}").out
        assert (text.count("log"), definition in text) == (1, True)
