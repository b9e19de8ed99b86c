"""What a result says of the ensemble and the wiring that it is about."""

from typing import Any

from symctsn.model.architecture import Architecture
from symctsn.model.ensemble import Ensemble, as_record


def heading(title: str, ensemble: Ensemble, network: object = None) -> list[str]:
    """The lines above a table."""
    graph = f", on {network}" if isinstance(network, Architecture) else ""
    return [title + graph, str(ensemble)]


def shifted_terms(ensemble: Ensemble) -> list[str]:
    """With center-crossing, a line for a result that is in terms of inputs or of biases."""
    if not ensemble.center_crossing:
        return []
    return [
        "In shifted terms: each output is measured from the sigmoid's inflection, and each bias "
        "from its center-crossing value"
    ]


def facts(ensemble: Ensemble, network: object = None, **more: Any) -> dict[str, Any]:
    """What JSON says of how its numbers were obtained."""
    if isinstance(network, Architecture):
        more["architecture"] = {"names": network.names, "edges": network.edges, **signs(network)}
    return {"ensemble": as_record(ensemble), **more}


def signs(graph: Architecture) -> dict[str, Any]:
    """A sign for each edge, if any has one, and the self-loops with theirs, if they are listed."""
    record: dict[str, Any] = {}
    if graph.signs:
        record["signs"] = [graph.signs.get(edge, 0) for edge in graph.edges]
    if graph.self_loops is not None:
        record["self_loops"] = [*graph.self_loops.items()]
    return record
