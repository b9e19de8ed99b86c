"""The names that a formula uses, and a user's own version of it written in those names."""

from dataclasses import replace
from typing import Any

import sympy
from sympy.core.function import AppliedUndef

from symctsn.base import numbers
from symctsn.base.errors import InputError, quote
from symctsn.paper.formula import Formula, Statement
from symctsn.paper.symbols import ABBREVIATIONS


def vocabulary(formula: Formula) -> dict[str, Any]:
    """The symbols and the functions of a formula, by name."""
    written = _written(formula)
    symbols = {*formula.instances[0], *written.atoms(sympy.Symbol)}
    named = {symbol.name: symbol for symbol in symbols if not symbol.is_Dummy}
    called = {call.name: call.func for call in written.atoms(AppliedUndef)}
    return dict(sorted(named.items())) | dict(sorted(called.items()))


def with_claim(formula: Formula, expression: object, line_name: object) -> Formula:
    """The formula with a user's expression in place of one line, and no other lines."""
    line = _line(formula, line_name)
    claim = _by_name(formula, _read(expression, line))
    own = replace(line, printed=claim, corrected=line.meant)
    note = "This is the verdict on the expression given."
    return replace(formula, lines=[own], note=note, from_user=True)


def _written(formula: Formula) -> sympy.Tuple:
    versions = (each for line in formula.lines for each in (line.printed, line.corrected))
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
    if not isinstance(expression, wanted) or isinstance(
        expression, sympy.MatrixExpr | sympy.Lambda
    ):
        kind = "inequality" if wanted is sympy.Rel else "expression"
        raise InputError(
            f"give a SymPy {kind}, not {quote(expression)}; build it from the finding's symbols, "
            "as text is never evaluated"
        )
    floats = expression.atoms(sympy.Float)
    return expression.xreplace({f: numbers.rational(f, "a coefficient") for f in floats})


def _by_name(formula: Formula, claim: sympy.Basic) -> sympy.Basic:
    known = vocabulary(formula)
    symbols = {name: each for name, each in known.items() if isinstance(each, sympy.Symbol)}
    given = [
        symbol.name for symbol in (*formula.instances[0], *ABBREVIATIONS) if symbol.name in known
    ]
    if strangers := sorted({str(symbol) for symbol in claim.free_symbols} - set(given)):
        raise InputError(
            f"{formula.id} has no symbol {quote(strangers[0])}; use {', '.join(sorted(given))}"
        )
    counts = {call.name: len(call.args) for call in _written(formula).atoms(AppliedUndef)}
    for call in sympy.ordered(claim.atoms(AppliedUndef)):
        if counts.get(call.name) != len(call.args):
            options = ", ".join(f"{name}/{count}" for name, count in sorted(counts.items()))
            raise InputError(
                f"{formula.id} has no function {quote(call.name)} of {len(call.args)} arguments; "
                + (f"its functions and their counts are {options}" if counts else "write it out")
            )
    claim = claim.xreplace(
        {s: symbols[s.name] for s in claim.atoms(sympy.Symbol) if str(s) in symbols}
    )
    return claim.replace(
        lambda node: isinstance(node, AppliedUndef) and node.func != known[node.name],
        lambda node: known[node.name](*node.args),
    )
