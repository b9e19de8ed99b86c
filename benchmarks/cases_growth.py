"""Each route at several sizes. `growth.py` draws these."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from cases_core import Work, _loaded
from harness import case


class Curve(NamedTuple):
    sizes: tuple[int, ...]
    work: Callable[[Any, int], object]  # Of the package and N.
    is_named_on_left: bool = False  # In the plot, where another curve passes on its right.


def _weak(ct: Any, n: int) -> Any:
    return ct.Ensemble(weight=(f"-20/{n}", f"20/{n}"))


CURVES = {
    "normal laws": Curve(
        (5, 10, 20, 50, 100),
        lambda ct, n: ct.distribution(n, ct.Ensemble(*[ct.Normal(0, 1)] * 3)),
        is_named_on_left=True,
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


def key(label: str, n: int) -> str:
    return f"growth: {label}: {n}"


def _prepare(curve: Curve, n: int) -> Work:
    ct = _loaded()
    return partial(curve.work, ct, n)


for _label, _curve in CURVES.items():
    for _n in _curve.sizes:
        case(f"N = {_n}, {_label}", key=key(_label, _n))(partial(_prepare, _curve, _n))
