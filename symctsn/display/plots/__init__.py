"""Draw any result. Each kind of result has a module here, with a function `draw`."""

import inspect
from collections.abc import Mapping, Sequence
from importlib import import_module
from typing import TYPE_CHECKING, Any

from symctsn.base.errors import InputError, quote
from symctsn.display import canvas
from symctsn.piecewise.polynomial import PiecewisePolynomial
from symctsn.questions.results import Distribution

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MODULES = {
    "Distribution": "distribution",
    "ElementProbabilities": "graph",
    "Sample": "sample",
    "Comparison": "comparison",
    "Trajectory": "trajectory",
    "Classification": "classification",
    "Classifications": "classification",
    "Sweep": "sweep",
    "Tuning": "tuning",
}


def plot(result: Any, ax: "Axes | None" = None, **options: Any) -> "Axes":
    """Draw a result of this package on `ax`, or on new axes, and return them.

    A list of distributions, as from `curves`, gives curves over N; pass `by="codimension"` to
    follow N − M in place of M.
    """
    if isinstance(result, PiecewisePolynomial):
        return result.plot(canvas.axes(ax), **options)
    module = _MODULES.get(type(result).__name__)
    if isinstance(result, list | tuple) and _all_distributions(result):
        module = "curves"
    if isinstance(result, Mapping) and (0, 0) in result:
        module = "joint"
    if module is None:
        raise InputError(
            f"cannot plot {quote(result)}; give a density, or a result of distribution, curves, "
            "joint_distribution, element_probabilities, sample, classify, compare, simulate, tune "
            "or sweep. Figures 2, 7 and 8 show F, the mean boundaries and the factors"
        )
    draw = import_module(f"{__name__}.{module}").draw
    known = list(inspect.signature(draw).parameters)[2:]
    if unknown := [name for name in options if name not in known]:
        remedy = f"it takes {', '.join(known)}" if known else "restyle the axes that it returns"
        raise InputError(f"this plot has no option {quote(unknown[0])}; {remedy}")
    ax = canvas.axes(ax)
    draw(result, ax, **options)
    return ax


def _all_distributions(items: Sequence[object]) -> bool:
    return bool(items) and all(isinstance(item, Distribution) for item in items)
