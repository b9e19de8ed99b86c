"""False expressions that agree with a formula on its instances, and tempt a rule of the prover."""

from types import SimpleNamespace

import pytest
import sympy
from sympy import Abs, Integral, Max, Min, Piecewise, Rational, Sum, binomial, exp, gamma, hyper

import symctsn as ct
from symctsn.paper.printed import formulas
from symctsn.paper.prover import unproven
from symctsn.paper.vocabulary import vocabulary, with_claim

pytestmark = pytest.mark.slow

x, n, m, k, u, v, w, U = sympy.symbols("x n m k u v w U")
OK = x ** (n + m + 1) * sympy.beta(n + 1, m + 1)


def check(id, expression, line=None):
    audit = ct.verify(id, expression=expression, line=line)
    assert audit.passed == (audit[id].verdict == "holds")
    return audit[id]


def is_provable(id, expression, line=None):
    """By the prover alone, with no instance to stop it."""
    formula = with_claim(formulas()[id], expression, line)
    (own,) = formula.lines
    return not any(unproven(formula, own, own.printed, [*formula.assumptions, own.restriction]))


def sound(id, place=-1):
    return formulas()[id].lines[place].meant


def names(id):
    return SimpleNamespace(**vocabulary(formulas()[id]))


@pytest.mark.parametrize(
    "expression",
    [
        OK * binomial(9 - n, 9 - n),
        OK + binomial(6 - n, 2) - binomial(6 - n, 4 - n),
        OK + Integral(Abs(u), (u, 0, 10 - x)) - (10 - x) ** 2 / 2,
        OK + sympy.floor(n / 8),
        OK + Sum(1, (k, 8, n)),
        Piecewise((0, Abs(x) > 10), (OK, True)),
        Piecewise((0, (x > 7) & (x < 7.1)), (OK, True)),
        OK * (1 + exp(-200)),
        OK * (1 + exp(-(10**6))),
        OK * sympy.cos(exp(-1000)),
        OK + sympy.ff(n, 20).expand(func=True),
        OK * (x**2 - 121) / (x - 11) / (x + 11),
    ],
    ids=range(12),
)
def test_a_slip_within_reach_is_refuted(expression):
    finding = check("h-limit", expression)
    assert (finding.verdict, finding.proved) == ("fails", False)
    assert not is_provable("h-limit", expression)


@pytest.mark.parametrize(
    "expression",
    [
        OK * binomial(900 - n, 900 - n),
        OK + binomial(n, 900),
        OK + binomial(n, m + 900),
        OK + Max(x**3, 10**9) - 10**9,
        OK + Integral(Abs(u), (u, 0, 900 - x)) - (900 - x) ** 2 / 2,
        OK + Sum(1, (k, 900, n)),
        OK + sympy.floor(n / 900),
        OK + Min(x**3, 10**9) - x**3,
        OK + sympy.sqrt(x**2 - 1800 * x + 900**2) + x - 900,
        OK + sympy.log((900 - x) ** 2) - 2 * sympy.log(900 - x),
        OK * (x**4 - 4) / (x**2 - 2) / (x**2 + 2),
        OK + sympy.Function("B")(x, 900, 901),
        OK + sympy.sin(sympy.pi * x * 2 * 7 * 97 * 8 * 1009 * 3 * 5),
        OK + sympy.ff(n, 220),
        OK + Sum((-1) ** k * binomial(n + 20, k) * k**m, (k, 0, n + 20)),
    ],
    ids=range(15),
)
def test_a_slip_beyond_reach_is_unknown(expression):
    finding = check("h-limit", expression)
    assert (finding.verdict, finding.evidence) == ("unknown", "none")
    assert "samples cannot speak for" in finding.note
    assert finding.lines[0].difference is None


@pytest.mark.parametrize(
    "expression",
    [
        x ** (n + m + 1) * sympy.factorial(n) * sympy.factorial(m) / sympy.factorial(n + m + 1),
        x ** (n + m + 1) / ((n + m + 1) * binomial(n + m, n)),
        x**n * x**m * x * gamma(n + 1) * m * gamma(m) / gamma(n + m + 2),
        Piecewise((0, sympy.Eq(x, 0)), (OK, True)),
    ],
    ids=range(4),
)
def test_a_true_form_is_still_proved(expression):
    assert check("h-limit", expression).proved


def test_an_analytic_form_passes_on_instances_and_says_so():
    finding = check(
        "h-limit", x ** (n + m + 1) * Sum((-1) ** k * binomial(m, k) / (n + k + 1), (k, 0, m))
    )
    assert (finding.verdict, finding.evidence, finding.proved) == (
        "holds",
        "exact instances",
        False,
    )
    assert "agrees at" in finding.note
    assert finding.lines[0].difference is None
    assert "difference " not in [line[:11] for line in repr(finding).splitlines()]


def test_a_factor_that_depends_on_the_variable_of_integration():
    s = names("eq-3.3")
    integrand = s.clip(s.I_tilde_L(w) - x, s.theta_min, s.theta_max) - s.theta_min

    def scaled(factor):
        return Integral(integrand * factor, (w, s.w_self_min, s.w_self_max)) / s.A_T

    assert check("eq-3.3", scaled(1), "L").proved
    assert check("eq-3.3", scaled(1 + 2 * w - s.w_self_min - s.w_self_max), "L").verdict != "holds"
    assert not is_provable("eq-3.3", scaled(1), "R")


def test_only_gauss_series_is_taken_term_by_term():
    right = sound("h-hypergeometric")
    (gauss,) = right.atoms(hyper)
    top, bottom, z = [*gauss.ap], [*gauss.bq], gauss.argument
    own_m = names("h-hypergeometric").m
    assert is_provable("h-hypergeometric", right)
    for other in (hyper([*top, -own_m], bottom, z), hyper(top, [*bottom, -own_m], z), gauss**2):
        assert not is_provable("h-hypergeometric", right.xreplace({gauss: other}))


def test_a_branch_on_a_mean_is_not_linear():
    s, right = names("eq-7.1"), sound("eq-7.1")
    assert not is_provable("eq-7.1", right + Piecewise((1, right > 2), (0, True)) * s.N, "OFF")


def test_an_index_takes_no_sign_from_its_namesake():
    right = sound("normal-variance", 0)
    slip = Sum(Abs(U) - U, (U, -3, 0))
    assert check("normal-variance", right + slip, "ON").verdict == "fails"


def test_a_slip_beyond_the_digits_of_a_quadrature():
    assert check("eq-2.2", sound("eq-2.2")).verdict == "holds"
    assert check("eq-2.2", sound("eq-2.2") * (1 + exp(-200))).verdict == "fails"


def test_the_rounding_of_a_quadrature_neither_refutes_nor_hides_a_slip():
    nothing = Integral(1 / u, (u, 1, 2 + x**2)) - sympy.log(2 + x**2)
    assert check("h-limit", OK + nothing).counterexample is None
    assert check("h-limit", OK + nothing + Rational(1, 10**20)).verdict == "fails"
    assert check("h-limit", OK + 10**80 * nothing + 1).verdict == "unknown"


def test_rounding_refutes_nothing_wherever_it_lies():
    logarithm = Integral(1 / u, (u, 1, 2 + x**2))
    nothing = logarithm - sympy.log(2 + x**2)
    for true in (
        Piecewise((OK + nothing, x > 0), (OK, True)),
        OK + sympy.erf(nothing),
        OK + logarithm - Integral(1 / u, (u, 3, 6 + 3 * x**2)),
        OK + sympy.sin(x) ** 2 + sympy.cos(x) ** 2 - 1,
    ):
        assert check("h-limit", true).counterexample is None
    assert check("h-limit", OK + sympy.erf(nothing + Rational(1, 10**40))).verdict == "fails"


def test_an_integral_to_infinity_with_no_rule_is_unknown():
    rate = 900 - x  # It diverges from x = 900 on.
    finding = check("h-limit", OK * rate * Integral(exp(-rate * u), (u, 0, sympy.oo)))
    assert finding.verdict == "unknown"
    assert "could not be evaluated" in finding.note


def test_a_counterexample_shows_that_its_values_differ():
    assert "past these digits" in repr(check("h-limit", OK * (1 + exp(-200))).counterexample)
    assert "past these digits" not in repr(check("h-limit", OK * (1 + exp(-2))).counterexample)
    huge = check("h-limit", OK + (x + 9) ** 5000)
    assert "e+5000" in repr(huge)
    order = sound("eq-7.5")
    turned = check("eq-7.5", order.lhs > order.rhs)
    assert repr(turned.counterexample).endswith("printed False, true True")


@pytest.mark.parametrize("id", ["h-limit", "integral-count"])
def test_the_steps_show_a_tiny_slip(id):
    steps = check(id, sound(id) + exp(-(10**6))).steps
    left_over = [step.expression for step in steps if step.rule == "It does not come to zero"]
    assert left_over
    assert all(difference.has(exp(-(10**6))) for difference in left_over)


def test_a_decimal_is_no_part_of_a_proof():
    tiny = exp(-300) * Integral(exp(-(u**3)), (u, 0, 1))
    assert not is_provable("h-limit", OK * (1 + tiny))


@pytest.mark.parametrize(
    ("divisor", "said"),
    [
        (1 / 12, "Only a float makes it fail: with 1/12"),
        (0.0833, "Only a float makes it fail: with 1/12"),
        (Rational(1, 12) * 1.4142135623730951 / sympy.sqrt(2), "rounding of a float"),
    ],
)
def test_a_float_is_blamed_if_it_is_all_that_is_wrong(divisor, said):
    s = names("normal-variance")
    spread = U * (s.w_max - s.w_min) ** 2
    assert said in check("normal-variance", spread * divisor, "ON").note
    assert "float" not in check("normal-variance", spread * divisor + 1, "ON").note


N, A, sigma, y = sympy.symbols("N A sigma y")
B, CLIP, LAMBDA, POWER, CHI = sympy.symbols("B clip Lambda_R box_power chi_N_R", cls=sympy.Function)
ENDS, i, j = sympy.symbols("box_min box_max"), *sympy.symbols("i j")


@pytest.mark.parametrize(
    ("id", "line", "spoil"),
    [
        ("lambda-steps", "4", lambda own: own + (n - 1) * (n - 2) * (n - 4) * LAMBDA(x, n, 0)),
        ("box-power-sign", None, lambda own: own + sympy.ff(n - 1, 5) * POWER(x, 0, *ENDS)),
        ("h-limit", None, lambda own: own + sympy.sqrt(x**n) - x ** (n / 2)),
        ("h-limit", None, lambda own: own * Sum(sympy.cos(2 * sympy.pi * k), (k, x, x))),
        ("h-limit", None, lambda own: own + B(n, 20, 30)),
        ("h-limit", None, lambda own: own * CLIP(n, 0, 300) / n),
        ("h-limit", None, lambda own: own * sympy.erf(200)),
        ("h-limit", None, lambda own: own + sympy.erfc(200 - x)),
        ("chi-hat", "L", lambda own: Piecewise((99, sympy.Eq(sigma + U + A, 0)), (own, True))),
        ("chi-hat", "L", lambda own: own * sympy.sign(sigma)),
        ("chi-hat", "L", lambda own: own + sympy.KroneckerDelta(sigma, 0)),
        ("all-active", None, lambda own: own * B(N, 0, 5)),
        ("all-active", None, lambda own: own + sympy.Function("P")(N, 20)),
        ("eq-7.3", None, lambda own: own + binomial(N, 4)),
        ("eq-7.3", None, lambda own: own + N * (N - 1) * (N - 2) * (N - 3)),
        ("eq-2.2", None, lambda own: own * (1 + (N - 1) * (N - 2) * (N - 3) * (N - 4) * N)),
        ("eq-7.2", None, lambda own: own + sympy.ff(N, 16)),
        ("overlap-on", None, lambda own: own + sympy.ff(N, 16)),
        ("eq-7.5", None, lambda own: own.lhs <= own.rhs * 7 / N),
        ("eq-7.6", "OFF", lambda _: CHI(N, i, j) - CHI(N, i, j + 1) <= Rational(9, 10)),
    ],
    ids=range(20),
)
def test_no_rule_is_applied_past_its_conditions(id, line, spoil):
    assert check(id, spoil(sound(id)), line).verdict != "holds"


def test_true_forms_that_are_unusual_are_not_refuted():
    product = x ** (n + m + 1) * sympy.factorial(m) / sympy.Product(n + k, (k, 1, m + 1))
    assert check("h-limit", product).counterexample is None
    sifted = Integral(
        sympy.DiracDelta(x - y) * sympy.Function("rho_1")(y, U), (y, -sympy.oo, sympy.oo)
    )
    assert check("rho-on", sifted, "1").counterexample is None
    with pytest.raises(ct.InputError, match="write it out"):
        check("gaussian-moments", sympy.Function("G")(x).diff(x), "g")
