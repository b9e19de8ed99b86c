"""The statuses of many networks, a line for each."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np

from symctsn.base import text
from symctsn.networks.saturation import ACTIVE, OFF, ON, STATUSES
from symctsn.networks.statuses import COUNT_COLUMNS, UNDECIDED_CELL, Classifications, Statuses
from symctsn.results.formats import render

_WIDEST = 10
"""Neurons of the largest network whose statuses are spelled out on one line."""

Pattern = bytes | tuple[int, ...]
"""A network's status codes; or if any network is wide, its count of each."""


def overview(result: Statuses) -> Iterator[str]:
    """A line for each network, and then how many have each count of ACTIVE neurons."""
    names = result._survey().widest
    wide, alike, width = len(names) > _WIDEST, True, len("network")
    patterns: set[Pattern] = set()
    for batch in result._batches():
        patterns.update(_patterns(batch, wide))
        width = max(width, text.widest(batch._labels))
        places = np.arange(len(batch._names)) - batch._starts[:-1].repeat(np.diff(batch._starts))
        alike = alike and bool((batch._names == np.array(names, object)[places]).all())
    rows = {pattern: _cells(pattern, len(names)) for pattern in patterns}
    names = ["ON", "OFF"] if wide else names if alike else ["statuses", *[""] * (len(names) - 1)]
    head, *lines = text.aligned(["ACTIVE", *names], rows.values(), range(1 + 2 * wide)).split("\n")
    line_of, tally = dict(zip(rows, lines, strict=True)), result._summary()
    title, *assumed = map(text.printable, tally.heading)
    yield f"{title}; --neurons gives the reasons\n"
    counts = list(COUNT_COLUMNS) if result._counted_at else []
    widths = [width, *(max(len(name), len(UNDECIDED_CELL)) for name in counts), 0]
    right = range(1, 1 + len(counts))
    yield from text.padded([[name] for name in ("network", *counts, head)], widths, right)
    for batch in result._batches():
        statuses = map(line_of.get, _patterns(batch, wide))
        numbers = [map(str, column) for column in batch._count_columns(repeats=1)]
        yield from text.padded([batch._labels, *numbers, statuses], widths, right)
    yield "\n" + render(replace(tally, heading=[], legend="\n".join(assumed)), "table")


def _patterns(batch: Classifications, wide: bool) -> Iterator[Pattern]:
    codes = batch._records["status"].tobytes()
    own = (codes[start:end] for start, end in pairwise(batch._starts.tolist()))
    return (tuple(map(each.count, (ON, OFF, ACTIVE))) for each in own) if wide else own


def _cells(pattern: Pattern, widest: int) -> list[object]:
    if isinstance(pattern, tuple):
        return [f"{pattern[ACTIVE]} of {sum(pattern)}", pattern[ON], pattern[OFF]]
    words = [STATUSES[code].value for code in pattern] + [""] * (widest - len(pattern))
    return [f"{pattern.count(ACTIVE)} of {len(pattern)}", *words]
