"""A refusal suggests only what would be accepted."""

import re
from fractions import Fraction

import pytest

import symctsn as ct
from symctsn.base import limits
from symctsn.networks.sampling import read_request
from symctsn.questions.enclosure import job_of
from symctsn.questions.settings import DIGITS, read_settings

pytestmark = pytest.mark.slow

PRIMES = [p for p in range(101, 500) if all(p % k for k in range(2, 23))]
POINTS = ct.Mixture([(Fraction(1000, p) - 5, "1/32") for p in PRIMES[:32]])
RANGES = ct.Mixture(
    [
        ((Fraction(-900, a), Fraction(700, b)), "1/32")
        for a, b in zip(PRIMES[:32], PRIMES[32:], strict=False)
    ]
)


def follow(remedy, n, ensemble, asked):
    """Do as a remedy says, as far as the plan, which is where a refusal would come."""
    counts, asked = range(n + 1), {"digits": DIGITS, "method": "quadrature", **asked}
    if "sample" in remedy:
        count = 1000 if "count of 1000" in remedy else 100_000
        return read_request(n, ensemble, count, 1, False, 0.95)
    if "N-1" in remedy:
        counts = [n - 1]
    elif size := re.search(r"1e-\d+", remedy):
        asked |= {"digits": DIGITS, "tolerance": size[0]}
    elif "fewer digits" in remedy:
        asked["digits"] = remedy.split()[-1]
    else:
        assert remedy == "leave out the tolerance"
        del asked["tolerance"]
    return read_settings(ensemble, **asked).plan([job_of(n, counts)])


@pytest.mark.parametrize(
    ("n", "laws", "asked"),
    [
        (1000, {}, {}),
        (1500, {}, {}),
        (30, {"weight": RANGES}, {}),
        (30, {"weight": POINTS}, {}),
        (1000, {"weight": POINTS}, {"tolerance": 1e-9}),
        (3, {"weight": ct.Normal()}, {"digits": 2000}),
    ],
)
def test_every_remedy_is_accepted(n, laws, asked):
    ensemble = ct.Ensemble(**laws)
    with pytest.raises(ct.LimitError) as refusal:
        ct.distribution(n, ensemble, **asked)
    cause, _, advice = str(refusal.value).partition("; ")
    assert not re.search(r"[\d,]{4} hours", cause)
    for remedy in advice.split("; or "):
        assert follow(remedy, n, ensemble, asked)


@pytest.mark.parametrize(
    ("seconds", "said"),
    [(2400, "40 minutes"), (36_000, "10 hours"), (864_000, "10 days"), (1e20, "more than a year")],
)
def test_a_time_is_given_in_a_unit_that_suits_it(seconds, said):
    with pytest.raises(ct.LimitError, match=said):
        limits.check_time(seconds, "wait")


def test_a_star_is_refused_for_the_inputs_of_its_hub():
    with pytest.raises(ct.LimitError, match="element '0' has too many inputs: 399"):
        ct.distribution(ct.Architecture.star(400))


def test_the_tolerance_that_a_refusal_names_can_be_had():
    weak = ct.Ensemble(weight=(-0.05, 0.05))
    with pytest.raises(ct.PrecisionError) as refusal:
        ct.distribution(300, weak, tolerance=1e-14)
    (size,) = re.findall(r"tolerance of (\S+) or more", str(refusal.value))
    assert sum(ct.distribution(300, weak, tolerance=size)) == pytest.approx(1)
