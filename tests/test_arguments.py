"""Arguments of the wrong kind are refused by name, and NumPy's forms of the right kind are read."""

import inspect
from contextlib import suppress

import numpy as np
import pandas as pd
import pytest

import symctsn as ct

pytestmark = pytest.mark.slow

CALLS = [
    (ct.Architecture, {"n": 3, "edges": [(0, 1)]}),
    (ct.Ensemble, {"bias": 2, "connectivity": 0.5}),
    (ct.Normal, {"mean": 1, "sd": 2}),
    (ct.Normal().truncated, {"lower": 0, "upper": np.inf}),
    (ct.Mixture, {"parts": [(0, 1)]}),
    (ct.Network, {"weights": [[1]], "biases": [0], "orientation": "to-from"}),
    (ct.box_power(2, 0, 1).integral, {"lower": -np.inf, "upper": 1}),
    (ct.chi, {"side": "R", "on": 1, "digits": 5}),
    (ct.distribution, {"n": 3, "tolerance": 1e-5}),
    (ct.draw, {"n": 2, "count": 5, "seed": 1, "time_constant": 2}),
    (ct.equilibria, {"network": ct.Network([[6]], [-4], orientation="to-from"), "input": 1}),
    (ct.portraits, {"n": 2, "count": 5, "seed": 1, "input": 1}),
    (ct.element_probabilities, {"n": 2, "digits": 5}),
    (ct.fold_edge, {"side": "R"}),
    (ct.large_n_limit, {"degree": 0.5, "digits": 5}),
    (ct.limit_curve, {"vary": "bias", "within": (2, 2), "degree": 0}),
    (ct.mean_boundaries, {"n": 3, "digits": 5}),
    (ct.probability, {"n": 2, "m": 1, "digits": 5, "bistable": True}),
    (ct.sample, {"n": 2, "count": 100, "seed": 1, "confidence": 0.9}),
]
NOT_FLAGS = ["no", 5, np.array([1, 0]), pd.NA]
each_call = pytest.mark.parametrize(("call", "given"), CALLS, ids=[f.__name__ for f, _ in CALLS])


@each_call
def test_an_array_of_no_dimensions_is_its_value(call, given):
    arrays = {k: np.array(v) if isinstance(v, int | float) else v for k, v in given.items()}
    assert repr(call(**arrays)) == repr(call(**given))


@each_call
def test_no_argument_lets_out_a_raw_error(call, given):
    for name in inspect.signature(call).parameters:
        for value in (*NOT_FLAGS, np.array(3)):
            with suppress(ct.InputError):
                call(**given | {name: value})
        if name != "name":  # Anything may be printed as one.
            with pytest.raises(ct.InputError):
                call(**given | {name: object()})


@pytest.mark.parametrize("value", NOT_FLAGS, ids=str)
def test_a_flag_is_true_or_false(value):
    factors = ct.one_saturated_factors([2, 3], digits=3)
    for name, call in {
        "extended": lambda **flag: ct.fold_edge("R", **flag),
        "bistable": lambda **flag: ct.distribution(2, **flag),
        "exact": factors.to_frame,
        "products": lambda **flag: factors.plot(**flag),
    }.items():
        with pytest.raises(ct.InputError, match=f"{name} must be True or False"):
            call(**{name: value})


def test_numpy_may_be_told_to_raise_on_underflow():
    from matplotlib.figure import Figure

    tail = ct.Ensemble(weight=ct.Normal(0, 1e-30).truncated(1e-28, None))
    with np.errstate(all="raise"):
        law = ct.distribution(200, ct.Ensemble(weight=(-0.1, 0.1)), tolerance=1e-9)
        assert sum(law) == pytest.approx(1)
        assert sum(ct.sample(3, tail, count=100, seed=1).counts) == 100
        assert tail.weight.density.lambdify()(1.0) == 0
        ct.distribution(60, digits=3).plot(
            Figure().add_subplot(), log=True
        ).figure.draw_without_rendering()
