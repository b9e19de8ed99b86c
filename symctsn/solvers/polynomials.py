"""The ring of sparse polynomials, in which a solver gives a formula."""

import operator
from collections import defaultdict
from collections.abc import Callable, Iterator
from itertools import compress, count
from typing import Any

from flint import fmpq, fmpq_mpoly_ctx

from symctsn.base.errors import LimitError
from symctsn.solvers.rings import Ring

MAX_WORK = 60_000_000
"""Machine words that the arithmetic of one formula may form: about two seconds."""

_OVERHEAD = 100  # Words that take as long as one operation in Python.


class Polynomials:
    """The `ring` in some `variables`. It counts its work, since no plan can foresee their terms."""

    def __init__(self, size: int) -> None:
        context = fmpq_mpoly_ctx.get(("v", size + 1))
        *variables, z = context.gens()
        self.variables = [Polynomial(each, self) for each in variables]
        self._words, self._work = size // 8 + 3, 0

        def coefficients(whole: Polynomial) -> list[Polynomial]:
            powers = range(whole.value.degrees()[-1] + 1)
            return [Polynomial(whole.value // z**k % z, self) for k in powers]

        self.ring = Ring(
            lambda number: Polynomial(context.constant(number), self),
            operator.pow,
            lambda *_: _Matrix(self.ring.number(0)),
            lambda value: value,
            lambda value, degree: value * Polynomial(z**degree, self),
            lambda whole, length: Polynomial(whole.value % z**length, self),
            coefficients,
        )

    def spend(self, terms: int) -> None:
        """Count an operation before it is done."""
        self._work += _OVERHEAD + terms * self._words
        if self._work > MAX_WORK:
            raise LimitError("the polynomials have too many terms")


def _operation(apply: Callable[[Any, Any], Any], terms: Callable[[int, int], int]) -> Any:
    def method(self: "Polynomial", other: Any) -> "Polynomial":
        value, size = (other.value, other.size) if isinstance(other, Polynomial) else (other, 1)
        self.home.spend(terms(self.size, size))
        return Polynomial(apply(self.value, value), self.home)

    return method


class Polynomial:
    """One of FLINT's, of `size` terms, whose arithmetic is counted."""

    __slots__ = ("home", "size", "value")

    def __init__(self, value: Any, home: Polynomials) -> None:
        self.value, self.size, self.home = value, len(value), home

    __add__ = __radd__ = _operation(operator.add, operator.add)
    __mul__ = __rmul__ = _operation(operator.mul, operator.mul)
    __truediv__ = _operation(operator.truediv, operator.mul)
    __pow__ = _operation(operator.pow, operator.mul)  # Solvers raise only a single variable.

    def __neg__(self) -> Any:
        return self * -1

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Polynomial) and self.value == other.value

    def terms(self) -> Iterator[tuple[fmpq, list[tuple[int, int]]]]:
        """Each coefficient, with the position and the power of each variable that it multiplies."""
        for powers, coefficient in self.value.terms():
            yield coefficient, [(i, int(powers[i])) for i in compress(count(), powers)]


class _Matrix:
    """The entries that have been set. The others are `zero`."""

    def __init__(self, zero: Polynomial) -> None:
        self._zero, self._rows = zero, defaultdict[int, dict[int, Polynomial]](dict)

    def __getitem__(self, place: tuple[int, int]) -> Polynomial:
        return self._rows[place[0]].get(place[1], self._zero)

    def __setitem__(self, place: tuple[int, int], value: Polynomial) -> None:
        self._rows[place[0]][place[1]] = value

    def __mul__(self, other: "_Matrix") -> "_Matrix":
        product = _Matrix(self._zero)
        for i, row in self._rows.items():
            for j, left in row.items():
                for k, right in other._rows[j].items():
                    product[i, k] += left * right
        return product
