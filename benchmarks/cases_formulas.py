"""Probabilities as formulas in χ, and in closed form."""

from collections.abc import Callable

from harness import case

Work = Callable[[], object]

_RANGES = {"bias": (-3, 4), "weight": (-2, 3), "self_weight": (-5, 15)}  # These need Lambert's W.


@case("`probability_formula`, every M at N = 6, in LaTeX", seconds=10)
def formulas() -> Work:
    import sympy

    from symctsn import probability_formula

    return lambda: len("".join(sympy.latex(probability_formula(6, m)) for m in range(7)))


@case("`probability_formula(8, 0)`, the longest", seconds=10)
def longest_formula() -> Work:
    from symctsn import probability_formula

    return lambda: probability_formula(8, 0)


@case("`distribution(6)`")
def formula_digits() -> Work:
    from symctsn import Ensemble, distribution

    return lambda: list(distribution(6, Ensemble(**_RANGES)))


@case(
    "`probability_exact`, every M at N = 6, to 30 digits",
    seconds=10,
    against="formula_digits",
    agree=1e-28,
)
def closed_forms() -> Work:
    from symctsn import Ensemble, probability_exact

    return lambda: [probability_exact(6, m, Ensemble(**_RANGES)).evalf(30) for m in range(7)]


@case('`probability_formula(N, "N-5")`, with a symbol for N', seconds=5)
def formula_in_size() -> Work:
    import sympy

    from symctsn import probability_formula

    return lambda: probability_formula(sympy.Symbol("N"), "N-5")


@case("`probability_exact`, every M at N = 3, with a symbolic bias range", seconds=10)
def symbolic_bias() -> Work:
    import sympy

    from symctsn import Ensemble, probability_exact

    b = sympy.Symbol("b", positive=True)
    ensemble = Ensemble(**_RANGES | {"bias": (-b, b)})
    return lambda: [probability_exact(3, m, ensemble, near={b: 3}) for m in range(4)]


@case("`probability_exact(3, 0)`, with all three ranges symbolic")
def symbolic_ranges() -> Work:
    import sympy

    from symctsn import Ensemble, probability_exact

    symbols = sympy.symbols("b a s", positive=True)
    ensemble = Ensemble(*((-symbol, symbol) for symbol in symbols))
    return lambda: probability_exact(3, 0, ensemble, near=dict.fromkeys(symbols, 10))
