"""The functions of the paper, each with the meaning that the package derives for it."""

from collections.abc import Callable
from functools import lru_cache, partial
from typing import Any

import sympy

from symctsn.element.boundaries import boundary
from symctsn.element.inputs import input_density
from symctsn.element.symbolic.closed_chi import chi_exact
from symctsn.element.symbolic.gaussian.formulas import gaussian_formulas
from symctsn.element.symbols import (
    A,
    U,
    mu,
    sigma,
    theta_max,
    theta_min,
    w_max,
    w_min,
    w_self_max,
    w_self_min,
)
from symctsn.paper import rounds
from symctsn.paper.calls import (
    bounds_of,
    computed,
    counts,
    defined,
    density,
    ensemble_of,
    numbers,
    of_ensemble,
)
from symctsn.paper.formula import cases
from symctsn.paper.normal_form import WORKING_DIGITS
from symctsn.paper.scope import Scope
from symctsn.paper.symbols import D, N, a, b, b_L, b_R, n
from symctsn.piecewise import boxes
from symctsn.piecewise.terms import x
from symctsn.sigmoids.fold import fold_edge, fold_integral, fold_inverse, w


def derived(name: str) -> Callable[[], sympy.Expr]:
    """One of the Gaussian closed forms, to be derived when it is needed."""
    return lambda: gaussian_formulas()[name]


def _convolve(scope: Scope, first: sympy.Expr, second: sympy.Expr) -> sympy.Expr:
    return scope.read(_product(scope.law(first), scope.law(second)), scope.value(x))


def _convolve_power(scope: Scope, base: sympy.Expr, count: sympy.Expr) -> sympy.Expr:
    (times,) = counts([scope.value(count)])
    return scope.read(_power(scope.law(base), int(times)), scope.value(x))


_product = lru_cache(maxsize=4096)(lambda first, second: first.convolve(second))
_power = lru_cache(maxsize=256)(lambda law, times: boxes.sum_of_copies([(law, times)]))
_boundary = lru_cache(maxsize=64)(boundary)

clip = defined(
    "clip",
    r"\left[#0\right]_{#1}^{#2}",
    [x, a, b],
    lambda: cases((a, x < a), (b, x > b), (x, True)),
)
box = defined(
    "B", r"B_{#1}^{#2}(#0)", [x, a, b], lambda: cases((1, (a <= x) & (x <= b)), (0, True))
)
convolve = computed(
    "convolve", r"\left(\left[#0\right] * \left[#1\right]\right)", _convolve, raw=True
)
convolve_power = computed("convolve_power", r"\left[#0\right]^{*(#1)}", _convolve_power, raw=True)

_BOX_POWER = r"\left[B_{#2}^{#3}(#0)\right]^{*(#1)}"
_half_open_power = density(
    "half_open_power", _BOX_POWER, lambda _, *given: boxes.box_power(*given), 1
)
box_power = defined(
    "box_power",
    _BOX_POWER,
    [x, n, a, b],
    # One box includes both of its ends, as section 5.1 defines it.
    lambda: cases((box(x, a, b), sympy.Eq(n, 1)), (_half_open_power(x, n, a, b), True)),
)
omega = density(
    "Omega",
    r"{}_{#2}^{#1}\Omega_{[#5, #6]}^{[#3, #4]}(#0)",
    lambda _, n, m, *ends: boxes.monomial_convolution(n, m, ends[:2], ends[2:]),
)
rho_1 = density("rho_1", r"\rho_1^{#1}(#0)", lambda given, on: input_density("R", on, 0, given))

mu_1 = defined("mu_1", r"\mu_1(#0)", [U], derived("mean-on"))
sigma2_1 = defined("sigma2_1", r"\sigma_1^2(#0)", [U], derived("variance-on"))
g = defined("g", r"g(#0)", [x], derived("g"), smooth=True)
G = defined("G", r"G(#0)", [x], derived("G"), smooth=True)
G_x = defined("G_x", r"G_x(#0)", [x], derived("G-x"), smooth=True)
G_x2 = defined("G_x2", r"G_{x^2}(#0)", [x], derived("G-x2"), smooth=True)


class Side:
    """The functions that come in two versions, R and L. In a template `@` is the side."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.share, self.reach = (b_R, w_min) if name == "R" else (b_L, w_max)
        self.half = (w_min, sympy.S.Zero) if name == "R" else (sympy.S.Zero, w_max)
        self.reaches = w_min < 0 if name == "R" else w_max > 0
        self.worst = sympy.Min if name == "R" else sympy.Max
        new = self.declare

        self.fold = new(defined, "I", "I_@(#0)", [w], partial(fold_edge, name, extended=False))
        self.branch = new(defined, "I_tilde", r"\tilde I_@(#0)", [w], partial(fold_edge, name))
        self.theta = new(defined, "Theta", r"\Theta_@(#0)", [w], partial(fold_integral, name))
        self.branch_inverse = new(
            computed, "I_tilde_inverse", r"\tilde I_@^{-1}(#0)", self._branch_inverse
        )
        self.A = new(computed, "A", "A_@(#0)", partial(self._crossing, theta_max))
        self.B = new(computed, "B", "B_@(#0)", partial(self._crossing, theta_min))
        self.F = new(computed, "F", "F_@(#0)", self._boundary)

        self.rho = new(
            density, "rho", r"\rho_@^{#1,#2}(#0)", lambda e, u, a: input_density(name, u, a, e)
        )
        self.rho_2 = new(
            defined, "rho_2", r"{}_@\rho_2^{#1}(#0)", [x, A], lambda: self.rho(x, 0, A)
        )
        self.Lambda = new(
            density,
            "Lambda",
            r"{}_@\Lambda_{#2}^{#1}(#0)",
            lambda e, *orders: boxes.box_convolution(name, *orders, *e.weight),
        )
        self.chi = new(
            of_ensemble, "chi", r"{}_@\chi^{#0,#1}", lambda e, u, a: chi_exact(name, u, a, e)
        )
        self.chi_N = new(
            defined,
            "chi_N",
            r"{}_@^{#0}\chi_{#2}^{#1}",
            [N, U, D],
            lambda: self.chi(U, N - U - D - 1),
        )

        self.mu_2 = self._closed("mu_2", r"{}_@\mu_2(#0)", [A], "mean-active")
        self.sigma2_2 = self._closed("sigma2_2", r"{}_@\sigma_2^2(#0)", [A], "variance-active")
        self.branch_hat = self._closed("I_hat", r"\hat I_@(#0)", [w], "I")
        self.inverse_hat = self._closed("I_hat_inverse", r"\hat I_@^{-1}(#0)", [x], "I-inverse")
        self.theta_hat = self._closed("Theta_hat", r"\hat\Theta_@(#0)", [w], "theta")
        self.A_hat = self._closed("A_hat", r"\hat A_@(#0)", [x], "A")
        self.B_hat = self._closed("B_hat", r"\hat B_@(#0)", [x], "B")
        self.F_hat = self._closed("F_hat", r"\hat F_@(#0)", [x], "F")
        self.G = {
            term: self._closed(
                f"G_{term.replace('-', '_')}", f"G_{{{shown}}}", [mu, sigma], f"G-{term}"
            )(mu, sigma)
            for point in "AB"
            for term, shown in (
                (point, rf"\hat {point}_@"),
                (f"x{point}", rf"x\hat {point}_@"),
                (f"theta-{point}", rf"\hat\Theta_@(\hat {point}_@)"),
            )
        }

    def declare(self, kind: Callable[..., Any], name: str, latex: str, *meaning: Any) -> Any:
        """This side's version of a function."""
        return kind(f"{name}_{self.name}", latex.replace("@", self.name), *meaning)

    def inverse(self, level: sympy.Expr) -> sympy.Expr:
        """The self-weight at which Ĩ has a level, as a fraction or else in decimals."""
        weight = _inverse(self.name).subs(x, level)
        return weight if weight.is_Rational else weight.evalf(WORKING_DIGITS)

    def _closed(self, name: str, latex: str, parameters: list[sympy.Symbol], formula: str) -> Any:
        return self.declare(defined, name, latex, parameters, derived(f"{formula}-{self.name}"))

    def _branch_inverse(self, scope: Scope, level: sympy.Expr) -> sympy.Expr:
        """The self-weight up to which Ĩ stays above a level. Ĩ_L is never above its flat part."""
        if self.name == "L" and scope.sign(level - scope.value(self.branch(0))) >= 0:
            return -sympy.oo
        return self.inverse(*numbers([level]))

    def _crossing(self, bias: sympy.Symbol, scope: Scope, at: sympy.Expr) -> sympy.Expr:
        """A or B of A.1."""
        return scope.value(clip(self.branch_inverse(x + bias), w_self_min, w_self_max).subs(x, at))

    def _boundary(self, scope: Scope, at: sympy.Expr) -> sympy.Expr:
        formula = _boundary(self.name, ensemble_of(scope))
        return formula.subs(x, at) if at.is_number else scope.given({x: at}).value(formula)


_inverse = lru_cache(maxsize=2)(fold_inverse)

R, L = BOTH = Side("R"), Side("L")


def _rates(scope: Scope, size: sympy.Expr) -> rounds.ChancesGiven:
    @lru_cache(maxsize=64)
    def rates(on: int, off: int) -> rounds.Chances:
        active = size - on - off - 1
        return 1 - scope.value(R.chi(on, active)), scope.value(L.chi(on, active))

    return rates


def _saturation(scope: Scope, size: sympy.Expr, *given: sympy.Expr) -> sympy.Expr:
    on, off = map(int, counts(given))
    return rounds.saturation(on, off, _rates(scope, size))


@lru_cache(maxsize=64)
def _final_counts(size: sympy.Expr, ranges: frozenset[Any], opaque: frozenset[Any]) -> Any:
    return rounds.final_counts(int(size), _rates(Scope(dict(ranges), opaque), size))


def _chance(wanted: Callable[..., bool], scope: Scope, *given: sympy.Expr) -> sympy.Expr:
    size, *asked = *counts(given[:1]), *numbers(given[1:])
    law = _final_counts(size, bounds_of(scope), frozenset(scope.opaque))
    return sympy.Add(*(chance for end, chance in law.items() if wanted(size, *end, *asked)))


S = computed("S", r"{}^{#0}S_{#2}^{#1}", _saturation)
P = computed(
    "P",
    r"P(\tilde{\mathcal R}_{#1}^{#0})",
    partial(_chance, lambda size, on, off, active: size - on - off == active),
)
P_on_count = computed(
    "P_on_count", r"P(U = #1 \mid #0)", partial(_chance, lambda _, on, off, count: on == count)
)
P_counts = computed(
    "P_counts",
    r"P(U = #1, D = #2 \mid #0)",
    partial(_chance, lambda _, on, off, *asked: (on, off) == asked),
)


def _of_sides(*names: str) -> list[Any]:
    return [getattr(side, name) for side in BOTH for name in names]


_EDGES = _of_sides("fold", "branch", "branch_inverse", "theta")
_STRAIGHT_EDGES = _of_sides("branch_hat", "inverse_hat", "theta_hat")
_BOUNDS = (theta_min, theta_max, w_self_min, w_self_max)

FUNCTIONS: dict[tuple[sympy.Symbol, ...], list[Any]] = {
    (): [clip, box, box_power, convolve, convolve_power, omega, *_EDGES, *_STRAIGHT_EDGES],
    (mu, sigma): [g, G, G_x, G_x2],
    _BOUNDS: _of_sides("A", "B", "F", "A_hat", "B_hat", "F_hat"),
    (w_min, w_max): [
        rho_1,
        mu_1,
        sigma2_1,
        *_of_sides("rho", "rho_2", "Lambda", "mu_2", "sigma2_2"),
    ],
    (*_BOUNDS, w_min, w_max): [S, P, *_of_sides("chi", "chi_N")],
}
"""The functions that a user may write in any formula, by the inputs that it must have for them."""
