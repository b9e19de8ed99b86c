"""Choose one range of an ensemble, so that an event is likely enough, or as likely as can be."""

from fractions import Fraction
from functools import cache

import sympy

from symctsn.arithmetic.balls import evaluate
from symctsn.base import limits, numbers
from symctsn.base.docstrings import documented
from symctsn.base.errors import InputError, quote
from symctsn.base.numbers import IntegerLike, NumberLike, PairLike
from symctsn.model.architecture import NetworkLike, size_of
from symctsn.model.element import variants
from symctsn.model.ensemble import PARAMETERS, Ensemble
from symctsn.model.interval import read_interval
from symctsn.questions.refusals import read_network
from symctsn.questions.settings import DIGITS, read_active, read_settings
from symctsn.ranges.parameters import check_used, read_parameter
from symctsn.ranges.tuning.goal import Goal
from symctsn.ranges.tuning.result import Tuning
from symctsn.ranges.tuning.search import CurveSearch, scan_points, short
from symctsn.sigmoids.sigmoid import require_doubles

REACH = 1000
"""By default the search ends at this multiple of the ensemble's largest bound, or of w*."""


@documented
def tune(
    n: NetworkLike,
    ensemble: Ensemble | None = None,
    *,
    vary: str,
    at_least: NumberLike | None = None,
    maximize: bool = False,
    m: IntegerLike | str = "N",
    or_more: bool = False,
    within: PairLike | None = None,
    digits: IntegerLike = DIGITS,
    method: str = "quadrature",
    bistable: bool = False,
    tolerance: NumberLike | None = None,
) -> Tuning:
    r"""Widen or narrow one law about its centre, to make some number of ACTIVE elements likely.

    The whole law is stretched, any bounds and point masses included; to hold those still, give
    `sweep` a list of laws. Rules for single elements or couplings stay as they are.

    Parameters
    ----------
    n, ensemble
    vary : {"bias", "weight", "self_weight"}
        The law to change.
    at_least : number, optional
        Find the widest bias range, or the narrowest range of weights, that gives the event this
        probability. With a tolerance, the probability must exceed it by the error, and a target
        within twice the error of 0 or 1 is refused.
    maximize : bool, default False
        Find the range that makes the event likeliest, instead.
    m : int or str, default "N"
        The event is that exactly this many are ACTIVE: a count, "N", or "N-K".
    or_more : bool, default False
        Make the event that at least `m` are ACTIVE.
    within : pair of numbers, optional
        The least and the greatest scale to consider: the half-width of a range, or the standard
        deviation of a normal law. By default, from 0 to 1000 times the ensemble's largest bound
        or its critical weight.
    digits, method, bistable, tolerance

    Returns
    -------
    Tuning
        It has the tuned `ensemble`, its `probability`, and `options` to paste. If the target is
        out of reach, `met` is false and the range is the best there is.

    Raises
    ------
    InputError
        If not just one of `at_least` and `maximize` is given, or rules leave the law unused.
    LimitError, PrecisionError

    See Also
    --------
    sweep : A whole grid of ranges.

    Notes
    -----
    Section 1 of the paper proposes :math:`P(\tilde{\mathcal R}_M^N)` as a guide to a search's
    ranges.

    This scans ten scales a decade, climbs each peak, and bisects the crossing. It tries only
    decimals of four digits, so the range printed is the one that was checked. A feature that
    leaves no peak in the scan can be missed; a narrower `within` scans more finely.

    Examples
    --------
    >>> import symctsn as ct
    >>> habit = ct.Ensemble(bias=(-16, 16), weight=(-16, 16), self_weight=(-16, 16))
    >>> ct.tune(3, habit, vary="bias", at_least=0.4, digits=6)
    The widest bias range that reaches 0.4 is [-9.006, 9.006].
    P(all 3 ACTIVE) = 0.400018
    --bias -9.006 9.006 --weight -16 16 --self-weight -16 16
    """
    settings = read_settings(ensemble, digits, method, bistable, tolerance=tolerance)
    network = read_network(n, settings)
    least = read_active(m).of(size_of(network))
    most = size_of(network) if numbers.flag(or_more, "or_more") else least
    goal = Goal(
        network=network,
        field=read_parameter(vary, PARAMETERS),
        counts=range(least, most + 1),
        target=_read_target(at_least, numbers.flag(maximize, "maximize")),
        **settings._asdict(),
    )
    goal.check_target()
    check_used([network], goal.ensemble, goal.field)
    require_doubles(goal.ensemble.sigmoid)
    return _search(goal, within)


def _search(goal: Goal, within: object) -> Tuning:
    """The preferred half-width that meets the target; failing that, or with none, the best."""
    critical_weight = float(evaluate(goal.ensemble.sigmoid.critical_weight, 6))
    unit = critical_weight / 2  # The scale on which the sigmoid bends.
    lower, upper = _read_limits(within, goal, critical_weight)
    points = scan_points(lower, upper, unit)
    goal.check_time(points)

    height = cache(goal.height)
    search = CurveSearch(height, points[::-1] if goal.prefers_wide else points, unit)
    half_width = None
    if goal.target is not None:
        half_width = search.first(cache(lambda point: goal.meets(point, height(point))))
    met = goal.target is None or half_width is not None
    flat = False
    if half_width is None:
        half_width = search.highest()
        flat = len(points) > 1 and len(set(search.heights.values())) == 1
        if flat:  # There is nothing to gain, so stay as near as can be to what was given.
            half_width = min(max(_fraction(goal.law.core.half_width), lower), upper)
    return Tuning(
        ensemble=goal.at(half_width),
        probability=goal.probability(half_width),
        met=met,
        _problem=goal,
        _within=(sympy.Rational(lower), sympy.Rational(upper)),
        _scan=tuple(points),
        _heights=search.heights,
        _flat=flat,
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


def _read_limits(within: object, goal: Goal, critical_weight: float) -> tuple[Fraction, Fraction]:
    """The least and the greatest half-width to consider."""
    if within is None:
        bounds = [
            end
            for element in variants(goal.ensemble)
            for law in (element.bias, element.self_weight, *element.weights)
            for end in (*law.core, *element.input)
        ]
        largest = max(*(abs(_fraction(end)) for end in bounds), Fraction(critical_weight))
        widest_allowed = 10**limits.MAX_EXPONENT - abs(_fraction(goal.law.core.centre))
        return Fraction(0), min(short(REACH * largest), widest_allowed)
    lower, upper = map(_fraction, read_interval(within, "the range of half-widths"))
    for half_width in (lower, upper):
        goal.at(half_width)  # Refuses one that is negative, or that gives too large a bound.
    return lower, upper


def _fraction(value: sympy.Rational) -> Fraction:
    """The number itself; or if it is irrational, a short decimal near it."""
    return Fraction(value.p, value.q) if value.is_Rational else short(Fraction(float(value)))
