"""A command's result, and its four formats. Users' text stays text in each."""

import json
import math
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain
from operator import itemgetter
from types import NoneType
from typing import Any

import sympy

from symctsn.base import text
from symctsn.base.version import VERSION

Cell = Any
"""An int, bool, float or `None`; a SymPy number or expression; or a `str`, which is escaped."""

_LATEX = {
    **{c: "\\" + c for c in "&%$#_{}"},
    **{c: f"{{{c}}}" for c in "[]*"},  # After a line break, these would start an argument.
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
}
_SIMPLE = {int, str, NoneType}
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", re.ASCII)


@dataclass(frozen=True)
class Report:
    """Rows under named columns, with what produced them.

    `heading` is shown above a table and as comments in LaTeX; `about` goes into JSON. A table shows
    the `glance` column also as a percentage and a bar, and leaves out the `hidden` ones.
    """

    heading: Sequence[str]
    columns: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    about: Mapping[str, Any] = field(default_factory=dict)
    glance: str | None = None
    hidden: Sequence[str] = ()
    json_only: Sequence[str] = ()

    def render(self, form: str) -> str:
        """The report as "table", "csv", "json" or "latex", without a final line end."""
        return _FORMATS[form](self)

    def _columns(self) -> dict[str, list[Cell]]:
        return {name: list(map(itemgetter(i), self.rows)) for i, name in enumerate(self.columns)}

    def _without(self, names: Sequence[str]) -> tuple[list[str], Iterator[list[Cell]]]:
        kept = [index for index, name in enumerate(self.columns) if name not in names]
        return [self.columns[i] for i in kept], ([row[i] for i in kept] for row in self.rows)


def latex_text(value: str) -> str:
    r"""Text that LaTeX prints as it stands.

    >>> print(latex_text("a_1 & 5%"))
    a\_1 \& 5\%
    """
    return "".join(_LATEX.get(character, character) for character in text.printable(value))


def spreadsheet_text(value: str) -> str:
    """Text that a spreadsheet will not run as a formula.

    >>> spreadsheet_text("=1+1"), spreadsheet_text("-3.5")
    ("'=1+1", '-3.5')
    """
    value = text.printable(value)
    risky = value.lstrip().startswith(("=", "+", "-", "@")) and not _NUMBER.fullmatch(value)
    return f"'{value}" if risky else value


def as_json(value: Cell) -> Any:
    """A cell for JSON. Exact and long numbers become strings, and so do infinities."""
    if isinstance(value, sympy.Basic) or (isinstance(value, float) and not math.isfinite(value)):
        return plain(value)
    return value


def plain(value: Cell) -> str:
    """A cell as plain text."""
    return "" if value is None else str(value)


def _table(report: Report) -> str:
    columns, cells = report._without([*report.hidden, *report.json_only])
    rows = list(cells)
    first = rows[0] if rows else []
    right = [i for i, cell in enumerate(first) if isinstance(cell, int | float)]
    lines = [[f"{c:.6g}" if isinstance(c, float) else plain(c) for c in row] for row in rows]
    if report.glance is not None:
        index = columns.index(report.glance)
        columns.append("")
        for line, row in zip(lines, rows, strict=True):
            line.append(text.glance(float(row[index])))
    return "\n".join(
        [*map(text.printable, report.heading), "", text.aligned(columns, lines, right)]
    )


def _csv(report: Report) -> str:
    """Made a column at a time, since there may be millions of rows."""

    def quoted(value: Cell) -> str:
        shown = spreadsheet_text(plain(value))
        return '"{}"'.format(shown.replace('"', '""')) if "," in shown or '"' in shown else shown

    def texts(cells: Sequence[Cell]) -> Iterator[str]:
        kinds = set(map(type, cells))
        if kinds <= _SIMPLE:
            return map({cell: quoted(cell) for cell in set(cells)}.__getitem__, cells)
        return map(repr if kinds == {float} else quoted, cells)

    kept = {name: each for name, each in report._columns().items() if name not in report.json_only}
    rows = zip(*map(texts, kept.values()), strict=True)
    return "\n".join(map(",".join, chain([map(quoted, kept)], rows)))


def _json(report: Report) -> str:
    def ready(cells: Sequence[Cell]) -> Iterable[Any]:
        kinds = set(map(type, cells))
        simple = kinds <= _SIMPLE or (kinds == {float} and math.isfinite(sum(cells)))
        return cells if simple else map(as_json, cells)

    head = json.dumps({"version": VERSION, **report.about}, indent=2, default=plain)
    rows = zip(*map(ready, report._columns().values()), strict=True)
    records = (json.dumps(dict(zip(report.columns, row, strict=True))) for row in rows)
    body = ",\n    ".join(records)
    return f'{head[:-2]},\n  "results": [\n    {body}\n  ]\n}}'


def _latex(report: Report) -> str:
    columns, rows = report._without([*report.hidden, *report.json_only])
    return "\n".join(
        [
            *(f"% {text.printable(line)}" for line in report.heading),
            rf"\begin{{tabular}}{{{'l' * len(columns)}}}",
            " & ".join(map(latex_text, columns)) + r" \\ \hline",
            *(" & ".join(map(_latex_cell, row)) + r" \\" for row in rows),
            r"\end{tabular}",
        ]
    )


def _latex_cell(value: Cell) -> str:
    if value is None or isinstance(value, str | bool):
        return latex_text(plain(value))
    if isinstance(value, sympy.Basic) and not value.is_Float:
        return f"${sympy.latex(value)}$"
    digits = f"{value:.6g}" if isinstance(value, float) else str(value)
    mantissa, _, exponent = digits.replace("inf", r"\infty").partition("e")
    return rf"${mantissa} \times 10^{{{int(exponent)}}}$" if exponent else f"${mantissa}$"


_FORMATS: dict[str, Callable[[Report], str]] = {
    "table": _table,
    "csv": _csv,
    "json": _json,
    "latex": _latex,
}
