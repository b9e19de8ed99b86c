"""A law that is one of several, each with its share."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import Any

import sympy

from symctsn.base import limits, numbers
from symctsn.base.errors import InputError, LimitError, quote
from symctsn.base.numbers import NumberLike
from symctsn.model.interval import Interval
from symctsn.model.laws.law import Law, check_nesting
from symctsn.model.laws.reading import LawLike, read_law
from symctsn.piecewise.normal import NOTHING, ExactDensity
from symctsn.piecewise.terms import in_order


@dataclass(frozen=True, init=False, repr=False)
class Mixture(Law):
    """A draw from one of several laws.

    It has the methods of every `Law`. Its scale, which `tune` and `sweep` vary, is half the span
    of its parts' centres, each less and plus its scale.

    Parameters
    ----------
    parts : iterable of pairs
        Each is `(law, share)`. The shares sum to exactly 1, so write a third as "1/3".

    Raises
    ------
    InputError
        If a share is negative, or the shares do not sum to 1.
    LimitError
        If there are too many parts, or they nest too deep.

    Notes
    -----
    The paper has only uniform laws, though what one ACTIVE input adds, in section 5.2, is a
    mixture of a range and a constant.

    Examples
    --------
    >>> import symctsn as ct
    >>> law = ct.Mixture([((-8, -2), "1/4"), ((1, 5), "1/2"), (0, "1/4")])
    >>> law.mean(), law.density(2), dict(law.density.atoms)
    (1/4, 1/8, {0: 1/4})
    """

    parts: tuple[tuple[Law, sympy.Rational], ...]

    record_keys = ("mixture",)

    def __init__(
        self, parts: Iterable[tuple[LawLike, NumberLike]] | Mapping[Any, NumberLike]
    ) -> None:
        if not numbers.is_several(parts):
            raise InputError(f"a mixture needs a list of pairs (law, share), not {quote(parts)}")
        given = parts.items() if isinstance(parts, Mapping) else parts
        pairs = [_read_part(part) for part in islice(given, limits.MAX_PARTS + 1)]
        if sum(law.part_count for law, _ in pairs) > limits.MAX_PARTS:
            raise LimitError(
                f"a mixture may have at most {limits.MAX_PARTS} parts, counting those inside others"
            )
        total = sum((share for _, share in pairs), sympy.S.Zero)
        if total != 1:
            message = f"the shares of a mixture must sum to 1, not to {numbers.plain(total)}"
            looks_rounded = abs(total - 1) < 0.02  # As 0.33 + 0.33 + 0.33 does.
            if looks_rounded:
                message += '; write a share such as a third as "1/3"'
            raise InputError(message)
        object.__setattr__(self, "parts", tuple((law, share) for law, share in pairs if share))
        check_nesting(self)

    @cached_property
    def density(self) -> ExactDensity:
        total: ExactDensity = NOTHING
        for law, share in self.parts:
            total += law.density * share
        return total

    def draw(self, shares: Any) -> Any:
        from symctsn.piecewise.draws import mixed

        return mixed([(law.draw, float(share)) for law, share in self.parts], shares)

    def record(self) -> dict[str, Any]:
        return {"mixture": [[law.record(), numbers.plain(share)] for law, share in self.parts]}

    @classmethod
    def from_record(
        cls, record: Mapping[str, Any], name: str, read_inner: Callable[[object], Law]
    ) -> Law:
        parts = numbers.rows(record["mixture"], "a part of a mixture", "law", "share")
        return cls((read_inner(law), share) for law, share in parts)

    def __str__(self) -> str:
        parts = (f"{numbers.plain(share)} of {law}" for law, share in self.parts)
        return f"mixture({' + '.join(parts)})"

    def __repr__(self) -> str:
        parts = (f"({law.source()}, {numbers.literal(share)})" for law, share in self.parts)
        return f"Mixture([{', '.join(parts)}])"

    @property
    def support(self) -> Interval:
        return _hull(law.support for law, _ in self.parts)

    @property
    def core(self) -> Interval:
        return _hull(law.core for law, _ in self.parts)

    @property
    def nesting(self) -> int:
        return 1 + max(law.nesting for law, _ in self.parts)

    @property
    def part_count(self) -> int:
        return sum(law.part_count for law, _ in self.parts)

    @property
    def _symbols(self) -> set[sympy.Symbol]:
        return {symbol for law, _ in self.parts for symbol in law._symbols}

    def with_intervals(self, change: Callable[[Interval], Any]) -> Law:
        return Mixture((law.with_intervals(change), share) for law, share in self.parts)

    def moved(self, factor: sympy.Rational, shift: sympy.Rational) -> Law:
        return Mixture((law.moved(factor, shift), share) for law, share in self.parts)


def _read_part(part: object) -> tuple[Law, sympy.Rational]:
    if not isinstance(part, tuple | list) or len(part) != 2:
        raise InputError(f"a part of a mixture must be a pair (law, share), not {quote(part)}")
    given_law, given_share = part
    share = numbers.bound(given_share, "a share of a mixture")
    if share < 0:
        raise InputError(f"a share of a mixture must not be negative, as {quote(given_share)} is")
    return read_law(given_law, "mixture's part", symbolic=True), share


def _hull(intervals: Iterable[Interval]) -> Interval:
    """The least interval that holds them all."""
    ends = in_order(end for interval in intervals for end in interval)
    return Interval(ends[0], ends[-1])
