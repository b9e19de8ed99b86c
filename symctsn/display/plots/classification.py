"""Why each neuron has its status; or, for many networks, how often it has each."""

from collections import Counter

import numpy as np
from matplotlib.axes import Axes

from symctsn.base.errors import InputError
from symctsn.display import canvas
from symctsn.networks.clamps import CLAMPED_BIAS
from symctsn.networks.saturation import STATUSES
from symctsn.networks.statuses import Classification, Statuses

_MAX_LABELS = 30
_MARKERS = {"ON": ">", "OFF": "<", "ACTIVE": "o"}


def draw(result: Classification | Statuses, ax: Axes) -> None:
    """For one network, each bias against its ACTIVE range. For several, stacked bars."""
    if not result:
        raise InputError("there are no networks to plot; classify at least one")
    if isinstance(result, Classification):
        _ranges(result, ax)
    elif len(result) == 1:
        _ranges(next(result._batches())[0], ax)
    else:
        _shares(result, ax)
    ax.legend(loc="center left", bbox_to_anchor=(1, 0.5), frameon=False)


def _ranges(result: Classification, ax: Axes) -> None:
    rows = np.arange(1, len(result) + 1)
    values = np.array([(neuron.bias, neuron.lower, neuron.upper) for neuron in result])
    finite = values[np.isfinite(values)]
    if (abs(finite) < CLAMPED_BIAS).any():  # A clamp's bias is drawn at the end of the axis.
        finite = finite[abs(finite) < CLAMPED_BIAS]
    room = 0.06 * (np.ptp(finite) or max(abs(finite[0]), 1))
    limits = finite.min() - room, finite.max() + room
    biases, lower, upper = values.clip(*limits).T
    few = len(result) <= _MAX_LABELS
    height, outline = (0.5, "0.55") if few else (1, "none")
    ax.barh(rows, upper - lower, height, lower, fc="0.82", ec=outline, label="ACTIVE range")
    for status, colour in canvas.STATUS_COLOURS.items():
        if (chosen := np.array(result.statuses) == status).any():
            ax.plot(
                biases[chosen],
                rows[chosen],
                _MARKERS[status],
                color=colour,
                markeredgecolor="black",
                markeredgewidth=0.6 if few else 0.2,
                markersize=8 if few else 3,
                label=f"bias: {status}",
                clip_on=False,
            )
    _name_rows([neuron.name for neuron in result], ax)
    ax.set(xlabel="bias", xlim=limits)
    assumed = _assumed(result._in_arrays())
    owner = "" if result.name is None else f"{canvas.literal(result.name)}: "
    ax.set_title(f"{owner}{result.active} of {len(result)} ACTIVE {assumed}", wrap=True)


def _shares(result: Statuses, ax: Axes) -> None:
    tally: Counter[tuple[str, int]] = Counter()
    for batch in result._batches():
        tally.update(zip(batch._names, batch._records["status"].tolist(), strict=True))
    names = list(dict.fromkeys(name for name, _ in tally))
    rows, start = np.arange(1, len(names) + 1), np.zeros(len(names))
    for status, colour in canvas.STATUS_COLOURS.items():
        counts = [tally[name, STATUSES.index(status)] for name in names]
        height = 0.7 if len(names) <= _MAX_LABELS else 1
        ax.barh(rows, counts, height, start, color=colour, label=status)
        start = start + counts
    _name_rows(names, ax)
    canvas.whole_ticks(ax.xaxis)
    ax.set_xlabel("networks")
    ax.set_title(f"Statuses in {len(result):,} networks {_assumed(result)}", wrap=True)


def _assumed(result: Statuses) -> str:
    if not (common := result._survey().common_input):
        return "for each neuron's input interval"
    return "for inputs in [{:g}, {:g}]".format(*common) if any(common) else "at zero input"


def _name_rows(names: list[str], ax: Axes) -> None:
    if few := len(names) <= _MAX_LABELS:
        ax.set_yticks(range(1, len(names) + 1), map(canvas.literal, names))
    ax.set(ylabel="neuron" if few else "neuron, by position", ylim=(len(names) + 0.6, 0.4))
