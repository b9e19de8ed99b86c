"""Time each route against N, print the medians, and draw them.

    python benchmarks/growth.py [PICTURE]

The picture is docs/growth.png by default. The cases are in `cases_growth.py`.
"""

import sys
from pathlib import Path

from cases_growth import CURVES, key
from run import measure

_RUNS = 3


def draw(times: dict[str, list[float]], path: Path) -> None:
    """Each curve is named at its end, so colour is not needed to tell them apart."""
    from matplotlib.ticker import StrMethodFormatter

    from symctsn.display import canvas

    with canvas.styled():
        figure = canvas.new_figure()
        ax = figure.add_subplot(xscale="log", yscale="log", xlim=(4, 12_000))
        for (label, found), marker in zip(times.items(), "osD^v", strict=True):
            sizes = CURVES[label].sizes
            ax.plot(sizes, found, marker=marker, markersize=4)
            end = sizes[-1], found[-1]
            shift, side = (-6, "right") if CURVES[label].is_named_on_left else (6, "left")
            ax.annotate(label, end, (shift, 0), textcoords="offset points", ha=side, va="center")
        for axis in (ax.xaxis, ax.yaxis):
            axis.set_major_formatter(StrMethodFormatter("{x:g}"))
        ax.set(xlabel="network size, $N$", ylabel="seconds")
        ax.grid(color="0.92")
        canvas.save(figure, path)


def main(arguments: list[str]) -> None:
    times = {}
    for label, curve in CURVES.items():
        times[label] = [measure(key(label, n), _RUNS).seconds for n in curve.sizes]
        points = (f"N = {n}, {t:.3g} s" for n, t in zip(curve.sizes, times[label], strict=True))
        print(f"{label}: {'; '.join(points)}", flush=True)
    usual = Path(__file__).parents[1] / "docs" / "growth.png"
    draw(times, Path(arguments[0]) if arguments else usual)


if __name__ == "__main__":
    main(sys.argv[1:])
