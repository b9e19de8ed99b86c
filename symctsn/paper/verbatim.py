"""Pickle formulas as they were written.

SymPy evaluates an expression as it loads it. That would tidy a formula's printed cases, and turn
an assumption such as σ > 0 into `True`.
"""

from typing import Any, NamedTuple

import sympy

from symctsn.base.pickles import Named


class _Node(NamedTuple):
    head: type
    arguments: tuple[Any, ...]

    def __reduce__(self) -> tuple[Any, ...]:
        return Named("rebuild"), (self.head, self.arguments)


def verbatim(value: Any) -> Any:
    """A stand-in for pickling, which loads as the value itself."""
    if type(value) is tuple:
        return tuple(map(verbatim, value))
    if isinstance(value, sympy.Basic) and value.has(sympy.Piecewise, sympy.Rel):
        return _Node(value.func, verbatim(value.args))
    return value


def rebuild(head: Any, arguments: tuple[Any, ...]) -> sympy.Basic:
    """One node of an expression, unevaluated."""
    with sympy.evaluate(False):
        return head(*arguments)
