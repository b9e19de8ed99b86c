"""χ to an absolute error, by each way, against the exact method at single cells."""

import pytest
from flint import arb

import symctsn as ct
from symctsn.arithmetic.precision import working_precision
from symctsn.element.methods import DEFAULT
from symctsn.model.element import usual_element
from symctsn.tolerance.chances.fourier import ByFourier
from symctsn.tolerance.chances.input_sum import InputSum
from symctsn.tolerance.chances.lattice import OnLattice
from symctsn.tolerance.long_doubles import EPSILON, to_long

TWO_POINTS = ct.Mixture([("-0.2", "1/3"), ("0.1", "2/3")])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("way", "inputs", "options"),
    [
        (ByFourier, 50, {"weight": (-0.1, 0.1)}),
        (ByFourier, 25, {"connectivity": 0.1, "sigmoid": "tanh", "weight": (-3, 5)}),
        (ByFourier, 40, {"bias": 2, "self_weight": 0, "weight": (-0.3, 0.2), "input": (0, 0.1)}),
        (ByFourier, 40, {"bias": (-1e6, 1e6), "weight": (0, 0.1), "sigmoid": "hill:3"}),
        (ByFourier, 15, {"self_weight": (-1e4, 1e4), "weight": (-1, 0.5), "sigmoid": "erf"}),
        (ByFourier, 30, {"weight": ct.Mixture([((-1, 1), "0.9"), (1, "0.1")])}),
        (ByFourier, 6, {"bias": ct.Normal(1, 3), "weight": ct.Normal(0, 1).clipped(-1, 2)}),
        (OnLattice, 60, {"bias": 1, "self_weight": 1, "weight": TWO_POINTS}),  # With ties.
        (OnLattice, 30, {"weight": TWO_POINTS, "sigmoid": "tanh", "connectivity": 0.5}),
    ],
)
@pytest.mark.parametrize("side", "RL")
def test_the_error_holds_at_the_corners_and_inside(way, inputs, options, side):
    element, third = usual_element(ct.Ensemble(**options)), inputs // 3
    places = [(0, 0), (inputs, 0), (0, inputs), (1, inputs - 2), (third, third), (2, 2 * third)]
    cells = [(u, d, inputs - u - d) for u, d in places]
    with working_precision(96):
        total = InputSum(side, element, inputs, inputs)
        exact = DEFAULT.of(element, cells).saturated(side)
        expected = [to_long(arb(exact[cell])) for cell in cells]
    for goal in (1e-16, 1e-7):
        table, error = way(total, goal).table()
        worst = max(abs(table[at] - value) for at, value in zip(places, expected, strict=True))
        assert worst <= error < 6 * goal + 1e4 * EPSILON
    assert total.floor() <= expected[0] <= max(expected) < total.ceiling(inputs) + 1e-12
