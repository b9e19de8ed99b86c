"""The ring of formulas: polynomials whose variables stand for the elements' chances."""

import operator
from collections import defaultdict
from collections.abc import Iterator
from itertools import compress, count
from math import comb
from typing import Any

from flint import fmpq, fmpq_mpoly_ctx

from symctsn.base.errors import LimitError
from symctsn.solvers.rings import Ring

MAX_WORK = 60_000_000
"""Machine words that the arithmetic of one formula may form: about two seconds."""

_WORDS_PER_OPERATION = 100  # So many take as long as one operation in Python.


class Polynomials:
    """The `ring` of polynomials in some `variables`, with rational coefficients.

    No plan can foresee how many terms they will have. So the ring counts its work as it goes, and
    raises `LimitError` when that passes `MAX_WORK`.
    """

    def __init__(self, variable_count: int) -> None:
        self._context = fmpq_mpoly_ctx.get(("v", variable_count + 1))
        *variables, self._z = self._context.gens()  # The solvers' z is one more variable.
        self.variables = [Polynomial(variable, self) for variable in variables]
        self._words_per_term = variable_count // 8 + 3  # A byte for each power, and a coefficient.
        self._work = 0
        self.ring = Ring(
            number=self._number,
            power=operator.pow,
            matrix=lambda _rows, _columns: _SparseMatrix(self._number(0)),
            constant=lambda value: value,
            shifted=self._shifted,
            truncated=self._truncated,
            coefficients=self._coefficients,
        )

    def spend(self, terms: int) -> None:
        """Count an operation that forms so many terms, before it is done."""
        self._work += _WORDS_PER_OPERATION + terms * self._words_per_term
        if self._work > MAX_WORK:
            raise LimitError("the polynomials have too many terms")

    def _number(self, number: int) -> "Polynomial":
        return Polynomial(self._context.constant(number), self)

    def _shifted(self, polynomial: "Polynomial", degree: int) -> "Polynomial":
        return polynomial * Polynomial(self._z**degree, self)

    def _truncated(self, polynomial: "Polynomial", length: int) -> "Polynomial":
        return Polynomial(polynomial.value % self._z**length, self)

    def _coefficients(self, polynomial: "Polynomial") -> list["Polynomial"]:
        z, degree = self._z, polynomial.value.degrees()[-1]
        return [Polynomial(polynomial.value // z**k % z, self) for k in range(degree + 1)]


class Polynomial:
    """One of FLINT's polynomials, with `size` terms, whose arithmetic is counted by its `owner`."""

    __slots__ = ("owner", "size", "value")

    def __init__(self, value: Any, owner: Polynomials) -> None:
        self.value, self.size, self.owner = value, len(value), owner

    def __add__(self, other: "Polynomial | int") -> "Polynomial":
        value, size = _value_and_size(other)
        self.owner.spend(self.size + size)
        return Polynomial(self.value + value, self.owner)

    def __mul__(self, other: "Polynomial | int") -> "Polynomial":
        value, size = _value_and_size(other)
        self.owner.spend(self.size * size)
        return Polynomial(self.value * value, self.owner)

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> "Polynomial":
        return self * -1

    def __sub__(self, other: "Polynomial | int") -> "Polynomial":
        return self + -other

    def __rsub__(self, other: int) -> "Polynomial":
        return -self + other

    def __truediv__(self, divisor: int) -> "Polynomial":
        self.owner.spend(self.size)
        return Polynomial(self.value / divisor, self.owner)

    def __pow__(self, exponent: int) -> "Polynomial":
        # A power has at most a term for each choice of `exponent` terms, with repetition.
        terms = comb(self.size + exponent - 1, exponent) if self.size else 0
        self.owner.spend(exponent * terms)
        return Polynomial(self.value**exponent, self.owner)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Polynomial) and self.value == other.value

    def terms(self) -> Iterator[tuple[fmpq, list[tuple[int, int]]]]:
        """Each coefficient, with the position and the power of each variable that it multiplies."""
        for powers, coefficient in self.value.terms():
            present = compress(count(), powers)  # The positions whose power is not 0.
            yield coefficient, [(position, int(powers[position])) for position in present]


def _value_and_size(operand: Polynomial | int) -> tuple[Any, int]:
    if isinstance(operand, Polynomial):
        return operand.value, operand.size
    return operand, 1


class _SparseMatrix:
    """The entries that have been set. The others are `zero`."""

    def __init__(self, zero: Polynomial) -> None:
        self._zero = zero
        self._rows: dict[int, dict[int, Polynomial]] = defaultdict(dict)

    def __getitem__(self, place: tuple[int, int]) -> Polynomial:
        row, column = place
        return self._rows[row].get(column, self._zero)

    def __setitem__(self, place: tuple[int, int], value: Polynomial) -> None:
        row, column = place
        self._rows[row][column] = value

    def __mul__(self, other: "_SparseMatrix") -> "_SparseMatrix":
        product = _SparseMatrix(self._zero)
        for i, row in self._rows.items():
            for j, left in row.items():
                for k, right in other._rows[j].items():
                    product[i, k] += left * right
        return product
