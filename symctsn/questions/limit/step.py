"""Φ: one step from the shares of the senders to the shares of the elements that they feed."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import NamedTuple

from flint import arb, arb_mat

ON, OFF, ACTIVE = STATUSES = range(3)

BEND_MARGIN = 3
"""Bounds on a slope allow for this many times the bend that is seen. A parabola needs 1.5."""

TIE_BITS = 512
"""A point that this many bits cannot tell from a kink or a landmark is taken to be at it."""

Shares = Sequence[arb]
"""The shares that are ON, OFF and ACTIVE. Each has its own relative accuracy."""

Pair = Sequence[arb]
"""A change in the shares that are ON and OFF. ACTIVE has the opposite of their sum."""


class Image(NamedTuple):
    """Φ at a point, and its Jacobian J in the shares that are ON and OFF. A zero is exact."""

    shares: Shares
    slopes: arb_mat


class SlopeBounds(NamedTuple):
    """Estimated bounds on each entry of J, over a box."""

    least: arb_mat
    most: arb_mat


class ShareMap(ABC):
    """Φ for one scaling of the network, at the working precision.

    Its ON and OFF shares rise with each of those of the senders. A *box* is the set of points
    between some shares and the same shares plus a `Pair`.
    """

    @abstractmethod
    def at(self, shares: Shares) -> Image:
        """Φ and J."""

    @abstractmethod
    def smooth_fraction(self, shares: Shares, box: Pair) -> arb:
        """How much of a box, at most 1, has no kink and is small enough for `slope_bounds`."""

    @abstractmethod
    def slope_bounds(
        self, shares: Shares, box: Pair, at_start: Image, at_end: Image
    ) -> SlopeBounds:
        """Bounds on J over such a box, given Φ at its least corner and its greatest."""

    def has_kink(self, shares: Shares, box: Pair) -> bool:
        """Whether Φ or J may jump within a box."""
        return False

    def is_at_kink(self, shares: Shares) -> bool:
        """Whether Φ or J jumps at a point."""
        return False


def moved(shares: Shares, change: Pair) -> Shares:
    """Some shares after a change."""
    on, off = shares[ON] + change[ON], shares[OFF] + change[OFF]
    return on, off, 1 - on - off


def spectral_radius(slopes: arb_mat) -> arb:
    """The greater eigenvalue of a 2 × 2 matrix that has no negative entry."""
    first, last, crossed = slopes[0, 0], slopes[1, 1], slopes[0, 1] * slopes[1, 0]
    if crossed.is_zero():
        return first.max(last)
    discriminant = (first - last) * (first - last) + 4 * crossed
    return (first + last + discriminant.nonnegative_part().sqrt()) / 2


def resolvent(slopes: arb_mat, shift: arb | int = 1) -> arb_mat:
    """(shift − J)⁻¹. Unlike FLINT's inverse it keeps exact zeros, and never raises."""
    first, last = shift - slopes[0, 0], shift - slopes[1, 1]
    determinant = first * last - slopes[0, 1] * slopes[1, 0]
    return arb_mat([[last, slopes[0, 1]], [slopes[1, 0], first]]) * (1 / determinant)


def times(matrix: arb_mat, pair: Pair) -> Pair:
    """A matrix times a column."""
    return [matrix[row, 0] * pair[0] + matrix[row, 1] * pair[1] for row in (0, 1)]


def only_rows(slopes: arb_mat, shares: Shares) -> arb_mat:
    """J without the row of a share that is exactly 0, which nothing can raise."""
    rows = slopes.tolist()
    return arb_mat([[0, 0] if shares[status].is_zero() else rows[status] for status in (ON, OFF)])
