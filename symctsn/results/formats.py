"""A table as text, HTML, CSV, JSON, LaTeX or a data frame. Users' text stays text in each."""

import html
import json
import math
import re
import sys
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain
from types import NoneType
from typing import Any, SupportsFloat

import sympy
from mpmath.libmp import dps_to_prec

from symctsn.base import text
from symctsn.base.errors import InputError, SymctsnWarning
from symctsn.base.version import VERSION
from symctsn.results.estimate import Estimate
from symctsn.results.table import CellValue, Columns, Table, Written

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
_DOWN, _NEAREST, _UP = -1, 0, 1
_BAR_WIDTH = 20
_EIGHTHS = " ▏▎▍▌▋▊▉"
_SIMPLE = {int, str, NoneType}  # Types whose equal values are always written alike.
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", re.ASCII)


def render(table: Table, form: str, bounds: bool = False) -> str:
    """A table in a format, without a final line end. JSON has any proven bounds unasked."""
    return "\n".join(lines(table, form, bounds))


def lines(table: Table, form: str, bounds: bool = False) -> Iterator[str]:
    """The same a line or a few at a time, so that a long table is never held whole."""
    if not bounds:
        table = replace(table, json_only=[*table.json_only, *table.bounds])
    return _FORMATS[form](table)


def data_frame(table: Table, exact: bool) -> Any:
    """Every column, with SymPy's numbers as doubles unless they are to stay `exact`."""
    try:
        import pandas
    except ImportError:
        raise InputError("to_frame needs pandas; run pip install 'symctsn[pandas]'") from None

    columns = {}
    for name, cells in table.by_column().items():
        rounding = _NEAREST
        if name in table.bounds:
            is_lower = table.bounds.index(name) % 2 == 0
            rounding = _DOWN if is_lower else _UP
        columns[name] = _frame_column(cells, exact, rounding)
    return pandas.DataFrame(columns)


def _frame_column(cells: list[CellValue], exact: bool, rounding: int) -> list[Any]:
    kinds = set(map(type, cells))
    if kinds <= {*_SIMPLE, float, bool}:
        return cells
    if Estimate in kinds:
        return [*map(float, cells)]
    if Written in kinds:  # A sweep repeats a few of these a million times.
        distinct = list(set(cells))
        read = [_number(cell) if isinstance(cell, Written) else cell for cell in distinct]
        converted = dict(zip(distinct, _frame_column(read, exact, rounding), strict=True))
        return [*map(converted.get, cells)]
    if exact or not all(cell is None or getattr(cell, "is_number", False) for cell in cells):
        return cells
    return doubles([sympy.nan if cell is None else cell for cell in cells], rounding)


def doubles(values: Sequence[sympy.Expr], rounding: int = _NEAREST) -> list[float]:
    """Values as doubles: the nearest, or rounded down or up so that a bound stays a bound."""
    if rounding != _NEAREST:
        return [_directed(value, rounding) for value in values]
    nearest = [float(value) for value in values]
    pairs = zip(values, nearest, strict=True)
    if any(abs(double) < sys.float_info.min and value != 0 for value, double in pairs):
        warnings.warn(
            "some values are below the range of doubles, and lose their digits or become 0; the "
            "result itself has them all",
            SymctsnWarning,
            stacklevel=3,
        )
    return nearest


def _directed(value: sympy.Expr, direction: int) -> float:
    nearest = float(value)
    falls_short = direction * (sympy.Rational(value) - sympy.Rational(nearest)) > 0
    return math.nextafter(nearest, direction * math.inf) if falls_short else nearest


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


def _plain(value: CellValue) -> str:
    return "" if value is None else str(value)


def _short(value: CellValue) -> str:
    """For people. A double has six digits, unless it knows its own."""
    is_plain_double = isinstance(value, float) and not isinstance(value, Estimate)
    return f"{value:.6g}" if is_plain_double else _plain(value)


def _number(cell: Written) -> Any:
    """The number that a cell's text is, if it is one."""
    if not _NUMBER.fullmatch(cell):
        return {"inf": sympy.oo, "-inf": -sympy.oo}.get(cell, str(cell))
    return sympy.Float(cell, max(len(cell), 17)) if "e" in cell.lower() else sympy.Rational(cell)


def _without(table: Table, omitted: Sequence[str]) -> tuple[list[str], Iterator[Columns]]:
    """The names of the other columns, and their batches."""
    kept = [i for i, name in enumerate(table.columns) if name not in omitted]
    batches = ([batch[i] for i in kept] for batch in table.in_batches())
    return [table.columns[i] for i in kept], batches


def _shown(table: Table) -> tuple[list[str], Iterator[Columns]]:
    """The columns that are for people."""
    return _without(table, [*table.hidden, *table.json_only])


def _as_texts(table: Table) -> Iterator[Columns]:
    """The columns for people as text, with any bars. The first batch is the row of their names."""
    columns, batches = _shown(table)
    names = columns if table.glance is None else [*columns, ""]
    yield [[name] for name in names]
    for batch in batches:
        texts = [[*map(_short, column)] for column in batch]
        if table.glance is not None:
            shares = batch[columns.index(table.glance)]
            texts.append(["" if share == "…" else glance(share) for share in shares])
        yield texts


def _numeric_columns(table: Table) -> list[int]:
    """The positions of the shown columns that start with a number of Python's."""
    _, batches = _shown(table)
    first_row = [column[0] for column in next(batches, []) if column]
    values = [cell.record if isinstance(cell, Written) else cell for cell in first_row]
    return [i for i, value in enumerate(values) if isinstance(value, int | float)]


def _text(table: Table) -> Iterator[str]:
    """One pass over the batches measures the columns, and another prints them."""
    right = _numeric_columns(table)
    widths_by_batch = ([*map(text.widest, batch)] for batch in _as_texts(table))
    widths = [max(column) for column in zip(*widths_by_batch, strict=True)]
    heading = "\n".join(map(text.printable, table.heading))
    if heading:
        yield f"{heading}\n" if widths else heading
    for batch in _as_texts(table):
        yield from text.padded(batch, widths, right)
    if table.legend:
        yield f"\n{table.legend}" if heading or widths else table.legend


def _html(table: Table) -> Iterator[str]:
    def tagged(tag: str, cells: Iterable[str]) -> str:
        # The span keeps a notebook from reading two dollar signs as mathematics.
        texts = (html.escape(cell).replace("$", "<span>$</span>") for cell in cells)
        return "".join(f'<{tag} style="text-align:left">{cell}</{tag}>' for cell in texts)

    names, *batches = _as_texts(table)
    words = "\n".join(filter(None, [*table.heading, table.legend]))
    if not table.columns:  # A caption is only as wide as its table.
        yield tagged("p", [words]).replace("\n", "<br>")
        return
    caption = tagged("caption", [words]).replace("\n", "<br>")
    head = f"<thead><tr>{tagged('th', chain(*names))}</tr></thead>"
    body = "".join(f"<tr>{tagged('td', row)}</tr>" for row in _rows(batches))
    yield f"<table>{caption}{head}<tbody>{body}</tbody></table>"


def _rows(
    batches: Iterable[Columns], convert: Callable[[list[CellValue]], Iterable[CellValue]] = iter
) -> Iterator[tuple[CellValue, ...]]:
    """The rows of some batches. Whole columns are converted, as there may be millions of rows."""
    return chain.from_iterable(zip(*map(convert, batch), strict=True) for batch in batches)


def _map_distinct(write: Callable[[CellValue], str], cells: Sequence[CellValue]) -> Iterator[str]:
    """Like `map`, but a value that is repeated is written only once."""
    written = {cell: write(cell) for cell in set(cells)}
    return map(written.__getitem__, cells)


def _csv(table: Table) -> Iterator[str]:
    def quoted(value: CellValue) -> str:
        if isinstance(value, Estimate):
            return value.decimal
        shown = spreadsheet_text(_plain(value))
        return '"{}"'.format(shown.replace('"', '""')) if "," in shown or '"' in shown else shown

    def texts(cells: Sequence[CellValue]) -> Iterator[str]:
        kinds = set(map(type, cells))
        if kinds <= {*_SIMPLE, Written}:
            return _map_distinct(quoted, cells)
        return map(repr if kinds == {float} else quoted, cells)

    columns, batches = _without(table, table.json_only)
    return map(",".join, chain([map(quoted, columns)], _rows(batches, texts)))


def _json(table: Table) -> Iterator[str]:
    def texts(cells: Sequence[CellValue]) -> Iterator[str]:
        kinds = set(map(type, cells))
        if kinds <= _SIMPLE:
            return _map_distinct(json.dumps, cells)
        if kinds == {float} and math.isfinite(sum(cells)):
            return map(repr, cells)
        return map(json.dumps, map(_json_cell, cells))

    head = json.dumps({"version": VERSION, **table.facts}, indent=2, default=_plain)
    yield head.removesuffix("\n}") + f',\n  "{table.records}": ['
    keys = (json.dumps(name).replace("%", "%%") for name in table.columns)
    template = "    {" + ", ".join(f"{key}: %s" for key in keys) + "}"
    records = (template % row for row in _rows(table.in_batches(), texts))
    # Each record waits for the next, since the last one takes no comma.
    waiting = next(records, "    ")
    for record in records:
        yield waiting + ","
        waiting = record
    yield waiting + "\n  ]\n}"


def _json_cell(value: CellValue) -> Any:
    """Exact and long numbers become strings, and so do infinities."""
    if isinstance(value, Estimate):
        return value.decimal
    if isinstance(value, sympy.Basic) or (isinstance(value, float) and not math.isfinite(value)):
        return str(value)
    return value.record if isinstance(value, Written) else value


def _latex(table: Table) -> Iterator[str]:
    columns, batches = _shown(table)
    yield from (f"% {text.printable(line)}" for line in table.heading)
    yield rf"\begin{{tabular}}{{{'l' * len(columns)}}}"
    yield " & ".join(map(latex_text, columns)) + r" \\ \hline"
    yield from (" & ".join(map(_latex_cell, row)) + r" \\" for row in _rows(batches))
    yield r"\end{tabular}"


def _latex_cell(value: CellValue) -> str:
    is_written_number = isinstance(value, Written) and _NUMBER.fullmatch(value)
    if isinstance(value, str | bool | None) and not is_written_number:
        return latex_text(_plain(value))
    if isinstance(value, sympy.Basic) and not value.is_Float:
        return f"${sympy.latex(value)}$"
    if isinstance(value, Estimate):
        return f"${value._latex()}$"
    mantissa, _, exponent = _short(value).lower().replace("inf", r"\infty").partition("e")
    return rf"${mantissa} \times 10^{{{int(exponent)}}}$" if exponent else f"${mantissa}$"


_FORMATS: dict[str, Callable[[Table], Iterator[str]]] = {
    "table": _text,
    "html": _html,
    "csv": _csv,
    "json": _json,
    "latex": _latex,
}


def glance(probability: SupportsFloat) -> str:
    """A probability as a percentage and a bar, unless its error does not allow them.

    >>> glance(0.25)
    ' 25.0% █████'
    """
    if isinstance(probability, Estimate):
        too_rough = probability.places < 3  # A tenth of a percent is the third place.
        if too_rough or probability < probability.error:
            return ""
    percent = f"{float(probability):6.1%}"
    if isinstance(probability, sympy.Float) and probability._prec < dps_to_prec(3):
        percent = " " * len(percent)  # It would show a third digit.
    share = min(max(float(probability), 0), 1)
    blocks, eighths = divmod(round(8 * _BAR_WIDTH * share), 8)
    return f"{percent} {'█' * blocks}{_EIGHTHS[eighths]}".rstrip()
