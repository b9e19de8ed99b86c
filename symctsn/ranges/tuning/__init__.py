"""Choose one range of an ensemble, so that an event is likely enough, or as likely as can be."""

from fractions import Fraction
from functools import cache

import sympy

from symctsn.arithmetic.balls import evaluate
from symctsn.base import limits, numbers
from symctsn.base.docstrings import documented
from symctsn.base.errors import InputError, quote
from symctsn.model.architecture import Architecture, size_of
from symctsn.model.element import variants
from symctsn.model.ensemble import PARAMETERS, Ensemble
from symctsn.model.interval import read_interval
from symctsn.questions.refusals import read_network
from symctsn.questions.settings import DIGITS, read_active, read_settings
from symctsn.ranges.parameters import check_used, read_parameter
from symctsn.ranges.tuning.goal import Goal
from symctsn.ranges.tuning.result import Tuning
from symctsn.ranges.tuning.search import Search, scan_points, short
from symctsn.sigmoids.sigmoid import require_doubles

REACH = 1000
"""By default the search ends at this multiple of the ensemble's largest bound, or of w*."""


@documented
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
    digits: int = DIGITS,
    method: str = "quadrature",
    bistable: bool = False,
    tolerance: object = None,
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
    network, ensemble = read_network(n, settings), settings.ensemble
    least = read_active(m).of(size_of(network))
    most = size_of(network) if numbers.flag(or_more, "or_more") else least
    goal = Goal(
        network,
        ensemble,
        read_parameter(vary, PARAMETERS),
        range(least, most + 1),
        _read_target(at_least, numbers.flag(maximize, "maximize")),
        *settings[1:],
    )
    goal.check_target()
    check_used([network], ensemble, goal.field)
    require_doubles(ensemble.sigmoid)
    unit = float(evaluate(ensemble.sigmoid.critical_weight, 6)) / 2
    lower, upper = _read_limits(within, goal, unit)
    points = scan_points(lower, upper, unit)
    height = cache(goal.height)
    goal.check_time(points)

    search = Search(height, points[::-1] if goal.field == "bias" else points, unit)
    found = None
    if goal.target is not None:
        found = search.first(cache(lambda point: goal.meets(point, height(point))))
    met = goal.target is None or found is not None
    flat = False
    if found is None:
        found = search.highest()
        if flat := len(points) > 1 and len(set(search.heights.values())) == 1:
            given = getattr(ensemble, goal.field).core.half_width
            found = min(max(_fraction(given), lower), upper)
    return Tuning(
        goal.at(found),
        goal.probability(found),
        met,
        goal,
        (sympy.Rational(lower), sympy.Rational(upper)),
        tuple(points),
        search.heights,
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


def _read_limits(within: object, goal: Goal, unit: float) -> tuple[Fraction, Fraction]:
    if within is None:
        bounds = [
            end
            for each in variants(goal.ensemble)
            for law in (each.bias, each.self_weight, *each.weights)
            for end in (*law.core, *each.input)
        ]
        largest = max(*(abs(_fraction(end)) for end in bounds), Fraction(2 * unit))
        middle = getattr(goal.ensemble, goal.field).core.centre
        room = 10**limits.MAX_EXPONENT - abs(_fraction(middle))
        return Fraction(0), min(short(REACH * largest), room)
    lower, upper = map(_fraction, read_interval(within, "the range of half-widths"))
    for half_width in (lower, upper):
        goal.at(half_width)  # Refuses one that is negative, or that gives too large a bound.
    return lower, upper


def _fraction(value: sympy.Rational) -> Fraction:
    return Fraction(value.p, value.q) if value.is_Rational else short(Fraction(float(value)))
