"""Boxes and their convolutions: the paper's [B]^*n, Λ and Ω (appendices A.2 to A.4)."""

from collections import Counter
from collections.abc import Iterable
from functools import reduce
from math import comb, factorial, prod

import sympy
from sympy.ntheory import multinomial_coefficients

from symctsn.base import limits, numbers
from symctsn.base.errors import InputError
from symctsn.base.numbers import IntegerLike, NumberLike, PairLike
from symctsn.piecewise.polynomial import PiecewisePolynomial, check_size, from_terms, terms_of
from symctsn.piecewise.terms import Term, constant


def box_power(n: IntegerLike, lower: NumberLike, upper: NumberLike) -> PiecewisePolynomial:
    r"""The box of height 1 on an interval, convolved with itself.

    Parameters
    ----------
    n : int
        The number of boxes. With 0, the result is a unit point mass at 0.
    lower, upper : number or sympy.Expr
        The ends of the box, which may be symbols.

    Returns
    -------
    PiecewisePolynomial
        The exact function. Its integral is (upper − lower)ⁿ.

    Raises
    ------
    InputError
        If `n` is negative, or the ends are reversed.
    LimitError
        If it would have too many terms.

    Notes
    -----
    This is :math:`[B_{\min}^{\max}(x)]^{*n}` of Eq. A.1.

    Examples
    --------
    >>> import symctsn as ct
    >>> ct.box_power(3, 0, 1)("3/2")
    3/4
    """
    start, end = _interval(lower, upper, "the box")
    return sum_of_copies([(box(start, end), _count(n, "n"))])


def box_convolution(
    side: str, n: IntegerLike, m: IntegerLike, w_min: NumberLike, w_max: NumberLike
) -> PiecewisePolynomial:
    r"""Some boxes on the weights' range, convolved with some on its negative or positive part.

    Parameters
    ----------
    side : {"R", "L"}
        The part is [w_min, 0] on side "R", and [0, w_max] on side "L".
    n : int
        The number of boxes on the whole range.
    m : int
        The number of boxes on the part.
    w_min, w_max : number or sympy.Expr
        The ends of the range, which may be symbols.

    Returns
    -------
    PiecewisePolynomial
        The exact function. Every box has height 1.

    Raises
    ------
    InputError
        If the ends are reversed, or the range has no such part.
    LimitError
        If it would have too many terms.

    Notes
    -----
    This is :math:`{}_R\Lambda_m^n(x)` of Eq. A.2, or :math:`{}_L\Lambda_m^n(x)`:

    .. math:: {}_R\Lambda_m^n = [B_{w_{\min}}^{w_{\max}}]^{*n} * [B_{w_{\min}}^{0}]^{*m}

    Examples
    --------
    >>> import symctsn as ct
    >>> ct.box_convolution("R", 1, 1, -1, 2)
    x + 2  for -2 ≤ x < -1
    1      for -1 ≤ x < 1
    2 - x  for 1 ≤ x < 2
    """
    side = numbers.choice(side, "side", ("R", "L"))
    lower, upper = _interval(w_min, w_max, "the weight range")
    m = _count(m, "m")
    if m == 0:
        return box_power(n, lower, upper)
    start, end = (lower, sympy.S.Zero) if side == "R" else (sympy.S.Zero, upper)
    if (end - start).is_negative:
        raise InputError(
            f"Λ on side {side} needs {'w_min ≤ 0' if side == 'R' else 'w_max ≥ 0'}; "
            "input_density takes any weights"
        )
    return sum_of_copies([(box(lower, upper), _count(n, "n")), (box(start, end), m)])


def monomial_convolution(
    n: IntegerLike, m: IntegerLike, first: PairLike, second: PairLike
) -> PiecewisePolynomial:
    r"""A power of x on one interval, convolved with another power on another interval.

    Parameters
    ----------
    n, m : int
        The two powers.
    first, second : pair of numbers or sympy.Expr
        The interval of xⁿ, and that of xᵐ. Their ends may be symbols.

    Returns
    -------
    PiecewisePolynomial
        The exact function, whichever interval is the longer.

    Raises
    ------
    InputError
        If a power is negative, or an interval is reversed.
    LimitError
        If it would have too many terms.

    Notes
    -----
    This is :math:`{}_m^n\Omega_{[c,d]}^{[a,b]}(x)` of Eq. A.3, where `first` is [a, b] and
    `second` is [c, d].

    Examples
    --------
    >>> import symctsn as ct
    >>> ct.monomial_convolution(1, 0, (0, 1), (0, 2))
    x**2/2               for 0 ≤ x < 1
    1/2                  for 1 ≤ x < 2
    -x**2/2 + 2*x - 3/2  for 2 ≤ x < 3
    """
    a, b = _interval(*numbers.pair(first, "the first box"), "the first box")
    c, d = _interval(*numbers.pair(second, "the second box"), "the second box")
    return box(a, b, _count(n, "n")).convolve(box(c, d, _count(m, "m")))


def box(lower: sympy.Expr, upper: sympy.Expr, degree: int = 0) -> PiecewisePolynomial:
    """x^degree on [lower, upper]. With degree 0 it is the paper's box B, of height 1.

    The Taylor series of x^degree starts at the lower end, and is subtracted again at the upper.
    """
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
    # The n-th power of a sum of t terms has C(n + t − 1, n) terms.
    sizes = [comb(count + max(len(terms_of(law)), 1) - 1, count) for law, count in counts.items()]
    check_size(prod(sizes))
    if not counts:
        return point_mass(sympy.S.Zero)
    powers = [_convolution_power(law, count) for law, count in counts.items()]
    return reduce(PiecewisePolynomial.convolve, powers)


def _convolution_power(law: PiecewisePolynomial, n: int) -> PiecewisePolynomial:
    """The law of a sum of n independent copies, by the multinomial theorem."""
    terms = terms_of(law)
    if n == 0:
        return point_mass(sympy.S.Zero)
    if not terms:  # The zero function.
        return law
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


def _interval(lower: object, upper: object, name: str) -> tuple[sympy.Expr, sympy.Expr]:
    start, end = _bound(lower, f"a bound of {name}"), _bound(upper, f"a bound of {name}")
    if (end - start).is_negative:
        raise InputError(f"{name} is reversed: {start} is above {end}; give the lower bound first")
    return start, end


def _bound(value: object, name: str) -> sympy.Expr:
    """A number within the limits on bounds, or any other constant or symbolic expression."""
    bound = constant(value, name)
    return numbers.bound(bound, name) if bound.is_Rational else bound
