"""The mean of an element's chances, if its numbers of inputs are independent Poisson variables."""

import math
from collections.abc import Sequence
from itertools import product

from flint import arb, arb_mat, ctx

from symctsn.base import limits
from symctsn.base.errors import LimitError
from symctsn.element.methods import DEFAULT
from symctsn.model.element import Element
from symctsn.questions.limit.step import STATUSES

_MAX_CELLS = 1_000_000
_SLACK = 1.25  # A table allows for means that are this much greater than those that it is made for.
_REMEDY = "use a smaller degree, or fewer digits"


class PoissonTable:
    """The ordinary table of chances, as far as some Poisson `means` reach at the working precision.

    There is a mean for the inputs of each status, and all three add up to at most `degree`.
    """

    def __init__(self, element: Element, means: Sequence[float | None], degree: float) -> None:
        """A mean of `None` is for a status whose inputs are never counted."""
        self._bits = ctx.prec
        self._sizes = [
            1 if mean is None else _reach(min(_SLACK * mean, degree), self._bits) + 2
            for mean in means
        ]
        most = min(_reach(degree, self._bits) + 1, sum(self._sizes))
        _check_size(most, min(math.prod(self._sizes), math.comb(most + 3, 3)))
        cells = [cell for cell in product(*map(range, self._sizes)) if sum(cell) <= most]
        method = DEFAULT.of(element, cells)
        limits.check_time(method.seconds(self._bits), _REMEDY)
        # A row for each count of ON and OFF inputs, and a column for each count of ACTIVE ones.
        on_size, off_size, columns = self._sizes
        self._tables = [arb_mat(on_size * off_size, columns) for _ in STATUSES]
        for (on, off, active), chances in method.chances().items():
            for table, chance in zip(self._tables, chances, strict=True):
                table[on * off_size + off, active] = chance

    def serves(self, means: Sequence[float | None]) -> bool:
        """Whether it is large and accurate enough for some means, at the working precision."""
        return ctx.prec <= self._bits and all(
            mean is None or _reach(mean, ctx.prec) + 2 <= size
            for mean, size in zip(means, self._sizes, strict=True)
        )

    @property
    def left_out(self) -> arb:
        """A bound on the chance of the counts that it lacks: a tail of each, and of their sum."""
        return arb(2) ** (2 - ctx.prec)

    def mean_chances(self, means: Sequence[arb]) -> list[list[arb]]:
        """For each status, its mean chance with one more ON, OFF or ACTIVE input, and with none."""
        on, off, active = map(_poisson, means, self._sizes)
        more_on, more_off, more_active = ([arb(0), *law[:-1]] for law in (on, off, active))
        pairs = (on, off), (more_on, off), (on, more_off)
        rows = arb_mat([[a * b for a in first for b in second] for first, second in pairs])
        columns = arb_mat([active, more_active]).transpose()
        sums = (rows * (table * columns) for table in self._tables)
        return [[of[1, 0], of[2, 0], of[0, 1], of[0, 0]] for of in sums]


def _poisson(mean: arb, size: int) -> list[arb]:
    chances = [(-mean).exp()]
    for count in range(1, size):
        chances.append(chances[-1] * mean / count)
    return chances


def _reach(mean: float, bits: int) -> int:
    """A count that a Poisson variable exceeds with a chance below 2^−bits, by Chernoff's bound."""
    mean = max(mean, 1e-300)
    count = math.floor(mean) + 1
    while count * math.log(count / mean) - count + mean < bits * math.log(2) + 1:
        count += 1
    return count - 1


def _check_size(inputs: int, cells: int) -> None:
    if inputs > limits.MAX_ELEMENTS or cells > _MAX_CELLS:
        raise LimitError(
            f"this limit needs an element's chances with up to {inputs} inputs, in {cells} cases, "
            f"which is past the limit of {limits.MAX_ELEMENTS} inputs or {_MAX_CELLS} cases; "
            f"{_REMEDY}"
        )
