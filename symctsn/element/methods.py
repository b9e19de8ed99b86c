"""The methods for χ, by the names that users give."""

from symctsn.base import numbers
from symctsn.element.closed_form import Certified
from symctsn.element.gaussian.evaluation import Gaussian
from symctsn.element.method import Method
from symctsn.element.quadrature import ByQuadrature
from symctsn.model.element import variants
from symctsn.model.ensemble import Ensemble

METHODS: dict[str, type[Method]] = {
    "quadrature": ByQuadrature,
    "certified": Certified,
    "gaussian": Gaussian,
}


def read_method(value: object, ensemble: Ensemble) -> str:
    """A user's method, refused if it does not accept the ensemble."""
    name = numbers.choice(value, "method", METHODS)
    for element in variants(ensemble):
        METHODS[name].check(element)
    return name


def with_proof(name: str, ensemble: Ensemble) -> str:
    """A proven method that gives the same digits as the one named, if there is one."""
    elements = list(variants(ensemble))
    proven = (n for n, kind in METHODS.items() if kind.proven and all(map(kind.accepts, elements)))
    return name if METHODS[name].proven or METHODS[name].approximation else next(proven, name)
