"""What several proofs need to know of the edges: that they never rise, and never cross."""

from functools import cache

import sympy

from symctsn.element.symbolic.gaussian.formulas import gaussian_formulas
from symctsn.paper.calls import computed, defined
from symctsn.paper.formula import Formula, Regime, Statement, each
from symctsn.paper.instances import ANY_W
from symctsn.paper.notation import BOTH, R
from symctsn.sigmoids.fold import fold_edge, w

_factored = computed("factored", "#0", lambda _, value: sympy.factor(sympy.cancel(value)))


@cache
def lemma() -> Formula:
    """Each edge is continuous at 4, and its slope is never positive. The two meet at 4, and the gap
    between them grows on either side."""
    slopes = {
        f"{side.name}{hat}": side.declare(defined, f"slope{hat}", latex, [w], slope)(w)
        for side in BOTH
        for hat, latex, slope in (
            ("", r"\tilde I_@'(#0)", lambda name=side.name: fold_edge(name).diff(w)),
            (
                "_hat",
                r"\hat I_@'(#0)",
                lambda name=side.name: gaussian_formulas()[f"I-{name}"].diff(w),
            ),
        )
    }
    slopes["gap"] = (slopes["L"] - slopes["R"]) * (w - 4)
    lines = [Statement(name, _factored(slope) <= 0, sympy.true) for name, slope in slopes.items()]
    for side in BOTH:  # Each straight part, drawn out to 4, meets the start of the curved one.
        hat, edge = side.branch_hat, side.branch
        ends = (2 * edge(3) - edge(2), edge(4), 2 * hat(3) - hat(2), 2 * hat(5) - hat(6))
        lines += [Statement(str(end), end, R.fold(4)) for end in ends]
    regimes = [Regime(values) for values in ANY_W[::2]]
    subject = "that the edges never rise or cross"
    return Formula("edges", "section 2", subject, lines, each(w, [1, "9/2"]), regimes)
