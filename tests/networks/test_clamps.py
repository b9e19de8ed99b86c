"""A clamp in a drawn network, against networks from which the clamped element is taken out."""

import shlex
from dataclasses import replace

import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from support import SIGMOIDS, circuits, ranges

import symctsn as ct
from symctsn.model.clamp import read_clamp
from symctsn.networks.draws import Draws
from symctsn.networks.sampling import read_request

pytestmark = pytest.mark.filterwarnings("error")


def with_rule(ensemble, element, **own):
    return replace(ensemble, elements=[*ensemble.elements, (element, own)])


def without_first(network, output):
    """The other elements, whose biases take in what the first sends; and their states' shift."""
    sent = network.weights[1:, 0] * output
    rest = ct.Network(network.weights[1:, 1:], network.biases[1:] + sent, orientation="to-from")
    return rest, sent


@pytest.mark.slow
@given(circuits(ranges()), st.sampled_from(["ON", "OFF"]), st.booleans())
def test_a_sample_is_that_of_a_bias_beyond_every_input(circuit, status, bistable):
    graph, ensemble = circuit
    clamped = with_rule(ensemble, 1, clamp=status)
    biased = with_rule(ensemble, 1, bias=1000 if status == "ON" else -1000)
    first, second = (
        ct.sample(graph, laws, count=300, seed=3, bistable=bistable) for laws in (clamped, biased)
    )
    assert (first.counts, first._tallies) == (second.counts, second._tallies)


def test_a_clamp_disturbs_no_other_draw():
    ensemble = ct.Ensemble(bias=ct.Normal(0, 3), connectivity=0.5)
    plain = ct.draw(3, ensemble, count=50, seed=1)
    clamped = ct.draw(3, with_rule(ensemble, "1", clamp="off"), count=50, seed=1)
    assert np.array_equal(plain.weights, clamped.weights)
    assert np.array_equal(plain.biases[:, [0, 2]], clamped.biases[:, [0, 2]])
    assert (clamped.biases[:, 1] == -1e50).all()


@pytest.mark.slow
@pytest.mark.parametrize("status", ["ON", "OFF"])
@pytest.mark.parametrize("sigmoid", [*SIGMOIDS, "hill:1.1", ct.Sigmoid("arctan", gain="1e-9")])
def test_the_dynamics_are_those_of_a_constant_output(sigmoid, status):
    ensemble = ct.Ensemble((-3, 3), sigmoid=sigmoid, elements={0: {"clamp": status}})
    limit = float(ensemble.sigmoid.upper if status == "ON" else ensemble.sigmoid.lower)
    networks = ct.draw(3, ensemble, count=6, seed=2)
    census = ct.portraits(3, ensemble, count=6, seed=2)
    for network, stable in zip(networks, census.stable, strict=True):
        rest, sent = without_first(network, limit)
        found, expected = ct.equilibria(network), ct.equilibria(rest, sigmoid=sigmoid)
        order = np.lexsort(found.states[:, :0:-1].round(6).T)
        assert found.complete
        assert stable == expected.stable.count(True) == found.stable.count(True)
        assert (found.outputs[:, 0] == limit).all()
        np.testing.assert_allclose(found.states[order, 1:], expected.states + sent, rtol=1e-9)
    run = network.simulate(2, points=5)
    assert (run.outputs[:, 0] == limit).all()
    expected_run = rest.simulate(2, start=-sent, points=5, sigmoid=sigmoid)
    np.testing.assert_allclose(run.states[1:, 1:], expected_run.states[1:] + sent, rtol=1e-5)


@pytest.mark.slow
def test_clamped_and_free_networks_share_a_census_with_starts():
    clamped = ct.draw(3, ct.Ensemble(elements={0: {"clamp": "ON"}}), count=30, seed=1)
    rest = [without_first(network, 1)[0] for network in clamped]
    mixed = ct.portraits([*clamped, *ct.draw(3, count=5, seed=1)], starts=2, seed=1)
    expected = ct.portraits(rest, starts=2, seed=1)
    assert mixed.stable[:30].tolist() == expected.stable.tolist()
    assert mixed.moving[:30].tolist() == expected.moving.tolist()


@pytest.mark.slow
def test_pictures_keep_their_scale():
    network = ct.draw(2, ct.Ensemble(elements={0: {"clamp": "OFF"}}), count=1, seed=1)[0]
    for result in (ct.classify(network), ct.equilibria(network), network.simulate(5)):
        ax = result.plot()
        ax.figure.canvas.draw()
        assert max(map(abs, (*ax.get_xlim(), *ax.get_ylim()))) < 50


def test_a_clamp_that_doubles_cannot_hold_is_refused():
    clamp = {0: {"clamp": "ON"}}
    with pytest.raises(ct.LimitError, match="too small beside these weights"):
        ct.sample(2, ct.Ensemble(weight=(-1e50, 0), elements=clamp), count=10)
    with pytest.raises(ct.LimitError, match="sigmoid's width"):
        ct.draw(2, ct.Ensemble(sigmoid=ct.Sigmoid(gain="1e-45"), elements=clamp), count=10)


@pytest.mark.slow
def test_a_sigmoid_that_is_too_slow_for_a_clamp_is_refused():
    slow = sympy.atan(sympy.asinh(ct.x))
    with pytest.raises(ct.LimitError, match="does not give its limit"):
        ct.draw(2, ct.Ensemble(sigmoid=slow, elements={0: {"clamp": "ON"}}), count=1)


def test_one_batch_serves_changed_copies():
    graph, ensemble = ct.Architecture(3, [(0, 1), (1, 2), (2, 0)]), ct.Ensemble()

    def statuses(laws, change=lambda batch: batch):
        draws = Draws(read_request(graph, laws, 200, 1, False, 0.5))
        batch = draws.next_batch(200)
        before = [array.copy() for array in batch]
        changed = change(batch)
        assert all(map(np.array_equal, before, batch))
        return draws.biases(changed).tolist(), draws.saturation(changed).status.tolist()

    cut = replace(ensemble, couplings={(1, 2): 0})
    assert statuses(ensemble, lambda batch: batch.without_edge(1)) == statuses(cut)
    clamped, on = with_rule(ensemble, 2, clamp="ON"), read_clamp("ON")
    assert statuses(ensemble, lambda batch: batch.with_clamp(2, on)) == statuses(clamped)


@pytest.mark.slow
def test_a_comparison_says_when_the_networks_lack_the_clamps():
    ensemble = ct.Ensemble(elements={"1": {"clamp": "OFF"}})
    rows = ct.compare(ct.draw(2, ensemble, count=50, seed=1), ensemble)
    assert [row.observed for row in rows] == [*ct.sample(2, ensemble, count=50, seed=1).counts]
    with pytest.warns(ct.SymctsnWarning, match="50 of 50 networks lack the ensemble's clamps"):
        ct.compare(ct.draw(2, count=50, seed=1), ensemble)


@pytest.mark.slow
@pytest.mark.parametrize("suffix", ["npz", "json"])
def test_the_option_overrides_the_file_and_is_saved(run, tmp_path, suffix):
    laws, edges, saved = (tmp_path / name for name in ("e.toml", "g.csv", f"nets.{suffix}"))
    laws.write_text('[[elements]]\nwhich = ["a=b", "c"]\nclamp = "OFF"\n')
    edges.write_text("from,to\na=b,c\nc,d\n")
    words = "--ensemble", laws, "--architecture", edges, "--clamp", "a=b=on", "--save", saved
    status, out, err = run("sample", "--count", 5, "--seed", 1, *words)
    assert status == 0
    assert "warning" not in err
    assert "clamp ON" in out
    for neurons in ct.classify(ct.read_networks(saved)):
        assert (neurons["a=b"].status, neurons["c"].status) == ("ON", "OFF")


def test_bad_clamps_on_the_command_line(refused):
    for value in ("0", "=ON", "0=ACTIVE"):
        assert "NAME=ON or NAME=OFF" in refused("sample", 2, "--clamp", value)
    assert "no element named '2'" in refused("sample 2 --clamp 2=ON")
    assert "only --compare uses" in refused("classify best.ns --clamp 1=ON")


@pytest.mark.slow
def test_tune_and_sweep_keep_clamps(run, tmp_path):
    ensemble = ct.Ensemble(elements={"0": {"clamp": "ON"}})
    tuned = ct.tune(2, ensemble, vary="bias", m=1, at_least=0.3, within=(1, 2))
    assert tuned.ensemble.elements == ensemble.elements
    assert str(tuned.probability) in run("probability", 2, 1, *shlex.split(tuned.options)).out
    assert tuned.options.endswith("--clamp 0=ON")
    out = tmp_path / "sweep.csv"
    assert "'0': clamp ON" in str(ct.sweep(2, ensemble, bias=[1, 2], out=out, workers=1))
    with pytest.raises(ct.InputError, match="a different sweep"):
        ct.sweep(2, with_rule(ct.Ensemble(), "0", clamp="OFF"), bias=[1, 2], out=out, workers=1)
    with pytest.raises(ct.InputError, match="changes nothing"):
        ct.sweep(1, ensemble, bias=[1, 2])
