"""What the Python reference shows: the public names by topic, and the classes of their results."""

import inspect
from functools import cached_property
from importlib import import_module
from typing import Any

from sphinx.pycode import ModuleAnalyzer

import symctsn
from symctsn.base import pickles
from symctsn.model.laws.law import Law
from symctsn.results.result import Result

TOPICS = {
    "Densities": "input_density box_power box_convolution monomial_convolution "
    "PiecewisePolynomial x",
    "Probabilities": "probability probability_bounds distribution curves joint_distribution "
    "element_probabilities sample Distribution ElementProbabilities Sample",
    "Formulas": "probability_formula probability_exact chi_R chi_L gaussian_formulas "
    "GaussianFormulas",
    "The audit": "verify Audit Finding Steps Step",
    "One element": "chi chi_bounds chi_exact boundary fold_edge fold_integral fold_inverse w",
    "Scaling with N": "mean_boundaries one_saturated_factors MeanBoundaries OneSaturatedFactors "
    "Factors large_n_limit limit_curve LargeNLimit LimitCurve",
    "Ensembles and laws": "Ensemble read_ensemble Uniform Normal Mixture Law Sigmoid",
    "Circuits": "Architecture read_architecture event_probability screen Screen Effect",
    "Choosing ranges": "tune sweep Tuning Sweep",
    "Your own networks": "Network Population read_networks classify compare Status Classification "
    "Classifications Neuron Comparison Tally Trajectory",
    "Dynamics": "draw equilibria portraits Equilibria Equilibrium Census",
    "Tables and pictures": "Result plot figure",
    "Errors": "SymctsnError InputError LimitError PrecisionError SymctsnWarning",
}
NAMES = " ".join(TOPICS.values()).split()

# The modules of the two base classes and the two symbols. A result's class is found as by a pickle.
_HOMES = {
    "Result": "results.result",
    "Law": "model.laws.law",
    "x": "piecewise.terms",
    "w": "sigmoids.fold",
}
_OF_LAWS = ("density", "mean", "variance", "moment", "sample", "truncated", "clipped", "plot")


def home(name: str) -> str:
    """The module that defines a name."""
    if name in _HOMES:
        return f"symctsn.{_HOMES[name]}"
    return (getattr(symctsn, name) if name in symctsn.__all__ else pickles.find(name)).__module__


def find(name: str) -> Any:
    return getattr(import_module(home(name)), name)


def is_symbol(name: str) -> bool:
    return getattr(find(name), "is_Symbol", False) is True


def docstring(name: str) -> str:
    """A symbol cannot hold a docstring, so its own stands under it in the source."""
    if is_symbol(name):
        return "\n".join(ModuleAnalyzer.for_module(home(name)).find_attr_docs()["", name])
    return inspect.getdoc(find(name)) or ""


def members(name: str) -> list[str]:
    """A class's methods and properties, but for those that every result or every law has."""
    if not inspect.isclass(found := find(name)):
        return []
    if issubclass(found, Law):  # Its other members are for the package.
        return [*_OF_LAWS] if found is Law else []
    ours = [each for each in found.__mro__ if each.__module__.startswith("symctsn.")]
    kinds = property, cached_property, classmethod
    return [
        *dict.fromkeys(
            key
            for owner in ours
            if owner is found or owner is not Result
            for key, value in vars(owner).items()
            if not key.startswith("_") and (inspect.isfunction(value) or isinstance(value, kinds))
            if key != "class_key"  # SymPy's.
        )
    ]
