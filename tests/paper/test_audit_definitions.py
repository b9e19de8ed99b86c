"""The definitions that the audit writes for itself, against the package's exact methods."""

import pytest
import sympy

import symctsn as ct
from symctsn.paper import rounds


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


@pytest.mark.parametrize("side", "RL")
def test_the_edges_never_rise(side):
    """The proofs of Eq. 4.1 and 4.2 start from this."""
    gap = sympy.Dummy(positive=True)
    slope = ct.fold_edge(side).diff(ct.w)
    assert slope.subs(ct.w, 4 - gap).is_nonpositive
    root = 1 + gap + 1 / (1 + gap)
    on_fold = ct.fold_edge(side, extended=False).diff(ct.w).subs(ct.w, root**2)
    on_fold = on_fold.replace(sympy.Pow, lambda base, power: sympy.factor(base) ** power)
    assert sympy.factor(on_fold).is_negative
