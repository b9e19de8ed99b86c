"""The three answers of `symctsn probability`, each as a report and a picture."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from symctsn.arithmetic.precision import to_bounds, to_float
from symctsn.base.formats import Report
from symctsn.cli import output
from symctsn.model.architecture import Architecture
from symctsn.model.ensemble import Ensemble
from symctsn.questions.enclosure import size_of
from symctsn.questions.probabilities import element_probabilities, enclose, joint_distribution
from symctsn.questions.results import caveat
from symctsn.ranges.parameters import read_active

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
        return output.about(network=network, **self._asdict())


def by_active(networks: Sequence[Network], active: str | None, settings: Settings) -> Answer:
    """P(M = m) for each network, for every m or for the one named."""
    ensemble, digits, method, bistable = settings
    only = None if active is None else read_active(active)
    if only is not None:  # Sizes too small for M are left out of a range.
        networks = [each for each in networks if size_of(each) >= only.k] or networks
    questions = [(each, None if only is None else [only.of(size_of(each))]) for each in networks]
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
        from symctsn.display.plots import curves, distribution

        points = {(n, m): value for n, m, value, *_ in rows}
        if single:
            values = {m: value for (_, m), value in points.items()}
            distribution.bars(values, rows[0][0], ensemble, settings.note, ax)
        else:
            by = "codimension" if only and only.from_top else "dimension"
            curves.chart(points, by, None if only is None else only.k, ensemble, settings.note, ax)

    return report, draw


def by_counts(network: Network, settings: Settings) -> Answer:
    """The joint law of the ON and OFF counts."""
    law, n = joint_distribution(network, **settings._asdict()), size_of(network)
    heading = settings.heading(f"P(U ON and D OFF of {n}{settings.note})", network)
    rows = [[n, on, off, value] for (on, off), value in law.items()]
    columns = ["n", "on", "off", "probability"]
    report = Report(heading, columns, rows, settings.about(network), "probability", ["n"])

    def draw(ax: "Axes") -> None:
        from symctsn.display.plots import joint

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
        from symctsn.display.plots import graph

        graph.draw(result, ax)

    return Report(heading, columns, rows, settings.about(network), "active"), draw
