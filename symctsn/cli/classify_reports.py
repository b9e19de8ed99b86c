"""What `symctsn classify` prints."""

from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import accumulate, pairwise
from typing import TYPE_CHECKING, Any

from symctsn.base import text
from symctsn.base.formats import Report
from symctsn.base.text import counted, listed
from symctsn.cli import output
from symctsn.empirical.statuses import Classifications, columns
from symctsn.model.ensemble import Ensemble, as_record
from symctsn.sigmoids.sigmoid import Sigmoid

if TYPE_CHECKING:
    from symctsn.empirical.comparison import Comparison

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
        return "\n".join([_overview(sizes, table), "", *map(text.printable, heading)])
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


def against_chance(comparison: "Comparison", result: Classifications, form: str) -> str:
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
        return Report(heading, comparison[0]._fields, comparison, about).render(form)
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
    interval = "[{:.15g}, {:.15g}]".format
    if common := _common_input(table):
        return f"External input assumed: {interval(*common)} for every neuron"
    neurons: dict[tuple[float, float], list[str]] = {}
    triples = zip(table["neuron"], table["input_lower"], table["input_upper"], strict=True)
    for name, lower, upper in dict.fromkeys(triples):
        neurons.setdefault((lower, upper), []).append(name)
    shown = [f"{interval(*ends)} for {listed(names, 20)}" for ends, names in neurons.items()]
    more = f"; and {len(shown) - 20} more intervals" if len(shown) > 20 else ""
    return f"External input assumed: {'; '.join(shown[:20])}{more}"


def _common_input(table: Columns) -> list[float] | None:
    """The interval of every neuron, if they share one."""
    lowers, uppers = set(table["input_lower"]), set(table["input_upper"])
    return [*lowers, *uppers] if len(lowers) == len(uppers) == 1 else None


def _overview(sizes: list[int], table: Columns) -> str:
    """A line for each network, and then how many have each count of ACTIVE neurons."""
    spans = [slice(*ends) for ends in pairwise(accumulate(sizes, initial=0))]
    patterns = [tuple(table["status"][span]) for span in spans]
    counts, widest = Counter(patterns), max(sizes)
    names = list(table["neuron"][spans[sizes.index(widest)]])
    if widest > _WIDEST:
        names = ["ON", "OFF"]
    elif any(table["neuron"][span] != names[:n] for span, n in zip(spans, sizes, strict=True)):
        names = ["statuses", *[""] * (widest - 1)]
    tally: Counter[tuple[int, int]] = Counter()
    rows = []
    for pattern, count in counts.items():
        n, m = len(pattern), pattern.count("ACTIVE")
        tally[n, m] += count
        detail = map(pattern.count, names) if widest > _WIDEST else [*pattern, *[""] * (widest - n)]
        rows.append([f"{m} of {n}", *detail])
    head, *lines = text.aligned(
        ["ACTIVE", *names], rows, range(3 if widest > _WIDEST else 1)
    ).split("\n")
    line_of = dict(zip(counts, lines, strict=True))
    labels = (table["network"][span.start] for span in spans)
    totals = [
        [f"{m} of {n}", count, text.glance(count / len(sizes))]
        for (n, m), count in sorted(tally.items())
    ]
    return "\n\n".join(
        [
            f"Statuses in {counted(len(sizes), 'network')}; --neurons gives the reasons",
            text.aligned(["network", head], zip(labels, map(line_of.get, patterns), strict=True)),
            text.aligned(["ACTIVE", "networks", ""], totals, right=[0, 1]),
        ]
    )
