"""χ by the Fourier series: against tiles and closed forms, and which of the two ways is taken."""

from fractions import Fraction
from itertools import product

import pytest
from flint import arb
from hypothesis import given, settings
from hypothesis import strategies as st
from support import close, normal_laws, polynomial_laws, ranges

import symctsn as ct
from symctsn.arithmetic.precision import working_precision
from symctsn.element.methods import DEFAULT
from symctsn.element.methods.moments.quadrature import ByQuadrature
from symctsn.element.methods.series.by_series import BySeries
from symctsn.element.methods.series.smoothing import SmoothedSum
from symctsn.element.methods.series.square_wave import SquareWaveSeries
from symctsn.element.methods.tiles import by_tiles
from symctsn.element.methods.tiles.by_tiles import ByTiles
from symctsn.model.element import usual_element

BITS = 72
STANDARD = ct.Normal(0, 1)
FEW_CELLS = [(0, 0, 0), (0, 0, 2), (1, 0, 1), (0, 1, 1), (2, 1, 0)]


def element_with(*laws, **options):
    return usual_element(ct.Ensemble(*laws, **options))


def complete(n):
    """The cells of a complete network."""
    return [(on, off, n - 1 - on - off) for on in range(n) for off in range(n - on)]


def prefer_the_series(monkeypatch):
    """Make tiles seem slow, and return a list that gathers the sums which they are still given."""
    tiled, tails_of = [], ByTiles._tails_of

    def spy(method, side, table, saturating):
        if isinstance(method, BySeries):
            tiled.extend(table)
        return tails_of(method, side, table, saturating)

    monkeypatch.setattr(by_tiles, "_seconds", lambda laws, table, bits: 2.0 * sum(map(sum, table)))
    monkeypatch.setattr(ByTiles, "_tails_of", spy)
    return tiled


@pytest.fixture
def tiled(monkeypatch):
    return prefer_the_series(monkeypatch)


def assert_same(value, expected, bits=BITS):
    """Both have the full relative accuracy, and they overlap. So a zero must be exact in both."""
    assert value.rel_accuracy_bits() >= bits - 2
    assert expected.rel_accuracy_bits() >= bits - 2
    assert value.overlaps(expected)


def assert_agrees_with_tiles(element, cells, sides="RL"):
    with working_precision(BITS):
        for side in sides:
            chances = BySeries(element, cells).saturated(side)
            expected = ByTiles(element, cells).saturated(side)
            for cell in cells:
                assert_same(chances[cell], expected[cell])


def normal_tail(deviations):
    return (arb(deviations) / arb(2).sqrt()).erfc() / 2


@pytest.mark.slow
@pytest.mark.parametrize(
    "options",
    [
        {"weight": ct.Normal(1, 2), "self_weight": ct.Normal(3, 2)},
        {"weight": (-3, 2), "input": (-1, "0.5"), "connectivity": "0.4"},
        {"weight": ct.Normal(1, 1), "sigmoid": "tanh", "self_weight": ct.Normal(0, 2)},
        {"weight": STANDARD.truncated(0, None), "sigmoid": "hill:2", "self_weight": (-2, 6)},
        {"weight": ct.Normal(0, 2).truncated(1, 3), "sigmoid": "erf", "self_weight": 5},
        {"weight": ct.box_power(2, -1, 2) / 9, "self_weight": ct.box_power(3, 0, 2) / 8},
        {"weight": ct.Mixture([(2, "1/3"), ((-1, 0), "2/3")]), "sigmoid": "arctan"},
        {"weight": (1, 1 + Fraction(1, 10**30)), "self_weight": 0},
        {"bias": ct.Mixture([(ct.Normal(-3, 1), "1/4"), (ct.Normal(2, 3), "3/4")])},
        {"bias": STANDARD.clipped(-30, 30), "weight": STANDARD.truncated(-25, 25)},
    ],
    ids=str,
)
def test_a_normal_bias_needs_no_tiles(options, tiled):
    assert_agrees_with_tiles(element_with(**{"bias": ct.Normal("0.5", 2), **options}), FEW_CELLS)
    assert not tiled


@pytest.mark.slow
@pytest.mark.parametrize(
    "options",
    [
        {"bias": (-4, 3)},
        {"bias": (-4, 3), "connectivity": "0.3"},
        {"bias": 2, "self_weight": 0, "connectivity": "0.5"},  # On side R this is a tie.
        {"bias": (0, 1), "self_weight": (0, 1), "connectivity": "0.001"},
    ],
    ids=str,
)
def test_normal_weights_need_tiles_only_with_no_input_on(options, tiled):
    assert_agrees_with_tiles(element_with(weight=ct.Normal(1, 2), **options), FEW_CELLS)
    assert {on for _, on, _ in tiled} == {0}


@pytest.mark.slow
def test_several_laws_of_weights_with_bistability(tiled):
    weights = STANDARD, ct.Normal(-1, 2).truncated(None, 0), ct.Uniform(0, 2)
    _, element = element_with(STANDARD, self_weight=ct.Normal(1, 2), sigmoid="erf").bistable()
    cells = [(*a, *b, 0, 1, 0) for a, b in product([(1, 0, 0), (0, 0, 1)], repeat=2)]
    assert_agrees_with_tiles(element._replace(weights=weights), cells, sides="R")
    assert not tiled


@pytest.mark.parametrize("mean", [0, 6, 25])
@pytest.mark.parametrize("foreseen", [True, False])
def test_small_chances_keep_their_relative_accuracy(mean, foreseen, tiled, monkeypatch):
    """With no self-weight, OFF is a normal sum below −2, and ON is that sum above 2."""
    if not foreseen:
        monkeypatch.setattr(
            SmoothedSum, "lost_bits", lambda _, table, negative: dict.fromkeys(table, 0)
        )
    cells = [(on, 0, 0) for on in (0, 3, 15)]
    with working_precision(BITS):
        chances = BySeries(element_with(ct.Normal(mean, 1), STANDARD, 0), cells).chances()
    with working_precision(2 * BITS):
        for cell, sd in zip(cells, (1, 2, 4), strict=True):
            off, not_on = normal_tail((mean + 2) / sd), normal_tail((mean - 2) / sd)
            assert_same(chances[cell].off, off)
            assert_same(chances[cell].on, 1 - not_on)
            assert_same(chances[cell].active, not_on - off, bits=BITS - 32)
    if foreseen:
        assert not tiled


def test_a_clipped_curve_is_not_taken_as_whole_near_its_ends(tiled):
    """The bias is never below −21. So OFF, which is a bias below −2 − the input, can be 0."""
    bias = STANDARD.clipped(-21, 21)
    with working_precision(BITS):
        for external, expected in [(18.5, normal_tail(20.5)), (19, arb(0)), (20, arb(0))]:
            method = BySeries(element_with(bias, self_weight=0, input=external), [(0, 0, 0)])
            assert_same(method.saturated("L")[0, 0, 0], expected, bits=BITS - 12)


def test_an_element_at_the_cusp_is_exactly_never_active(tiled):
    with working_precision(BITS):
        chances = BySeries(element_with(STANDARD, STANDARD, 4), [(2, 0, 0), (1, 0, 1)]).chances()
    assert chances[2, 0, 0].active.is_zero()
    assert chances[1, 0, 1].active > 0.05
    assert not tiled


@pytest.mark.slow
@settings(max_examples=15)
@given(
    st.sampled_from("RL"),
    st.permutations([st.builds(ct.Normal, st.integers(-9, 9), st.integers(1, 4)), None]),
    st.sampled_from(["logistic", "tanh"]),
    st.sampled_from([1, Fraction(3, 10)]),
    st.data(),
)
def test_any_laws_beside_a_normal_one(side, bias_and_weight, sigmoid, connectivity, data):
    any_law = normal_laws() | polynomial_laws()
    laws = [data.draw(any_law if laws is None else laws) for laws in (*bias_and_weight, None)]
    element = element_with(*laws, sigmoid, connectivity=connectivity, input=data.draw(ranges(3)))
    with pytest.MonkeyPatch.context() as monkeypatch:
        tiled = prefer_the_series(monkeypatch)
        assert_agrees_with_tiles(element, [(1, 0, 1), (2, 0, 0)], side)
    assert all(on == 0 for _, on, *_ in tiled)


@pytest.mark.slow
def test_a_table_of_many_rows_has_the_digits_of_its_single_cells(tiled):
    element = element_with(STANDARD, ct.Normal("0.2", 1), 0, "tanh")
    with working_precision(BITS):
        table = BySeries(element, complete(25)).saturated("R")
        for cell in [(0, 0, 24), (24, 0, 0), (20, 3, 1), (1, 22, 1)]:
            assert_same(table[cell], BySeries(element, [cell]).saturated("R")[cell])
    assert not tiled


@pytest.mark.parametrize(
    ("laws", "expected"),
    [
        ({}, ByQuadrature),
        ({"bias": STANDARD, "weight": STANDARD, "self_weight": STANDARD}, BySeries),
        ({"weight": ct.Normal(0, 5)}, BySeries),
        ({"bias": ct.Normal(0, 3)}, BySeries),
        ({"self_weight": STANDARD}, ByTiles),
        ({"weight": STANDARD.truncated(-3, 3)}, ByTiles),
        ({"bias": ct.Normal(0, 1e-9)}, ByTiles),
    ],
    ids=str,
)
def test_the_default_takes_the_quicker_method(laws, expected):
    assert type(DEFAULT.of(element_with(**laws), complete(20))) is expected


def test_a_deep_tail_is_left_to_tiles(monkeypatch):
    monkeypatch.delattr(SquareWaveSeries, "chances")
    with working_precision(BITS):
        method = DEFAULT.of(element_with(ct.Normal(200, 1), self_weight=0), [(0, 0, 0)])
        chance = method.saturated("L")[0, 0, 0]
    with working_precision(2 * BITS):
        assert_same(chance, normal_tail(202))


@pytest.mark.slow
def test_a_cut_curve_is_left_to_tiles_past_the_accuracy_that_its_lost_mass_allows(monkeypatch):
    attempts, chances = [], SquareWaveSeries.chances
    monkeypatch.setattr(SquareWaveSeries, "chances", lambda *a: attempts.append(1) or chances(*a))
    ensemble = ct.Ensemble(bias=ct.Normal(0, 1).clipped(-21, 21), self_weight=0)
    fine = ct.chi("L", 1, 1, ensemble, digits=95)
    assert not attempts
    assert close(ct.chi("L", 1, 1, ensemble, digits=20), fine, 19)
    assert attempts
