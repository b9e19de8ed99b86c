"""Words and shades that the figures share."""

import warnings
from collections.abc import Iterable
from typing import Any

from symctsn.base import numbers
from symctsn.base.errors import SymctsnWarning
from symctsn.element.methods.gaussian import Gaussian
from symctsn.model.element import usual_element
from symctsn.model.ensemble import CENTER_CROSSING, Ensemble
from symctsn.model.interval import Interval
from symctsn.model.laws.law import Law

_MAX_EXACT = 9  # Characters of a bound that is shown exactly.


def describe(ensemble: Ensemble, fields: Iterable[str]) -> str:
    """Some fields of an ensemble, short enough for a title. Full connectivity goes unsaid."""
    parts = []
    for name in fields:
        value = getattr(ensemble, name)
        if isinstance(value, Law):
            shown = interval(value) if isinstance(value, Interval) else value
            parts.append(f"{name.replace('_', '-')} {shown}")
        elif name == "sigmoid":
            parts.append(f"sigmoid {value}")
        elif name == "input":
            parts += [f"input {interval(value)}"] * any(value)
        elif name == "center_crossing":
            if value:
                parts.append(CENTER_CROSSING)
        elif value != 1:
            parts.append(f"{name} {short(value)}")
    return ", ".join(parts)


def interval(ends: Interval) -> str:
    """A range for a label."""
    return f"[{short(ends.lower)}, {short(ends.upper)}]"


def short(value: Any) -> str:
    """A number for a label: exact if that is brief, and otherwise to three digits."""
    text = numbers.plain(value) if getattr(value, "is_Rational", False) else ""
    text = text if 0 < len(text) <= _MAX_EXACT else f"{float(value):.3g}"
    return text.replace("-", "−")


def has_approximation(ensemble: Ensemble) -> bool:
    """Whether section 8's approximation applies. If not, warn that it is left out."""
    if not (applies := Gaussian.accepts(usual_element(ensemble))):
        nominal = Ensemble(sigmoid=ensemble.sigmoid, center_crossing=ensemble.center_crossing)
        element = usual_element(nominal)
        cause = "these laws" if Gaussian.accepts(element) else f"the sigmoid {element.sigmoid}"
        warnings.warn(
            f"the approximation of section 8 does not apply to {cause}, so it is not drawn",
            SymctsnWarning,
            stacklevel=2,
        )
    return applies
