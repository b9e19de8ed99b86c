"""Tuning and sweeping vary a law's scale about its centre; sweep files of format 2."""

from dataclasses import replace

import pandas as pd
import pytest

import symctsn as ct

NORMAL = ct.Ensemble(bias=ct.Normal(1, 1), self_weight=2)
TWO_PARTS = ct.Ensemble(bias=ct.Mixture([((-3, -1), "1/2"), ((3, 5), "1/2")]))
PAIR = ct.Architecture(2, [(0, 1), (1, 0)], signs={(0, 1): -1})


def sweep(network, ensemble, path, **options):
    options = {"bias": [1, 2], "m": "N", "digits": 6, "workers": 1, **options}
    return ct.sweep(network, ensemble, out=path, **options)


@pytest.mark.slow
def test_tune_finds_the_widest_standard_deviation():
    tuned = ct.tune(2, NORMAL, vary="bias", at_least=0.28, within=(2, 5), digits=8)
    assert tuned.ensemble.bias == ct.Normal(1, tuned.half_width)
    wider = replace(NORMAL, bias=ct.Normal(1, tuned.half_width * 1001 / 1000))
    assert ct.probability(2, 2, wider, digits=8) < 0.28 <= tuned.probability
    assert tuned.options.startswith("--bias-normal 1 ")


@pytest.mark.slow
def test_a_tuned_ensemble_that_needs_a_file_prints_it(tmp_path):
    tuned = ct.tune(2, replace(TWO_PARTS, couplings={(0, 1): 3}), vary="bias", at_least=0.2)
    (path := tmp_path / "tuned.toml").write_text(str(tuned).partition("where FILE holds:")[2])
    assert (tuned.options, ct.read_ensemble(path)) == ("--ensemble FILE", tuned.ensemble)


@pytest.mark.parametrize(
    ("ensemble", "law"),
    [
        (NORMAL, ct.Normal(1, 2)),
        (replace(NORMAL, bias=ct.Normal(1, 1).clipped(0, 4)), ct.Normal(1, 2).clipped(-1, 7)),
        (TWO_PARTS, ct.Mixture([((-1, 0), "1/2"), ((2, 3), "1/2")])),
    ],
)
def test_a_number_is_a_scale_about_the_centre(ensemble, law):
    expected = ct.probability(2, 2, replace(ensemble, bias=law), digits=6)
    assert str(sweep(2, ensemble, None).probabilities[1]) == str(expected)


@pytest.mark.parametrize(
    ("network", "ensemble", "version"),
    [
        (2, ct.Ensemble(weight=3), "v1"),
        (2, replace(NORMAL, bias=(0, 1)), "v1"),
        (2, TWO_PARTS, "v2"),
        (2, ct.Ensemble(input=(0, 1)), "v2"),
        (2, ct.Ensemble(elements={0: {"bias": 1}}), "v2"),
        (2, ct.Ensemble(sigmoid=ct.Sigmoid("tanh", range=(0, 1))), "v2"),
        (PAIR, ct.Ensemble(), "v2"),
    ],
)
def test_format_1_is_kept_where_it_can_describe_the_sweep(tmp_path, network, ensemble, version):
    result = sweep(network, ensemble, path := tmp_path / "rows.csv")
    frame = pd.read_csv(path)
    assert set(frame.sweep.str[:2]) == {version}
    assert list(frame.columns[2:-1]) == list(result[0]._fields)
    narrow = replace(ensemble, bias=ensemble.bias.widened(1))
    assert frame.probability[0] == pytest.approx(float(ct.probability(network, 2, narrow)), 1e-5)


def test_a_file_of_format_2_resumes_wherever_it_was_cut(tmp_path):
    sweep(2, TWO_PARTS, path := tmp_path / "rows.csv")
    whole = path.read_bytes()
    for end in range(whole.index(b"\n") - 20, len(whole), 23):
        path.write_bytes(whole[:end])
        sweep(2, TWO_PARTS, path)
        assert path.read_bytes() == whole


@pytest.mark.parametrize(
    ("network", "change"),
    [
        (PAIR, {"bias": ct.Mixture([((-3, 0), "1/2"), ((3, 5), "1/2")])}),
        (PAIR, {"input": 1}),
        (PAIR, {"couplings": {(0, 1): 2}}),
        (replace(PAIR, signs={(0, 1): 1}), {}),
        (replace(PAIR, self_loops={}), {}),
    ],
)
def test_another_sweeps_file_is_refused_and_kept(tmp_path, network, change):
    sweep(PAIR, TWO_PARTS, path := tmp_path / "rows.csv")
    before = path.read_bytes()
    with pytest.raises(ct.InputError, match="holds a different sweep"):
        sweep(network, replace(TWO_PARTS, **change), path)
    assert path.read_bytes() == before


@pytest.mark.parametrize(
    ("network", "rules", "name"),
    [
        (PAIR, {"couplings": {(0, ...): (0, 5), (1, ...): (-5, 0)}}, "weight"),
        (2, {"elements": {...: {"bias": 0}}}, "bias"),
        (replace(PAIR, self_loops={}), {}, "self_weight"),
    ],
)
def test_a_law_that_nothing_is_drawn_from_cannot_be_varied(network, rules, name):
    with pytest.raises(ct.InputError, match="varying it changes nothing"):
        ct.tune(network, ct.Ensemble(**rules), vary=name, maximize=True)
    with pytest.raises(ct.InputError, match="varying it changes nothing"):
        ct.sweep(network, ct.Ensemble(**rules), **{name: [1, 2]})


def test_the_search_reaches_as_far_as_the_input():
    tuned = ct.tune(1, ct.Ensemble((-1, 1), 1, 0, input=5000), vary="bias", maximize=True)
    assert tuned.half_width == 5002  # Where it has just taken in the ACTIVE biases.


def test_a_tuple_of_two_laws_is_two_values():
    laws = TWO_PARTS.bias, ct.box_power(2, 0, 1)
    assert len({row.bias for row in sweep(2, None, None, bias=laws)}) == 2
