"""The paper's figures, computed by the package, for the captions' ranges or for any others."""

from typing import TYPE_CHECKING, Any

from symctsn.display import canvas
from symctsn.display.figures import layout
from symctsn.display.figures.catalogue import read_name
from symctsn.model.ensemble import Ensemble, read_ensemble

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def figure(name: str | int, ensemble: Ensemble | None = None, *, ax: Any = None) -> "Figure":
    """Draw one of the paper's figures, and return the Matplotlib figure.

    | name | panels | shows |
    |---|---|---|
    | "1" | A, B | one element's equilibria, above and below w* |
    | "2" | A, B | F_R and F_L, and their approximations |
    | "3" | A to I | ρ_R, with histograms and normal approximations |
    | "4" | | P(all ACTIVE) over N, with samples and the Gaussian approximation |
    | "5" | A, B | the regions of one network in bias space; B is in 3-D |
    | "6" | A to E | every P(M of N ACTIVE) over N |
    | "7" | A to E | the mean boundaries over N |
    | "8" | A, B | the factors of Eq. 7.9 |
    | "A1" | A, B | the area that F integrates |

    A name such as "6C" or "A1B" gives that panel alone. `ensemble` replaces the caption's. Figures
    1 and 5 show fixed weights, in proportion to w*, so they take only its sigmoid; panels B to E of
    Figures 6 and 7 halve and double its ranges about their centres. An approximation that does not
    apply is left out, with a `SymctsnWarning`.

    `ax` is the axes to draw on, or a list or array with one for each panel. Without it the figure
    is a new one of pyplot's.

    >>> from matplotlib.figure import Figure
    >>> ax = Figure().add_subplot()
    >>> figure("1A", Ensemble(sigmoid="tanh"), ax=ax) is ax.figure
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
