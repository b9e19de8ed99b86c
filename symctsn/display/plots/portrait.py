"""A network's equilibria: on its phase portrait, or with over two elements, by their outputs."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from symctsn.arithmetic.doubles import Doubles
from symctsn.display import canvas
from symctsn.networks import dynamics
from symctsn.networks.phase.equilibria import Equilibria
from symctsn.networks.phase.runs import attracting_box
from symctsn.sigmoids.doubles import in_doubles

_POINTS = 401  # Along each axis.
_MAX_NAMES = 30
_MAX_LINES = 2000  # Of each kind.
_STYLES: dict[str, dict[str, Any]] = {
    "stable": {"marker": "o", "mfc": "black"},
    "saddle": {"marker": "o", "mfc": "black", "mfcalt": "white", "fillstyle": "left"},
    "unstable": {"marker": "o", "mfc": "white"},
    "undecided": {"marker": "D", "mfc": canvas.ORANGE},
}


def draw(result: Equilibria, ax: Axes) -> None:
    """The flow on a line or in the plane; or a line through each equilibrium's outputs."""
    n = result.network.n
    if n == 1:
        _on_a_line(result, ax)
    elif n == 2:
        _in_the_plane(result, ax)
    else:
        _by_output(result, ax)
    if ax.get_legend_handles_labels()[0]:
        ax.legend(loc="center left", bbox_to_anchor=(1, 0.5), frameon=False)
    canvas.entitle(ax, *result._heading())


def _on_a_line(result: Equilibria, ax: Axes) -> None:
    (states,) = _axes_of_states(result)
    velocity = _velocity(result, states[:, None])[:, 0]
    ax.axhline(0, color=canvas.DARK_GREY, lw=0.8)
    ax.plot(states, velocity, color=canvas.BLUE)
    ends = np.concatenate([states[:1], result.states[:, 0], states[-1:]])
    between = (ends[:-1] + ends[1:]) / 2
    if result.complete:  # Only then has the flow one direction between two that are listed.
        for state, speed in zip(between, _velocity(result, between[:, None])[:, 0], strict=True):
            ax.plot(state, 0, ">" if speed > 0 else "<", color=canvas.DARK_GREY)
    _mark(result, np.column_stack([result.states[:, 0], np.zeros(len(result))]), ax)
    ax.set(xlabel="state, $y$", ylabel=r"$\dot y$", xlim=(states[0], states[-1]))


def _in_the_plane(result: Equilibria, ax: Axes) -> None:
    across, up = _axes_of_states(result)
    velocity = _velocity(result, np.stack(np.meshgrid(across, up), axis=-1))
    names = [canvas.literal(name) for name in result.network.names]
    ax.streamplot(
        across, up, velocity[..., 0], velocity[..., 1], color="0.75", linewidth=0.6, arrowsize=0.8
    )
    for i, (colour, dashes) in enumerate([(canvas.BLUE, "-"), (canvas.VERMILION, "--")]):
        ax.contour(across, up, velocity[..., i], [0], colors=colour, linestyles=dashes, zorder=2.5)
        ax.plot([], [], dashes, color=colour, label=f"nullcline of {names[i]}")
    _mark(result, result.states, ax)
    ax.set(xlabel=f"state of {names[0]}", xlim=across[[0, -1]])
    ax.set(ylabel=f"state of {names[1]}", ylim=up[[0, -1]])


def _by_output(result: Equilibria, ax: Axes) -> None:
    positions, kinds = np.arange(result.network.n), _kinds(result)
    kinds[kinds == "saddle"] = "unstable"
    styles = {"unstable": ("0.7", 0.8), "undecided": (canvas.ORANGE, 1), "stable": (canvas.BLUE, 2)}
    for kind, (colour, width) in styles.items():
        outputs = result.outputs[kinds == kind]
        if len(outputs) > _MAX_LINES:
            canvas.left_out(ax, f"all but {_MAX_LINES} {kind} equilibria")
        lines = np.stack(np.broadcast_arrays(positions, outputs[:_MAX_LINES]), axis=-1)
        if len(lines):
            ax.add_collection(LineCollection([*lines], color=colour, lw=width, label=kind))
    if result.network.n <= _MAX_NAMES:
        names = [canvas.literal(name) for name in result.network.names]
        ax.set_xticks(positions, names, rotation=90 if sum(map(len, names)) > 40 else 0)
    xi = in_doubles(result.sigmoid)
    room = 0.04 * (xi.upper - xi.lower)
    ax.set(xlabel="element", xlim=(-0.3, positions[-1] + 0.3))
    ax.set(ylabel="output", ylim=(xi.lower - room, xi.upper + room))


def _axes_of_states(result: Equilibria) -> list[Doubles]:
    """For each element, states through the range that every run approaches, and a little more."""
    centre, radius = attracting_box(
        result.network.weights, result.input, in_doubles(result.sigmoid)
    )
    radius = 1.2 * np.where(radius > 1e-6 * abs(centre), radius, np.maximum(abs(centre), 1))
    return list(np.linspace(centre - radius, centre + radius, _POINTS).T)


def _velocity(result: Equilibria, states: Doubles) -> Doubles:
    return dynamics.velocity(result.network, in_doubles(result.sigmoid), states, result.input)


def _mark(result: Equilibria, points: Doubles, ax: Axes) -> None:
    kinds = _kinds(result)
    for kind, style in _STYLES.items():
        if (kinds == kind).any():
            where = points[kinds == kind].T
            ax.plot(*where, ls="", color="black", ms=8, zorder=3, label=kind, **style)


def _kinds(result: Equilibria) -> Any:
    """The name of each equilibrium's kind. A saddle has both a stable direction and another."""
    names = {True: "stable", False: "unstable", None: "undecided"}
    kinds = np.array([names[stable] for stable in result.stable], object)
    kinds[(kinds == "unstable") & (result.eigenvalues.real < 0).any(axis=1)] = "saddle"
    return kinds
