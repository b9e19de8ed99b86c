"""Exact densities and saturation probabilities of continuous-time sigmoidal networks.

>>> import symctsn as ct
>>> habit = ct.Ensemble(bias=(-16, 16), weight=(-16, 16), self_weight=(-16, 16))
>>> ct.probability(3, 3, habit, digits=3)
0.227

The names in `__all__` are the public interface; the modules that hold them are private. Each is
imported on first use, which keeps the command line quick to start.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

from symctsn.foundations.version import VERSION as _VERSION

__version__ = _VERSION

_HOMES = {
    "foundations.errors": "SymctsnError InputError LimitError PrecisionError SymctsnWarning",
    "algebra.terms": "x",
    "algebra.piecewise": "PiecewisePolynomial",
    "algebra.boxes": "box_power box_convolution monomial_convolution",
    "model.sigmoid": "Sigmoid",
    "model.fold": "w fold_edge fold_integral fold_inverse",
    "model.ensemble": "Ensemble",
    "model.architecture": "Architecture",
    "model.status": "Status",
    "model.network": "Network",
    "element.inputs": "input_density",
    "element.chi": "chi chi_bounds",
    "element.boundaries": "boundary",
    "element.exact": "chi_exact",
    "element.gaussian": "gaussian_formulas",
    "network.results": "Distribution",
    "network.probabilities": (
        "probability probability_bounds distribution curves joint_distribution "
        "element_probabilities"
    ),
    "network.scaling": "mean_boundaries all_active_factors",
    "network.sampling": "sample",
    "network.classification": "classify",
    "studies.comparison": "compare",
    "studies.audit": "verify",
    "studies.sweeping": "sweep",
    "studies.tuning": "tune",
    "edges.readers": "read_networks read_architecture",
    "edges.plots": "plot",
    "edges.figures": "figure",
}
_HOME_OF = {name: home for home, names in _HOMES.items() for name in names.split()}

__all__ = list(_HOME_OF)

if not _TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in _HOME_OF:
            raise AttributeError(f"module 'symctsn' has no attribute {name!r}")
        globals()[name] = value = getattr(_import_module(f"symctsn.{_HOME_OF[name]}"), name)
        return value

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
