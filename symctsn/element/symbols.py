"""The symbols of an element's ranges and inputs, and how the paper writes them."""

import sympy

theta_min, theta_max = sympy.symbols("theta_min theta_max", real=True)
w_min, w_max = sympy.symbols("w_min w_max", real=True)
w_self_min, w_self_max = sympy.symbols("w_self_min w_self_max", real=True)
U, A = sympy.symbols("U A", integer=True, nonnegative=True)
mu = sympy.Symbol("mu", real=True)
sigma = sympy.Symbol("sigma", positive=True)

LATEX_NAMES = {
    theta_min: r"\theta_{\min}",
    theta_max: r"\theta_{\max}",
    w_min: r"w_{\min}",
    w_max: r"w_{\max}",
    w_self_min: r"{w^{\mathrm{self}}_{\min}}",
    w_self_max: r"{w^{\mathrm{self}}_{\max}}",
}
