"""The methods for χ, by the names that users give."""

from symctsn.base import numbers
from symctsn.element.methods.direct import Direct
from symctsn.element.methods.gaussian import Gaussian
from symctsn.element.methods.method import Alternatives, Method
from symctsn.element.methods.moments.certified import Certified
from symctsn.element.methods.moments.quadrature import ByQuadrature
from symctsn.element.methods.series.by_series import BySeries
from symctsn.element.methods.tiles.by_tiles import ByTiles
from symctsn.model.element import variants
from symctsn.model.ensemble import Ensemble

METHODS: dict[str, type[Method] | Alternatives] = {
    "quadrature": Alternatives(ByQuadrature, ByTiles, BySeries),
    "certified": Certified,
    "direct": Direct,
    "gaussian": Gaussian,
}

DEFAULT = METHODS["quadrature"]


def read_method(value: object, ensemble: Ensemble) -> str:
    """A user's method, refused if it does not accept the ensemble."""
    name = numbers.choice(value, "method", METHODS)
    for element in variants(ensemble):
        METHODS[name].check(element)
    return name


def with_proof(name: str, ensemble: Ensemble) -> str:
    """A proven method that can stand in for the default. Any other was chosen for its own sake."""
    if METHODS[name] is not DEFAULT:
        return name
    for other_name, other in METHODS.items():
        if other.proven and all(map(other.accepts, variants(ensemble))):
            return other_name
    return name
