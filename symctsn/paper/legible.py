"""The prover's expressions, put back into the paper's symbols for a reader.

A regime writes w_self_max as 4 + q, for a positive q, so that SymPy can tell signs. A reader would
rather see w_self_max, and the condition w_self_max > 4. This changes how a step looks, and no more.
"""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from itertools import chain, count
from typing import Any

import sympy
from sympy.core.function import AppliedUndef

from symctsn.paper.formula import Formula, Regime, Values
from symctsn.paper.normal_form import Undecidable, in_gammas
from symctsn.paper.scope import Scope
from symctsn.paper.sums import in_usual_notation

_MOST_TIDIED = 400  # Operations in an expression that is worth multiplying out.


class Legible:
    """Rewrites the expressions of one regime of a formula, or those outside any."""

    def __init__(self, formula: Formula, regime: Regime | None = None) -> None:
        self._values, self._label = (regime.values, regime.label) if regime else ({}, "")
        self._inverse, self._left = _solved(self._values)
        self._taken = {symbol.name for symbol in formula.instances[0]}
        self._letters: dict[sympy.Dummy, sympy.Symbol] = {}
        self._definitions = {
            sympy.Symbol(name, real=True): meaning
            for name, meaning in formula.names.items()
            if isinstance(meaning, sympy.Expr) and not meaning.is_Symbol
        }
        self._names: dict[sympy.Expr, sympy.Symbol] = {}
        for name, meaning in self._definitions.items():  # The first name for a value is taken.
            self._names.setdefault(meaning, name)
            with suppress(Undecidable):
                value = Scope(self._values).value(meaning).xreplace(self._inverse)
                self._names.setdefault(sympy.expand(value), name)

    def expression(self, node: sympy.Basic) -> sympy.Basic:
        """A step's result."""
        node = in_usual_notation(node)
        if node.has(*self._inverse):
            node = _tidied(_replaced(node, self._inverse))
        return self._lettered(self._with_names(node))

    def names_in(self, node: sympy.Basic) -> sympy.Tuple:
        """The definitions of the short names that stand in an expression."""
        used = self._with_names(node).free_symbols
        pairs = (pair for pair in self._definitions.items() if pair[0] in used)
        return sympy.Tuple(*(sympy.Eq(*pair, evaluate=False) for pair in pairs))

    def case(self) -> tuple[str, sympy.Basic | None]:
        """What the regime assumes, in words and as conditions."""
        conditions = [sympy.Eq(*pair, evaluate=False) for pair in self._left.items()]
        for gap in sympy.ordered(sympy.Tuple(*self._values.values()).atoms(sympy.Dummy)):
            if gap.is_nonnegative:
                conditions.append(_above_zero(self._inverse.get(gap, gap), bool(gap.is_positive)))
        if not conditions:
            return self._label or "For any values", None
        return "For any values with", sympy.Tuple(*map(self._lettered, conditions))

    def _with_names(self, node: sympy.Basic) -> sympy.Basic:
        """Short names stand for the arguments of calls, and the limits of integrals."""
        places = {
            whole: whole.func(*(self._names.get(part, part) for part in whole.args))
            for whole in node.atoms(AppliedUndef, sympy.Tuple)
            if isinstance(whole, AppliedUndef) or len(whole) == 3  # (variable, start, end)
        }
        return _replaced(node, places)

    def _lettered(self, node: sympy.Basic) -> sympy.Basic:
        """Each of the prover's own symbols gets a letter that nothing else here has."""
        self._taken |= {one.name for one in node.atoms(sympy.Symbol) if not one.is_Dummy}
        for symbol in sympy.ordered(node.atoms(sympy.Dummy) - self._letters.keys()):
            name = next(name for name in _like(symbol.name) if name not in self._taken)
            self._taken.add(name)
            self._letters[symbol] = sympy.Symbol(name, real=True)
        return _replaced(node, self._letters)


def _solved(values: Values) -> tuple[Values, Values]:
    """The regime's own symbols in terms of the paper's, where a value is linear in them; and the
    values that are left."""
    inverse: dict[sympy.Symbol, sympy.Expr] = {}
    left: dict[sympy.Symbol, sympy.Expr] = {}
    for symbol, value in values.items():
        value = value.xreplace(inverse)
        own = list(sympy.ordered(value.atoms(sympy.Dummy) - values.keys()))
        slopes = [value.diff(gap) for gap in own]
        if own and all(slope.is_Rational for slope in slopes) and slopes[-1] != 0:
            solution = {own[-1]: sympy.expand(own[-1] + (symbol - value) / slopes[-1])}
            inverse = {gap: at.xreplace(solution) for gap, at in inverse.items()} | solution
        else:
            left[symbol] = value
    return inverse, {symbol: value.xreplace(inverse) for symbol, value in left.items()}


def _above_zero(value: sympy.Expr, strict: bool) -> sympy.Basic:
    """value > 0 or value ≥ 0, with the negative terms on the other side."""
    terms = sympy.Add.make_args(sympy.expand(value))
    lesser = -sympy.Add(*(term for term in terms if term.could_extract_minus_sign()))
    relation = sympy.Rel(value + lesser, lesser, ">" if strict else ">=", evaluate=False)
    if not relation.lhs.is_number:
        return relation
    return sympy.Rel(lesser, relation.lhs, "<" if strict else "<=", evaluate=False)


def _replaced(node: sympy.Basic, replacements: Mapping[Any, Any]) -> sympy.Basic:
    """As `xreplace`, but cases and conditions stay as they are written."""
    if node in replacements and replacements[node] != node:
        return replacements[node]
    parts = tuple(_replaced(part, replacements) for part in node.args)
    if parts == node.args:
        return node
    if node.is_Piecewise or node.is_Relational:
        return node.func(*parts, evaluate=False)
    return node.func(*parts)


def _tidied(node: sympy.Basic) -> sympy.Basic:
    """The shortest of a few forms, such as a sum of multiples of its calls."""
    if isinstance(node, sympy.Integral):
        return node.func(_tidied(node.function), *node.limits)
    if node.is_Add and node.has(sympy.Integral):
        return sympy.Add(*map(_tidied, node.args))
    is_plain = isinstance(node, sympy.Expr) and not node.has(sympy.Sum, sympy.Piecewise, sympy.Rel)
    if not is_plain or node.count_ops() > _MOST_TIDIED:
        return node
    calls = list(sympy.ordered(node.atoms(AppliedUndef)))
    whole = sympy.expand(node, power_exp=False, power_base=False, log=False)
    forms = [sympy.collect(whole, calls, sympy.factor_terms), node]
    if node.is_rational_function() and not node.has(sympy.exp):  # e³⁰⁰ would have degree 300.
        forms.append(sympy.factor(node))
    if node.has(sympy.gamma):
        forms.append(sympy.factor_terms(sympy.powsimp(sympy.expand_mul(in_gammas(node)))))
    return min(forms, key=sympy.count_ops)


def _like(name: str) -> Iterator[str]:
    return chain([name], (f"{name}_{number}" for number in count(1)))
