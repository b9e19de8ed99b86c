"""The `symbol=` argument: a user's own symbol in an expression, in place of ours, such as `x`."""

from collections.abc import Iterable

import sympy

from symctsn.base.errors import InputError, quote
from symctsn.base.pickles import stored


def read_symbol(value: object, own: sympy.Symbol, taken: Iterable[sympy.Symbol]) -> sympy.Symbol:
    """A user's symbol, or else our `own`. No other that is `taken` may have its name."""
    if value is None:
        return own
    if not isinstance(value, sympy.Symbol):
        raise InputError(f"symbol must be a SymPy symbol such as Symbol('t'), not {quote(value)}")
    if value.is_real is False:
        raise InputError(f"the symbol {quote(value)} stands for a real number, but cannot be real")
    if any(str(other) == str(value) for other in taken if other != own):
        raise InputError(f"the symbol {quote(value)} already has a meaning here; give another")
    return value


def in_symbol(expression: sympy.Expr, own: sympy.Symbol, symbol: object) -> sympy.Expr:
    """An expression with a user's symbol, if there is one, in place of our `own`."""
    if symbol is None:
        return expression
    return expression.xreplace({own: read_symbol(symbol, own, expression.free_symbols)})


@stored
class re(sympy.re):  # type: ignore[misc]
    """SymPy's function, with a derivative by any symbol. Only stored expressions hold it."""

    def _eval_derivative(self, symbol: sympy.Symbol) -> sympy.Expr:
        return re(self.args[0].diff(symbol), evaluate=False)
