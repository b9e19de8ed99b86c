"""Find a result's picture by its class. A picture is a function of the result and the axes."""

import inspect
from functools import singledispatch
from types import MappingProxyType
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from symctsn.base import numbers
from symctsn.base.docstrings import documented
from symctsn.base.errors import InputError, quote
from symctsn.display import canvas, subplots
from symctsn.display.plots import (
    census,
    classification,
    comparison,
    curves,
    density,
    distribution,
    elements,
    formulas,
    joint,
    limit,
    portrait,
    sample,
    scaling,
    screen,
    sweep,
    trajectory,
    tuning,
)
from symctsn.element.symbolic.gaussian.formulas import GaussianFormulas
from symctsn.model.laws.law import Law
from symctsn.networks.agreement import Agreement
from symctsn.networks.comparison import Comparison
from symctsn.networks.dynamics import Trajectory
from symctsn.networks.phase.census import Census
from symctsn.networks.phase.equilibria import Equilibria
from symctsn.networks.sampling import Sample
from symctsn.networks.statuses import Classification, Statuses
from symctsn.paper.findings import Audit, Finding
from symctsn.piecewise.density import Density
from symctsn.questions.chi import Chi
from symctsn.questions.density import NamedDensity
from symctsn.questions.distribution import Distribution
from symctsn.questions.elements import ElementProbabilities
from symctsn.questions.limit.result import LargeNLimit
from symctsn.questions.probabilities import Probabilities
from symctsn.questions.scaling_results import MeanBoundaries, OneSaturatedFactors
from symctsn.ranges.sweeping.result import Sweep
from symctsn.ranges.transitions.result import LimitCurve
from symctsn.ranges.tuning.result import Tuning
from symctsn.screens.result import Screen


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
picture.register(ElementProbabilities, elements.draw)
picture.register(Screen, screen.draw)
picture.register(MeanBoundaries, scaling.draw_boundaries)
picture.register(OneSaturatedFactors, scaling.draw_factors)
picture.register(LargeNLimit, limit.draw)
picture.register(LimitCurve, limit.draw_curve)
picture.register(Sample, sample.draw)
picture.register(Agreement, sample.draw_agreement)
picture.register(Classification | Statuses, classification.draw)
picture.register(Comparison, comparison.draw)
picture.register(Trajectory, trajectory.draw)
picture.register(Equilibria, portrait.draw)
picture.register(Census, census.draw)
picture.register(Tuning, tuning.draw)
picture.register(Sweep, sweep.draw)
picture.register(Audit | Finding, formulas.draw_verdicts)
picture.register(GaussianFormulas, formulas.draw_branches)


@documented
def plot(result: Any, ax: Axes | None = None, **options: Any) -> Axes:
    """Draw a result of this package. `result.plot(...)` is the same.

    Parameters
    ----------
    result : Result or Law or list of Distribution
        What to draw. Those marked "log" take that option.

        - A density or a law: its curve, and for each point mass a labelled arrow, as long as
          the mass is large. It takes the properties of a line, such as `color`; log.
        - A distribution: bars; log.
        - `curves`, or a list of distributions: curves over N. `by` is "dimension" or
          "codimension", and `show` lists the values of M, or of N − M, to draw; log.
        - `joint_distribution`: a heat map, with an optional `title`; log.
        - `element_probabilities`: the graph in layers, with cycles boxed, T-bars for inhibition,
          and each element's chances as a pie. Past 150 elements, sorted bars instead. `kind`,
          "graph" or "bars", chooses.
        - `screen`: the largest differences, as ranked bars.
        - `sample`: bars with intervals. `exact`, a distribution, adds markers; log.
        - `sweep`: `kind` is "curves" or "heatmap", and `m` chooses one M; log.
        - `tune`: the curve that it scanned; log.
        - `classify` and `Network.simulate`: biases among their boundaries; outputs over time.
        - `equilibria`: for one or two elements the phase portrait, and else each one's outputs.
        - `portraits`: the share with each number of stable equilibria, overall and by M; log.
        - `compare`: the counts, beside those of chance; log.
        - `mean_boundaries`: the curves of Figure 7.
        - `one_saturated_factors`: those of Figure 8A, or with `products=True`, 8B; log.
        - `large_n_limit`: a bar for each share.
        - `limit_curve`: the three shares, with each jump marked. `sizes` lists sizes N whose mean
          ACTIVE share is laid over them; log.
        - `verify` and `gaussian_formulas`: the count of each verdict; the straightened fold.
    ax
    **options
        Those above. With `log=True` the scale is logarithmic, and bars become points. It leaves
        out zeros, negative values and those within a tolerance's error, and says so under the
        axes. Later plots on those axes keep the scale.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on. Their coordinates are the values, so `ax.plot` adds your own data. On a
        logarithmic scale, a value below 1e-320 or above 1e300 is drawn at its true height, but
        its line holds a stand-in. Do not then call `set_yscale` or `semilogy`, which misread it.

    Raises
    ------
    InputError
        If the result has no picture, or its picture has no such option.
    LimitError
        If a density is past the range of doubles on a linear scale, or a sweep needs too many
        panels.

    See Also
    --------
    figure : The paper's own figures.

    Notes
    -----
    The curves over N are those of the paper's Figure 6.

    Examples
    --------
    >>> import symctsn as ct
    >>> from matplotlib.figure import Figure
    >>> ax = ct.plot(ct.distribution(20), Figure().add_subplot(), log=True)
    >>> ax.get_yscale(), ax.get_ylabel()
    ('log', 'probability')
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
    for name, parameter in signature.parameters.items():
        if parameter.annotation is bool and name in options:
            options[name] = numbers.flag(options[name], name)
    with np.errstate(under="ignore"):
        draw(result, ax := canvas.axes(ax), **options)
    subplots.fit(ax)
    return canvas.hand_over(ax)
