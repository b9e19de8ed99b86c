"""What the Python reference shows: the public names by topic, and the classes of their results."""

import inspect
from functools import cached_property
from importlib import import_module
from typing import Any

from sphinx.pycode import ModuleAnalyzer

import symctsn
from symctsn.base.result import Result
from symctsn.model.laws.law import Law

TOPICS = {
    "Densities": "input_density box_power box_convolution monomial_convolution "
    "PiecewisePolynomial x",
    "Probabilities": "probability probability_bounds distribution curves joint_distribution "
    "element_probabilities sample Distribution ElementProbabilities Sample",
    "Formulas": "probability_formula probability_exact chi_R chi_L gaussian_formulas "
    "GaussianFormulas",
    "The audit": "verify Audit Finding",
    "One element": "chi chi_bounds chi_exact boundary fold_edge fold_integral fold_inverse w",
    "Scaling with N": "mean_boundaries one_saturated_factors MeanBoundaries OneSaturatedFactors "
    "Factors",
    "Ensembles and laws": "Ensemble read_ensemble Uniform Normal Mixture Law Sigmoid",
    "Circuits": "Architecture read_architecture",
    "Choosing ranges": "tune sweep Tuning Sweep",
    "Your own networks": "Network Population read_networks classify compare Status Classification "
    "Classifications Neuron Comparison Tally Trajectory",
    "Tables and pictures": "Result plot figure",
    "Errors": "SymctsnError InputError LimitError PrecisionError SymctsnWarning",
}
NAMES = " ".join(TOPICS.values()).split()

# The module of each class that users meet but do not import, and of the two symbols.
_HOMES = {
    "base.result": "Result",
    "element.gaussian.formulas": "GaussianFormulas",
    "empirical.comparison": "Comparison Tally",
    "empirical.sampling": "Sample",
    "empirical.statuses": "Classification Classifications Neuron",
    "model.dynamics": "Trajectory",
    "model.laws.law": "Law",
    "paper.findings": "Audit Finding",
    "piecewise.terms": "x",
    "questions.elements": "ElementProbabilities",
    "questions.scaling_results": "Factors MeanBoundaries OneSaturatedFactors",
    "ranges.sweeping.result": "Sweep",
    "ranges.tuning.result": "Tuning",
    "sigmoids.fold": "w",
}
_HOME_OF = {name: f"symctsn.{home}" for home, names in _HOMES.items() for name in names.split()}
_OF_LAWS = ("density", "mean", "variance", "moment", "sample", "truncated", "clipped", "plot")


def home(name: str) -> str:
    """The module that defines a name."""
    return _HOME_OF.get(name) or getattr(symctsn, name).__module__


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
