"""Choose one range of an ensemble, so that an event is likely enough, or as likely as can be."""

from fractions import Fraction
from functools import cache

import sympy

from symctsn.arithmetic.balls import evaluate
from symctsn.base import limits, numbers
from symctsn.base.errors import InputError, quote
from symctsn.element.methods import read_method
from symctsn.model.architecture import Architecture
from symctsn.model.ensemble import Ensemble, read_ensemble, read_range
from symctsn.questions.enclosure import size_of
from symctsn.questions.probabilities import read_network
from symctsn.ranges import parameters as questions
from symctsn.ranges.tuning.problem import Problem
from symctsn.ranges.tuning.result import Tuning
from symctsn.ranges.tuning.search import Search, scan_points, short
from symctsn.sigmoids.sigmoid import require_doubles

__all__ = ["Tuning", "tune"]

REACH = 1000
"""By default the search ends at this multiple of the ensemble's largest bound, or of w*."""


def tune(
    n: int | Architecture,
    ensemble: Ensemble | None = None,
    *,
    vary: str,
    at_least: object = None,
    maximize: bool = False,
    m: int | str = "N",
    or_more: bool = False,
    within: object = None,
    digits: int = 30,
    method: str = "quadrature",
    bistable: bool = False,
) -> Tuning:
    """Widen or narrow the range named by `vary` ("bias", "weight", "self_weight") about its centre.

    With `at_least`, find the widest bias range, or the narrowest range of weights, that gives the
    event that probability. With `maximize`, find the range that makes it likeliest. The event is
    that exactly `m` elements are ACTIVE, or at least `m` with `or_more`; `m` is a count, "N" or
    "N-K". `within` is the least and the greatest half-width to consider.

    >>> habit = Ensemble(bias=(-16, 16), weight=(-16, 16), self_weight=(-16, 16))
    >>> tune(3, habit, vary="bias", at_least=0.4, digits=6)
    The widest bias range that reaches 0.4 is [-9.006, 9.006].
    P(all 3 ACTIVE) = 0.400018
    --bias -9.006 9.006 --weight -16 16 --self-weight -16 16
    """
    network, ensemble = read_network(n), read_ensemble(ensemble)
    least = questions.read_active(m).of(size_of(network))
    most = size_of(network) if numbers.flag(or_more, "or_more") else least
    problem = Problem(
        network,
        ensemble,
        questions.read_parameter(vary, questions.RANGES),
        range(least, most + 1),
        _read_target(at_least, numbers.flag(maximize, "maximize")),
        numbers.digit_count(digits),
        read_method(method, ensemble),
        numbers.flag(bistable, "bistable"),
    )
    require_doubles(ensemble.sigmoid)
    unit = float(evaluate(ensemble.sigmoid.critical_weight, 6)) / 2
    lower, upper = _read_limits(within, problem, unit)
    points = scan_points(lower, upper, unit)
    height = cache(problem.height)
    each = problem.seconds(points[len(points) // 2])
    limits.check_time(each * len(points), "ask for an M nearer to N")

    search = Search(height, points[::-1] if problem.field == "bias" else points, unit)
    found = None
    if problem.target is not None:
        found = search.first(cache(lambda point: problem.meets(point, height(point))))
    met = problem.target is None or found is not None
    flat = False
    if found is None:
        found = search.highest()
        if flat := len(points) > 1 and len(set(search.heights.values())) == 1:
            given = getattr(ensemble, problem.field)
            found = min(max(_fraction((given.upper - given.lower) / 2), lower), upper)
    return Tuning(
        problem.at(found),
        problem.probability(found),
        met,
        problem,
        (sympy.Rational(lower), sympy.Rational(upper)),
        tuple(points),
        {point: float(value) for point, value in search.heights.items()},
        flat,
    )


def _read_target(at_least: object, maximize: bool) -> sympy.Rational | None:
    if maximize == (at_least is not None):
        raise InputError("tune needs exactly one goal; give either at_least=P or maximize=True")
    if maximize:
        return None
    target = numbers.bound(at_least, "the target")
    if not 0 < target <= 1:
        raise InputError(
            f"the target {quote(at_least)} must be a probability above 0 and at most 1; "
            "for 40% give 0.4"
        )
    return target


def _read_limits(within: object, problem: Problem, unit: float) -> tuple[Fraction, Fraction]:
    if within is None:
        bounds = [end for name in questions.RANGES for end in getattr(problem.ensemble, name)]
        largest = max(*(abs(_fraction(end)) for end in bounds), Fraction(2 * unit))
        middle = questions.centre(getattr(problem.ensemble, problem.field))
        room = 10**limits.MAX_EXPONENT - abs(_fraction(middle))
        return Fraction(0), min(short(REACH * largest), room)
    lower, upper = map(_fraction, read_range(within, "the range of half-widths"))
    for half_width in (lower, upper):
        problem.at(half_width)  # Refuses one that is negative, or that gives too large a bound.
    return lower, upper


def _fraction(value: sympy.Rational) -> Fraction:
    return Fraction(value.p, value.q)
