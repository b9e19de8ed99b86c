"""Center-crossing, against real networks whose biases are set by hand from the definition."""

import json
import pickle
import shlex
from dataclasses import replace

import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.figure import Figure
from scipy import stats
from support import agree, circuits, close, ranges

import symctsn as ct
from symctsn.model.ensemble import as_record
from symctsn.networks.draws import Draws
from symctsn.networks.sampling import read_request
from symctsn.ranges.transitions.family import Family

pytestmark = pytest.mark.filterwarnings("error")

REFERENCE = [
    (
        {"bias": (-8, 8)},
        [
            "0.15503682508806887940690774550441016",
            "0.10328892942302682071229949011303848",
            "0.17248482523772606104527657579304155",
            "0.56918942025117823883551618858950982",
        ],
    ),
    (
        {"bias": (-6, 9), "weight": (-3, 7), "self_weight": (0, 12)},
        [
            "0.35981814336233580407467498298663899",
            "0.12326051416076118092634433697004531",
            "0.12899063396928098207070692571152252",
            "0.16199408742865877922530397080534804",
            "0.22593662107896325370296978352644514",
        ],
    ),
]

# The inflection s₀ and the output c there, worked out by hand. For hill:n, s₀ⁿ = (n − 1)/(n + 1).
CENTERS = {
    ct.Sigmoid(): (0, 1 / 2),
    ct.Sigmoid("tanh"): (0, 0),
    ct.Sigmoid("arctan", gain=2, range=(1, 4)): (0, 5 / 2),
    ct.Sigmoid("hill:2"): (3**-0.5, 1 / 4),
    ct.Sigmoid("hill:2.5", gain="1/3", range=(-1, 2)): (3 * (3 / 7) ** 0.4, -1 + 3 * 0.3),
    ct.Sigmoid("hill:1.01"): (201 ** (-1 / 1.01), 1 / 202),
    ct.Sigmoid(sympy.exp(-sympy.exp(2 - ct.x))): (2, np.exp(-1)),
}
CENTERED = ct.Ensemble(bias=(-5, 4), center_crossing=True)
HILL = replace(CENTERED, sigmoid="hill:2")


def by_hand(network, ensemble, count):
    """The networks drawn without center-crossing, whose biases are then moved to it."""
    plain = ct.draw(network, replace(ensemble, center_crossing=False), count=count, seed=5)
    inflection, output = CENTERS[ensemble.sigmoid]
    biases = plain.biases + inflection - output * plain.weights.sum(axis=2)
    networks = ct.Population(plain.weights, biases, orientation="to-from")
    return networks, ct.classify(networks, sigmoid=ensemble.sigmoid, inputs=plain.inputs)


def counts_of(classified, n):
    return tuple(np.bincount(classified.active, minlength=n + 1))


@pytest.mark.parametrize(("laws", "expected"), REFERENCE)
def test_reference_values(laws, expected):
    n, ensemble = len(expected) - 1, ct.Ensemble(**laws, center_crossing=True)
    assert agree(ct.distribution(n, ensemble), expected, 29)
    assert agree(ct.distribution(n, ensemble, digits=12, method="certified"), expected, 11)
    assert agree(ct.distribution(n, ensemble, tolerance=1e-10), expected, 8)


@pytest.mark.slow
def test_closed_forms():
    laws, expected = REFERENCE[0]
    ensemble = ct.Ensemble(**laws, center_crossing=True)
    assert close(ct.probability_exact(3, 2, ensemble).evalf(30), expected[2], 25)
    formula = ct.probability_formula(3, 2, ensemble)
    values = {
        chi: ct.chi(type(chi).__name__[-1], *chi.args[:2], ensemble, off=chi.args[2])
        for chi in formula.atoms(sympy.Function)
    }
    assert close(formula.xreplace(values), expected[2], 25)


@pytest.mark.slow
@pytest.mark.parametrize("sigmoid", CENTERS, ids=str)
def test_exact_values_are_those_of_real_networks(sigmoid):
    ensemble, count = replace(CENTERED, weight=(-4, 9), sigmoid=sigmoid), 40_000
    _, classified = by_hand(2, ensemble, count)
    counts = counts_of(classified, 2)
    for hits, chance in zip(counts, ct.distribution(2, ensemble, digits=5), strict=True):
        assert stats.binomtest(hits, count, float(chance)).pvalue > 1e-3
    assert ct.sample(2, ensemble, count=count, seed=5).counts == counts


@pytest.mark.slow
@given(circuits(ranges()), st.sampled_from([*CENTERS][:4]))
def test_drawn_and_sampled_circuits_are_those_built_by_hand(circuit, sigmoid):
    graph, ensemble = circuit
    ensemble = replace(ensemble, sigmoid=sigmoid, center_crossing=True)
    expected, classified = by_hand(graph, ensemble, 100)
    drawn = ct.draw(graph, ensemble, count=100, seed=5)
    assert drawn.sigmoid == sigmoid
    assert np.array_equal(drawn.weights, expected.weights)
    np.testing.assert_allclose(drawn.biases, expected.biases, rtol=1e-13, atol=1e-13)
    assert ct.sample(graph, ensemble, count=100, seed=5).counts == counts_of(classified, graph.n)


@pytest.mark.slow
def test_a_signed_circuit_with_absent_couplings_and_inputs():
    signs = {(0, 1): -1, (1, 2): 1, (2, 0): 0, (0, 2): 1}
    graph = ct.Architecture(3, signs, signs=signs, self_loops={0: 1})
    ensemble, count = replace(HILL, connectivity=0.7, input=(-1, 2)), 40_000
    counts = counts_of(by_hand(graph, ensemble, count)[1], 3)
    for hits, chance in zip(counts, ct.distribution(graph, ensemble, digits=5), strict=True):
        assert stats.binomtest(hits, count, float(chance)).pvalue > 1e-3


@pytest.mark.slow
@pytest.mark.parametrize("sigmoid", ["logistic", "hill:2"])
def test_with_no_offset_every_element_is_active(sigmoid):
    """A self-weight of 4 with no couplings is the logistic function's cusp: a tie on both sides."""
    self_weight = ct.Mixture([(4, "1/3"), ((3.999999, 4.000001), "1/3"), ((-10, 10), "1/3")])
    laws = ct.Ensemble(0, (-1e9, 1e9), self_weight, sigmoid, 0.3, (0, 1), center_crossing=True)
    assert list(ct.distribution(3, laws, digits=5)) == [0, 0, 0, sympy.Float(1, 5)]
    assert ct.sample(3, laws, count=3000, seed=1).counts == (0, 0, 0, 3000)
    assert (ct.classify(ct.draw(3, laws, count=3000, seed=1)).active == 3).all()


@pytest.mark.slow
def test_every_inflection_together_is_an_equilibrium():
    ensemble = replace(HILL, bias=0)
    for network in ct.draw(3, ensemble, count=3, seed=1):
        assert np.isclose(ct.equilibria(network).outputs, 1 / 4, rtol=1e-9).all(axis=1).any()
    census = ct.portraits(2, ensemble, count=50, seed=5)
    expected = ct.portraits(by_hand(2, ensemble, 50)[0], sigmoid="hill:2")
    assert census.stable.tolist() == expected.stable.tolist()
    assert "center-crossing" in str(census)


def test_biases_follow_a_cut_edge_but_not_a_clamp():
    ensemble = replace(CENTERED, elements={0: {"clamp": "OFF"}})
    draws = Draws(read_request(3, ensemble, 20, 1, False, 0.5))
    batch = draws.next_batch(20)
    change = draws.biases(batch.without_edge(0)) - draws.biases(batch)  # The edge from 0 to 1.
    np.testing.assert_allclose(change[:, 1], batch.weights[:, 0] / 2, rtol=1e-12)
    assert not change[:, [0, 2]].any()
    assert (draws.biases(batch)[:, 0] == -1e50).all()


@pytest.mark.slow
def test_mean_boundaries_are_offsets():
    networks, _ = by_hand(1, HILL, 4000)
    centers = 3**-0.5 - networks.weights[:, 0, 0] / 4
    uppers = [neuron.upper for (neuron,) in ct.classify(networks, sigmoid="hill:2")] - centers
    result = ct.mean_boundaries(1, HILL, digits=5)
    assert stats.ttest_1samp(uppers, float(result.upper)).pvalue > 1e-3
    assert "In shifted terms" in str(result)


@pytest.mark.slow
def test_the_limit_is_that_of_large_networks():
    ensemble = replace(HILL, weight=(-20, 30))
    active = ct.large_n_limit(ensemble, digits=5).active
    scaled = replace(ensemble, weight=(-20 / 200, 30 / 200))
    assert close(by_hand(200, scaled, 100)[1].active.mean() / 200, active, 1.3)
    assert Family(ensemble, "weight", None).of_size(200, 25) == scaled


@pytest.mark.slow
def test_a_comparison_measures_biases_from_center_crossing():
    ensemble = replace(HILL, bias=0)
    assert ct.compare(by_hand(3, ensemble, 50)[0], ensemble)[3].observed == 50
    plain = ct.draw(3, replace(ensemble, center_crossing=False), count=50, seed=1)
    with pytest.warns(ct.SymctsnWarning, match="50 of 50 .* offsets from center-crossing run"):
        ct.compare(plain, ensemble)


def test_records_say_so_only_when_it_is_on(tmp_path):
    plain = replace(CENTERED, center_crossing=False)
    assert plain != CENTERED
    assert as_record(CENTERED) == as_record(plain) | {"center_crossing": True}
    assert "center" not in f"{plain} {plain!r} {as_record(plain)}"
    assert eval(repr(CENTERED), {"Ensemble": ct.Ensemble}) == CENTERED
    assert pickle.loads(pickle.dumps(CENTERED)) == CENTERED
    assert len(plain.__reduce__()[1]) == 8  # All that an earlier release takes.
    path = tmp_path / "laws.toml"
    path.write_text("bias = [-5, 4]\ncenter_crossing = true\n")
    assert ct.read_ensemble(path) == CENTERED
    path.write_text('center_crossing = "false"\n')
    with pytest.raises(ct.InputError, match="center_crossing must be"):
        ct.read_ensemble(path)


@pytest.mark.slow
@pytest.mark.parametrize(
    "command",
    [
        "probability 2",
        "sample 2 --count 10",
        "portraits 2 --count 5",
        "chi R",
        "density R --off 1",
        "limit --digits 3",
        "sweep 1 --vary bias=1,2 --workers 1",
        "tune 1 --vary bias --at-least 0.9 --digits 3",
    ],
)
def test_every_command_says_so(run, command):
    assert "center-crossing" in run(f"{command} --center-crossing").out
    record = json.loads(run(f"{command} --center-crossing --format json").out)
    assert record["ensemble"]["center_crossing"] is True


def test_what_it_does_not_apply_to_is_refused(refused):
    assert "only --compare uses" in refused("classify best.ns --center-crossing")
    assert "center-crossing" in refused("portraits best.ns --center-crossing")
    assert "center-crossing" in refused("probability 2 --center-crossing --method gaussian")


def test_a_formula_counts_the_inputs_that_are_off(run):
    assert "those OFF" in run("probability 2 2 --center-crossing --formula").out


@pytest.mark.slow
def test_tuned_options_give_the_tuned_probability(run):
    tuned = ct.tune(3, replace(CENTERED, bias=0), vary="bias", at_least=0.9)
    assert str(tuned.probability) in run("probability", 3, 3, *shlex.split(tuned.options)).out


@pytest.mark.parametrize("first", [True, False])
def test_a_sweep_file_is_never_taken_up_with_the_other_meaning(tmp_path, first):
    def sweep(center_crossing, out):
        ensemble = ct.Ensemble(input=(0, 1), center_crossing=center_crossing)
        return ct.sweep(1, ensemble, bias=[8], out=out, workers=1)

    out = tmp_path / "sweep.csv"
    rows = sweep(first, out)
    text = out.read_text()
    assert ("logistic with center-crossing" in text) == first
    with pytest.raises(ct.InputError, match="a different sweep"):
        sweep(not first, out)
    assert list(sweep(first, out)) == list(pickle.loads(pickle.dumps(rows)))
    assert out.read_text() == text


def test_a_sweep_gives_the_reference_values():
    rows = ct.sweep(3, ct.Ensemble(center_crossing=True), bias=[8], workers=1)
    assert agree(rows.probabilities, REFERENCE[0][1], 29)


@pytest.mark.slow
def test_figures_are_in_shifted_terms():
    def curve(name, ensemble):
        ax = Figure().add_subplot()
        ct.figure(name, ensemble, ax=ax)
        return ax.lines[0].get_xydata().tolist(), ax.get_xlabel() + ax.get_ylabel()

    shifted = ct.Ensemble(CENTERED.bias, sigmoid=ct.Sigmoid(range=(-0.5, 0.5)))
    for name, word in (("A1A", "offset"), ("3A", "shifted")):
        points, labels = curve(name, CENTERED)
        assert points == curve(name, shifted)[0]
        assert word in labels


@pytest.mark.slow
def test_formats_with_no_title_say_so_too(run):
    assert "% In shifted terms" in run("density R --on 1 --center-crossing --format latex").out
    assert "center-crossing" in run("probability 2 --center-crossing --format csv").err
    assert "center-crossing" not in run("probability 2 --format csv").err
    own = {i: {"bias": i} for i in range(4)} | {4: {"clamp": "ON"}}
    ensemble = ct.Ensemble(center_crossing=True, elements=own)
    assert str(ensemble).endswith("and 2 more rules, with clamps")
    tuned = ct.tune(5, ensemble, vary="weight", m=2, maximize=True, within=(3, 3), digits=3)
    assert "% center_crossing = true" in tuned.to_latex()
    assert '% clamp = "ON"' in tuned.to_latex()
