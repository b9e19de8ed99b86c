"""The three answers of `symctsn probability`, each as a report and a picture."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from symctsn.edges.cli import output
from symctsn.edges.report import Report
from symctsn.foundations import numbers
from symctsn.foundations.errors import InputError
from symctsn.foundations.precision import to_bounds, to_float
from symctsn.model.architecture import Architecture
from symctsn.model.ensemble import Ensemble
from symctsn.network.probabilities import element_probabilities, enclose, joint_distribution
from symctsn.network.results import caveat
from symctsn.network.solver import size_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Network = int | Architecture
Answer = tuple[Report, Callable[["Axes"], object]]


class Settings(NamedTuple):
    """The options that all three answers take."""

    ensemble: Ensemble
    digits: int
    method: str
    bistable: bool

    @property
    def note(self) -> str:
        return caveat(self.method, self.bistable)

    def heading(self, title: str, network: Network) -> list[str]:
        graph = f", on {network}" if isinstance(network, Architecture) else ""
        return [title + graph, str(self.ensemble)]

    def about(self, network: Network) -> dict[str, Any]:
        facts = output.about(**self._asdict())
        if isinstance(network, Architecture):
            facts["architecture"] = {"names": network.names, "edges": network.edges}
        return facts


def by_active(networks: Sequence[Network], active: str | None, settings: Settings) -> Answer:
    """P(M = m) for each network, for every m or for the one named."""
    ensemble, digits, method, bistable = settings
    by, k = _read_active(active)
    if k is not None and len(networks) > 1:  # Sizes too small for M are left out of a range.
        networks = [network for network in networks if size_of(network) >= k] or networks
    if by == "codimension" and k is not None and k > (n := size_of(networks[-1])):
        raise InputError(f"M = N-{k} is negative for N = {n}; give M from 0 to {n}")
    questions = [
        (each, None if k is None else [k if by == "dimension" else size_of(each) - k])
        for each in networks
    ]
    found = enclose(questions, ensemble, digits, method, bistable)
    extra = ["lower", "upper"] if method == "certified" else []
    rows = [
        [size_of(network), m, to_float(ball, digits), *(to_bounds(ball, digits) if extra else ())]
        for network, balls in zip(networks, found, strict=True)
        for m, ball in balls.items()
    ]
    single = len(networks) == 1
    title = f"P(M of {rows[0][0] if single else 'N'} ACTIVE{settings.note})"
    report = Report(
        settings.heading(title, networks[0]),
        ["n", "m", "probability", *extra],
        rows,
        settings.about(networks[0]),
        glance="probability",
        hidden=["n"] if single else [],
        json_only=extra,
    )

    def draw(ax: "Axes") -> None:
        from symctsn.edges.plots import curves, distribution

        points = {(n, m): value for n, m, value, *_ in rows}
        if single:
            values = {m: value for (_, m), value in points.items()}
            distribution.bars(values, rows[0][0], ensemble, settings.note, ax)
        else:
            curves.chart(points, by, k, ensemble, settings.note, ax)

    return report, draw


def by_counts(network: Network, settings: Settings) -> Answer:
    """The joint law of the ON and OFF counts."""
    law, n = joint_distribution(network, **settings._asdict()), size_of(network)
    heading = settings.heading(f"P(U ON and D OFF of {n}{settings.note})", network)
    rows = [[n, on, off, value] for (on, off), value in law.items()]
    columns = ["n", "on", "off", "probability"]
    report = Report(heading, columns, rows, settings.about(network), "probability", ["n"])

    def draw(ax: "Axes") -> None:
        from symctsn.edges.plots import joint

        joint.draw(law, ax, "\n".join(heading))

    return report, draw


def by_element(network: Network, settings: Settings) -> Answer:
    """Each element's own chances."""
    ensemble, digits, method, _ = settings
    result = element_probabilities(network, ensemble, digits=digits, method=method)
    heading = settings.heading(f"Each element's status{settings.note}", network)
    rows = [[name, *each] for name, each in zip(result.architecture.names, result, strict=True)]
    columns = ["element", "on", "off", "active"]

    def draw(ax: "Axes") -> None:
        from symctsn.edges.plots import graph

        graph.draw(result, ax)

    return Report(heading, columns, rows, settings.about(network), "active"), draw


def _read_active(text: str | None) -> tuple[str, int | None]:
    """M as a count, or as N or N-K."""
    if text is None:
        return "dimension", None
    name, minus, gap = text.replace(" ", "").upper().partition("-")
    if name == "N":
        return "codimension", numbers.whole(gap, "the K of N-K") if minus else 0
    return "dimension", numbers.whole(text, "M")
