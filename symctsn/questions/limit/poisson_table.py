"""The mean of an element's chances, if its numbers of inputs are independent Poisson variables."""

import math
from collections.abc import Sequence
from itertools import count, product

from flint import arb, arb_mat, ctx

from symctsn.base import limits
from symctsn.base.errors import LimitError
from symctsn.element.methods import DEFAULT
from symctsn.model.element import Element
from symctsn.model.status import Counts
from symctsn.questions.limit.step import STATUSES

_MAX_CELLS = 2_000_000
_REMEDY = "use a smaller degree, or fewer digits"


class PoissonTable:
    """The ordinary table of chances, as far as Poisson counts reach at the working precision.

    It serves for any means up to `greatest`, one for each status, that add up to at most `degree`.
    A mean of `None` is for a status whose inputs are never counted.
    """

    def __init__(self, element: Element, greatest: Sequence[float | None], degree: float) -> None:
        self.greatest, self.bits = greatest, ctx.prec
        # Each count goes one further than it reaches, since a slope needs one more input.
        rarities = [[0.0] if mean is None else [0.0, *_rarities(mean)] for mean in greatest]
        self._sizes = [*map(len, rarities)]
        cells = _cells(rarities, most_inputs=len(_rarities(degree)))
        method = DEFAULT.of(element, cells)
        limits.check_time(method.seconds(self.bits), _REMEDY)
        # A row for each count of ON and OFF inputs, and a column for each count of ACTIVE ones.
        on_size, off_size, columns = self._sizes
        self._tables = [arb_mat(on_size * off_size, columns) for _ in STATUSES]
        for (on, off, active), chances in method.chances().items():
            for table, chance in zip(self._tables, chances, strict=True):
                table[on * off_size + off, active] = chance

    @property
    def left_out(self) -> arb:
        """A bound on the chance of the counts that it lacks.

        Those have too many inputs of one of three statuses, or too many in all, or are too rare
        together. Each of these five has a chance below 2 to minus the bits.
        """
        return arb(2) ** (3 - self.bits)

    def mean_chances(self, means: Sequence[arb]) -> list[list[arb]]:
        """For each status, its mean chance with one more ON, OFF or ACTIVE input, and with none."""
        on, off, active = map(_poisson, means, self._sizes)
        more_on, more_off, more_active = ([arb(0), *law[:-1]] for law in (on, off, active))
        pairs = (on, off), (more_on, off), (on, more_off)
        rows = arb_mat([[a * b for a in first for b in second] for first, second in pairs])
        columns = arb_mat([active, more_active]).transpose()
        sums = (rows * (table * columns) for table in self._tables)
        return [[mean[1, 0], mean[2, 0], mean[0, 1], mean[0, 0]] for mean in sums]


def _poisson(mean: arb, size: int) -> list[arb]:
    chances = [(-mean).exp()]
    for inputs in range(1, size):
        chances.append(chances[-1] * mean / inputs)
    return chances


def _rarities(mean: float) -> list[float]:
    """Chernoff's bound on −log₂ P(count ≥ n), for each n from 0 until it passes the precision."""
    rarities = []
    for n in count():
        rarity = (n * math.log(n / max(mean, 1e-300)) - n + mean) / math.log(2) if n > mean else 0
        if rarity > ctx.prec:
            break
        rarities.append(rarity)
    return rarities


def _cells(rarities: Sequence[Sequence[float]], most_inputs: int) -> list[Counts]:
    """The counts that are not too many in all, nor too rare together."""
    sizes = [*map(len, rarities)]
    inputs, box = min(most_inputs, sum(sizes)), math.prod(sizes)
    if inputs > limits.MAX_ELEMENTS or box > _MAX_CELLS:
        raise LimitError(
            f"this limit needs an element's chances with up to {inputs} inputs, in {box} cases, "
            f"past the limit of {limits.MAX_ELEMENTS} inputs or {_MAX_CELLS} cases; {_REMEDY}"
        )
    rarest = ctx.prec + math.log2(box)
    cells = zip(product(*map(range, sizes)), product(*rarities), strict=True)
    return [cell for cell, rarity in cells if sum(cell) <= most_inputs and sum(rarity) <= rarest]
