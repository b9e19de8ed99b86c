"""Whole distributions of large networks, to an absolute error."""

from typing import Any

from cases_core import Work, _loaded
from harness import case


def _add(key: str, n: int, label: str, laws: Any, tolerance: str = "1e-12", **targets: Any) -> None:
    def prepare() -> Work:
        ct = _loaded()
        return lambda: len(ct.distribution(n, ct.Ensemble(**laws(ct)), tolerance=tolerance))

    case(f"N = {n}, {label}, to {tolerance}", key=f"large_{key}", **targets)(prepare)


def _weights(size: float, **more: Any) -> Any:
    return lambda ct: {"weight": (-size, size), **more}


_add("100", 100, "the paper's ranges", _weights(10), seconds=0.2)
_add("100_weak", 100, "weights ±0.2", _weights(0.2))
_add("weak", 1000, "weights ±0.02", _weights(0.02), seconds=10, megabytes=1000)
_add(
    "sparse",
    1000,
    "connectivity 0.003",
    _weights(10, connectivity=0.003),
    seconds=10,
    megabytes=1000,
)
_add("tanh", 1000, "weights ±0.01, tanh", _weights(0.01, sigmoid="tanh"))
_add(
    "normal",
    1000,
    "normal laws",
    lambda ct: {"bias": ct.Normal(0, 5), "weight": ct.Normal(0, 0.01)},
)
_add("3000", 3000, "weights ±0.007", _weights(0.007), "1e-9", seconds=300, megabytes=2000)


@case("N = 5000, the joint law, to 1e-6", megabytes=2000)
def large_joint() -> Work:
    ct = _loaded()
    return lambda: len(ct.joint_distribution(5000, tolerance="1e-6"))
