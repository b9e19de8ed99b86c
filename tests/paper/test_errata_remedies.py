"""Each remedy of the errata, typed as it reads, and formulas typed in the paper's own symbols."""

import pytest
import sympy
from sympy import Eq, Function, Integral, Max, Min, Piecewise, binomial

import symctsn as ct
from symctsn.paper import consequences
from symctsn.paper.changes import GROUPS
from symctsn.paper.formula import cases
from symctsn.paper.printed import formulas
from symctsn.paper.vocabulary import vocabulary

pytestmark = pytest.mark.slow

S = type("Names", (), {k: v for f in formulas().values() for k, v in vocabulary(f).items()})
x, w, v, n, m, k = S.x, S.w, S.v, S.n, S.m, S.k
LOW, HIGH = S.w_self_min, S.w_self_max
AT_ZERO = (-1) ** m * v ** (n + m + 1) / (n + m + 1)


def cancel_bounds(printed):
    width = S.w_max - S.w_min
    return printed.subs({S.b_R / abs(S.w_min): 1 / width, S.b_L / abs(S.w_max): 1 / width})


def quarters(printed):
    (straight, below), (curved, above) = printed.args
    sign = curved.coeff(sympy.sqrt(w * (w - 4))).coeff(w) * 2
    return Piecewise(
        (straight, below), (curved - sign * w / 4 * sympy.sqrt(w * (w - 4)) + w**2 / 4, above)
    )


def without_m(printed):
    return printed * m / ((-1) ** m / (-1 / x) ** m) * x**m


def mended_h(printed):
    *first, general, (limit, last) = printed.args
    return cases(*first, (AT_ZERO, Eq(x, 0)), general, (without_m(limit), last))


def clipped(side, printed):
    """Clip β and γ where the calls of G are read, and end a Θ̂ term with Θ̂."""
    nearest, knots = Max if side == "R" else Min, {}
    for bias in (S.theta_max, S.theta_min):
        for bound, written in ((HIGH, 2 - HIGH), (LOW, 2 - LOW if side == "R" else -2)):
            knots[written - bias] = nearest(-2, 2 - bound) - bias
        if side == "L":
            knots[Max(-2, 2 - HIGH) - bias] = knots[2 - HIGH - bias]
    calls = printed.atoms(S.G, S.G_x, S.G_x2)
    mended = printed.xreplace({f: f.func(knots.get(f.args[0], f.args[0])) for f in calls})
    if not printed.has(Piecewise):
        return mended
    bias = S.theta_max if printed.has(S.theta_max) else S.theta_min
    last_part = sympy.S.Half - S.G(nearest(-2, 2 - LOW) - bias)
    factor = 2 * LOW - LOW**2 / 2 if side == "R" else -2 * LOW
    return mended + (Function(f"Theta_hat_{side}")(LOW) - factor) * last_part


def swapped(printed):
    (first, wider), (second, otherwise) = printed.args
    swap = {S.a + S.d: S.b + S.c, S.b + S.c: S.a + S.d}
    return cases(
        (first, wider), (cases(*((e, c.xreplace(swap)) for e, c in second.args)), otherwise)
    )


def by_size(printed):
    zero, (second, _), (third, _), fourth, (last, _) = printed.args
    one, other = S.a + S.d, S.b + S.c
    return cases(
        zero,
        (second, (S.a + S.c <= x) & (x <= Min(one, other))),
        (third, (Max(one, other) <= x) & (x <= S.b + S.d)),
        fourth,
        (last, (S.d - S.c >= S.b - S.a) & (other <= x) & (x <= one)),
    )


def joints_once(printed):
    (box,) = printed.atoms(S.B)
    return printed.xreplace({box: Piecewise((0, Eq(x, box.args[2]) & (S.j < n)), (box, True))})


def restored(printed):
    (mean,) = (
        i
        for i in printed.atoms(Integral)
        if i.has(S.A_hat_R) and i.has(S.B_hat_R) and not i.function.as_coeff_mul()[1].count(x)
    )
    return printed.subs(mean, S.theta_min * mean)


REMEDIES = {
    "theta-R theta-L": quarters,
    "eq-3.3": lambda p: p.replace(S.clip, lambda *given: S.clip(*given) - S.theta_min),
    "p-coefficient": lambda p: binomial(S.t, S.r) * p,
    "q-coefficient-R": lambda p: binomial(S.t, S.s) * p,
    "h-limit": without_m,
    "h-cases": mended_h,
    "G-A-R G-B-R G-xA-R G-xB-R G-theta-A-R G-theta-B-R": lambda p: clipped("R", p),
    "G-A-L G-B-L G-xA-L G-xB-L G-theta-A-L G-theta-B-L": lambda p: clipped("L", p),
    "eq-5.1 eq-5.2 eq-6.1 eq-6.2 rho-steps chi-point-mass": cancel_bounds,
    "normal-mean normal-mean-steps": cancel_bounds,
    "chi-hat": lambda p: cases(
        (S.F_hat_L(S.mu), Eq(S.sigma, 0, evaluate=False) & (S.U + S.A > 0)), *p.args
    ),
    "all-active-limit mean-boundaries mean-boundary-steps": None,  # The remedy is their condition.
    "omega-cases": swapped,
    "eq-A.3": by_size,
    "omega-definition": lambda p: p.xreplace(
        {S.B(x, S.a, S.b): S.B(v, S.a, S.b), S.B(x, S.c, S.d): S.B(x - v, S.c, S.d)}
    ),
    "h-hypergeometric": lambda p: Piecewise((AT_ZERO, Eq(x, 0)), (p, True)),
    "Q-polynomial": lambda p: p.xreplace({binomial(S.U, k): binomial(m, k)}),
    "normal-variance-steps": lambda p: cancel_bounds(p.subs(S.mu_2_R(S.A), S.mu_2_R(1))),
    "chi-hat-steps": restored,
    "term-supports": lambda _: S.U * S.w_max,
    "integral-count": lambda p: Piecewise((S.N * (S.N + 1), Eq(S.M, 0)), (p, True)),
    "eq-3.1": lambda p: p.replace(S.clipped_integral_as_printed_L, S.clipped_integral_L),
    "box-power-unit": lambda p: Piecewise((S.B(x, 0, 1), Eq(n, 1)), (p, True)),
    "box-power-sign": lambda p: Piecewise((S.B(x, S.box_min, S.box_max), Eq(n, 1)), (p, True)),
    "eq-A.1": joints_once,
}
BY_ID = {id: remedy for ids, remedy in REMEDIES.items() for id in ids.split()}


def test_every_entry_has_its_remedy_here_and_an_effect():
    changes = [change for group in GROUPS.values() for change in group]
    assert sorted(BY_ID) == sorted(id for change in changes for id in change.ids.split())
    assert all(change.consequence or change.effect.startswith("Nothing") for change in changes)


@pytest.mark.parametrize("id", [id for id in BY_ID if BY_ID[id]])
def test_a_remedy_works_as_it_reads(id):
    line = [line for line in formulas()[id].lines if line.corrected is not None][-1]
    mended = BY_ID[id](line.printed)
    assert ct.verify(id, expression=mended, line=line.name or None)[id].verdict == "holds"


def test_a_g_term_in_the_papers_symbols():
    G, G_x, g = sympy.symbols("G G_x g", cls=Function)
    beta, gamma_, low, high, top, mu, sigma = sympy.symbols(
        "beta_max gamma_max w_self_min w_self_max theta_max mu sigma"
    )
    rest = (high + top - 2) * G(beta) - (low + top - 2) * G(gamma_) + (high + low) / 2
    by_g = mu * (G(beta) - G(gamma_)) - sigma**2 * (g(beta) - g(gamma_, mu, sigma))
    for middle in (G_x(beta) - G_x(gamma_), by_g):
        finding = ct.verify("G-A-R", expression=rest + middle)["G-A-R"]
        assert (finding.verdict, finding.condition) == ("conditional", LOW <= 4)
    assert ct.verify("G-A-R", expression=rest)["G-A-R"].verdict == "fails"


def test_the_packages_chi_is_the_papers():
    N, i, j, more = sympy.symbols("N i j I")
    R, L = ct.chi_R, ct.chi_L
    assert ct.verify("all-active", expression=(R(0, N - 1) - L(0, N - 1)) ** N).passed
    assert not ct.verify("all-active", expression=(R(0, N) - L(0, N)) ** N).passed
    off = N * L(0, N - 1) * (R(0, N - 2, 1) - L(0, N - 2, 1)) ** (N - 1)
    on = N * (1 - R(0, N - 1)) * (R(1, N - 2) - L(1, N - 2)) ** (N - 1)
    assert ct.verify("eq-7.9", expression=on + off)["eq-7.9"].evidence == "argued"
    falls = R(i, N - 1 - i - j) >= R(more, N - 1 - more - j)
    assert ct.verify("eq-7.6", expression=falls, line="ON")["eq-7.6"].proved


@pytest.mark.parametrize(
    ("consequence", "true"),
    [
        (consequences.one_element_active, lambda: ct.probability(1, 1)),
        (consequences.one_of_two_active, lambda: ct.probability(2, 1)),
        (
            consequences.density_without_binomials,
            lambda: ct.box_convolution("R", 3, 1, -10, 10)(-15) / 20**4,
        ),
        (
            consequences.density_with_printed_h,
            lambda: ct.box_convolution("R", 2, 3, -10, 10)(-5) / 20**5,
        ),
        (
            consequences.approximate_all_active,
            lambda: ct.probability(5, 5, ct.Ensemble(self_weight=(-5, 15)), method="gaussian"),
        ),
    ],
    ids=range(5),
)
def test_a_consequence_is_set_against_the_true_result(consequence, true):
    printed, right = consequence()
    assert right == pytest.approx(float(true()), rel=1e-12)
    assert abs(printed / right - 1) > 1e-4
