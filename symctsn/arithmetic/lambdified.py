"""SymPy expressions as functions for mpmath, at a precision that is ours and not the caller's."""

from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache, partial
from typing import Any

import mpmath
import sympy
from flint import arb
from sympy.printing.pycode import MpmathPrinter

from symctsn.arithmetic.balls import tight
from symctsn.arithmetic.precision import raw_midpoint, working_precision

MPMATH = mpmath.MPContext()
"""Our own context. Like FLINT's precision, it is used only while the precision lock is held."""

_FUNCTIONS = {name: getattr(MPMATH, name) for name in dir(MPMATH) if not name.startswith("_")}
_FUNCTIONS["LambertW"] = MPMATH.lambertw


def lambdified(
    variable: sympy.Symbol,
    expressions: Sequence[sympy.Expr],
    bits: int,
    named: Mapping[sympy.Symbol, sympy.Expr] | None = None,
) -> Callable[[Any], list[Any]]:
    """A function from one number of `MPMATH` to the value of each expression.

    The constants in the expressions are evaluated once, in balls, to an accuracy of `bits`. Any
    symbol but the variable stands for the expression that it has in `named`.

    >>> x = sympy.Symbol("x")
    >>> with MPMATH.workprec(100):
    ...     print(*lambdified(x, [sympy.exp(x) / 3], 100)(MPMATH.mpf(1)))
    0.90609394281968174512009582378
    """
    whole = sympy.Tuple(sympy.Tuple(*(named or {}).items()), sympy.Tuple(*expressions))
    constants = _constants_in(whole)
    names = sympy.symbols(f"constant:{len(constants)}")
    function = _compiled(variable, names, whole.xreplace(dict(zip(constants, names, strict=True))))
    with working_precision(bits):
        return partial(function, *(to_mpf(tight(constant)) for constant in constants))


def _constants_in(expression: sympy.Basic) -> list[sympy.Expr]:
    """The largest parts that have no symbol, except small integers and the ½ of a square root."""
    if isinstance(expression, sympy.Expr) and not expression.free_symbols:
        is_simple = expression.is_Rational and expression.q <= 2 and abs(expression.p) <= 100
        return [] if is_simple else [expression]
    return list(dict.fromkeys(part for arg in expression.args for part in _constants_in(arg)))


@lru_cache(maxsize=128)  # Ensembles that differ only in their numbers share one function.
def _compiled(
    variable: sympy.Symbol, constants: Sequence[sympy.Symbol], whole: sympy.Tuple
) -> Callable[..., list[Any]]:
    named, expressions = whole

    def common_parts(expressions: list[sympy.Expr]) -> tuple[list[Any], list[sympy.Expr]]:
        steps, rest = sympy.cse(expressions, order="none")
        return [*named, *steps], rest

    function: Callable[..., list[Any]] = sympy.lambdify(
        [*constants, variable],
        list(expressions),
        modules=[_FUNCTIONS],
        printer=MpmathPrinter({"fully_qualified_modules": False, "allow_unknown_functions": True}),
        cse=common_parts,
        docstring_limit=0,
    )
    return function


def to_mpf(value: arb) -> Any:
    """The centre of a ball, exactly."""
    return MPMATH.make_mpf(raw_midpoint(value))


def to_ball(value: Any) -> arb:
    """A finite number of mpmath's."""
    sign, mantissa, exponent, _ = value._mpf_
    return arb((-int(mantissa) if sign else int(mantissa), int(exponent)))
