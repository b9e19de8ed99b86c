"""Whole distributions for other laws than the paper's."""

from collections.abc import Callable
from functools import partial
from typing import Any

from cases_core import Work, _loaded
from harness import case


def _normal(ct: Any) -> Any:
    return ct.Ensemble(*[ct.Normal(0, 1)] * 3)


def _unequal(ct: Any) -> Any:
    return ct.Ensemble(ct.Normal(0, 1), ct.Normal(0, 5), ct.Normal(0, 5))


def _normal_tanh(ct: Any) -> Any:
    return ct.Ensemble(*[ct.Normal(0, 1)] * 3, "tanh")


def _neat(ct: Any) -> Any:
    return ct.Ensemble(*[ct.Normal(0, 1).clipped(-30, 30)] * 3, ct.Sigmoid("logistic", gain=5))


def _truncated(ct: Any) -> Any:
    return ct.Ensemble(*[ct.Normal(0, 1).truncated(-3, 3)] * 3)


def _mixture(ct: Any) -> Any:
    return ct.Ensemble(weight=ct.Mixture([((-8, -2), "1/4"), ((1, 5), "1/2"), (0, "1/4")]))


def _dale(ct: Any) -> Any:
    return ct.Ensemble(couplings={(range(16), ...): (0, 5), (range(16, 20), ...): (-12, 0)})


def _add(label: str, n: int, laws: Callable[[Any], Any], digits: int = 30, **targets: Any) -> None:
    def prepare() -> Work:
        ct = _loaded()
        return lambda: list(ct.distribution(n, laws(ct), digits=digits))

    case(f"N = {n}, {label}", key=f"{laws.__name__[1:]}{n}_{digits}", **targets)(prepare)


_targeted = partial(_add, megabytes=1000)
_targeted("all three laws normal", 10, _normal, seconds=3)
_targeted("all three laws normal", 30, _normal, seconds=30)
_add("all three laws normal", 100, _normal)
_add("all three laws normal, at 100 digits", 10, _normal, digits=100)
_add("normal laws with standard deviations 1, 5 and 5", 10, _unequal)
_add("all three laws normal, tanh", 10, _normal_tanh)
_add("normal laws clipped to ±30, gain 5", 10, _neat)
_add("normal laws truncated to ±3", 10, _truncated)
_targeted("weights from a mixture of three parts", 20, _mixture, seconds=5)
_targeted("16 excitatory and 4 inhibitory elements", 20, _dale, seconds=20)
