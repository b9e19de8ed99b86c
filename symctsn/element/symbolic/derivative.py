"""The derivative of a collected closed form, in a shape that has a value wherever it exists."""

from collections.abc import Sequence

import sympy

from symctsn.arithmetic.collected import collected, distinct_parts, shortest
from symctsn.sigmoids.fold_root import FoldRoot
from symctsn.sigmoids.lambert import LambertW


def derivative(
    formula: sympy.Expr, variable: sympy.Symbol, chances: Sequence[sympy.Expr] = ()
) -> sympy.Expr:
    """By the chain rule, with each inverse of the fold as a variable of its own.

    So is each of the `chances`: parts of the formula that have their own derivatives.

    An inverse has an infinite slope at its branch point, which a factor of the formula usually
    cancels. SymPy's `diff` leaves both in, and so gives `nan` there. It also spends minutes on the
    signs of polynomials, if a symbol is known to be positive.

    >>> b = sympy.Symbol("b", positive=True)
    >>> inverse = LambertW(-sympy.exp(-b))
    >>> derivative(inverse**2 / 2 + inverse, b)
    -LambertW(-exp(-b))
    """
    stand_ins = {chance: sympy.Dummy() for chance in sympy.ordered(chances)}
    parts = distinct_parts([formula.xreplace(stand_ins)])
    inverses = [part for part in parts if isinstance(part, LambertW | FoldRoot)]
    symbols = formula.free_symbols | {variable}
    stand_ins |= {part: sympy.Dummy(real=True) for part in sympy.ordered([*inverses, *symbols])}
    plain = formula.xreplace(stand_ins)

    terms = [plain.diff(stand_ins[variable])]
    for inverse in inverses:
        rate = (inverse.slope * inverse.height.diff(variable)).xreplace(stand_ins)
        terms.append(collected(plain.diff(stand_ins[inverse]) * rate))
    originals = {stand_in: part for part, stand_in in stand_ins.items()}
    total = sympy.Add(*terms).xreplace(originals)
    for chance in chances:
        total += plain.diff(stand_ins[chance]).xreplace(originals) * chance.diff(variable)
    return shortest(total)
