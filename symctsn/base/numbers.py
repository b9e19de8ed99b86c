"""Read users' numbers exactly. Text is parsed, never evaluated."""

import math
import numbers
from collections.abc import Collection, Iterable, Sequence
from contextlib import suppress
from decimal import Decimal, InvalidOperation
from fractions import Fraction
from typing import Any, Protocol, SupportsFloat, SupportsIndex, TypeAlias, TypeGuard

import sympy

from symctsn.base import limits
from symctsn.base.errors import InputError, LimitError, quote
from symctsn.base.text import nearest

# SymPy ships no types, so a union that named one of its classes would accept anything. These
# aliases describe its objects, and those of NumPy and pandas, by what they can do.


class SymPyExpression(Protocol):
    """A `sympy.Expr`."""

    @property
    def free_symbols(self) -> Any: ...


class SupportsArray(Protocol):
    """An array of NumPy, or a series of pandas."""

    def __array__(self) -> Any: ...


class SparseMatrix(Protocol):
    """A sparse matrix or array of SciPy."""

    def toarray(self) -> Any: ...


NumberLike: TypeAlias = int | float | str | Fraction | Decimal | SupportsFloat
"""A number, or text such as "1/3". `SupportsFloat` admits NumPy's numbers and SymPy's, and an
expression where a bound may be symbolic."""

IntegerLike: TypeAlias = int | SupportsIndex
"""A count or a position: an integer of Python, NumPy or SymPy."""

PairLike: TypeAlias = Sequence[NumberLike] | SupportsArray
"""The two ends of a range, `(lower, upper)`."""

_MAX_TEXT_EXPONENT = 100_000  # Expanding 1e999999999 would take minutes and gigabytes.


def unwrapped(value: Any) -> Any:
    """The item of an array that has no dimensions. Anything else is left as it is."""
    is_scalar_array = getattr(value, "ndim", None) == 0 and hasattr(value, "flat")
    return value[()] if is_scalar_array else value


def is_several(value: object) -> TypeGuard[Iterable[Any]]:
    """Whether a value holds items. Text, and an array of no dimensions, are each one thing."""
    single = isinstance(value, str | bytes) or getattr(value, "ndim", None) == 0
    return isinstance(value, Iterable) and not single


def rational(value: object, name: str) -> sympy.Rational:
    """The exact value of a number. A float is read as the decimal that it prints as.

    >>> rational(-3.7, "bound"), rational("1/3", "bound")
    (-37/10, 1/3)
    """
    value = unwrapped(value)
    if isinstance(value, sympy.Rational):
        return value
    if isinstance(value, numbers.Rational) and not isinstance(value, bool):
        return sympy.Rational(int(value.numerator), int(value.denominator))
    if not isinstance(value, str | Decimal | numbers.Real | sympy.Number):
        raise _not_a_number(value, name)
    top, slash, bottom = str(value).replace("−", "-").partition("/")
    result = _decimal(top, value, name)
    if slash:
        divisor = _decimal(bottom, value, name)
        if divisor == 0:
            raise InputError(f"{name} {quote(value)} divides by zero; give a finite number")
        result /= divisor
    return sympy.Rational(result.numerator, result.denominator)


def bound(value: object, name: str) -> sympy.Rational:
    """The exact value of a parameter bound, held to the stated limits."""
    result = rational(value, name)
    if abs(result.p) > result.q * 10**limits.MAX_EXPONENT or result.q > 10**limits.MAX_PLACES:
        raise _out_of_range(value, name)
    return result


def is_infinite(value: object) -> bool:
    """Whether a value is the ∞ or −∞ of Python, NumPy or SymPy."""
    value = unwrapped(value)
    return isinstance(value, numbers.Real | sympy.Number) and value in (math.inf, -math.inf)


def whole(value: object, name: str, *, least: int = 0, most: int | None = None) -> int:
    """A count from `least` to `most`, given as an integer or as text.

    >>> whole("1e3", "count")
    1000
    """
    try:
        number = rational(value, name)
    except LimitError:
        raise LimitError(f"{name} {quote(value)} is out of range; give a smaller count") from None
    except InputError:
        number = None
    if number is None or number.q != 1 or number < least:
        raise InputError(f"{name} must be a whole number, {least} or more, not {quote(value)}")
    if most is not None and number > most:
        raise LimitError(f"{name} {quote(value)} is past the limit; give at most {most}")
    return int(number)


def digit_count(value: object) -> int:
    """A number of significant digits."""
    return whole(value, "digits", least=1, most=limits.MAX_DIGITS)


def decimal_places(value: object) -> int:
    """A tolerance, as the fewest decimal places whose last unit is within it.

    >>> decimal_places(1e-12), decimal_places("0.005")
    (12, 3)
    """
    size = rational(value, "the tolerance")
    if not 0 < size < 1:
        raise InputError(
            f"the tolerance must be above 0 and below 1, as 1e-12 is, not {quote(value)}"
        )
    if size * 10**limits.MAX_DECIMALS < 1:
        raise LimitError(
            f"the tolerance {quote(value)} is past what doubles reach: 1e-{limits.MAX_DECIMALS} "
            "at best, and about 1e-12 at N = 1000; give a larger one, or digits in its place"
        )
    return next(places for places in range(1, limits.MAX_DECIMALS + 1) if size * 10**places >= 1)


def pair(value: object, name: str) -> tuple[object, object]:
    """The two ends of a range, still unread."""
    if not isinstance(value, str | bytes | set | frozenset | dict):
        try:
            lower, upper = value  # type: ignore[misc]
        except (TypeError, ValueError):
            pass
        else:
            return lower, upper  # type: ignore[has-type]
    raise InputError(f"{name} must be a pair (lower, upper), not {quote(value)}")


def row(value: object, name: str, *columns: str) -> list[Any]:
    """A list from a file, with one entry for each of these columns, still unread."""
    if not isinstance(value, list) or len(value) != len(columns):
        raise InputError(f"{name} must be [{', '.join(columns)}], not {quote(value)}")
    return value


def rows(value: object, name: str, *columns: str) -> list[list[Any]]:
    """A list of such rows."""
    entries = value if isinstance(value, list) else [value]
    return [row(entry, name, *columns) for entry in entries]


def flag(value: object, name: str) -> bool:
    """A keyword that is either true or false."""
    with suppress(TypeError, ValueError):  # An array, or pandas' NA, is neither equal nor unequal.
        if value in (True, False):
            return bool(value)
    raise InputError(f"{name} must be True or False, not {quote(value)}")


def choice(value: object, name: str, options: Collection[str]) -> str:
    """One of `options`, in any letter case."""
    value = unwrapped(value)
    for option in options:
        if isinstance(value, str) and value.strip().lower() == option.lower():
            return option
    raise InputError(f"unknown {name} {quote(value)}; choose from {', '.join(options)}")


def known_keys(given: Collection[object], options: Collection[str], where: str) -> None:
    """Refuse a key that is not one of `options`, and name the nearest that is."""
    for key in given:
        if key not in options:
            remedy = nearest(key, options) or f"it takes {', '.join(options)}"
            raise InputError(f"unknown key {quote(key)} in {where}; {remedy}")


def plain(value: sympy.Rational) -> str:
    """Text that reads back as the same number: a decimal if there is one, else a fraction.

    >>> plain(sympy.Rational(-37, 10)), plain(sympy.Rational(1, 3))
    ('-3.7', '1/3')
    """
    if value.is_infinite:
        return str(value).replace("oo", "inf")
    if not value.is_Rational:
        return str(value)
    places = max(sympy.multiplicity(2, value.q), sympy.multiplicity(5, value.q))
    scaled = value * 10**places
    return f"{Decimal(f'{scaled}e-{places}'):f}" if scaled.q == 1 else str(value)


def literal(value: sympy.Rational) -> str:
    """Python source that reads back as the same number."""
    return str(value) if value.is_Integer else repr(plain(value))


def _decimal(text: str, value: object, name: str) -> Fraction:
    try:
        number = Decimal(text)
    except InvalidOperation:
        raise _not_a_number(value, name) from None
    if not number.is_finite():
        raise InputError(f"{name} must be finite, not {quote(value)}")
    if max(abs(number.adjusted()), len(text)) > _MAX_TEXT_EXPONENT:
        raise _out_of_range(value, name)
    return Fraction(number)


def _not_a_number(value: object, name: str) -> InputError:
    return InputError(f"{name} must be a finite number such as -3.7 or 1/3, not {quote(value)}")


def _out_of_range(value: object, name: str) -> LimitError:
    return LimitError(
        f"{name} {quote(value)} is past the limit; give a number up to 1e{limits.MAX_EXPONENT} "
        f"in size, with at most {limits.MAX_PLACES} decimal places"
    )
