"""A logarithmic axis that goes on past the range of doubles.

A coordinate on it is the value itself, so a user's own data and limits land where they should. A
value that no double holds has a stand-in, which no data would be taken for and which keeps the
order: a vast negative number if it is too small, and one near the largest double if too large.
"""

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.scale import ScaleBase
from matplotlib.ticker import FuncFormatter, Locator, MaxNLocator
from matplotlib.transforms import Transform
from numpy.typing import ArrayLike

from symctsn.arithmetic.doubles import Doubles

_LEAST, _MOST = -320, 300  # The exponents of the values that stand for themselves.
_SMALL, _LARGE = 1e100, 10.0**_MOST  # The units of the stand-ins.
_SHALLOW = -250  # Down to this exponent, even the axis's margin needs no stand-in.
_FAR = 4  # Times the least exponent, at which 0 lies.
_FEW_DECADES, _NARROW = 8, 0.5


@np.errstate(under="ignore")
def coordinates(exponents: ArrayLike) -> Doubles:
    """Where 10 to each power lies."""
    given = np.asarray(exponents, float)
    beyond = np.where(given < 0, given * _SMALL, (1 + given.clip(_MOST) - _MOST) * _LARGE)
    usual = given.clip(_LEAST, _MOST)
    return np.asarray(np.where(usual == given, 10**usual, beyond))


@np.errstate(divide="ignore", under="ignore")
def exponents_at(places: ArrayLike) -> Doubles:
    """The inverse of `coordinates`. It is −∞ for a value that is not positive."""
    given = np.asarray(places, float)
    usual = np.where(given > _LARGE, given / _LARGE + _MOST - 1, np.log10(given.clip(0)))
    return np.asarray(np.where(given <= _LEAST * _SMALL, given / _SMALL, usual))


def is_on(ax: Axes) -> bool:
    """Whether the vertical axis has this scale."""
    return isinstance(ax.yaxis.get_transform(), _Logarithm)


def reach(ax: Axes, exponent: float) -> None:
    """Give the vertical axis this scale, fit for values as small as 10 to some power."""
    old = ax.yaxis.get_transform()
    if not isinstance(old, _Logarithm) or exponent < old.least:
        ax.set_yscale(_Scale(min(exponent, _SHALLOW)))
        ax.use_sticky_edges = False
    if not isinstance(old, _Logarithm) and min(ax.get_ylim()) <= 0:
        ax.autoscale(axis="y")


def label(exponent: float, _: object = None) -> str:
    """A tick's text."""
    power = math.floor(exponent + 1e-7)
    factor = round(10 ** float(exponent - power), 5)
    return "$" + rf"{factor:g}\times" * (factor != 1) + f"10^{{{power}}}$"


class _Logarithm(Transform):
    """As on Matplotlib's own scale, what is not positive lies far below everything."""

    input_dims = output_dims = 1
    is_separable = True

    def __init__(self, least: float) -> None:
        super().__init__()
        self.least = least

    def transform_non_affine(self, values: ArrayLike) -> Doubles:
        found = exponents_at(values)
        return np.where(found == -np.inf, _FAR * self.least, found)

    def inverted(self) -> Transform:
        return _Power(self.least)


class _Power(_Logarithm):
    def transform_non_affine(self, values: ArrayLike) -> Doubles:
        return np.where(np.asarray(values) < (_FAR - 0.1) * self.least, 0, coordinates(values))

    def inverted(self) -> Transform:
        return _Logarithm(self.least)


class _Decades(Locator):
    """Ticks at round powers of ten."""

    def __call__(self) -> Any:
        assert self.axis
        return self.tick_values(*sorted(self.axis.get_view_interval()))

    def tick_values(self, vmin: float, vmax: float) -> Any:
        whole = MaxNLocator(7, steps=[1, 2, 5, 10], integer=True, min_n_ticks=1)
        return coordinates(np.unique(np.round(whole.tick_values(*exponents_at([vmin, vmax])))))

    def nonsingular(self, v0: float, v1: float) -> Any:
        """Limits that are apart. The least positive datum replaces one that is not positive."""
        least = self.axis.get_minpos() if self.axis else math.inf
        low, high = exponents_at(sorted((v0, v1)))
        if np.isfinite([low, high]).all() and low < high:
            return min(v0, v1), max(v0, v1)
        high = high if np.isfinite(high) else 0
        low = low if np.isfinite(low) else min(exponents_at(least).item(), high)
        return tuple(coordinates([low, high] if low < high else [high - 1, high + 0.1]))

    def view_limits(self, vmin: float, vmax: float) -> Any:
        """An axis that scales itself spans at least two ticks."""
        vmin, vmax = self.nonsingular(vmin, vmax)
        low, high = exponents_at([vmin, vmax])
        if math.floor(high) > math.ceil(low):
            return vmin, vmax
        top = math.floor((low + high) / 2) + 1
        return tuple(coordinates([min(low, top - 1), max(high, top)]))


class _Multiples(_Decades):
    """Ticks at 2 to 9 times each power, if there are few powers; or evenly, within part of one."""

    def tick_values(self, vmin: float, vmax: float) -> Any:
        ends = exponents_at([vmin, vmax])
        low, high = np.floor(ends)
        if np.ptp(ends) < _NARROW:
            even = np.array(MaxNLocator(5).tick_values(*10 ** (ends - low)))
            return coordinates(low + np.log10(even[even > 0]))
        decades = np.arange(low, high + 1) if high - low <= _FEW_DECADES else np.empty(0)
        return coordinates(np.add.outer(decades, np.log10(range(2, 10))).ravel())

    def text(self, place: float, _: object) -> str:
        """They are labelled only if a user has zoomed in between the powers."""
        assert self.axis
        low, high = sorted(exponents_at(self.axis.get_view_interval()))
        between = math.floor(high + 1e-9) <= math.ceil(low - 1e-9)
        multiple = round(10 ** (exponents_at(place).item() % 1))
        has_room = high - low < _NARROW or multiple in (2, 3, 4, 6)
        return _text(place) if between and has_room else ""


def _text(place: float, _: object = None) -> str:
    exponent = exponents_at(place).item()
    return label(exponent) if math.isfinite(exponent) else ""


class _Scale(ScaleBase):
    def __init__(self, least: float) -> None:
        self._transform = _Logarithm(least)
        # Matplotlib refuses a negative limit, and so a stand-in, on any scale named "log".
        self.name = "log" if least >= _SHALLOW else "powers"

    def get_transform(self) -> Transform:
        return self._transform

    def set_default_locators_and_formatters(self, axis: Axis) -> None:
        axis.set_major_locator(_Decades())
        axis.set_major_formatter(FuncFormatter(_text))
        axis.set_minor_locator(minor := _Multiples())
        axis.set_minor_formatter(FuncFormatter(minor.text))
