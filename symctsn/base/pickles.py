"""Pickles that do not depend on where a class is kept.

An ordinary pickle holds the module and the name of a class, so it breaks when the class moves. Ours
hold one function, `symctsn._find`, and the bare name of the class, which is permanent. `_HOMES`
says where each name is today. A law needs no line there: it is looked for in the folder of laws.

Release 0.1.0 wrote ordinary pickles, and a function or a class itself is still pickled in that way.
So `StandIns` answers for the modules that are gone.
"""

import copyreg
import pkgutil
import sys
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any, TypeVar

Class = TypeVar("Class", bound=type)

_HOMES = {
    "base.errors": "SymctsnError InputError LimitError PrecisionError UnknownFormula "
    "SymctsnWarning",
    "results.estimate": "Estimate",
    "base.frozen": "Frozen",
    "base.pickles": "blank",
    "arithmetic.balls": "Root",
    "piecewise.integral": "Integral",
    "piecewise.normal": "PiecewiseNormal",
    "piecewise.pieces": "Piece",
    "piecewise.printing": "Heaviside",
    "piecewise.segments": "Segment",
    "piecewise.combination": "Combination",
    "piecewise.convolution": "Convolution",
    "piecewise.density": "Cumulative",
    "piecewise.numerical": "Quantity",
    "piecewise.polynomial": "PiecewisePolynomial from_terms",
    "piecewise.variable": "re",
    "sigmoids.fold_root": "FoldRoot",
    "sigmoids.lambert": "LambertW",
    "sigmoids.sigmoid": "Sigmoid",
    "model.architecture": "Architecture",
    "model.clamp": "Clamp",
    "networks.dynamics": "Trajectory",
    "model.ensemble": "Ensemble",
    "model.interval": "Interval",
    "model.rules": "CouplingRule ElementRule",
    "networks.network": "Network Population",
    "model.status": "Chances Status",
    "element.boundaries": "_numerical",
    "element.symbolic.closed_form": "Add Mul Piecewise Pow",
    "element.symbolic.gaussian.formulas": "GaussianFormulas",
    "element.symbols": "chi_L chi_R",
    "questions.distribution": "Curves Distribution",
    "questions.elements": "ElementProbabilities",
    "questions.joint": "JointDistribution",
    "questions.limit.result": "LargeNLimit",
    "questions.scaling_results": "Factors MeanBoundaries OneSaturatedFactors",
    "questions.settings": "Active Settings",
    "networks.comparison": "Comparison Tally",
    "networks.phase.census": "Census",
    "networks.phase.equilibria": "Equilibria Equilibrium",
    "networks.sampling": "Sample",
    "networks.statuses": "Classification Classifications Neuron",
    "ranges.sweeping.grid": "Grid",
    "ranges.sweeping.result": "ErrorRow LawRow Row Sweep",
    "ranges.transitions.family": "Family",
    "ranges.transitions.result": "LimitCurve",
    "ranges.tuning.goal": "Goal",
    "ranges.tuning.result": "Tuning",
    "screens.result": "Effect Screen",
    "paper.comparison": "Counterexample",
    "paper.findings": "Audit CheckedLine Finding",
    "paper.steps": "Step Steps",
    "paper.verbatim": "rebuild",
}
_HOME_OF = {name: f"symctsn.{home}" for home, names in _HOMES.items() for name in names.split()}

_LAWS = "symctsn.model.laws"

# The folders and modules of earlier releases that are gone, and the names that changed.
_GONE = [
    "algebra",
    "edges",
    "empirical",
    "foundations",
    "network",
    "studies",
    "element.chi",
    "element.exact",
    "element.gaussian",
    "model.dynamics",
    "model.fold",
    "model.lambert",
    "model.network",
    "model.sigmoid",
]
_RENAMED = {
    "algebra.piecewise._restore": "from_terms",
    "studies.comparison.Row": "Tally",
    "studies.tuning.problem.Problem": "Goal",
}


def find(name: str) -> Any:
    """The class or function that pickles know by a name."""
    if name in _HOME_OF:
        return getattr(import_module(_HOME_OF[name]), name)
    if name in laws_by_name():
        return laws_by_name()[name]
    raise AttributeError(f"symctsn has no stored {name!r}; a later release may have")


@cache
def laws_by_name() -> dict[str, type]:
    """Import every module in the folder of laws, and give the classes that they define."""
    classes = {}
    for entry in pkgutil.iter_modules(import_module(_LAWS).__path__):
        module = import_module(f"{_LAWS}.{entry.name}")
        for name, value in vars(module).items():
            if isinstance(value, type) and value.__module__ == module.__name__:
                classes[name] = value
    return classes


def _has_permanent_name(kind: type) -> bool:
    """Whether `find` knows a class. It does not know one that a user has derived from ours."""
    module = kind.__module__
    return _HOME_OF.get(kind.__name__) == module or module.startswith(f"{_LAWS}.")


@dataclass(frozen=True)
class Named:
    """A class or function that is pickled as its name. Loading gives the thing itself."""

    name: str

    def __call__(self, *arguments: object) -> Any:
        return find(self.name)(*arguments)

    def __reduce__(self) -> tuple[Any, ...]:
        return sys.modules["symctsn"]._find, (self.name,)


def stored(kind: Class) -> Class:
    """Make a class, and those derived from it, pickle under their permanent names."""
    usual_reduce: Any = kind.__reduce_ex__

    def reduce(self: object, protocol: int) -> Any:
        recipe = usual_reduce(self, max(protocol, 2))
        if not _has_permanent_name(type(self)):
            return recipe
        make, arguments, *state = recipe
        if make is copyreg.__newobj__:  # type: ignore[attr-defined]
            # Its first argument is the class, which gives way to its name.
            return Named("blank"), (type(self).__name__, *arguments[1:]), *state
        return Named(make.__name__), arguments, *state

    kind.__reduce_ex__ = reduce  # type: ignore[assignment]
    return kind


def blank(name: str, *arguments: object) -> Any:
    """An instance whose state is yet to be set, as pickle makes one."""
    kind = find(name)
    return kind.__new__(kind, *arguments)


class StandIns:
    """An import hook for the modules that are gone. They hold only what pickles ask of them."""

    def find_spec(self, module: str, *_: object) -> ModuleSpec | None:
        gone = any(f"{module}.".startswith(f"symctsn.{old}.") for old in _GONE)
        return ModuleSpec(module, self, is_package=True) if gone else None  # type: ignore[arg-type]

    def create_module(self, _: ModuleSpec) -> None:
        """An ordinary module will do."""

    def exec_module(self, module: ModuleType) -> None:
        old = module.__name__.removeprefix("symctsn.")

        def attribute(name: str) -> Any:
            package = sys.modules["symctsn"]
            if name in package.__all__:  # Public functions have no line in `_HOMES`.
                return getattr(package, name)
            return find(_RENAMED.get(f"{old}.{name}", name))

        vars(module)["__getattr__"] = attribute
