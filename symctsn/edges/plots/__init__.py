"""Draw any result. Each kind of result has a module here, with a function `draw`."""

from collections.abc import Sequence
from importlib import import_module
from typing import TYPE_CHECKING, Any

from symctsn.algebra.piecewise import PiecewisePolynomial
from symctsn.edges import canvas
from symctsn.foundations.errors import InputError, quote
from symctsn.network.results import Distribution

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
    if module is None:
        raise InputError(f"cannot plot {quote(result)}; give a result of a symctsn function")
    ax = canvas.axes(ax)
    import_module(f"{__name__}.{module}").draw(result, ax, **options)
    return ax


def _all_distributions(items: Sequence[object]) -> bool:
    return bool(items) and all(isinstance(item, Distribution) for item in items)
