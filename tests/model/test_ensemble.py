import dataclasses
import pickle

import pytest
from hypothesis import given
from support import SIGMOIDS, ensembles

import symctsn as ct


@given(ensembles(SIGMOIDS))
def test_an_ensemble_survives_repr_and_pickle(ensemble):
    assert eval(repr(ensemble), {"Ensemble": ct.Ensemble, "Sigmoid": ct.Sigmoid}) == ensemble
    assert hash(pickle.loads(pickle.dumps(ensemble))) == hash(ensemble)


def test_it_is_immutable_but_can_be_copied_with_changes():
    ensemble = ct.Ensemble(sigmoid="tanh")
    with pytest.raises(AttributeError):
        ensemble.bias = (0, 1)
    assert dataclasses.replace(ensemble, bias=(0, 0.1)) == ct.Ensemble((0, "1/10"), sigmoid="tanh")


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"bias": (3, -3)}, "bias range .* is reversed"),
        ({"weight": None}, "pair"),
        ({"weight": "1 2"}, "the weight"),
        ({"self_weight": (1, 2, 3)}, "pair"),
        ({"connectivity": 1.5}, "from 0 to 1"),
        ({"connectivity": -0.1}, "from 0 to 1"),
    ],
)
def test_bad_input(options, cause):
    with pytest.raises(ct.InputError, match=cause):
        ct.Ensemble(**options)
