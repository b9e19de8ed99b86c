"""Rows of bare genes, whose size, order and scale the user declares."""

import re
from collections.abc import Iterator, Mapping
from itertools import accumulate, chain, islice
from typing import NamedTuple

import numpy as np

from symctsn.arithmetic.doubles import Doubles
from symctsn.base import numbers
from symctsn.base.errors import InputError, quote
from symctsn.base.text import counted
from symctsn.files import cells, table
from symctsn.files.networks.parameters import SINGULAR, parameter_named, population
from symctsn.files.source import Source
from symctsn.model.network import Population

Scale = tuple[float, float]
"""The values of the genes −1 and 1."""

_AS_WRITTEN = (-1.0, 1.0)
_BRACKETS = " \t[]{}"


class Genotype(NamedTuple):
    """A row's parts in order, each with its number of genes, and the parameters' scales."""

    parts: list[tuple[str, int]]
    scales: dict[str, Scale]


def declare(source: Source, size: int | None, order: object, scale: object) -> Genotype:
    """Check a user's description of the rows."""
    options = {"--size N": size, "--order tau,bias,weights": order, "--scale 16": scale}
    if missing := [option for option, value in options.items() if value is None]:
        raise source.error(
            "found no header with columns such as bias1 and w_1->2; rows of bare genes need "
            f"their size, order, scale (1 if none) and orientation, as in {' '.join(missing)}"
        )
    assert size is not None
    return Genotype(_read_order(order, size), _read_scales(scale))


def read(
    source: Source, genotype: Genotype, orientation: str | None, decimal: str | None
) -> Population:
    """A network from each row, or one from a single column."""
    orientation = source.orientation(orientation)
    starts = list(accumulate((count for _, count in genotype.parts), initial=0))
    spans = {kind: range(*starts[i : i + 2]) for i, (kind, _) in enumerate(genotype.parts)}
    label = spans["id"][0] if "id" in spans else None
    spans = {kind: span for kind, span in spans.items() if kind in SINGULAR}
    start = cells.skip_title(source)
    # A row of two genes such as "1,5" is not a lone number, unless the user says so.
    mark = decimal or (
        "point" if starts[-1] == 2 and len(source.lines[start].split()) == 1 else None
    )
    separator = cells.find_separator(_lines(source, start), mark)
    rows = _even_rows(source, table.rows(source, _lines(source, start), separator))
    first_line, first = next(rows)
    gene_lines = None
    if len(first) == 1:
        column = [(first_line, first), *rows]
        gene_lines, first = [line for line, _ in column], [row[0] for _, row in column]
    if len(first) < starts[-1]:
        cause = f"{counted(len(first), 'gene')} where the size and order need {starts[-1]:,}"
        raise source.error(f"{cause}; check them, or mend the row if it is cut short", first_line)
    used = [position for span in spans.values() for position in span]
    labels: list[str] = []

    def genes() -> Iterator[table.Row]:
        for line, row in chain([(first_line, first)], rows):
            if label is not None:
                labels.append(table.tidy(row[label]))
            yield line, [row[position] for position in used]

    reader = cells.Numbers(source, decimal)
    if gene_lines:
        reader.read([first[i] for i in used], lambda i: (gene_lines[used[i]], "the gene"))
    lines, values = reader.read_rows(genes(), lambda column: f"gene {used[column] + 1}")
    if separator == ",":
        reader.check_unsplit(first, starts[-1], first_line)
    if surplus := len(first) - starts[-1]:
        source.note(f"ignored {counted(surplus, 'more gene')} after the first {starts[-1]:,}")
    blocks = np.split(values, list(accumulate(map(len, spans.values())))[:-1], axis=1)
    parts = _scaled(source, dict(zip(spans, blocks, strict=True)), genotype.scales, lines)
    remedy = "check the order, or give the genes' range, as in --scale tau=0.5:10"
    return population(source, parts, lines, orientation, labels=labels or None, remedy=remedy)


def _lines(source: Source, start: int) -> Iterator[table.Line]:
    """The lines, without the brackets of a printed list."""
    for line, text in table.filled(source, start):
        bare = (
            text.rstrip(_BRACKETS + ",").lstrip(_BRACKETS) if re.search(r"[][{}]", text) else text
        )
        if bare:
            yield line, bare


def _even_rows(source: Source, rows: Iterator[table.Row]) -> Iterator[table.Row]:
    """Rows of one width, less the column numbers that pandas writes above them."""
    head = [(line, table.trimmed(row)) for line, row in islice(rows, 2)]
    first_line, first = head[0]
    counting = [cell.strip() for cell in first] == [str(i) for i in range(len(first))]
    if counting and len(first) > 1 and not all(cell.strip().isdecimal() for cell in head[-1][1]):
        source.note("skipped a row that numbers the columns", head.pop(0)[0])
    for line, row in chain(head, rows):
        if len(row := table.trimmed(row)) != len(first):
            cause = f"{counted(len(row), 'cell')} where line {first_line} has {len(first)}"
            raise source.error(f"{cause}; one of them is ragged or cut short, so mend it", line)
        yield line, row


def _scaled(
    source: Source, genes: dict[str, Doubles], scales: dict[str, Scale], lines: list[int]
) -> dict[str, Doubles]:
    """The parameters that the genes stand for."""
    as_written = scales["weights"] == scales["biases"] == _AS_WRITTEN
    parts = {}
    for kind, block in genes.items():
        if kind not in scales and not as_written:
            if kind == "gains":
                raise InputError("the gains need a scale too, as in gain=1:5, or gain=1 for none")
            source.note("the time constants have no scale, so are set to 1; no status changes")
            continue
        lower, upper = scale = scales.get(kind, _AS_WRITTEN)
        if scale != _AS_WRITTEN and abs(block).max() > 1:
            row, column = np.argwhere(abs(block) > 1)[0]
            cause = f"a {SINGULAR[kind]} gene, {block[row, column]:g}, lies outside [-1, 1]"
            source.note(f"{cause}; if the file is scaled already, give the scale 1", lines[row])
        parts[kind] = (lower + upper) / 2 + (upper - lower) / 2 * block
    return parts


def _read_order(order: object, n: int) -> list[tuple[str, int]]:
    text = ",".join(map(str, order)) if isinstance(order, list | tuple) else str(order)
    parts = []
    for word in re.findall(r"[^\s,]+", text.lower()):
        stem, _, count = word.partition(":")
        kind = "id" if word == "id" else parameter_named(word)
        if stem == "skip":
            parts.append((stem, numbers.whole(count or 1, "the count of skip", least=1)))
        elif kind is None or kind in dict(parts):
            raise InputError(
                f"the order has an unknown or repeated part {quote(word)}; list tau, bias, gain, "
                "weights, id or skip:K, as in tau,bias,weights"
            )
        else:
            parts.append((kind, {"id": 1, "weights": n * n}.get(kind, n)))
    if not {"biases", "weights"} <= dict(parts).keys():
        raise InputError(f"the order {quote(text)} needs bias and weights, as in tau,bias,weights")
    return parts


def _read_scales(scale: object) -> dict[str, Scale]:
    """From `16`, `(lower, upper)`, `"16,tau=0.5:10"`, or a mapping of such values by name."""
    items: list[tuple[object, object]] = [("", scale)]
    if isinstance(scale, Mapping):
        items = list(scale.items())
    elif isinstance(scale, str):
        items = [item.rpartition("=")[::2] for item in scale.split(",")]
    given: dict[str | None, Scale] = {}
    for name, value in items:
        kind = parameter_named(str(name))
        if (name and kind is None) or kind in given:
            raise InputError(
                f"the scale {quote(scale)} has an unknown or repeated part; write it as 16, or as "
                "bias=16,weights=10,tau=0.5:10"
            )
        given[kind] = _read_scale(value)
    common = dict.fromkeys(("biases", "weights"), given[None]) if None in given else {}
    scales = common | {kind: ends for kind, ends in given.items() if kind}
    if not {"biases", "weights"} <= scales.keys():
        raise InputError("the scale must cover bias and weights, as in 16 or bias=16,weights=10")
    return scales


def _read_scale(value: object) -> Scale:
    if isinstance(value, str) and ":" in value:
        value = value.split(":")
    if isinstance(value, list | tuple):
        lower, upper = (numbers.bound(end, "a scale") for end in numbers.pair(value, "a scale"))
    else:
        upper = numbers.bound(value, "a scale")
        lower = -upper
    if lower >= upper:
        raise InputError(f"the scale {quote(value)} must be above 0, or a rising range LO:HI")
    return float(lower), float(upper)
