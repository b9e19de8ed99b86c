"""What `symctsn classify` prints."""

from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import accumulate, pairwise
from typing import Any

from symctsn.edges.cli import output
from symctsn.edges.readers.source import counted, listed
from symctsn.edges.report import Report
from symctsn.foundations import text
from symctsn.model.ensemble import Ensemble, as_record
from symctsn.model.sigmoid import Sigmoid
from symctsn.network.classification import Classifications, columns
from symctsn.studies.comparison import Comparison, Row

_WIDEST = 10
"""Neurons of the largest network whose statuses are spelled out on one line."""

Columns = Mapping[str, Sequence[Any]]


def statuses(
    result: Classifications, sizes: list[int], ensemble: Ensemble, form: str, by_neuron: bool
) -> str:
    """A row for each neuron; but a table of several networks gives each one line, and a tally."""
    table = columns(result)
    heading = [assumed_input(table)]
    if ensemble.sigmoid != Sigmoid():
        heading.append(f"Sigmoid: {ensemble.sigmoid}")
    if len(result) > 1 and form == "table" and not by_neuron:
        return _overview(result, sizes, table, heading)
    readable = form in ("table", "latex")
    hidden = ["network"] if readable and len(result) == 1 else []
    if hidden:
        title = (
            f"{result[0].name}: {result[0].active} of {counted(len(result[0]), 'neuron')} ACTIVE"
        )
    else:
        title = f"The neurons of {counted(len(result), 'network')}"
    if readable and _common_input(table):
        hidden += ["input_lower", "input_upper"]
    record = as_record(ensemble)
    about = {"sigmoid": record["sigmoid"], "gain": record["gain"], "input": _common_input(table)}
    rows = list(zip(*table.values(), strict=True))
    printed = Report([title, *heading], list(table), rows, about, hidden=hidden).render(form)
    legend = "ON if bias > upper, OFF if bias < lower, and else ACTIVE: not forced to either."
    return f"{printed}\n\n{legend}" if form == "table" else printed


def against_chance(comparison: Comparison, result: Classifications, form: str) -> str:
    """A row for each count M of ACTIVE neurons."""
    table = columns(result)
    networks = counted(comparison.count, "network")
    heading = [
        f"M of {comparison.n} neurons ACTIVE in {networks}, against chance",
        assumed_input(table),
        f"Ensemble: {comparison.ensemble}",
    ]
    if form == "csv":  # Its columns have no place for this.
        output.note(f"note: {heading[1]}")
    about = output.about(
        comparison.ensemble,
        n=comparison.n,
        networks=comparison.count,
        input=_common_input(table),
        test="exact binomial, two-sided",
    )
    if form != "table":
        return Report(heading, Row._fields, comparison, about).render(form)
    rows = [
        (m, seen, f"{seen / comparison.count:.1%}", expected, f"{float(chance):.1%}", p_value)
        for m, seen, expected, chance, p_value in comparison
    ]
    names = ["M", "observed", "share", "expected", "chance", "p-value"]
    legend = "Each p-value is from a two-sided exact binomial test of its row alone."
    return "\n".join(
        [*map(text.printable, heading), "", text.aligned(names, rows, range(6)), "", legend]
    )


def assumed_input(table: Columns) -> str:
    """The intervals of external input under which the statuses hold."""
    neurons: dict[tuple[float, float], dict[str, None]] = {}
    for name, *ends in zip(
        table["neuron"], table["input_lower"], table["input_upper"], strict=True
    ):
        neurons.setdefault((ends[0], ends[1]), {})[name] = None
    spans = {ends: "[{:.15g}, {:.15g}]".format(*ends) for ends in neurons}
    if len(spans) == 1:
        return f"External input assumed: {next(iter(spans.values()))} for every neuron"
    shown = [f"{spans[ends]} for {listed(names)}" for ends, names in list(neurons.items())[:6]]
    more = f"; and {len(spans) - 6} more intervals" if len(spans) > 6 else ""
    return f"External input assumed: {'; '.join(shown)}{more}"


def _common_input(table: Columns) -> list[float] | None:
    """The interval of every neuron, if they share one."""
    lowers, uppers = set(table["input_lower"]), set(table["input_upper"])
    return [*lowers, *uppers] if len(lowers) == len(uppers) == 1 else None


def _overview(result: Classifications, sizes: list[int], table: Columns, heading: list[str]) -> str:
    """A line for each network, and then how many have each count of ACTIVE neurons."""
    spans = [slice(*ends) for ends in pairwise(accumulate(sizes, initial=0))]
    shares = [f"{m} of {n}" for m, n in zip(result.active.tolist(), sizes, strict=True)]
    widest = max(sizes)
    details = [table["status"][span] for span in spans]
    if widest > _WIDEST:
        names, right = ["ON", "OFF"], [1, 2, 3]
        details = [[each.count(status) for status in names] for each in details]
    else:
        names, right = list(table["neuron"][spans[sizes.index(widest)]]), [1]
        if any(table["neuron"][span] != names[:n] for span, n in zip(spans, sizes, strict=True)):
            names = ["statuses", *[""] * (widest - 1)]
        details = [[*each, *[""] * (widest - len(each))] for each in details]
    rows = (
        [table["network"][span.start], share, *detail]
        for span, share, detail in zip(spans, shares, details, strict=True)
    )
    tally = Counter(zip(sizes, result.active.tolist(), strict=True))
    totals = [
        [f"{m} of {n}", count, text.glance(count / len(sizes))]
        for (n, m), count in sorted(tally.items())
    ]
    return "\n".join(
        [
            f"Statuses in {counted(len(sizes), 'network')}; --neurons gives the reasons",
            "",
            text.aligned(["network", "ACTIVE", *names], rows, right),
            "",
            text.aligned(["ACTIVE", "networks", ""], totals, right=[0, 1]),
            "",
            *map(text.printable, heading),
        ]
    )
