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

from symctsn.base import text
from symctsn.base.errors import InputError, SymctsnWarning
from symctsn.base.version import VERSION
from symctsn.results.estimate import Estimate
from symctsn.results.table import Cell, Columns, Table, Written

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
_BAR_WIDTH = 20
_EIGHTHS = " ▏▎▍▌▋▊▉"
_SIMPLE = {int, str, NoneType}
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

    def converted(name: str, cells: list[Cell]) -> list[Any]:
        if (kinds := set(map(type, cells))) <= {*_SIMPLE, float, bool}:
            return cells
        if Estimate in kinds:
            return [*map(float, cells)]
        if Written in kinds:  # A sweep repeats a few of these a million times.
            distinct = list(set(cells))
            read = [_number(cell) if isinstance(cell, Written) else cell for cell in distinct]
            return [*map(dict(zip(distinct, converted(name, read), strict=True)).get, cells)]
        if exact or not all(cell is None or getattr(cell, "is_number", False) for cell in cells):
            return cells
        way = 2 * (table.bounds.index(name) % 2) - 1 if name in table.bounds else 0
        return doubles([sympy.nan if cell is None else cell for cell in cells], way)

    return pandas.DataFrame(
        {name: converted(name, each) for name, each in table.by_column().items()}
    )


def doubles(values: Sequence[sympy.Expr], way: int = 0) -> list[float]:
    """The nearest doubles; or with a `way` of −1 or 1, the nearest that are not above, or below."""
    found = [float(value) for value in values]
    if way:
        gaps = (sympy.Rational(a) - sympy.Rational(b) for a, b in zip(values, found, strict=True))
        pairs = zip(found, gaps, strict=True)
        return [math.nextafter(end, way * math.inf) if way * gap > 0 else end for end, gap in pairs]
    if any(abs(b) < sys.float_info.min and a != 0 for a, b in zip(values, found, strict=True)):
        warnings.warn(
            "some values are below the range of doubles, and lose their digits or become 0; the "
            "result itself has them all",
            SymctsnWarning,
            stacklevel=3,
        )
    return found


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


def _plain(value: Cell) -> str:
    return "" if value is None else str(value)


def _short(value: Cell) -> str:
    """For people. A double has six digits, unless it knows its own."""
    rough = isinstance(value, float) and not isinstance(value, Estimate)
    return f"{value:.6g}" if rough else _plain(value)


def _number(cell: Written) -> Any:
    """The number that a cell's text is, if it is one."""
    if not _NUMBER.fullmatch(cell):
        return {"inf": sympy.oo, "-inf": -sympy.oo}.get(cell, str(cell))
    return sympy.Float(cell, max(len(cell), 17)) if "e" in cell.lower() else sympy.Rational(cell)


def _kept(table: Table, omitted: Sequence[str]) -> tuple[list[str], Iterator[Columns]]:
    """The names of the other columns, and their batches."""
    kept = [i for i, name in enumerate(table.columns) if name not in omitted]
    return [table.columns[i] for i in kept], (
        [each[i] for i in kept] for each in table.in_batches()
    )


def _shown(table: Table) -> tuple[list[str], Iterator[Columns]]:
    """The columns that are for people."""
    return _kept(table, [*table.hidden, *table.json_only])


def _as_texts(table: Table) -> Iterator[Columns]:
    """Those as text, with the glance. The first batch is their names."""
    columns, batches = _shown(table)
    yield [[name] for name in columns] + [[""]] * (table.glance is not None)
    for batch in batches:
        texts = [[*map(_short, each)] for each in batch]
        if table.glance is not None:
            shares = batch[columns.index(table.glance)]
            texts.append(["" if share == "…" else glance(share) for share in shares])
        yield texts


def _text(table: Table) -> Iterator[str]:
    first = [getattr(each[0], "record", each[0]) for each in next(_shown(table)[1], []) if each]
    right = [i for i, cell in enumerate(first) if isinstance(cell, int | float)]
    measured = ([*map(text.widest, batch)] for batch in _as_texts(table))
    widths = [*map(max, zip(*measured, strict=True))]
    if heading := "\n".join(map(text.printable, table.heading)):
        yield heading + "\n" * bool(widths)
    for batch in _as_texts(table):
        yield from text.padded(batch, widths, right)
    if table.legend:
        yield "\n" * bool(heading or widths) + table.legend


def _html(table: Table) -> Iterator[str]:
    def line(tag: str, cells: Iterable[str]) -> str:
        texts = (html.escape(cell).replace("$", "<span>$</span>") for cell in cells)
        return "".join(f'<{tag} style="text-align:left">{each}</{tag}>' for each in texts)

    names, *batches = _as_texts(table)
    words = "\n".join(filter(None, [*table.heading, table.legend]))
    if not table.columns:  # A caption is only as wide as its table.
        yield line("p", [words]).replace("\n", "<br>")
        return
    caption = line("caption", [words])
    body = "".join(f"<tr>{line('td', row)}</tr>" for row in _rows(batches))
    head = f"<thead><tr>{line('th', chain(*names))}</tr></thead>"
    yield "<table>{}{}<tbody>{}</tbody></table>".format(caption.replace("\n", "<br>"), head, body)


def _rows(
    batches: Iterable[Columns], written: Callable[[list[Cell]], Iterable[Cell]] = iter
) -> Iterator[tuple[Cell, ...]]:
    """Cells are `written` a column at a time, since there may be millions of rows."""
    return chain.from_iterable(zip(*map(written, batch), strict=True) for batch in batches)


def _csv(table: Table) -> Iterator[str]:
    def quoted(value: Cell) -> str:
        if isinstance(value, Estimate):
            return value.decimal
        shown = spreadsheet_text(_plain(value))
        return '"{}"'.format(shown.replace('"', '""')) if "," in shown or '"' in shown else shown

    def texts(cells: Sequence[Cell]) -> Iterator[str]:
        kinds = set(map(type, cells))
        if kinds <= {*_SIMPLE, Written}:
            return map({cell: quoted(cell) for cell in set(cells)}.__getitem__, cells)
        return map(repr if kinds == {float} else quoted, cells)

    columns, batches = _kept(table, table.json_only)
    return map(",".join, chain([map(quoted, columns)], _rows(batches, texts)))


def _json(table: Table) -> Iterator[str]:
    def texts(cells: Sequence[Cell]) -> Iterator[str]:
        kinds = set(map(type, cells))
        if kinds <= _SIMPLE:
            return map({cell: json.dumps(cell) for cell in set(cells)}.__getitem__, cells)
        if kinds == {float} and math.isfinite(sum(cells)):
            return map(repr, cells)
        return map(json.dumps, map(_json_cell, cells))

    head = json.dumps({"version": VERSION, **table.facts}, indent=2, default=_plain)
    yield f'{head[:-2]},\n  "{table.records}": ['
    keys = (json.dumps(name).replace("%", "%%") for name in table.columns)
    record = "    {" + ", ".join(f"{key}: %s" for key in keys) + "}"
    records = map(record.__mod__, _rows(table.in_batches(), texts))
    last = next(records, "    ")
    for following in records:
        yield last + ","
        last = following
    yield last + "\n  ]\n}"


def _json_cell(value: Cell) -> Any:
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


def _latex_cell(value: Cell) -> str:
    number = isinstance(value, Written) and _NUMBER.fullmatch(value)
    if not number and (value is None or isinstance(value, str | bool)):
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
    if isinstance(probability, Estimate) and (
        probability < probability.error or probability.places < 3
    ):
        return ""
    full, part = divmod(round(8 * _BAR_WIDTH * min(max(float(probability), 0), 1)), 8)
    return f"{float(probability):6.1%} {'█' * full}{_EIGHTHS[part]}".rstrip()
