"""Print closed forms as a paper would: a constant that is repeated gets a name, defined once."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from itertools import count
from typing import Any

import sympy
from sympy.printing.latex import LatexPrinter
from sympy.printing.str import StrPrinter

from symctsn.arithmetic.collected import distinct_parts
from symctsn.sigmoids.fold_root import FoldRoot

Names = dict[sympy.Symbol, sympy.Expr]
"""What each name stands for."""


def with_names(expressions: Sequence[sympy.Expr]) -> tuple[list[sympy.Expr], Names]:
    """Some expressions with c1, c2, … in place of the constants that they repeat; and those.

    >>> log = sympy.log(2)
    >>> with_names([log**2 - 3 * log + sympy.log(5)])
    ([c1**2 - 3*c1 + log(5)], {c1: log(2)})
    """

    @cache
    def uses(part: sympy.Basic) -> Counter[sympy.Expr]:
        total: Counter[sympy.Expr] = Counter()
        if _is_worth_a_name(part):
            total[part] = 1
        else:
            for argument in part.args:
                total.update(uses(argument))
        return total

    counts = uses(sympy.Tuple(*expressions))
    repeated = sympy.ordered(constant for constant in counts if counts[constant] > 1)
    name_of = dict(zip(repeated, _free_names(expressions), strict=False))

    @cache
    def renamed(part: sympy.Basic) -> sympy.Basic:
        if part in name_of:
            return name_of[part]
        if _is_worth_a_name(part) or not part.args:
            return part
        arguments = [*map(renamed, part.args)]
        if part.is_Relational:  # Its sides stay as they are.
            return part.func(*arguments, evaluate=False)
        if isinstance(part, sympy.Piecewise):
            return sympy.Basic.__new__(sympy.Piecewise, *arguments)
        return part.func(*arguments)

    return [*map(renamed, expressions)], {name: constant for constant, name in name_of.items()}


def _is_worth_a_name(part: sympy.Basic) -> bool:
    if part.is_Pow and part.exp == sympy.S.Half:
        return not part.base.is_Atom
    return isinstance(part, sympy.log | sympy.LambertW | FoldRoot)


def _free_names(expressions: Sequence[sympy.Expr]) -> Iterator[sympy.Symbol]:
    """c1, c2, …, without any that would print as one of the user's symbols does."""
    taken = {sympy.latex(part) for part in distinct_parts(expressions) if part.is_Symbol}
    names = (sympy.Symbol(f"c{number}") for number in count(1))
    return (name for name in names if sympy.latex(name) not in taken)


def is_negative(term: sympy.Expr) -> bool:
    """Whether a term is printed with a minus sign."""
    coefficient, _ = term.as_coeff_Mul()
    return bool(coefficient.is_negative)


class LatexFormulas(LatexPrinter):  # type: ignore[misc]
    """Closed forms in LaTeX. A sum starts with a positive term, if it has one."""

    def _as_ordered_terms(self, total: sympy.Expr, order: str | None = None) -> list[sympy.Expr]:
        terms: list[sympy.Expr] = super()._as_ordered_terms(total, order)
        first = min(terms, key=is_negative)
        terms.remove(first)
        return [first, *terms]

    def _print_Piecewise(self, cases: sympy.Piecewise) -> Any:
        """A formula that holds everywhere needs no brace."""
        formula, region = cases.args[0]
        return self._print(formula) if region is sympy.true else super()._print_Piecewise(cases)


class TextFormulas(StrPrinter):  # type: ignore[misc]
    """Closed forms for a terminal."""

    def _print_LambertW(self, value: sympy.LambertW) -> str:
        name = "W₀" if len(value.args) == 1 else "W₋₁"
        return f"{name}({self._print(value.args[0])})"


def latex_with_names(expression: sympy.Expr, settings: Mapping[str, Any]) -> str:
    """A formula and its names, given the settings of the printer that asks for it."""
    known = {key: settings[key] for key in LatexPrinter._default_settings}
    printer = LatexFormulas(known)
    (formula,), names = with_names([expression])
    text: str = printer._print(formula)
    definitions = [" = ".join(map(printer._print, pair)) for pair in names.items()]
    return rf"{text},\quad \text{{where }} " + r",\ ".join(definitions) if names else text


def text_with_names(expression: sympy.Expr) -> str:
    """A formula for a terminal, with a line for each name."""
    (formula,), names = with_names([expression])
    return "\n".join([TextFormulas().doprint(formula), *definition_lines(names)])


def definition_lines(names: Names) -> list[str]:
    """A line of text for each name."""
    lines = (f"{name} = {TextFormulas().doprint(value)}" for name, value in names.items())
    return [("where " if index == 0 else "      ") + line for index, line in enumerate(lines)]
