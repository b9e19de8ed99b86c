"""Boxes and their convolutions: the paper's [B]^*n, Λ and Ω (appendices A.2 to A.4)."""

from collections import Counter
from collections.abc import Iterable
from functools import reduce
from itertools import starmap
from math import comb, factorial, prod

import sympy
from sympy.ntheory import multinomial_coefficients

from symctsn.base import limits, numbers
from symctsn.base.errors import InputError
from symctsn.piecewise.polynomial import PiecewisePolynomial, check_size, from_terms, terms_of
from symctsn.piecewise.terms import Term, constant

Interval = tuple[sympy.Expr, sympy.Expr]


def box_power(n: int, lower: object, upper: object) -> PiecewisePolynomial:
    """[B]^*n: the box of height 1 on [lower, upper], convolved n times (Eq. A.1).

    Its integral is (upper − lower)ⁿ, and n = 0 gives a unit point mass at 0. Bounds may be symbols.

    >>> box_power(3, 0, 1)("3/2")
    3/4
    """
    return sum_of_copies([(box(*_interval(lower, upper, "the box")), _count(n, "n"))])


def box_convolution(side: str, n: int, m: int, w_min: object, w_max: object) -> PiecewisePolynomial:
    """Λ (Eq. A.2): n boxes on [w_min, w_max] convolved with m half boxes.

    The half box is [w_min, 0] on side "R" and [0, w_max] on side "L".

    >>> box_convolution("R", 1, 1, -1, 2).support
    (-2, 2)
    """
    side = numbers.choice(side, "side", ("R", "L"))
    lower, upper = _interval(w_min, w_max, "the weight range")
    if not (m := _count(m, "m")):
        return box_power(n, lower, upper)
    half = (lower, sympy.S.Zero) if side == "R" else (sympy.S.Zero, upper)
    if (half[1] - half[0]).is_negative:
        raise InputError(
            f"Λ on side {side} needs {'w_min ≤ 0' if side == 'R' else 'w_max ≥ 0'}; "
            "input_density takes any weights"
        )
    return sum_of_copies([(box(lower, upper), _count(n, "n")), (box(*half), m)])


def monomial_convolution(n: int, m: int, first: object, second: object) -> PiecewisePolynomial:
    """Ω (Eq. A.3): xⁿ on the interval `first` convolved with xᵐ on the interval `second`.

    >>> monomial_convolution(1, 0, (0, 1), (0, 2))(1)
    1/2
    """
    one, other = (
        _interval(*numbers.pair(interval, name), name)
        for interval, name in ((first, "the first box"), (second, "the second box"))
    )
    return box(*one, _count(n, "n")).convolve(box(*other, _count(m, "m")))


def box(lower: sympy.Expr, upper: sympy.Expr, degree: int = 0) -> PiecewisePolynomial:
    """x^degree on [lower, upper]: a Taylor series started at one end, undone at the other."""
    return from_terms(
        Term(end, k + 1, sign * comb(degree, k) * factorial(k) * end ** (degree - k))
        for end, sign in ((lower, 1), (upper, -1))
        for k in range(degree + 1)
    )


def point_mass(at: sympy.Expr) -> PiecewisePolynomial:
    """The law of a constant."""
    return from_terms([Term(at, 0, sympy.S.One)])


def sum_of_copies(laws: Iterable[tuple[PiecewisePolynomial, int]]) -> PiecewisePolynomial:
    """The law of a sum that holds each law the given number of times."""
    counts: Counter[PiecewisePolynomial] = Counter()
    for law, count in laws:
        counts[law] += count
    sizes = [comb(count + max(len(terms_of(law)), 1) - 1, count) for law, count in counts.items()]
    check_size(prod(sizes))
    powers = [*starmap(convolution_power, counts.items())] or [point_mass(sympy.S.Zero)]
    return reduce(PiecewisePolynomial.convolve, powers)


def convolution_power(law: PiecewisePolynomial, n: int) -> PiecewisePolynomial:
    """The law of a sum of n independent copies, by the multinomial theorem."""
    terms = terms_of(law)
    if not n or not terms:
        return law if n else point_mass(sympy.S.Zero)
    return from_terms(
        Term(
            sum(k * term.knot for k, term in zip(powers, terms, strict=True)),
            sum(k * term.order for k, term in zip(powers, terms, strict=True)),
            ways * prod(term.weight**k for k, term in zip(powers, terms, strict=True)),
        )
        for powers, ways in multinomial_coefficients(len(terms), n).items()
    )


def _count(value: object, name: str) -> int:
    return numbers.whole(value, name, most=limits.MAX_ELEMENTS)


def _interval(lower: object, upper: object, name: str) -> Interval:
    start, end = (
        numbers.bound(value, f"a bound of {name}") if value.is_Rational else value
        for value in (constant(given, f"a bound of {name}") for given in (lower, upper))
    )
    if (end - start).is_negative:
        raise InputError(f"{name} is reversed: {start} is above {end}; give the lower bound first")
    return start, end
