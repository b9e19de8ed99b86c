"""Tuning and sweeping. A sweep's time includes starting its workers."""

from cases_core import _loaded
from harness import case


def _tune(sigmoid="logistic", **goal):
    from symctsn import Ensemble, tune

    ensemble = Ensemble(sigmoid=sigmoid)
    return lambda: tune(10, ensemble, **goal)


def _sweep(n, workers, digits=15):
    sweep = _loaded().sweep

    steps = range(1, 21)
    return lambda: [
        *sweep(n, bias=steps, weight=steps, digits=digits, workers=workers).probabilities
    ]


@case("tune, N = 10: the widest bias range for 0.9", seconds=3)
def tune_target():
    return _tune(vary="bias", at_least=0.9)


@case("tune, N = 10: the best weight range for M = 5", seconds=3)
def tune_maximum():
    return _tune(vary="weight", m=5, maximize=True)


@case("tune, N = 10, erf: the widest bias range for 0.9", seconds=3)
def tune_by_quadrature():
    return _tune("erf", vary="bias", at_least=0.9)


@case("sweep, 20 × 20 at N = 5, two workers")
def sweep_small():
    return _sweep(5, workers=2, digits=30)


@case("sweep, 20 × 20 at N = 10, 15 digits, two workers", seconds=15)
def sweep_grid():
    return _sweep(10, workers=2)


@case("sweep, 20 × 20 at N = 20, one worker")
def long_sweep_alone():
    return _sweep(20, workers=1)


@case("sweep, 20 × 20 at N = 20, two workers", against="long_sweep_alone", speedup=1.7, agree=0)
def long_sweep_shared():
    return _sweep(20, workers=2)
