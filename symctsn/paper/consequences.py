"""What a slip does to a result at the paper's own ranges. Each gives it as printed, and true."""

from collections.abc import Callable
from functools import cache

import numpy as np
import sympy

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
from symctsn.networks.classification import classify
from symctsn.networks.network import Population
from symctsn.paper import rounds
from symctsn.paper.calls import computed
from symctsn.paper.formula import Statement
from symctsn.paper.notation import BOTH, L, omega
from symctsn.paper.printed import formulas
from symctsn.paper.proofs.rewriting import unfolding
from symctsn.paper.scope import Scope
from symctsn.paper.symbols import A_T, a, b, c, d, h, j, m, n, r, s, t, v
from symctsn.piecewise.terms import x
from symctsn.questions.scaling import mean_boundaries
from symctsn.sigmoids.fold import w

Consequence = Callable[[], tuple[float, float]]

_ENDS = (theta_min, theta_max, w_min, w_max, w_self_min, w_self_max)
_NOMINAL = Scope(dict(zip(_ENDS, map(sympy.S, (-10, 10) * 3), strict=True)))
_FIGURE_4 = _NOMINAL.given({w_self_min: sympy.S(-5), w_self_max: sympy.S(15)})
_NETWORKS = 400_000


def _line(id: str) -> Statement:
    return formulas()[id].lines[-1]


def one_element_active() -> tuple[float, float]:
    """P(ACTIVE) of a lone element, by Eq. 4.1 and 4.2 with the printed Θ."""
    width = _line("eq-4.1").printed - _line("eq-4.2").printed
    as_printed = unfolding(
        {side.theta: sympy.Lambda(w, _line(f"theta-{side.name}").printed) for side in BOTH}
    )
    scope = _NOMINAL.given({x: sympy.S.Zero})
    return float(scope.value(as_printed(width))), float(scope.value(width))


def one_of_two_active() -> tuple[float, float]:
    """P(1 of 2 ACTIVE), if every χ is as far off as Eq. 3.3 puts F."""
    line = _line("eq-3.3")
    missing = line.printed - line.meant
    # It is the same at any x and any self-weights, and the straight part is the quickest.
    shift = float(_NOMINAL.given({x: sympy.S.Zero, w_self_max: sympy.S(4)}).value(missing))

    def chance(shift: float) -> float:
        def rates(on: int, off: int) -> rounds.Chances:
            right, left = (float(_NOMINAL.value(side.chi(on, 1 - on - off))) for side in BOTH)
            return 1 - right - shift, left + shift

        law = rounds.final_counts(2, rates)
        return float(law[1, 0] + law[0, 1])

    return chance(shift), chance(0)


def _density(
    on: int, active: int, at: int, rewrite: Callable[..., sympy.Expr]
) -> tuple[float, float]:
    """The term of ρ_R in which every ACTIVE input is negative, at a point, by Eq. A.2."""
    term = _line("eq-A.2").printed / (w_max - w_min) ** (n + m)
    scope = _NOMINAL.given({n: sympy.S(on), m: sympy.S(active), x: sympy.S(at)})
    return float(scope.value(rewrite(term))), float(scope.value(term))


def density_without_binomials() -> tuple[float, float]:
    """With three ON inputs and one ACTIVE, and the printed p and q."""
    definitions = {}
    for id, index, power in (("p-coefficient", h, r), ("q-coefficient-R", j, s)):
        line = _line(id)
        definitions[line.truth().func] = sympy.Lambda((t, index, power), line.printed)
    return _density(3, 1, -15, unfolding(definitions))


def density_with_printed_h() -> tuple[float, float]:
    """With two ON inputs and three ACTIVE, and the printed h in Eq. A.3."""
    by_h, printed_h = _line("eq-A.3").meant, _line("h-cases").printed
    written_out = by_h.replace(sympy.Function("h", real=True), sympy.Lambda(v, printed_h))

    def value(scope: Scope, *arguments: sympy.Expr) -> sympy.Expr:
        return scope.given(dict(zip((x, n, m, a, b, c, d), arguments, strict=True))).value(
            written_out
        )

    printed_omega = computed("printed_Omega", "", value)
    return _density(2, 3, -5, unfolding({omega: printed_omega}))


def approximate_all_active() -> tuple[float, float]:
    """The approximation to P(5 of 5 ACTIVE) in Figure 4, with the printed term for Θ̂_L(Â_L)."""
    size, closed, counts = 5, gaussian_formulas(), {U: sympy.S.Zero, A: sympy.S(4)}

    def on_side(name: str, expression: sympy.Expr) -> float:
        mean, variance = (
            _FIGURE_4.given(counts).value(closed[f"{k}-{name}"]) for k in ("mean", "variance")
        )
        return float(_FIGURE_4.given({mu: mean, sigma: sympy.sqrt(variance)}).value(expression))

    width = on_side("R", closed["chi-R"]) - on_side("L", closed["chi-L"])
    excess = on_side("L", (_line("G-theta-A-L").printed - L.G["theta-A"]) / A_T)
    return (width + excess) ** size, width**size


@cache
def mean_upper_boundary() -> tuple[float, float]:
    """⟨u⟩(5), and the mean upper boundary of the members of random networks of five."""
    size, random = 5, np.random.default_rng(0)
    weights, biases = (
        random.uniform(-10, 10, (_NETWORKS, *shape)) for shape in ((size, size), (size,))
    )
    statuses = classify(Population(weights, biases, orientation="to-from"))
    return float(mean_boundaries(size, digits=6).upper), float(statuses._records["upper"].mean())
