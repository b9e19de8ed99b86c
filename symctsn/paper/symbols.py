"""The symbols of the paper. Those of the Gaussian closed forms are shared with their derivation."""

import sympy

from symctsn.element import symbols as _shared
from symctsn.element.symbols import theta_max, theta_min, w_max, w_min

y, v, theta, a, b, c, d = sympy.symbols("y v theta a b c d", real=True)
box_min, box_max = sympy.symbols("box_min box_max", real=True)
N, M, D, n, m, t = sympy.symbols("N M D n m t", integer=True, nonnegative=True)
h, i, j, k, r, s, alpha = sympy.symbols("h i j k r s alpha", integer=True)
more_on, more_off = sympy.symbols("I J", integer=True)
feedback = sympy.Symbol("feedback", real=True)  # 1 if the others hear the element, and 0 if not.
A_T, b_R, b_L = sympy.symbols("A_T b_R b_L", real=True)
V_T = sympy.Symbol("V_T", real=True)

# The functions g, G, G_x and G_x² of A.6. `notation` gives them their meaning.
NORMAL_DENSITY = sympy.Function("g", real=True)
NORMAL_INTEGRALS = [sympy.Function(name, real=True) for name in ("G", "G_x", "G_x2")]

ABBREVIATIONS = {
    V_T: (_shared.w_self_max - _shared.w_self_min) * (w_max - w_min) ** (_shared.U + _shared.A),
    A_T: (theta_max - theta_min) * (_shared.w_self_max - _shared.w_self_min),
    b_R: -w_min / (w_max - w_min),
    b_L: w_max / (w_max - w_min),
}

LATEX_NAMES = {
    **_shared.LATEX_NAMES,
    box_min: r"\mathit{min}",
    box_max: r"\mathit{max}",
    feedback: r"\mathrm{feedback}",
}
