"""Results that are formulas: the audit's verdicts, and the approximation's straight fold."""

from collections import Counter

import numpy as np
from matplotlib.axes import Axes

from symctsn.display import canvas
from symctsn.element.symbolic.gaussian.formulas import GaussianFormulas
from symctsn.paper.findings import VERDICTS, Audit, Finding
from symctsn.sigmoids.fold_doubles import fold_values
from symctsn.sigmoids.sides import SIDES
from symctsn.sigmoids.sigmoid import Sigmoid


def draw_verdicts(result: Audit | Finding, ax: Axes) -> None:
    """A bar for each verdict, divided by the evidence."""
    findings = result.values() if isinstance(result, Audit) else [result]
    counts = Counter((each.evidence, each.verdict) for each in findings)
    start = np.zeros(len(VERDICTS))
    for evidence, colour in zip(sorted({each for each, _ in counts}), canvas.PALETTE, strict=False):
        lengths = [counts[evidence, verdict] for verdict in VERDICTS]
        ax.barh(VERDICTS, lengths, left=start, color=colour, label=evidence)
        start = start + lengths
    canvas.whole_ticks(ax.xaxis)
    ax.set(xlabel="formulas", title="Verdicts on the printed formulas", yinverted=True)
    ax.legend(title="evidence")


def draw_branches(result: GaussianFormulas, ax: Axes) -> None:
    """Î, from which every other formula follows, beside the true fold."""
    weights, w = np.linspace(-4, 16, 101), result.symbols["w"]
    for side, colour in zip(SIDES, (canvas.VERMILION, canvas.BLUE), strict=True):
        true = fold_values(side, Sigmoid(), weights).value
        straight = [float(result[f"I-{side}"].subs(w, weight)) for weight in weights]
        ax.plot(weights, true, color=colour, label=rf"$\tilde I_{side}$")
        ax.plot(weights, straight, "--", color=colour, label=rf"$\hat I_{side}$")
    title = "The fold, and its straight approximation"
    ax.set(xlabel="self-weight, $w$", ylabel="net input", title=title)
    ax.legend()
