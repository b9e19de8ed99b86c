"""Which figures there are, what their captions say, and how their panels are arranged."""

import math
from collections.abc import Callable, Sequence
from string import ascii_uppercase
from typing import NamedTuple

from matplotlib.axes import Axes

from symctsn.base.errors import InputError, quote
from symctsn.display.figures import boundaries, densities, equilibria, regions, sizes
from symctsn.model.ensemble import PARAMETERS, Ensemble
from symctsn.model.laws.uniform import Uniform

_EVERYTHING = (*PARAMETERS, "connectivity", "input")


class Design(NamedTuple):
    """A figure. `draw(ax, ensemble, panel)` draws one panel, counted from 0, and labels its keys.

    `uses` names what the figure takes from an ensemble besides the sigmoid. `panel_size` is in
    inches. Panels share one legend, unless each has its `own_legend`, and with `one_scale` they
    share their vertical limits. `filled` panels have no room for a legend inside.
    `varied(ensemble, panel)` is the ensemble that a panel is drawn for.
    """

    title: str
    draw: Callable[[Axes, Ensemble, int], None]
    uses: Sequence[str] = _EVERYTHING
    caption: Ensemble = Ensemble()
    panels: int = 2
    panel_size: tuple[float, float] = (4.6, 3.6)
    own_legend: bool = False
    one_scale: bool = False
    filled: bool = False
    in_3d: Sequence[int] = ()
    varied: Callable[[Ensemble, int], Ensemble] = lambda ensemble, _: ensemble

    def letter(self, panel: int) -> str:
        """A panel's letter; nothing if it is the only one."""
        return ascii_uppercase[panel] if self.panels > 1 else ""


DESIGNS = {
    "1": Design("An element's equilibria", equilibria.draw, uses=()),
    "2": Design(
        "The scaled boundaries of the ACTIVE range",
        boundaries.scaled,
        uses=("bias", "self_weight"),
        caption=Ensemble(self_weight=(-5, 15)),
    ),
    "3": Design(
        "The law of the least input",
        densities.draw,
        uses=("weight", "connectivity"),
        panels=len(densities.COUNTS),
        panel_size=(3.4, 2.4),
    ),
    "4": Design(
        "The chance that every element is ACTIVE",
        sizes.all_active,
        caption=Ensemble(self_weight=(-5, 15)),
        panels=1,
        panel_size=(7.0, 4.0),
    ),
    "5": Design(
        "Saturation regions in bias space",
        regions.draw,
        uses=(),
        panel_size=(4.8, 5.6),
        own_legend=True,
        filled=True,
        in_3d=[1],
    ),
    "6": Design(
        "The chance that $M$ of $N$ elements are ACTIVE",
        sizes.every_curve,
        varied=sizes.varied,
        panels=len(sizes.VARIATIONS),
        panel_size=(3.7, 3.1),
    ),
    "7": Design(
        "Mean boundaries of an element fed by $N - 1$ others that it does not feed",
        sizes.boundaries,
        varied=sizes.varied,
        one_scale=True,
        panels=len(sizes.VARIATIONS),
        panel_size=(3.7, 3.1),
    ),
    "8": Design(
        "The chance that all elements but one are ACTIVE",
        sizes.factors,
        caption=Ensemble(bias=(-20, 20)),
        panel_size=(4.6, 5.0),
        own_legend=True,
    ),
    # The caption gives no ranges. With these, each curve crosses both bias bounds.
    "A1": Design(
        "The area that $F$ integrates",
        boundaries.area,
        uses=("bias", "self_weight"),
        caption=Ensemble(bias=(-3, 3), self_weight=(-2, 15)),
    ),
}


class Chosen(NamedTuple):
    """A whole figure or one panel of it, under its proper name."""

    name: str
    design: Design
    panels: Sequence[int]

    @property
    def grid(self) -> tuple[int, int]:
        """The rows and columns of panels."""
        columns = min(len(self.panels), 3)
        return math.ceil(len(self.panels) / columns), columns

    def check(self, ensemble: Ensemble) -> None:
        """Refuse an ensemble that the figure cannot show. Only curves over N take any law."""
        uses = self.design.uses
        if uses and (ensemble.elements or ensemble.couplings):
            raise InputError(f"Figure {self.name} is for elements that are all alike")
        laws = [getattr(ensemble, name) for name in PARAMETERS if name in uses]
        if uses != _EVERYTHING and (other := [e for e in laws if not isinstance(e, Uniform)]):
            raise InputError(
                f"Figure {self.name} is drawn for uniform ranges, not {other[0]}; "
                "Figures 4, 6, 7 and 8 take any law"
            )


_CHOICES = {
    name: Chosen(name, design, range(design.panels)) for name, design in DESIGNS.items()
} | {
    name + design.letter(panel): Chosen(name + design.letter(panel), design, [panel])
    for name, design in DESIGNS.items()
    for panel in range(design.panels)
}


def read_name(value: object) -> Chosen:
    """A user's name for a figure or a panel, in any letter case."""
    name = (value if isinstance(value, str) else quote(value)).strip().upper()
    if name in _CHOICES:
        return _CHOICES[name]
    whole = name[:-1]
    if whole in DESIGNS and name[-1].isalpha():
        last = DESIGNS[whole].letter(DESIGNS[whole].panels - 1)
        remedy = f"give {whole}" + f", or a panel from {whole}A to {whole}{last}" * bool(last)
    else:
        remedy = f"choose from {', '.join(DESIGNS)}, or name one panel, as in 6C"
    raise InputError(f"unknown figure {quote(value)}; {remedy}")
