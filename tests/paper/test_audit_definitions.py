"""The definitions that the audit writes for itself, against the package's exact methods."""

import numpy as np
import pytest
import sympy

import symctsn as ct
from symctsn.element.symbols import U
from symctsn.paper import rounds
from symctsn.paper.normal_form import vanishes
from symctsn.paper.notation import BOTH
from symctsn.paper.printed import formulas
from symctsn.paper.printed.s9_limit import saturation_bounds
from symctsn.paper.proofs.induction import first_passage
from symctsn.paper.scope import Scope
from symctsn.paper.symbols import D, N


def test_rounds_give_the_joint_distribution():
    ensemble = ct.Ensemble((-7, 5), (-2, 3), (-1, 3))

    def rates(on, off):
        right, left = (ct.chi_exact(side, on, 3 - on - off, ensemble) for side in "RL")
        return 1 - right, left

    law = rounds.final_counts(4, rates)
    for counts, value in ct.joint_distribution(4, ensemble).items():
        assert abs(law[counts] / value - 1) < 1e-28


@pytest.mark.parametrize(
    ("bias", "weight", "limit"),
    [((-3, 1), (-4, 4), 1), ((-3, 1), (0, 4), 0), ((-3, -1), (0, 4), 1)],
)
def test_the_corrected_limit_is_approached(bias, weight, limit):
    ensemble = ct.Ensemble(bias, weight, (0, 2))
    assert abs(ct.probability(150, 150, ensemble, digits=10) - limit) < 1e-4


@pytest.mark.slow
@pytest.mark.parametrize("size", [1, 2, 5, 12])
def test_the_bounds_that_squeeze_the_limit(size):
    for values in formulas()["all-active-limit"].instances:
        ends = list(values.values())
        ensemble = ct.Ensemble(ends[:2], ends[4:], ends[2:4])
        right, left = (ct.chi_exact(side, 0, size - 1, ensemble) for side in "RL")
        for side, chance in zip(BOTH, (1 - right, left), strict=True):
            least, most = map(Scope({**values, N: sympy.S(size)}).value, saturation_bounds(side))
            assert least <= chance <= most


def test_the_identity_that_the_induction_gives():
    """For any χ, against the sum over every history."""
    identity, opaque = first_passage(*sympy.symbols("p q")), [side.chi for side in BOTH]
    for on, off in [(2, 0), (1, 2), (2, 2)]:
        value = Scope({U: sympy.S(on), D: sympy.S(off)}, opaque).value(identity)
        assert value.has(*opaque)
        assert vanishes(value)


@pytest.mark.slow
def test_the_mean_boundary_of_a_member_against_sampling():
    """N = 2, biases ±4, weights ±1, self-weights in [0, 4], where Ĩ_R = 2 − w and Ĩ_L = −2."""
    random = np.random.default_rng(0)
    bias, weight, own = (random.uniform(*ends, (2, 10**6)) for ends in ((-4, 4), (-1, 1), (0, 4)))
    least, most = np.minimum(weight, 0), np.maximum(weight, 0)
    low, high = least, most
    for _ in range(2):
        on, off = (bias + low > 2 - own)[::-1], (bias + high < -2)[::-1]
        low, high = (np.where(on, weight, np.where(off, 0, end)) for end in (least, most))
    example = ct.verify("mean-boundaries")["mean-boundaries"].counterexample
    error = 4 * low.std() / low.size**0.5
    assert abs(-low.mean() - example.true) < error < abs(example.printed - example.true) / 3
