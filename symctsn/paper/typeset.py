"""Formulas in LaTeX, with the paper's functions as the paper writes them, and in plain text."""

import html
import re
import textwrap
from collections.abc import Iterable, Iterator
from typing import Any

import sympy
from sympy.core.function import AppliedUndef
from sympy.printing.latex import LatexPrinter
from sympy.printing.str import StrPrinter

from symctsn.base.text import printable
from symctsn.paper.printed import formulas
from symctsn.paper.scope import CALLS
from symctsn.paper.symbols import LATEX_NAMES

WIDTH = 100
"""Of prose in a terminal."""

Row = tuple[str, str | sympy.Basic]
"""A label, and words or a formula."""

_LABEL = 15


def _end_to_end(total: sympy.Add) -> list[sympy.Expr]:
    """The parts of an integral that has been split, from left to right; or none, if it is not."""
    if not all(isinstance(part, sympy.Integral) for part in total.args):
        return []
    by_start = {part.limits[-1][1]: part for part in total.args}
    ends = {part.limits[-1][-1] for part in total.args}
    parts, place = [], next(iter(by_start.keys() - ends), None)
    while place in by_start:
        parts.append(by_start.pop(place))
        place = parts[-1].limits[-1][-1]
    return parts if len(parts) == len(total.args) else []


class _Printer(LatexPrinter):  # type: ignore[misc]
    def _print_Function(self, call: Any, exp: str | None = None) -> str:
        if not (isinstance(call, AppliedUndef) and call.name in CALLS):
            return str(super()._print_Function(call, exp))
        template = CALLS[call.name].latex
        arguments = [self._print(argument) for argument in call.args]
        text = re.sub(r"#(\d)", lambda place: arguments[int(place[1])], template)
        text = text.replace("#*", ", ".join(arguments[1:]))
        return text if exp is None else rf"\left[{text}\right]^{{{exp}}}"

    def _as_ordered_terms(self, total: sympy.Add, order: str | None = None) -> list[sympy.Expr]:
        return _end_to_end(total) or super()._as_ordered_terms(total, order)

    def _print_Sum(self, total: sympy.Sum) -> str:
        signs = "".join(
            rf"\sum_{{{self._print(index)}={self._print(first)}}}^{{{self._print(last)}}} "
            for index, first, last in reversed(total.limits)
        )
        term = self._print(total.function)
        bracketed = total.function.is_Add or term.startswith("-")
        return signs + (rf"\left({term}\right)" if bracketed else term)

    def _print_Tuple(self, items: sympy.Tuple) -> str:
        return r",\quad ".join(map(self._print, items))

    def _print_Heaviside(self, step: sympy.Heaviside, exp: str | None = None) -> str:
        """SymPy's θ would be taken for the bias."""
        text = rf"H\left({self._print(step.args[0])}\right)"
        return text if exp is None else f"{text}^{{{exp}}}"

    def _print_NaN(self, _: sympy.Expr) -> str:
        return r"\text{undefined}"


def latex(expression: sympy.Basic) -> str:
    """An expression of the audit in LaTeX."""
    formulas()  # They declare their functions, which a finding from a pickle needs too.
    settings = {"symbol_names": LATEX_NAMES, "ln_notation": True, "long_frac_ratio": 6}
    return str(_Printer(settings).doprint(expression))


def labelled(rows: Iterable[Row]) -> Iterator[str]:
    """Lines of text, with each label beside the first line of its words or its formula."""
    for label, value in rows:
        lines = _wrapped(value) if isinstance(value, str) else plain(value)
        for place, line in enumerate(lines):
            yield f"{'' if place else label:<{_LABEL}} {printable(line)}"


def html_table(title: str, rows: Iterable[Row]) -> str:
    """The same for a notebook, with the formulas typeset."""

    def cell(value: str | sympy.Basic) -> str:
        shown = value if isinstance(value, str) else rf"\(\displaystyle {latex(value)}\)"
        return f'<td style="text-align:left">{html.escape(shown)}</td>'

    body = "".join(f"<tr>{cell(label)}{cell(value)}</tr>" for label, value in rows)
    return f'<table><caption style="text-align:left">{html.escape(title)}</caption>{body}</table>'


def _wrapped(words: str) -> list[str]:
    """Lines that never break at an equals sign."""
    lines = textwrap.wrap(words.replace(" = ", "\0=\0"), WIDTH - _LABEL - 1)
    return [line.replace("\0", " ") for line in lines]


def plain(expression: sympy.Basic) -> list[str]:
    """An expression in lines of text, with each of its cases on a line of its own.

    >>> x = sympy.Symbol("x")
    >>> print(*plain(2 * sympy.Piecewise((x**2, x < 0), (1, True))), sep="\\n")
    2*cases_1
    where cases_1 is
      if x < 0:  x**2
      otherwise: 1
    """
    printer = _Plain()
    whole = printer.cases(expression) if expression.is_Piecewise else [printer.doprint(expression)]
    for number, inner in enumerate(printer.named, 1):  # Printing these may name further ones.
        whole += [f"where cases_{number} is", *(f"  {line}" for line in printer.cases(inner))]
    return whole


class _Plain(StrPrinter):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__()
        self.named: list[sympy.Piecewise] = []

    def cases(self, node: sympy.Piecewise) -> list[str]:
        labels = ["otherwise:" if when is sympy.true else f"if {when}:" for _, when in node.args]
        width, lines = max(map(len, labels)), []
        for label, (value, _) in zip(labels, node.args, strict=True):
            if value.is_Piecewise:
                lines += [label, *(f"  {line}" for line in self.cases(value))]
            else:
                lines.append(f"{label:<{width}} {self.doprint(value)}")
        return lines

    def _print_Piecewise(self, node: sympy.Piecewise) -> str:
        if node not in self.named:
            self.named.append(node)
        return f"cases_{self.named.index(node) + 1}"

    def _as_ordered_terms(self, total: sympy.Add, order: str | None = None) -> list[sympy.Expr]:
        return _end_to_end(total) or super()._as_ordered_terms(total, order)

    def _print_Equality(self, equation: sympy.Eq) -> str:
        return f"{self._print(equation.lhs)} = {self._print(equation.rhs)}"

    def _print_Tuple(self, items: sympy.Tuple) -> str:
        text = ", ".join(map(self._print, items))
        return text if self._print_level == 1 else f"({text})"
