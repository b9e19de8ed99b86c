"""Why the probabilities change with the network's size as they do (section 9 and A.7)."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

import sympy
from flint import arb, ctx

from symctsn.arithmetic.balls import Real, ball, midpoint, power, tight
from symctsn.arithmetic.precision import bits_for, digits_for, settle, to_float
from symctsn.base import limits, numbers
from symctsn.base.docstrings import documented
from symctsn.base.errors import InputError, LimitError, TooMuchWork
from symctsn.base.numbers import IntegerLike
from symctsn.base.progress import track
from symctsn.element.inputs import contributions
from symctsn.element.methods import METHODS
from symctsn.element.methods.moments.quadrature import Quadrature
from symctsn.element.threshold import Threshold
from symctsn.model.element import Element, element_of
from symctsn.model.ensemble import Ensemble
from symctsn.model.status import Chances, Inputs
from symctsn.piecewise.boxes import point_mass
from symctsn.piecewise.maps import rescaled
from symctsn.piecewise.polynomial import terms_of
from symctsn.piecewise.terms import at_most
from symctsn.questions.enclosure import Enclosure, warn_if_outside
from symctsn.questions.scaling_results import Factors, MeanBoundaries, OneSaturatedFactors
from symctsn.questions.settings import Settings, read_settings
from symctsn.sigmoids.sides import SIDES, SIGN
from symctsn.sigmoids.sigmoid import branch
from symctsn.solvers.plan import Job

Shares = Sequence[arb]
"""The mean shares of a network's elements that are ON, OFF and ACTIVE."""

Quantities = dict[tuple[str, int], arb]
"""Balls by the name of a quantity, and the size N."""

_NO_INPUTS = Inputs(on=0, off=0, active=0)
_ALWAYS_ZERO = point_mass(sympy.S.Zero)


@documented
def mean_boundaries(
    n: IntegerLike | Iterable[IntegerLike],
    ensemble: Ensemble | None = None,
    *,
    digits: IntegerLike = 30,
    method: str = "quadrature",
) -> MeanBoundaries:
    r"""The mean biases below which an element is OFF, and above which it is ON.

    They describe an element fed by an (N−1)-element network that it does not feed back into, and
    not a member of an N-element network. ON, OFF and ACTIVE inputs all count, so the ranges need
    not be symmetric.

    Parameters
    ----------
    n : int or iterable of int
        One size N of a complete network, or several.
    ensemble, digits, method

    Returns
    -------
    MeanBoundaries
        It has `lower` and `upper`, and their asymptotes and slopes.

    Raises
    ------
    InputError
        If the ensemble's elements are not all alike, or the method does not take it.
    LimitError, PrecisionError

    Notes
    -----
    These are :math:`\langle l \rangle(N)` and :math:`\langle u \rangle(N)` of section 9 and
    Figure 7. The asymptotes are the paper's, of a network that is all ACTIVE, unless large
    networks saturate, as with weights of one sign. They are then the lines that are approached.

    Examples
    --------
    >>> import symctsn as ct
    >>> means = ct.mean_boundaries(10, digits=5)
    >>> means.lower, means.upper, means.upper_asymptote, means.upper_slope
    (-23.851, 23.851, 25.183, 2.5000)
    """
    sizes = _AskedSizes(n)
    settings = read_settings(ensemble, digits, method)
    ensemble, digits, method, _ = settings
    element = element_of(ensemble, "mean_boundaries")
    alone = METHODS[method].of(element, [_NO_INPUTS])

    def compute() -> Quantities:
        shares = _shares({size - 1 for size in sizes.all}, settings)
        limiting_shares = _limiting_shares(element, alone.chances()[_NO_INPUTS])
        balls = {}
        for side in SIDES:
            # Each of the N − 1 inputs lowers the boundary by the mean of what it adds.
            mean_added = [tight(law.mean()) for law in contributions(side, element)]
            with_no_inputs = _mean_branch(side, element, method)
            slope = -_dot(limiting_shares, mean_added)
            balls[f"{side} slope", 1] = slope
            for size in sizes.all:
                balls[side, size] = with_no_inputs - (size - 1) * _dot(shares[size - 1], mean_added)
                balls[f"{side} asymptote", size] = with_no_inputs + (size - 1) * slope
        return balls if settings.approximation else _with_proven_zeros(balls, element)

    balls = settle(compute, digits)
    return MeanBoundaries(
        n=sizes.asked,
        lower=sizes.rounded(balls, "L", digits),
        upper=sizes.rounded(balls, "R", digits),
        lower_asymptote=sizes.rounded(balls, "L asymptote", digits),
        upper_asymptote=sizes.rounded(balls, "R asymptote", digits),
        lower_slope=to_float(balls["L slope", 1], digits),
        upper_slope=to_float(balls["R slope", 1], digits),
        ensemble=ensemble,
        method=method,
    )


@documented
def one_saturated_factors(
    n: IntegerLike | Iterable[IntegerLike],
    ensemble: Ensemble | None = None,
    *,
    digits: IntegerLike = 30,
    method: str = "quadrature",
) -> OneSaturatedFactors:
    r"""The factors of the probability that all of N elements but one are ACTIVE.

    That one is ON or OFF, and each case adds N · length · width^(N−1).

    Parameters
    ----------
    n : int or iterable of int
        One size N of a complete network, or several.
    ensemble, digits, method

    Returns
    -------
    OneSaturatedFactors
        It has the `probability`, and the factors of its two terms as `on` and `off`.

    Raises
    ------
    InputError
        If the ensemble's elements are not all alike, or the method does not take it.
    LimitError, PrecisionError

    Notes
    -----
    This is Eq. 7.9, which Figure 8 shows:

    .. math::

        P(\tilde{\mathcal R}_{N-1}^N)
        &= N\,{}_L^N\chi_0^0 \left({}_R^N\chi_1^0 - {}_L^N\chi_1^0\right)^{N-1} \\
        &+ N\left(1 - {}_R^N\chi_0^0\right)\left({}_R^N\chi_0^1 - {}_L^N\chi_0^1\right)^{N-1}

    Examples
    --------
    >>> import symctsn as ct
    >>> factors = ct.one_saturated_factors(2, digits=5)
    >>> factors.on
    Factors(length=0.27917, width=0.22421, power=0.22421, term=0.12518)
    >>> factors.off.term, factors.probability
    (0.13269, 0.25787)
    """
    sizes = _AskedSizes(n)
    settings = read_settings(ensemble, digits, method)
    ensemble, digits, method, _ = settings

    # The saturated element has only ACTIVE inputs. Each of the others has that one among its own.
    of_saturated = {size: Inputs(on=0, off=0, active=size - 1) for size in sizes.all}
    of_others = {}
    for size in sizes.all:
        if size > 1:
            of_others["on", size] = Inputs(on=1, off=0, active=size - 2)
            of_others["off", size] = Inputs(on=0, off=1, active=size - 2)
    cells = {*of_others.values(), *of_saturated.values()}
    table = METHODS[method].of(element_of(ensemble, "one_saturated_factors"), cells)
    limits.check_time(table.seconds(bits_for(digits)), "use smaller sizes, or fewer digits")

    def compute() -> Quantities:
        chances = table.chances()
        balls = {}
        for size in sizes.all:
            for status in ("on", "off"):
                length = getattr(chances[of_saturated[size]], status)
                width_power = arb(1)
                if size > 1:
                    width = chances[of_others[status, size]].active
                    width_power = power(width, size - 1)
                    balls[f"{status} width", size] = width
                balls[f"{status} length", size] = length
                balls[f"{status} power", size] = width_power
                balls[f"{status} term", size] = size * length * width_power
            balls["probability", size] = balls["on term", size] + balls["off term", size]
        return balls

    balls = settle(compute, digits)
    warn_if_outside(balls.values(), settings.approximation)
    on, off = (
        Factors(*(sizes.rounded(balls, f"{status} {name}", digits) for name in Factors._fields))
        for status in ("on", "off")
    )
    total = sizes.rounded(balls, "probability", digits)
    return OneSaturatedFactors(sizes.asked, on, off, total, ensemble, method)


class _AskedSizes:
    """A user's size or sizes. One size is answered by numbers, and several by tuples."""

    def __init__(self, given: Any) -> None:
        self._just_one = not numbers.is_several(given)
        self.all = tuple(
            numbers.whole(size, "N", least=1, most=limits.MAX_ELEMENTS)
            for size in ([given] if self._just_one else given)
        )
        if not self.all:
            raise InputError("there are no sizes; give N, or several as in range(1, 31)")
        self.asked = self.all[0] if self._just_one else self.all

    def rounded(self, balls: Quantities, name: str, digits: int) -> Any:
        """A quantity at each size. It is NaN at a size that does not have it."""
        values = tuple(
            to_float(balls[name, size], digits) if (name, size) in balls else sympy.nan
            for size in self.all
        )
        return values[0] if self._just_one else values


def _dot(shares: Shares, means: Sequence[arb]) -> arb:
    return sum((share * mean for share, mean in zip(shares, means, strict=True)), arb(0))


def _shares(sizes: set[int], settings: Settings) -> dict[int, Shares]:
    """The shares in networks of each size, good to about the working precision."""
    shares: dict[int, Shares] = {0: [arb(0)] * 3}
    # The largest goes first, so that the table of χ is made once, at the highest precision.
    jobs = [Job(size, size, on_exponent=0) for size in sorted(sizes - {0}, reverse=True)]
    if not jobs:
        return shares
    try:
        enclosure = Enclosure(jobs, settings.ensemble, digits_for(ctx.prec), settings.method)
    except TooMuchWork as cause:
        raise LimitError(f"{cause}; use smaller sizes") from None
    for job in track(jobs, "sizes"):
        shares[job.n] = enclosure.by_status(job)
    return shares


def _limiting_shares(element: Element, alone: Chances) -> Shares:
    """The shares as N grows without bound, given the chances of an element with no inputs.

    If ACTIVE inputs move a boundary outward, nothing saturates on that side; if they move it in
    any other way, everything does. If they leave it still, elements saturate as they would alone,
    and then either leave it still too, or pull all the others after them.
    """
    for status, side in enumerate(SIDES):  # ON is side R, and OFF is side L.
        added = contributions(side, element, SIGN[side])
        by_saturated, by_active = added[status], added[2]
        moves_outward = not at_most(by_active.mean(), sympy.S.Zero)
        stays_still = by_active == _ALWAYS_ZERO
        if moves_outward or (stays_still and alone[status].is_zero()):
            continue
        shares = [arb(0), arb(0), arb(0)]
        if stays_still and by_saturated == _ALWAYS_ZERO:
            shares[status] = alone[status]
            shares[2] = alone[1 - status] + alone.active
        else:
            shares[status] = arb(1)
        return shares
    return [arb(0), arb(0), arb(1)]


def _mean_branch(side: str, element: Element, method: str) -> arb:
    """The mean of Ĩ_R or Ĩ_L over the self-weights, less the external input on that side."""
    law = _straight_branch(side, element)
    if law is not None:
        return tight(law.mean())
    has_normal_part = any(segment.bell for segment in element.self_weight.segments)
    if has_normal_part:
        from symctsn.element.methods.tiles.tilted_threshold import mean_threshold

        mean = mean_threshold(side, element)
    else:  # The first moment about a point below all its values, plus that point.
        threshold = Threshold(side, element, 2, METHODS[method].integrals or Quadrature)
        floor = min(midpoint(part.low.ball.lower()) for part in threshold.stretches).floor() - 1
        mean = threshold.moments(Real.of(floor))[1] + ball(floor)
    return SIGN[side] * mean - ball(element.input[SIDES.index(side)])


def _straight_branch(side: str, element: Element) -> Any:
    """The exact law of what `_mean_branch` averages; `None` if a self-weight may be above w*."""
    if not at_most(element.self_weight.support.upper, element.sigmoid.critical_weight):
        return None
    line = branch(element.sigmoid, side)
    external = element.input[SIDES.index(side)]
    return rescaled(element.self_weight.density, -line.saturated_output, line.corner - external)


def _with_proven_zeros(balls: Quantities, element: Element) -> Quantities:
    """Prove that a boundary which crosses 0 at a whole N is exactly 0, which no precision shows.

    With straight branches and rational, stepped laws, a chance is a sum of products of at most
    N + 2 weights and N + 2 knots, over (N + 2)!, and a boundary is an integer polynomial of degree
    N in chances, times a mean. That bounds its denominator, and so how near 0 it can be if not 0.
    """
    denominator = _common_denominator(element)
    if denominator is None:
        return balls
    scale = arb(denominator)

    def is_zero(value: arb, n: int) -> bool:
        of_a_chance = scale ** (2 * n + 4) * arb.fac_ui(n + 2)
        return bool(abs(value) * of_a_chance**n * scale < 1)

    return {(name, n): arb(0) if is_zero(value, n) else value for (name, n), value in balls.items()}


def _common_denominator(element: Element) -> int | None:
    """Of the knots, weights and means of its laws, if those are stepped and rational."""
    laws: list[Any] = [element.bias.density]
    if not element.is_polynomial:
        return None
    for side in SIDES:
        straight = _straight_branch(side, element)
        if straight is None:
            return None
        laws += [straight, *contributions(side, element)]
    terms = [term for law in laws for term in terms_of(law)]
    constants = [constant for term in terms for constant in (term.knot, term.weight)]
    constants += [law.mean() for law in laws]
    stepped = all(term.order <= 1 for term in terms)
    if not (stepped and all(constant.is_Rational for constant in constants)):
        return None
    return math.lcm(*(constant.q for constant in constants))
