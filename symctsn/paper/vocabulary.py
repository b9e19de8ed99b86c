"""The names that a formula uses, and a user's own version of it written in those names."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import sympy
from sympy.core.function import AppliedUndef

from symctsn.base import numbers
from symctsn.base.errors import InputError, quote
from symctsn.element.symbols import chi_L, chi_R, mu, sigma
from symctsn.paper.formula import Formula, Statement, cases
from symctsn.paper.notation import FUNCTIONS, L, R, g
from symctsn.paper.scope import CALLS
from symctsn.paper.symbols import ABBREVIATIONS, N


def vocabulary(formula: Formula) -> dict[str, Any]:
    """The symbols and the functions of a formula, by name. A short name gives its definition."""
    written = _written(formula)
    symbols = {*formula.instances[0], *written.atoms(sympy.Symbol)}
    named = {symbol.name: symbol for symbol in symbols if not symbol.is_Dummy}
    called = {call.name: call.func for call in written.atoms(AppliedUndef)}
    return dict(sorted(named.items())) | dict(sorted(called.items())) | dict(formula.names)


def with_claim(formula: Formula, expression: object, line_name: object) -> Formula:
    """The formula with a user's expression in place of one line, and no other lines."""
    line = _line(formula, line_name)
    claim = _Translator(formula).translated(_read(expression, line), {})
    return with_line(formula, line.name, claim)


def with_line(formula: Formula, name: str, claim: sympy.Basic) -> Formula:
    """The same for a claim that is already in the formula's own symbols."""
    (line,) = (line for line in formula.lines if line.name == name)
    own = replace(line, printed=claim, corrected=line.meant)
    note = "This is the verdict on the expression given."
    return replace(formula, lines=[own], note=note, from_user=True)


def _written(formula: Formula) -> sympy.Tuple:
    versions = (version for line in formula.lines for version in (line.printed, line.corrected))
    return sympy.Tuple(*(version for version in versions if version is not None))


def _line(formula: Formula, name: object) -> Statement:
    lines = {line.name: line for line in formula.lines}
    name = quote(name) if isinstance(name, int) else name
    if name is None and len(lines) > 1:
        raise InputError(
            f"{formula.id} has several lines; give line= as one of {', '.join(map(repr, lines))}"
        )
    if name is not None and list(lines) == [""]:
        raise InputError(f"{formula.id} has only one line; leave out line=")
    if name is None:
        return formula.lines[0]
    exact = isinstance(name, str) and name.strip() in lines  # There is both a "g" and a "G".
    return lines[str(name).strip() if exact else numbers.choice(name, "line", lines)]


def _read(expression: object, line: Statement) -> sympy.Basic:
    if isinstance(expression, int | float) and not isinstance(expression, bool):
        expression = numbers.rational(expression, "the expression")
    wanted = sympy.Rel if line.printed.is_Relational else sympy.Expr
    is_value = not isinstance(expression, sympy.MatrixExpr | sympy.Lambda)
    if not (isinstance(expression, wanted) and is_value):
        kind = "inequality" if wanted is sympy.Rel else "expression"
        raise InputError(
            f"give a SymPy {kind}, not {quote(expression)}; build it from the finding's symbols, "
            "as text is never evaluated"
        )
    return expression


class _Translator:
    """Puts a formula's symbols and functions in place of a user's that have the same names."""

    def __init__(self, formula: Formula) -> None:
        self._id, self._inputs = formula.id, set(formula.instances[0])
        own = vocabulary(formula)
        self._symbols = {symbol.name: symbol for symbol in self._inputs}
        for symbol, meaning in ABBREVIATIONS.items():
            if symbol.name in own or meaning.free_symbols <= self._inputs:
                self._symbols[symbol.name] = symbol
        self._symbols |= {k: v for k, v in formula.names.items() if isinstance(v, sympy.Expr)}

        calls = _written(formula).atoms(AppliedUndef)
        self._counts = {call.name: len(call.args) for call in calls}
        self._functions = {call.name: call.func for call in calls}
        for needs, functions in FUNCTIONS.items():
            if self._inputs.issuperset(needs):
                self._functions |= {function.__name__: function for function in functions}

        sides = [line.derived for line in formula.lines if isinstance(line.derived, sympy.Basic)]
        sides += [line.definition for line in formula.lines if line.definition is not None]
        integrals = sympy.Tuple(*_written(formula), *sides).atoms(sympy.Integral)
        self._variables = {one.name: one for whole in integrals for one in whole.variables}
        self._taken = self._inputs.union(*(regime.values for regime in formula.regimes))

    def translated(self, node: sympy.Basic, bound: Mapping[Any, sympy.Symbol]) -> sympy.Basic:
        """An expression in the formula's terms. `bound` has the indices and variables around it."""
        if node.is_Symbol:
            return bound[node] if node in bound else self._symbol(node)
        if node.is_Float:
            return numbers.rational(node, "a coefficient")
        if isinstance(node, sympy.Derivative | sympy.Subs):
            if (taken := node.doit()).has(sympy.Derivative, sympy.Subs):
                raise InputError(f"the derivative {quote(node)} cannot be taken here; write it out")
            return self.translated(taken, bound)
        if isinstance(node, sympy.Sum | sympy.Product | sympy.Integral):
            return self._binding(node, bound)
        if isinstance(node, sympy.Limit):
            bound = {**bound, node.args[1]: sympy.Dummy(str(node.args[1]), real=True)}
            return sympy.Limit(*(self.translated(part, bound) for part in node.args[:3]))
        arguments = [self.translated(part, bound) for part in node.args]
        if isinstance(node, AppliedUndef | chi_R | chi_L):
            return self._call(type(node).__name__, arguments)
        if node.is_Piecewise:
            return cases(*arguments)
        # SymPy would drop a case such as σ = 0, since the paper's σ is declared positive.
        may_branch = node.is_Pow or isinstance(node, sympy.Function | sympy.Max | sympy.Min)
        if node.is_Relational or (
            may_branch and any(sigma in one.free_symbols for one in arguments)
        ):
            return node.func(*arguments, evaluate=False)
        return node.func(*arguments) if arguments else node

    def _symbol(self, symbol: sympy.Basic) -> sympy.Expr:
        if (name := str(symbol)) not in self._symbols:
            options = ", ".join(sorted(self._symbols))
            raise InputError(f"{self._id} has no symbol {quote(name)}; use {options}")
        return self._symbols[name]

    def _binding(self, node: Any, bound: Mapping[Any, sympy.Symbol]) -> sympy.Expr:
        """A sum or an integral. Its variable must take no sign from a namesake in the paper, nor
        stand for an input that the paper's functions depend on."""
        limits = []
        for variable, *ends in reversed(node.limits):
            if len(ends) != 2:
                raise InputError(f"the integral over {quote(variable)} needs both of its limits")
            ends, name = [self.translated(end, bound) for end in ends], variable.name
            is_whole = not isinstance(node, sympy.Integral) and ends[0].is_integer
            kind = {"integer": True} if is_whole else {"real": True}
            own = sympy.Symbol(name, **kind)
            is_papers = self._variables.get(name) == own
            if (
                (own in self._taken and not is_papers)
                or own in ABBREVIATIONS
                or own in bound.values()
            ):
                own = sympy.Dummy(name, **kind)
            bound = {**bound, variable: own}
            limits.append((own, *ends))
        return node.func(self.translated(node.function, bound), *reversed(limits))

    def _call(self, name: str, arguments: list[sympy.Basic]) -> sympy.Expr:
        function = self._functions.get(name)
        if function == g and arguments[1:] == [mu, sigma]:  # As the paper has it: g(x; μ, σ).
            del arguments[1:]
        if function in (R.chi, L.chi) and len(arguments) == 3:  # OFF inputs add nothing here.
            del arguments[2]
        if function is None or len(arguments) != _argument_count(name, self._counts):
            counts = ", ".join(f"{one}/{count}" for one, count in sorted(self._counts.items()))
            raise InputError(
                f"{self._id} has no function {quote(name)} of {len(arguments)} arguments; "
                + (f"its functions and their counts are {counts}" if counts else "write it out")
            )
        for side in (R, L):  # Section 7 counts the OFF elements in place of the ACTIVE ones.
            if function == side.chi and N in self._inputs:
                on, active = arguments
                return side.chi_N(N, on, N - 1 - on - active)
        return function(*arguments)


def _argument_count(name: str, formula_calls: Mapping[str, int]) -> int:
    """As the formula calls a function; or else as many as its typeset form shows."""
    return formula_calls.get(name) or len(set(re.findall(r"#\d", CALLS[name].latex)))
