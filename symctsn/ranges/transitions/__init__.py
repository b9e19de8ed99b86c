"""Follow the limit of large N as one law widens, and find the scales at which it jumps."""

from fractions import Fraction

import sympy
from flint import arb, fmpq

from symctsn.arithmetic.balls import evaluate
from symctsn.arithmetic.precision import bits_for, to_float, working_precision
from symctsn.base.docstrings import documented
from symctsn.base.numbers import NumberLike, PairLike
from symctsn.base.progress import waiting
from symctsn.model.ensemble import PARAMETERS, Ensemble
from symctsn.model.interval import read_interval
from symctsn.questions.limit import read_scaling
from symctsn.ranges.parameters import check_used, read_parameter
from symctsn.ranges.transitions.family import Family
from symctsn.ranges.transitions.result import LimitCurve
from symctsn.ranges.transitions.scan import JUMP_DIGITS, SHARE_DIGITS, Bracket, Scan
from symctsn.ranges.tuning.search import scan_points
from symctsn.sigmoids.sigmoid import require_doubles

_STEPS = 60
_FINEST_ROWS = 1000  # Scales that the search adds are kept if they are this few to the range.


@documented
def limit_curve(
    ensemble: Ensemble | None = None,
    *,
    vary: str,
    within: PairLike,
    degree: NumberLike | None = None,
) -> LimitCurve:
    """The limit of large N as one law widens about its centre, and each scale at which it jumps.

    Parameters
    ----------
    ensemble
    vary : {"bias", "weight", "self_weight"}
        The law to change. The whole of it is stretched, as by `tune`.
    within : pair of numbers
        The least and the greatest scale: the half-width of a range, or the standard deviation of
        a normal law.
    degree : number, optional
        Give the network connectivity `degree`/N, in place of weights that are divided by N.

    Returns
    -------
    LimitCurve
        It has the `jumps`, and the shares `on`, `off` and `active` at some `scales`. Its `plot`
        takes `sizes`, to lay finite networks over the limit.

    Raises
    ------
    InputError
        If `large_n_limit` does not take the ensemble, or the law has no scale.
    LimitError, PrecisionError

    See Also
    --------
    large_n_limit : The limit for one ensemble, with its variance, to any number of digits.

    Notes
    -----
    The jumps are phase transitions, which section 9 of the paper does not have. At one, the least
    fixed point appears or vanishes: together with another, or at a kink of :math:`F`.

    This tries at least 60 steps, and halves each that a smooth curve does not explain. It can
    miss a jump that is below 1e-5, or below 1% of the change over its step; two jumps in one
    step that undo each other; and one exactly at an end of `within`. A narrower `within` scans
    more finely.

    Examples
    --------
    >>> import symctsn as ct
    >>> curve = ct.limit_curve(ct.Ensemble(bias=(3, 6)), vary="weight", within=(20, 45))
    >>> curve.jumps
    (34.1690848104778,)
    """
    laws, k = read_scaling(ensemble, degree)
    family = Family(laws, read_parameter(vary, PARAMETERS), k)
    check_used([2], laws, family.field)
    require_doubles(laws.sigmoid)
    lower, upper = (Fraction(end.p, end.q) for end in read_interval(within, "the range of scales"))
    for scale in (lower, upper):
        family.at(scale)  # Refuses one that is negative, or that gives too large a bound.
    first_scales = _first_scales(lower, upper, laws)
    with waiting("the limit"):
        scan = Scan(family, first_scales)
        scales = _rows(scan, first_scales)
        shares = [scan.limits[scale].settled_shares() for scale in scales]
    on, off, active = (
        tuple(to_float(share, SHARE_DIGITS) for share in column)
        for column in zip(*shares, strict=True)
    )
    return LimitCurve(
        jumps=tuple(map(_rounded, scan.jumps)),
        scales=tuple(map(sympy.Rational, scales)),
        on=on,
        off=off,
        active=active,
        _family=family,
        _after_jumps=tuple(scales.index(after) for _, after in scan.jumps),
    )


def _first_scales(lower: Fraction, upper: Fraction, ensemble: Ensemble) -> list[Fraction]:
    """Even steps; and in a wide range, the finer ones of `tune` among the small scales."""
    if lower == upper:
        return [lower]
    step = _round_step((upper - lower) / _STEPS)
    even = [step * k for k in range(lower // step + 1, -(-upper // step))]
    unit = float(evaluate(ensemble.sigmoid.critical_weight, 6)) / 2
    small = [scale for scale in scan_points(lower, upper, unit) if scale < 4 * step]
    return sorted({lower, upper, *even, *(small if step > unit / 4 else [])})


def _round_step(most: Fraction) -> Fraction:
    """The greatest round number that is no more than some step."""
    power = Fraction(10) ** (len(str(most.numerator)) - len(str(most.denominator)) - 1)
    return max(power * k for k in (1, 2, Fraction(5, 2), 5, 10, 20, 25, 50) if power * k <= most)


def _rows(scan: Scan, first_scales: list[Fraction]) -> list[Fraction]:
    """The first scales, both sides of each jump, and as many others as a picture can show."""
    needed = {*first_scales, *(side for jump in scan.jumps for side in jump)}
    gap = (first_scales[-1] - first_scales[0]) / _FINEST_ROWS
    rows: list[Fraction] = []
    for scale in sorted(scan.limits):
        if scale in needed or scale - rows[-1] > gap:
            rows.append(scale)
    return rows


def _rounded(jump: Bracket) -> sympy.Number:
    """A jump that no scale above 0 comes before is at 0."""
    if jump[0] == 0:
        return sympy.S.Zero
    with working_precision(bits_for(JUMP_DIGITS)):
        middle = sum(jump, Fraction(0)) / 2
        return to_float(arb(fmpq(middle.numerator, middle.denominator)), JUMP_DIGITS)
