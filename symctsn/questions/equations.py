"""Probabilities with their formulas and closed forms, written out a term to a line."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cache, cached_property, partial
from itertools import chain
from typing import Any

import sympy
from sympy.printing.latex import LatexPrinter
from sympy.printing.str import StrPrinter

from symctsn.base.errors import InputError, LimitError
from symctsn.model.architecture import Architecture, size_of
from symctsn.questions.chi import refuse_approximation
from symctsn.questions.formula import probability_exact, probability_formula
from symctsn.questions.probabilities import probabilities
from symctsn.questions.settings import Settings
from symctsn.results.table import Table

MAX_NUMBERS = 1_000_000
"""In the formulas that one command prints."""

_KEY = "chi_R(U, A) = P(not ON) and chi_L(U, A) = P(OFF), given U inputs ON and A ACTIVE."


class Equations:
    """Some probabilities as `numbers`, each also as a formula in χ, in closed form, or both."""

    def __init__(
        self,
        networks: Sequence[int | Architecture],
        m: str | None,
        settings: Settings,
        formula: bool,
        exact: bool,
    ) -> None:
        refuse_approximation(settings, exact, "probability")
        if formula and settings.bistable:
            raise InputError("--formula is not for --bistable; use --exact")
        ensemble, ways = settings.ensemble, dict[str, Callable[..., sympy.Expr]]()
        if formula:
            ways["formula"] = cache(partial(probability_formula, ensemble=ensemble))
        if exact:
            closed = partial(probability_exact, ensemble=ensemble, bistable=settings.bistable)
            ways["exact"] = cache(closed)
        # The longest go first, to be refused before any other work.
        _check_length(way(max(networks, key=size_of), m or 0) for way in ways.values())
        self.numbers, self._columns = probabilities(networks, m, settings), [*ways]
        self._forms = [
            [way(self.numbers.architecture or n, count) for way in ways.values()]
            for n, count, *_ in self.numbers.rows
        ]
        _check_length(chain(*self._forms))

    @cached_property
    def _texts(self) -> list[list[list[str]]]:
        printer = _remembering(StrPrinter)
        return [[[*_terms(form, printer)] for form in forms] for forms in self._forms]

    def latex(self) -> str:
        """The equations, for the package amsmath."""
        printer, rows = _remembering(LatexPrinter), []
        region = r"\mathcal{R}" if self.numbers.settings.bistable else r"\tilde{\mathcal{R}}"
        for (n, m, *_), forms in zip(self.numbers.rows, self._forms, strict=True):
            sums = ("&= " + " \\\\\n&\\quad ".join(_terms(form, printer)) for form in forms)
            rows.append(rf"P({region}_{{{m}}}^{{{n}}}) " + " \\\\\n".join(sums))
        body = " \\\\\n".join(rows)
        return f"{{\\allowdisplaybreaks\n\\begin{{align*}}\n{body}\n\\end{{align*}}}}"

    def table(self) -> Table:
        """With a column for each form."""
        table = self.numbers._table()
        pairs = zip(table.rows, self._texts, strict=True)
        rows = [[*row, *map(" ".join, texts)] for row, texts in pairs]
        return replace(table, columns=[*table.columns, *self._columns], rows=rows)

    def summary(self) -> Table:
        """For a terminal, with the equations below the numbers."""
        blocks = [
            "\n".join([f"P({m} of {n})", *("  = " + "\n    ".join(lines) for lines in texts)])
            for (n, m, *_), texts in zip(self.numbers.rows, self._texts, strict=True)
        ]
        if "formula" in self._columns:
            third = self.numbers.settings.ensemble.sigmoid.lower != 0
            blocks.append(_KEY + " A third count is of those OFF." * third)
        return replace(self.numbers._table(), legend="\n\n".join(blocks))


def _check_length(forms: Iterable[sympy.Expr]) -> None:
    @cache
    def length(part: sympy.Expr) -> int:
        return sum(map(length, part.args)) or 1

    if (total := sum(map(length, forms))) > MAX_NUMBERS:
        raise LimitError(
            f"the formulas hold {total:,} numbers, past the limit of {MAX_NUMBERS:,} to print; "
            "ask for one M nearer N, or use probability_exact in Python"
        )


def _terms(form: sympy.Expr, printer: Any) -> Iterator[str]:
    """Each term, after its sign. Positive ones come first."""
    terms = sorted(sympy.Add.make_args(form), key=lambda term: term.as_coeff_Mul()[0].is_negative)
    for index, term in enumerate(terms):
        text = printer.doprint(term)
        yield f"- {text[1:].lstrip()}" if text[0] == "-" else "+ " * bool(index) + text


def _remembering(kind: Any) -> Any:
    """A printer that writes each χ once, though it may occur thousands of times."""
    printer = kind()
    printer._print = cache(printer._print)
    return printer
