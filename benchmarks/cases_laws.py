"""Whole distributions for other laws than the paper's."""

from collections.abc import Callable
from functools import partial
from typing import Any

from cases_core import Work, _loaded
from harness import case


def _normal(ct: Any) -> Any:
    return ct.Ensemble(*[ct.Normal(0, 1)] * 3)


def _normal_weights(ct: Any) -> Any:
    return ct.Ensemble(weight=ct.Normal(0, 5))


def _normal_bias(ct: Any) -> Any:
    return ct.Ensemble(bias=ct.Normal(0, 3))


def _normal_sparse(ct: Any) -> Any:
    return ct.Ensemble(weight=ct.Normal(0, 5), connectivity="0.3")


def _narrow(ct: Any) -> Any:
    return ct.Ensemble(bias=ct.Normal(0, "0.01"))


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
_targeted("all three laws normal", 10, _normal, gain=8)
_targeted("all three laws normal", 30, _normal, gain=12)
_targeted("all three laws normal", 100, _normal, seconds=20, gain=25, rounds=1)
_add("all three laws normal", 200, _normal, rounds=1)
_targeted("normal weights with a uniform bias", 30, _normal_weights, gain=4)
_add("normal weights with a uniform bias, connectivity 0.3", 30, _normal_sparse)
_add("a normal bias with uniform weights", 30, _normal_bias)
_add("a normal bias with standard deviation 0.01", 5, _narrow)
_add("all three laws normal, at 100 digits", 10, _normal, digits=100)
_add("normal laws with standard deviations 1, 5 and 5", 10, _unequal)
_add("all three laws normal, tanh", 10, _normal_tanh)
_add("normal laws clipped to ±30, gain 5", 10, _neat)
_add("normal laws truncated to ±3", 10, _truncated)
_targeted("weights from a mixture of three parts", 20, _mixture, seconds=5)
_targeted("16 excitatory and 4 inhibitory elements", 20, _dale, seconds=20)


@case("P(N − 1) at N = 12, normal laws with the bias 60 deviations out")
def deep_tail() -> Work:
    ct = _loaded()
    ensemble = ct.Ensemble(ct.Normal(60, 1), ct.Normal(0, 1), ct.Normal(0, 1))
    return lambda: [ct.probability(12, 11, ensemble)]
