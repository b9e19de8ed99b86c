"""Probabilities with their formulas and closed forms, written out a term to a line."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from itertools import chain
from typing import Any

import sympy
from sympy.printing.str import StrPrinter

from symctsn.base.errors import InputError, LimitError
from symctsn.element.symbolic.naming import (
    LatexFormulas,
    Names,
    TextFormulas,
    definition_lines,
    is_negative,
    with_names,
)
from symctsn.model.architecture import Architecture, size_of
from symctsn.model.ensemble import effective_sigmoid
from symctsn.questions.chi import refuse_approximation
from symctsn.questions.formula import probability_exact, probability_formula
from symctsn.questions.probabilities import Probabilities, probabilities
from symctsn.questions.settings import Settings
from symctsn.results.formats import render
from symctsn.results.table import Table

MAX_NUMBERS = 1_000_000
"""In the formulas that one command prints."""

_CHI_LEGEND = "chi_R(U, A) = P(not ON) and chi_L(U, A) = P(OFF), given U inputs ON and A ACTIVE."


@dataclass(frozen=True, repr=False, kw_only=True)
class Equations(Probabilities):
    """Probabilities, each also as a "formula" in χ, in "exact" closed form, or both.

    `forms` names those that it has, and `expressions` holds them for each row.
    """

    forms: Sequence[str]
    expressions: Sequence[Sequence[sympy.Expr]]

    def _table(self) -> Table:
        """The numbers, and a column for each form."""
        table = super()._table()
        rows = [
            [*row, *(" ".join(terms) for terms in sums)]
            for row, sums in zip(table.rows, _printed(self.expressions, StrPrinter), strict=True)
        ]
        return replace(table, columns=[*table.columns, *self.forms], rows=rows)

    def _summary(self) -> Table:
        """The numbers, and the equations below them."""
        expressions, names = self._with_names()
        paragraphs = []
        for row, sums in zip(self.rows, _printed(expressions, TextFormulas), strict=True):
            sides = ["  = " + "\n    ".join(terms) for terms in sums]
            paragraphs.append("\n".join([f"P({row.m} of {row.n})", *sides]))
        if names:
            paragraphs.append("\n".join(definition_lines(names)))
        if "formula" in self.forms:
            legend = _CHI_LEGEND
            if effective_sigmoid(self.settings.ensemble).lower != 0:
                legend += " A third count is of those OFF."
            paragraphs.append(legend)
        return replace(super()._table(), legend="\n\n".join(paragraphs))

    def _typeset(self) -> tuple[Table, str]:
        """For LaTeX: the numbers, and the equations to follow them, which need amsmath."""
        region = r"\mathcal{R}" if self.settings.bistable else r"\tilde{\mathcal{R}}"
        line_break = " \\\\\n"
        expressions, names = self._with_names()
        aligned = []
        for row, sums in zip(self.rows, _printed(expressions, LatexFormulas), strict=True):
            sides = ["&= " + (line_break + r"&\quad ").join(terms) for terms in sums]
            aligned.append(rf"P({region}_{{{row.m}}}^{{{row.n}}}) " + line_break.join(sides))
        aligned += [" &= ".join(map(sympy.latex, definition)) for definition in names.items()]
        lines = [
            r"{\allowdisplaybreaks",
            r"\begin{align*}",
            line_break.join(aligned),
            r"\end{align*}}",
        ]
        return super()._table(), "\n".join(lines)

    def to_latex(self) -> str:
        """The table of the numbers, and then the equations."""
        table, latex = self._typeset()
        return f"{render(table, 'latex', bounds=True)}\n{latex}\n"

    def _with_names(self) -> tuple[list[Sequence[sympy.Expr]], Names]:
        """The expressions with a name for each constant that they repeat, and those names."""
        renamed, names = with_names([*chain.from_iterable(self.expressions)])
        width = len(self.forms)
        return [renamed[start : start + width] for start in range(0, len(renamed), width)], names


def equations(
    networks: Sequence[int | Architecture],
    m: str | None,
    settings: Settings,
    formula: bool,
    exact: bool,
) -> Equations:
    """`probabilities`, with the forms that `--formula` and `--exact` ask for."""
    refuse_approximation(settings, exact, "probability")
    if formula and settings.bistable:
        raise InputError("--formula is not for --bistable; use --exact")
    derivations: dict[str, Callable[..., sympy.Expr]] = {}
    if formula:
        derivations["formula"] = cache(partial(probability_formula, ensemble=settings.ensemble))
    if exact:
        derivations["exact"] = cache(
            partial(probability_exact, ensemble=settings.ensemble, bistable=settings.bistable)
        )

    # The longest go first, to be refused before any other work.
    largest = max(networks, key=size_of)
    _check_length(derive(largest, m or 0) for derive in derivations.values())

    numbers = probabilities(networks, m, settings)
    expressions = [
        [derive(numbers.architecture or row.n, row.m) for derive in derivations.values()]
        for row in numbers.rows
    ]
    _check_length(chain.from_iterable(expressions))
    return Equations(**vars(numbers), forms=list(derivations), expressions=expressions)


def _check_length(expressions: Iterable[sympy.Expr]) -> None:
    @cache
    def leaves(part: sympy.Expr) -> int:
        return sum(map(leaves, part.args)) if part.args else 1

    total = sum(map(leaves, expressions))
    if total > MAX_NUMBERS:
        raise LimitError(
            f"the formulas hold {total:,} numbers, past the limit of {MAX_NUMBERS:,} to print; "
            "ask for one M nearer N, or use probability_exact in Python"
        )


def _printed(rows: Iterable[Sequence[sympy.Expr]], printer_class: Any) -> list[list[list[str]]]:
    """For each row, and each of its forms, the text of each term."""
    printer = printer_class()
    printer._print = cache(printer._print)  # One χ may occur thousands of times.
    return [[_terms(expression, printer) for expression in row] for row in rows]


def _terms(expression: sympy.Expr, printer: Any) -> list[str]:
    """Each term of a sum, after its sign. Positive ones come first."""
    texts: list[str] = []
    for term in sorted(sympy.Add.make_args(expression), key=is_negative):
        text = printer.doprint(term)
        if text.startswith("-"):
            text = f"- {text[1:].lstrip()}"
        elif texts:
            text = f"+ {text}"
        texts.append(text)
    return texts
