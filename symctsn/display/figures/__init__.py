"""The paper's figures, computed by the package, for the captions' ranges or for any others."""

from typing import TYPE_CHECKING, Any

from symctsn.display import canvas
from symctsn.display.figures import layout
from symctsn.display.figures.catalogue import read_name
from symctsn.model.ensemble import Ensemble, read_ensemble

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def figure(name: str | int, ensemble: Ensemble | None = None, *, ax: Any = None) -> "Figure":
    """Draw one of the paper's figures, for its ranges or for yours.

    Parameters
    ----------
    name : str or int
        A figure below, or one of its panels, such as "6C" or "A1B".

        - "1", A and B: one element's equilibria, above and below the critical weight.
        - "2", A and B: F on each side, and its approximation.
        - "3", A to I: ρ on side R, with histograms, point masses and normal approximations.
        - "4": P(all ACTIVE) over N, with samples and the Gaussian approximation.
        - "5", A and B: the regions of one network in bias space, in two dimensions and three.
        - "6", A to E: every P(M of N ACTIVE) over N.
        - "7", A to E: the mean boundaries over N.
        - "8", A and B: the factors of Eq. 7.9.
        - "A1", A and B: the area that F integrates.
    ensemble : Ensemble, optional
        It replaces the caption's ranges. Figures 1 and 5 show fixed weights, in proportion to the
        critical weight, so they take only its sigmoid, and never center-crossing. Panels B to E of
        Figures 6 and 7 halve and double its bias and weight ranges about their centres.
    ax : matplotlib.axes.Axes or sequence of them, optional
        Where to draw: one for each panel. 5B needs `projection="3d"`. By default, on a new figure
        of pyplot's.

    Returns
    -------
    matplotlib.figure.Figure
        The figure drawn on.

    Raises
    ------
    InputError
        If the name is unknown, or Figure 2, 3 or A1 is asked of laws that are not uniform.

    Warns
    -----
    SymctsnWarning
        If an approximation does not apply, and so is left out.

    Notes
    -----
    The paper's captions do not give the counts of Figure 3, the spans of N, or the ranges of
    Figure A1. Those are this package's choice.

    Examples
    --------
    >>> import symctsn as ct
    >>> from matplotlib.figure import Figure
    >>> ax = Figure().add_subplot()
    >>> ct.figure("1A", ct.Ensemble(sigmoid="tanh"), ax=ax) is ax.figure
    True
    """
    chosen = read_name(name)
    ensemble = chosen.design.caption if ensemble is None else read_ensemble(ensemble)
    chosen.check(ensemble)
    if ax is not None:
        return layout.draw_on(ax, chosen, ensemble)
    import matplotlib.pyplot as plt

    # A first figure loads the backend, whose settings the style's block would undo as it ends.
    sheet = plt.figure(layout="constrained")
    try:
        with canvas.styled():
            return layout.compose(sheet, chosen, ensemble)
    except BaseException:
        plt.close(sheet)
        raise
