"""Exact values as heights or as colours, on a linear scale or a logarithmic one."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np
import sympy
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from mpmath import libmp

from symctsn.arithmetic.doubles import Doubles
from symctsn.display import canvas, powers

_SAFE = 1e-300
_WIDE_BARS = 60  # More than this many may be thinner than a pixel.
_OUTLINE = 1.2  # In points.
_LOWEST_BAR = 2e-3  # Of the highest. An outline would make a lower one look higher than it is.


class Scale:
    """Turns values into numbers to draw, and says under `ax` what a logarithm leaves out.

    A value is any real number, or its text. One that is left out becomes NaN. `error` is the
    absolute error of any value that does not carry its own.
    """

    def __init__(self, ax: Axes, log: bool, error: float | None = None) -> None:
        self.ax, self.log, self._error = ax, log, error

    def _levels(self, values: Iterable[Any], zeros: str) -> Doubles:
        """The values themselves, or their exponents."""
        if not self.log:
            return np.array([*map(float, values)])
        levels, causes = [], {}
        for value in values:
            sign, exponent = _in_powers(value)
            error = getattr(value, "error", self._error)
            if error and float(value) <= error:
                causes[f"values below the error of {brief(error)}"] = exponent = math.nan
            elif sign <= 0:
                causes["negative values" if sign else zeros] = exponent = math.nan
            levels.append(exponent)
        for cause in causes:
            canvas.left_out(self.ax, cause)
        return np.array(levels)


class Heights(Scale):
    """Along the vertical axis. Once that is logarithmic, it stays so for every later plot."""

    def __init__(self, ax: Axes, log: bool, error: float | None = None) -> None:
        super().__init__(ax, log or powers.is_on(ax), error)

    def __call__(self, values: Iterable[Any], zeros: str = "exact zeros") -> Doubles:
        levels = self._levels(values, zeros)
        if not self.log:
            return levels
        powers.reach(self.ax, np.nanmin(levels, initial=0))
        return powers.coordinates(levels)

    def plot(self, places: Any, values: Iterable[Any], *form: str, **style: Any) -> Any:
        """A curve. The horizontal axis spans its places, even those whose values are left out."""
        (line,) = self.ax.plot(places, self(values), *form, **style)
        if self.log:
            self.ax.update_datalim([(min(places), 1), (max(places), 1)], updatey=False)
        return line

    def counts(
        self,
        places: Any,
        values: Iterable[Any],
        width: float = 0.8,
        marker: str = "o",
        zeros: str = "counts of zero",
        **style: Any,
    ) -> Any:
        """Bars; or points, since a logarithmic axis has no foot for bars to stand on."""
        if self.log:
            return self.ax.plot(places, self(values, zeros), marker, ms=7, **style)[0]
        bars = self.ax.bar(places, heights := self(values), width, **style)
        if np.ptp(places) > _WIDE_BARS:  # An outline is as thick at any N, so it cannot vanish.
            for place in np.flatnonzero(heights > _LOWEST_BAR * heights.max()):
                bars[place].set(edgecolor=bars[place].get_facecolor(), linewidth=_OUTLINE)
        return bars

    def intervals(self, places: Any, lower: Any, upper: Any, label: str) -> Any:
        """Upright lines. On a logarithmic axis, one that starts at 0 rises from the foot."""
        self.ax.update_datalim([*zip(places, lower, strict=True), *zip(places, upper, strict=True)])
        return self.ax.vlines(places, lower, upper, "black", lw=1, label=label)

    def legend_above(self, **keys: Any) -> None:
        """A legend in one row, with room made for it above the data."""
        if self.log:
            self.ax.margins(y=0.13)
        else:
            self.ax.set_ylim(0, 1.15 * self.ax.get_ylim()[1])
        self.ax.legend(loc="upper center", ncols=3, fontsize="small", frameon=False, **keys)


class Colours(Scale):
    """Of a heat map."""

    def __call__(self, values: Iterable[Any]) -> Doubles:
        return self._levels(values, "exact zeros")

    def norm(self, levels: Doubles) -> Normalize:
        """The span of the colours: from 0, or over whole powers of ten."""
        if not self.log:
            return Normalize(min(0, np.nanmin(levels)), np.nanmax(levels) or 1)
        drawn = levels[np.isfinite(levels)]
        top = math.ceil(drawn.max()) if drawn.size else 0
        return Normalize(math.floor(drawn.min(initial=top - 1)), top)

    def key(self, image: ScalarMappable, beside: Any) -> None:
        """The colour bar, beside some axes."""
        bar = self.ax.figure.colorbar(image, ax=beside, label="probability")
        if self.log:
            canvas.whole_ticks(bar.long_axis)
            bar.long_axis.set_major_formatter(powers.label)


def brief(value: Any, digits: int = 3) -> str:
    """A number of any size, to a few digits, and to none that it lacks."""
    if isinstance(value, sympy.Float):
        digits = min(digits, libmp.prec_to_dps(value._prec))
    if (error := getattr(value, "error", None)) and value < error * 10 ** (digits - 1):
        return str(value)
    sign, exponent = _in_powers(value)
    if not sign or abs(exponent) < 300:
        text = f"{float(value):.{digits}g}".replace("e-0", "e-")
        return f"{1:.{digits - 1}f}" if text == "1" else text  # A bare 1 would claim certainty.
    return str(libmp.to_str(_binary(value), digits))


def _in_powers(value: Any) -> tuple[int, float]:
    """A value's sign, and the common logarithm of its size. NaN stays NaN."""
    rough = float(value)
    if _SAFE < abs(rough) < 1 / _SAFE or math.isnan(rough):
        return -1 if rough < 0 else 1, math.log10(abs(rough))
    negative, mantissa, shift, _ = _binary(value)
    if not mantissa:
        return 0, -math.inf
    return -1 if negative else 1, math.log10(int(mantissa)) + shift * math.log10(2)


def _binary(value: Any) -> Any:
    """As mpmath holds it, with an exponent of any size."""
    if isinstance(value, str):
        return libmp.from_str(value, 53)
    return sympy.Float(sympy.N(value))._mpf_
