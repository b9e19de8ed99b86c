"""Why the probabilities change with the network's size as they do (section 9 and A.7)."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import sympy
from flint import arb, ctx

from symctsn.arithmetic.balls import Real, ball, midpoint, power, tight
from symctsn.arithmetic.precision import bits_for, digits_for, settle, to_float
from symctsn.base import limits, numbers
from symctsn.base.docstrings import documented
from symctsn.base.errors import InputError, LimitError, TooMuchWork
from symctsn.base.progress import track
from symctsn.element.inputs import contributions
from symctsn.element.methods import METHODS
from symctsn.element.quadrature import Quadrature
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

_ALONE = Inputs(0, 0, 0)
_NOTHING = point_mass(sympy.S.Zero)


@documented
def mean_boundaries(
    n: int | Iterable[int],
    ensemble: Ensemble | None = None,
    *,
    digits: int = 30,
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
    >>> found = ct.mean_boundaries(10, digits=5)
    >>> found.lower, found.upper, found.upper_asymptote, found.upper_slope
    (-23.851, 23.851, 25.183, 2.5000)
    """
    sizes, settings = _Sizes(n), read_settings(ensemble, digits, method)
    ensemble, digits, method, _ = settings
    element = element_of(ensemble, "mean_boundaries")
    alone = METHODS[method].of(element, [_ALONE])

    def compute() -> dict[tuple[str, int], arb]:
        shares = _shares({size - 1 for size in sizes.all}, settings)
        limit = _limiting_shares(element, alone.chances()[_ALONE])
        found = {}
        for side in SIDES:
            means = [tight(law.mean()) for law in contributions(side, element)]
            level, slope = _mean_branch(side, element, method), -_dot(limit, means)
            found[f"{side} slope", 1] = slope
            for size in sizes.all:
                found[side, size] = level - (size - 1) * _dot(shares[size - 1], means)
                found[f"{side} line", size] = level + (size - 1) * slope
        return found if settings.approximation else _with_zeros(found, element)

    balls = settle(compute, digits)
    return MeanBoundaries(
        n=sizes.asked,
        lower=sizes.field(balls, "L", digits),
        upper=sizes.field(balls, "R", digits),
        lower_asymptote=sizes.field(balls, "L line", digits),
        upper_asymptote=sizes.field(balls, "R line", digits),
        lower_slope=to_float(balls["L slope", 1], digits),
        upper_slope=to_float(balls["R slope", 1], digits),
        ensemble=ensemble,
        method=method,
    )


@documented
def one_saturated_factors(
    n: int | Iterable[int],
    ensemble: Ensemble | None = None,
    *,
    digits: int = 30,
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
    >>> found = ct.one_saturated_factors(2, digits=5)
    >>> found.on
    Factors(length=0.27917, width=0.22421, power=0.22421, term=0.12518)
    >>> found.off.term, found.probability
    (0.13269, 0.25787)
    """
    sizes, settings = _Sizes(n), read_settings(ensemble, digits, method)
    ensemble, digits, method, _ = settings
    beside = {
        (status, size): Inputs(on, 1 - on, size - 2)
        for status, on in (("on", 1), ("off", 0))
        for size in sizes.all
        if size > 1
    }
    cells = {*beside.values(), *(Inputs(0, 0, size - 1) for size in sizes.all)}
    table = METHODS[method].of(element_of(ensemble, "one_saturated_factors"), cells)
    limits.check_time(table.seconds(bits_for(digits)), "use smaller sizes, or fewer digits")

    def compute() -> dict[tuple[str, int], arb]:
        chances, found = table.chances(), {}
        for size in sizes.all:
            for status in ("on", "off"):
                length, raised = getattr(chances[Inputs(0, 0, size - 1)], status), arb(1)
                if size > 1:
                    found[f"{status} width", size] = width = chances[beside[status, size]].active
                    raised = power(width, size - 1)
                found[f"{status} length", size] = length
                found[f"{status} power", size] = raised
                found[f"{status} term", size] = size * length * raised
            found["probability", size] = found["on term", size] + found["off term", size]
        return found

    balls = settle(compute, digits)
    warn_if_outside(balls.values(), settings.approximation)
    on, off = (
        Factors(*(sizes.field(balls, f"{status} {name}", digits) for name in Factors._fields))
        for status in ("on", "off")
    )
    total = sizes.field(balls, "probability", digits)
    return OneSaturatedFactors(sizes.asked, on, off, total, ensemble, method)


class _Sizes:
    """A user's size or sizes, and results laid out to match."""

    def __init__(self, given: Any) -> None:
        self._one = not numbers.is_several(given)
        self.all = tuple(
            numbers.whole(size, "N", least=1, most=limits.MAX_ELEMENTS)
            for size in ([given] if self._one else given)
        )
        if not self.all:
            raise InputError("there are no sizes; give N, or several as in range(1, 31)")
        self.asked = self.all[0] if self._one else self.all

    def field(self, balls: Mapping[tuple[str, int], arb], name: str, digits: int) -> Any:
        values = tuple(
            to_float(balls[name, size], digits) if (name, size) in balls else sympy.nan
            for size in self.all
        )
        return values[0] if self._one else values


def _dot(shares: Shares, means: Sequence[arb]) -> arb:
    return sum((share * mean for share, mean in zip(shares, means, strict=True)), arb(0))


def _shares(sizes: set[int], settings: Settings) -> dict[int, Shares]:
    """The shares in networks of each size, good to about the working precision."""
    found: dict[int, Shares] = {0: [arb(0)] * 3}
    # The largest goes first, so that the table of χ is made once, at the highest precision.
    if jobs := [Job(size, size, on_worth=0) for size in sorted(sizes - {0}, reverse=True)]:
        try:
            enclosure = Enclosure(jobs, settings.ensemble, digits_for(ctx.prec), settings.method)
        except TooMuchWork as cause:
            raise LimitError(f"{cause}; use smaller sizes") from None
        for job in track(jobs, "sizes"):
            (found[job.n],) = enclosure.by_element(job, [0])
    return found


def _limiting_shares(element: Element, alone: Chances) -> Shares:
    """The shares as N grows without bound, given the chances of an element with no inputs.

    If ACTIVE inputs move a boundary outward, nothing saturates on that side; if they move it in
    any other way, everything does. If they leave it still, elements saturate as they would alone,
    and then either leave it still too, or pull all the others after them.
    """
    for status, side in enumerate(SIDES):
        laws = contributions(side, element, SIGN[side])
        still = laws[2] == _NOTHING
        if not at_most(laws[2].mean(), sympy.S.Zero) or (still and alone[status].is_zero()):
            continue
        shares = [arb(index == status) for index in range(3)]
        if still and laws[status] == _NOTHING:
            shares[status], shares[2] = alone[status], alone[1 - status] + alone.active
        return shares
    return [arb(0), arb(0), arb(1)]


def _mean_branch(side: str, element: Element, method: str) -> arb:
    """The mean of Ĩ_R or Ĩ_L over the self-weights, less the external input on that side."""
    if (law := _straight_branch(side, element)) is not None:
        return tight(law.mean())
    if any(segment.bell for segment in element.self_weight.segments):
        from symctsn.element.threshold_tiles import mean_threshold

        mean = mean_threshold(side, element)
    else:
        threshold = Threshold(side, element, 2, METHODS[method].integrals or Quadrature)
        floor = min(midpoint(part.low.ball.lower()) for part in threshold.stretches).floor() - 1
        mean = threshold.moments(Real.of(floor))[1] + ball(floor)
    return SIGN[side] * mean - ball(element.input[SIDES.index(side)])


def _straight_branch(side: str, element: Element) -> Any:
    """The exact law of that, if no self-weight is above w*."""
    if not at_most(element.self_weight.support.upper, element.sigmoid.critical_weight):
        return None
    half, outside = branch(element.sigmoid, side), element.input[SIDES.index(side)]
    return rescaled(element.self_weight.density, -half.rail, half.corner - outside)


def _with_zeros(
    found: Mapping[tuple[str, int], arb], element: Element
) -> dict[tuple[str, int], arb]:
    """Prove that a boundary which crosses 0 at a whole N is exactly 0, which no precision shows.

    With straight branches and rational, stepped laws, a chance is a sum of products of at most
    N + 2 weights and N + 2 knots, over (N + 2)!, and a boundary is an integer polynomial of degree
    N in chances, times a mean. That bounds its denominator, and so how near 0 it can be if not 0.
    """
    laws: list[Any] = [element.bias.density]
    for side in SIDES:
        if not element.is_polynomial or (level := _straight_branch(side, element)) is None:
            return dict(found)
        laws += [level, *contributions(side, element)]
    terms = [term for law in laws for term in terms_of(law)]
    parts = [part for term in terms for part in (term.knot, term.weight)]
    parts += [law.mean() for law in laws]
    if not all(part.is_Rational for part in parts) or any(term.order > 1 for term in terms):
        return dict(found)
    scale = arb(math.lcm(*(part.q for part in parts)))

    def is_zero(value: arb, n: int) -> bool:
        return bool(abs(value) * (scale ** (2 * n + 4) * arb.fac_ui(n + 2)) ** n * scale < 1)

    return {key: arb(0) if is_zero(value, key[1]) else value for key, value in found.items()}
