"""A network's outputs over time."""

from matplotlib.axes import Axes

from symctsn.display import canvas
from symctsn.networks.dynamics import Trajectory

_DASHES = ("-", "--", ":")


def draw(result: Trajectory, ax: Axes) -> None:
    """A curve for each neuron, between the two rails. A legend names up to 18 of them."""
    colours, named = canvas.PALETTE, len(result.names) <= len(canvas.PALETTE) * len(_DASHES)
    lower, upper = float(result.sigmoid.lower), float(result.sigmoid.upper)
    for rail in (lower, upper):
        ax.axhline(rail, color="0.8", lw=0.8, zorder=1)
    curves = ax.plot(result.times, result.outputs, lw=1.5 if named else 0.5)
    for index, curve in enumerate(curves):
        dash, colour = divmod(index, len(colours))
        curve.set(color=colours[colour], linestyle=_DASHES[dash] if named else "-")
    if named:
        names = [canvas.literal(name) for name in result.names]
        ax.legend(
            curves, names, title="neuron", loc="center left", bbox_to_anchor=(1, 0.5), frameon=False
        )
    room = 0.04 * (upper - lower)
    ax.set(xlabel="time", ylabel="output")
    ax.set(xlim=(0, result.times[-1]), ylim=(lower - room, upper + room))
