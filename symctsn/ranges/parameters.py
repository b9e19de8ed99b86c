"""What tuning and sweeping share: the parameter that is varied, and its scale about its centre."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Context
from typing import Any

import sympy

from symctsn.base import numbers
from symctsn.base.errors import InputError
from symctsn.model.architecture import Architecture
from symctsn.model.assignment import Assignment, Catalogue
from symctsn.model.ensemble import Ensemble
from symctsn.model.laws.law import Law
from symctsn.model.laws.normal import Normal
from symctsn.model.laws.uniform import Uniform


def read_parameter(value: object, options: tuple[str, ...]) -> str:
    """The field of `Ensemble` that a user names, with a hyphen or an underscore."""
    name = value.replace("_", "-") if isinstance(value, str) else value
    return numbers.choice(name, "parameter", [*map(option_name, options)]).replace("-", "_")


def option_name(field: str) -> str:
    """A field of `Ensemble` as prose and the command line spell it."""
    return field.replace("_", "-")


def with_law(ensemble: Ensemble, field: str, law: Any) -> Ensemble:
    """The ensemble with another law for its biases, weights or self-weights."""
    return replace(ensemble, **{field: law})


def check_used(networks: Sequence[int | Architecture], ensemble: Ensemble, field: str) -> None:
    """Refuse to vary a law if rules, or the listed self-loops, leave nothing drawn from it."""

    def laws_drawn_from(network: int | Architecture, constant: int) -> set[object]:
        """The laws that the network has, once the varied one is made a constant."""
        catalogue = Catalogue(with_law(ensemble, field, constant))
        assignment = Assignment(catalogue, network)
        if field == "weight":
            weights = catalogue.weights.items
            return {weights[assignment.weight_of.get(edge, 0)] for edge in assignment.edges()}
        elements = [catalogue.kinds.items[kind] for kind in assignment.kind_of]
        return {(element.bias, element.self_weight) for element in elements if not element.clamp}

    rules = ensemble.couplings if field == "weight" else ensemble.elements
    graph = networks[0]
    lists_loops = isinstance(graph, Architecture) and graph.self_loops is not None
    may_be_unused = rules or (field == "self_weight" and lists_loops)
    if not may_be_unused:
        return
    if all(laws_drawn_from(network, 1) == laws_drawn_from(network, 2) for network in networks):
        remedy = "leave out the rule for what is to vary" if rules else "list a self-loop"
        raise InputError(
            f"nothing in this network is drawn from the ensemble's own {option_name(field)} "
            "law, so "
            f"varying it changes nothing; {remedy}"
        )


def about_centre(ensemble: Ensemble, field: str, scale: object) -> Law:
    """The ensemble's law with another scale, and the same shape and centre."""
    law: Law = getattr(ensemble, field)
    size = numbers.bound(scale, f"a {scale_name(law)} of the {law_name(law, field)}")
    if size < 0:
        message = (
            f"the {scale_name(law)} {numbers.plain(size)} of the {law_name(law, field)} is negative"
        )
        if isinstance(law, Uniform):
            message += "; give the distance from its centre to either end"
        raise InputError(message)
    if size == 0 and not isinstance(law, Normal):  # A normal law may itself have no width.
        centre = law.core.centre
        return Uniform._make([centre, centre])
    return law.widened(size)


def scale_name(law: Law) -> str:
    """What the scale of a law is called."""
    return {Uniform: "half-width", Normal: "standard deviation"}.get(type(law), "scale")


def law_name(law: Law, field: str) -> str:
    """A field of `Ensemble` in prose, as a range or a law."""
    return f"{option_name(field)} {'range' if isinstance(law, Uniform) else 'law'}"


def decimal(value: sympy.Rational) -> str:
    """A number for a table's numeric column: exact, or to 17 digits if its decimal never ends.

    >>> decimal(sympy.Rational(-37, 10)), decimal(sympy.Rational(1, 3))
    ('-3.7', '0.33333333333333333')
    """
    if not value.is_Rational:
        return numbers.plain(value) if value.is_infinite else str(value.evalf(17))
    exact = numbers.plain(value)
    return str(Context(prec=17).divide(value.p, value.q)) if "/" in exact else exact
