"""The statuses of many networks, a line for each."""

from dataclasses import replace
from itertools import pairwise

from symctsn.base import text
from symctsn.base.formats import render
from symctsn.empirical.statuses import Classifications, columns

_WIDEST = 10
"""Neurons of the largest network whose statuses are spelled out on one line."""


def overview(result: Classifications) -> str:
    """A line for each network, and then how many have each count of ACTIVE neurons."""
    table, spans = columns(result), [slice(*ends) for ends in pairwise(result._starts.tolist())]
    patterns = [tuple(table["status"][span]) for span in spans]
    names = max((table["neuron"][span] for span in spans), key=len)
    if wide := (widest := len(names)) > _WIDEST:
        names = ["ON", "OFF"]
    elif any(table["neuron"][span] != names[: span.stop - span.start] for span in spans):
        names = ["statuses", *[""] * (widest - 1)]
    rows = {
        pattern: [
            f"{pattern.count('ACTIVE')} of {len(pattern)}",
            *(map(pattern.count, names) if wide else [*pattern, *[""] * (widest - len(pattern))]),
        ]
        for pattern in set(patterns)
    }
    head, *lines = text.aligned(["ACTIVE", *names], rows.values(), range(1 + 2 * wide)).split("\n")
    line_of = dict(zip(rows, lines, strict=True))
    labelled = zip(result._labels, map(line_of.get, patterns), strict=True)
    tally = result._summary()
    title, *assumed = map(text.printable, tally.heading)
    return "\n\n".join(
        [
            f"{title}; --neurons gives the reasons",
            text.aligned(["network", head], labelled),
            render(replace(tally, heading=[], legend="\n".join(assumed)), "table"),
        ]
    )
