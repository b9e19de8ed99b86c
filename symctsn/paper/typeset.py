"""Formulas in LaTeX, with the paper's functions written as the paper writes them."""

import re
from typing import Any

import sympy
from sympy.core.function import AppliedUndef
from sympy.printing.latex import LatexPrinter

from symctsn.paper.scope import CALLS
from symctsn.paper.symbols import LATEX_NAMES


class _Printer(LatexPrinter):  # type: ignore[misc]
    def _print_Function(self, call: Any, exp: str | None = None) -> str:
        if not (isinstance(call, AppliedUndef) and call.name in CALLS):
            return str(super()._print_Function(call, exp))
        template = CALLS[call.name].latex
        text = re.sub(r"#(\d)", lambda place: self._print(call.args[int(place[1])]), template)
        return text if exp is None else rf"\left[{text}\right]^{{{exp}}}"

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

    def _print_NaN(self, _: sympy.Expr) -> str:
        return r"\text{undefined}"


def latex(expression: sympy.Basic) -> str:
    """An expression of the audit in LaTeX."""
    settings = {"symbol_names": LATEX_NAMES, "ln_notation": True, "long_frac_ratio": 6}
    return str(_Printer(settings).doprint(expression))
