"""Exact densities, beside SymPy's and SciPy's forms of the sum of uniform variables."""

from collections.abc import Callable

from harness import case

Work = Callable[[], object]

_SMALL = 8  # SymPy's forms are too slow to take much further.


def _midpoints() -> list[object]:
    import sympy

    return [sympy.Rational(2 * k + 1, 2) for k in range(_SMALL)]


@case("SymPy's `UniformSum`")
def uniform_sum() -> Work:
    import sympy
    from sympy.stats import UniformSum, density

    def work() -> object:
        x = sympy.Symbol("x")
        formula = density(UniformSum("u", _SMALL))(x)
        pieces = [formula.subs(sympy.floor(x), k).doit().expand() for k in range(_SMALL)]
        return [piece.subs(x, at).evalf(30) for piece, at in zip(pieces, _midpoints(), strict=True)]

    return work


@case("SymPy's `bspline_basis`")
def bspline() -> Work:
    import sympy

    def work() -> object:
        x = sympy.Symbol("x")
        spline = sympy.bspline_basis(_SMALL - 1, tuple(range(_SMALL + 1)), 0, x)
        return [spline.subs(x, at).evalf(30) for at in _midpoints()]

    return work


@case(f"`box_power({_SMALL}, 0, 1)`, all pieces", key="box_sum", against="uniform_sum", agree=1e-28)
@case(f"`box_power({_SMALL}, 0, 1)`, all pieces", against="bspline", agree=1e-28)
def box_spline() -> Work:
    from symctsn import box_power

    def work() -> object:
        pieces = zip(box_power(_SMALL, 0, 1).pieces, _midpoints(), strict=True)
        return [piece.polynomial.eval(at).evalf(30) for piece, at in pieces]

    return work


@case("`box_power(100, 0, 1)`, all pieces", seconds=0.5)
def box_pieces() -> Work:
    from symctsn import box_power

    return lambda: box_power(100, 0, 1).pieces


@case("`input_density` at U = A = 20, all pieces", seconds=1)
def input_pieces() -> Work:
    from symctsn import input_density

    return lambda: input_density("R", on=20, active=20).pieces


@case("SciPy's `irwinhall(100).pdf`")
def irwin_hall() -> Work:
    import numpy as np
    from scipy.stats import irwinhall

    points = np.linspace(0, 100, 10**5)
    return lambda: irwinhall(100).pdf(points)[1000:-1000:997].tolist()


@case(
    "`box_power(100, 0, 1)`, built and run on 10⁵ doubles",
    against="irwin_hall",
    speedup=1,
    agree=1e-12,
)
def box_numpy() -> Work:
    import numpy as np

    from symctsn import box_power

    points = np.linspace(0, 100, 10**5)
    return lambda: box_power(100, 0, 1).lambdify("numpy")(points)[1000:-1000:997].tolist()


@case("`chi` at U = 2, A = 3")
def chi_by_moments() -> Work:
    from symctsn import chi

    return lambda: [chi("R", 2, 3)]


@case(
    "Eq. 3.2 by `as_integral` of `boundary`, at U = 2, A = 3, to 30 digits",
    seconds=1,
    against="chi_by_moments",
    agree=1e-28,
)
def chi_as_integral() -> Work:
    from symctsn import boundary, input_density

    return lambda: [input_density("R", 2, 3).as_integral(boundary("R")).evalf(30)]
