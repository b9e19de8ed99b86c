"""Time each route against N, print the medians, and draw them.

    python benchmarks/growth.py [PICTURE]

The picture is docs/growth.png by default. Every run is a fresh process, as in `run.py`.
"""

import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

from cases_core import _loaded

_RUNS = 3


class Curve(NamedTuple):
    sizes: tuple[int, ...]
    work: Callable[[Any, int], object]  # Of the package and N.


def _weak(ct: Any, n: int) -> Any:
    return ct.Ensemble(weight=(f"-20/{n}", f"20/{n}"))


CURVES = {
    "normal laws": Curve(
        (5, 10, 20, 30), lambda ct, n: ct.distribution(n, ct.Ensemble(*[ct.Normal(0, 1)] * 3))
    ),
    "every M": Curve((5, 10, 20, 50, 100, 200), lambda ct, n: ct.distribution(n)),
    "every M, to 1e-9": Curve(
        (10, 30, 100, 300, 1000, 3000),
        lambda ct, n: ct.distribution(n, _weak(ct, n), tolerance="1e-9"),
    ),
    "a ring": Curve(
        (10, 30, 100, 300, 1000), lambda ct, n: ct.distribution(ct.Architecture.ring(n))
    ),
    "M = N − 1 alone": Curve((10, 30, 100, 300, 1000), lambda ct, n: ct.probability(n, n - 1)),
}


def seconds_here(label: str, n: int) -> float:
    ct = _loaded()
    start = time.perf_counter()
    CURVES[label].work(ct, n)
    return time.perf_counter() - start


def seconds(label: str, n: int) -> float:
    """The median of some runs, each in a process of its own."""
    command = [sys.executable, __file__, "--one", label, str(n)]
    return statistics.median(float(subprocess.check_output(command)) for _ in range(_RUNS))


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
            ax.annotate(label, end, (6, 0), textcoords="offset points", va="center")
        for axis in (ax.xaxis, ax.yaxis):
            axis.set_major_formatter(StrMethodFormatter("{x:g}"))
        ax.set(xlabel="network size, $N$", ylabel="seconds")
        ax.grid(color="0.92")
        canvas.save(figure, path)


def main(arguments: list[str]) -> None:
    if arguments[:1] == ["--one"]:
        print(seconds_here(arguments[1], int(arguments[2])))
        return
    times = {}
    for label, curve in CURVES.items():
        times[label] = [seconds(label, n) for n in curve.sizes]
        points = (f"N = {n}, {t:.3g} s" for n, t in zip(curve.sizes, times[label], strict=True))
        print(f"{label}: {'; '.join(points)}", flush=True)
    usual = Path(__file__).parents[1] / "docs" / "growth.png"
    draw(times, Path(arguments[0]) if arguments else usual)


if __name__ == "__main__":
    main(sys.argv[1:])
