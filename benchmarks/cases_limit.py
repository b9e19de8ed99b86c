"""The limit of large N, and its jumps."""

from cases_core import _loaded
from harness import case


def _limit(degree=None, digits=30, **laws):
    ct = _loaded()
    ensemble, large_n_limit = ct.Ensemble(**laws), ct.large_n_limit
    return lambda: [large_n_limit(ensemble, degree=degree, digits=digits).active]


def _curve(within, degree=None, **laws):
    ct = _loaded()
    ensemble, limit_curve = ct.Ensemble(**laws), ct.limit_curve
    return lambda: [*limit_curve(ensemble, vary="weight", within=within, degree=degree).jumps]


def _normal(sd):
    return _loaded().Normal(0, sd)


@case("the limit, weights ±20/N", seconds=1)
def limit_dense():
    return _limit(weight=(-20, 20))


@case("the limit, 1e-17 from a jump", seconds=1)
def limit_near_jump():
    return _limit(bias=(3, 6), weight=("-34.16908481047781205", "34.16908481047781205"))


@case("the limit, all three laws normal", seconds=1)
def limit_normal():
    return _limit(bias=_normal(3), weight=_normal(8), self_weight=_normal(5))


@case("the limit, degree 3", seconds=10)
def limit_sparse():
    return _limit(degree=3)


@case("the limit, degree 100", seconds=10)
def limit_high_degree():
    return _limit(degree=100)


@case("the limit, degree 3, tanh and weights from −3 to 7", seconds=10)
def limit_sparse_tanh():
    return _limit(degree=3, sigmoid="tanh", weight=(-3, 7))


@case("the limit, degree 3, a normal bias", seconds=10)
def limit_sparse_normal_bias():
    return _limit(degree=3, bias=_normal(3))


@case("the limit, degree 3, normal weights", seconds=10)
def limit_sparse_normal_weights():
    return _limit(degree=3, weight=_normal(5))


@case("a curve of limits with one jump")
def limit_curve_dense():
    return _curve((20, 45), bias=(3, 6))


@case("a curve of limits, degree 3")
def limit_curve_sparse():
    return _curve((1, 30), degree=3)
