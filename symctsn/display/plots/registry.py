"""Find a result's picture by its class. A picture is a function of the result and the axes."""

import inspect
from functools import singledispatch
from types import MappingProxyType
from typing import Any

from matplotlib.axes import Axes

from symctsn.base import numbers
from symctsn.base.errors import InputError, quote
from symctsn.display import canvas
from symctsn.display.plots import (
    classification,
    comparison,
    curves,
    density,
    distribution,
    formulas,
    graph,
    joint,
    sample,
    scaling,
    sweep,
    trajectory,
    tuning,
)
from symctsn.element.gaussian.formulas import GaussianFormulas
from symctsn.empirical.agreement import Agreement
from symctsn.empirical.comparison import Comparison
from symctsn.empirical.sampling import Sample
from symctsn.empirical.statuses import Classification, Statuses
from symctsn.model.dynamics import Trajectory
from symctsn.model.laws.law import Law
from symctsn.paper.findings import Audit, Finding
from symctsn.piecewise.density import Density
from symctsn.questions.chi import Chi
from symctsn.questions.density import NamedDensity
from symctsn.questions.distribution import Distribution
from symctsn.questions.elements import ElementProbabilities
from symctsn.questions.probabilities import Probabilities
from symctsn.questions.scaling_results import MeanBoundaries, OneSaturatedFactors
from symctsn.ranges.sweeping.result import Sweep
from symctsn.ranges.tuning.result import Tuning


@singledispatch
def picture(result: Any, ax: Axes | None) -> None:
    """Draw a result. This one is for whatever has no picture."""
    raise InputError(
        f"cannot plot {quote(result)}; give a density, or a result such as that of distribution, "
        "sample or classify. Figure 2 shows F"
    )


picture.register(Density, density.draw)
picture.register(Law, density.draw_law)
picture.register(NamedDensity, density.draw_named)
picture.register(Chi, density.draw_integrand)
picture.register(Distribution, distribution.draw)
picture.register(list | tuple, curves.draw)
picture.register(Probabilities, curves.chart)
picture.register(dict | MappingProxyType, joint.draw)
picture.register(ElementProbabilities, graph.draw)
picture.register(MeanBoundaries, scaling.draw_boundaries)
picture.register(OneSaturatedFactors, scaling.draw_factors)
picture.register(Sample, sample.draw)
picture.register(Agreement, sample.draw_agreement)
picture.register(Classification | Statuses, classification.draw)
picture.register(Comparison, comparison.draw)
picture.register(Trajectory, trajectory.draw)
picture.register(Tuning, tuning.draw)
picture.register(Sweep, sweep.draw)
picture.register(Audit | Finding, formulas.draw_verdicts)
picture.register(GaussianFormulas, formulas.draw_branches)


def plot(result: Any, ax: Axes | None = None, **options: Any) -> Axes:
    """Draw a result of this package on `ax`, or on new axes, and return them.

    This is `result.plot(ax, **options)`, and also takes a plain list of distributions. That gives
    curves over N; pass `by="codimension"` to follow N − M in place of M.
    """
    draw = picture.dispatch(type(result))
    no_curves = draw is curves.draw and {*map(type, result)} != {Distribution}
    if no_curves or (draw is joint.draw and (0, 0) not in result):
        draw = picture.dispatch(object)
    if draw is picture.dispatch(object):
        draw(result, ax)  # Refuses it before a figure is opened.
    signature = inspect.signature(draw)
    try:
        signature.bind(result, ax, **options)
    except TypeError:
        known = list(signature.parameters)[2:]
        unknown = next(name for name in options if name not in known)
        remedy = f"it takes {', '.join(known)}" if known else "restyle the axes that it returns"
        raise InputError(f"this plot has no option {quote(unknown)}; {remedy}") from None
    if "log" in options:
        options["log"] = numbers.flag(options["log"], "log")
    draw(result, ax := canvas.axes(ax), **options)
    return canvas.hand_over(ax)
