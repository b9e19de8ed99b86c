"""The first-passage equation against Lagrange's closed form, which holds for linear chances."""

import numpy as np
import pytest
from flint import arb, ctx

from symctsn.tolerance.first_passage import depth_not_passed, solve


def linear(n, start, slopes):
    """x and y in doubles, which hold them exactly, and the law of (ON, OFF) from 100 bits."""
    p, q = (round(rate * 2**30) / 2**30 for rate in start)
    a, b, c, e = (round(slope / n * 2**30) / 2**30 for slope in slopes)
    on, off = np.indices((n + 1, n + 1))
    rates = np.array([p + a * on + b * off, q + c * on + e * off])
    law = np.zeros((n + 1, n + 1))
    with ctx.workprec(100):
        factorials = [arb.fac_ui(k) for k in range(n + 1)]
        for u, d in np.argwhere(on + off <= n).tolist():
            (x, y), m = map(arb, rates[:, u, d].tolist()), n - u - d
            ways = factorials[n] / (factorials[u] * factorials[d] * factorials[m])
            first = (1 - a * u / x) * (1 - e * d / y) - b * u / x * c * d / y
            law[u, d] = float(ways * x**u * y**d * (1 - x - y) ** m * first)
    return (rates * (on + off < n))[:, :n, :n], law


def worst_event(computed, law):
    gaps = computed - law
    return max(gaps[gaps > 0].sum(), -gaps[gaps < 0].sum())


@pytest.mark.slow
@pytest.mark.parametrize(
    ("n", "start", "slopes"),
    [
        (1, (0.3, 0.2), (0, 0, 0, 0)),
        (2, (0.5, 0.5), (0, 0, 0, 0)),  # Nothing is ever ACTIVE.
        (250, (0.1, 0.1), (0.25, 0.25, 0.25, 0.25)),
        (90, (0.002, 0.002), (0.99, 0, 0, 0.99)),  # Critical both ways: 90 fixed points on average.
        (90, (0.002, 0.002), (0, 0.99, 0.99, 0)),
        (90, (0.02, 0.01), (0.8, 0.05, 0.15, 0.9)),
    ],
)
def test_the_error_holds_for_every_event(n, start, slopes):
    rates, law = linear(n, start, slopes)
    for negligible in (1e-15, 1e-6):
        computed, error = solve(n, rates, 0, n, negligible)
        assert worst_event(computed, law) <= error < 5e-13 + 10 * negligible


def test_an_error_in_the_chances_is_multiplied_by_the_size():
    rates, law = linear(60, (1e-6, 1e-6), (0.1, 0.1, 0.1, 0.1))
    computed, error = solve(60, rates + 1e-9 * (rates > 0), 2e-9, 60, 1e-15)
    assert 0.99 * error < worst_event(computed, law) <= error


def test_a_table_that_ends_too_soon_shows_in_the_error():
    rates, law = linear(60, (0.1, 0.1), (0.2, 0.2, 0.2, 0.2))
    depth = depth_not_passed(60, 59, lambda total: 0.2 + 0.4 * total / 60, 1e-4)
    inside = np.tri(depth + 1)[::-1]
    computed, error = solve(60, rates[:, : depth + 1, : depth + 1] * inside, 0, 60, 1e-15)
    assert 1e-9 < worst_event(computed, law) <= error < 1e-4
